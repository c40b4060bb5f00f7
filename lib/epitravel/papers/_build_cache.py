"""Slow results that a build computes once, for all its pages and for the next edit of one."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

# Set by the build to a folder that it discards when the library, the data or a package changes.
RESULTS = "EPITRAVEL_BUILD_RESULTS"
ResultT = TypeVar("ResultT")


def once_per_build(function: Callable[..., ResultT], *args: Any, **keywords: Any) -> ResultT:
    """Call a library function that raises no notice, unless this build has made the same call."""
    if folder := os.environ.get(RESULTS):
        # Part of the book extra only.
        from joblib import Memory

        function = Memory(folder, verbose=0).cache(function)
    return function(*args, **keywords)
