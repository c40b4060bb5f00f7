"""Another name for `epitravel.papers.jia.robustness`."""

from epitravel.papers.jia.robustness import (
    bootstrap_intervals,
    gain_over_distance,
    independence_tests,
    neighbour_exposure,
    random_forest,
    window_outflow,
    window_scan,
)

__all__ = [
    "bootstrap_intervals",
    "gain_over_distance",
    "independence_tests",
    "neighbour_exposure",
    "random_forest",
    "window_outflow",
    "window_scan",
]
