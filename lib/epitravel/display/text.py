"""Names, dates and numbers as they are written in prose."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

__all__ = ["day", "listed", "near", "plain", "spelt"]


def day(date: object) -> str:
    """Return a date in words.

    Examples
    --------
    >>> day("2020-02-05")
    '5 February'
    """
    moment = pd.Timestamp(date)
    return f"{moment.day} {moment:%B}"


def plain(name: object) -> str:
    """Return a name with all that Markdown, HTML or MathJax would act on turned into text.

    Examples
    --------
    >>> plain("<b>A</b>")
    '&#60;b&#62;A&#60;/b&#62;'
    """
    return re.sub(r"[\\`*_{}\[\]<>&$|#~!:@\n]", lambda mark: f"&#{ord(mark[0])};", str(name))


def listed(names: Iterable[object]) -> str:
    """Join names as in a sentence.

    Examples
    --------
    >>> listed(["A", "B", "C"])
    'A, B and C'
    """
    words = [plain(name) for name in names]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])) or "none"


def spelt(count: float) -> str:
    """Return a whole number as prose writes it: in words up to twelve.

    Examples
    --------
    >>> spelt(7), spelt(1200)
    ('seven', '1,200')
    """
    words = "no one two three four five six seven eight nine ten eleven twelve"
    whole = round(count)
    return words.split()[whole] if 0 <= whole <= 12 else f"{whole:,}"


def near(value: float, quoted: str, within: float) -> str:
    """For a finding's check: return `quoted` if the value is that close to it, or else the value.

    A result that rests on millions of random draws can differ a little between processors.

    Examples
    --------
    >>> near(0.568, "57%", 0.02), near(2400, "2,000", 300)
    ('57%', '2400')
    """
    number = float(quoted.replace(",", "").rstrip("%")) / (100 if "%" in quoted else 1)
    return quoted if abs(value - number) <= within else f"{value:.4g}"


def cell_text(value: object, decimals: int) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timestamp):
        return f"{value.day}\N{NO-BREAK SPACE}{value:%b}"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        return (
            "never"
            if np.isposinf(value)
            else f"{round(float(value), decimals) + 0.0:,.{decimals}f}"
        )
    return str(value)
