"""The four methods as forecasters of the prefectures' final counts, against four baselines."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import stats

from epitravel.datasets.prefectures import Prefectures
from epitravel.errors import FitError, collected_notices, without_notices
from epitravel.models.arrival import cumulative_cases
from epitravel.models.imports import Scenario, fit_imports
from epitravel.models.lag import fit_lag_model
from epitravel.models.prevalence import shift_back, travelling_infected
from epitravel.models.risk_checks import fit_count_model
from epitravel.papers import hossain
from epitravel.papers._gaps import bootstrap_gap
from epitravel.papers.jia import Panel
from epitravel.tidy.checks import check_choice

__all__ = ["CUTOFFS", "cautions", "forecasts", "row_ranks", "score_forecasts", "score_gap"]

CUTOFFS = ("2020-01-26", "2020-01-29", "2020-02-05")
_DAY = pd.Timedelta(days=1)
_ZHAO_LAG, _MENKIR_REPORTING = 5, 7


def forecasts(data: Prefectures, cutoff: str) -> pd.DataFrame:
    """Predict each place's total on the last day from what was known at the end of `cutoff`.

    There is a column per method and baseline; it is empty if the method cannot be fitted. Every
    entry is made, even against the library's advice: see `cautions`.
    """
    entries = _entries(data, cutoff)
    predicted = pd.DataFrame(np.nan, entries["Current count"]().index, list(entries))
    for name, entry in entries.items():
        with without_notices(), suppress(FitError):
            predicted[name] = entry()
    return predicted


def cautions(data: Prefectures, cutoff: str) -> dict[str, str]:
    """Return, for each entry that draws one, the library's notice about its forecast."""
    found = {}
    for name, entry in _entries(data, cutoff).items():
        with collected_notices() as notices, suppress(FitError):
            entry()
        if notices:
            found[name] = "; ".join(notices)
    return found


def score_forecasts(predicted: pd.DataFrame, actual: pd.Series) -> pd.DataFrame:
    """Score each column on order, on shares and on size.

    `misplaced, %` is the share of cases that would have to move for the proportions to be right,
    whatever the total.
    """
    shares = predicted / predicted.sum()
    scores = {
        "rank correlation": predicted.rank().corrwith(actual.rank()),
        "misplaced, %": 50 * shares.sub(actual / actual.sum(), axis=0).abs().sum(min_count=1),
        "total, predicted / actual": predicted.sum(min_count=1) / actual.sum(),
        "mean absolute error": predicted.sub(actual, axis=0).abs().mean(),
    }
    return pd.DataFrame(scores).rename_axis("method")


def score_gap(
    first: pd.Series, second: pd.Series, actual: pd.Series, score: str = "rank correlation"
) -> pd.Series:
    """Return the first forecast's score less the second's, with a 95% interval.

    `score` is "rank correlation" or "mean absolute error". The result has `gap`, `lower` and
    `upper`. Places are resampled, and both forecasts are scored on each resample.
    """
    check_choice("score", score, ("rank correlation", "mean absolute error"))
    one, other, outcome = (each[actual.index].to_numpy() for each in (first, second, actual))

    def gap(rows: np.ndarray) -> np.ndarray:
        if score == "mean absolute error":
            return (np.abs(one - outcome) - np.abs(other - outcome))[rows].mean(axis=1)
        seen = row_ranks(outcome[rows])
        ranks = (row_ranks(each[rows]) for each in (one, other))
        ours, theirs = (stats.pearsonr(each, seen, axis=1) for each in ranks)
        return ours.statistic - theirs.statistic

    return bootstrap_gap(gap, len(outcome))


def row_ranks(draws: np.ndarray) -> np.ndarray:
    """Rank each row, with ties sharing a rank. A missing value has none.

    Resamples repeat a few values many times, so counting those is quicker than sorting each row.

    Examples
    --------
    >>> row_ranks(np.array([[30, 10, 30], [20, 30, 10]])).tolist()
    [[2.5, 1.0, 2.5], [2.0, 3.0, 1.0]]
    """
    found, distinct = pd.factorize(draws.ravel(), sort=True, use_na_sentinel=False)
    cells = found.reshape(draws.shape) + len(distinct) * np.arange(len(draws))[:, None]
    ties = np.bincount(cells.ravel(), minlength=len(distinct) * len(draws)).reshape(len(draws), -1)
    ranks = np.where(np.isnan(distinct), np.nan, ties.cumsum(axis=1) - (ties - 1) / 2)
    return ranks.ravel()[cells]


