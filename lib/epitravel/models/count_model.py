"""New cases as local plus imported: the endemic-epidemic model of Held, Höhle and Hofmann (2005).

The mean is::

    L_i(t)  = a weighted mean of place i's recent new cases
    mu_i(t) = exp(b t) [ a1 L_i + a2 sum_j (F_ji / N_j) L_j + a3 (N_i / N) sum_j L_j ]

Counts are negative binomial, with variance (1 + c) mu + mu^2 / k. `CountModel()` holds c at 0, as
the paper does. `FORECAST_MODEL`, which the forecasts use, fits c too, so that clumps of cases in
small places do not pass for noise in large ones. Arrays have a row per place and a column per
report, the latest last.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import digamma, gammainc, gammaln

from epitravel.errors import FitError, InputError

__all__ = ["FORECAST_MODEL", "CountFit", "CountModel", "Network"]

_GAMMA_SHAPE = 2.0
_HIGHEST_MEAN = 1e12
# From the means and the logarithms of the noise's parameters, to the log-likelihood and its
# slopes by each.
_Likelihood = Callable[[np.ndarray, np.ndarray], tuple[float, np.ndarray, list[float]]]


@dataclass(frozen=True)
class Network:
    """`mixing[i, j]` is F_ji / N_j, the share of j's people who go to i each day."""

    mixing: sparse.csr_array
    population: np.ndarray

    def pressures(self, recent: np.ndarray) -> list[np.ndarray]:
        """Return the three terms of the mean, without their rates, given L."""
        share = self.population / self.population.sum()
        return [recent, self.mixing @ recent, np.outer(share, recent.sum(axis=0))]

    def mean(self, rates: np.ndarray, recent: np.ndarray) -> np.ndarray:
        """Return the sum of the `pressures` times their rates, with no work for unused travel."""
        share = self.population / self.population.sum()
        mean = rates[0] * recent
        if rates[1]:
            mean += rates[1] * (self.mixing @ recent)
        mean += rates[2] * np.outer(share, recent.sum(axis=0))
        return mean


@dataclass(frozen=True)
class CountFit:
    """The `rates` a1 to a3 at the latest report, `trend` b a day, `size` k and `clumping` c."""

    rates: np.ndarray
    trend: float
    size: float
    clumping: float = 0.0


