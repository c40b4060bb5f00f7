"""The checks of the exercises, tried as students would try them."""

import ast
from dataclasses import replace
from typing import get_origin

import jupytext
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from epitravel._paths import CHAPTERS
from epitravel.display._exercises import EXERCISES, mark_answer
from epitravel.display._exercises.marking import mark

LESSONS = sorted(CHAPTERS.glob("[1-9]-*.py"))
each_exercise = pytest.mark.parametrize("name", EXERCISES)


def power_in_numpy(beta, x, y):
    rise = np.power(1 + 10_000 * x.to_numpy(), beta)
    return rise / rise.sum(axis=0) * y.to_numpy().sum(axis=0)


def power_in_pandas(beta, x, y):
    rise = x.mul(10_000).add(1).pow(beta)
    return rise.div(rise.sum()).mul(y.sum())


def closure_by_cases(day, a, growth, stopped, start):
    if day <= start:
        return a / growth * (np.exp(growth * day) - 1)
    before = np.exp(growth * start) - 1
    return a / growth * (before + (1 - stopped) * (np.exp(growth * day) - 1 - before))


def closure_by_sum(day, a, growth, stopped, start):
    step = 0.001
    times = pd.Series(np.arange(step / 2, day, step))
    rate = a * np.exp(growth * times)
    return rate.where(times < start, rate * (1 - stopped)).sum() * step


def anchored_in_pandas(count, day, ahead, gamma, omega):
    curve = pd.Series([day, day + ahead]).mul(-gamma).add(omega).apply(np.exp).add(1).rdiv(1)
    return count * (1 + curve.pct_change().iloc[-1])


def ranked_in_numpy(cases, travel):
    visited = np.flatnonzero(travel.to_numpy())
    ratios = cases.to_numpy()[visited] / travel.to_numpy()[visited]
    order = np.argsort(-ratios)
    return pd.Series(ratios[order], cases.index[visited][order])


def power_by_likelihood(x, y):
    def misfit(beta):
        return -stats.poisson.logpmf(y, power_in_numpy(beta, x, y)).sum()

    return optimize.minimize_scalar(misfit, bounds=(0, 3)).x


def power_on_a_grid(x, y):
    tried = pd.Series(np.arange(0.1, 1.2, 0.004))
    fits = tried.map(lambda beta: (y * np.log(power_in_pandas(beta, x, y))).sum().sum())
    return tried[fits.idxmax()]


def gain_by_root(a, growth, stopped, start):
    def arrival(share):
        return optimize.brentq(lambda t: closure_by_cases(t, a, growth, share, start) - 8, 0, 200)

    return arrival(stopped) - arrival(0)


def gain_by_steps(a, growth, stopped, start):
    times = np.arange(0, 100, 0.02)
    rate = pd.Series(0.02 * a * np.exp(growth * times), times)
    closed = rate.where(rate.index < start, rate * (1 - stopped))
    return closed.cumsum().ge(8).idxmax() - rate.cumsum().ge(8).idxmax()


def exponent_by_curve_fit(travellers, reported):
    def root(v, s, beta):
        return s * (v + 1) ** (beta / 2)

    return optimize.curve_fit(root, travellers.to_numpy(), np.sqrt(reported.to_numpy()))[0][1]


def exponent_on_a_grid(travellers, reported):
    def misses(beta):
        w = travellers.add(1).pow(beta / 2)
        return (reported.pow(0.5) - w * w.dot(reported.pow(0.5)) / w.dot(w)).pow(2).sum()

    return min(np.arange(0.2, 1, 0.004), key=misses)


def imports_by_convolution(infections, watchful, region, found, tau):
    able = np.convolve(infections, np.exp(-np.arange(14) / tau))[: len(infections)]
    return found * np.dot(able, region) / np.dot(able, watchful)


def imports_by_rolling(infections, watchful, region, found, tau):
    def fade(window):
        return window.dot(np.exp(-np.arange(len(window))[::-1] / tau))

    able = infections.rolling(14, min_periods=1).apply(fade)
    return able.mul(region).sum() * found / able.mul(watchful).sum()


def trend_in_numpy(daily, days):
    line = stats.linregress(np.arange(1, len(daily) + 1), np.log(daily.to_numpy()))
    return np.exp(line.intercept + line.slope * (len(daily) + np.arange(1, days + 1))).sum()


