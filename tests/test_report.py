import hashlib
import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

import epitravel as et
from epitravel import report
from epitravel.book._example_report import add_example_report
from epitravel.datasets import load_outbreak
from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import InputError, without_notices
from epitravel.models.first_reports import past_chances
from epitravel.models.forecast import forecast_paths, past_forecasts
from epitravel.report._confidence import Comparison, hardest
from epitravel.report._document import _extent
from epitravel.report._look_first import look_first
from epitravel.report._next_week import _leaps, next_week
from epitravel.report._present import present
from epitravel.report._section import Section
from epitravel.report._situation import Settings, Situation
from epitravel.report._travel import checks
from epitravel.report._weeks import directions
from epitravel.report._where_next import next_reports
from epitravel.report._words import rough

CASES, FLOWS, PLACES = (pd.read_csv(EXAMPLES / f"{n}.csv") for n in ("cases", "flows", "places"))
FILES = ["--cases", EXAMPLES / "cases.csv", "--flows", EXAMPLES / "flows.csv"]
FILES += ["--source", "Ulmiquell"]
AWKWARD = "=1+1 <img src=x onerror=alert(1)> & $x$"


def words(path, part="summary"):
    section = re.search(f'<section id="{part}">(.*?)</section>', path.read_text("utf-8"), re.S)
    return html.unescape(re.sub("<[^>]+>", " ", section[1]))


def write(folder, cases=CASES, flows=FLOWS, places=PLACES, source="Ulmiquell", **settings):
    with without_notices():
        out = folder / "report.html"
        return et.write_report(cases, flows, source, out, places=places, **settings)


def weekly(**counts):
    """New cases in weeks that are dated by their Mondays. The last is 4 to 10 August 2014."""
    grid = pd.DataFrame(counts)
    grid.index = pd.date_range(end="2014-08-04", periods=len(grid), freq="7D", name="date")
    return grid.reset_index().melt("date", var_name="place", value_name="new_cases").dropna()


def daily(**counts):
    """New cases on days that end on Sunday 24 July 2022."""
    grid = pd.DataFrame(counts)
    grid.index = pd.date_range(end="2022-07-24", periods=len(grid), name="date")
    return grid.reset_index().melt("date", var_name="place", value_name="new_cases")


def situation_of(cases, source=None, flows=None, places=None, **settings):
    tables = {"cases": cases, "flows": flows, "places": places}
    tables = {name: table for name, table in tables.items() if table is not None}
    for table in tables.values():
        if "date" in table:
            table["date"] = pd.to_datetime(table["date"])
    return Situation(tables, source, Settings(**settings))


@pytest.fixture
def quiet(monkeypatch):
    """For tests of one section's words, which need neither its notices nor its figures."""
    monkeypatch.setattr("epitravel.report._section.inline_svg", lambda *_: "")
    with without_notices():
        yield


DISTRICTS = weekly(
    Peaked=[20, 50, 90, 160, 200, 150, 110, 70],
    Surging=[0, 1, 2, 8, 18, 25, 29, 160],
    Steady=[30, 34, 29, 33, 31, 30, 35, 32],
    Fresh=[0, 0, 0, 0, 0, 0, 0, 2],
)
UNCHECKED = Section("")


@pytest.fixture(scope="module")
def early(tmp_path_factory):
    """As of a day when some places are still waiting, with one awkward name."""
    top = CASES.query("place != 'Ulmiquell'").groupby("place")["cases"].max().idxmax()
    tables = [table.replace(top, AWKWARD) for table in (CASES, FLOWS, PLACES)]
    folder = tmp_path_factory.mktemp("report")
    return write(folder, *tables, until="2020-01-16", title=AWKWARD), tables


def test_the_summary_quotes_the_methods_own_results(early):
    path, (cases, flows, places) = early
    with without_notices():
        until = {"until": "2020-01-16"}
        ranking = et.rank_risk(cases, flows, "Ulmiquell", places, covariates="population", **until)
        chances = et.where_next(flows, "Ulmiquell", cases=cases, **until)
        total = forecast_paths(cases, flows, places, **until).sum()
    low, high = (rough(total.quantile(q, interpolation="lower")) for q in (0.025, 0.975))
    summary = words(path)
    assert f"Plan for {low} to {high} new cases from 17 to 23 January" in summary
    assert f"by 30 January. The likeliest: {chances['place'][0]} (" in summary
    assert f"About {rough(chances['probability'].sum())} are expected to report one" in summary
    assert "Ulmiquell is the analyst's assumption" in summary and "estimated" not in summary
    place, index = ranking.iloc[0][["place", "risk_index"]]
    assert re.search(rf"{re.escape(place)}[-\d, ]+ {index:.1f} ", words(path, "part-2"))
    assert re.search(
        "does not set the order.*risk index, whole outbreak", words(path, "part-2"), re.S
    )


