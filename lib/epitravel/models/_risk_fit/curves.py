"""The S-shaped growth curves of the risk-source model.

All three are fitted by a rate and a midpoint, which are well scaled for any length of series,
and are reported by the parameters that Jia et al. print.
"""

from collections.abc import Sequence

import numpy as np

CURVES = ("logistic", "richards", "gompertz")
_LARGEST_EXPONENT = 300.0
_LOG_SHAPE_LIMIT = 15.0


def log_curve(curve: str, values: Sequence[float], days: np.ndarray, daily: bool) -> np.ndarray:
    """Return the logarithm of the curve or, up to a constant, of its slope."""
    progress = values[0] * (days - values[1])
    if curve == "gompertz":
        level = -np.exp(np.minimum(-progress, _LARGEST_EXPONENT))
        return level - progress if daily else level
    log_shape = _log_shape(values) if curve == "richards" else 0.0
    bend = np.logaddexp(0.0, log_shape - progress)
    level = -bend / np.exp(log_shape)
    return level - progress - bend if daily else level


def first_guess(curve: str, running_total: np.ndarray) -> list[float]:
    """Read a rate and a midpoint off the days on which the total passes its quartiles."""
    rising = np.maximum.accumulate(running_total)
    early, middle, late = np.interp(
        rising[-1] * np.array([0.25, 0.5, 0.75]), rising, np.arange(1, len(rising) + 1)
    )
    rate = 2 * np.log(3) / max(late - early, 1.0)
    return [rate, middle, -0.5] if curve == "richards" else [rate, middle]


def printed_parameters(curve: str, values: Sequence[float]) -> dict[str, float]:
    rate, midpoint = values[:2]
    if curve == "logistic":
        return {"gamma": rate, "omega": rate * midpoint}
    if curve == "richards":
        return {"g": np.exp(_log_shape(values)), "r": rate, "t_i": midpoint}
    exponent = min(rate * midpoint, _LARGEST_EXPONENT)
    return {"a": np.exp(-np.exp(exponent)), "b": np.exp(-rate)}


def _log_shape(values: Sequence[float]) -> float:
    return min(max(values[2], -_LOG_SHAPE_LIMIT), _LOG_SHAPE_LIMIT)
