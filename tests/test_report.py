import hashlib
import html
import re
from pathlib import Path

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import epitravel as et
from epitravel import report
from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import without_notices

CASES, FLOWS, PLACES = (pd.read_csv(EXAMPLES / f"{n}.csv") for n in ("cases", "flows", "places"))
FILES = ["--cases", EXAMPLES / "cases.csv", "--flows", EXAMPLES / "flows.csv"]
FILES += ["--source", "Ulmiquell"]
AWKWARD = "=1+1 <img src=x onerror=alert(1)> & $x$"


def words(path, part="summary"):
    section = re.search(f'<section id="{part}">(.*?)</section>', path.read_text("utf-8"), re.S)
    return html.unescape(re.sub("<[^>]+>", " ", section[1]))


def write(folder, cases=CASES, flows=FLOWS, places=PLACES, **settings):
    with without_notices():
        out = folder / "report.html"
        return et.write_report(cases, flows, "Ulmiquell", out, places=places, **settings)


@pytest.fixture(scope="module")
def early(tmp_path_factory):
    """As of a day when some places are still waiting, with one awkward name."""
    top = CASES.query("place != 'Ulmiquell'").groupby("place")["cases"].max().idxmax()
    tables = [table.replace(top, AWKWARD) for table in (CASES, FLOWS, PLACES)]
    return write(tmp_path_factory.mktemp("report"), *tables, until="2020-01-16"), tables


def test_the_summary_quotes_the_methods_own_results(early):
    path, (cases, flows, places) = early
    with without_notices():
        ranking = et.rank_risk(
            cases, flows, "Ulmiquell", places, covariates="population", until="2020-01-16"
        )
        chances = et.where_next(flows, "Ulmiquell", cases=cases, until="2020-01-16")
        ahead = et.forecast_cases(cases, flows, places, until="2020-01-16")
    summary = words(path)
    assert f"At {ranking['place'][0]}" in summary
    assert f"Likeliest: {chances['place'][0]} (" in summary
    assert f"23 January 2020: {ahead['place'][0]}, about" in summary
    assert "could not be worked out" not in summary


def test_the_command_records_what_it_read_and_goes_on_without_places(run, tmp_path):
    out = tmp_path / "out.html"
    status, printed, progress = run("report", *FILES, "--out", out)
    assert (status, printed) == (0, "") and "Reading the files" in progress
    assert words(out).count("needs a places file") == 2 and "Untested" in words(out)
    record = words(out, "record")
    assert hashlib.sha256((EXAMPLES / "cases.csv").read_bytes()).hexdigest() in record
    assert "epitravel report --cases" in record and "--source Ulmiquell" in record
    assert run("report", *FILES, "--out", out, "--until", "2020-02-01")[0] == 0
    assert "1 February 2020" in out.read_text("utf-8") and list(tmp_path.iterdir()) == [out]


def test_a_failed_check_and_a_poor_backtest_change_the_wording(tmp_path, monkeypatch):
    summary = words(write(tmp_path))
    assert "checks pass" in summary and "Ask before acting" in summary
    assert "% better than repeating" in summary

    def poor(past):
        return {"score": 2, "baseline": 1, "ratio": 2, "cover_95": 0.5}

    monkeypatch.setattr("epitravel.report._ahead.forecast_scores", poor)
    rival = CASES["place"] == FLOWS.groupby("destination")["travellers"].sum().idxmin()
    second_source = CASES.assign(cases=CASES["cases"].mask(rival, 150 * CASES["cases"]))
    summary = words(write(tmp_path, second_source))
    assert "checks pass" not in summary and "places to ask about" in summary
    assert "did no better than repeating" in summary and "Do not rely on it" in summary


def test_one_good_past_date_earns_no_confidence(early):
    where_next, next_week = words(early[0]).split("Where will it")[1].split("What may next")
    assert "On 1 past date it did better" in where_next
    assert "Low confidence" in where_next and "by luck" in where_next
    assert "Fair confidence" in next_week


def test_unseen_imports_are_those_of_the_method(tmp_path):
    flights, observed = EXAMPLES / "flights.csv", EXAMPLES / "observed.csv"
    path = write(tmp_path, flows=flights, observed=observed, calibrate_until="2020-01-23")
    with without_notices():
        flown = pd.read_csv(flights).query("date <= @CASES.date.max()")
        found = et.estimate_imports(CASES, flown, PLACES, observed, "Ulmiquell", "2020-01-23")
    assert f"About {found.query('scenario == 1')['imports'].sum():,.0f} infected" in words(path)


@pytest.mark.parametrize("content", ["my notes", "<!doctype html><p>another page", ""])
def test_no_other_file_is_overwritten(run, save, content):
    out = save(content, name="notes.html")
    status, _, error = run("report", *FILES, "--out", out)
    assert status == 2 and "not an earlier report" in error and out.read_text() == content


def test_a_failure_leaves_nothing_behind(run, tmp_path, monkeypatch):
    out = tmp_path / "out.html"
    assert "not an origin" in run("report", *FILES[:4], "--source", "Nowhere", "--out", out)[2]
    assert "there is no folder" in run("report", *FILES, "--out", tmp_path / "a" / "b.html")[2]

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    assert "No space left" in run("report", *FILES, "--out", out)[2]
    monkeypatch.setattr(report, "find_spec", lambda _: None)
    assert "[book]" in run("report", *FILES, "--out", out)[2]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_it_works_offline_on_a_phone_and_names_stay_text(early, browser, theme):
    page = browser.new_page(viewport={"width": 375, "height": 700}, color_scheme=theme)
    events = []
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.goto(early[0].as_uri())
    assert events == [early[0].as_uri()] and page.locator("img").count() == 0
    assert AWKWARD in page.inner_text("#summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    faults = Axe().run(page).response["violations"]
    assert [rule["id"] for rule in faults if rule["impact"] in ("serious", "critical")] == []

    block = page.locator(".sortable", has_text="Cases and travellers")
    assert block.locator("tbody tr:visible").count() == 10
    block.get_by_role("button", name="Show all").click()
    for descending in (True, False):
        block.get_by_role("button", name="travellers").click()
        cells = block.locator("tbody tr:visible td:last-child").all_inner_texts()
        numbers = [float(cell.replace(",", "")) for cell in cells]
        assert len(numbers) == 29 and numbers == sorted(numbers, reverse=descending)
    with page.expect_download() as download:
        block.locator("a.csv").click()
    assert f"'{AWKWARD}" in download.value.path().read_text(encoding="utf-8-sig")
    page.close()
