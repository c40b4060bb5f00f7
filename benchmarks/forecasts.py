"""The count forecast against R's `hhh4`, and on large networks; and the report. Linux only.

`hhh4` needs Debian's r-cran-surveillance; without it those rows are left out.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from library import Row
from scale import run_command
from scipy.special import expit

from epitravel import forecast_cases, simulate_outbreak
from epitravel.datasets import load_outbreak
from epitravel.models._forecasting.network import network_of
from epitravel.models._forecasting.series import reports_until
from epitravel.models.count_model import CountModel, Network

_ROUTES, _DAYS = 50, 60
_WITHOUT_FLOWS = [
    "forecast", "forecast --weeks 4 --format hubverse", "forecast --backtest", "next",
    "next --backtest",
]  # fmt: skip


def hhh4(counts: np.ndarray, network: Network) -> tuple[np.ndarray, float, np.ndarray]:
    """Return a1, a2, a3 and k; the processor seconds within R; and the quantiles."""
    share = network.population / network.population.sum()
    grids = {"counts": counts.T, "mixing": network.mixing.toarray().T, "share": share}
    with tempfile.TemporaryDirectory() as folder:
        for name, grid in grids.items():
            np.savetxt(Path(folder, f"{name}.csv"), grid, delimiter=",")
        script = Path(__file__).with_name("hhh4.R")
        subprocess.run(["Rscript", script, folder, str(CountModel.paths)], check=True)
        values = np.loadtxt(Path(folder, "fit.csv"))
        return values[:4], values[4], np.loadtxt(Path(folder, "quantiles.csv"), delimiter=",")


def against_hhh4() -> Iterator[Row]:
    china, today = load_outbreak("China"), "2020-02-04"
    reports = reports_until(china.cases, today)
    counts = reports.counts.to_numpy()
    network = network_of(china.flows, china.places, reports.counts.index, reports.today)
    runs, ours = [], []
    for _ in range(3):
        runs.append(hhh4(counts, network))
        started = time.process_time()
        forecast_cases(china.cases, china.flows, china.places, until=today)
        ours.append(time.process_time() - started)
    speed = min(seconds for _, seconds, _ in runs) / min(ours)
    yield "One forecast for China, times as fast as `hhh4`", speed, ">", 10, "×"
    fit = CountModel(memory=1, window=7, trend_sd=0).fit(counts, network)
    gap = np.abs(np.append(fit.rates, fit.size) / runs[0][0] - 1).max()
    yield "With its settings, the largest gap to its estimates", 100 * gap, "<", 1, "%"


def run_forecast(size: int) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    names = np.array([f"Place {number}" for number in range(size)])
    hops = np.array([rng.choice(size - 1, _ROUTES, replace=False) + 1 for _ in names])
    ends = (np.arange(size)[:, None] + hops) % size
    flows = {"origin": names.repeat(_ROUTES), "destination": names[ends.ravel()]}
    means = np.outer(np.exp(0.05 * np.arange(_DAYS)), rng.lognormal(0, 1, size))
    cases = {
        "date": pd.date_range("2020-03-01", periods=_DAYS).repeat(size),
        "place": np.tile(names, _DAYS),
        "new_cases": rng.negative_binomial(5, 5 / (5 + means)).ravel(),
    }
    tables = {
        "cases": cases,
        "flows": flows | {"travellers": rng.integers(1, 500, ends.size)},
        "places": {"place": names, "population": rng.integers(1e5, 1e6, size)},
    }
    return run_command(["forecast"], {name: pd.DataFrame(t) for name, t in tables.items()})


def without_flows(size: int = 3000, days: int = 365) -> Iterator[Row]:
    """A wave crosses the map from west to east, and has not reached the far side."""
    rng = np.random.default_rng(0)
    names, east = np.array([f"Place {number}" for number in range(size)]), rng.uniform(0, 20, size)
    people = rng.lognormal(11, 1, size).round()
    means = people / 2e4 * expit((np.arange(days)[:, None] - 25 * east) / 8)
    cases = {
        "date": pd.date_range("2020-03-01", periods=days).repeat(size),
        "place": np.tile(names, days),
        "new_cases": rng.negative_binomial(5, 5 / (5 + means)).ravel(),
    }
    places = {"place": names, "population": people, "latitude": rng.uniform(0, 20, size)}
    tables = {"cases": pd.DataFrame(cases), "places": pd.DataFrame(places).assign(longitude=east)}
    for command in _WITHOUT_FLOWS:
        seconds, megabytes = run_command(command.split(), tables)
        yield f"`{command}`, 3,000 places × 365 days, no flows", seconds, "<", 10, "s"
        yield "Its peak memory", megabytes, "<", 1000, "MB"


def _report_seconds(arguments: list[str], tables: dict[str, pd.DataFrame]) -> float:
    """Processor time, which other work on the machine hardly changes."""
    before = os.times()
    run_command(["report", *arguments], tables)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def run_report() -> Iterator[Row]:
    outbreak = simulate_outbreak(places=300)
    tables = {name: getattr(outbreak, name) for name in ("cases", "flows", "places")}
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "report.html")
        seconds = _report_seconds(["--source", outbreak.source, "--out", str(out)], tables)
        yield "`epitravel report`, 300 places × 90 days", seconds, "<", 20, "s"
        yield "Its page", out.stat().st_size / 1e6, "<", 5, "MB"
        if (zika := load_outbreak("Zika")).simulated:
            print("Zika's files are missing, so its report is left out.", file=sys.stderr)
            return
        tables = {"cases": zika.cases, "places": zika.places}
        seconds = _report_seconds(["--out", str(out)], tables)
        yield (
            f"`epitravel report`, all of Zika in {len(zika.places):,} places",
            seconds,
            "<",
            30,
            "s",
        )
        yield "Its page", out.stat().st_size / 1e6, "<", 5, "MB"


def measure() -> Iterator[Row]:
    if shutil.which("Rscript"):
        yield from against_hhh4()
    else:
        print("Rscript is missing, so hhh4 is left out.", file=sys.stderr)
    small, large = run_forecast(300), run_forecast(3000)
    yield "`epitravel forecast`, 3,000 places with 50 routes each", large[0], "<", 10, "s"
    yield "Its peak memory", large[1], "<", 1000, "MB"
    yield "Its time against a tenth of the places", large[0] / small[0], "<", 10, "×"
    yield "Its memory against a tenth of the places", large[1] / small[1], "<", 10, "×"
    yield from without_flows()
    yield from run_report()
