"""The four methods on simulated outbreaks, each asked for the truth that it claims to find."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from epitravel._building import once_per_build
from epitravel.datasets.simulation import Outbreak, simulate_outbreak
from epitravel.errors import FitError, without_notices
from epitravel.models._regression.glm import poisson_means
from epitravel.models._regression.poisson import log_chances
from epitravel.models.arrival import arrival_interval, arrival_time
from epitravel.models.imports import Scenario, fit_imports, prevalence_indicator, scaled_imports
from epitravel.models.lag import lag_panels
from epitravel.models.ranking import rank_risk
from epitravel.papers._gaps import mean_gap, percentile_interval
from epitravel.tidy.tables import daily_counts

__all__ = ["CONDITIONS", "run_trial", "run_trials", "trial_gap"]

CONDITIONS: dict[str, dict[str, Any]] = {
    "one source": {},
    "second source": {"second_source_cases": 10},
    "uneven reporting": {"reporting_spread": 0.8},
    "noisy flows": {"flow_noise": 0.8},
}
_PLACES, _BUSIEST, _THRESHOLD = 100, 10, 8
_LAGS = range(1, 11)
_TRAVEL_DAYS, _DAYS_EITHER_WAY = 20, 3
_DAY = pd.Timedelta(days=1)


def run_trial(seed: int, **settings: Any) -> dict[str, float]:
    """Simulate one outbreak with `simulate_outbreak`, and score each method against its truth.

    Zhao's lag is sought with travel up to the lockdown, to three days before it (the scores that
    end in ", as published"), and to three days after it (", past lockdown").
    Jia's hot spots stand beside those found "by cases",
    "by cases per traveller", and "by guessing" among the places that could have been one.
    A method that cannot be fitted leaves its scores out.
    """
    outbreak = simulate_outbreak(seed=seed, **{"places": _PLACES} | settings)
    leaving = outbreak.flows[outbreak.flows["origin"] == outbreak.source]
    zhao = partial(_zhao, panels_of=cache(partial(_panels, outbreak, leaving)))
    scores: dict[str, float] = {}
    for method, extra_days, suffix in (
        (zhao, 0, ""),
        (_hossain, 0, ""),
        (_jia, 0, ""),
        (_menkir, 0, ""),
        (zhao, _DAYS_EITHER_WAY, ", past lockdown"),
        (zhao, -_DAYS_EITHER_WAY, ", as published"),
    ):
        flows = leaving[leaving["date"] <= outbreak.lockdown + extra_days * _DAY]
        with without_notices(), suppress(FitError):
            scores |= {name + suffix: score for name, score in method(outbreak, flows).items()}
    return scores


def run_trials(
    seeds: Iterable[int], conditions: Mapping[str, dict[str, Any]] = CONDITIONS
) -> pd.DataFrame:
    """Return `run_trial` for every seed, with the simulator's settings for each condition."""
    rows = {
        (condition, seed): once_per_build(run_trial, reads_data=False)(seed, **settings)
        for seed in seeds
        for condition, settings in conditions.items()
    }
    return pd.DataFrame(rows).T.rename_axis(["condition", "seed"])


def trial_gap(first: pd.Series, second: pd.Series) -> pd.Series:
    """Return the mean `gap` between two scores of the same outbreaks, with its 95% interval.

    Examples
    --------
    >>> trial_gap(pd.Series([3, 4, 5, 4]), pd.Series([2, 2, 2, 2])).round(1).to_dict()
    {'gap': 2.0, 'lower': 0.7, 'upper': 3.3}
    """
    return mean_gap(first - second)


def _per_day(flows: pd.DataFrame) -> pd.Series:
    """`daily_outflow` without its checks, which would slow every trial.

    A simulated source has every route every day, so it needs none.
    """
    return flows.groupby("destination")["travellers"].mean()


def _panels(
    outbreak: Outbreak, flows: pd.DataFrame, places: frozenset[str]
) -> dict[int, pd.DataFrame]:
    """Return the panels of the longest window of travel, from which the others are cut."""
    cases = outbreak.cases[outbreak.cases["place"].isin([outbreak.source, *places])]
    days = (flows["date"] - outbreak.lockdown).dt.days
    recent = flows["destination"].isin(places) & days.between(1 - _TRAVEL_DAYS, _DAYS_EITHER_WAY)
    return lag_panels(cases, flows[recent], outbreak.source, _LAGS)


