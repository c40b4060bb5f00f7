"""What the library raises, and how it reports a rule that it applied to the data."""

import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

__all__ = ["DataError", "EpitravelError", "FitError", "InputError", "Notice", "without_notices"]

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


class EpitravelError(Exception):
    """A problem that the user can act on. The message names the place and the cause."""


class InputError(EpitravelError, ValueError):
    """A file, table or parameter cannot be used as given."""


class FitError(EpitravelError):
    """A model did not converge, or the data do not determine it."""


class DataError(EpitravelError):
    """A pinned source file is missing or corrupt."""


class Notice(UserWarning):
    """A rule was applied to the data, or the answer is computable but shaky."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)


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


def without_notices() -> AbstractContextManager[None]:
    """Silence the notices of a block whose rules the surrounding text has already stated."""
    return warnings.catch_warnings(action="ignore", category=Notice)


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
                    notify(str(each.message))