def _entries(data: Prefectures, cutoff: str) -> dict[str, Callable[[], pd.Series]]:
    whole = Panel.from_data(data)
    ahead = (whole.totals.columns[-1] - pd.Timestamp(cutoff)).days
    known = Panel(whole.totals.loc[:, :cutoff], whole.new.loc[:, :cutoff], whole.places)
    source_cases = data.source_cases.loc[:cutoff]
    # The places' totals come from the carrier; their spread over the days, from the second source.
    by_day = data.daily_flows.groupby("date")["travellers"].sum()
    travel = pd.DataFrame(
        np.outer(known.places["outflow"], by_day / by_day.sum()), known.places.index, by_day.index
    )
    current, places = known.totals.iloc[:, -1], known.places
    return {
        "Zhao": lambda: _zhao(known, travel, source_cases, ahead),
        "Hossain": lambda: _hossain(travel, data.source_population),
        "Jia": lambda: _jia(known, ahead),
        "Menkir": lambda: _menkir(current, travel, source_cases, data.source),
        "Population": lambda: current.sum() * places["population"] / places["population"].sum(),
        "Gravity": lambda: fit_count_model(current, places[["population", "distance"]]).expected,
        "Current count": lambda: current,
        "Steady growth": lambda: current + ahead * known.new.clip(lower=0).mean(axis=1),
    }


def _zhao(known: Panel, travel: pd.DataFrame, source_cases: pd.Series, ahead: int) -> pd.Series:
    days = pd.date_range(known.new.columns[0], periods=known.new.shape[1] + ahead)
    exposure = travel.mul(source_cases).reindex(columns=days - _ZHAO_LAG * _DAY).fillna(0.0)
    exposure = exposure.set_axis(days, axis=1).rename_axis(columns="date")
    past, future = exposure[known.new.columns], exposure.iloc[:, -ahead:]
    rows = pd.DataFrame({"exposure": past.stack(), "new_cases": known.new.clip(lower=0).stack()})
    slope = fit_lag_model(rows.reset_index()).coefficients["estimate"].item()
    level = known.new.clip(lower=0).sum(axis=1) / np.exp(slope * past).sum(axis=1)
    return known.totals.iloc[:, -1] + level * np.exp(slope * future).sum(axis=1)


def _hossain(travel: pd.DataFrame, population: float) -> pd.Series:
    epidemic, mobility = hossain.scenarios()["R0 2.92"], travel.mean(axis=1) / population
    cases = sum(cumulative_cases(epidemic, mobility, travel.shape[1], wave) for wave in (0, 1))
    return pd.Series(cases, travel.index)


def _jia(known: Panel, ahead: int) -> pd.Series:
    # The first day's new cases reveal the day before, and with it a curve can be fitted on day 3.
    eve = (known.totals.iloc[:, 0] - known.new.iloc[:, 0]).rename(known.totals.columns[0] - _DAY)
    return known.fit(pd.concat([eve, known.totals], axis=1)).forecast(ahead).iloc[:, -1]


def _menkir(
    current: pd.Series, travel: pd.DataFrame, source_cases: pd.Series, source: str
) -> pd.Series:
    reports = source_cases.reindex(
        pd.date_range("2019-12-01", source_cases.index[-1]), fill_value=0
    )
    prevalence = travelling_infected(
        shift_back(reports.to_frame(source), Scenario.delay), Scenario.ages
    )
    flows = travel.rename_axis(index="destination").stack().rename("travellers").reset_index()
    held = prevalence.reindex(travel.columns, method="ffill")
    reported_by_now = source_cases.index[-1] - _MENKIR_REPORTING * _DAY
    with without_notices():
        fit = fit_imports(held, flows.assign(origin=source), current, source, reported_by_now)
    return fit.imports.groupby("destination")["imports"].sum()
