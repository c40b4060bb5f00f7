"""Parse numbers written with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from epitravel.errors import Gravity, notify, option
from epitravel.tidy.names import as_text, name_key

from ._table import Column, Table, fold, is_missing
from ._unknowns import without_codes

PLAIN = str.maketrans("−–，．\xa0\u202f\u2009’", "--,.   '")
GROUPING = {"point": ",", "comma": "."}
MARK = {"point": ".", "comma": ","}
SPELLING = {
    decimal: re.compile(
        rf"[+-]?(?=[{mark}]?\d)"
        rf"(\d*|[1-9]\d{{0,2}}([{GROUPING[decimal]} '])(\d{{3}}\2|(?<=,)\d\d,)*\d{{3}})"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for decimal, mark in MARK.items()
}
NOT_NEGATIVE = ("travellers", "population", "imports", "detection_factor")
# What a column may hold: the lowest value, the highest, and the complaint.
RANGES = dict.fromkeys(NOT_NEGATIVE, (0, np.inf, "is negative.")) | {
    "cases": (0, np.inf, "is a negative total."),
    "latitude": (-90, 90, "is not a latitude between -90 and 90."),
    "longitude": (-180, 360, "is not a longitude between -180 and 360."),
}
ACCOUNTANTS_NEGATIVE = re.compile(r"\( ?([\d.,' ]+)\)|(\d[\d.,' ]*)-")
HEAD_COUNTS = ("cases", "new_cases", "population")
CASE_COUNTS = ("cases", "new_cases", "imports")


def parse_numbers(
    table: Table,
    column: Column,
    name: str,
    decimal: str | None,
    missing: Callable[[object], bool] = is_missing,
) -> np.ndarray:
    """One float per cell, NaN for a missing one. `name` is our name for the column."""
    column.refuse_unsaved()
    numbers = np.full(len(column.values), np.nan)
    plain = np.array([isinstance(v, float) or v.isdecimal() for v in column.values], dtype=bool)
    numbers[plain] = column.values[plain].astype(float)
    texts = {int(i): _plain(column.values[i]) for i in np.flatnonzero(~plain)}
    texts = {i: text for i, text in texts.items() if not missing(text)}
    readings = {i: _readings(text) for i, text in texts.items()}
    column.refuse_first((i for i in texts if not readings[i]), "is not a number.")

    shown = {found[0]: i for i, found in reversed(readings.items()) if len(found) == 1}
    if len(shown) == 2:
        first, second = sorted(shown.values())
        column.refuse_first([second], f"and {texts[first]!r} above use different decimal marks.")
    doubtful = {i: text for i, text in texts.items() if "." in text or "," in text}
    if shown:
        (decimal,) = shown
    elif doubtful and (whole := _without_fractions(table, column, name, doubtful, decimal)):
        decimal = whole
    elif doubtful:
        decimal = _settle(table, column, name, doubtful, decimal)
    decimal = decimal or "point"
    to_python = str.maketrans(MARK[decimal], ".", GROUPING[decimal] + " '")
    numbers[list(texts)] = [float(text.translate(to_python)) for text in texts.values()]

    column.refuse(np.isinf(numbers), "is too large a number.")
    if name in CASE_COUNTS:
        numbers = without_codes(column, numbers)
    if name in RANGES:
        lowest, highest, complaint = RANGES[name]
        if name == "cases":
            complaint += f" For daily counts, give {option('counts', 'daily')}."
        column.refuse((numbers < lowest) | (numbers > highest), complaint)
    return numbers[column.codes]


def as_label(text: str) -> str:
    """A year or a week that was saved as a measurement, such as 2031.0, without the extras."""
    return name_key(text) if is_number(text) and not text.isdecimal() else text


def is_number(cell: object) -> bool:
    return bool(_readings(_plain(cell)))


def _plain(cell: object) -> str:
    text = str(cell)
    text = (text if text.isascii() else text.translate(PLAIN)).strip()
    negative = text.endswith((")", "-")) and ACCOUNTANTS_NEGATIVE.fullmatch(text)
    return f"-{(negative[1] or negative[2]).strip()}" if negative else text


def _readings(text: str) -> tuple[str, ...]:
    """The decimal marks under which `text` is a number."""
    return tuple(decimal for decimal, spelling in SPELLING.items() if spelling.fullmatch(text))


def _marks_shown(heading: str, cells: Iterable[object]) -> set[str]:
    """The decimal marks that a column proves, if it is a column of numbers."""
    shown = set()
    for text in (_plain(cell) for cell in cells if isinstance(cell, str)):
        readings = _readings(text)
        if not readings and not is_missing(text):
            return set()
        if len(readings) == 1:
            shown.add(readings[0])
        elif fold(heading) in ("latitude", "longitude"):  # These never reach a thousand.
            shown.update(decimal for decimal, mark in MARK.items() if mark in text)
    return shown


def _without_fractions(
    table: Table, column: Column, name: str, doubtful: dict[int, str], decimal: str | None
) -> str | None:
    """The decimal mark under which counts such as 1,204 are whole, unless they may be estimates."""
    marks = {mark for mark in MARK.values() if any(mark in text for text in doubtful.values())}
    if name not in CASE_COUNTS or len(marks) > 1:
        return None
    whole = "comma" if marks == {"."} else "point"
    plain = [int(text) for value in column.values if (text := as_text(value).strip()).isdecimal()]
    plain_csv = marks == {"."} and table.separator in (",", None)
    first = column.describe(next(iter(doubtful)))
    if decimal not in (None, whole):
        if plain:
            notify(
                f"{first} was read as a fraction, as {option('decimal', decimal)} says, though "
                "counts have none. Without that option it is thousands.",
                Gravity.DOUBT,
            )
        return decimal if plain else None
    sure = _lead_to_thousands(plain, doubtful.values())
    if not sure and (plain_csv or _marks_elsewhere(table) - {whole}):
        return None
    if decimal is None and plain_csv:
        notify(
            f"{first} was read as thousands, since counts have no fractions. If these do, give "
            f"{option('decimal', 'point')}."
        )
    return whole


def _lead_to_thousands(plain: list[int], doubtful: Iterable[str]) -> bool:
    """Whether the plain numbers lead up to 1.204 as thousands, as 980 does and 2 or 1500 do not.

    Averages over a week have whole numbers too, but of the same size as their fractions.
    """
    units = max(int(re.sub(r"[.,].*|\D", "", text) or 0) for text in doubtful)
    return 1.5 * (units + 1) < max(plain, default=0) < 1000


def _marks_elsewhere(table: Table) -> set[str]:
    shown = set()
    for position, heading in enumerate(table.headings):
        if position not in table.labels:
            shown |= _marks_shown(heading, table.column(position).values)
    return shown


def _settle(
    table: Table, column: Column, name: str, doubtful: dict[int, str], decimal: str | None
) -> str:
    """Choose the decimal mark for a column whose numbers all read two ways, as 1.234 does."""
    first = next(iter(doubtful))
    marks = {mark for mark in MARK.values() if any(mark in text for text in doubtful.values())}
    if name in ("latitude", "longitude"):
        return "point" if "." in marks else "comma"
    plain_csv = table.separator == "," and marks == {"."}
    if len(shown := _marks_elsewhere(table)) == 1:
        return shown.pop()
    if plain_csv and name not in HEAD_COUNTS:
        if decimal == "comma":  # It was probably meant for another file of the same command.
            notify(
                f"{column.describe(first)} was read with a decimal point in spite of "
                f"{option('decimal', 'comma')}, because commas separate the columns of this file."
            )
        return "point"
    if decimal is None and plain_csv:
        notify(
            f"{column.describe(first)} was read as a fraction. "
            f"If the point separates thousands, give {option('decimal', 'comma')}.",
            Gravity.DOUBT,
        )
    elif decimal is None:
        column.refuse_first(
            [first],
            "may have a decimal mark or a thousands separator. "
            f"Give {option('decimal', 'point')} or {option('decimal', 'comma')}.",
        )
    return decimal or "point"