def test_the_command_runs_on_cases_alone_and_says_what_to_supply(run, tmp_path):
    cases, out = tmp_path / "cases.csv", tmp_path / "out.html"
    DISTRICTS.to_csv(cases, index=False)
    status, printed, terminal = run("report", "--cases", cases, "--out", out, "--title", "Fever")
    assert (status, printed) == (0, "") and "missing" not in terminal
    assert "<h1>Fever: the situation on 10 August 2014</h1>" in out.read_text("utf-8")
    summary = words(out)
    assert "4 to 10 August, had 264 new cases, 52% more than the week before" in summary
    assert "Surging (from 18 to 160)" in summary and re.search(r"10 August:\s+Fresh\.", summary)
    assert "Surging (160 cases against" in summary and "Peaked (70 cases" not in summary
    for text in (summary, terminal):
        assert re.search(r"Where may it appear next\?”? It needs .*\(--places\)", text)
    record = words(out, "record")
    assert hashlib.sha256(cases.read_bytes()).hexdigest() in record and "--title Fever" in record
    assert run("report", "--cases", cases, "--out", out, "--forecast-days", "14")[0] == 0
    assert "from 11 to 24 August" in words(out) and sorted(tmp_path.iterdir()) == [cases, out]


def test_estimated_travel_is_called_that_and_gives_no_risk_index(tmp_path):
    path = write(tmp_path, flows=None, until="2020-01-12", next_days=5)
    assert "by 17 January" in words(path) and "rests on estimated travel" in words(path)
    assert "There is no risk index" in words(path, "part-2")
    assert all("estimated travel" in words(path, f"part-{n}") for n in (2, 3, 4))
    assert all(re.search(r"\d km", words(path, f"part-{n}")) for n in (1, 4))


@pytest.mark.parametrize(
    ("counts", "direction"),
    [
        ([120, 234, 284, 374], 1),
        ([1000, 1080, 1170, 1260], 1),
        ([850, 928, 913, 793], 0),
        ([300, 100, 300, 220], 0),
        ([1, 2, 3, 5], 0),
        ([400, 420, 300, 200], -1),
        ([50], 0),
    ],
)
def test_only_a_clear_change_is_a_trend(counts, direction):
    assert directions(np.array([counts])).tolist() == [direction]


@pytest.mark.parametrize("given", [None, 1])
def test_an_incomplete_week_is_no_fall(quiet, given):
    cases = weekly(A=[50, 70, 100, 140, 200, 280, 40], B=[60, 80, 110, 150, 210, 290, 50])
    situation = situation_of(cases, incomplete=given)
    opening = present(situation)
    assert opening.answer.startswith("Up to 3 August, reported cases are rising.")
    assert "4 to 10 August (90 cases)" in opening.trust
    assert "look incomplete" in next_week(situation).trust


def test_a_place_whose_reports_stop_is_named_and_is_no_fall(quiet):
    cases = weekly(A=[50, 70, 100, 140, 200], B=[60, 80, 110, 150, 210], C=[*[160] * 4, None])
    situation = situation_of(cases)
    opening = present(situation)
    assert opening.answer.startswith("Where reports came in, cases are rising.")
    assert "missing from C" in opening.trust and "from C" in look_first(situation, UNCHECKED).trust


@pytest.mark.parametrize(
    ("up", "lead"),
    [
        ([50, 80, 110, 150], "Reported cases are rising in some places and falling in others."),
        ([50, 120, 250, 450], "Reported cases are rising overall, but the total hides opposite"),
    ],
)
def test_opposite_trends_are_named(quiet, up, lead):
    opening = present(situation_of(weekly(Up=up, Down=[150, 120, 80, 50], Level=[40] * 4)))
    assert opening.answer.startswith(lead)
    assert opening.facts["Rising over the last four weeks"] == f"Up (from 50 to {up[-1]})"
    assert opening.facts["Falling over the last four weeks"] == "Down (from 150 to 50)"


@pytest.mark.parametrize("other", [[20, 12, 6, 2], [150, 40, 150, 60], [150, 62, 70, 60]])
def test_a_small_fall_or_an_odd_week_is_no_opposite_trend(quiet, other):
    opening = present(situation_of(weekly(Up=[100, 150, 250, 400], Other=other)))
    assert opening.answer.startswith("Reported cases are rising. ")
    assert opening.facts["Clearest rises, week on week"] == "Up (from 250 to 400)"