def trend_in_pandas(daily, days):
    logs, t = daily.reset_index(drop=True).apply(np.log), pd.Series(range(len(daily)))
    ahead = pd.Series(range(len(daily), len(daily) + days)) - t.mean()
    return (logs.mean() + ahead * logs.cov(t) / t.var()).apply(np.exp).sum()


def doubling_by_residuals(day, travel, busy):
    x, z = travel.apply(np.log2), busy.apply(np.log2)
    own = x - z * x.cov(z) / z.var()
    return -day.cov(own) / own.var()


def doubling_by_normal_equations(day, travel, busy):
    terms = np.array([np.ones(len(day)), np.log2(travel), np.log2(busy)])
    return -np.linalg.solve(terms @ terms.T, terms @ day.to_numpy())[1]


def second_rate_by_search(before, pressure, after):
    terms = np.column_stack([before, pressure])
    return optimize.minimize(
        lambda rates: -stats.poisson.logpmf(after, terms @ rates).sum(),
        [1, 1],
        bounds=[(0.01, 9)] * 2,
    ).x[1]


def second_rate_by_sharing_out(before, pressure, after):
    parts = terms = pd.concat([before, pressure], axis=1)
    for _ in range(60):
        rates = parts.mul(after / parts.sum(axis=1), axis=0).sum() / terms.sum()
        parts = terms * rates
    return rates.iloc[1]


def size_effect_on_rows(rows):
    reported, terms = rows[:, 0] == 1, rows[:, 1:]

    def cost(values):
        h = np.exp(terms @ values)
        fit = np.log(1 - np.exp(-h[reported])).sum() - h[~reported].sum()
        return 50 * values[1] ** 2 + (values[2] - 1) ** 2 / 2 - fit

    return optimize.minimize(cost, [-3, 0, 0, 0], method="Powell").x[3]


def size_effect_in_numpy(day, x, z):
    rows = [
        (t == end, 1, t, travel, size)
        for end, travel, size in np.column_stack([day, x, z])
        for t in range(int(day.min()) + 1, 1)
        if not t > end
    ]
    return size_effect_on_rows(np.array(rows))


def size_effect_in_pandas(day, x, z):
    days = pd.DataFrame({"one": 1, "t": range(int(day.min()) + 1, 1)})
    rows = pd.DataFrame({"end": day.fillna(9), "x": x, "z": z}).merge(days, how="cross")
    rows = rows.query("t <= end").eval("reported = t == end")
    return size_effect_on_rows(rows[["reported", "one", "t", "x", "z"]].to_numpy(float))


def reproduction_in_pandas(totals, time):
    days = pd.Series(range(len(totals)))
    return 1 + time * pd.Series(totals).apply(np.log).cov(days) / days.var()


