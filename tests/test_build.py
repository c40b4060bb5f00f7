import gc
import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from jupyter_cache import get_cache
from plain_build import jupyter_book_build

from epitravel._building import COMMON_RESULTS, RESULTS, once_per_build, written_once
from epitravel._paths import BOOK
from epitravel.book import execution
from epitravel.book.cells import read_for_site
from epitravel.cli import main
from epitravel.errors import Notice, notify

HEADER = (BOOK / "chapters" / "intro.py").read_text(encoding="utf-8").split("# %%")[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        ("# %%\n1 / 0", "ZeroDivisionError"),
        ("# %%\nimport warnings\nwarnings.warn('shaky')", "shaky"),
        ("# [a link](nowhere.md)", "nowhere"),
    ],
)
def test_a_fault_fails_a_plain_jupyter_book_build_every_time(tmp_path, no_data, cell, complaint):
    shutil.copy(BOOK / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: page\n")
    (tmp_path / "page.py").write_text(f"{HEADER}# %% [markdown]\n# # Title\n{cell}\n")
    for _ in range(2):
        done = jupyter_book_build(tmp_path)
        assert done.returncode != 0 and complaint in done.stderr


@pytest.fixture
def execute(tmp_path):
    """Runs a page for each cell, side by side, and returns what each printed."""

    def run_pages(*cells):
        pages = {tmp_path / f"{n}.py": f"{HEADER}# %%\n{cell}\n" for n, cell in enumerate(cells)}
        for path, text in pages.items():
            path.write_text(text)
        with mock.patch.dict(os.environ):
            execution.execute_chapters(list(pages), str(tmp_path / "cache"), 60)
        cache = get_cache(tmp_path / "cache")
        ran = [cache.merge_match_into_notebook(read_for_site(text))[1] for text in pages.values()]
        return ["".join(output.text for output in each.cells[0].outputs).strip() for each in ran]

    yield run_pages
    # nbclient leaves a dead kernel's sockets open, which must not be blamed on a later test.
    gc.collect()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_pages_that_run_together_share_no_state_and_start_in_their_folder(execute, tmp_path):
    cell = "import os\nprint(hasattr(os, 'mark'), os.getcwd())\nos.mark = {}"
    assert execute(*map(cell.format, range(5))) == [f"False {tmp_path}"] * 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "complaint"), [("1 / 0", "ZeroDivisionError"), ("import os\nos._exit(1)", "died")]
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_page_that_fails_or_dies_among_others_stops_the_build(execute, cell, complaint):
    with pytest.raises(execution.ChapterError, match=rf"(?s)1\.py:.*{complaint}"):
        execute("print(1)", cell)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_temporary_folder_with_a_long_name_will_do(execute, tmp_path, monkeypatch):
    (folder := tmp_path / ("long" * 25)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert execute("print(1)") == ["1"]


def test_a_result_that_another_page_holds_open_is_left_in_place(tmp_path):
    kept = tmp_path / "result"
    with mock.patch.object(Path, "replace", side_effect=PermissionError):
        with pytest.raises(PermissionError), written_once(kept) as draft:
            draft.write_text("ours")
        with written_once(kept) as draft:
            draft.write_text("ours")
            kept.write_text("theirs")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["theirs"]


def test_a_result_is_kept_in_a_build_only_and_for_the_same_arguments(tmp_path, monkeypatch):
    monkeypatch.delenv(RESULTS, raising=False)
    assert once_per_build(draw)(16) != once_per_build(draw)(16)
    monkeypatch.setenv(RESULTS, str(tmp_path))
    assert once_per_build(draw)(16) == once_per_build(draw)(16)
    assert len(once_per_build(draw)(17)) == 17


def test_builds_on_other_source_files_share_only_what_reads_none(tmp_path, monkeypatch):
    monkeypatch.setenv(COMMON_RESULTS, str(tmp_path / "common"))
    own, shared = set(), set()
    for build in ("real", "simulated"):
        monkeypatch.setenv(RESULTS, str(tmp_path / build))
        own.add(once_per_build(draw)(16))
        shared.add(once_per_build(draw, reads_data=False)(16))
    assert (len(own), len(shared)) == (2, 1)


def test_a_kept_result_brings_its_notice_each_time(tmp_path, monkeypatch):
    monkeypatch.setenv(RESULTS, str(tmp_path))
    results = set()
    for _ in range(2):
        with pytest.warns(Notice, match="a short draw"):
            results.add(once_per_build(draw)(8))
    assert len(results) == 1


def draw(size):
    if size < 16:
        notify("a short draw")
    return os.urandom(size)


def test_the_library_the_data_and_the_sources_each_refresh_the_cache(tmp_path, monkeypatch):
    for name in ("PACKAGE", "DATA"):
        monkeypatch.setattr(execution, name, tmp_path / name)
        (tmp_path / name).mkdir()
    seen = [execution.fingerprint([]), execution.fingerprint(["absent.csv"])]
    for path, text in (
        ("PACKAGE/model.py", "a"),
        ("PACKAGE/model.py", "b"),
        ("DATA/table.csv", "c"),
    ):
        (tmp_path / path).write_text(text)
        seen.append(execution.fingerprint([]))
    assert len(set(seen)) == 5 and execution.fingerprint([]) == seen[-1]


@pytest.mark.parametrize(
    ("edited", "reruns_pages", "rewrites_site"),
    [
        ("cli/_book.py", False, False),
        ("__main__.py", False, False),
        ("book/_buttons.py", False, True),
        ("report/page.css", False, True),
        ("book/_kernels.py", True, True),
        ("display/static/outputs.css", True, True),
        ("models/cli.py", True, True),
    ],
)
def test_an_edit_repeats_only_what_it_can_change(
    tmp_path, monkeypatch, edited, reruns_pages, rewrites_site
):
    monkeypatch.setattr(execution, "PACKAGE", tmp_path)
    monkeypatch.setattr(execution, "distributions", list)
    before = execution.fingerprint([])
    site = execution.site_fingerprint(before)
    (tmp_path / edited).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / edited).write_text("edited")
    after = execution.fingerprint([])
    assert (after != before) == reruns_pages
    assert (execution.site_fingerprint(after) != site) == rewrites_site


def test_installing_or_upgrading_a_package_refreshes_the_cache(tmp_path, monkeypatch):
    for name in ("PACKAGE", "DATA"):
        monkeypatch.setattr(execution, name, tmp_path / name)
    seen = [execution.fingerprint([])]
    metadata = tmp_path / "plots.dist-info" / "METADATA"
    metadata.parent.mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    for version in ("1.0", "1.1", "1.0"):
        metadata.write_text(f"Name: plots\nVersion: {version}\n")
        seen.append(execution.fingerprint([]))
    assert len(set(seen)) == 3 and seen[1] == seen[3]


def test_a_corrupt_source_stops_the_build_with_one_message(no_data, tmp_path, capsys):
    (no_data / "who_imports.csv").write_text("oops")
    assert main(["build", "--out", str(tmp_path / "site")]) == 2
    assert "who_imports.csv is corrupt" in capsys.readouterr().err


def test_the_build_does_not_write_among_a_users_files(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert main(["build", "--out", str(tmp_path)]) == 2
    assert (tmp_path / "index.html").read_text() == "mine"
