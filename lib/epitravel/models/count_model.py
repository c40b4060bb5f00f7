"""New cases as local plus imported: the endemic-epidemic model of Held, Höhle and Hofmann (2005).

    L_i(t)  = a weighted mean of place i's recent new cases
    mu_i(t) = exp(b t) [ a1 L_i + a2 sum_j (F_ji / N_j) L_j + a3 (N_i / N) sum_j L_j ]

Counts are negative binomial, with variance mu + mu^2 / k. Arrays have a row per place and a
column per report, the latest last.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import digamma, gammainc, gammaln

from epitravel.errors import FitError, InputError

__all__ = ["CountFit", "CountModel", "Network"]

_GAMMA_SHAPE = 2.0
_HIGHEST_MEAN = 1e12


@dataclass(frozen=True)
class Network:
    """`mixing[i, j]` is F_ji / N_j, the share of j's people who go to i each day."""

    mixing: sparse.csr_array
    population: np.ndarray

    def pressures(self, recent: np.ndarray) -> list[np.ndarray]:
        """Return the three terms of the mean, without their rates, given L."""
        share = self.population / self.population.sum()
        return [recent, self.mixing @ recent, np.outer(share, recent.sum(axis=0))]


@dataclass(frozen=True)
class CountFit:
    """The `rates` a1, a2 and a3 at the latest report, the `trend` b a day, and the `size` k."""

    rates: np.ndarray
    trend: float
    size: float


@dataclass(frozen=True)
class CountModel:
    """The settings, which are in days, with `step` days from one report to the next.

    L reaches back `memory` days, with gamma weights of mean `mean_lag`. The fit uses the last
    `window` days. The trend has a normal prior of mean 0 and sd `trend_sd`. Looking ahead, the
    trend shrinks by the factor `fade` a day, and growth loses the share `pull` of its logarithm
    for each day. In each of the `paths`, transmission changes by a log-normal factor, with sd
    `shared_sd` everywhere at once and `local_sd` place by place. Without `travel`, a2 is 0.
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
        scale[1] *= self.travel
        terms = terms * scale[:, None]
        values, repeats = np.unique(y, return_counts=True)

        def cost(guess: np.ndarray) -> tuple[float, np.ndarray]:
            shares, z, k = np.exp(guess[:3]), guess[3], np.exp(guess[4])
            parts = shares[:, None] * terms * np.exp(z * self.trend_sd * t)
            mu = parts.sum(axis=0)
            spare = np.log1p(mu / k)
            fit = (
                repeats @ (gammaln(values + k) - gammaln(k)) + y @ np.log(mu / k) - (y + k) @ spare
            )
            by_mu = (y - mu) / (mu + mu**2 / k)
            by_k = repeats @ (digamma(values + k) - digamma(k)) - spare.sum() - by_mu @ mu / k
            slopes = [*(parts @ by_mu), self.trend_sd * (by_mu * mu) @ t - z, k * by_k]
            return z**2 / 2 - fit, -np.array(slopes)

        limits = [(-12, 6)] * 3 + [(-30, 30), (-5, 9)]
        found = minimize(cost, [-0.3, -2, -3, 0, 1], jac=True, bounds=limits, tol=1e-10)
        if not np.isfinite(found.fun) or found.status == 1:
            raise FitError("the count model did not converge")
        return CountFit(np.exp(found.x[:3]) * scale, found.x[3] * self.trend_sd, np.exp(found.x[4]))

    def simulate(
        self, fit: CountFit, counts: np.ndarray, network: Network, steps: int, seed: int = 0
    ) -> np.ndarray:
        """Return futures, by step, place and path. Each step's cases feed the next one's L."""
        rng = np.random.default_rng(seed)
        shape, weights = (len(counts), self.paths), self.weights
        change = rng.lognormal(0, self.shared_sd, self.paths) * rng.lognormal(
            0, self.local_sd, shape
        )
        futures = np.empty((steps, *shape))
        for ahead in range(steps):
            known = weights[ahead:][: counts.shape[1]]
            drawn = weights[:ahead]
            recent = (counts[:, ::-1][:, : len(known)] @ known)[:, None] + np.tensordot(
                drawn, futures[:ahead][::-1][: len(drawn)], 1
            )
            recent /= known.sum() + drawn.sum()
            mu = sum(map(np.multiply, fit.rates, network.pressures(recent)))
            days = np.arange(1, (ahead + 1) * self.step + 1)
            mu = mu * np.exp(fit.trend * (self.fade**days).sum())
            growth = max(mu.sum() / max(recent.sum(), 1e-9), 1)
            mu = np.minimum(mu * change * growth ** -min(self.pull * days[-1], 1), _HIGHEST_MEAN)
            futures[ahead] = rng.poisson(rng.standard_gamma(fit.size, shape) * mu / fit.size)
        return futures
