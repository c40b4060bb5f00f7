import re
from urllib.parse import unquote

import jupytext
import nbformat
import pytest

from epitravel._paths import CHAPTERS
from epitravel.cli import main

LESSONS = sorted(CHAPTERS.glob("[1-9]-*.py"))


def solutions(path):
    return [
        cell for cell in jupytext.read(path).cells if "solution" in cell.metadata.get("tags", [])
    ]


@pytest.mark.parametrize("chapter", sorted(CHAPTERS.glob("*.py")), ids=lambda path: path.stem)
def test_a_chapter_is_paired_and_has_no_role_or_directive(chapter):
    notebook = jupytext.read(chapter)
    assert notebook.metadata["jupytext"]["formats"] == "ipynb,py:percent"
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.search(r"\{[\w:-]+\}`|```\{|^:::|^\(\S+\)=", prose, re.M)


@pytest.mark.parametrize(("options", "expected"), [([], 4), (["--student"], 0)])
def test_init_writes_notebooks_whose_links_resolve(tmp_path, options, expected):
    assert main(["init", str(tmp_path / "course"), *options]) == 0
    for chapter in LESSONS:
        path = tmp_path / "course" / f"{chapter.stem}.ipynb"
        notebook = nbformat.read(path, 4)
        nbformat.validate(notebook)
        text = "\n".join(cell.source for cell in notebook.cells)
        assert (
            sum(
                cell.source.split("</summary>")[-1].strip().replace(".py)", ".ipynb)") in text
                for cell in solutions(chapter)
            )
            == expected
        )
        tags = {tag for cell in notebook.cells for tag in cell.metadata.get("tags", [])}
        assert ("**Model answer.**" in text) == ("model-answer" in tags) == (not options)
        assert ".verify" not in text and "Run All Cells" in notebook.cells[0].source
        assert "Finding, from the real data" in text
        links = re.findall(r"\]\(([\w-]+\.\w+)[)#]", text)
        assert links and all((path.parent / link).exists() for link in links)
        # JupyterLab names a heading by its text, with hyphens for spaces.
        terms = re.findall(r"glossary\.md#([^)]+)", text)
        glossary = (path.parent / "glossary.md").read_text(encoding="utf-8").replace(" ", "-")
        assert [term for term in terms if f"#-{unquote(term)}\n" not in glossary] == []


def test_init_overwrites_nothing(tmp_path, capsys):
    mine = tmp_path / "3-jia.ipynb"
    mine.write_text("my work")
    assert main(["init", str(tmp_path)]) == 2
    assert "3-jia.ipynb" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text() == "my work"


@pytest.mark.parametrize("chapter", sorted(CHAPTERS.glob("*.py")), ids=lambda path: path.stem)
def test_saving_an_unchanged_notebook_leaves_its_source_alone(chapter):
    saved = jupytext.writes(jupytext.read(chapter), "py:percent")
    assert saved == chapter.read_text(encoding="utf-8")
