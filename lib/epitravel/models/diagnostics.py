"""Checks on the assumption that all four methods share: one source seeds everywhere else."""

import numpy as np
import pandas as pd

from epitravel.errors import FitError
from epitravel.models._checks import check_range, require_names
from epitravel.models.tables import cumulative_counts, daily_outflow, match_destinations

__all__ = ["trust_checks"]

_EARLY_DAYS = 7
_QUIET_SHARE = 0.05


def trust_checks(
    cases: pd.DataFrame, flows: pd.DataFrame, source: str, population: float
) -> pd.DataFrame:
    """Test whether an outbreak looks like one spread by travel from a single source.

    `cases` must include the source, `flows` are travellers per day, and `population` is the
    source's. The result has a row per `check`, with its `value`, the `wanted` range and whether
    it `passed`. The limits are rules of thumb.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> outbreak = simulate_outbreak(places=60, hot_spots=0)
    >>> checks = trust_checks(outbreak.cases, outbreak.flows, outbreak.source, 11e6)
    >>> bool(checks["passed"].all())
    True
    """
    check_range("population", population, 0, ends="()")
    totals = cumulative_counts(cases)
    require_names([source], totals.index, "the source needs rows in the cases, but has none")
    travel = daily_outflow(flows, source)[source]
    latest = totals.drop(source).iloc[:, -1]
    match_destinations(latest.index, travel.index)
    travel = travel.reindex(latest.index, fill_value=0.0).sort_values(kind="stable")
    early = totals.loc[:, totals.sum() > 0].iloc[:, :_EARLY_DAYS]
    if early.empty or not latest.any():
        raise FitError("there are no cases outside the source to check")
    quiet = travel.index[travel.cumsum() <= _QUIET_SHARE * travel.sum()]
    rows = [
        (
            "Source's share of the first week's cases",
            early.loc[source].iloc[-1] / early.iloc[:, -1].sum(),
            0.5,
            np.inf,
        ),
        (
            "Rank correlation of travel with cases",
            travel.corr(latest, method="spearman"),
            0.6,
            np.inf,
        ),
        (
            "Share of cases in the least-visited places (5% of travel)",
            latest[quiet].sum() / latest.sum(),
            -np.inf,
            0.25,
        ),
        ("Busiest route's daily share of the source", travel.max() / population, -np.inf, 0.01),
    ]
    return pd.DataFrame(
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
