"""The shape of a lesson, and what happens when a reader changes it."""

import json
import re
import subprocess
import sys

import jupytext
import pandas as pd
import pytest

from epitravel._paths import CHAPTERS
from epitravel.datasets.examples import EXAMPLES
from epitravel.display import page

LESSONS = sorted(CHAPTERS.glob("[1-9]-*.py"))
ASIDE = {"solution", "model-answer", "verify"}
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def code(lesson, without):
    return [
        cell.source
        for cell in jupytext.read(lesson).cells
        if cell.cell_type == "code" and not without & set(cell.metadata.get("tags", []))
    ]


def in_view(lesson):
    return code(lesson, ASIDE | {"fold", "prose"})


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a lesson as a reader's notebook, after some edits, and returns all that it shows."""
    shown = []
    monkeypatch.setattr(page, "display", lambda output: shown.append(getattr(output, "data", "")))

    def run_lesson(name, edits):
        source = "\n".join(code(next(CHAPTERS.glob(f"{name}-*.py")), {"verify", "model-answer"}))
        for old, new in edits.items():
            assert source.count(old) == 1, old
            source = source.replace(old, new)
        exec(source, {})
        shown.append(capsys.readouterr().out)
        return re.sub(r"<style>.*?</style>", "", " ".join(shown), flags=re.S)

    return run_lesson


@each_lesson
def test_over_a_third_of_the_code_is_in_view(lesson):
    def lines(cells):
        return sum(bool(line.strip()) for cell in cells for line in cell.splitlines())

    assert lines(in_view(lesson)) >= 0.35 * lines(code(lesson, ASIDE))


@each_lesson
def test_cells_in_view_use_only_names_that_they_define(lesson):
    check = ["ruff", "check", "--isolated", "--select=F821", "--output-format=json", "-"]
    done = subprocess.run(
        [sys.executable, "-m", *check],
        input="\n".join(in_view(lesson)),
        capture_output=True,
        encoding="utf-8",
    )
    assert [fault["message"] for fault in json.loads(done.stdout)] == []


@each_lesson
def test_figures_equations_and_exercises_are_numbered_in_order(lesson):
    text, chapter = lesson.read_text(encoding="utf-8"), lesson.name[0]
    figures = re.findall(r'number="([\d.]+)"', text)
    assert len(figures) == len(re.findall(r"\.(?:figure|explore)\(", text))
    for found in (figures, re.findall(r"\\tag\{([\d.]+)\}", text)):
        assert found == [f"{chapter}.{n}" for n in range(1, len(found) + 1)]
    assert re.findall(r"^# \*\*(\d)\.", text, re.M) == list("12345")
    assert len(set(re.findall(r'page\.check\("([^"]+)"', text))) == 2


@pytest.mark.parametrize("chapter", sorted(CHAPTERS.glob("*.py")), ids=lambda path: path.stem)
def test_a_finding_holds_no_heading(chapter):
    """A section that opens inside a finding's box breaks the page's layout."""
    for cell in jupytext.read(chapter).cells:
        if "finding" in cell.metadata.get("tags", []):
            assert not re.search("^#", cell.source, re.M), cell.source


@pytest.mark.parametrize("chapter", sorted(CHAPTERS.glob("*.py")), ids=lambda path: path.stem)
def test_no_sentence_wraps_onto_a_number_that_would_start_a_list(chapter):
    text = chapter.read_text(encoding="utf-8")
    assert re.findall(r"^# [^\s\d].*[a-z,]\n# \d+\. .*", text, re.M) == []


def test_every_figure_and_equation_that_the_book_cites_exists():
    book = " ".join(path.read_text(encoding="utf-8") for path in CHAPTERS.glob("*.[pm][yd]"))
    book = book.replace("\n# ", " ")
    assert set(re.findall(r"Figures? (\d\.\d+)", book)) <= set(re.findall(r'number="(.+?)"', book))
    assert set(re.findall(r"quations? \((\d\.\d+)\)", book)) <= set(
        re.findall(r"tag\{(.+?)\}", book)
    )