def _zhao(
    outbreak: Outbreak,
    flows: pd.DataFrame,
    panels_of: Callable[[frozenset[str]], dict[int, pd.DataFrame]],
) -> dict[str, float]:
    busiest = _per_day(flows).nlargest(_BUSIEST).index
    panels = panels_of(frozenset(busiest))
    travel = panels[_LAGS[0]]
    known = (travel["date"] <= flows["date"].max()).to_numpy()
    exposure, places = travel["exposure"].to_numpy()[known], travel["place"].factorize()[0][known]
    own: list[np.ndarray] = []
    common: list[np.ndarray] = []
    for panel in panels.values():
        counts = panel["new_cases"].to_numpy()[known]
        fitted = poisson_means(counts, exposure, places)
        for by_place, mean in ((own, fitted), (common, counts.mean())):
            by_place.append(np.bincount(places, log_chances(counts, mean)))
    # Places are reweighted, not refitted: the first row of weights is the sample itself.
    weights = np.random.default_rng(0).multinomial(
        len(busiest), np.ones(len(busiest)) / len(busiest), 200
    )
    weights[0] = 1
    best = np.array(_LAGS)[(np.inner(weights, own) / np.inner(weights, common)).argmin(axis=1)]
    low, high = percentile_interval(best)
    return {
        "lag error": best[0] - outbreak.truth.lag,
        "lag covered": float(low <= round(outbreak.truth.lag) <= high),
        "lag interval width": high - low,
    }


def _hossain(outbreak: Outbreak, flows: pd.DataFrame) -> dict[str, float]:
    truth = outbreak.truth
    mobility = _per_day(flows) / outbreak.places["population"].iloc[0]
    last_open_day = (outbreak.lockdown - truth.secondary.index[0]).days
    # Judged where it expects arrival while travel is still open, as it assumes.
    mobility = mobility[arrival_time(truth.epidemic, mobility, _THRESHOLD) < last_open_day - 3]
    if mobility.empty:
        return {}
    reached = truth.secondary[mobility.index].cumsum().to_numpy() >= _THRESHOLD
    actual = np.where(reached.any(axis=0), reached.argmax(axis=0) + 0.5, np.inf)
    low, high = arrival_interval(truth.epidemic, mobility, _THRESHOLD)
    errors = arrival_time(truth.epidemic, mobility, _THRESHOLD) - actual
    return {
        "arrival error": float(np.median(errors)),
        "arrival miss": float(np.median(np.abs(errors))),
        "arrival covered": float(np.mean((low <= actual) & (actual <= high))),
    }


def _jia(outbreak: Outbreak, flows: pd.DataFrame) -> dict[str, float]:
    cases = outbreak.cases[outbreak.cases["date"] > outbreak.lockdown]
    index = rank_risk(cases, flows, outbreak.source, outbreak.places).set_index("place")[
        "risk_index"
    ]
    hot, candidates = outbreak.truth.hot_spots, outbreak.truth.candidates
    final = cases[cases["date"] == cases["date"].max()].set_index("place")["cases"][index.index]
    travellers = _per_day(flows)

    def found_by(ranking: pd.Series) -> float:
        return float(ranking.nlargest(len(hot)).index.isin(hot).sum())

    return {
        "hot spots found": found_by(index),
        "ordinary covered": (index.drop(hot).abs() <= 1.96).mean(),
        "found by cases": found_by(final),
        "found by cases per traveller": found_by(final / travellers[travellers > 0]),
        "found by guessing": len(hot) ** 2 / max(len(candidates), 1),
    }


def _menkir(outbreak: Outbreak, _: pd.DataFrame) -> dict[str, float]:
    places = outbreak.places
    cities = places[places["place"].isin(outbreak.flights["origin"])].assign(group=places["place"])
    reports = daily_counts(outbreak.cases[outbreak.cases["place"].isin(cities["place"])]).T
    scenario = Scenario(ages=range(3), delay=round(outbreak.truth.delay))
    prevalence = prevalence_indicator(reports, cities, outbreak.source, scenario)
    fit = fit_imports(
        prevalence,
        outbreak.flights,
        scaled_imports(outbreak.observed),
        outbreak.source,
        outbreak.lockdown,
    )
    unwatched = outbreak.truth.imports.drop(outbreak.observed["place"])
    estimate = fit.imports["imports"][fit.imports["destination"].isin(unwatched.index)].sum()
    low, high = (
        estimate * np.array(fit.calibration.interval(overdispersed=True)) / fit.calibration.alpha
    )
    return {
        "imports ratio": estimate / unwatched.sum(),
        "imports covered": float(low <= unwatched.sum() <= high),
        "imports interval factor": high / low,
    }
