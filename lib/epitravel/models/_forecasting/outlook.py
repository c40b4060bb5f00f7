"""One forecast of counts from one date: the history that it may use, its paths, and two rivals."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import nbdtrik

from epitravel.errors import Gravity, InputError, notify, option
from epitravel.models._forecasting.incomplete import short_reports, stalled
from epitravel.models._forecasting.series import Reports, evened_out
from epitravel.models.count_model import CountModel, Network
from epitravel.models.scores import QUANTILES
from epitravel.tidy.checks import check_range, whole_number
from epitravel.tidy.names import listing

# By the days from one report to the next.
FEWEST_COUNTS = {1: 5, 7: 3}
_FURTHEST, _LONGEST_SILENCE = 56, 14
_RIVAL_SIZE, _FASTEST_GROWTH, _HIGHEST_RIVAL = 2, 50, 1e9
# A few seconds' work.
_MOST_DRAWS, _FEWEST_PATHS = 7_000_000, 100
_LEVELS = list(QUANTILES.values())


@dataclass(frozen=True)
class History:
    """The `counts` to forecast from, and how many reports `behind` today the last of them is."""

    counts: pd.DataFrame
    step: int
    behind: int

    @property
    def last_week(self) -> pd.Series:
        return self.counts.iloc[:, -7 // self.step :].mean(axis=1) * (7 // self.step)


def history_of(reports: Reports, incomplete: int | None) -> History:
    """Set aside the `incomplete` reports, by default those that look so, and mend silent places."""
    step, counts = reports.step, reports.counts
    if counts.shape[1] < FEWEST_COUNTS[step]:
        raise InputError(too_few("a forecast", FEWEST_COUNTS[step], reports))
    if (late := (reports.today - counts.columns[-1]).days) > _LONGEST_SILENCE:
        raise InputError(
            f"the cases end on {counts.columns[-1].date()}, {late} days before the forecast begins"
        )
    short = incomplete_in(reports, incomplete)
    if len(skipped := counts.index[(reports.mended != counts).any(axis=1)]):
        notify(
            f"{len(skipped)} place(s) skipped a week while they had many cases, so the forecast "
            f"interpolates it, and does not count it as none: {listing(skipped)}"
        )
    counts = _with_silent_places(reports, short)
    if len(stuck := counts.index[stalled(counts.to_numpy(), step)]):
        notify(
            f"{len(stuck)} place(s) went straight from many cases to none, for the last week or "
            f"longer, and the forecast believes it: {listing(stuck)}. If they have stopped "
            "reporting, remove their rows since then",
            Gravity.DOUBT,
        )
    if short:
        why = "look incomplete" if incomplete is None else "were given as incomplete"
        notify(
            f"the last {short} {'day' if step == 1 else 'week'}(s) {why}, so the forecast is made "
            f"from the counts to {counts.columns[-1].date()}. If they are complete, give "
            f"{option('incomplete', 0)}; if more are still filling in, give their number"
        )
    return History(counts, step, late // step + short)


def incomplete_in(reports: Reports, given: int | None) -> int:
    """Return how many of the latest reports to set aside, leaving enough to forecast from."""
    spare = max(reports.counts.shape[1] - FEWEST_COUNTS[reports.step], 0)
    if given is None:
        reporting = reports.counts[reports.silent == 0].to_numpy()
        return min(short_reports(reporting, reports.step), spare)
    return whole_number("incomplete", given, 0, min(spare, _LONGEST_SILENCE * 2 // reports.step))


def _with_silent_places(reports: Reports, short: int) -> pd.DataFrame:
    """Carry on the last week's rate of a place that has just fallen silent; leave out the rest."""
    silent, week = reports.silent, 7 // reports.step
    counts = reports.mended.iloc[:, : reports.counts.shape[1] - short]
    if not silent.any():
        return counts
    gone = (silent * reports.step > _LONGEST_SILENCE) | (silent >= reports.counts.shape[1])
    carried = ~gone & (silent > short)
    values = counts.to_numpy(copy=True)
    for row in np.flatnonzero(carried):
        end = reports.counts.shape[1] - silent.iloc[row]
        values[row, end:] = values[row, :end][-week:].mean()
    rules = {
        "they are taken to have gone on at their last week's rate": carried,
        f"after more than {_LONGEST_SILENCE} days, they are left out": gone,
    }
    for rule, which in rules.items():
        if which.any():
            largest = counts[which].sum(axis=1).sort_values(ascending=False, kind="stable")
            notify(
                f"{which.sum()} place(s) have stopped reporting, and {rule}: "
                f"{listing(largest.index)}. If they had no cases, give them rows that say so"
            )
    return pd.DataFrame(values, counts.index, counts.columns)[~gone]


