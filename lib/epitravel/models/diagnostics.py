"""Checks on whether travel from one source explains the counts. They cannot say why it does not."""

import numpy as np
import pandas as pd
import scipy  # loads `stats` at its first use, which would double the time of every import

from epitravel.errors import FitError, notify
from epitravel.tidy.checks import check_range, require_names
from epitravel.tidy.tables import cumulative_counts, daily_outflow, match_destinations

__all__ = ["explain_checks", "trust_checks"]

# Testing, local spread and errors in the flows can each about double a place's cases per traveller.
_ALLOWED_FACTOR = 10
_CHANCE_QUANTILE = 0.99
_IF_FAILED = (
    "An outbreak that travel from the source does not explain is larger than the source's own. "
    "Another source could cause that, and so could local spread. Either way, do not rely on "
    "arrival dates or imports worked out from this source alone.",
    "Places with more travellers do not reliably have more cases. It may be too early, or the "
    "flows may be the wrong ones, so travel is a weak benchmark for the risk index.",
    "Over a quarter of the cases elsewhere are beyond ten times what travel from the source "
    "explains. Local spread, a missing route and another source all look like this, and the risk "
    "index cannot tell them apart.",
    "One route carries over 1% of the source's people each day. Check that the flows are per day; "
    "if they are, this is commuting, and the two places are better treated as one.",
)


def trust_checks(
    cases: pd.DataFrame, flows: pd.DataFrame, source: str, population: float
) -> pd.DataFrame:
    """Test whether travel from a single source explains the latest counts.

    Imports from one source give every place about the same cases per traveller, however large the
    source and however uneven its routes. A place's cases are *unexplained* beyond ten times what
    its travellers would bring at the rate of all other destinations together, plus a margin for
    chance. The limits are rules of thumb:

    1. The source's cases, as a share of those and the largest unexplained count in one place.
       Under a half, an outbreak that travel does not explain is larger than the source's own.
    2. The rank correlation of travellers with cases. Under 0.6, travel accounts for little more
       than a third of the variation in rank.
    3. The unexplained share of the cases outside the source. A few hot spots leave some. Over a
       quarter, missing routes, other sources or local spread shape much of the outbreak.
    4. The busiest route's travellers, as a share of the source. At 1% a day, a tenth of its people
       go there within one ten-day infection, and the two places hardly have separate outbreaks.
       A destination that is a whole region around the source can exceed this too.

    A failure does not say why: one source with uneven local spread often fails checks 1 and 3
    within weeks. Passing is no proof either: a disease that is everywhere passes if travel merely
    follows population.

    Parameters
    ----------
    cases
        `date`, `place`, and `cases` or `new_cases`, the source included. Only the last day's totals
        are used, so a file of totals may start on any day.
    flows
        `origin`, `destination`, `travellers` per day.
    source
        The place where the outbreak began.
    population
        The source's population.

    Returns
    -------
    DataFrame
        A row per `check`, with its `value`, the `wanted` range and whether it `passed`. A value
        that cannot be computed fails, with a `Notice`.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> outbreak = simulate_outbreak(places=60, hot_spots=0)
    >>> checks = trust_checks(outbreak.cases, outbreak.flows, outbreak.source, 11e6)
    >>> checks[["value", "wanted", "passed"]].round(2)
       value        wanted  passed
    0   1.00  at least 0.5    True
    1   0.98  at least 0.6    True
    2   0.00  at most 0.25    True
    3   0.00  at most 0.01    True
    """
    check_range("population", population, 0, ends="()")
    totals = cumulative_counts(cases).iloc[:, -1].clip(lower=0)
    require_names([source], totals.index, "the source needs rows in the cases, but has none")
    travel = daily_outflow(flows, source)[source]
    elsewhere = totals.drop(source)
    match_destinations(elsewhere, travel)
    travel = travel.reindex(elsewhere.index, fill_value=0.0)
    if not elsewhere.any():
        raise FitError("there are no cases outside the source to check")
    unexplained = unexplained_cases(elsewhere, travel)
    at_source, largest = totals[source], unexplained.max()
    varied = travel.nunique() > 1 and elsewhere.nunique() > 1
    rows = [
        (
            "Source's share against the largest unexplained outbreak",
            at_source / (at_source + largest) if at_source else 0.0,
            0.5,
            np.inf,
        ),
        (
            "Rank correlation of travel with cases",
            travel.corr(elsewhere, method="spearman") if varied else np.nan,
            0.6,
            np.inf,
        ),
        (
            "Share of cases elsewhere that travel does not explain",
            unexplained.sum(skipna=False) / elsewhere.sum(),
            -np.inf,
            0.25,
        ),
        ("Busiest route's daily share of the source", travel.max() / population, -np.inf, 0.01),
    ]
    checks = pd.DataFrame(
        [
            (
                check,
                value,
                f"at least {low:g}" if np.isinf(high) else f"at most {high:g}",
                low <= value <= high,
            )
            for check, value, low, high in rows
        ],
        columns=["check", "value", "wanted", "passed"],
    )
    if unknown := checks["value"].isna().sum():
        notify(
            f"{unknown} check(s) cannot be computed, and count as failed: they need several "
            "destinations that differ in their travellers and in their cases"
        )
    return checks


def explain_checks(checks: pd.DataFrame) -> list[str]:
    """Say in words how many of the `trust_checks` failed, and what follows from each failure."""
    failed = [
        f"{row.check} could not be computed." if pd.isna(row.value) else advice
        for row, advice in zip(checks.itertuples(), _IF_FAILED, strict=True)
        if not row.passed
    ]
    if not failed:
        return ["Every check passes. That is no proof that there is only one source."]
    return [f"These files fail {len(failed)} of the {len(checks)} checks.", *failed]


def unexplained_cases(cases: pd.Series, travel: pd.Series) -> pd.Series:
    """Return each place's cases beyond the most that its travellers account for."""
    if len(cases) < 2 or not travel.any():
        return cases * np.nan
    # A place is left out of its own yardstick, or a large outbreak would explain itself.
    # The added case keeps the yardstick above zero.
    per_traveller = (cases.sum() - cases + 1) / (travel.sum() - travel)
    # Only a sole destination has an infinite allowance; none needs more than all the cases.
    allowed = (_ALLOWED_FACTOR * per_traveller * travel).clip(upper=cases.sum())
    return (cases - scipy.stats.poisson.ppf(_CHANCE_QUANTILE, allowed)).clip(lower=0)
