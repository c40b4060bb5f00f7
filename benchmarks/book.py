"""Building the real-data site, and moving its controls."""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from library import Row, seconds
from playwright.sync_api import sync_playwright

from epitravel._paths import BOOK

RELEASE = "b615fa7"

# For each explorer, the median time from an input event to the updated, laid-out chart.
_REDRAW = """async figure => {
    const input = figure.querySelector("input, select"), times = [];
    for (let move = 0; move < 11; move++) {
        input.value = move % 2;
        const start = performance.now();
        input.dispatchEvent(new Event("input", { bubbles: true }));
        await figure.explorer.settled();
        figure.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[5];
}"""


def slowest_redraw(pages: list[Path]) -> float:
    times = []
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for page in pages:
            tab.goto(page.as_uri())
            tab.wait_for_function(
                "[...document.querySelectorAll('.explorer')].every(e => e.explorer)"
            )
            tab.evaluate("window.MathJax?.startup?.promise")
            for explorer in tab.locator(".explorer").all():
                times.append(min(explorer.evaluate(_REDRAW) for _ in range(3)))
    return max(times)


def build(book: Path) -> float:
    """Build a copy of the project with its own library, and return the processor time taken."""
    before = os.times()
    subprocess.run(
        [sys.executable, "-m", "epitravel", "build"],
        cwd=book,
        env=os.environ | {"PYTHONPATH": str(book / "lib")},
        check=True,
        capture_output=True,
    )
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def rebuild_after_editing(chapter: Path) -> float:
    """Change a cell, so that the whole chapter runs again, and return the time waited."""
    text = chapter.read_text(encoding="utf-8")
    edited, found = re.subn(r"^(?=import |from )", "# Edited.\n", text, count=1, flags=re.M)
    assert found, chapter
    chapter.write_text(edited, encoding="utf-8")
    return seconds(lambda: build(chapter.parents[1]), 1)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        released, book = Path(folder, "released"), Path(folder, "book")
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=BOOK)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(released, filter="data")
        shutil.copytree(BOOK, book, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))

        limit = round(build(released))
        yield f"Clean build's processor time, against {RELEASE}'s", build(book), "<", limit, "s"
        yield "Unchanged rebuild", seconds(lambda: build(book), 1), "<", 15, "s"
        waits = {path.stem: rebuild_after_editing(path) for path in book.glob("chapters/*.py")}
        slowest = max(waits, key=waits.__getitem__)
        yield f"Rebuild after editing the slowest page, {slowest}", waits[slowest], "<", 30, "s"
        pages = sorted(Path(book, "_build", "html", "chapters").glob("*.html"))
        yield "Redraw of the slowest explorer", slowest_redraw(pages), "<", 17, "ms"
        yield "Largest page", max(page.stat().st_size for page in pages) / 1e6, "<", 3, "MB"