ONE_OUTBREAK = {
    '["Ebola", "Zika", "Mpox", "Italy", "US", "England", "H1N1"]': '["Italy"]',
    '[ebola, load_outbreak("Zika"), load_outbreak("Mpox")]': "[ebola]",
}
FEW_SOURCES = {"for seed in range(20)": "for seed in range(1)"}
FEW_TRIALS = {"for seed in range(30)": "for seed in range(2)"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "edits", "expected"),
    [
        (1, {"lag = 5 ": "lag = 0 "}, "at a lag of 0 days"),
        (1, {"lag = 5 ": "lag = 16 "}, "at a lag of 16 days"),
        (2, {"R0 = 2.92": "R0 = 0.8", "Tq = 2.0": "Tq = 0.5"}, "R₀ = 0.8"),
        (2, {"R0 = 2.92": "R0 = 1", "threshold = 8": "threshold = 20"}, "20 cases"),
        (2, {"M = 0.001": "M = 0", "first=1, r=1.1": "first=8, r=3"}, "Figure 2.7"),
        (
            3,
            {'today = "2020-01-29"': 'today = "2020-02-19"'},
            "Suizhou has the highest index on 19",
        ),
        (
            3,
            {"city = data.example_place": 'city = "Qamdo"', '= "2020-01-29"': '= "2020-01-24"'},
            "on 24 January",
        ),
        (
            4,
            {
                "delay = 12": "delay = 3",
                "ratio = 2 ": "ratio = 9 ",
                "flying_days = 5": "flying_days = 1",
            },
            "Figure 4.6",
        ),
        (5, {'cutoff = "2020-01-26"': 'cutoff = "2020-02-18"'} | FEW_TRIALS, "On 18 February"),
        (8, {'else "2014-08-10"': 'else "2014-10-26"'} | ONE_OUTBREAK, "26 October"),
        (
            9,
            {
                "reports_so_far = 30": "reports_so_far = 10",
                "days = 14": "days = 3",
                "in beyond.OUTBREAKS": "in ['Italy']",
            },
            "30 April",
        ),
    ],
)
def test_a_student_can_change_the_settings(real_data, run, name, edits, expected):
    text = run(name, edits)
    assert expected in text and text.count("<strong>Right.") == 2


def own_files(cases=EXAMPLES / "cases.csv", places=EXAMPLES / "places.csv"):
    files = {"cases": cases, "flows": EXAMPLES / "flows.csv", "places": places}
    edits = {
        f"{name.upper()} = example.{name}": f"{name.upper()} = {str(path)!r}"
        for name, path in files.items()
    }
    return edits | FEW_SOURCES | {"SOURCE = example.source": "SOURCE = 'Ulmiquell'"}


def test_chapter_6_interprets_a_readers_own_files(run):
    text = run(6, own_files() | {"GENERATION_TIME = 8.4": "GENERATION_TIME = 3"})
    assert "The cases cover 30 places" in text and "Every check passes" in text
    assert "Lodi" not in text and "cannot run" not in text and "files are missing" not in text
    growth, r0 = map(float, re.search(r"Growth of (\S+) a day means R₀ = (\S+) ", text).groups())
    assert r0 == pytest.approx(1 + 3 * growth, abs=0.01)


def test_chapter_6_runs_its_hand_in_on_dataframes(run):
    names = ["cases", "flows", "places", "source"]
    edits = {f"{name.upper()} = example.{name}": f"{name.upper()} = twin.{name}" for name in names}
    edits["example = lodi_files()"] = (
        "example, twin = lodi_files(), et.simulate_outbreak(places=40, second_source_cases=50)"
    )
    edits["FLOWS = example.flows"] = "FLOWS = pd.concat([twin.flows, twin.flights])"
    edits["OBSERVED = None"] = "OBSERVED = twin.observed"
    edits["CALIBRATE_UNTIL = None"] = "CALIBRATE_UNTIL = twin.lockdown"
    text = run(6, edits | FEW_SOURCES)
    assert "These files fail" in text and "five largest estimates" in text
    assert "cannot run" not in text


def test_chapter_6_goes_on_past_weekly_counts(run, tmp_path):
    cases = pd.read_csv(EXAMPLES / "cases.csv", parse_dates=["date"])
    cases[cases["date"].dt.day_of_week == 0].to_csv(tmp_path / "weekly.csv", index=False)
    text = run(6, own_files(cases=tmp_path / "weekly.csv"))
    assert "The lag scan cannot run" in text and "needs daily counts" in text
    assert "Look first at" in text and "Growth of" in text


def test_chapter_6_goes_on_without_populations(run, tmp_path):
    pd.read_csv(EXAMPLES / "places.csv")[["place"]].to_csv(tmp_path / "names.csv", index=False)
    text = run(6, own_files(places=tmp_path / "names.csv"))
    assert "The checks cannot run" in text and "The arrival formula cannot run" in text
    assert "Look first at" in text
