"""When two spellings are one name, and how a message lists names."""

import difflib
import re
import string
import unicodedata
from collections.abc import Iterable

import pandas as pd

_NAMES_LISTED = 20
_SAME_NAME = 0.8
_NUMBER = re.compile(r"\d+")
_FULL_WIDTH = {ord(plain) + 0xFEE0: ord(plain) for plain in string.ascii_letters + string.digits}
_TYPOGRAPHY = {**_FULL_WIDTH, **str.maketrans("‘’–", "''-", "\u200b\ufeff")}
_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]00?)?")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}([, ']\d{3})+")
_SCIENTIFIC_NUMBER = re.compile(r"\d(\.\d+)?e\+\d\d?")
# Census tables indent a name with dots, or lead from it to the numbers.
_DOTS = re.compile(r"^[.…][.… ]*(?=[^\W\d_])|(?<=[\w)]) ?([.…] ?){3,}$")
# A gap between two digits stays, so that Zone 1 11 is not Zone 11 1.
_GAP = re.compile(r"(?<!\d) | (?!\d)")


def as_text(value: object) -> str:
    """The value as a file would spell it: the code 7.0 is 7."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def clean_name(value: object) -> str:
    """Undo what editors and operating systems do to a name unasked."""
    return " ".join(unicodedata.normalize("NFC", as_text(value)).translate(_TYPOGRAPHY).split())


def without_dots(name: str) -> str:
    return _DOTS.sub("", name)


def name_key(name: object) -> str:
    """What is left of a name without its case, spacing, indent and way of saving a number."""
    text = without_dots(clean_name(as_text(name).replace("_", " "))).casefold()
    if whole := _WHOLE_NUMBER.fullmatch(text):
        return whole[1]
    if _GROUPED_NUMBER.fullmatch(text):
        return "".join(_NUMBER.findall(text))
    if _SCIENTIFIC_NUMBER.fullmatch(text):
        return as_text(float(text))
    return _GAP.sub("", text)


def spellings(names: Iterable[str]) -> dict[str, list[str]]:
    """The distinct names under each `name_key`."""
    found: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        found.setdefault(name_key(name), []).append(name)
    return found


def nearest_name(name: object, known: Iterable[object], cutoff: float = 0.6) -> str | None:
    folded = {str(candidate).casefold(): str(candidate) for candidate in known}
    matches = difflib.get_close_matches(str(name).casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def same_place(name: object, known: Iterable[object]) -> str | None:
    """Return another spelling of `name` among `known`. Different numbers mean different places."""

    def without_leading_zeros(text: object) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)", "", str(text))

    plain = without_leading_zeros(name)
    written = {without_leading_zeros(other): str(other) for other in known}
    alike = [other for other in written if _NUMBER.findall(other) == _NUMBER.findall(plain)]
    return written.get(nearest_name(plain, alike, _SAME_NAME) or "")


def listing(
    names: Iterable[object], most: int = _NAMES_LISTED, known: Iterable[object] = ()
) -> str:
    """Quote the first names in the order given, each with its nearest match among `known`."""
    ordered, candidates = [str(name) for name in names], list(known)
    parts = []
    for name in ordered[:most]:
        match = same_place(name, candidates) or nearest_name(name, candidates)
        parts.append(repr(name[:60]) + (f" (nearest: {match!r})" if match else ""))
    return ", ".join(parts) + (f" and {len(ordered) - most:,} more" if len(ordered) > most else "")


def list_names(names: Iterable[object], known: Iterable[object] = ()) -> str:
    """A `listing` in alphabetical order."""
    return listing(sorted(map(str, names)), known=known)


def largest_first(sizes: pd.Series) -> pd.Index:
    """The names that index `sizes`, so ordered that a cut list keeps those that matter most."""
    return sizes.sort_index().sort_values(ascending=False, kind="stable").index
