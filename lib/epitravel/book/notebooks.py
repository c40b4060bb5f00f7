"""The chapters as notebooks: for the site, for JupyterLab, and for copying out.

A code cell's tag says what it is. `prose` shows only its output; `fold` folds its code;
`solution` folds all of it.
"""

import os
import re
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from epitravel._paths import CHAPTERS
from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import InputError

_SITE_TAGS = {"prose": "remove-input", "fold": "hide-input", "solution": "hide-cell"}
_PLAIN_PAGES = ("glossary.md", "references.md")


def read_for_site(text: str) -> NotebookNode:
    notebook = jupytext.reads(text, fmt="py:percent")
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        tags += [_SITE_TAGS[tag] for tag in tags if tag in _SITE_TAGS]
        what = "solution" if "solution" in tags else "code"
        cell.metadata["mystnb"] = {
            "code_prompt_show": f"Show {what}",
            "code_prompt_hide": f"Hide {what}",
        }
    return notebook


def standalone_notebook(chapter: Path, *, student: bool = False) -> str:
    """Return an unpaired notebook whose links lead to other notebooks."""
    notebook = _folded(chapter)
    del notebook.metadata["jupytext"]
    for number, cell in enumerate(notebook.cells):
        cell.source = re.sub(r"(\]\([\w-]+)\.py", r"\1.ipynb", cell.source)
        # These two pages exist in the site only.
        cell.source = re.sub(r"\[([^\]]+)\]\((api|teaching)\.md\)", r"\1", cell.source)
        if student and "solution" in cell.metadata.get("tags", []):
            cell.source, cell.metadata = "# Your answer", {}
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook) + "\n"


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
            nbformat.write(_folded(chapter), paired)
            # Jupytext refuses a notebook that is newer than its source.
            os.utime(paired, (chapter.stat().st_atime, chapter.stat().st_mtime))


def _folded(chapter: Path) -> NotebookNode:
    notebook = jupytext.read(chapter)
    for cell in notebook.cells:
        if _SITE_TAGS.keys() & cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
    return notebook
