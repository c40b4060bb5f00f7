"""The models, on data already in memory. Each time is the best of several calls."""

import timeit
import warnings
from collections.abc import Callable, Iterator

import lmfit
import numpy as np
import pandas as pd

from epitravel import Epidemic, Notice, simulate_outbreak
from epitravel.datasets import load_air_travel, load_prefectures
from epitravel.models._risk_fit.projection import Problem, Solution
from epitravel.models.arrival import arrival_time
from epitravel.models.risk import bootstrap_risk, fit_risk_model, scale_predictors
from epitravel.papers import jia, menkir

Row = tuple[str, float, str, float, str]


def seconds(call: Callable[[], object], repeat: int = 5) -> float:
    return min(timeit.repeat(call, number=1, repeat=repeat))


def plain_lmfit(
    counts: np.ndarray, design: np.ndarray, provinces: np.ndarray
) -> tuple[float, np.ndarray]:
    """The paper's equation on the panel's rows, with a constant and every province effect free."""
    places, length = counts.shape
    observed, days = counts.ravel(), np.tile(np.arange(1, length + 1), places)
    columns = np.repeat(np.hstack([design, np.eye(provinces.max() + 1)[provinces]]), length, axis=0)

    def residuals(parameters: lmfit.Parameters) -> np.ndarray:
        alpha, gamma, omega, *linear = parameters.valuesdict().values()
        return observed - alpha / (1 + np.exp(omega - gamma * days)) * np.exp(columns @ linear)

    # Neither fit is given a hint of the answer.
    effects = [f"province{number}" for number in range(provinces.max() + 1)]
    start = dict.fromkeys(["alpha", "gamma", "omega", *jia.PREDICTORS, *effects], 1)
    with np.errstate(all="ignore"):
        result = lmfit.minimize(residuals, lmfit.create_params(**start))
    return result.chisqr, np.array([result.params[name].value for name in jia.PREDICTORS])


def projected(counts: np.ndarray, design: np.ndarray, provinces: np.ndarray) -> Solution:
    problem = Problem(counts, design, np.ones(len(counts)), provinces, "logistic", daily=False)
    return problem.solve(problem.starts(1))


def measure() -> Iterator[Row]:
    warnings.simplefilter("ignore", Notice)
    panel = jia.Panel.from_data(load_prefectures())
    inputs = panel.totals, panel.places[list(jia.PREDICTORS)], panel.places["group"]
    arrays = (
        inputs[0].to_numpy(),
        scale_predictors(inputs[1]).to_numpy(),
        pd.factorize(inputs[2])[0],
    )
    fit, (squared_error, coefficients) = fit_risk_model(*inputs), plain_lmfit(*arrays)
    np.testing.assert_allclose(
        ((fit.observed - fit.expected) ** 2).sum(axis=None), squared_error, rtol=1e-6
    )
    np.testing.assert_allclose(fit.coefficients, coefficients, atol=1e-3)
    plain = seconds(lambda: plain_lmfit(*arrays))
    public = plain / seconds(lambda: fit_risk_model(*inputs), 100)
    yield "`fit_risk_model` with its defaults, against plain lmfit", public, ">", 20, "×"
    solver = plain / seconds(lambda: projected(*arrays), 200)
    yield "Its solver alone: same arrays, one start each", solver, ">", 80, "×"
    yield "1,000 bootstrap fits", seconds(lambda: bootstrap_risk(fit), 1), "<", 10, "s"

    r0, mobility = np.random.default_rng(0).uniform([0.5, 0], [4, 0.01], (1_000_000, 2)).T
    yield (
        "A million arrival times",
        seconds(lambda: arrival_time(Epidemic(r0, 200), mobility)),
        "<",
        0.2,
        "s",
    )
    flights = load_air_travel()
    scenarios = seconds(lambda: [menkir.run_all(flights, version) for version in menkir.VERSIONS])
    yield "All 18 import scenarios", scenarios, "<", 0.5, "s"
    yield "Simulating 300 places × 90 days", seconds(simulate_outbreak), "<", 0.2, "s"
