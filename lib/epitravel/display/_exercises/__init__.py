"""The checks of the exercises in code. Each has its own examples, so it needs no data."""

from epitravel.display._exercises import (
    comparison,
    hossain,
    jia,
    menkir,
    next_week,
    other_outbreaks,
    where_next,
    your_outbreak,
    zhao,
)
from epitravel.display._exercises.marking import Answer, mark
from epitravel.tidy.checks import check_choice

_LESSONS = (
    zhao,
    hossain,
    jia,
    menkir,
    comparison,
    your_outbreak,
    other_outbreaks,
    next_week,
    where_next,
)
EXERCISES = {name: each for lesson in _LESSONS for name, each in lesson.EXERCISES.items()}


def mark_answer(name: str, answer: Answer) -> tuple[str, str]:
    """Return "Right", "Not yet" or "Not tried", and a remark."""
    check_choice("the exercise", name, EXERCISES)
    return mark(EXERCISES[name], answer)