# For each exercise: a right answer in numpy, one in pandas or plain Python, and a wrong one.
ANSWERS = {
    "hits at the top": (
        lambda g, y, k: np.isin(np.argsort(-g.to_numpy())[:k], np.argsort(-y.to_numpy())[:k]).sum(),
        lambda g, y, k: (g.rank(ascending=False).le(k) & y.rank(ascending=False).le(k)).sum(),
        lambda g, y, k: (g.nlargest(k).index == y.nlargest(k).index).sum(),
    ),
    "doubling time beside busyness": (
        doubling_by_normal_equations,
        doubling_by_residuals,
        lambda day, travel, busy: -np.polyfit(np.log2(travel / busy), day, 1)[0],
    ),
    "rate of a second term": (
        second_rate_by_search,
        second_rate_by_sharing_out,
        lambda before, pressure, after: (after - before).sum() / pressure.sum(),
    ),
    "effect of size on the hazard": (
        size_effect_in_numpy,
        size_effect_in_pandas,
        lambda day, x, z: -day.corr(z),
    ),
    "best power": (power_by_likelihood, power_on_a_grid, lambda x, y: 1.0),
    "gain from a late closure": (
        gain_by_root,
        gain_by_steps,
        lambda a, g, c, s: -np.log(1 - c) / g,
    ),
    "exponent on square roots": (
        exponent_by_curve_fit,
        exponent_on_a_grid,
        lambda v, y: np.polyfit(np.log(v + 1), np.log(y), 1)[0],
    ),
    "imports with fading ability to fly": (
        imports_by_convolution,
        imports_by_rolling,
        lambda i, w, r, found, tau: found * r.sum() / w.sum(),
    ),
    "trend carried on": (trend_in_numpy, trend_in_pandas, lambda daily, days: days * daily.mean()),
    "dispersion": (
        lambda y, mu, k: np.sum(np.square(y - mu) / mu) / (y.size - k),
        lambda y, mu, k: pd.Series(y).sub(mu).pow(2).div(mu).sum() / (len(y) - k),
        lambda y, mu, k: np.sum(np.square(y - mu) / mu) / (y.size - 1),
    ),
    "power of exposure": (
        power_in_numpy,
        power_in_pandas,
        lambda beta, x, y: power_in_pandas(1, x, y),
    ),
    "journeys to stop": (
        lambda gain, growth: -np.expm1(-gain * growth),
        lambda gain, growth: 1 - 1 / 2.718281828 ** (gain * growth),
        lambda gain, growth: 1 - np.exp(-gain / growth),
    ),
    "late closure": (
        closure_by_cases,
        closure_by_sum,
        lambda day, a, growth, stopped, start: closure_by_cases(day, a, growth, 1 - stopped, start),
    ),
    "anchored forecast": (
        lambda n, t, k, g, w: (
            n * np.exp(np.logaddexp(0, w - g * t) - np.logaddexp(0, w - g * (t + k)))
        ),
        anchored_in_pandas,
        lambda n, t, k, g, w: n * np.exp(g * k),
    ),
    "square-root misses": (
        lambda reported, expected: np.sqrt(reported.to_numpy()) - np.sqrt(expected.to_numpy()),
        lambda reported, expected: reported.pow(0.5) - expected.apply(np.sqrt),
        lambda reported, expected: (reported.pow(0.5) - expected.pow(0.5)).abs(),
    ),
    "countries reached": (
        lambda expected: -np.expm1(-expected.to_numpy()).sum(),
        lambda expected: expected.mul(-1).apply(np.exp).rsub(1).sum(),
        lambda expected: expected.clip(upper=1).sum(),
    ),
    "fading ability to fly": (
        lambda table, tau: np.apply_along_axis(
            np.convolve, 0, table.to_numpy(), np.exp(-np.arange(14) / tau)
        )[: len(table)],
        lambda table, tau: table.rolling(14, min_periods=1).apply(
            lambda days: sum(n * np.exp(-age / tau) for age, n in enumerate(days.iloc[::-1]))
        ),
        lambda table, tau: table.rolling(14, min_periods=1).sum() * np.exp(-1 / tau),
    ),
    "error in ratios": (
        lambda forecast, actual: np.mean(
            np.abs(np.log((1 + forecast.values) / (1 + actual.values)))
        ),
        lambda forecast, actual: forecast.add(1).div(actual.add(1)).apply(np.log).abs().mean(),
        lambda forecast, actual: np.log10((1 + forecast) / (1 + actual)).abs().mean(),
    ),
    "fading growth": (
        lambda total, daily, days, fade: total + daily * np.cumprod(np.full(days, fade)).sum(),
        lambda total, daily, days, fade: (
            total + pd.Series([fade] * days).cumprod().mul(daily).sum()
        ),
        lambda total, daily, days, fade: total + daily * days * fade,
    ),
    "cases per traveller": (
        ranked_in_numpy,
        lambda cases, travel: cases.div(travel.where(travel > 0)).dropna().nlargest(len(cases)),
        lambda cases, travel: ranked_in_numpy(cases, travel).iloc[::-1],
    ),
    "reproduction number": (
        lambda totals, time: (
            1 + time * np.polynomial.polynomial.polyfit(range(totals.size), np.log(totals), 1)[1]
        ),
        reproduction_in_pandas,
        lambda totals, time: (totals[-1] / totals[-2]) ** time,
    ),
    "Brier score": (
        lambda chance, happened: np.mean(np.square(chance.to_numpy() - happened.to_numpy())),
        lambda chance, happened: (chance - happened).pow(2).mean(),
        lambda chance, happened: (chance - happened).mean() ** 2,
    ),
    "chance with less travel": (
        lambda chance, stopped, beta: list(
            -np.expm1(np.log1p(-chance.values) * (1 - stopped) ** beta)
        ),
        lambda chance, stopped, beta: chance.rsub(1).pow((1 - stopped) ** beta).rsub(1),
        lambda chance, stopped, beta: chance.mul(1 - stopped),
    ),
    "coverage": (
        lambda low, high, outcome: np.mean(np.clip(outcome, low, high) == outcome),
        lambda low, high, outcome: pd.Series(outcome).between(low, high).mean(),
        lambda low, high, outcome: np.mean(outcome <= high) - 0.5 * np.mean(outcome <= low),
    ),
    "chance of passing a limit": (
        lambda futures, limit: np.count_nonzero(sum(futures) > limit, axis=1) / futures.shape[2],
        lambda futures, limit: sum(map(pd.DataFrame, futures)).gt(limit).mean(axis="columns"),
        lambda futures, limit: (futures.max(axis=0) > limit).mean(axis=1),
    ),
}


