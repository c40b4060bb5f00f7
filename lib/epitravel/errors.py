"""What the library raises, and how it reports a rule that it applied to the data."""

import warnings
from contextlib import AbstractContextManager

__all__ = ["DataError", "EpitravelError", "FitError", "InputError", "Notice"]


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


def without_notices() -> AbstractContextManager[None]:
    return warnings.catch_warnings(action="ignore", category=Notice)
