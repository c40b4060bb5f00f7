"""Slow results that a build computes once, for all its pages and for the next edit of one."""

import os
from collections.abc import Callable
from functools import wraps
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
        from joblib import Memory

        return Memory(folder, verbose=0).cache(function)(*args, **keywords)

    return remembered
