"""Score both forecasts on the real outbreaks, and print the tables of docs/forecasts.md.

Usage: python benchmarks/accuracy.py [counts] [next] [incomplete]. Needs the real data.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import gmean

from epitravel.datasets import load_outbreak
from epitravel.datasets.outbreaks import Spread
from epitravel.datasets.sources import fetch_sources
from epitravel.errors import without_notices
from epitravel.models.count_model import FORECAST_MODEL, CountModel
from epitravel.models.first_reports import chance_scores, past_chances
from epitravel.models.forecast import fair_scores, forecast_scores, incomplete_dates, past_forecasts
from epitravel.papers.beyond import backtest

BOOKS_FIVE, LATER_THREE = ("China", "Italy", "US", "England", "H1N1"), ("Ebola", "Zika", "Mpox")
# The days ahead, and the cases that count as a first report.
HORIZONS = {
    "H1N1": (14, 1), "Italy": (3, 1), "US": (3, 1), "England": (7, 20), "Ebola": (14, 1),
    "Zika": (14, 1), "Mpox": (14, 1),
}  # fmt: skip


def print_table(rows: list[dict[str, object]]) -> None:
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    print("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines), end="\n\n", flush=True)


def with_interval(scores: dict[str, float], kind: str) -> str:
    return "{:.2f} ({:.2f}–{:.2f})".format(
        *(scores[f"{kind}_{name}"] for name in ("ratio", "lower", "upper"))
    )


def count_scores(name: str, model: CountModel) -> dict[str, float]:
    past = backtest(name, {"": replace(model, paths=400)}).query("place != 'Wuhan'")
    return forecast_scores(past) | fair_scores(past)


def counts() -> None:
    names = (*BOOKS_FIVE, *LATER_THREE)
    ours = {name: count_scores(name, FORECAST_MODEL) for name in names}
    one_size = {name: count_scores(name, CountModel()) for name in names}
    print_table(
        [
            {
                "outbreak": name,
                "to flat": f"{scores['ratio']:.2f}",
                "to growth": with_interval(scores, "rival"),
                "active: to growth": with_interval(scores, "active"),
                "above median": f"{scores['active_above_median']:.0%}",
                "in 95%": f"{scores['active_cover_95']:.0%}",
                "places, origins": f"{scores['active_places']}, {scores['active_origins']}",
                "`CountModel()`": f"{one_size[name]['active_ratio']:.2f}",
            }
            for name, scores in ours.items()
        ]
    )
    for label, scores in {"FORECAST_MODEL": ours, "CountModel()": one_size}.items():
        flat, growth = (
            gmean([scores[name][ratio] for name in BOOKS_FIVE])
            for ratio in ("ratio", "rival_ratio")
        )
        print(f"{label}, first five: {flat:.3f} of flat, {growth:.3f} of growth")
    by_rule = [
        forecast_scores(past_forecasts(o.cases, o.flows, o.places).query("place != 'Wuhan'"))
        for o in map(load_outbreak, BOOKS_FIVE)
    ]
    print(f"With the rule for incomplete reports: {gmean([s['ratio'] for s in by_rule]):.3f}\n")


def next_scores(name: str, flows: pd.DataFrame | None, source: str | None) -> dict[str, float]:
    outbreak, (days, threshold) = load_outbreak(name), HORIZONS[name]
    # H1N1's counts begin a month after its first reports.
    reports = {"arrivals": outbreak.arrivals} if name == "H1N1" else {"cases": outbreak.cases}
    settings = {"places": outbreak.places, "days": days, "threshold": threshold, "origins": 26}
    return chance_scores(past_chances(flows, source, **reports, **settings))


def next_row(name: str, outbreak: Spread) -> dict[str, object]:
    def cell(scores: dict[str, float]) -> str:
        return f"{with_interval(scores, 'rival')}, {scores['auc_within']:.2f}"

    estimated, flows = next_scores(name, None, None), outbreak.flows
    return {
        "outbreak": name,
        "days": HORIZONS[name][0],
        "places, origins": f"{estimated['places']}, {estimated['origins']}",
        "rival's AUC": f"{estimated['rival_auc_within']:.2f}",
        "one source": cell(next_scores(name, flows, outbreak.source)),
        "network, measured": "" if flows is None else cell(next_scores(name, flows, None)),
        "network, estimated": cell(estimated),
    }


def first_reports() -> None:
    print_table([next_row(name, load_outbreak(name)) for name in HORIZONS])


def incomplete() -> None:
    """These series are final, so every alarm is false, unless the source itself had a gap."""
    rows = []
    for name in (*BOOKS_FIVE, *LATER_THREE):
        cases = load_outbreak(name).cases
        dates = np.sort(cases["date"].unique())[8:]
        alarms = sum(len(incomplete_dates(cases, until=date)) > 0 for date in dates)
        rows.append({"outbreak": name, "dates": len(dates), "alarms": alarms})
    print_table(rows)


if __name__ == "__main__":
    fetch_sources()
    parts = {"counts": counts, "next": first_reports, "incomplete": incomplete}
    with without_notices():
        for part in sys.argv[1:] or parts:
            parts[part]()
