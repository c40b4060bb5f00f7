"""Forecasts from few files, from counts that are not all in, and for a hub."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import epitravel as et
from epitravel.errors import collected_notices
from epitravel.models.forecast import as_hubverse, forecast_paths, incomplete_dates, past_forecasts
from epitravel.models.travel import estimated_travel

pytestmark = pytest.mark.filterwarnings("ignore::epitravel.Notice")

NAMES = list("ABCDEFGH")
PLACES = pd.DataFrame({"place": NAMES, "population": 1000, "latitude": 0, "longitude": range(8)})


def steady(dates, mean=100):
    rows = pd.MultiIndex.from_product([dates, NAMES], names=["date", "place"]).to_frame(index=False)
    return rows.assign(new_cases=np.random.default_rng(0).poisson(mean, len(rows)))


DAILY = steady(pd.date_range("2024-01-01", "2024-01-28"))
WEEKLY = steady(pd.date_range("2024-01-06", "2024-02-24", freq="7D"))


def forecast(cases, **settings):
    with collected_notices() as notices:
        table = et.forecast_cases(cases, **settings)
    return table.set_index("place"), " ".join(notices)


def test_the_radiation_model_on_a_map_worked_by_hand():
    places = PLACES[:4].assign(population=[100, 300, 100, 500], longitude=[0, 1, -1, 3])
    pulls = np.array([0, 300 / (100 * 500), 100 / (100 * 500), 500 / (500 * 1000)])
    trips = estimated_travel(places[::-1])
    assert list(trips.loc["A"]) == pytest.approx(100 * pulls / pulls.sum())
    assert list(trips.sum(axis=1)) == pytest.approx([100, 300, 100, 500])
    across_the_date_line = estimated_travel(places.assign(longitude=[179, -180, 178, -178]))
    pd.testing.assert_frame_equal(across_the_date_line, trips)


@pytest.mark.parametrize(
    ("places", "message"),
    [
        (PLACES.assign(latitude=4000), "latitude of 'A'.*not in degrees"),
        (PLACES.sample(5001, replace=True).assign(place=range(5001)), "5,000 places at most"),
    ],
)
def test_a_map_that_will_not_do_is_refused(places, message):
    with pytest.raises(et.InputError, match=message):
        estimated_travel(places)


@pytest.mark.parametrize(
    ("places", "said"),
    [
        (PLACES, "travel was estimated"),
        (PLACES.assign(latitude=[np.nan] + [0] * 7), "no coordinates, and so no travel: 'A'"),
        (PLACES[["place", "population"]], "travel was left out"),
        (None, "populations were taken as equal"),
    ],
)
def test_a_forecast_says_what_it_did_without(places, said):
    table, notices = forecast(DAILY, places=places)
    assert said in notices and list(table["q50"]) == pytest.approx([700] * 8, rel=0.12)


def test_paths_add_up_to_the_forecast_and_give_a_narrower_total():
    table, paths = forecast(DAILY, weeks=2)[0], forecast_paths(DAILY, days=14)
    second = paths.loc["2024-02-05":].groupby("place").sum()
    week = table[table["week_ending"] == "2024-02-11"].sort_index()
    assert list(week["q50"]) == list(np.quantile(second, 0.5, axis=1, method="inverted_cdf"))
    assert second.sum().quantile(0.975) < week["q975"].sum()


@pytest.mark.parametrize(
    ("cases", "shares"), [(DAILY, [0.9, 0.7, 0.4, 0.05]), (WEEKLY, [1, 0.3])], ids=["day", "week"]
)
def test_reports_still_filling_in_are_set_aside_unless_overruled(cases, shares):
    dates, whole = cases["date"].unique(), forecast(cases)[0]
    share = cases["date"].map(dict(zip(dates[-len(shares) :], shares, strict=True))).fillna(1)
    short = cases.assign(new_cases=(cases["new_cases"] * share).round())
    assert incomplete_dates(cases).empty
    assert list(incomplete_dates(short)) == list(dates[1 - len(shares) :])
    table, notices = forecast(short)
    assert f"counts to {dates[-len(shares)].date()}" in notices and "incomplete=0" in notices
    assert table["q50"].sum() == pytest.approx(whole["q50"].sum(), rel=0.15)
    assert table.attrs == whole.attrs
    table, notices = forecast(short, incomplete=0)
    assert "incomplete" not in notices and table["q50"].sum() < 0.6 * whole["q50"].sum()
    assert past_forecasts(short)["origin"].max() + pd.Timedelta(days=7) <= dates[-len(shares)]


def test_one_large_place_that_is_late_does_not_make_the_day_incomplete():
    large = (DAILY["place"] == "A") & (DAILY["date"] < "2024-01-28")
    assert incomplete_dates(DAILY.assign(new_cases=DAILY["new_cases"].mask(large, 5000))).empty


@pytest.mark.parametrize("cumulative", [False, True])
def test_a_place_that_stops_reporting_is_carried_on_and_then_left_out(cumulative):
    cases = WEEKLY[
        WEEKLY["date"]
        <= WEEKLY["place"].map({"A": "2024-02-17", "B": "2024-02-03"}).fillna("2025-01-01")
    ]
    if cumulative:
        cases = cases.assign(cases=cases.groupby("place")["new_cases"].cumsum())
        cases = cases.drop(columns="new_cases")
    table, notices = forecast(cases)
    assert table["q50"]["A"] == pytest.approx(100, rel=0.3) and "B" not in table.index
    assert "rate: 'A'" in notices and "left out: 'B'" in notices and "missing" not in notices
    assert past_forecasts(cases)["seen"].min() > 50


@pytest.mark.parametrize(("cases", "since"), [(DAILY, "2024-01-22"), (WEEKLY, "2024-02-24")])
def test_a_busy_place_whose_total_stands_still_is_named(cases, since):
    stuck = (cases["place"] == "A") & (cases["date"] >= since)
    assert "to none" not in forecast(cases)[1]
    notices = forecast(cases.assign(new_cases=cases["new_cases"].mask(stuck, 0)))[1]
    assert "1 place(s) went straight from many cases to none" in notices and "it: 'A'" in notices


@pytest.mark.parametrize("kind", ["new_cases", "cases"])
def test_a_week_that_a_busy_place_skipped_is_interpolated_and_not_scored(kind):
    cases = WEEKLY.assign(cases=WEEKLY.groupby("place")["new_cases"].cumsum())
    skipped = (cases["place"] == "A") & (cases["date"] == "2024-02-17")
    cases = cases.loc[~skipped, ["date", "place", kind]]
    table, notices = forecast(cases)
    assert "count it as none: 'A'" in notices
    assert table["q90"]["A"] == pytest.approx(forecast(WEEKLY)[0]["q90"]["A"], rel=0.15)
    assert past_forecasts(cases)["seen"].between(60, 140).all()


def test_in_a_file_without_zeros_only_a_busy_place_has_stopped():
    cases = steady(WEEKLY["date"].unique(), 1.5).query("new_cases > 0")
    cases["new_cases"] += np.where(cases["place"] == "H", 0, 1)
    busy = WEEKLY.query("place == 'A'").assign(place="Busy")
    cases = pd.concat([cases, busy])
    cases = cases[~(cases["place"].isin(["A", "Busy"]) & (cases["date"] == "2024-02-24"))]
    assert "1 place(s) have stopped reporting" in (notices := forecast(cases)[1])
    assert "rate: 'Busy'." in notices


def test_in_a_file_without_zeros_a_long_silence_after_steady_cases_is_not_none():
    cases = steady(DAILY["date"].unique(), 12)
    starts_late = (cases["place"] == "B") & (cases["date"] < "2024-01-03")
    stops = (cases["place"] == "A") & (cases["date"] > "2024-01-21")
    table, notices = forecast(cases[~starts_late & ~stops])
    assert "rate: 'A'." in notices and table["q50"]["A"] == pytest.approx(84, rel=0.3)


@pytest.mark.parametrize(
    ("dates", "first_end"),
    [
        (WEEKLY["date"], "2024-03-02"),
        (WEEKLY["date"].dt.strftime("%G-W%V"), "2024-03-03"),
        (WEEKLY["date"] - pd.Timedelta(days=5), "2024-03-03"),
    ],
    ids=["Saturdays", "ISO weeks", "Mondays"],
)
def test_weeks_are_dated_by_their_last_day_and_a_hub_gets_23_quantiles(run, save, dates, first_end):
    command = ["forecast", "--cases", save(WEEKLY.assign(date=dates).to_csv(index=False))]
    wide, hub, single = (
        pd.read_csv(io.StringIO(run(*command, *extra.split())[1]))
        for extra in ("--weeks 3", "--weeks 3 --format hubverse --target flu", "--format hubverse")
    )
    ends = list(pd.date_range(first_end, periods=3, freq="7D").astype(str))
    assert ",".join(wide) == "place,week_ending,q025,q10,q25,q50,q75,q90,q975"
    assert list(wide["week_ending"]) == ends * 8 and set(single["target_end_date"]) == {first_end}
    assert set(hub["reference_date"] + hub["target"]) == {f"{first_end}flu"}
    assert list(hub.groupby("horizon")["target_end_date"].first().items()) == list(enumerate(ends))
    grid = hub.pivot(index=["location", "target_end_date"], columns="output_type_id")["value"]
    assert list(grid)[:4] == [0.01, 0.025, 0.05, 0.1] and grid.shape == (24, 23)
    assert grid[0.9].to_dict() == wide.set_index(["place", "week_ending"])["q90"].to_dict()


def test_weeks_dated_by_sundays_are_said_to_begin_then_unless_the_user_says_otherwise():
    sundays = WEEKLY.assign(date=WEEKLY["date"] + pd.Timedelta(days=1))
    table, notices = forecast(sundays, weeks=1)
    assert str(table["week_ending"]["A"].date()) == "2024-03-09" and "dated_by='last'" in notices
    table, notices = forecast(sundays, weeks=1, dated_by="last")
    assert str(table["week_ending"]["A"].date()) == "2024-03-03" and "Sunday" not in notices


def test_a_forecast_keeps_its_dates_as_parquet_does_and_says_what_a_merge_lost():
    table = et.forecast_cases(DAILY)
    table.attrs = json.loads(json.dumps(table.attrs))
    long = as_hubverse(table)
    merged = table.merge(PLACES)
    with pytest.raises(et.InputError, match="lost its dates"):
        as_hubverse(merged)
    pd.testing.assert_frame_equal(as_hubverse(merged, until="2024-01-28", days=7), long)
    weeks = as_hubverse(et.forecast_cases(DAILY, weeks=2).merge(PLACES))
    assert set(weeks["horizon"]) == {0, 1} and set(weeks["reference_date"]) == {"2024-02-04"}


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("--weeks 9", "weeks must lie in [1, 8]"),
        ("--weeks 2 --days 14", "either --days or --weeks"),
        ("--weeks 2 --backtest", "one period"),
        ("--target flu", "needs --format hubverse"),
        ("--origins 3", "needs --backtest"),
        ("--incomplete 40", "incomplete must lie in [0, 23]"),
    ],
)
def test_options_that_cannot_be_met_are_refused(run, save, extra, message):
    status, _, error = run("forecast", "--cases", save(DAILY.to_csv(index=False)), *extra.split())
    assert status == 2 and message in error


@pytest.mark.parametrize("command", ["risk", "arrival", "lag", "imports"])
def test_the_papers_methods_say_why_they_need_measured_flows(run, command):
    status, _, error = run(command, "--source", "A")
    assert status == 2 and "--flows" in error and "estimated from a map" in error
