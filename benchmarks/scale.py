"""`epitravel risk` on large files, from start-up to the last row printed. Linux only."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from library import Row

from epitravel import simulate_outbreak

# The process reports its own peak: the figure that a parent can read includes the parent's.
_COMMAND = """
import sys
from epitravel.cli import main
assert main(sys.argv[1:]) == 0
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def run_command(arguments: list[str], tables: dict[str, pd.DataFrame]) -> tuple[float, float]:
    """Run a command on these tables, as files. Return the seconds and the peak megabytes."""
    command = [sys.executable, "-c", _COMMAND, *arguments]
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.convert_dtypes().to_csv(Path(folder, f"{name}.csv"), index=False)
            command += [f"--{name}", f"{name}.csv"]
        started = time.perf_counter()
        done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
    return time.perf_counter() - started, int(done.stdout.split()[-1]) / 1024


def run_risk(places: int) -> tuple[float, float]:
    outbreak = simulate_outbreak(
        places=places, days=365, hubs=0, r0=1.45, initial_cases=50, lockdown_day=200
    )
    flows = outbreak.flows.groupby(["origin", "destination"], as_index=False)["travellers"].sum()
    tables = {"cases": outbreak.cases, "flows": flows, "places": outbreak.places}
    return run_command(["risk", "--source", outbreak.source], tables)


def measure() -> Iterator[Row]:
    small, large = run_risk(300), run_risk(3000)
    yield "`epitravel risk`, 3,000 places × 365 days", large[0], "<", 5, "s"
    yield "Its peak memory", large[1], "<", 600, "MB"
    yield "Its time against a tenth of the places", large[0] / small[0], "<", 10, "×"
    yield "Its memory against a tenth of the places", large[1] / small[1], "<", 10, "×"
