"""Building the real-data site, and moving its controls."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from library import Row, seconds
from playwright.sync_api import sync_playwright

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
            times += [explorer.evaluate(_REDRAW) for explorer in tab.locator(".explorer").all()]
    return max(times)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def build() -> None:
            subprocess.run(
                [sys.executable, "-m", "epitravel", "build"],
                cwd=folder,
                check=True,
                capture_output=True,
            )

        yield "Clean build", seconds(build, 1), "<", 180, "s"
        yield "Unchanged rebuild", seconds(build, 1), "<", 15, "s"
        pages = sorted(Path(folder, "_build", "html", "chapters").glob("*.html"))
        yield "Redraw of the slowest explorer", slowest_redraw(pages), "<", 50, "ms"
        yield "Largest page", max(page.stat().st_size for page in pages) / 1e6, "<", 3, "MB"