@pytest.mark.parametrize(("usual_sunday", "incomplete"), [(25, 0), (200, 1)])
def test_a_low_day_is_kept_if_it_is_usually_quiet(quiet, usual_sunday, incomplete):
    counts = [*([200] * 6 + [usual_sunday]) * 3, *[200] * 6, 4]
    situation = situation_of(daily(A=counts, B=counts))
    assert situation.incomplete == incomplete
    assert ("looks incomplete" in present(situation).trust) == bool(incomplete)


def test_a_change_that_rests_on_a_batch_gets_no_percentage(quiet):
    growing = [round(10 * 1.05**day) for day in range(28)]
    assert "% more" in present(situation_of(daily(Growing=growing, Level=[50] * 28))).answer
    batched = [50] * 13 + [350] + [0] * 6 + [50] * 8
    opening = present(situation_of(daily(Growing=growing, Level=batched)))
    assert "%" not in opening.answer and "batches" in opening.trust
    assert not any("week on week" in name for name in opening.facts)
    assert re.fullmatch(r"Growing \([^)]+\)", opening.facts["Rising over the last four weeks"])


@pytest.mark.parametrize(("opening", "new"), [(4, "no new place"), (0, "B")])
def test_a_place_is_new_only_as_far_as_the_counts_show(quiet, opening, new):
    cases = daily(A=range(0, 280, 10), B=[opening] * 25 + [opening + 2] * 3)
    situation = situation_of(cases.rename(columns={"new_cases": "cases"}))
    assert present(situation).facts["First cases in these counts, 11 to 24 July"] == new
    assert ("so far" if opening else "since 27 June 2022") in _extent(situation)


@pytest.mark.parametrize("source", ["Peaked", None])
def test_with_flows_a_place_must_outrun_both_travel_and_the_forecast(quiet, source):
    flows = pd.DataFrame({"origin": "Peaked", "destination": ["Steady", "Surging", "Fresh"]})
    situation = situation_of(DISTRICTS, source, flows.assign(travellers=[10, 20, 40]))
    answer = look_first(situation, UNCHECKED).answer
    assert answer.startswith("Surging (160 cases against") and "either travel from" in answer
    assert "Steady" not in answer


@pytest.mark.parametrize("weeks", [2, 8])
def test_cases_that_travel_explains_are_no_surprise_however_short_the_counts(quiet, weeks):
    flows = pd.DataFrame({"origin": "Peaked", "destination": ["Steady", "Surging"]})
    cases = DISTRICTS.groupby("place").tail(weeks).copy()
    situation = situation_of(cases, "Peaked", flows.assign(travellers=[32, 160]))
    assert "none had cases well above" in look_first(situation, UNCHECKED).answer


@pytest.mark.parametrize("surge", [100, 400])
def test_a_tiny_surprise_is_named_only_if_there_is_no_larger_one(quiet, surge):
    cases = weekly(Large=[5000] * 8, Middling=[*[100] * 7, surge], Tiny=[*[2] * 7, 20])
    assert ("Tiny" in look_first(situation_of(cases), UNCHECKED).answer) == (surge == 100)


@pytest.mark.parametrize("growth", [1, 1.4])
def test_the_largest_outbreak_is_named_if_it_rises_as_expected(quiet, growth):
    cases = weekly(Large=(500 * growth ** np.arange(8)).round(), Small=[30] * 8)
    answer = look_first(situation_of(cases), UNCHECKED).answer
    assert answer.startswith("Large, which had the most cases") == (growth > 1)


@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [
        ((0.8, 0.7, 0.9), "better than"),
        ((0.91, 0.83, 0.99), "only a little better than"),
        ((0.8, 0.6, 1.05), "not clearly better than"),
        ((0.8, np.nan, np.nan), "not clearly better than"),
        ((1.03, 0.9, 1.2), "no better than"),
        ((1.26, 0.99, 1.57), "probably worse than"),
        ((1.05, 1.01, 1.1), "worse than"),
    ],
)
def test_a_forecast_is_judged_by_the_rule_that_is_hardest_to_beat(ratio, verdict):
    worst = hardest([Comparison("easy", 0.85, 0.8, 0.9), Comparison("other", *ratio)])
    assert (worst.verdict, worst.won) == (verdict, verdict == "better than")


LEVEL = weekly(**dict(zip("ABC", np.random.default_rng(0).poisson(40, (3, 14)), strict=True)))


