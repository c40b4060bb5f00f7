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


def slider(
    label: str,
    values: Iterable[Any],
    default: Any,
    text: Callable[[Any], str] = str,
    *,
    play: bool = False,
) -> Control:
    """Return a slider over ordered `values`, which resets to `default` and may `play`."""
    return replace(menu(label, values, default, text), sliding=True, play=play)


def menu(
    label: str, values: Iterable[Any], default: Any, text: Callable[[Any], str] = str
) -> Control:
    """Return a drop-down list of `values`, which resets to `default`."""
    options = list(values)
    if default not in options:
        raise InputError(f"the default of {label!r}, {default!r}, is not among its values")
    return Control(label, options, list(map(text, options)), options.index(default), sliding=False)
