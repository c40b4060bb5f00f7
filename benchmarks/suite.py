"""`make test`, after `make book`, in the release and in the checkout."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from book import BUILD, RELEASE, copies, side_by_side
from library import Row

# Each copy's own recipe, with the packages that are installed here.
MAKE_TEST = ["make", "--old-file=.venv/has-all", f"BIN={Path(sys.executable).parent}", "test"]


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        released, book = copies(Path(folder))
        side_by_side(BUILD, released, book)
        before, now = side_by_side(MAKE_TEST, released, book)
        name = f"`make test`'s processor time, {now:.0f} s, against {RELEASE}'s {before:.0f} s"
        yield name, now / before, "<", 1, "×"
