"""Choosing rows, joining names, and the checks that stand between a file and a wrong answer."""

import numpy as np
import pandas as pd
import pytest
from support import rows, steady_flows, tidy_cases

import epitravel as et
from epitravel import InputError, Notice, read_cases, read_flows, read_places
from epitravel.models.tables import daily_outflow
from epitravel.tidy.names import name_key

EPIDEMIC = et.Epidemic(2.4, 10)
TOTALS = {"A": [1, 3, 7, 9, 14, 20], "B": [2, 5, 6, 11, 12, 18], "C": [0, 1, 4, 5, 9, 11]}
DAILY = {name: np.diff(totals, prepend=0).tolist() for name, totals in TOTALS.items()}
quiet = pytest.mark.filterwarnings("ignore::epitravel.Notice")


def places_in(frame, column="place"):
    return sorted(set(frame[column]))


def by_age(**ages):
    parts = [tidy_cases(**counts).assign(age=age) for age, counts in ages.items()]
    return pd.concat(parts, ignore_index=True)


def dated_flows(dates, travellers):
    return pd.DataFrame(
        {"origin": "S", "destination": "A", "travellers": travellers, "date": dates}
    )


@pytest.mark.parametrize(
    ("column", "counts", "right", "wrong"),
    [("cases", DAILY, "daily", "cumulative"), ("new_cases", TOTALS, "cumulative", "daily")],
)
def test_numbers_that_contradict_the_assumed_kind_need_the_option(column, counts, right, wrong):
    cases = tidy_cases(column, **counts)
    with pytest.raises(InputError, match=f"look like.*Give counts='{right}'"):
        read_cases(cases)
    assert column not in read_cases(cases, counts=right)
    with pytest.warns(Notice, match=f"read as counts='{wrong}' says"):
        settled = read_cases(cases, counts=wrong)
    pd.testing.assert_frame_equal(read_cases(settled), settled)


def test_corrections_do_not_make_totals_daily():
    corrected = {name: [*range(10, 30), 27, *range(31, 40)] for name in "ABCD"}
    assert len(read_cases(tidy_cases(**corrected))) == 120


def test_daily_counts_come_from_the_column_that_holds_them():
    cases = tidy_cases("total", **TOTALS).assign(new_cases=tidy_cases(**DAILY)["cases"])
    with pytest.warns(Notice, match="'total' holds totals.*taken from 'new_cases'"):
        assert (
            read_cases(cases, columns={"cases": "total"}, counts="daily")["new_cases"].sum() == 49
        )
    cases["total"] = cases["new_cases"] * 2
    assert read_cases(cases, columns={"cases": "total"}, counts="daily")["new_cases"].sum() == 98


@pytest.mark.parametrize("name", ["World", "GLOBAL", "All countries", "Italia"])
def test_a_row_that_adds_up_the_others_is_left_out_unless_named(name):
    cases = tidy_cases(**TOTALS, **{name: np.sum(list(TOTALS.values()), axis=0)})
    with pytest.warns(Notice, match=f"left out '{name}'"):
        assert places_in(read_cases(cases)) == [*"ABC"]
    kept = read_cases(cases, rename={name: name})
    assert name in places_in(read_cases(kept))


def test_continents_go_with_the_world_and_are_otherwise_places():
    flows = steady_flows(World=9, Asia=5, A=1, B=2, ALL=3)
    with pytest.warns(Notice, match="left out 'World', 'Asia'"):
        assert places_in(read_flows(flows), "destination") == ["A", "ALL", "B"]
    assert len(read_flows(flows[1:])) == 4


def test_a_source_with_half_the_cases_is_a_place():
    assert "S" in places_in(read_cases(tidy_cases(**TOTALS, S=[5, 10, 18, 26, 35, 49])))