@pytest.mark.parametrize(
    ("low", "high", "incomplete", "grade", "reason"),
    [
        (0.9, 1.1, 0, "fair", "was better than"),
        (0.9, 1.1, 1, "weak", "look incomplete"),
        (1.01, 1.02, 0, "weak", "ranges held only"),
        # Sharper than the growth rival, but not than no change.
        (0.2, 5, 0, "weak", "than assuming no change"),
    ],
)
def test_confidence_is_earned_on_active_places(
    quiet, monkeypatch, low, high, incomplete, grade, reason
):
    def with_ranges(*tables, **settings):
        past = past_forecasts(*tables, **settings)
        past.loc[:, "q025":"q975"] = np.outer(past["seen"], np.geomspace(low, high, 7)).round() + 1
        return past

    monkeypatch.setattr("epitravel.report._next_week.past_forecasts", with_ranges)
    section = next_week(situation_of(LEVEL, incomplete=incomplete))
    assert section.grade == grade and reason in section.trust


def test_a_place_that_never_reported_gets_no_forecast_of_its_own(quiet):
    section = next_week(situation_of(pd.concat([LEVEL, weekly(Silent=[0] * 14)])))
    assert "Silent" not in "".join(section.body) and "are not listed" in section.body[0]


def test_where_next_must_beat_the_recent_rate_too(quiet, monkeypatch):
    """Half of those waiting report each week, so the recent rate is as good as an even chance."""
    first = np.repeat(range(7), [64, 32, 16, 8, 4, 2, 2])
    cases = weekly(**{f"P{n}": (np.arange(6) >= week).astype(int) for n, week in enumerate(first)})
    places = pd.DataFrame({"place": cases["place"].unique(), "population": 1000})
    places = places.assign(latitude=places.index / 10, longitude=0.0)

    def even_chances(*tables, **settings):
        return past_chances(*tables, **settings).assign(probability=0.5, rival=0.01)

    monkeypatch.setattr("epitravel.report._where_next.past_chances", even_chances)
    situation = situation_of(cases, places=places, next_days=7, incomplete=0, borders=False)
    section = next_reports(situation, UNCHECKED)
    assert section.grade == "weak" and "than giving every place the recent rate" in section.trust


def test_checks_that_pass_still_name_the_places_far_beyond_travel(quiet):
    remote = FLOWS.groupby("destination")["travellers"].sum().idxmin()
    plain = checks(situation_of(CASES.copy(), "Ulmiquell", FLOWS.copy(), PLACES))
    assert plain.answer.startswith("Perhaps.") and "proves little" in plain.trust
    cases = CASES.assign(cases=CASES["cases"].mask(CASES["place"] == remote, 25 * CASES["cases"]))
    checked = checks(situation_of(cases, "Ulmiquell", FLOWS.copy(), PLACES))
    assert (
        checked.answer.startswith("Only loosely.") and f"travellers in {remote}." in checked.answer
    )


def test_one_good_past_date_earns_no_confidence(early):
    where_next = words(early[0]).split("Where may it")[1]
    assert (
        "Low confidence" in where_next and "In 1 test" in where_next and "says little" in where_next
    )


def test_a_failed_check_changes_the_wording_and_names_no_cause(quiet):
    remote = CASES["place"] == FLOWS.groupby("destination")["travellers"].sum().idxmin()
    cases = CASES.assign(cases=CASES["cases"].mask(remote, 150 * CASES["cases"]))
    situation = situation_of(cases, "Ulmiquell", FLOWS.copy(), PLACES)
    checked = checks(situation)
    assert checked.grade == "weak" and "but not why" in checked.trust
    assert not re.search("(another|second) source", " ".join([checked.answer, *checked.body]))
    assert "poor yardstick" in look_first(situation, checked).trust


def test_a_name_that_fails_to_join_blanks_nothing_and_gets_its_remedy(run, tmp_path):
    cases, places, out = (tmp_path / name for name in ("cases.csv", "places.csv", "out.html"))
    reached = CASES.query("date <= '2020-01-12'").replace("Orvaezmoor", "DR Orva")
    reached[reached.groupby("place")["cases"].transform("max") > 0].to_csv(cases, index=False)
    PLACES.replace("Orvaezmoor", "Distant Republic of Orva").to_csv(places, index=False)
    status, _, terminal = run("report", "--cases", cases, "--places", places, "--out", out)
    assert status == 0 and "--rename 'Distant Republic of Orva=DR Orva'" in terminal
    summary = words(out)
    assert "do not match up for DR Orva" in summary and "Plan for" in summary
    assert "likeliest" in summary and "Distant Republic" not in words(out, "part-4")
    assert f" of {len(PLACES)} places" in out.read_text("utf-8")


