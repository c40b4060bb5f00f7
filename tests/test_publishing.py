"""What a published site hands to a class: its wheel, its notebooks, its buttons and its PDF."""

import re
import subprocess
import sys
from unittest import mock
from zipfile import ZipFile

import nbformat
import pytest
import yaml

from epitravel._paths import BOOK, CHAPTERS, DATA, PACKAGE
from epitravel.book import _buttons, pdf, site
from epitravel.book._wheel import write_wheel
from epitravel.book.cells import read_for_site
from epitravel.book.notebooks import standalone_notebook, wheel_name
from epitravel.errors import InputError

SITE = "https://example.org/book"


@pytest.fixture(scope="module")
def cells():
    text = standalone_notebook(CHAPTERS / "1-zhao.py", public=True, site=SITE)
    nbformat.validate(notebook := nbformat.reads(text, 4))
    return notebook.cells


def test_the_wheel_holds_the_library_and_its_data_but_no_model_answer(tmp_path):
    with ZipFile(write_wheel(tmp_path)) as wheel:
        files = {name: wheel.read(name) for name in wheel.namelist()}
    for folder, place in ((PACKAGE, "epitravel"), (DATA, "epitravel/_bundle/data")):
        for path in folder.rglob("*.*"):
            if path.is_file() and path.suffix != ".pyc" and not path.name.startswith("."):
                assert files[f"{place}/{path.relative_to(folder).as_posix()}"] == path.read_bytes()
    lessons = [text for name, text in files.items() if re.search(r"chapters/[1-9]-", name)]
    assert lessons and not any(b"Model answer" in text for text in lessons)


def test_the_first_cell_does_nothing_where_the_library_is(cells):
    with mock.patch("subprocess.run") as pip:
        exec(cells[0].source, {})
    pip.assert_not_called()


def test_the_first_cell_installs_from_the_site_and_stops_if_it_cannot(cells):
    refusal = subprocess.CompletedProcess([], 1, stderr="HTTP error 404")
    with (
        mock.patch("importlib.util.find_spec", return_value=None),
        mock.patch("subprocess.run", return_value=refusal) as pip,
        pytest.raises(RuntimeError, match=f"(?s){SITE}.*404"),
    ):
        exec(cells[0].source, {})
    wanted = f"epitravel[notebook] @ {SITE}/_static/{wheel_name()}"
    assert pip.call_args.args[0] == [sys.executable, "-m", "pip", "install", wanted]


def test_a_lone_notebook_links_to_the_site(cells):
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)#][^)]*)\)", prose)
    assert all(link.startswith("https://") for link in links)
    terms = [link for link in links if link.startswith(f"{SITE}/chapters/glossary.html#")]
    assert terms and all(term.islower() for term in terms)


def test_the_site_finds_a_term_that_is_written_for_jupyterlab():
    notebook = read_for_site("# %% [markdown]\n# A [Score](glossary.md#Brier-score)\n")
    assert notebook.cells[0].source == "A [Score](glossary.md#brier-score)"


@pytest.mark.parametrize(
    ("given", "used"),
    [
        (f"{SITE}/", SITE),
        (f"{SITE}/index.html", SITE),
        ("http://127.0.0.1:8000", "http://127.0.0.1:8000"),
        ('file:///share/my "book" (1)', "file:///share/my%20%22book%22%20%281%29"),
        *((bad, None) for bad in ("example.org", "https://", f"{SITE}?a", "https://a:b@c.org")),
    ],
)
def test_an_address_is_tidied_or_refused(run, given, used):
    with (
        mock.patch("epitravel.book._kernels.kernel_server"),
        mock.patch.object(site, "build_site") as build,
    ):
        status, _, message = run("build", "--url", given)
    if used:
        assert build.call_args.args[1] == used
    else:
        assert status == 2 and given in message and not build.called


def links(repository, installs_itself=True):
    return _buttons.launch_links("a.ipynb", repository, "main", installs_itself=installs_itself)


def test_a_host_is_offered_only_where_it_can_run_the_notebook():
    assert links("") == links("https://github.com/executablebooks/jupyter-book") == {}
    assert list(links("https://github.com/us/book", installs_itself=False)) == ["Binder"]
    elsewhere = links("https://git.example.org/us/book")
    assert list(elsewhere) == ["Binder"] and "/git/https%3A%2F%2Fgit." in elsewhere["Binder"]


def test_the_buttons_point_where_the_notebooks_are_put():
    post_build = (BOOK / ".binder" / "postBuild").read_text(encoding="utf-8")
    folder = re.search(r"epitravel init (\S+)", post_build)[1]
    workflow = yaml.safe_load((BOOK / ".github/workflows/pages.yml").read_text(encoding="utf-8"))
    branch = workflow["jobs"]["notebooks"]["steps"][-1]["run"].split()[-1]
    assert links("https://github.com/us/book.git") == {
        "Colab": f"https://colab.research.google.com/github/us/book/blob/{branch}/a.ipynb",
        "Binder": f"https://mybinder.org/v2/gh/us/book/main?urlpath=lab/tree/{folder}/a.ipynb",
    }


def test_joined_pages_link_to_each_other_and_to_no_file(tmp_path):
    (tmp_path / "chapters").mkdir()
    for name in ("1-a", "glossary", "scorecard"):
        (tmp_path / "chapters" / f"{name}.html").write_text(
            f'<head></head><article class="bd-article"><section id="top"><h1>{name}</h1>'
            '<a href="#top">.</a><a href="glossary.html#top">.</a><a href="1-a.html">.</a>'
            f'<a href="scorecard.html">.</a><a href="{SITE}">.</a></section></article>'
        )
    joined = pdf.joined_pages(tmp_path)
    inner = {f"#{name}" for name in re.findall(' id="(.*?)"', joined)}
    assert inner == {"#1-a-", "#1-a-top", "#glossary-", "#glossary-top"}
    assert set(re.findall('href="(.*?)"', joined)) == inner - {"#glossary-"} | {SITE}


@pytest.mark.parametrize(
    ("browser", "complaint"), [("no-such-browser", "found no no-such"), (sys.executable, "build")]
)
def test_a_pdf_that_cannot_be_made_leaves_the_last_one(tmp_path, browser, complaint):
    (out := tmp_path / "book.pdf").write_text("earlier")
    with pytest.raises(InputError, match=complaint):
        pdf.write_pdf(tmp_path, out, browser)
    assert out.read_text() == "earlier"
