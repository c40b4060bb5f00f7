"""The exercises of lesson 2."""

import numpy as np

from epitravel.display._exercises.marking import Exercise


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
}