def test_monthly_counts_give_their_totals_and_the_risk_index(tmp_path):
    outbreak = et.simulate_outbreak(places=30, days=130, lockdown_day=60)
    monthly = outbreak.cases[outbreak.cases["date"].dt.is_month_end]
    summary = words(write(tmp_path, monthly, outbreak.flows, outbreak.places, outbreak.source))
    assert "No trend can be given" in summary and "Most cases so far" in summary
    assert "covers the whole outbreak" in summary


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"forecast_days": 10}, "whole weeks"),
        ({"forecast_days": 70}, "forecast_days must lie"),
        ({"next_days": 0}, "next_days must lie"),
        ({"incomplete": 9}, "incomplete must lie"),
        ({"source": "Stedy"}, "nearest: 'Steady'"),
    ],
)
def test_a_bad_setting_is_an_error(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        write(tmp_path, DISTRICTS, None, None, **{"source": None} | settings)


def test_the_books_page_tells_what_followed_the_ebola_report(real_data, tmp_path):
    add_example_report(tmp_path / "cache", tmp_path)
    summary, ebola = words(tmp_path / "example-report.html"), load_outbreak("Ebola")
    assert "Reported cases are rising" in summary
    assert re.search(r"look first\?\s+Montserrado \(89 cases", summary)
    totals = ebola.cases.pivot(index="date", columns="place", values="cases")
    new = totals.diff().loc["2014-08-10":"2014-08-24"]
    assert new.sum(axis=1).tolist() == [374, 466, 655]
    assert new["Montserrado"].tolist() == [89, 116, 169]
    assert (
        new["Kailahun"].tolist()[:2] == [51, 28] and totals.loc["2014-08-10"].idxmax() == "Kailahun"
    )
    named = re.findall(r"(\w+) \(\d+%\)", summary)
    assert len(named) == 3 and (totals.loc["2014-08-24", named] > 0).sum() == 1


def test_a_forecast_that_leaps_above_the_common_trend_is_doubted():
    rows = pd.DataFrame(
        {"latest week": [1000, 80, 1, 0], "middle": [1500, 290, 9, 30]},
        ["Large", "Leaps", "Small", "Quiet"],
    )
    assert list(_leaps(rows, 7)) == ["Leaps", "Quiet"]
    assert _leaps(rows.assign(middle=rows["latest week"] * 4), 7).empty
    assert _leaps(rows.drop(columns="latest week"), 7).empty


def test_the_table_marks_the_rising_places_that_the_summary_only_counts(quiet):
    rising = {f"Up {n}": [10, 20, 40, 80 + n] for n in range(6)}
    section = present(situation_of(weekly(Flat=[50] * 4, **rising)))
    assert section.facts["Clearest rises, week on week"].endswith("and 2 more")
    assert "".join(section.body).count("<td>rising</td>") == 6


def test_a_place_that_is_long_overdue_is_not_called_the_likeliest(real_data, quiet):
    zika = load_outbreak("Zika")
    cases = zika.cases.query("date <= '2016-01-30'").copy()
    section = next_reports(situation_of(cases, places=zika.places), UNCHECKED)
    assert "Bogota" not in section.answer and "Bogota" in section.facts["Long expected, yet silent"]
    assert re.search(r"Bogota Dc\s+–\s+yes", re.sub("<[^>]+>", " ", section.body[2]))


def test_the_stand_in_is_labelled_on_the_page_and_on_each_figure(tmp_path, monkeypatch):
    monkeypatch.setenv("EPITRAVEL_DATA", str(tmp_path))
    monkeypatch.setenv("EPITRAVEL_OFFLINE", "1")
    add_example_report(tmp_path / "cache", tmp_path)
    page = (tmp_path / "example-report.html").read_text("utf-8")
    assert "is invented" in page and "Ebola" not in page and page.count('<section id="part-') == 4
    assert page.count("<figcaption>") == page.count('<figcaption><span class="simulated">') == 4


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
    assert AWKWARD in page.inner_text("#summary") and AWKWARD in page.inner_text("h1")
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


@pytest.mark.slow
def test_the_summary_fits_on_the_first_printed_page(early, browser):
    # US Letter, the shorter of the usual papers, inside the page's margins.
    width, height = (round(mm / 25.4 * 96) for mm in (210 - 30, 279 - 24))
    page = browser.new_page(viewport={"width": width, "height": height})
    page.emulate_media(media="print")
    page.goto(early[0].as_uri())
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] <= height
    page.close()
