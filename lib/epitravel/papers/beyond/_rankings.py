"""The papers' methods tried on other outbreaks, for chapters 7 to 9."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from epitravel._building import once_per_build
from epitravel.datasets.outbreaks import Spread, load_outbreak
from epitravel.errors import without_notices
from epitravel.models._waiting import seen_until
from epitravel.models.count_model import CountModel
from epitravel.models.first_reports import past_chances
from epitravel.models.forecast import past_forecasts
from epitravel.models.hazard import fit_network_hazard
from epitravel.models.risk import fit_risk_model
from epitravel.models.travel import estimated_travel
from epitravel.papers._gaps import bootstrap_gap
from epitravel.papers.contest import score_gap

__all__ = [
    "OUTBREAKS",
    "arrival_days",
    "auc_gap",
    "backtest",
    "backtest_chances",
    "dating_misses",
    "main_wave",
    "orderings",
    "outcome",
    "rank_contest",
    "risk_fits",
    "rivals",
    "source_scores",
    "trips",
    "weekly_counts",
]

OUTBREAKS = ("H1N1", "Alpha", "Delta", "Omicron", "Mpox", "England", "US", "Italy", "Ebola", "Zika")
_EARTH_RADIUS_KM = 6371
_ARRIVED = 8
# Days ahead, and cases that make a report, where 14 days and one case would leave nobody waiting.
_PACE = {"England": (7, 20), "US": (3, 1), "Italy": (3, 1)}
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


@once_per_build
def backtest_chances(key: str, *, one_source: bool, estimated: bool = False) -> pd.DataFrame:
    """Return `past_chances` on `load_outbreak(key)`, at up to 26 dates, a fortnight ahead.

    The US and Italy are forecast three days ahead, and England's 20th case a week ahead. Travel is
    measured where the outbreak has any, unless it is to be `estimated`. There are two more
    rivals. `busy` knows each place's travellers from everywhere as well as its population. `recent`
    gives every place the share of those waiting that reported in the period just ended.
    """
    spread = load_outbreak(key)
    days, threshold = _PACE.get(key, (14, 1))
    flows, source = (spread.flows, spread.source) if one_source else (spread.network, None)
    # H1N1's counts begin a month after its first reports.
    by_date = spread.cases is None or key == "H1N1"
    arrivals, cases = (spread.arrivals, None) if by_date else (None, spread.cases)
    with without_notices():  # about estimated travel
        past = past_chances(
            None if estimated else flows,
            source,
            arrivals=arrivals,
            cases=cases,
            days=days,
            places=spread.places,
            threshold=threshold,
            origins=26,
        )
        first = seen_until(arrivals, cases, None, threshold).first
    past = past.join(_by_busyness(spread, first, past, days), on=["origin", "place"])
    waiting, period = past.groupby("origin").size(), pd.Timedelta(days=days)
    lately = [first.between(date - period, date, "right").sum() for date in waiting.index]
    share = (np.array(lately) + 0.5) / (waiting + lately + 1)
    return past.assign(recent=past["origin"].map(share))


def auc_gap(past: pd.DataFrame, rival: str) -> pd.Series:
    """Return the AUC of some `backtest_chances` less a rival's, with a 95% interval.

    Only places that waited on the same date are compared. The interval resamples whole places.
    """
    past = past.assign(code=past["place"].factorize()[0])
    places = past["place"].nunique()
    dates = [rows for _, rows in past.groupby("origin") if rows["reported"].nunique() == 2]

    def gap(draws: np.ndarray) -> np.ndarray:
        times = np.array([np.bincount(draw, minlength=places) for draw in draws], dtype=float)
        by_date = []
        for rows in dates:
            came, quiet = rows[rows["reported"]], rows[~rows["reported"]]
            ours, theirs = (
                np.sign(came[name].to_numpy()[:, None] - quiet[name].to_numpy())
                for name in ("probability", rival)
            )
            first, second = times[:, came["code"]], times[:, quiet["code"]]
            pairs = first.sum(axis=1) * second.sum(axis=1)
            lead = (first @ (ours - theirs) * second).sum(axis=1) / 2
            by_date.append(lead / np.where(pairs > 0, pairs, np.nan))
        return pd.DataFrame(by_date).mean().to_numpy()

    return bootstrap_gap(gap, places)


def _by_busyness(spread: Spread, first: pd.Series, past: pd.DataFrame, days: int) -> pd.Series:
    """Return the network hazard's chances, with each place's busyness as its pressure."""
    population, busy = spread.places.set_index("place")["population"], trips(spread).sum()
    dates = pd.date_range(first.min(), past["origin"].max())
    steady = np.outer(busy + busy[busy > 0].min() / 2, np.ones(len(dates)))
    pressure = pd.DataFrame(steady, busy.index, dates)
    chances = {
        origin: fit_network_hazard(first, population, pressure, origin).chances(days)
        for origin in past["origin"].unique()
    }
    return pd.concat(chances, names=["origin", "place"]).rename("busy")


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


def weekly_counts(spread: Spread) -> pd.DataFrame:
    """Return the `main_wave` as new cases, by place and by each week's last day. A fall is 0."""
    totals = main_wave(spread).pivot(index="place", columns="date", values="cases")
    return totals.diff(axis=1).iloc[:, 1:].clip(lower=0)


def trips(spread: Spread) -> pd.DataFrame:
    """Return the whole network, by origin and destination. Unmeasured travel is estimated."""
    return _matrix(spread.network, spread.places)


def orderings(spread: Spread) -> pd.DataFrame:
    """Return `travel`, its rivals `population`, `gravity` and `busyness`, and the `outcome`.

    Unlike `outcome`, this keeps the places that never reported, at minus infinity.
    """
    table = rivals(spread)
    table["gravity"] = table["population"] / table["distance"] ** 2
    table["outcome"] = outcome(spread).reindex(table.index).fillna(-np.inf)
    return table[["travel", "population", "gravity", "busyness", "outcome"]]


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


def _matrix(flows: pd.DataFrame | None, places: pd.DataFrame) -> pd.DataFrame:
    if flows is None:
        grid = estimated_travel(places)
    else:
        grid = flows.pivot(index="origin", columns="destination", values="travellers")
    names = pd.Index(places["place"])
    return grid.reindex(index=names, columns=names).fillna(0)
