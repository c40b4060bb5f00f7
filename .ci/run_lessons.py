"""Run lessons in this environment's kernel, with live explorers and the checks of their numbers.

Usage: python .ci/run_lessons.py [CHAPTER.py ...]. The default is every lesson.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from epitravel._paths import CHAPTERS
from epitravel.book.cells import read_for_site
from epitravel.datasets.sources import fetch_sources

# A view runs after the whole notebook has, and at settings that no cell has tried.
MOVE_EVERY_CONTROL = """
import gc, ipywidgets
controls = ipywidgets.SelectionSlider, ipywidgets.Dropdown
for control in [each for each in gc.get_objects() if type(each) in controls]:
    for position in (0, len(control.options) - 1, control.index):
        control.index = position
"""


def complaints(chapter: Path) -> list[str]:
    """Return each error and warning that a reader of this lesson would see."""
    notebook = read_for_site(chapter.read_text(encoding="utf-8"))
    notebook.cells.append(new_code_cell(MOVE_EVERY_CONTROL))
    with TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=900, allow_errors=True).execute(cwd=folder)
    return [
        f"{cell.source[:200]}\n--> {output.get('text') or ''.join(output.traceback[-3:])}"
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.output_type == "error" or output.get("name") == "stderr"
    ]


def main() -> int:
    # On simulated data no number would be checked.
    fetch_sources()
    failed = False
    for chapter in list(map(Path, sys.argv[1:])) or sorted(CHAPTERS.glob("[1-9]-*.py")):
        found = complaints(chapter)
        print(f"{chapter.stem}: {len(found)} errors or warnings", *found, sep="\n\n", flush=True)
        failed = failed or bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
