"""What a build tells the pages that it runs, and the slow results that it keeps for them."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

from epitravel.errors import collected_notices, notify

BUILDING = "EPITRAVEL_BUILDING"
# Folders that the build discards when the library or a package changes. The first is for one set
# of source files, and the second for any.
RESULTS, COMMON_RESULTS = "EPITRAVEL_BUILD_RESULTS", "EPITRAVEL_BUILD_COMMON_RESULTS"
ResultT = TypeVar("ResultT")
Arguments = ParamSpec("Arguments")


def once_per_build(
    function: Callable[Arguments, ResultT], *, reads_data: bool = True
) -> Callable[Arguments, ResultT]:
    """Wrap a library function so that a build repeats only the notices of a call, not its work.

    Unless it `reads_data`, the real and the simulated build share its results.
    """

    @wraps(function)
    def remembered(*args: Arguments.args, **keywords: Arguments.kwargs) -> ResultT:
        if not (folder := os.environ.get(RESULTS if reads_data else COMMON_RESULTS)):
            return function(*args, **keywords)
        # Part of the book extra only.
        import joblib

        # Not joblib's Memory, which warns on a slow machine, and a warning fails the build.
        key = joblib.hash((function.__module__, function.__qualname__, args, keywords))
        if (kept := Path(folder, key)).exists():
            result, notices = joblib.load(kept)
            for notice in notices:
                notify(notice)
            return result
        with collected_notices(again=True) as notices:
            result = function(*args, **keywords)
        kept.parent.mkdir(parents=True, exist_ok=True)
        with written_once(kept) as draft:
            joblib.dump((result, notices), draft)
        return result

    return remembered


def skip_slow_address_checker() -> None:
    """Keep jsonschema from spending seconds on a checker of web addresses that no page needs."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


@contextmanager
def written_once(path: Path) -> Iterator[Path]:
    """Yield a draft that becomes `path` when whole, since another process may be writing it too."""
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        yield draft
        try:
            draft.replace(path)
        except PermissionError:
            # Windows refuses while the other's copy is being read, and that copy will do.
            if not path.exists():
                raise
    finally:
        draft.unlink(missing_ok=True)
