"""The papers' methods tried on other outbreaks, for chapters 7 and 8."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from epitravel._building import once_per_build
from epitravel.datasets.outbreaks import Spread, load_outbreak
from epitravel.errors import without_notices
from epitravel.models.count_model import CountModel
from epitravel.models.forecast import past_forecasts
from epitravel.models.risk import fit_risk_model
from epitravel.models.travel import estimated_travel
from epitravel.papers.contest import score_gap

__all__ = [
    "backtest",
    "dating_misses",
    "main_wave",
    "outcome",
    "rank_contest",
    "risk_fits",
    "rivals",
    "source_scores",
]

_EARTH_RADIUS_KM = 6371
_ARRIVED = 8
_WITH_LONG_TAILS = ("Ebola", "Zika", "Mpox")
_PAST_THE_PEAK = pd.Timedelta(weeks=14)


@once_per_build
def backtest(key: str, models: dict[str, CountModel]) -> pd.DataFrame:
    """Return `past_forecasts` on `load_outbreak(key)`, with the `outbreak` and each `model`.

    Ebola, Zika and mpox are scored on their `main_wave`, the first two with estimated travel. The
    series are final, so no report is set aside as incomplete.
    """
    spread = load_outbreak(key)
    cases = main_wave(spread) if key in _WITH_LONG_TAILS else spread.cases
    tables = cases, spread.flows, spread.places
    with without_notices():  # about totals that fall, and estimated travel
        return pd.concat(
            past_forecasts(*tables, model=model, incomplete=0).assign(
                outbreak=spread.name, model=name
            )
            for name, model in models.items()
        )


def main_wave(spread: Spread) -> pd.DataFrame:
    """Return the running totals week by week, to 14 weeks past the week with the most cases.

    Daily totals are taken on Sundays. The long tails of Ebola, Zika and mpox would otherwise
    outweigh the months in which a forecast mattered.
    """
    assert spread.cases is not None
    cases, weekday = spread.cases, spread.cases["date"].dt.day_name()
    if weekday.nunique() > 1:
        cases = cases[weekday == "Sunday"]
    peak = cases.groupby("date")["cases"].sum().diff().idxmax()
    return cases[cases["date"] <= peak + _PAST_THE_PEAK].reset_index(drop=True)


def outcome(spread: Spread) -> pd.Series:
    """Return what is to be ranked, higher for worse: cases on a date, or how early a report was.

    The source is left out, and so is any place with no first report.
    """
    values = _totals(spread)[spread.ranked_on] if spread.ranked_on else -_arrival_days(spread)
    return values.drop(spread.source, errors="ignore")


def rivals(spread: Spread) -> pd.DataFrame:
    """Return five ways to rank the places, each higher where the outbreak should be worse.

    Effective distance is the shortest path whose steps cost 1 - ln(share of the origin's outflow)
    (Brockmann and Helbing, 2013). Like busyness, it comes from the whole `network`. Where
    no flows were measured, travel is estimated from the map.
    """
    places = spread.places.set_index("place")
    between = _matrix(spread.network, spread.places)
    with np.errstate(divide="ignore"):
        steps = 1 - np.log(between.div(between.sum(axis=1), axis=0).fillna(0))
    north, east = (np.radians(places[axis]) for axis in ("latitude", "longitude"))
    cosine = np.sin(north) * np.sin(north[spread.source])
    cosine += np.cos(north) * np.cos(north[spread.source]) * np.cos(east - east[spread.source])
    table = {
        "travel": _matrix(spread.flows, spread.places).loc[spread.source],
        "population": places["population"],
        "distance": -_EARTH_RADIUS_KM * np.arccos(cosine.clip(-1, 1)),
        "busyness": between.sum(),
        "effective distance": -dijkstra(steps, indices=places.index.get_loc(spread.source)),
    }
    return pd.DataFrame(table, places.index).drop(spread.source)


def rank_contest(spread: Spread) -> pd.DataFrame:
    """Return each rival's rank `correlation` with the outcome, and travel's `gap` over it.

    `lower` and `upper` bound the gap, by resampling the places.
    """
    seen = outcome(spread)
    guesses = rivals(spread).loc[seen.index]
    gaps = {name: score_gap(guesses["travel"], guesses[name], seen) for name in guesses.columns[1:]}
    return pd.DataFrame({"correlation": guesses.corrwith(seen, method="spearman")}).join(
        pd.DataFrame(gaps).T
    )


def source_scores(spread: Spread) -> pd.Series:
    """Score each place as if it were the source, best first, on the whole `network`.

    The score is the rank correlation between its travel and the outcome everywhere else. The real
    source's own outcome is never used, since it would give the answer away.
    """
    seen = outcome(spread)
    between = _matrix(spread.network, spread.places)
    leaving = between.mask(np.eye(len(between), dtype=bool))[seen.index].T
    varied = leaving.loc[:, leaving.nunique() > 1]
    return varied.corrwith(seen, method="spearman").sort_values(ascending=False)


def dating_misses(spread: Spread, growth: float) -> pd.Series:
    """Return the mean miss, in days, of one date for all places and of Hossain's dates.

    Each is shifted to fit as well as it can. The shift stands for the unknown size of the
    source's epidemic, and leaves -ln(travellers) / growth. The `best growth` is chosen with
    hindsight too. Places with no travellers, or no arrival, are left out.
    """
    travel = rivals(spread)["travel"]
    days = _arrival_days(spread).reindex(travel.index[travel > 0]).dropna()

    def miss(rate: float) -> float:
        errors = days + np.log(travel[days.index]) / rate
        return (errors - errors.median()).abs().mean()

    best = min(map(miss, np.geomspace(0.03, 3, 60)))
    return pd.Series({"one date": miss(np.inf), "formula": miss(growth), "best growth": best})


def risk_fits(spread: Spread, largest: int = 3) -> pd.Series:
    """Fit Jia's model to one day's totals, with travel and population.

    Returns the R² with `all` the places, that of a refit `without` the `largest`, and the place
    with the `highest index`.
    """
    totals = _totals(spread)
    counts = totals[spread.ranked_on or totals.columns[-1]].drop(spread.source)
    predictors = rivals(spread)[["travel", "population"]]
    rest = counts.drop(counts.nlargest(largest).index)
    fit, refit = (fit_risk_model(part, predictors.loc[part.index]) for part in (counts, rest))
    highest = fit.risk_index().index[0]
    return pd.Series({"all": fit.r_squared, "without": refit.r_squared, "highest index": highest})


def _arrival_days(spread: Spread) -> pd.Series:
    """Days to the first report or, as in chapter 2, to the eighth case."""
    if spread.arrivals is not None:
        dates = spread.arrivals.set_index("place")["date"]
    else:
        reached = _totals(spread) >= _ARRIVED
        dates = reached.idxmax(axis=1)[reached.any(axis=1)]
    return (dates - dates.min()).dt.days


def _totals(spread: Spread) -> pd.DataFrame:
    assert spread.cases is not None
    return spread.cases.pivot(index="place", columns="date", values="cases")


def _matrix(flows: pd.DataFrame | None, places: pd.DataFrame) -> pd.DataFrame:
    if flows is None:
        grid = estimated_travel(places)
    else:
        grid = flows.pivot(index="origin", columns="destination", values="travellers")
    names = pd.Index(places["place"])
    return grid.reindex(index=names, columns=names).fillna(0)
