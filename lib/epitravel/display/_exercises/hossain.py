"""The exercises of lesson 2."""

import numpy as np

from epitravel.display._exercises.marking import Exercise


def _day_of_total(cases: float, first: float, growth: float) -> float:
    return np.log1p(cases * growth / first) / growth


def _late_gain(first: float, growth: float, stopped: float, start: float) -> float:
    before = min(_total(start, first, growth), 8)
    needed = before + (8 - before) / (1 - stopped)
    return _day_of_total(needed, first, growth) - _day_of_total(8, first, growth)


def _total(day: float, first: float, growth: float) -> float:
    return first * np.expm1(growth * day) / growth


EXERCISES = {
    "journeys to stop": Exercise(
        [(10.0, 0.2), (30.0, 0.05), (3.0, 0.4)],
        lambda days, growth: 1 - np.exp(-growth * days),
        "Multiply both sides of the gain equation by the growth rate, then undo the logarithm.",
        [
            (lambda d, g: np.exp(-g * d), "That is the share of journeys that may go ahead."),
            (lambda d, g: 100 - 100 * np.exp(-g * d), "Return a share from 0 to 1, not per cent."),
            (lambda d, g: 1 - 2 ** (-g * d), "The logarithm is natural, so undo it with np.exp."),
        ],
        former_examples=[(10, 0.2), (30, 0.05), (3, 0.4)],
    ),
    "late closure": Exercise(
        [(20.0, 0.05, 0.2, 0.9, 10.0), (30.0, 0.1, 0.1, 0.5, 0.0), (5.0, 0.05, 0.2, 0.9, 10.0)],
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
        former_examples=[(20, 0.05, 0.2, 0.9, 10), (30, 0.1, 0.1, 0.5, 0), (5, 0.05, 0.2, 0.9, 10)],
    ),
    "gain from a late closure": Exercise(
        [(0.05, 0.2, 0.9, 15.0), (0.1, 0.1, 0.75, 0.0), (0.2, 0.1, 0.8, 10.0)],
        _late_gain,
        "Add the total up to the closure to the share that gets through after it. Find the day "
        "on which that reaches eight, to a tenth of a day.",
        [
            (
                lambda a, g, c, s: _late_gain(a, g, c, 0),
                "That closes the border from day 0. Cases from before the closure count in full.",
            ),
            (
                lambda a, g, c, s: _late_gain(a, g, c, s) + _day_of_total(8, a, g),
                "That is the day of arrival. Subtract the day with the border open.",
            ),
        ],
        tolerance=0.015,
    ),
}
