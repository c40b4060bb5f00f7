"""How well travel, its rivals and the papers' methods order an outbreak's places (lesson 7)."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from epitravel.datasets.outbreaks import Spread
from epitravel.models.risk import fit_risk_model
from epitravel.papers.beyond._trips import travel_matrix, trips
from epitravel.papers.contest import score_gap

_EARTH_RADIUS_KM = 6371
_ARRIVED = 8


def orderings(spread: Spread) -> pd.DataFrame:
    """Return `travel`, the rivals `population`, `gravity`, `busyness` and `mix`, and the `outcome`.

    The mix is busyness over distance. Unlike `outcome`, this keeps the places that never reported,
    at minus infinity.
    """
    table = rivals(spread)
    table["gravity"] = table["population"] / table["distance"] ** 2
    table["mix"] = table["busyness"] / table["distance"].abs()
    table["outcome"] = outcome(spread).reindex(table.index).fillna(-np.inf)
    return table[["travel", "population", "gravity", "busyness", "mix", "outcome"]]


def outcome(spread: Spread) -> pd.Series:
    """Return what is to be ranked, higher for worse: cases on a date, or how early a report was.

    The source is left out, and so is any place with no first report.
    """
    values = _totals(spread)[spread.ranked_on] if spread.ranked_on else -arrival_days(spread)
    return values.drop(spread.source, errors="ignore")


def rivals(spread: Spread) -> pd.DataFrame:
    """Return five ways to rank the places, each higher where the outbreak should be worse.

    Effective distance is the shortest path whose steps cost 1 - ln(share of the origin's outflow)
    (Brockmann and Helbing, 2013). Like busyness, it comes from the whole `network`. Where
    no flows were measured, travel is estimated from the map.
    """
    places = spread.places.set_index("place")
    between = trips(spread)
    with np.errstate(divide="ignore"):
        steps = 1 - np.log(between.div(between.sum(axis=1), axis=0).fillna(0))
    north, east = (np.radians(places[axis]) for axis in ("latitude", "longitude"))
    cosine = np.sin(north) * np.sin(north[spread.source])
    cosine += np.cos(north) * np.cos(north[spread.source]) * np.cos(east - east[spread.source])
    table = {
        "travel": travel_matrix(spread.flows, spread.places).loc[spread.source],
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
    between = trips(spread)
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
    days = arrival_days(spread).reindex(travel.index[travel > 0]).dropna()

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


def arrival_days(spread: Spread) -> pd.Series:
    """Return the days to each first report or, without `arrivals`, to the eighth case."""
    if spread.arrivals is not None:
        dates = spread.arrivals.set_index("place")["date"]
    else:
        reached = _totals(spread) >= _ARRIVED
        dates = reached.idxmax(axis=1)[reached.any(axis=1)]
    return (dates - dates.min()).dt.days


def _totals(spread: Spread) -> pd.DataFrame:
    assert spread.cases is not None
    return spread.cases.pivot(index="place", columns="date", values="cases")