@each_exercise
def test_a_check_accepts_two_right_answers_and_refuses_a_wrong_one(name):
    # Without the former examples, so that both must pass on the types that the starter cell names.
    exercise = replace(EXERCISES[name], former_examples=())
    assert [mark(exercise, right)[0] for right in ANSWERS[name][:2]] == ["Right", "Right"]
    state, remark = mark_answer(name, ANSWERS[name][2])
    assert state == "Not yet" and "raised" not in remark


@each_exercise
def test_a_check_tells_right_from_each_slip_and_survives_nonsense(name):
    exercise = EXERCISES[name]
    assert mark_answer(name, exercise.right)[0] == "Right"
    assert mark_answer(name, lambda *_: ...)[0] == "Not tried"
    for slip, hint in exercise.slips:
        assert mark_answer(name, slip) == ("Not yet", hint)
    assert mark_answer(name, lambda *_: "text") == ("Not yet", exercise.hint)
    assert "ZeroDivisionError" in mark_answer(name, lambda *_: 1 / 0)[1]


def starters(lesson):
    """Yield each exercise's name, and the function that its starter cell hands to the check."""
    for cell in jupytext.read(lesson).cells:
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", []):
            nodes = list(ast.walk(ast.parse(cell.source)))
            functions = {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}
            for node in nodes:
                if isinstance(node, ast.Call) and ast.unparse(node.func) == "page.check":
                    yield node.args[0].value, functions[node.args[1].id]


def named_type(annotation):
    named = eval(ast.unparse(annotation), {"np": np, "pd": pd})
    return get_origin(named) or named


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_check_passes_the_types_that_its_starter_cell_names(lesson):
    found = dict(starters(lesson))
    assert found
    for name, function in found.items():
        passed = []
        mark_answer(name, lambda *given, passed=passed: passed.append(list(map(type, given))))
        named = [named_type(argument.annotation) for argument in function.args.args]
        assert passed == [named] * len(EXERCISES[name].examples), name
        result = EXERCISES[name].right(*EXERCISES[name].examples[0])
        assert isinstance(result, named_type(function.returns)), name


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("Brier score", lambda p, y: ((p - y).reshape(-1) ** 2).mean()),
        ("square-root misses", lambda y, m: [y[i] ** 0.5 - m[i] ** 0.5 for i in range(len(y))]),
        ("journeys to stop", lambda days, growth: 1 - np.prod([np.exp(-growth)] * days)),
    ],
)
def test_an_answer_that_needs_the_types_of_a_release_still_passes(name, answer):
    assert mark_answer(name, answer)[0] == "Right"
    assert mark(replace(EXERCISES[name], former_examples=()), answer)[0] == "Not yet"


@each_exercise
def test_a_function_that_changes_its_arguments_spoils_nothing(name):
    def spoiler(*arguments):
        result = ANSWERS[name][0](*arguments)
        for argument in arguments:
            if isinstance(argument, np.ndarray | pd.Series | pd.DataFrame):
                argument[:] = np.flip(np.array(argument))
        return result

    before = repr(EXERCISES[name].examples)
    assert mark_answer(name, spoiler)[0] == "Right"
    assert repr(EXERCISES[name].examples) == before


def test_names_count_in_a_ranking_and_match_results_up_elsewhere():
    for unnamed in (
        lambda *given: ranked_in_numpy(*given).to_numpy(),
        lambda *given: ranked_in_numpy(*given).set_axis(["A", "C"]),
    ):
        assert "its own name" in mark_answer("cases per traveller", unnamed)[1]
    by_size = mark_answer("square-root misses", lambda y, m: (y**0.5 - m**0.5).sort_values())
    assert by_size[0] == "Right"


def test_an_exercise_may_set_its_own_tolerance():
    exact = EXERCISES["journeys to stop"]
    verdicts = [
        mark(exercise, lambda *given: 1.005 * exact.right(*given))[0]
        for exercise in (exact, replace(exact, tolerance=0.01))
    ]
    assert verdicts == ["Not yet", "Right"]
