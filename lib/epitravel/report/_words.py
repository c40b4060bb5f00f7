"""Numbers, dates and lists as the report's sentences give them. All is plain text."""

from collections.abc import Iterable

import pandas as pd

_LONGEST_LABEL = 22


def in_words(parts: Iterable[str], most: int | None = None) -> str:
    """Join the parts as in a sentence, and count those beyond the first `most`."""
    words = list(parts)
    if most is not None and len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    # A name such as "Santa Maria, Huila" must not read as two.
    if len(words) > 1 and any(", " in word for word in words):
        return f"{'; '.join(words[:-1])}; and {words[-1]}"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def rough(number: float) -> str:
    """Two significant figures are all that a forecast can bear."""
    return f"{float(f'{number:.2g}'):,.0f}"


def percent(chance: float) -> str:
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def date_text(date: pd.Timestamp) -> str:
    return f"{date.day} {date:%B %Y}"


def days_ending(last: pd.Timestamp, days: int) -> str:
    """Name the period by its first and last day, as in "4 to 10 August"."""
    first, end = last - pd.Timedelta(days=days - 1), f"{last.day} {last:%B}"
    if days == 1:
        return end
    return (
        f"{first.day} to {end}" if first.month == last.month else f"{first.day} {first:%B} to {end}"
    )


def period_text(days: int) -> str:
    return {1: "day", 7: "week", 14: "two weeks"}.get(days, f"{days} days")


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."


def label(name: str) -> str:
    """Shorten a name to fit in a figure."""
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
