"""The risk index for any outbreak, from tidy tables."""

from collections.abc import Sequence

import pandas as pd

from epitravel.errors import InputError, notify, option
from epitravel.models.risk import fit_risk_model
from epitravel.tidy.checks import as_date, as_names, check_table, require_names
from epitravel.tidy.names import largest_first, list_names, listing, same_place
from epitravel.tidy.tables import (
    checked_flows,
    cumulative_counts,
    match_destinations,
    total_outflow,
)

__all__ = ["rank_risk"]

_WEAK_FIT = 0.5


def rank_risk(
    cases: pd.DataFrame,
    flows: pd.DataFrame,
    source: str | Sequence[str],
    places: pd.DataFrame | None = None,
    *,
    covariates: str | Sequence[str] = (),
    curve: str = "logistic",
    until: str | pd.Timestamp | None = None,
) -> pd.DataFrame:
    """Rank places by how far their cases exceed what travel from the source explains.

    Fits the exponential risk-source model of Jia et al. (2020) to the cumulative counts, with
    day 1 as the first date, one coefficient per source, and the sources left out.

    Parameters
    ----------
    cases
        `date`, `place`, and `cases` or `new_cases`.
    flows
        `origin`, `destination`, `travellers`; dated flows are summed.
    source
        The place, or places, where the outbreak began.
    places
        `place`, any `covariates` and, for one effect per group, `group`.
    covariates
        Columns of `places` to adjust for. They enter as ln(v + 1), so cannot be negative.
    curve
        "logistic", "richards" or "gompertz".
    until
        Ignore cases and flows after this date.

    Returns
    -------
    DataFrame
        `place`, the `observed` and `expected` totals on the last day, and `risk_index`, the
        excess summed over all days as a z-score; highest first.

    Examples
    --------
    >>> from epitravel import simulate_outbreak
    >>> outbreak = simulate_outbreak(seed=1)
    >>> ranking = rank_risk(outbreak.cases, outbreak.flows, outbreak.source)
    >>> ranking.head(3).round(1)
             place  observed  expected  risk_index
    0   Skeluvrask     125.0      24.2        10.9
    1   Brulovrask      84.0      22.9         5.9
    2  Glaveorvoth      43.0      22.2         2.9
    """
    sources, extras = as_names(source), as_names(covariates)
    flows = checked_flows(flows)
    counts = _without_sources(cumulative_counts(cases), sources, flows)
    if until is not None:
        counts, flows = _known_on(as_date("until", until), counts, flows)
    outflow = total_outflow(flows, sources)
    match_destinations(counts.iloc[:, -1], outflow.sum(axis=1))
    if until is None and "date" in flows and (last := flows["date"].max()) > counts.columns[-1]:
        notify(
            f"flows up to {last.date()}, after the last case, are included; "
            f"{option('until')} leaves them out"
        )
    # The order of the rows shows in the last digits, and should not depend on a code's zeros.
    counts = counts.sort_index(key=lambda names: names.astype(str).str.lstrip("0"), kind="stable")
    predictors = outflow.reindex(counts.index, fill_value=0).add_prefix("travel from ")
    groups = None
    if places is not None:
        check_table(places, "places", ["place"])
        require_names(extras, places.columns, "covariates that are not columns of the places")
        if len(unknown := counts.iloc[:, -1].drop(places["place"], errors="ignore")):
            raise InputError(
                "places with cases are not in the places: "
                + listing(largest_first(unknown), known=places["place"])
            )
        described = places[places["place"].isin(counts.index)]
        check_table(described, "places", ["place"], signed=extras)
        described = described.set_index("place").loc[counts.index]
        predictors, groups = predictors.join(described[extras]), described.get("group")
    elif extras:
        raise InputError(
            f"the covariates {', '.join(extras)} need a places table ({option('places')})"
        )

    fit = fit_risk_model(counts, predictors, groups, curve=curve)
    if groups is not None and len(alone := groups.drop_duplicates(keep=False)):
        notify(
            f"{len(alone)} place(s) are alone in their group, whose effect absorbs the size of "
            "their outbreak, so their index shows only how its timing departs from the common "
            f"curve: {list_names(alone.index)}"
        )
    if (fit.coefficients.iloc[: len(sources)] < 0).all():
        notify("more travel predicts fewer cases here, so check the source before using the index")
    if fit.r_squared < _WEAK_FIT:
        notify(
            f"the model explains only {fit.r_squared:.0%} of the variation in the counts: either "
            "a few places far exceed their benchmark, or travel from the source is a poor one"
        )
    index = fit.risk_index()
    last_day = {"observed": fit.observed.iloc[:, -1], "expected": fit.expected.iloc[:, -1]}
    return pd.DataFrame(last_day | {"risk_index": index}).loc[largest_first(index)].reset_index()


def _without_sources(counts: pd.DataFrame, sources: list[str], flows: pd.DataFrame) -> pd.DataFrame:
    others = counts.drop(index=sources, errors="ignore")
    unreached = others.index.difference(flows["destination"].unique())
    for name in sources:
        if name not in counts.index and (twin := same_place(name, unreached)):
            raise InputError(
                f"the source {name!r} seems to be spelt {twin!r} in the cases. If it is, give "
                f"{option('rename', {twin: name})}; if these are different places, add a row for "
                f"{name!r} to the cases"
            )
    return others


def _known_on(
    date: pd.Timestamp, counts: pd.DataFrame, flows: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    firsts = {"cases": counts.columns[0], "flows": flows["date"].min() if "date" in flows else date}
    for name, first in firsts.items():
        if date < first:
            raise InputError(f"until is {date.date()}, but the {name} begin on {first.date()}")
    if "date" in flows:
        # Zeroed rather than dropped, so that a route opened later still matches its place.
        flows = flows.assign(travellers=flows["travellers"].where(flows["date"] <= date, 0))
    return counts.loc[:, :date], flows
