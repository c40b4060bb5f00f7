"""Least squares for count(place, day) = h(day) exp(x . beta) s(group), by variable projection.

Given beta and the curve h, the best group effects s have a closed form, so lmfit searches over
a handful of parameters only.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from epitravel.errors import FitError
from epitravel.models._risk_fit.curves import first_guess, log_curve

if TYPE_CHECKING:
    import lmfit

_TOLERANCE = 1e-10
_EVALUATIONS = 1000
_STEP = 1e-7
# Below this, moving the coefficients by a whole unit barely moves the fitted counts.
_LEAST_SENSITIVITY = 1e-4
_Factors = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Solution:
    values: np.ndarray
    squared_error: float
    unscaled_covariance: np.ndarray | None


@dataclass(frozen=True)
class Problem:
    counts: np.ndarray
    design: np.ndarray
    reachable: np.ndarray
    groups: np.ndarray
    curve: str | None
    daily: bool

    @cached_property
    def days(self) -> np.ndarray:
        return np.arange(1.0, self.counts.shape[1] + 1)

    @cached_property
    def triangle(self) -> np.ndarray:
        return np.asarray(np.linalg.qr(self.counts, mode="r"))

    def resampled(self, rows: np.ndarray) -> "Problem":
        arrays = (self.counts, self.design, self.reachable, self.groups)
        counts, design, reachable, groups = (array[rows] for array in arrays)
        return Problem(counts, design, reachable, groups, self.curve, self.daily)

    def log_shape(self, values: np.ndarray, days: np.ndarray) -> np.ndarray:
        if self.curve is None:
            return np.zeros(len(days))
        return log_curve(self.curve, values[self.design.shape[1] :].tolist(), days, self.daily)

    def shape(self, values: np.ndarray) -> np.ndarray:
        """Return the curve, scaled to unit length."""
        if self.curve is None:
            return np.ones(1)
        logs = self.log_shape(values, self.days)
        shape = np.exp(logs - logs.max())
        return shape / np.sqrt(shape @ shape)

    def factors(self, values: np.ndarray) -> _Factors:
        """Return the curve, each place's counts along it, and the fit to those."""
        shape = self.shape(values)
        along = self.counts @ shape
        exponent = self.design @ values[: self.design.shape[1]]
        weights = np.exp(exponent - exponent.max()) * self.reachable
        return shape, along, weights * np.maximum(self._effects(weights)(along), 0.0)

    def residuals(self, factors: _Factors) -> np.ndarray:
        """Return a short vector whose squares sum to those of all place-day residuals.

        The error splits into a part along the curve, one number per place, and a part across
        it, which depends on the counts only through their triangular factor.
        """
        shape, along, fitted = factors
        across = self.triangle - (self.triangle @ shape)[:, None] * shape
        return np.concatenate([along - fitted, across.ravel()])

    def jacobian(self, values: np.ndarray, factors: _Factors) -> np.ndarray:
        """Return the derivatives of `residuals`, a row per parameter, with the effects refitted."""
        shape, along, fitted = factors
        places, effects, pull = len(self.counts), self._effects(fitted), along - 2 * fitted
        rows = np.zeros((len(values), places + self.triangle.size))
        for row, column in zip(rows, self.design.T, strict=False):
            row[:places] = -fitted * (column + effects(column * pull))
        for position in range(self.design.shape[1], len(values)):
            nudged = values.copy()
            nudged[position] += _STEP
            turn = (self.shape(nudged) - shape) / _STEP
            moved = self.counts @ turn
            rows[position, :places] = moved - fitted * effects(moved)
            both = np.array([turn, shape])
            rows[position, places:] = -(self.triangle @ both.T @ both[::-1]).ravel()
        return rows

    def _effects(self, weights: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Return a function from a target to each place's group's best multiple of `weights`."""
        size = np.maximum(np.bincount(self.groups, weights * weights), 1e-300)
        return lambda target: (np.bincount(self.groups, weights * target) / size)[self.groups]

    def centred(self, weights: np.ndarray) -> np.ndarray:
        """Return the design less its weighted group means: what the group effects leave over."""
        mass = np.maximum(np.bincount(self.groups, weights), 1e-300)
        means = [np.bincount(self.groups, weights * column) / mass for column in self.design.T]
        return self.design - np.array(means).T[self.groups]

    def starts(self, count: int) -> list[np.ndarray]:
        """Start from a regression on the logarithms, then from zero, then around it."""
        totals = np.log(np.maximum(self.counts.sum(axis=1), 0) + 1)
        design = self.centred(self.reachable) * self.reachable[:, None]
        slopes = np.linalg.lstsq(design, totals)[0]
        guesses = [slopes, np.zeros_like(slopes)][:count]
        if count > 2:
            guesses += list(np.random.default_rng(0).normal(slopes, 1, (count - 2, len(slopes))))
        by_day = self.counts.sum(axis=0)
        running = by_day.cumsum() if self.daily else by_day
        curve = first_guess(self.curve, running) if self.curve else []
        return [np.concatenate([guess, curve]) for guess in guesses]

    def solve(self, starts: list[np.ndarray]) -> Solution:
        """Return the best converged solution, provided the counts determine it."""
        converged = [found for start in starts if (found := self._descend(start))]
        if not converged:
            raise FitError(f"the fit did not converge from any of {len(starts)} starting point(s)")
        best = min(converged, key=lambda solution: solution.squared_error)
        fitted = self.factors(best.values)[2]
        sensitivity = np.linalg.svd(self.centred(fitted**2) * fitted[:, None], compute_uv=False)
        if sensitivity[-1] <= _LEAST_SENSITIVITY * np.linalg.norm(fitted):
            raise FitError(
                "the coefficients are not identified: the cases lie in too few places, so very "
                "different values fit equally well"
            )
        return best

    def _descend(self, start: np.ndarray) -> Solution | None:
        # Imported here because it loads matplotlib, which `import epitravel` must not.
        import lmfit

        # lmfit asks for the residuals and the Jacobian at one point, and at first repeats both.
        @lru_cache(maxsize=1)
        def factors(values: tuple[float, ...]) -> _Factors:
            return self.factors(np.array(values))

        @lru_cache(maxsize=1)
        def jacobian(values: tuple[float, ...]) -> np.ndarray:
            return self.jacobian(np.array(values), factors(values))

        parameters = [lmfit.Parameter(f"p{n}", value) for n, value in enumerate(start.tolist())]
        minimizer = lmfit.Minimizer(
            lambda at: self.residuals(factors(_values(at))),
            parameters,
            nan_policy="propagate",
            scale_covar=False,
        )
        result = minimizer.leastsq(
            Dfun=lambda at: jacobian(_values(at)),
            col_deriv=True,
            ftol=_TOLERANCE,
            xtol=_TOLERANCE,
            max_nfev=_EVALUATIONS,
        )
        if not result.success or result.aborted or not np.isfinite(result.residual).all():
            return None
        squared_error = float(result.residual @ result.residual)
        values = np.array(_values(result.params))
        return Solution(values, squared_error, getattr(result, "covar", None))


def _values(parameters: "lmfit.Parameters") -> tuple[float, ...]:
    return tuple(parameter.value for parameter in parameters.values())
