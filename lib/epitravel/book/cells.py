"""What a cell's tag means in the site and in a reader's notebook. See docs/writing.md."""

import copy
import re
from functools import lru_cache
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from epitravel._findings import PASSAGE, FindingError

_SITE_TAGS = {
    "prose": "remove-input",
    "verify": "remove-input",
    "fold": "hide-input",
    "solution": "hide-cell",
}
_SITE_BOXES = {"finding": "finding", "verdict": "verdict-box"}
_NOTEBOOK_MARK = "<small>*Finding, from {}the book's own settings:*</small>\n\n"
# A check that needs no data file; see docs/writing.md.
_ANY_DATA = "Page().verify"


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def read_for_site(text: str) -> NotebookNode:
    # JupyterLab finds a term by its heading's own capitals, and the site by none.
    text = re.sub(r"\(glossary\.md#[\w-]+\)", lambda link: link[0].lower(), text)
    notebook = jupytext.reads(text, fmt="py:percent")
    _join_findings_to_checks(notebook.cells)
    for cell in notebook.cells:
        own = tags(cell)
        if cell.cell_type == "code":
            own += [_SITE_TAGS[tag] for tag in own if tag in _SITE_TAGS]
        elif boxes := [_SITE_BOXES[tag] for tag in own if tag in _SITE_BOXES]:
            cell.source = f'<div class="{" ".join(boxes)}">\n\n{cell.source}\n\n</div>'
        if "model-answer" in own:
            own.append("remove-cell")
        what = "solution" if "solution" in own else "code"
        cell.metadata["mystnb"] = {
            "code_prompt_show": f"Show {what}",
            "code_prompt_hide": f"Hide {what}",
        }
    return notebook


def _join_findings_to_checks(cells: list[NotebookNode]) -> None:
    """Hand each check its passage, and put it first, so that its label heads the passage."""
    findings = [n for n, cell in enumerate(cells) if "finding" in tags(cell)]
    checks = [n - 1 for n, cell in enumerate(cells) if "verify" in tags(cell)]
    if lonely := sorted(set(findings) ^ set(checks)):
        raise FindingError(
            "a cell tagged finding must come just before one tagged verify, at: "
            + cells[lonely[0]].source[:80]
        )
    for position in findings:
        finding, check = cells[position : position + 2]
        # The text is part of the cell, so the cache reruns the check when the prose changes.
        check.source = f"{PASSAGE} = {finding.source!r}\n{check.source}"
        check.source += f"\nassert {PASSAGE!r} not in globals(), 'this cell verifies nothing'"
        check.metadata["tags"] += [tag for tag in tags(finding) if tag == "model-answer"]
        cells[position : position + 2] = check, finding


def fold_code(notebook: NotebookNode) -> NotebookNode:
    for cell in notebook.cells:
        if cell.cell_type == "code" and _SITE_TAGS.keys() & tags(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
    return notebook


def for_readers(notebook: NotebookNode, *, solutions: bool, model_answers: bool) -> NotebookNode:
    """Return a copy without the findings' checks, and with each finding marked as one."""
    left_out = {"verify"} if model_answers else {"verify", "model-answer"}
    notebook = copy.deepcopy(notebook)
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        if "solution" in tags(cell) and not solutions:
            cell.source = "# Your answer" if cell.cell_type == "code" else "*Your answer*"
            cell.metadata = {}
        elif "finding" in tags(cell) and following:
            data = "" if _ANY_DATA in following.source else "the real data and "
            head, fold, rest = cell.source.rpartition("</summary>\n\n")
            cell.source = head + fold + _NOTEBOOK_MARK.format(data) + rest
            cell.metadata["tags"].remove("finding")
    notebook.cells = [cell for cell in notebook.cells if not left_out.intersection(tags(cell))]
    return notebook


def public_source(chapter: Path) -> str:
    """Return the chapter's text as the site offers it, with no model answers."""
    return _without_model_answers(chapter.read_text(encoding="utf-8"))


# A build offers each chapter in three places.
@lru_cache
def _without_model_answers(text: str) -> str:
    notebook = for_readers(jupytext.reads(text, fmt="py"), solutions=True, model_answers=False)
    return jupytext.writes(notebook, "py:percent")