@dataclass(frozen=True)
class CountModel:
    """The settings, which are in days, with `step` days from one report to the next.

    L reaches back `memory` days, with gamma weights of mean `mean_lag`. The fit uses the last
    `window` days. The trend has a normal prior of mean 0 and sd `trend_sd`. Looking ahead, the
    trend shrinks by the factor `fade` a day, and growth loses the share `pull` of its logarithm
    for each day. In each of the `paths`, transmission changes by a log-normal factor, with sd
    `shared_sd` everywhere at once and `local_sd` place by place. Without `travel`, a2 is 0.

    With `clumps`, c is fitted, and the paths differ in four ways. The change in a place has a
    further sd of `imported_sd` times the share of its mean that is not local. The logarithm of
    growth shrinks by exp(-`pull` d) after d days, and that of a decline by exp(-`pull_up` d).
    The noise that k stands for is log-normal. And each log-normal factor is centred between a
    mean and a median of 1.
    """

    step: int = 1
    memory: int = 10
    mean_lag: float = 4.0
    window: int = 10
    trend_sd: float = 0.02
    fade: float = 0.8
    pull: float = 0.03
    shared_sd: float = 0.15
    local_sd: float = 0.25
    paths: int = 1000
    travel: bool = True
    clumps: bool = False
    imported_sd: float = 0.5
    pull_up: float = 0.02

    @property
    def weights(self) -> np.ndarray:
        """The weights in L, from the latest report backwards."""
        # Delays are rounded up to whole reports, which adds half a day to their mean.
        edges = np.arange(0, self.memory + self.step, self.step)
        mass = np.diff(gammainc(_GAMMA_SHAPE, edges * _GAMMA_SHAPE / (self.mean_lag - 0.5)))
        return mass / mass.sum()

    def recent(self, counts: np.ndarray) -> np.ndarray:
        """Return L for the report after the last. A short history gets all of the weight."""
        weights = self.weights[: counts.shape[1]]
        return counts[:, ::-1][:, : len(weights)] @ weights / weights.sum()

    def fit(self, counts: np.ndarray, network: Network) -> CountFit:
        """Maximise the likelihood of the latest counts, each given those before it."""
        reports = counts.shape[1]
        used = np.arange(max(1, reports - max(2, round(self.window / self.step))), reports)
        recent = np.column_stack([self.recent(counts[:, :report]) for report in used])
        terms = np.stack(network.pressures(recent)).reshape(3, -1)
        y, t = counts[:, used].ravel(), np.tile(self.step * (used - used[-1]), len(counts))
        # Until there has been a case somewhere, the model has nothing to say.
        live = terms[2] > 0
        terms, y, t = terms[:, live], y[live], t[live]
        if not y.any():
            raise InputError(
                f"the forecast needs cases on two dates within the last {self.window} days"
            )
        # Each term is scaled to explain all the cases, so the unit of the flows cannot matter.
        scale = np.array([y.sum() / total if total else 0 for total in terms.sum(axis=1)])
        if not self.travel:
            scale[1] = 0
        terms = terms * scale[:, None]
        # The noise is ln k and, with clumps, ln c: where each starts, and its limits.
        if self.clumps:
            likelihood, noise, noise_limits = _with_clumps(y), [2, 0], [(-3, 7), (-5, 7)]
        else:
            likelihood, noise, noise_limits = _with_one_size(y), [1], [(-5, 9)]

        def cost(guess: np.ndarray) -> tuple[float, np.ndarray]:
            shares, z = np.exp(guess[:3]), guess[3]
            parts = shares[:, None] * terms * np.exp(z * self.trend_sd * t)
            mu = parts.sum(axis=0)
            fit, by_mu, by_noise = likelihood(mu, guess[4:])
            slopes = [*(parts @ by_mu), self.trend_sd * (by_mu * mu) @ t - z, *by_noise]
            return z**2 / 2 - fit, -np.array(slopes)

        limits = [(-12, 6)] * 3 + [(-30, 30), *noise_limits]
        found = minimize(cost, [-0.3, -2, -3, 0, *noise], jac=True, bounds=limits, tol=1e-10)
        if not np.isfinite(found.fun) or found.status == 1:
            raise FitError("the count model did not converge")
        rates, trend = np.exp(found.x[:3]) * scale, found.x[3] * self.trend_sd
        return CountFit(rates, trend, *np.exp(found.x[4:]))

    def simulate(
        self, fit: CountFit, counts: np.ndarray, network: Network, steps: int, seed: int = 0
    ) -> np.ndarray:
        """Return futures, by step, place and path. Each step's cases feed the next one's L."""
        rng = np.random.default_rng(seed)
        shape, weights = (len(counts), self.paths), self.weights
        change = self._lasting_change(fit, counts, network, rng)
        futures = np.empty((steps, *shape))
        for ahead in range(steps):
            known = weights[ahead:][: counts.shape[1]]
            drawn = weights[:ahead]
            recent = (counts[:, ::-1][:, : len(known)] @ known)[:, None]
            if ahead:
                recent = recent + np.tensordot(drawn, futures[:ahead][::-1][: len(drawn)], 1)
            recent /= known.sum() + drawn.sum()
            mu = network.mean(fit.rates, recent)
            days = np.arange(1, (ahead + 1) * self.step + 1)
            mu *= np.exp(fit.trend * (self.fade**days).sum())
            growth = mu.sum() / max(recent.sum(), 1e-9)
            mu = np.minimum(mu * change * self._brake(growth, days[-1]), _HIGHEST_MEAN)
            futures[ahead] = self._draw(fit, mu, rng)
        return futures

    def _lasting_change(
        self, fit: CountFit, counts: np.ndarray, network: Network, rng: np.random.Generator
    ) -> np.ndarray:
        """Return the factor by which transmission is off, by place and path."""
        shape = (len(counts), self.paths)
        shared = rng.lognormal(0, self.shared_sd, self.paths)
        if not self.clumps:
            return shared * rng.lognormal(0, self.local_sd, shape)
        pressures = network.pressures(self.recent(counts)[:, None])
        local, *others = map(np.multiply, fit.rates, pressures)
        imported = sum(others) / np.maximum(local + sum(others), 1e-300)
        own = self.local_sd**2 + (self.imported_sd * imported) ** 2
        return shared * np.exp(-(self.shared_sd**2) / 3) * _log_normal(own, shape, rng)

    def _brake(self, growth: float, days: int) -> float:
        """Return the factor that takes `growth` part of the way back to 1, `days` ahead."""
        if not self.clumps:
            return max(growth, 1) ** -min(self.pull * days, 1)
        pull = self.pull if growth > 1 else self.pull_up
        return max(growth, 1e-9) ** np.expm1(-pull * days)

    def _draw(self, fit: CountFit, mu: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        if not self.clumps:
            return rng.poisson(rng.standard_gamma(fit.size, mu.shape) * mu / fit.size)
        # Half of 1 / k, since the lasting change has the rest.
        mu = mu * _log_normal(np.log1p(0.5 / fit.size), mu.shape, rng)
        if fit.clumping:
            mu = rng.standard_gamma(mu / fit.clumping) * fit.clumping
        return rng.poisson(mu)


FORECAST_MODEL = CountModel(clumps=True, pull=0.06, local_sd=0.15)


def _log_normal(
    variance: float | np.ndarray, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    return np.exp(np.sqrt(variance) * rng.standard_normal(shape) - variance / 3)


def _with_one_size(y: np.ndarray) -> _Likelihood:
    """The negative binomial of size k. Its gamma functions are needed once per distinct count."""
    values, repeats = np.unique(y, return_counts=True)

    def likelihood(mu: np.ndarray, logs: np.ndarray) -> tuple[float, np.ndarray, list[float]]:
        k = np.exp(logs[0])
        spare = np.log1p(mu / k)
        fit = repeats @ (gammaln(values + k) - gammaln(k)) + y @ np.log(mu / k) - (y + k) @ spare
        by_mu = (y - mu) / (mu + mu**2 / k)
        by_k = repeats @ (digamma(values + k) - digamma(k)) - spare.sum() - by_mu @ mu / k
        return fit, by_mu, [k * by_k]

    return likelihood


def _with_clumps(y: np.ndarray) -> _Likelihood:
    """The negative binomial whose variance is (1 + excess) mu, with an excess of c + mu / k."""
    some = y > 0

    def likelihood(mu: np.ndarray, logs: np.ndarray) -> tuple[float, np.ndarray, list[float]]:
        k, c = np.exp(logs)
        excess = c + mu / k
        size, spare = mu / excess, np.log1p(excess)
        fit = (gammaln(y[some] + size[some]) - gammaln(size[some])).sum()
        fit += y @ np.log(excess) - (y + size) @ spare
        by_size = -spare
        by_size[some] += digamma(y[some] + size[some]) - digamma(size[some])
        by_excess = ((y - mu) / (1 + excess) - by_size * size) / excess
        by_mu = by_size / excess + by_excess / k
        return fit, by_mu, [-(by_excess @ mu) / k, c * by_excess.sum()]

    return likelihood
