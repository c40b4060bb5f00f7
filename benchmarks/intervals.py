"""Measure, by seeded simulation, how often each of the library's 95% intervals covers the truth.

Usage: python benchmarks/intervals.py [--runs N] [TABLE ...]. Prints Markdown tables, and exits 1
if an interval misses without a notice.
"""

import argparse
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import special, stats

from epitravel import Epidemic, FitError, Notice
from epitravel.models.arrival import arrival_interval, arrival_time
from epitravel.models.delay import expected_reports, fit_reporting_delay
from epitravel.models.imports import calibrate, scaled_imports
from epitravel.models.lag import fit_lag_model
from epitravel.models.risk import bootstrap_risk, fit_risk_model, scale_predictors
from epitravel.models.risk_checks import fit_count_model
from epitravel.papers.contest import score_gap
from epitravel.papers.trials import trial_gap
from epitravel.papers.zhao_fairness import compare_lags

ERRORS = ("poisson", "quasi-poisson", "clustered", "negative binomial")
LOWEST, HIGHEST = 0.92, 0.98
# With this many cells, some would stray outside the band by luck alone.
LUCK = 0.01
EPIDEMIC = Epidemic(2.92, 200)
Z = special.ndtri(0.975)

# A trial draws one data set, and returns the lower limit, the truth and the upper limit.
Limits = tuple[float, float, float]
Trial = Callable[[Generator], Limits]
Cell = tuple[str, str, Trial]


@dataclass(frozen=True)
class Tally:
    """Of the runs that could be `fitted`, those that were `quiet`, and those of them `covered`."""

    fitted: int
    quiet: int
    covered: int

    @property
    def silent_miss(self) -> bool:
        # Where most runs are flagged, the rest are a biased few: limit their share of all runs.
        if self.quiet < self.fitted / 2:
            return self.quiet - self.covered > (1 - LOWEST) * self.fitted
        too_few = stats.binom.cdf(self.covered, self.quiet, LOWEST)
        too_many = stats.binom.sf(self.covered - 1, self.quiet, HIGHEST)
        return bool(min(too_few, too_many) < LUCK)

    def __str__(self) -> str:
        coverage = f"{100 * self.covered / self.quiet:.1f}" if self.quiet >= 50 else "–"
        noticed = 100 * (1 - self.quiet / self.fitted)
        text = f"{coverage} ({noticed:.0f})" if noticed >= 0.5 else coverage
        return f"**{text}**" if self.silent_miss else text


def measure(trial: Trial, runs: int, seed: int) -> Tally:
    rng, fitted, quiet, covered = np.random.default_rng(seed), 0, 0, 0
    for _ in range(runs):
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                lower, truth, upper = trial(rng)
            except FitError:
                continue
        fitted += 1
        if not any(each.category is Notice for each in caught):
            quiet += 1
            covered += bool(lower <= truth <= upper)
    return Tally(fitted, quiet, covered)


def draw_counts(rng: Generator, means: np.ndarray, errors: str) -> np.ndarray:
    """Quasi-Poisson counts have 3 times the Poisson variance, and negative binomial ones k = 3."""
    if errors == "quasi-poisson":
        means = rng.gamma(means / 2, 2)
    if errors == "negative binomial":
        means = rng.gamma(3, means / 3)
    return rng.poisson(means)


def lag_trial(rng: Generator, errors: str, places: int, days: int, mean: float) -> Limits:
    source_cases = np.geomspace(10, 100, days) * rng.lognormal(0, 0.3, days)
    travellers = rng.lognormal(6, 0.5, (places, 1)) * rng.lognormal(0, 0.2, (places, days))
    exposure = travellers * source_cases
    slope = 1.5 / exposure.max()
    means = rng.lognormal(0, 0.5, (places, 1)) * np.exp(slope * exposure)
    means *= mean / means.mean()
    if errors == "clustered":
        # Each place drifts about its mean, with a memory of several days.
        memory = 0.8 ** np.abs(np.subtract.outer(range(days), range(days)))
        drift = rng.multivariate_normal(np.zeros(days), memory, places, method="cholesky")
        means *= np.exp(0.3 * drift - 0.3**2 / 2)
    panel = {
        "place": np.repeat(range(places), days),
        "exposure": exposure.ravel(),
        "new_cases": draw_counts(rng, means, errors).ravel(),
    }
    _, lower, upper = fit_lag_model(pd.DataFrame(panel), errors=errors).coefficients.iloc[0]
    return lower, slope, upper


