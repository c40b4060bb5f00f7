"""The chapters as notebooks: for JupyterLab, for downloading and for copying out."""

import os
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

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
    "*New to notebooks?* Choose **Run → Run All Cells** above (in Colab, **Run all**), and the "
    "figures and sliders will appear. After that, change any number in a grey cell and press "
    "**Shift + Enter** to run it, and then each cell below. Collapsed cells only draw; click one "
    "to open it. "
)
_HOW_TO_INSTALL = (
    'If a cell cannot find `epitravel`, run `pip install ".[book]"` in the book\'s folder and '
    "restart JupyterLab."
)
_AFTER_INSTALLING = (
    "If the sliders show as text on the first run, save the notebook, reload the browser's page "
    "and run it again."
)
# Not %pip, which goes on after a failure, and so buries its cause under those of later cells.
_INSTALL = """\
# Installs the book's library if it is missing, which takes a minute or two.
import importlib.util
import subprocess
import sys

if importlib.util.find_spec("epitravel") is None:
    wheel = "{wheel}"
    pip = [sys.executable, "-m", "pip", "install", f"epitravel[notebook] @ {{wheel}}"]
    done = subprocess.run(pip, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"Could not install {{wheel}}\\n{{done.stderr}}")
    importlib.invalidate_caches()"""
_LINK = re.compile(r"\[([^\]]+)\]\(([\w-]+)\.(py|md)(?:#([^)]+))?\)")


def standalone_notebook(
    chapter: Path, *, student: bool = False, public: bool = False, site: str = ""
) -> str:
    """Return an unpaired notebook whose links lead to the notebooks beside it.

    A `public` one has no model answers, and a `student`'s no solutions either. Given the address
    of the `site`, it needs nothing beside it: it installs the library from there, and links there.
    """
    notebook = for_readers(
        fold_code(jupytext.read(chapter)),
        solutions=not student,
        model_answers=not (student or public),
    )
    del notebook.metadata["jupytext"]
    for cell in notebook.cells:
        cell.source = _links_to_site(cell.source, site) if site else _links_for_lab(cell.source)
        if "jupyter" in cell.metadata:
            # Colab's word for a collapsed cell.
            cell.metadata["cellView"] = "form"
    advice = _HOW_TO_START + (_AFTER_INSTALLING if site else _HOW_TO_INSTALL)
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(advice))
    if site:
        install = _INSTALL.format(wheel=f"{site}/_static/{wheel_name()}")
        notebook.cells.insert(0, nbformat.v4.new_code_cell(install))
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook) + "\n"


def wheel_name() -> str:
    return f"epitravel-{version('epitravel')}-py3-none-any.whl"


def _links_to_site(text: str, site: str) -> str:
    def relink(link: re.Match[str]) -> str:
        words, page, _, section = link.groups()
        fragment = f"#{section.lower()}" if section else ""
        return f"[{words}]({site}/chapters/{page}.html{fragment})"

    return _LINK.sub(relink, text)


def _links_for_lab(text: str) -> str:
    def relink(link: re.Match[str]) -> str:
        words, page, kind, section = link.groups()
        source = f"{page}.{kind}"
        # The other Markdown pages exist in the site only.
        if kind == "md" and source not in _PLAIN_PAGES:
            return words
        target = f"{page}.ipynb" if kind == "py" else source
        fragment = f"#{_lab_anchors(source).get(section.lower(), section)}" if section else ""
        return f"[{words}]({target}{fragment})"

    return _LINK.sub(relink, text)


@cache
def _lab_anchors(source: str) -> dict[str, str]:
    """Map the site's name for each heading to JupyterLab's, which keeps capitals and marks."""
    path = CHAPTERS / source
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    names = [title.replace(" ", "-") for title in re.findall(r"^(?:# )?##+ (.+)", text, re.M)]
    return {re.sub(r"[^\w-]", "", name.lower()): quote(name, safe="?,:'") for name in names}


def copy_out(folder: Path, *, student: bool = False) -> list[Path]:
    """Write the notebooks and example files into `folder`, or nothing if any is there already."""
    files = {
        folder / f"{chapter.stem}.ipynb": standalone_notebook(chapter, student=student)
        for chapter in sorted(CHAPTERS.glob("*.py"))
    }
    for name in _PLAIN_PAGES:
        files[folder / name] = _links_for_lab((CHAPTERS / name).read_text(encoding="utf-8"))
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
