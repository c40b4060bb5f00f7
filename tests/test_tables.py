import pandas as pd
import pytest
from support import steady_flows, tidy_cases

from epitravel import InputError, Notice
from epitravel.tidy.tables import (
    cumulative_counts,
    daily_counts,
    daily_outflow,
    match_destinations,
    total_outflow,
)


def test_missing_days_are_counted_and_filled_by_the_stated_rule():
    with pytest.warns(Notice) as notices:
        totals = cumulative_counts(tidy_cases(A=[1, None, None, 7], B=[None, 2, None, 2]))
    assert totals.to_numpy().tolist() == [[1, 1, 1, 7], [0, 2, 2, 2]]
    before, between = (str(notice.message) for notice in notices)
    assert before.startswith("1 missing day(s) before a place's first row")
    assert between.startswith("3 missing day(s) in 2 place(s), such as 'A' on 2020-03-02")


def test_a_falling_total_is_reported_under_each_rule():
    cases = tidy_cases(A=[5, 9, 8, 10])
    with pytest.warns(Notice, match="1 fall.*2020-03-03: kept as reported"):
        assert cumulative_counts(cases).loc["A"].tolist() == [5, 9, 8, 10]
    with pytest.warns(Notice, match="counted as 0 new cases"):
        assert daily_counts(cases).loc["A"].tolist() == [4, 0, 2]
    with pytest.warns(Notice, match="kept as a negative count"):
        assert daily_counts(cases, keep_negative=True).loc["A"].tolist() == [4, -1, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: pd.concat([t, t.tail(1)]), "date 2020-03-02, place A: this row occurs twice"),
        (lambda t: t.assign(cases=[1, -2]), "cases is negative"),
        (lambda t: t.assign(cases=[1, None]), "cases is empty"),
        (lambda t: t.assign(cases=["1", "x"]), "holds text"),
        (lambda t: t.drop(columns="place"), "no column place"),
        (lambda t: t.assign(date=["01/03/2020", "02/03/2020"]), "not like 2020-01-23"),
        (lambda t: t.assign(date=["2020-03-01", "2200-03-02"]), "is a year mistyped"),
        (lambda t: t.iloc[:0], "no rows"),
    ],
)
def test_a_bad_table_is_refused_with_the_place_and_cause(change, message):
    with pytest.raises(InputError, match=message):
        cumulative_counts(change(tidy_cases(A=[1, 2])))


def test_outflow_leaves_out_the_sources_and_averages_dated_flows():
    flows = pd.concat([steady_flows("S", S=9, T=9, A=4), steady_flows("T", A=1, B=2)])
    with pytest.warns(Notice, match="2 flow.* from a source to a source"):
        totals = total_outflow(flows, ["S", "T"])
    assert totals.to_dict("index") == {
        "A": {"S": 4, "T": 1},
        "B": {"S": 0, "T": 2},
    }
    dated = pd.concat([flows.assign(date="2020-03-01"), flows.tail(1).assign(date="2020-03-02")])
    dated = pd.concat([dated, steady_flows("X", A=1).assign(date="2020-03-09")])
    assert daily_outflow(dated, "T")["T"].to_dict() == {"A": 0.5, "B": 2}


def test_an_unknown_source_gets_its_nearest_match():
    with pytest.raises(InputError, match=r"'wuhann' \(nearest: 'Wuhan'\)"):
        total_outflow(steady_flows("Wuhan", A=1), "wuhann")


def ones(*names):
    return pd.Series(1.0, list(names))


def test_unmatched_places_are_listed_by_size_with_their_share():
    cases = pd.concat([ones("A", *(f"Town {n}" for n in range(29))), pd.Series({"Zed": 70.0})])
    with pytest.warns(Notice) as notices:
        match_destinations(cases, pd.Series({"A": 50.0, "Como": 10.0, "Lodi": 40.0}))
    unvisited, silent = (str(notice.message) for notice in notices)
    assert "30 place(s) with 99.0% of the cases" in unvisited and "travellers: 'Zed', " in unvisited
    assert "50.0% of the travellers" in silent and "left out: 'Lodi', 'Como'" in silent


def test_one_place_spelt_two_ways_is_an_error_but_unrelated_leftovers_are_notices():
    with pytest.raises(InputError, match=r"'Milan' \(nearest: 'Milano'\)"):
        match_destinations(ones("Pavia", "Milan"), ones("Pavia", "Milano"))
    with pytest.warns(Notice) as notices:
        match_destinations(ones("Pavia", "Bari"), ones("Pavia", "Como"))
    assert "0 travellers: 'Bari'" in str(notices[0].message)
    assert "left out: 'Como'" in str(notices[1].message)


def test_numbers_tell_names_apart_but_leading_zeros_do_not():
    with pytest.warns(Notice):
        match_destinations(ones("A", "Town 11"), ones("A", "Town 12"))
    with pytest.raises(InputError, match=r"'007' \(nearest: '7'\)"):
        match_destinations(ones("A", "007"), ones("A", "7"))


def test_rows_under_a_misspelt_source_do_not_vanish_silently():
    flows = pd.concat([steady_flows("Wuhan", A=1), steady_flows("Wuhn", B=1)])
    with pytest.warns(Notice, match="flows from 'Wuhn'"):
        assert list(total_outflow(flows, "Wuhan").index) == ["A"]
