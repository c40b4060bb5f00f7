"""Building the real-data site, and moving its controls."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from library import Row, seconds
from playwright.sync_api import sync_playwright

from epitravel._paths import BOOK

RELEASE = "4351533"
BUILD = [sys.executable, "-m", "epitravel", "build"]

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


def copies(folder: Path) -> tuple[Path, Path]:
    """Return clean copies of the release and of the checkout, each with the project's history."""
    released, book = folder / "released", folder / "book"
    for copy in (released, book):
        subprocess.run(["git", "clone", "-q", "--shared", "--no-checkout", BOOK, copy], check=True)
    subprocess.run(["git", "checkout", "-q", "--detach", RELEASE], cwd=released, check=True)
    left_out = shutil.ignore_patterns(".git", ".venv", ".*_cache", "_build", "__pycache__")
    shutil.copytree(BOOK, book, ignore=left_out, dirs_exist_ok=True)
    return released, book


def processor_time(command: list[str], copy: Path) -> float:
    """Run a command in a copy of the project, on that copy's library."""
    environment = os.environ | {"PYTHONPATH": str(copy / "lib")}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        process = subprocess.Popen(command, cwd=copy, env=environment, stdout=log, stderr=log)
        # Unlike `os.times`, this tells apart two children that run at once.
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed in {copy}:\n{log.read()[-5000:]}")
    return usage.ru_utime + usage.ru_stime


def side_by_side(command: list[str], *folders: Path) -> list[float]:
    """Return the processor time in each copy. They run at once, to share the machine's load."""
    with ThreadPoolExecutor(len(folders)) as pool:
        return list(pool.map(partial(processor_time, command), folders))


def rebuild_after_editing(chapter: Path) -> float:
    """Change a cell, so that the whole chapter runs again, and return the time waited."""
    text = chapter.read_text(encoding="utf-8")
    edited, found = re.subn(r"^(?=import |from )", "# Edited.\n", text, count=1, flags=re.M)
    assert found, chapter
    chapter.write_text(edited, encoding="utf-8")
    return seconds(lambda: processor_time(BUILD, chapter.parents[1]), 1)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        released, book = copies(Path(folder))
        before, now = side_by_side(BUILD, released, book)
        name = f"Clean build's processor time, {now:.0f} s, against {RELEASE}'s {before:.0f} s"
        yield name, now / before, "<", 1.1, "×"
        yield "Unchanged rebuild", seconds(lambda: processor_time(BUILD, book), 1), "<", 15, "s"
        waits = {path.stem: rebuild_after_editing(path) for path in book.glob("chapters/*.py")}
        slowest = max(waits, key=waits.__getitem__)
        yield f"Rebuild after editing the slowest page, {slowest}", waits[slowest], "<", 30, "s"
        pages = sorted(Path(book, "_build", "html", "chapters").glob("*.html"))
        yield "Redraw of the slowest explorer", slowest_redraw(pages), "<", 17, "ms"
        yield "Largest page", max(page.stat().st_size for page in pages) / 1e6, "<", 3, "MB"
