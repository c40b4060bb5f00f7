"""Chances of a first report, made again from each outbreak's past dates (lesson 9)."""

import numpy as np
import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.outbreaks import Spread, load_outbreak
from epitravel.errors import without_notices
from epitravel.models._forecasting.waiting import seen_until
from epitravel.models.first_reports import past_chances, recent_rate
from epitravel.models.hazard import fit_network_hazard
from epitravel.papers._gaps import bootstrap_gap
from epitravel.papers.beyond._rankings import rivals
from epitravel.papers.beyond._trips import trips

# Days ahead, where 14 would leave nobody waiting.
_DAYS = {"England": 3, "US": 3, "Italy": 3}


@once_per_build
def backtest_chances(key: str, *, one_source: bool, estimated: bool = False) -> pd.DataFrame:
    """Return `past_chances` on `load_outbreak(key)`, at up to 26 dates, a fortnight ahead.

    England, the US and Italy are forecast three days ahead. Travel is measured where the outbreak
    has any, unless it is to be `estimated`. There are three more rivals. `busy` knows each place's
    travellers from everywhere as well as its population, and `mix` divides those by the distance
    from the source. `recent` gives every place the share of those waiting that reported in the
    period just ended.
    """
    spread = load_outbreak(key)
    days = _DAYS.get(key, 14)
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
            origins=26,
        )
        first = seen_until(arrivals, cases, None, 1).first
    busy = trips(spread).sum()
    busy += busy[busy > 0].min() / 2
    away = -rivals(spread)["distance"]
    away[spread.source] = away.min()
    for name, pressure in ("busy", busy), ("mix", busy / away):
        chances = _under_steady(pressure, spread, first, past, days)
        past = past.join(chances.rename(name), on=["origin", "place"])
    return past.assign(recent=recent_rate(past, first, days))


def auc_gap(past: pd.DataFrame, rival: str, *, pooled: bool = True) -> pd.Series:
    """Return the AUC of some `backtest_chances` less a rival's, with a 95% interval.

    Only places that waited on the same date are compared. Every such pair counts equally if they
    are `pooled`, and otherwise every date does. The interval resamples whole places.
    """
    past = past.assign(code=past["place"].factorize()[0])
    places = past["place"].nunique()
    dates = [rows for _, rows in past.groupby("origin") if rows["reported"].nunique() == 2]

    def gap(draws: np.ndarray) -> np.ndarray:
        times = np.array([np.bincount(draw, minlength=places) for draw in draws], dtype=float)
        leads, pairs = [], []
        for rows in dates:
            came, quiet = rows[rows["reported"]], rows[~rows["reported"]]
            ours, theirs = (
                np.sign(came[name].to_numpy()[:, None] - quiet[name].to_numpy())
                for name in ("probability", rival)
            )
            first, second = times[:, came["code"]], times[:, quiet["code"]]
            pairs.append(first.sum(axis=1) * second.sum(axis=1))
            leads.append((first @ (ours - theirs) * second).sum(axis=1) / 2)
        lead, paired = pd.DataFrame(leads), pd.DataFrame(pairs)
        return (lead.sum() / paired.sum() if pooled else (lead / paired).mean()).to_numpy()

    return bootstrap_gap(gap, places)


def _under_steady(
    steady: pd.Series, spread: Spread, first: pd.Series, past: pd.DataFrame, days: int
) -> pd.Series:
    """Return the network hazard's chances under a pressure that never changes."""
    population = spread.places.set_index("place")["population"]
    dates = pd.date_range(first.min(), past["origin"].max())
    pressure = pd.DataFrame(np.outer(steady, np.ones(len(dates))), steady.index, dates)
    chances = {
        origin: fit_network_hazard(first, population, pressure, origin).chances(days)
        for origin in past["origin"].unique()
    }
    return pd.concat(chances, names=["origin", "place"])
