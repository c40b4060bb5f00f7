"""Trying a student's function on an exercise's examples."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
import pandas as pd

Answer = Callable[..., object]


@dataclass(frozen=True)
class Exercise:
    """`examples` are arguments, of the types that the starter cell names.

    `slips` pairs each likely wrong answer with the hint that it calls for. `tolerance` is relative.
    A `ranking` must be a Series with the right names in the right order. `former_examples` have the
    types that a release passed, and an answer that is right on those still passes.
    """

    examples: list[tuple]
    right: Answer
    hint: str
    slips: list[tuple[Answer, str]]
    tolerance: float = 1e-4
    ranking: bool = False
    former_examples: Sequence[tuple] = ()


def mark(exercise: Exercise, answer: Answer) -> tuple[str, str]:
    verdict = _mark_on(exercise.examples, exercise, answer)
    if verdict[0] == "Not yet" and exercise.former_examples:
        former = _mark_on(exercise.former_examples, exercise, answer)
        if former[0] == "Right":
            return former
    return verdict


def _mark_on(examples: Sequence[tuple], exercise: Exercise, answer: Answer) -> tuple[str, str]:
    def results(function: Answer) -> list[object]:
        # Copies, since a function may change its arguments.
        with np.errstate(all="ignore"):
            return [function(*deepcopy(example)) for example in examples]

    try:
        given = results(answer)
    except Exception as error:  # a student's slip must not stop the notebook
        return "Not yet", f"Your function raised {type(error).__name__}: {error}. {exercise.hint}"
    if all(each is None or each is ... for each in given):
        return "Not tried", "Replace the three dots with your answer, and run the cell again."

    def agrees(wanted: list[object]) -> bool:
        return all(_same(one, other, exercise) for one, other in zip(given, wanted, strict=True))

    right = results(exercise.right)
    if not agrees(right):
        hints = (hint for slip, hint in exercise.slips if agrees(results(slip)))
        return "Not yet", next(hints, exercise.hint)
    if exercise.ranking and list(map(_names, given)) != list(map(_names, right)):
        return "Not yet", "The numbers are right. Return a Series that gives each its own name."
    return "Right", "Your function gives the expected result on every example."


def _names(result: object) -> list[object]:
    return list(result.index) if isinstance(result, pd.Series) else []


def _same(given: object, wanted: object, exercise: Exercise) -> bool:
    try:
        numbers = np.asarray(given if exercise.ranking else _aligned(given, wanted), dtype=float)
        target = np.asarray(wanted, dtype=float)
    except (TypeError, ValueError):
        return False
    return numbers.shape == target.shape and bool(
        np.allclose(numbers, target, rtol=exercise.tolerance, equal_nan=True)
    )


def _aligned(given: object, wanted: object) -> object:
    """Put a result in the wanted order if it has the same names. Without them, position counts."""
    tables = (pd.Series, pd.DataFrame)
    if isinstance(given, tables) and isinstance(wanted, tables) and given.ndim == wanted.ndim:
        pairs = zip(given.axes, wanted.axes, strict=True)
        if all(set(ours) == set(theirs) for ours, theirs in pairs):
            return given.reindex_like(wanted)
    return given
