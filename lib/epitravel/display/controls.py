"""The sliders and menus of an explorer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from epitravel.errors import InputError


@dataclass(frozen=True)
class Control:
    """A labelled choice among `values`. Make one with `slider` or `menu`."""

    label: str
    values: list[Any]
    texts: list[str]
    start: int
    sliding: bool
    play: bool = False
    printed: int | None = None


def slider(
    label: str,
    values: Iterable[Any],
    default: Any,
    text: Callable[[Any], str] = str,
    *,
    play: bool = False,
    printed: Any = None,
) -> Control:
    """Return a slider over ordered `values`, which resets to `default` and may `play`.

    On paper it stands at `printed`; without that, at its last value if it plays, or at `default`.
    """
    options = list(values)
    if play and options and printed is None:
        printed = options[-1]
    return replace(menu(label, options, default, text, printed=printed), sliding=True, play=play)


def menu(
    label: str,
    values: Iterable[Any],
    default: Any,
    text: Callable[[Any], str] = str,
    *,
    printed: Any = None,
) -> Control:
    """Return a drop-down list of `values`, which resets to `default`.

    On paper it stands at `printed`; without that, at `default`.
    """
    options = list(values)

    def position(role: str, value: Any) -> int:
        if value not in options:
            raise InputError(f"the {role} of {label!r}, {value!r}, is not among its values")
        return options.index(value)

    start = position("default", default)
    on_paper = None if printed is None else position("printed value", printed)
    return Control(label, options, list(map(text, options)), start, sliding=False, printed=on_paper)
