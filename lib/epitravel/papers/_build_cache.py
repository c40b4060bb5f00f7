"""Slow results that a build computes once, for all its pages and for the next edit of one."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

# Set by the build to a folder that it discards when the library, the data or a package changes.
RESULTS = "EPITRAVEL_BUILD_RESULTS"
ResultT = TypeVar("ResultT")
Arguments = ParamSpec("Arguments")


def once_per_build(function: Callable[Arguments, ResultT]) -> Callable[Arguments, ResultT]:
    """Wrap a library function that raises no notice, so that a build never repeats a call."""

    @wraps(function)
    def remembered(*args: Arguments.args, **keywords: Arguments.kwargs) -> ResultT:
        if not (folder := os.environ.get(RESULTS)):
            return function(*args, **keywords)
        # Part of the book extra only.
        import joblib

        # Not joblib's Memory, which warns on a slow machine, and a warning fails the build.
        key = joblib.hash((function.__module__, function.__qualname__, args, keywords))
        if (kept := Path(folder, key)).exists():
            return joblib.load(kept)
        result = function(*args, **keywords)
        kept.parent.mkdir(parents=True, exist_ok=True)
        # Another page may be reading.
        joblib.dump(result, draft := kept.with_suffix(f".{os.getpid()}"))
        draft.replace(kept)
        return result

    return remembered