def draw_places(rng: Generator, places: int) -> tuple[pd.DataFrame, np.ndarray]:
    predictors = pd.DataFrame(rng.lognormal(8, 1, (places, 2)), columns=["outflow", "population"])
    return predictors, scale_predictors(predictors).to_numpy()


def count_trial(rng: Generator, errors: str, places: int, groups: int, mean: float) -> Limits:
    predictors, design = draw_places(rng, places)
    group = np.arange(places) % groups
    means = rng.lognormal(0, 0.4, groups)[group] * np.exp(design @ [1.0, 0.3])
    means *= mean / means.mean()
    if errors == "clustered":
        # Each group has a slope of its own, which leaves the mean as it was.
        spread = 0.15 * design[:, 0]
        means *= np.exp(rng.normal(size=groups)[group] * spread - spread**2 / 2)
    counts = pd.Series(draw_counts(rng, means, errors))
    fit = fit_count_model(counts, predictors, pd.Series(group), errors=errors)
    _, lower, upper = fit.coefficients.iloc[0]
    return lower, 1.0, upper


def calibration_trial(
    rng: Generator, errors: str, factor: float, places: int, seen: float
) -> Limits:
    names, day = [f"place {number}" for number in range(places)], pd.Timestamp("2020-01-01")
    force = rng.lognormal(0, 0.7, places)
    factors = np.where(np.arange(places) == 0, 1.0, factor)
    alpha = seen / np.sum(force / factors)
    imports = draw_counts(rng, alpha * force / factors, errors)
    observed = pd.DataFrame({"place": names, "imports": imports, "detection_factor": factors})
    routes = pd.DataFrame({"origin": "S", "destination": names, "date": day, "force": force})
    calibration = calibrate(routes, scaled_imports(observed), "S", day)
    lower, upper = calibration.interval(overdispersed=errors != "poisson")
    return lower, alpha, upper


def growth(days: int) -> pd.Series:
    """A logistic curve with a rate of 6 / days, turning half-way."""
    shape = special.expit(6 * np.arange(1, days + 1) / days - 3)
    return pd.Series(shape, pd.date_range("2020-01-24", periods=days))


def standard_error_trial(rng: Generator, places: int, days: int, slope: float) -> Limits:
    predictors, design = draw_places(rng, places)
    means = 100 * np.exp(design @ [slope, 0.3])
    if days == 1:
        counts = pd.Series(rng.normal(means, 10))
    else:
        shape = growth(days)
        counts = pd.DataFrame(rng.normal(np.outer(means, shape), 10), columns=shape.index)
    fit = fit_risk_model(counts, predictors, starts=1)
    estimate, error = fit.coefficients.iloc[0], fit.standard_errors.iloc[0]
    return estimate - Z * error, slope, estimate + Z * error


def bootstrap_trial(rng: Generator, places: int, days: int, slope: float, parameter: str) -> Limits:
    predictors, design = draw_places(rng, places)
    means = 100 * np.exp(design @ [slope, 0.3]) * rng.gamma(10, 0.1, places)
    if days == 1:
        counts = pd.Series(rng.poisson(means))
    else:
        shape = growth(days)
        new = rng.poisson(np.outer(means, np.diff(shape, prepend=0)))
        counts = pd.DataFrame(new.cumsum(axis=1), columns=shape.index)
    fit = fit_risk_model(counts, predictors, starts=1)
    # The fewest resamples that put a 95% limit on a whole rank and clear of the extreme one.
    _, lower, upper = bootstrap_risk(fit, 79, seed=rng.integers(2**32)).loc[parameter]
    return lower, slope if parameter == "outflow" else 6 / days, upper


def delay_trial(rng: Generator, k: float | None, places: int, days: int, mobility: float) -> Limits:
    delay, numbers = rng.uniform(6, 11), np.arange(29 - days, 29)
    means = expected_reports(EPIDEMIC, np.full((places, 1), mobility), numbers, delay)
    if k is None:
        infected = EPIDEMIC.source_cases(numbers - delay).round().astype(int)
        counts = rng.binomial(infected, means / infected)
    else:
        counts = rng.poisson(rng.gamma(k, means / k))
    fit = fit_reporting_delay(
        pd.DataFrame(counts, columns=numbers),
        EPIDEMIC,
        pd.Series(np.full(places, mobility)),
        errors="binomial" if k is None else "negative binomial",
    )
    return fit.lower, delay, fit.upper