@pytest.mark.parametrize(
    ("dates", "period", "days"),
    [
        (pd.date_range("2020-03-02", periods=3, freq="7D"), "week", [7] * 3),
        (pd.date_range("2020-01-01", periods=3, freq="MS"), "month", [31, 29, 31]),
        (pd.date_range("2020-01-31", periods=3, freq="ME"), "month", [31, 29, 31]),
        (["2019", "2020"], "year", [365, 366]),
        (pd.date_range("2020-03-02", periods=3, freq="10D"), 10, [10] * 3),
    ],
)
@quiet
def test_evenly_spaced_flows_need_their_unit_and_are_then_spread(dates, period, days):
    flows = dated_flows(dates, np.multiply(days, 900))
    for call in (
        lambda: et.predict_arrival(flows, "S", 5e6, EPIDEMIC),
        lambda: daily_outflow(read_flows(flows), "S"),
        lambda: et.scan_lags(tidy_cases(S=range(9), A=range(9)), flows, "S"),
        lambda: et.trust_checks(tidy_cases(S=range(9), A=range(9)), flows, "S", 5e6),
    ):
        with pytest.raises(InputError, match=f"apart.*flows_per={period!r}"):
            call()
    daily = read_flows(flows, flows_per=period)
    assert daily["travellers"].tolist() == [900] * sum(days)
    assert (daily["date"].diff()[1:] == pd.Timedelta(days=1)).all()
    pd.testing.assert_frame_equal(
        et.predict_arrival(flows, "S", 5e6, EPIDEMIC, flows_per=period),
        et.predict_arrival(steady_flows(A=900), "S", 5e6, EPIDEMIC),
    )


def test_a_stated_unit_stands_unless_the_rows_would_overlap():
    weekly = dated_flows(["2020-03-02", "2020-03-09"], 700)
    with pytest.warns(Notice, match="a week apart.*days between have no flows"):
        assert daily_outflow(read_flows(weekly, flows_per="day"), "S")["S"]["A"] == 700
    with pytest.raises(InputError, match="contradict flows_per='month'.*2020-03-09"):
        read_flows(weekly, flows_per="month")
    with pytest.raises(InputError, match="a second time"):
        read_flows(read_flows(weekly, flows_per="week"), flows_per="week")
    monthly = read_flows(dated_flows(["2021-01-01", "2021-02-01", "2021-03-01"], 30), flows_per=30)
    assert monthly["date"].is_unique and monthly["travellers"].tolist() == [1] * 89


@quiet
def test_dates_that_are_merely_irregular_are_days():
    flows = dated_flows(["2020-03-02", "2020-03-04", "2020-03-09"], 700)
    assert daily_outflow(flows, "S")["S"]["A"] == 700


@pytest.mark.parametrize("column", ["cases", "new_cases"])
def test_weekly_batches_are_not_daily_counts(column):
    def series(daily):
        return np.cumsum(daily) if column == "cases" else daily

    steady = series(np.random.default_rng(0).poisson(30, 35))
    batches = series(np.outer([40, 90, 70, 120, 80], [0, 0, 0, 0, 1, 0, 0]).ravel())
    flows = steady_flows(A=9000, B=5000)
    with pytest.warns(Notice, match="not daily counts.*'S', 'A'|not daily counts.*'A', 'S'"):
        weekly = read_cases(tidy_cases(column, S=batches, A=batches))
    with pytest.raises(InputError, match="needs daily counts.*one batch a week"):
        et.scan_lags(weekly, flows, "S")
    with pytest.warns(Notice) as notices:
        et.scan_lags(tidy_cases(column, S=steady * 5, A=steady, B=batches), flows, "S")
    assert "the cases of 'B' come in one batch a week" in str(notices[0].message)


def test_where_keeps_rows_before_they_are_parsed():
    cases = by_age(young={"A": [1]}, old={"A": [2]}, other={"A": ["<5"]}).assign(year=2020.0)
    assert read_cases(cases, where={"Age": "OLD", "year": 2020})["cases"].tolist() == [2]
    with pytest.warns(Notice, match="added up 2 rows"):
        both = read_cases(cases, where={"age": ["old", "young"]}, sum_repeats=True)
    assert both["cases"].tolist() == [3]
    with pytest.raises(InputError, match=r"no row has 'olde' \(nearest: 'old'\) in column 'age'"):
        read_cases(cases, where={"age": "olde"})
    with pytest.raises(InputError, match="no table has the column 'sex', for where"):
        read_cases(cases[:1], where={"sex": "f"})


def test_a_duplicate_names_what_tells_the_rows_apart():
    cases = by_age(young={"A": [1, 2]}, old={"A": [2, 3]}).assign(id=range(4))
    with pytest.raises(
        InputError,
        match=r"differ in 'age', 'id'.*sum_repeats=True.*where={'age': 'young'}.*place\+age",
    ):
        read_cases(cases)
    with pytest.raises(InputError, match="columns={'date': 'day'} to date them"):
        read_flows(dated_flows(["2020-03-02", "2020-03-03"], 1).rename(columns={"date": "day"}))