def futures(
    history: History, network: Network, ahead: int, seed: int, model: CountModel
) -> np.ndarray:
    """Return the next `ahead` reports after today, by report, place and path."""
    known = history.counts.to_numpy()
    counts = evened_out(known) if history.step == 1 else known
    behind = history.behind + known.shape[1] - counts.shape[1]
    model = replace(model, step=history.step)
    fit = model.fit(counts, network)
    return model.simulate(fit, counts, network, behind + ahead, seed)[-ahead:]


def affordable(model: CountModel, counts: int) -> CountModel:
    """Return the model with fewer paths, if each has so many `counts` that it would be slow."""
    return replace(model, paths=int(np.clip(_MOST_DRAWS // counts, _FEWEST_PATHS, model.paths)))


def quantiles_of(totals: np.ndarray, levels: list[float] = _LEVELS) -> np.ndarray:
    """Return a row of quantiles for each row of paths."""
    # Sorting is several times quicker than numpy's search for each quantile.
    positions = np.quantile(np.arange(totals.shape[-1]), levels, method="inverted_cdf")
    return np.sort(totals)[..., positions.astype(int)].astype(int)


def flat_baseline(history: History, ahead: int, seed: int, paths: int = 200) -> np.ndarray:
    """Walk on from the latest week's rate, by the place's own past changes, with both signs."""
    counts = history.counts.to_numpy()
    changes = np.diff(counts, axis=1)
    picks = np.random.default_rng(seed).integers(changes.shape[1], size=(ahead, paths))
    signs = np.random.default_rng(seed + 1).choice([-1, 1], picks.shape)
    # A change on the first day lasts through all the days, and one on the last counts once.
    drift = sum(changes[:, picks[k]] * signs[k] * (ahead - k) for k in range(ahead))
    level = ahead * counts[:, -7 // history.step :].mean(axis=1, keepdims=True)
    spread = np.quantile(np.sort(np.hstack([drift, -drift])), _LEVELS, axis=1).T
    return np.maximum(level + spread, 0)


def growth_rival(history: History, ahead: int) -> np.ndarray:
    """Return quantiles around (last week + 0.5) times the weekly growth of all places' total.

    With under two weeks of counts, the growth is that from their first half to their second.
    """
    totals, week = history.counts.sum().to_numpy(), 7 // history.step
    span = min(week, len(totals) // 2)
    latest, before = totals[-span:].sum() + 0.5, totals[-2 * span : -span].sum() + 0.5
    weekly = np.clip((latest / before) ** (week / span), 1 / _FASTEST_GROWTH, _FASTEST_GROWTH)
    curve = weekly ** (np.arange(week + history.behind + ahead) / week)
    mean = (history.last_week.to_numpy() + 0.5) * curve[-ahead:].sum() / curve[:week].sum()
    return rival_quantiles(mean, _RIVAL_SIZE)


def rival_quantiles(mean: np.ndarray, size: float) -> np.ndarray:
    """Return a row of a negative binomial's quantiles for each mean."""
    means, which = np.unique(mean.clip(max=_HIGHEST_RIVAL), return_inverse=True)
    # Importing scipy.stats would take a second.
    exact = nbdtrik(_LEVELS, size, size / (size + means[:, None]))
    return np.ceil(exact.round(6)).clip(0)[which]


def reports_in(days: int, step: int) -> int:
    check_range("days", days, 1, _FURTHEST, "[]")
    if days % step:
        unit = "whole days" if step == 1 else "7, 14 or more whole weeks, as the counts are weekly"
        raise InputError(f"days must be {unit}; got {days}")
    return int(days // step)


def days_in(weeks: int) -> int:
    return 7 * whole_number("weeks", weeks, 1, _FURTHEST // 7)


def too_few(purpose: str, needed: int, reports: Reports) -> str:
    kind = "daily" if reports.step == 1 else "weekly"
    return (
        f"{purpose} needs {needed} {kind} counts, or {needed + 1} running totals; up to "
        f"{reports.today.date()} the cases give {reports.counts.shape[1]} count(s)"
    )
