"""Another name for `epitravel.papers.zhao.fairness`."""

from epitravel.papers.zhao.fairness import (
    RIVALS,
    common_dates,
    compare_lags,
    compare_predictors,
    with_logarithms,
)

__all__ = ["RIVALS", "common_dates", "compare_lags", "compare_predictors", "with_logarithms"]
