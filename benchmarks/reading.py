"""One `read_cases` call on large files, each in a new process. Linux only."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from library import Row

_READ = """
import json, sys, time
from epitravel import read_cases

def megabytes(name):
    return int(open("/proc/self/status").read().split(name)[1].split()[0]) / 1024

before, started = megabytes("VmRSS:"), time.perf_counter()
read_cases(sys.argv[1], counts=sys.argv[2])
print(json.dumps([time.perf_counter() - started, megabytes("VmHWM:") - before]))
"""
_PLACES, _DAYS, _REPEATS = 3000, 365, 3


def read(path: Path, counts: str) -> tuple[float, float]:
    """Return the least seconds and added peak megabytes of a few runs."""
    command = [sys.executable, "-c", _READ, str(path), counts]
    runs = [subprocess.run(command, check=True, capture_output=True) for _ in range(_REPEATS)]
    seconds, megabytes = np.min([json.loads(run.stdout) for run in runs], axis=0)
    return seconds, megabytes


def line_list(rows: int, *, timed: bool = False) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    onset = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, _DAYS * 86400, rows), "s")
    return pd.DataFrame(
        {
            "id": np.arange(rows),
            "age": rng.integers(0, 100, rows),
            "sex": rng.choice(["f", "m"], rows),
            "date": onset if timed else onset.normalize(),
            "place": np.char.add("Town ", rng.integers(0, 400, rows).astype(str)),
        }
    )


def wide_totals() -> pd.DataFrame:
    return pd.DataFrame(
        np.random.default_rng(0).poisson(20, (_PLACES, _DAYS)).cumsum(axis=1),
        pd.Index([f"Town {number}" for number in range(_PLACES)], name="place"),
        pd.date_range("2020-01-01", periods=_DAYS, name="date").strftime("%Y-%m-%d"),
    )


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases")
        found = []
        for rows, timed in ((100_000, False), (1_000_000, False), (1_000_000, True)):
            line_list(rows, timed=timed).to_csv(path, index=False)
            found.append(read(path, "rows"))
        small, large, with_times = found
        yield "Reading a line list of a million rows", large[0], "<", 3, "s"
        yield "Its added memory", large[1], "<", 400, "MB"
        yield "Its time against a tenth of the rows", large[0] / small[0], "<", 15, "×"
        yield "Its memory against a tenth of the rows", large[1] / small[1], "<", 15, "×"
        yield "The same with a time of day in each row", with_times[0], "<", 3, "s"
        totals = wide_totals()
        totals.stack().rename("cases").to_csv(path)
        yield "Reading 3,000 places × 365 days, long CSV", read(path, "cumulative")[0], "<", 3, "s"
        totals.to_csv(path)
        yield "The same, wide CSV", read(path, "cumulative")[0], "<", 3, "s"
        totals.to_excel(path.with_suffix(".xlsx"))
        yield "The same, wide xlsx", read(path.with_suffix(".xlsx"), "cumulative")[0], "<", 3, "s"
