"""What the library raises, and how it reports a rule that it applied to the data."""

import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum

__all__ = ["DataError", "EpitravelError", "FitError", "InputError", "Notice", "without_notices"]

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
_HELD: ContextVar[dict[object, list["Notice"]] | None] = ContextVar("held", default=None)


class EpitravelError(Exception):
    """A problem that the user can act on. The message names the place and the cause."""


class InputError(EpitravelError, ValueError):
    """A file, table or parameter cannot be used as given."""


class FitError(EpitravelError):
    """A model did not converge, or the data do not determine it."""


class DataError(EpitravelError):
    """A pinned source file is missing or corrupt."""


class Gravity(IntEnum):
    """The order in which notices are shown."""

    DOUBT = 1  # the result may be wrong until the user acts
    CHANGE = 2  # data were left out, joined or filled in
    FORM = 3  # how a file was laid out


class Notice(UserWarning):
    """A rule was applied to the data, or the answer is computable but shaky."""

    gravity = Gravity.CHANGE


def notify(message: str, gravity: Gravity = Gravity.CHANGE) -> None:
    notice = Notice(message)
    notice.gravity = gravity
    if (held := _HELD.get()) is None:
        warnings.warn(notice, stacklevel=3)
    else:
        caller = sys._getframe(1)
        held.setdefault((caller.f_code, caller.f_lineno), []).append(notice)


@contextmanager
def held_notices(*, one_of_a_kind: bool = False) -> Iterator[None]:
    """Give the block's notices when it ends, even if it fails, with the gravest first.

    With `one_of_a_kind`, the first from each line of code stands for the others from that line.
    """
    held: dict[object, list[Notice]] = {}
    token = _HELD.set(held)
    try:
        yield
    finally:
        _HELD.reset(token)
        given: dict[str, Gravity] = {}
        for notices in held.values():
            texts = {str(notice): notice.gravity for notice in notices}
            if one_of_a_kind and len(texts) > 1:
                texts = {f"{notices[0]} ({len(texts) - 1:,} more like this.)": notices[0].gravity}
            given |= texts
        for text in sorted(given, key=given.__getitem__):
            notify(text, given[text])


def option(name: str, value: object = None) -> str:
    """Spell an option for a message: `counts='daily'`, or in a command `--counts daily`."""
    if not _ON_COMMAND_LINE.get():
        return name if value is None else f"{name}={value!r}"
    flag = f"--{name.replace('_', '-')}"
    if isinstance(value, Mapping):
        value = ",".join(f"{ours}={theirs}" for ours, theirs in value.items())
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"


@contextmanager
def options_as_flags() -> Iterator[None]:
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


@contextmanager
def without_notices() -> Iterator[None]:
    """Silence the notices of a block whose rules the surrounding text has already stated."""
    token = _HELD.set(None)
    try:
        with warnings.catch_warnings(action="ignore", category=Notice):
            yield
    finally:
        _HELD.reset(token)


@contextmanager
def collected_notices(*, again: bool = False) -> Iterator[list[str]]:
    """Fill the list, when the block ends, with its distinct notices. Other warnings pass on.

    With `again`, so do the notices, even if the block fails.
    """
    notices: list[str] = []
    try:
        with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
            yield notices
    finally:
        for each in caught:
            if each.category is not Notice:
                warnings.showwarning(each.message, each.category, each.filename, each.lineno)
            elif (text := str(each.message).rstrip(".")) not in notices:
                notices.append(text)
                if again:
                    warnings.warn(each.message, stacklevel=3)
