"""The checks of the exercises in code. Each has its own examples, so it needs no data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitravel.models._checks import check_choice

_Answer = Callable[..., object]


@dataclass(frozen=True)
class Exercise:
    """`slips` pairs each likely wrong answer with the hint that it calls for."""

    examples: list[tuple]
    right: _Answer
    hint: str
    slips: list[tuple[_Answer, str]]


def _total(day: float, first: float, growth: float) -> float:
    return first * np.expm1(growth * day) / growth


def _faded(infections: pd.DataFrame, tau: float, ages: range, before: float = 0) -> object:
    return sum(infections.shift(age, fill_value=before) * np.exp(-age / tau) for age in ages)


_REPORTED, _EXPECTED = np.array([4.0, 90.0, 0.0, 2500.0]), np.array([9.0, 100.0, 1.0, 2000.0])
_EXPOSURE = pd.DataFrame({"A": [0.0, 0.5, 2.0], "B": [0.0, 0.1, 0.3]})
_CASES = pd.DataFrame({"A": [1.0, 4.0, 9.0], "B": [0.0, 2.0, 1.0]})
_INFECTIONS = pd.DataFrame({"A": np.arange(1.0, 21.0) ** 2})
EXERCISES = {
    "dispersion": Exercise(
        [(_REPORTED, _EXPECTED, 1), (_REPORTED[:3], _EXPECTED[:3], 2)],
        lambda y, mu, unknowns: ((y - mu) ** 2 / mu).sum() / (len(y) - unknowns),
        "Work out (y - mu) ** 2 / mu for every row, add those up, and then divide once.",
        [
            (lambda y, m, k: ((y - m) ** 2 / m).mean(), "Divide by the rows less the unknowns."),
            (
                lambda y, m, k: ((y - m) ** 2).sum() / (len(y) - k),
                "Divide each squared miss by its own expected count.",
            ),
        ],
    ),
    "power of exposure": Exercise(
        [(0.5, _EXPOSURE, _CASES), (1.2, _EXPOSURE, _CASES)],
        lambda beta, x, y: (rise := (1 + 1e4 * x) ** beta) * y.sum() / rise.sum(),
        "Copy the function expected, and change only the line that works out the rise.",
        [
            (lambda b, x, y: (1 + 1e4 * x) ** b, "That is the rise. Now give it each level."),
            (
                lambda b, x, y: (1 + x) ** b * y.sum() / ((1 + x) ** b).sum(),
                "Remember that x is in units of 10,000.",
            ),
        ],
    ),
    "journeys to stop": Exercise(
        [(10, 0.2), (30, 0.05), (3, 0.4)],
        lambda days, growth: 1 - np.exp(-growth * days),
        "Multiply both sides of the gain equation by the growth rate, then undo the logarithm.",
        [
            (lambda d, g: np.exp(-g * d), "That is the share of journeys that may go ahead."),
            (lambda d, g: 100 - 100 * np.exp(-g * d), "Return a share from 0 to 1, not per cent."),
            (lambda d, g: 1 - 2 ** (-g * d), "The logarithm is natural, so undo it with np.exp."),
        ],
    ),
    "late closure": Exercise(
        [(20, 0.05, 0.2, 0.9, 10), (30, 0.1, 0.1, 0.5, 0), (5, 0.05, 0.2, 0.9, 10)],
        lambda day, first, growth, stopped, start: (
            (1 - stopped) * _total(day, first, growth)
            + stopped * _total(min(day, start), first, growth)
        ),
        "Add the total up to the closure to the share that gets through of what comes after it.",
        [
            (
                lambda d, f, g, c, s: (1 - c) * _total(d, f, g),
                "That closes the border from day 0. Cases from before the closure count in full.",
            ),
            (
                lambda d, f, g, c, s: (1 - c) * _total(d, f, g) + c * _total(s, f, g),
                "Right after the closure, but not on a day before it. Try min(day, start).",
            ),
        ],
    ),
    "anchored forecast": Exercise(
        [(100.0, 10, 7, 0.3, 3.0), (40.0, 20, 3, 0.25, 4.0)],
        lambda count, day, ahead, gamma, omega: (
            count * (1 + np.exp(omega - gamma * day)) / (1 + np.exp(omega - gamma * (day + ahead)))
        ),
        "By what factor does the curve grow from this day to the later one? Apply it to the count.",
        [
            (
                lambda n, t, k, g, w: n / (1 + np.exp(w - g * (t + k))),
                "The count is not the final size. Divide by the curve's height on the first day.",
            ),
            (
                lambda n, t, k, g, w: n * (1 + np.exp(w - g * t)) / (1 + np.exp(w - g * k)),
                "The later day is day + ahead, not ahead.",
            ),
        ],
    ),
    "square-root misses": Exercise(
        [(_REPORTED, _EXPECTED)],
        lambda reported, expected: np.sqrt(reported) - np.sqrt(expected),
        "Return one number for each place: a difference of two square roots.",
        [
            (lambda y, m: np.sqrt(np.abs(y - m)), "Take each square root first, then subtract."),
            (lambda y, m: (np.sqrt(y) - np.sqrt(m)) ** 2, "lmfit does the squaring for you."),
            (lambda y, m: np.sqrt(m) - np.sqrt(y), "Keep the sign: reported, less expected."),
        ],
    ),
    "countries reached": Exercise(
        [(pd.Series([0.7, 4.0, 0.05]),), (pd.Series([0.0, 1.0]),)],
        lambda expected: (1 - np.exp(-expected)).sum(),
        "The Poisson chance of no case is exp(-mean). Return one number, the sum over countries.",
        [
            (lambda m: np.exp(-m).sum(), "That counts the countries that escaped."),
            (lambda m: 1 - np.exp(-m), "Those are the chances. Now add them up."),
            (lambda m: 1 - np.exp(-m.sum()), "That is the chance that any country was reached."),
        ],
    ),
    "fading ability to fly": Exercise(
        [(_INFECTIONS, 5.0), (_INFECTIONS, 9.0)],
        lambda infections, tau: _faded(infections, tau, range(14)),
        "Add up 14 copies of the table, each shifted by a days and multiplied by exp(-a / tau).",
        [
            (lambda i, t: _faded(i, t, range(13)), "Include a = 13: range(14)."),
            (lambda i, t: _faded(i, t, range(1, 14)), "Include a = 0, the day of infection."),
            (lambda i, t: _faded(i, t, range(14), np.nan), "Give shift a fill_value of 0."),
        ],
    ),
    "error in ratios": Exercise(
        [(pd.Series(_EXPECTED), pd.Series(_REPORTED))],
        lambda forecast, actual: np.abs(np.log1p(forecast) - np.log1p(actual)).mean(),
        "Take ln(1 + count) of both, subtract, drop the signs, and average.",
        [
            (lambda f, y: np.abs(f - y).mean(), "That is the error in cases. Take logarithms."),
            (lambda f, y: (np.log1p(f) - np.log1p(y)).mean(), "Drop the signs, or misses cancel."),
        ],
    ),
    "fading growth": Exercise(
        [(100.0, 10.0, 5, 0.9), (0.0, 4.0, 20, 0.5)],
        lambda total, daily, days, fade: total + daily * (fade ** np.arange(1, days + 1)).sum(),
        "Add daily * fade, then daily * fade ** 2, and so on, to the total.",
        [
            (
                lambda n, d, k, f: n + d * (f ** np.arange(k)).sum(),
                "The first day ahead has already faded once.",
            ),
            (lambda n, d, k, f: d * (f ** np.arange(1, k + 1)).sum(), "Add the total so far."),
        ],
    ),
    "cases per traveller": Exercise(
        [(pd.Series([10.0, 3, 40], list("ABC")), pd.Series([100.0, 0, 50], list("ABC")))],
        lambda cases, travel: (cases / travel)[travel > 0].sort_values(ascending=False),
        "Divide, keep the places with some travel, and sort with the highest first.",
        [
            (lambda y, v: (y / v).sort_values(ascending=False), "Leave out places with no travel."),
            (lambda y, v: (y / v)[v > 0], "Now sort them, highest first."),
        ],
    ),
    "Brier score": Exercise(
        [(np.array([0.9, 0.2, 0.5]), np.array([1, 1, 0])), (np.array([0.1]), np.array([0]))],
        lambda p, y: ((p - y) ** 2).mean(),
        "Subtract the outcomes from the chances, square each difference, and take the mean.",
        [
            (lambda p, y: np.abs(p - y).mean(), "Square each miss, instead of dropping its sign."),
            (lambda p, y: ((p - y) ** 2).sum(), "Take the mean, not the sum."),
        ],
    ),
    "chance with less travel": Exercise(
        [(np.array([0.9, 0.3]), 0.5, 0.75), (np.array([0.05, 0.99]), 0.9, 1.2)],
        lambda p, stopped, c: 1 - (1 - p) ** ((1 - stopped) ** c),
        "Turn the chance into a summed hazard, -ln(1 - p). Scale that, and turn it back.",
        [
            (lambda p, s, c: p * (1 - s) ** c, "It is the hazard that scales, not the chance."),
            (lambda p, s, c: 1 - (1 - p) ** (1 - s), "The hazard goes as travel to the power c."),
            (lambda p, s, c: 1 - (1 - p) ** (s**c), "Use the share of travel that remains."),
        ],
    ),
    "coverage": Exercise(
        [(np.array([1, 5, 0, 9, 2]), np.array([4, 8, 0, 20, 3]), np.array([4, 2, 0, 30, 2.5]))],
        lambda low, high, seen: ((low <= seen) & (seen <= high)).mean(),
        "Compare each outcome with both ends, join the two tests with &, and take the mean.",
        [
            (lambda a, b, y: ((a < y) & (y < b)).mean(), "An outcome on an end counts as inside."),
            (lambda a, b, y: ((a <= y) & (y <= b)).sum(), "Return a share, not a count."),
        ],
    ),
    "chance of passing a limit": Exercise(
        [(np.arange(24).reshape(2, 3, 4) % 7, 6), (np.arange(30).reshape(3, 2, 5) % 11, 15)],
        lambda futures, limit: (futures.sum(axis=0) > limit).mean(axis=1),
        "Add up the days (axis 0), compare with the limit, and average over the paths.",
        [
            (
                lambda f, n: (f.sum(axis=0) >= n).mean(axis=1),
                "A total at the limit has not passed it.",
            ),
            (lambda f, n: (f.sum(axis=0) > n).mean(), "Give each place a chance of its own."),
        ],
    ),
    "reproduction number": Exercise(
        [(np.array([10.0, 20, 40, 80]), 5.0), (np.array([50.0, 55, 66, 70, 81]), 3.0)],
        lambda totals, tg: 1 + tg * np.polyfit(np.arange(len(totals)), np.log(totals), 1)[0],
        "Fit a line to the logarithms with np.polyfit, and turn its slope round as in chapter 2.",
        [
            (
                lambda y, tg: tg * np.polyfit(np.arange(len(y)), np.log(y), 1)[0],
                "Cases that only replace themselves do not grow, so add 1.",
            )
        ],
    ),
}


def mark_answer(name: str, answer: _Answer) -> tuple[str, str]:
    """Return "Right", "Not yet" or "Not tried", and a remark."""
    check_choice("the exercise", name, EXERCISES)
    exercise = EXERCISES[name]
    try:
        with np.errstate(all="ignore"):
            given = [answer(*example) for example in exercise.examples]
    except Exception as error:  # a student's slip must not stop the notebook
        return "Not yet", f"Your function raised {type(error).__name__}: {error}. {exercise.hint}"
    if all(each is None or each is ... for each in given):
        return "Not tried", "Replace the three dots with your answer, and run the cell again."

    def agrees(other: _Answer) -> bool:
        return all(map(_same, given, (other(*example) for example in exercise.examples)))

    if agrees(exercise.right):
        return "Right", "Your function gives the expected result on every example."
    return "Not yet", next((hint for slip, hint in exercise.slips if agrees(slip)), exercise.hint)


def _same(given: object, wanted: object) -> bool:
    try:
        numbers, target = np.asarray(given, dtype=float), np.asarray(wanted, dtype=float)
    except (TypeError, ValueError):
        return False
    return numbers.shape == target.shape and bool(
        np.allclose(numbers, target, rtol=1e-4, equal_nan=True)
    )