@pytest.mark.parametrize(
    ("label", "message"), [("All ages", "where={'age': 'All ages'}"), ("x", "")]
)
def test_subtotals_are_not_added_to_their_parts(label, message):
    whole = {name: np.multiply(totals, 5) for name, totals in TOTALS.items()}
    four_fifths = {name: np.multiply(totals, 4) for name, totals in TOTALS.items()}
    with pytest.raises(InputError, match=f"would count twice.*{message}"):
        read_cases(by_age(young=TOTALS, old=four_fifths, **{label: whole}), sum_repeats=True)


@quiet
def test_sums_with_a_missing_part_or_a_copy():
    cases = by_age(young={"A": [1, np.nan, 3]}, old={"A": [10, 20, 30]})
    assert read_cases(cases, sum_repeats=True)["cases"].tolist() == [11, 33]
    with pytest.warns(Notice, match="1 sum.* too low"):
        daily = read_cases(cases, counts="daily", sum_repeats=True)
    assert daily["new_cases"].tolist() == [11, 20, 33]
    with pytest.warns(Notice, match="row 1: an exact copy of row 0"):
        read_flows(pd.concat([steady_flows(A=1)] * 2, ignore_index=True), sum_repeats=True)


@quiet
def test_only_a_places_population_adds_up():
    places = pd.DataFrame({"place": "A", "group": "G", "population": [1, 2], "age": [5, 9]})
    assert rows(read_places(places, sum_repeats=True)) == [["A", "G", 3]]
    with pytest.raises(InputError, match="column 'age'.*cannot be added up"):
        read_places(places, sum_repeats=True, covariates=["age"])


def test_drop_and_rename():
    flows = steady_flows(**{"Unassigned, Ohio": 1, "Old_name": 2, "B": 3})
    with pytest.warns(Notice) as notices:
        frame = read_flows(flows, drop=["Unassigned", "Z"], rename={"old name": "A"})
    assert rows(frame) == [["S", "A", 2], ["S", "B", 3]]
    idle, partial = (str(notice.message) for notice in notices)
    assert "left out 'Unassigned, Ohio'" in partial and "no table has the place 'Z'" in idle
    with pytest.warns(Notice, match="may be no place. If so, give drop='Unassigned'"):
        assert len(read_flows(flows)) == 3
    with pytest.raises(InputError, match="leaves no origin"):
        read_flows(flows, drop="S")


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        *(("1001", code, True) for code in ("01001", "1001.0", 1001.0, "1,001", "1.001E+03")),
        *(("New York", name, True) for name in ("new_york", "NewYork", "NEW  YORK")),
        ("1.1", "1.10", False),
        ("Zone 1 11", "Zone 11 1", False),
        ("Austria", "Australia", False),
    ],
)
def test_which_spellings_are_one_name(one, other, same):
    assert (name_key(one) == name_key(other)) is same


def test_spellings_in_one_table_are_joined_unless_both_report_on_one_day():
    with pytest.warns(Notice, match="'LODI' is 'Lodi'"):
        assert places_in(read_cases(tidy_cases(Lodi=[1, None], LODI=[None, 2]))) == ["Lodi"]
    with pytest.warns(Notice, match="kept apart"):
        assert places_in(read_cases(tidy_cases(**{"01": [1, 1], "1": [None, 2]}))) == ["01", "1"]


@quiet
def test_spellings_between_tables_follow_the_cases_unless_in_doubt():
    cases = tidy_cases(
        **{"003": TOTALS["A"], "New_York": TOTALS["B"], "C": TOTALS["C"], "D": [1] * 6}
    )
    flows = steady_flows("WUHAN", **{"3": 900, "New York": 500, "C": 200, "d": 20})
    places = pd.DataFrame({"place": [3.0, "NEW YORK", "c", "D"]})
    assert places_in(et.rank_risk(cases, flows, "Wuhan", places)) == ["003", "C", "D", "New_York"]
    with pytest.raises(InputError, match="spelt differently.*rename={'03': '003'}.*drop='03'"):
        et.rank_risk(cases, pd.concat([flows, steady_flows("WUHAN", **{"03": 5})])[::-1], "Wuhan")
