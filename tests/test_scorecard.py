"""The rules for verdicts, and our results against our own record."""

import pandas as pd
import pytest

from epitravel.book.record import REPORT, report
from epitravel.papers.scorecard import is_complete, recorded_scorecard, scorecard, verdict_counts
from epitravel.papers.sheet import Sheet, Tolerance, _judge

STALE = "the record is out of date; if the change is intended, run `make record`"


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("0.950", 0.9504, "reproduced"),
        ("0.950", 0.9506, "close"),
        ("0.950", 0.8, "differs"),
        ("0.004", 0.006, "close"),
        ("5", 4, "differs"),
        ("<23", 22, "reproduced"),
        ("<23", 23, "differs"),
        (">30", float("inf"), "reproduced"),
        ("30", float("inf"), "differs"),
        ("0.5", float("nan"), "differs"),
        ("2020-01-07", "2020-01-06 12:00", "reproduced"),
        ("2020-01-07", "2020-01-08", "close"),
        ("2020-01-07", "2020-01-10", "differs"),
    ],
)
def test_verdicts_follow_the_printed_precision(printed, value, verdict):
    assert _judge(printed, value, None)["verdict"] == verdict


def test_a_wider_tolerance_comes_with_its_reason():
    row = _judge("0.950", 0.951, Tolerance(0.001, "Because."))
    assert (row["verdict"], row["tolerance"], row["note"]) == ("reproduced", "0.001", "Because.")


def test_no_published_number_can_be_forgotten():
    with pytest.raises(KeyError, match="Delta"):
        Sheet("zhao").table()


def test_without_data_only_the_printed_numbers_are_scored(no_data):
    scores = scorecard()
    computed = scores["verdict"] != "no data"
    assert not is_complete(scores) and set(scores["paper"][computed]) == {"hossain"}
    assert (scores["computed"][~computed] == "").all()
    assert (
        scores["verdict"][computed].tolist() == recorded_scorecard()["verdict"][computed].tolist()
    )


def test_the_record_matches_a_real_run(real_data):
    fresh, record = scorecard(), recorded_scorecard()
    exact = ["paper", "source", "claim", "published", "tolerance", "verdict", "cause"]
    assert fresh[exact].to_numpy().tolist() == record[exact].to_numpy().tolist(), STALE
    # The last digit of a fit may differ between machines.
    changed = fresh["computed"] != record["computed"]
    numbers = [pd.to_numeric(table["computed"][changed]).tolist() for table in (fresh, record)]
    assert numbers[0] == pytest.approx(numbers[1], rel=2e-4, abs=1e-4), STALE


def test_the_report_matches_the_record():
    assert REPORT.read_text(encoding="utf-8") == report(recorded_scorecard()), STALE


def test_every_gap_has_a_note_and_enough_numbers_reproduce():
    record = recorded_scorecard()
    assert (record["note"][record["verdict"] != "reproduced"] != "").all()
    counts = verdict_counts(record)
    assert counts.loc["jia"].sum() >= 550 and counts["reproduced"]["jia"] >= 420
    assert counts.loc["hossain"].sum() >= 170 and counts["reproduced"]["hossain"] >= 80


def test_the_readme_quotes_the_record():
    readme = (REPORT.parents[1] / "README.md").read_text(encoding="utf-8")
    counts = verdict_counts(recorded_scorecard()).sum()
    tested = counts[["reproduced", "close", "differs"]].sum()
    assert f"{counts['reproduced']:,} of the {tested:,}" in " ".join(readme.split())
