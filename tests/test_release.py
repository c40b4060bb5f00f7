"""Programs written against a release keep working. `released/` describes each release's surface."""

import json
import runpy
import subprocess
from pathlib import Path

import pytest
import surface
from support import unavailable

from epitravel._building import BUILDING, RESULTS
from epitravel._paths import BOOK
from epitravel._stills import draw_stills
from epitravel.display import page
from epitravel.errors import without_notices

FIRST_CHAPTERS = [
    "intro", "1-zhao", "2-hossain", "3-jia", "4-menkir", "5-comparison", "6-your-outbreak",
    "scorecard", "data",
]  # fmt: skip
CHAPTERS = {
    "b615fa7": FIRST_CHAPTERS,
    "4351533": [
        *FIRST_CHAPTERS, "7-other-outbreaks", "8-next-week", "replication-zhao",
        "replication-hossain", "replication-jia", "replication-menkir",
    ],
}  # fmt: skip


@pytest.fixture(params=CHAPTERS)
def released(request):
    path = Path(__file__).with_name("released") / f"{request.param}.json"
    return json.loads(path.read_text(encoding="utf-8"))


def breaks(old, new):
    """Say which calls of a function with the `old` parameters would fail with the `new`."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind not in ("KEYWORD_ONLY", "VAR_KEYWORD") and now[name][:2] != (position, kind):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR") and name not in [o[0] for o in old]:
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (lambda a, b=1, d=0, *, c=2: 0, []),
        (lambda a, b=1: 0, ["c is gone"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["b has moved"]),
        (lambda a, *, b=1, c=2: 0, ["b has moved"]),
        (lambda a, b=5, *, c=2: 0, ["b has another default"]),
        (lambda a, b=1, *, c=2, d: 0, ["d is new and required"]),
    ],
)
def test_the_comparison_notices_each_kind_of_break(later, expected):
    first = surface.parameters(lambda a, b=1, *, c=2: 0)
    assert list(breaks(first, surface.parameters(later))) == expected


def test_every_released_name_and_parameter_remains(released):
    now = surface.names()
    assert released["names"].keys() - now.keys() == set()
    broken = [
        f"{name}: {problem}"
        for name, old in released["names"].items()
        if old is not None
        for problem in breaks(old, now[name] or [])
    ]
    assert broken == []


def test_every_released_command_and_option_remains(released):
    now, released = surface.options(), released["options"]
    assert released.keys() - now.keys() == set()
    for option, old in released.items():
        assert now[option]["takes"] == old["takes"], option
        assert now[option]["required"] <= old["required"], option
        if now[option]["choices"]:
            assert old["choices"] and set(old["choices"]) <= set(now[option]["choices"]), option
    for option in now.keys() - released.keys():
        if option.split()[0] in released["command"]["choices"]:
            assert not now[option]["required"], option


def make_the_calls_of_a_check(self, claims):
    """Corrected results may contradict old prose, but what its checks call must still run."""
    if self._findings:
        with without_notices():
            list(claims())


@pytest.mark.slow
@pytest.mark.released
@pytest.mark.parametrize(
    ("release", "chapter"),
    [
        pytest.param(release, chapter, marks=pytest.mark.xdist_group(release))
        for release, chapters in CHAPTERS.items()
        for chapter in chapters
    ],
)
def test_a_readers_copy_of_a_released_chapter_still_runs_quietly(
    real_data, tmp_path, monkeypatch, capfd, release, chapter
):
    shown = subprocess.run(
        ["git", "show", f"{release}:chapters/{chapter}.py"], cwd=BOOK, capture_output=True
    )
    if shown.returncode:
        unavailable(f"commit {release} is not in this checkout's history")
    # Fewer trials make the same calls.
    (tmp_path / "chapter.py").write_bytes(shown.stdout.replace(b"range(40)", b"range(3)"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(BUILDING, "1")
    # The chapters share one scorecard, as in a build.
    monkeypatch.setenv(RESULTS, str(tmp_path.parent / "released results"))
    monkeypatch.setattr(page.Page, "verify", make_the_calls_of_a_check)
    outputs = []
    monkeypatch.setattr(page, "display", lambda output: outputs.append(getattr(output, "data", "")))
    # A warning is an error here.
    runpy.run_path("chapter.py", run_name="__main__")
    assert capfd.readouterr().err == ""
    shown_in_site = draw_stills("".join(outputs))
    # Each exercise is checked twice: as a starter, and solved.
    assert shown_in_site.count("<strong>Right.") == shown.stdout.count(b"page.check(") // 2