def arrival_trial(rng: Generator, r0: float, draws: int) -> Limits:
    believed = replace(EPIDEMIC, r0=r0)
    r0_error, initial_error = rng.lognormal(0, np.log([1.25, 3]) / Z)
    actual = Epidemic(r0 * r0_error, np.multiply(believed.initial_cases, initial_error))
    lower, upper = arrival_interval(believed, 0.001, draws=draws, seed=rng.integers(2**32))
    return lower, float(arrival_time(actual, 0.001)), upper


def paired_trial(rng: Generator, units: int) -> Limits:
    shared = rng.normal(size=units)
    _, lower, upper = trial_gap(pd.Series(rng.normal(shared + 1)), pd.Series(rng.normal(shared)))
    return lower, 1.0, upper


def score_trial(rng: Generator, units: int, score: str) -> Limits:
    actual, noise = rng.normal(size=units), np.array([0.5, 1.0])
    first, second = (pd.Series(rng.normal(actual, each)) for each in noise)
    if score == "rank correlation":
        true_scores = 6 / np.pi * np.arcsin(0.5 / np.hypot(1, noise))
    else:
        true_scores = np.sqrt(2 / np.pi) * noise
    _, lower, upper = score_gap(first, second, pd.Series(actual), score)
    return lower, true_scores[0] - true_scores[1], upper


def draw_rival_lags(rng: Generator, places: int) -> dict[int, pd.DataFrame]:
    """Twenty days of the same cases, with the true exposure (lag 0) and the day before's."""
    exposure = np.geomspace(0.1, 1, 21) * rng.lognormal(0, 0.3, (places, 21))
    cases = rng.poisson(rng.lognormal(1.5, 0.5, (places, 1)) * np.exp(exposure[:, 1:]))
    rows = pd.DataFrame({"place": np.repeat(range(places), 20), "new_cases": cases.ravel()})
    return {
        lag: rows.assign(exposure=exposure[:, 1 - lag : 21 - lag].ravel(), source_cases=1)
        for lag in (0, 1)
    }


@cache
def true_lag_gap() -> float:
    """The gap has no closed form, so it is the mean over many large samples."""
    rng = np.random.default_rng(0)
    samples = (draw_rival_lags(rng, 100).values() for _ in range(40))
    scores = [[fit_lag_model(panel).pseudo_r2 for panel in sample] for sample in samples]
    return float(np.diff(scores).mean())


def lag_gap_trial(rng: Generator, units: int) -> Limits:
    gaps = compare_lags(draw_rival_lags(rng, units), against=0)
    return gaps["lower"][1], true_lag_gap(), gaps["upper"][1]


def lag_tie_trial(rng: Generator, units: int) -> Limits:
    """Two equally blurred copies of the true exposure, so that neither is better."""
    panel = draw_rival_lags(rng, units)[0]
    blurs = rng.lognormal(0, 0.3, (2, len(panel)))
    rivals = {lag: panel.assign(exposure=panel["exposure"] * blurs[lag]) for lag in (0, 1)}
    gaps = compare_lags(rivals, against=0)
    return gaps["lower"][1], 0.0, gaps["upper"][1]


def lag_cells() -> Iterator[Cell]:
    sizes = [(2, 5), (2, 20), (3, 10), (5, 5), (5, 20), (10, 5), (10, 20), (20, 10), (30, 5)]
    for places, days, mean in [*((*size, 10) for size in sizes), (5, 10, 0.3), (10, 20, 0.5)]:
        for errors in ERRORS:
            trial = partial(lag_trial, errors=errors, places=places, days=days, mean=mean)
            yield f"{places} places × {days} days, mean count {mean}", errors, trial


def count_cells() -> Iterator[Cell]:
    sizes = [(5, 2), (10, 2), (20, 2), (30, 3), (30, 10), (50, 5), (100, 10), (200, 20)]
    for places, groups, mean in [*((*size, 30) for size in sizes), (30, 3, 1), (100, 10, 1)]:
        for errors in ERRORS:
            trial = partial(count_trial, errors=errors, places=places, groups=groups, mean=mean)
            yield f"{places} places in {groups} groups, mean count {mean}", errors, trial


