"""Measure every speed target in one run, each as a ratio to its target.

Usage: python benchmarks/run.py [library] [scale] [reading] [forecasts] [book] [suite]. Needs the
real data, and for the last two Chromium. Exits 1 if a target is missed.
"""

import importlib
import sys

from epitravel.datasets.sources import fetch_sources

if __name__ == "__main__":
    fetch_sources()
    ratios = []
    print("| measure | measured | target | share of the limit |\n| --- | --- | --- | --- |")
    for part in sys.argv[1:] or ["library", "scale", "reading", "forecasts", "book", "suite"]:
        for name, value, relation, target, unit in importlib.import_module(part).measure():
            ratios.append(value / target if relation == "<" else target / value)
            limit = f"{relation} {target:g} {unit}"
            print(f"| {name} | {value:.3g} {unit} | {limit} | {ratios[-1]:.2f} |", flush=True)
    sys.exit(max(ratios) > 1)
