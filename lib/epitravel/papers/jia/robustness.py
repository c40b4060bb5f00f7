"""Jia et al. (2020): the analyses that need private data, rerun on what is public."""

import numpy as np
import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.prefectures import Prefectures
from epitravel.errors import FitError
from epitravel.models.risk import RiskFit, bootstrap_risk
from epitravel.papers._gaps import jackknife_gap
from epitravel.papers.jia import PREDICTORS, Panel
from epitravel.tidy.tables import total_outflow

__all__ = [
    "bootstrap_intervals",
    "gain_over_distance",
    "independence_tests",
    "neighbour_exposure",
    "random_forest",
    "window_outflow",
    "window_scan",
]

_KM_PER_DEGREE = 111.0
_TREES = 300


def window_outflow(data: Prefectures, first: int = 1, last: int = 24) -> pd.Series:
    """Return the second source's travellers by place, from day `first` to day `last` of January."""
    window = data.daily_flows[data.daily_flows["date"].dt.day.between(first, last)]
    outflow = total_outflow(window, data.source)[data.source]
    return outflow.reindex(data.places["place"], fill_value=0.0)


@once_per_build
def window_scan(
    panel: Panel, data: Prefectures, lengths: tuple[int, ...] = (1, 3, 6, 12)
) -> pd.DataFrame:
    """Extended Data Figure 8: the outflow-only dynamic fit by window `length` and `last day`."""
    rows = []
    for length in lengths:
        for last in range(length, 25):
            windowed = panel.with_columns(outflow=window_outflow(data, last - length + 1, last))
            try:
                fit = windowed.fit(panel.totals, ("outflow",))
                rows.append((length, last, fit.r_squared, fit.coefficients["outflow"]))
            except FitError:
                rows.append((length, last, np.nan, np.nan))
    return pd.DataFrame(rows, columns=["length", "last day", "R²", "outflow"])


def neighbour_exposure(panel: Panel, group: str) -> pd.Series:
    """Return a gravity guess at travel from the other places of `group`, as a second source.

    Each sends in proportion to its own inflow from the source, the destination's population, and
    one over the squared distance. The result is scaled to the same total as the outflow.
    """
    places = panel.places
    east = places["longitude"] * np.cos(np.radians(places["latitude"].mean()))
    points = _KM_PER_DEGREE * (east + 1j * places["latitude"]).to_numpy()
    senders = (places["group"] == group).to_numpy()
    distance = np.abs(points[:, None] - points[senders])
    pull = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    exposure = places["population"] * (pull @ places["outflow"][senders].to_numpy())
    return exposure * places["outflow"].sum() / exposure.sum()


@once_per_build
def gain_over_distance(panel: Panel, counts: pd.Series) -> pd.Series:
    """Return the R² of a fit to `counts` with `outflow`, with `distance` instead, and their `gap`.

    The gap's 95% interval, `lower` to `upper`, comes from leaving out one province at a time.
    """

    def scores(kept: pd.Series) -> pd.Series:
        rivals = ("outflow", "distance")
        return pd.Series({x: panel.fit(kept, (x, "gdp", "population")).r_squared for x in rivals})

    groups, whole = panel.places["group"][counts.index], scores(counts)
    parts = pd.DataFrame([scores(counts[groups != group]) for group in groups.unique()])
    gap = jackknife_gap(whole["outflow"] - whole["distance"], parts["outflow"] - parts["distance"])
    return pd.concat([whole, gap])


@once_per_build
def independence_tests(panel: Panel) -> pd.DataFrame:
    """After Tables 16 and 17: kernel tests of each variable against cases, given the others."""
    from causallearn.utils.cit import CIT

    variables, cases = panel.places[[*PREDICTORS, "distance"]], panel.totals.iloc[:, -1]
    positions = range(variables.shape[1])
    p_values = {}
    for name, response in {"cases": cases, "ln(cases + 1)": np.log1p(cases)}.items():
        test = CIT(np.column_stack([variables, response]), "kci")
        p_values[name] = [
            test(x, len(positions), [z for z in positions if z != x]) for x in positions
        ]
    return pd.DataFrame(p_values, variables.columns.rename("variable"))


@once_per_build
def random_forest(panel: Panel, group: str) -> tuple[pd.Series, dict[str, float]]:
    """After Tables 18 and 19: importances for ln(cases + 1), and R² in sample and out of bag."""
    from sklearn.ensemble import RandomForestRegressor

    inputs = panel.places[list(PREDICTORS)].assign(
        **{f"in {group}": panel.places["group"] == group}
    )
    target = np.log1p(panel.totals.iloc[:, -1])
    forest = RandomForestRegressor(_TREES, oob_score=True, random_state=0).fit(inputs, target)
    scores = {"in sample": forest.score(inputs, target), "out of bag": forest.oob_score_}
    return pd.Series(forest.feature_importances_, inputs.columns, name="importance"), scores


@once_per_build
def bootstrap_intervals(fit: RiskFit, resamples: int) -> pd.DataFrame:
    """Return `bootstrap_risk`, which a build then keeps for the next edit of its page."""
    return bootstrap_risk(fit, resamples)
