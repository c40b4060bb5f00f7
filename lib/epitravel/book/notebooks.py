"""The chapters as notebooks: for JupyterLab, for downloading and for copying out."""

import os
import re
from pathlib import Path

import jupytext
import nbformat

from epitravel._paths import CHAPTERS
from epitravel.book.cells import fold_code, for_readers
from epitravel.book.cells import (
    read_for_site as read_for_site,
)  # released _config.yml names it here
from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import InputError

_PLAIN_PAGES = ("glossary.md", "references.md")
_HOW_TO_START = (
    "*New to notebooks?* Choose **Run → Run All Cells** above, and the figures and sliders will "
    "appear. After that, change any number in a grey cell and press **Shift + Enter** to run it, "
    "and then each cell below. Collapsed cells only draw; click one to open it. If a cell cannot "
    'find `epitravel`, run `pip install ".[book]"` in the book\'s folder and restart JupyterLab.'
)


def standalone_notebook(chapter: Path, *, student: bool = False, public: bool = False) -> str:
    """Return an unpaired notebook whose links lead to other notebooks.

    A `public` one has no model answers, and a `student`'s no solutions either.
    """
    notebook = for_readers(
        fold_code(jupytext.read(chapter)),
        solutions=not student,
        model_answers=not (student or public),
    )
    del notebook.metadata["jupytext"]
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(_HOW_TO_START))
    for number, cell in enumerate(notebook.cells):
        cell.source = re.sub(r"(\]\([\w-]+)\.py", r"\1.ipynb", cell.source)
        # These pages exist in the site only.
        cell.source = re.sub(
            r"\[([^\]]+)\]\((api[\w-]*|report|teaching)\.md[^)]*\)", r"\1", cell.source
        )
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook) + "\n"


def public_source(chapter: Path) -> str:
    """Return the chapter's text as the site offers it, with no model answers."""
    notebook = for_readers(jupytext.read(chapter), solutions=True, model_answers=False)
    return jupytext.writes(notebook, "py:percent")


def copy_out(folder: Path, *, student: bool = False) -> list[Path]:
    """Write the notebooks and example files into `folder`, or nothing if any is there already."""
    files = {
        folder / f"{chapter.stem}.ipynb": standalone_notebook(chapter, student=student)
        for chapter in sorted(CHAPTERS.glob("*.py"))
    }
    for name in _PLAIN_PAGES:
        files[folder / name] = (
            (CHAPTERS / name).read_text(encoding="utf-8").replace(".py)", ".ipynb)")
        )
    for example in sorted(EXAMPLES.glob("*.csv")):
        files[folder / "data" / "examples" / example.name] = example.read_text(encoding="utf-8")
    if taken := [path.name for path in files if os.path.lexists(path)]:
        raise InputError(
            f"{folder} already has {', '.join(taken)}. Nothing was written; choose another folder"
        )
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    return list(files)


def pair_notebooks(folder: Path) -> None:
    """Give each chapter in `folder` the notebook that Jupytext keeps in step with it."""
    for chapter in folder.glob("*.py"):
        paired = chapter.with_suffix(".ipynb")
        if not paired.exists():
            nbformat.write(fold_code(jupytext.read(chapter)), paired)
            # Jupytext refuses a notebook that is newer than its source.
            os.utime(paired, (chapter.stat().st_atime, chapter.stat().st_mtime))