def calibration_cells() -> Iterator[Cell]:
    sizes = [(2, 50), (3, 10), (5, 20), (10, 3), (10, 10), (10, 50), (20, 20), (30, 200)]
    for places, seen in sizes:
        for errors, form in (("poisson", "plain"), ("quasi-poisson", "overdispersed")):
            for factor, scaling in ((1.0, ""), (2.5, ", with factors")):
                settings = {"errors": errors, "factor": factor, "places": places, "seen": seen}
                trial = partial(calibration_trial, **settings)
                yield f"{places} places, {seen} imports seen", form + scaling, trial


def standard_error_cells() -> Iterator[Cell]:
    for places in (4, 5, 10, 20, 30, 40, 300):
        for days, column in ((1, "one day"), (5, "5 days"), (20, "20 days")):
            trial = partial(standard_error_trial, places=places, days=days, slope=1.2)
            yield f"{places} places", column, trial


def bootstrap_cells() -> Iterator[Cell]:
    for places, slope in ((10, 0.1), (30, 0.1), (100, 0.1), (300, 0.1), (300, 0.5), (300, 1.2)):
        for days, parameter, column in ((1, "outflow", "slope"), (10, "gamma", "growth rate")):
            settings = {"places": places, "days": days, "slope": slope, "parameter": parameter}
            yield f"{places} places, slope {slope}", column, partial(bootstrap_trial, **settings)


def delay_cells() -> Iterator[Cell]:
    sizes = [(1, 3, 1e-3), (1, 5, 1e-3), (1, 7, 1e-4), (1, 7, 1e-3), (3, 5, 1e-3), (10, 7, 1e-3)]
    for places, days, mobility in sizes:
        for k in (None, 4, 40):
            trial = partial(delay_trial, k=k, places=places, days=days, mobility=mobility)
            column = f"negative binomial, k = {k}" if k else "binomial"
            yield f"{places} × {days} days, mobility {mobility:g}", column, trial


def arrival_cells() -> Iterator[Cell]:
    for draws in (100, 4000):
        for r0 in (1.1, 2.92):
            yield f"{draws:,} draws", f"R0 = {r0}", partial(arrival_trial, r0=r0, draws=draws)


def gap_cells() -> Iterator[Cell]:
    for outbreaks in (3, 40):
        yield f"`trial_gap`, {outbreaks} outbreaks", "gap", partial(paired_trial, units=outbreaks)
    for score in ("rank correlation", "mean absolute error"):
        for places in (10, 30, 300):
            trial = partial(score_trial, units=places, score=score)
            yield f"`score_gap`, {score}, {places} places", "gap", trial
    for places in (2, 3, 5, 10):
        yield f"`compare_lags`, {places} places", "gap", partial(lag_gap_trial, units=places)
    yield "`compare_lags`, 10 places, no true gap", "gap", partial(lag_tie_trial, units=10)


# The last number is the share of --runs that the table gets, less where a run is slow.
TABLES = {
    "lag": ("`fit_lag_model`", lag_cells, 1),
    "count": ("`fit_count_model`", count_cells, 1),
    "calibration": ("`Calibration.interval`", calibration_cells, 1),
    "errors": ("`RiskFit.standard_errors`", standard_error_cells, 1),
    "bootstrap": ("`bootstrap_risk`", bootstrap_cells, 0.4),
    "delay": ("`fit_reporting_delay`", delay_cells, 0.6),
    "arrival": ("`arrival_interval`", arrival_cells, 1),
    "gaps": ("Comparisons in `papers`", gap_cells, 1),
}


def print_table(name: str, runs: int) -> bool:
    """Print one table, and say whether it has a silent miss."""
    title, cells, share = TABLES[name]
    rows: dict[str, dict[str, Tally]] = {}
    for row, column, trial in cells():
        seed = zlib.crc32(f"{name} {row} {column}".encode())
        rows.setdefault(row, {})[column] = measure(trial, round(share * runs), seed)
    columns = list(next(iter(rows.values())))
    lines = [[title, *columns], ["---"] * (len(columns) + 1)]
    lines += [[row, *map(str, tallies.values())] for row, tallies in rows.items()]
    print(*(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)
    return any(tally.silent_miss for tallies in rows.values() for tally in tallies.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(TABLES)}; all by default")
    parser.add_argument("--runs", type=int, default=500, help="data sets per cell")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    misses = [print_table(name, options.runs) for name in options.tables or TABLES]
    sys.exit(any(misses))
