"""The rules for verdicts, and our results against our own record."""

import shutil

import pandas as pd
import pytest

from epitravel._paths import BOOK
from epitravel.book.record import REPORT, report
from epitravel.datasets.sources import fetch_sources
from epitravel.papers import sheet
from epitravel.papers._claim import Cells
from epitravel.papers.claims import main_claims, recorded_claims
from epitravel.papers.scorecard import (
    PAPERS,
    is_complete,
    recorded_scorecard,
    scorecard,
    verdict_counts,
)
from epitravel.papers.sheet import (
    FILES_MISSING,
    INFERRED,
    VERDICTS,
    Sheet,
    Tolerance,
    _judge,
    published,
)

STALE = "the record is out of date; if the change is intended, run `make record`"


@pytest.fixture(scope="module")
def fresh(real_data):
    return scorecard()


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


def test_the_record_matches_a_real_run(fresh):
    record = recorded_scorecard()
    exact = ["paper", "source", "claim", "published", "tolerance", "verdict", "cause"]
    assert fresh[exact].to_numpy().tolist() == record[exact].to_numpy().tolist(), STALE
    # The last digit of a fit may differ between machines.
    changed = fresh["computed"] != record["computed"]
    numbers = [pd.to_numeric(table["computed"][changed]).tolist() for table in (fresh, record)]
    assert numbers[0] == pytest.approx(numbers[1], rel=2e-4, abs=1e-4), STALE


def test_the_report_matches_the_record():
    expected = report(recorded_scorecard(), recorded_claims())
    assert REPORT.read_text(encoding="utf-8") == expected, STALE


def test_every_gap_has_a_note_and_enough_numbers_reproduce():
    record = recorded_scorecard()
    assert (record["note"][record["verdict"] != "reproduced"] != "").all()
    counts = verdict_counts(record)
    assert counts.loc["jia"].sum() >= 550 and counts["reproduced"]["jia"] >= 420
    assert counts.loc["hossain"].sum() >= 170 and counts["reproduced"]["hossain"] >= 80


def test_the_readme_quotes_the_recorded_claims():
    rows = (BOOK / "README.md").read_text(encoding="utf-8").splitlines()
    for paper, claims in recorded_claims().groupby("paper"):
        [row] = [row for row in rows if row.startswith(f"| {paper.title()}:")]
        assert row.split(" | ")[1:3] in claims[["published", "ours"]].to_numpy().tolist()


def test_the_recorded_claims_match_a_real_run(fresh):
    pd.testing.assert_frame_equal(main_claims(fresh), recorded_claims(), obj=STALE)


def test_each_paper_has_five_to_eight_claims_with_reasons():
    claims = recorded_claims()
    assert claims["paper"].value_counts().between(5, 8).tolist() == [True] * 4
    assert (claims != "").all(axis=None) and claims["verdict"].isin(VERDICTS).all()


def test_without_data_the_claims_are_marked_as_the_record(no_data):
    claims = main_claims(scorecard("menkir"))
    assert claims["recorded"].all() and set(claims["paper"]) == {"menkir"}


def test_a_claim_takes_the_worst_verdict_of_its_numbers():
    rows = {"claim": ["a", "b"], "published": ["1.0", "2"], "computed": ["1.01", "2.91"]}
    cells = Cells(pd.DataFrame(rows).assign(source="Text", verdict=["reproduced", "differs"]))
    found = cells.claim("Words", "Text", ["a", "b"], "{} to {}", "Why")
    assert found == ("Words", "1.0 to 2", "1.0 to 3", "differs", "Why")


@pytest.mark.parametrize("paper", PAPERS)
def test_a_new_number_in_the_text_raises_until_it_has_a_result(real_data, monkeypatch, paper):
    listed = published(paper)
    listed.loc[len(listed)] = [listed["source"].iloc[0], "a new number", "1"]
    monkeypatch.setattr(sheet, "published", lambda _: listed)
    with pytest.raises(KeyError, match="a new number"):
        scorecard(paper)


def test_a_pass_on_an_inferred_reading_says_so():
    notes = recorded_scorecard().set_index(["paper", "source", "claim"])["note"]
    assert "middle of the scenarios' range" in notes["menkir", "Preprint, timing", "window opens"]
    assert INFERRED in notes["zhao", "Text", "municipalities among the ten"]
    assert INFERRED in notes["hossain", "Text", "R0 2.92: Beijing on day 28"]
    assert notes["hossain", "Text", "R0 1.4: Beijing on day 28"] == ""


def test_a_match_found_after_seeing_the_fits_is_not_reproduced():
    lag = recorded_scorecard("zhao").query("claim == 'best lag, days'")
    assert lag["verdict"].tolist() == ["calibration"]


def test_an_explained_gap_keeps_the_verdict_of_the_stated_method():
    rows = recorded_scorecard().set_index(["paper", "source", "claim"])
    total = rows.loc["menkir", "Preprint, counts", "Africa: central"]
    assert (total["computed"], total["verdict"]) == ("16.834", "differs")
    assert "South Korea" in total["cause"]
    beijing = rows.loc["jia", "Table 12, last block", "Beijing: cases"]
    assert (beijing["computed"], beijing["verdict"]) == ("366", "differs")


@pytest.mark.parametrize(
    ("paper", "absent", "word", "count"),
    [
        ("jia", "tencent_2017_wuhan.tsv", "Tencent", 14),
        ("menkir", "maier_brockmann_digitized.csv", "Maier", 1),
    ],
)
def test_a_missing_extra_file_costs_only_its_own_numbers(
    real_data, tmp_path, monkeypatch, paper, absent, word, count
):
    for path in fetch_sources():
        if path.name != absent:
            shutil.copy(path, tmp_path)
    monkeypatch.setenv("EPITRAVEL_DATA", str(tmp_path))
    scores = scorecard(paper)
    unscored = scores["claim"][scores["note"] == FILES_MISSING]
    assert len(unscored) == count and unscored.str.contains(word).all()
