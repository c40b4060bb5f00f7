"""The checks of the exercises in code. Each has its own examples, so it needs no data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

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


_REPORTED, _EXPECTED = np.array([4.0, 90.0, 0.0, 2500.0]), np.array([9.0, 100.0, 1.0, 2000.0])
EXERCISES = {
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
    return numbers.shape == target.shape and bool(np.allclose(numbers, target, rtol=1e-4))
