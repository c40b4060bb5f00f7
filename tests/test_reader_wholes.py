"""Tables whose every cell is readable, and that may still be wrong as a whole."""

import io

import numpy as np
import pandas as pd
import pytest
from support import rows, steady_flows, tidy_cases

from epitravel import InputError, Notice, read_cases, read_flows, read_places
from epitravel.errors import collected_notices
from epitravel.tidy.spacing import period_of

NEW = dict(zip("ABCD", np.random.default_rng(0).poisson(200, (4, 12)), strict=True))
SUM = sum(NEW.values())


def noted(read, source, **options):
    with collected_notices() as notices:
        frame = read(io.StringIO(source) if isinstance(source, str) else source, **options)
    return frame, " | ".join(notices)


def counts(column, **new):
    total = column == "cases"
    return tidy_cases(column, **{name: np.cumsum(n) if total else n for name, n in new.items()})


@pytest.mark.parametrize("column", ["cases", "new_cases"])
@pytest.mark.parametrize(
    ("whole", "said"),
    [
        (SUM + np.arange(12) * 5, "left out 'Z', whose counts are about the sum"),
        (SUM - 90 * (np.arange(12) % 5 == 0), "left out 'Z'"),
        (np.random.default_rng(1).poisson(800, 12), "kept 'Z'.*drop='Z'"),
        (SUM * 2, "^$"),
    ],
)
def test_a_whole_is_left_out_only_if_it_is_certain(column, whole, said):
    frame, notices = noted(read_cases, counts(column, **NEW, Z=whole))
    assert pd.Series(notices).str.contains(said).all()
    assert ("Z" in set(frame["place"])) == ("left out" not in said)


def test_regions_beside_their_districts_are_noticed():
    cases = counts("new_cases", **NEW, North=NEW["A"] + NEW["B"], South=NEW["C"] + NEW["D"])
    tiers = cases.assign(level=np.where(cases["place"].isin(list(NEW)), "district", "region"))
    assert "where={'level': 'district'}" in noted(read_cases, tiers)[1]
    notices = noted(read_cases, cases)[1]
    assert "'North' equals 'A', 'B'" in notices.replace("'B', 'A'", "'A', 'B'")
    assert "'South'" in notices and " | " not in notices
    inexact = counts(
        "new_cases", **NEW, North=NEW["A"] + NEW["B"] + 1, South=NEW["C"] + NEW["D"] + 1
    )
    nation = pd.concat([inexact, counts("new_cases", Z=SUM + 3)])
    assert "twice 'Z'" in noted(read_cases, nation)[1]


@pytest.mark.parametrize(
    ("read", "table", "said"),
    [
        (read_cases, counts("cases", **NEW, Z=NEW["B"]), "'B' equals 'Z'"),
        (read_cases, counts("new_cases", **NEW, Z=SUM + 20).sort_values("date")[:15], "drop='Z'"),
        (read_flows, steady_flows(A=50, B=70, C=20, D=60, Z=200), "drop='Z'"),
        (read_places, "place,population\nA,500\nB,700\nC,200\nD,600\nZ,2003", "drop='Z'"),
    ],
)
def test_a_place_that_may_repeat_others_is_kept_and_named(read, table, said):
    assert said in noted(read, table)[1]


def renamed(column, changes):
    cases = counts(column, **NEW)
    early = cases["date"] < "2020-03-07"
    return cases.assign(place=cases["place"].mask(early, cases["place"].replace(changes)))


@pytest.mark.parametrize(
    ("column", "changes", "joined"),
    [
        ("cases", {"A": "Republic of A"}, True),
        ("new_cases", {"A": "A County", "B": "B County"}, True),
        ("new_cases", {"A": "A County"}, False),
        ("cases", {"A": "Varro"}, False),
        ("cases", {"A": "Á"}, True),
    ],
)
def test_a_name_that_changes_is_joined_or_named(column, changes, joined):
    frame, notices = noted(read_cases, renamed(column, changes))
    assert frame.equals(read_cases(counts(column, **NEW))) == joined
    assert f"{changes['A']!r} is 'A'" in notices
    apart = noted(read_cases, renamed(column, changes), rename={changes["A"]: changes["A"]})[0]
    assert changes["A"] in set(apart["place"])


def test_a_pasted_row_is_read_once_unless_each_row_is_a_case():
    ages = pd.concat([counts("new_cases", A=NEW[name]).assign(age=name) for name in "AB"])
    frame, notices = noted(read_cases, pd.concat([ages, ages[:1]]), sum_repeats=True)
    assert frame["new_cases"].sum() == ages["new_cases"].sum() and "exact copy" in notices
    flows = steady_flows(A=5, B=7)
    assert noted(read_flows, pd.concat([flows, flows]))[0].equals(read_flows(flows))
    with pytest.raises(InputError, match="counts='rows'"):
        read_cases(pd.concat([tidy_cases("new_cases", A=[1, 1])] * 2))


@pytest.mark.parametrize(
    ("read", "text", "advice"),
    [
        (read_cases, "date,place,age,cases\n2020-03-01,A,00_04,1\n2020-03-01,A,00_59,4", "overlap"),
        (read_cases, "date,place,is,cases\n2020-03-01,A,cases,9\n2020-03-01,A,deaths,4", "'is'"),
        (read_flows, "origin,destination,Period,travellers\nS,A,202401,5\nS,A,202402,6", "'date'"),
        (read_cases, "Year,WeekNum,place,cases\n2020,1,A,5", "'date': 'Year+WeekNum'"),
        (read_places, "place,year,population\nA,2020,5\nA,2021,6", "where={'year'"),
        (read_flows, "origin,destination,Month,travellers\nS,A,1,5\nS,A,2,6", "'date': 'Month'"),
        (read_cases, "date,place,sex,cases\n2020-03-01,A,all,9\n2020-03-01,A,f,4", "'all'"),
        (read_cases, "date,place,tier,cases\n2020-03-01,A,1,90\n2020-03-01,A,2,90", "twice"),
        (read_flows, "origin,destination,unit,travellers\nS,A,PAS,5\nS,A,SEAT,9", "'PAS'"),
        (read_cases, "Year,Month,place,cases\n2020,1,A,5", "'date': 'Year+Month'"),
    ],
)  # fmt: skip
def test_adding_up_is_not_advised_for_totals_or_periods(read, text, advice):
    with pytest.raises(InputError) as caught:
        read(io.StringIO(text))
    assert advice in str(caught.value) and "sum_repeats" not in str(caught.value)


@pytest.mark.parametrize(
    ("heading", "week", "options", "day", "said"),
    [
        ("week", "2026-01", {}, "2025-12-29", "ISO weeks"),
        ("week", "2026-01", {"week_numbers": "mmwr"}, "2026-01-04", ""),
        ("epiweek", "202601", {}, "2026-01-04", "week_numbers='iso'"),
        ("epi_week", "2026-53", {}, "2026-12-28", "shows that these are ISO"),
        ("date", "2025-W53", {}, "2025-12-28", "shows that these are MMWR"),
        ("date", "202601", {"week_numbers": "mmwr"}, "2026-01-04", ""),
        ("SEM_NOT", "202601", {}, "2025-12-29", "ISO weeks"),
        ("iso_week", "2026-01", {}, "2025-12-29", ""),
    ],
)
def test_the_calendar_of_numbered_weeks(heading, week, options, day, said):
    text = f"{heading},place,new_cases\n{week},A,1"
    frame, notices = noted(read_cases, text, columns={"date": heading}, **options)
    assert rows(frame) == [[day, "A", 1]] and period_of(frame) == (7, 6)
    assert said in notices and bool(said) == bool(notices)


def test_a_week_that_the_stated_calendar_lacks_is_refused():
    with pytest.raises(InputError, match="'2025-W53' is not a date in ISO.*week_numbers='mmwr'"):
        read_cases(io.StringIO("date,place,cases\n2025-W53,A,1"), week_numbers="iso")


WEEKS = pd.DataFrame({"date": pd.date_range("2030-10-04", periods=12, freq="7D"), "place": "A"})
WEEKS["new_cases"] = NEW["A"]


@pytest.mark.parametrize(
    ("weeks", "year"),
    [
        ({}, {"date": "2031", "new_cases": 300}),
        ({"per": "Week"}, {"per": "Year", "new_cases": 300}),
        ({"end": WEEKS["date"] + pd.Timedelta(days=6)}, {"end": "2031-12-31", "new_cases": 300}),
        ({}, {"new_cases": 9000}),
    ],
)
def test_a_years_total_is_not_one_of_the_weeks(weeks, year):
    total = pd.DataFrame([{"date": "2031-01-01", "place": "A"} | year])
    frame, notices = noted(read_cases, pd.concat([WEEKS.assign(**weeks), total]))
    assert rows(frame) == rows(WEEKS) and f"with {year['new_cases']:,} cases" in notices
    assert period_of(frame) == (7, 6 if "end" in weeks else 0)


def test_the_heading_says_which_day_dates_a_week():
    cases = WEEKS.rename(columns={"date": "week_start"})
    assert period_of(read_cases(cases, columns={"date": "week_start"})) == (7, 6)


def test_hidden_undated_and_late_counts_say_what_is_at_stake():
    cases = tidy_cases("new_cases", A=["<5", "≤10", "1-4", "*", 30], B=[20, 10, 30, "NA", ""])
    undated = pd.DataFrame([{"date": "Unknown", "place": "A", "new_cases": 7}])
    frame, notices = noted(read_cases, pd.concat([cases, undated]))
    assert frame.groupby("place")["new_cases"].agg(list).tolist() == [[2, 5, 3, 30], [20, 10, 30]]
    assert notices.index("'B' has none after 2020-03-03") < notices.index("out by 9, of 107")
    assert "60.0% of the cases" in notices and "with 7 cases; the others have 100" in notices


def test_dates_given_once_for_a_block_are_not_unknown():
    with pytest.raises(InputError, match="fill them down"):
        read_cases(io.StringIO("date,place,cases\n2020-03-01,A,1\n,B,2\n2020-03-02,A,3\n,B,4"))


def test_counts_have_no_fractions_unless_the_user_says_so():
    text = "date;place;cases\n2020-03-01;A;980\n2020-03-02;A;1.204"
    assert read_cases(io.StringIO(text))["cases"].tolist() == [980, 1204]
    with pytest.warns(Notice, match="read as a fraction"):
        assert (
            read_cases(io.StringIO(text), counts="daily", decimal="point")["new_cases"][1] == 1.204
        )


def test_a_folder_is_dated_by_its_names_with_one_notice_of_a_kind(save, tmp_path):
    save("Province/State,Country/Region,Last Update,Confirmed\n,A,3/1/20,5", name="03-12-2020.csv")
    save("Country_Region;Last_Update;Confirmed\nA;2020-03-01;1.204", name="03-13-2020.csv")
    save("Country_Region,Confirmed\n", name="03-14-2020.csv")
    save("# About", name="README.md")
    frame, notices = noted(read_cases, tmp_path)
    assert rows(frame) == [["2020-03-12", "A", 5], ["2020-03-13", "A", 1204]]
    assert notices.count("from its name") == 1 and "'README.md'" in notices and "03-14" in notices


def test_files_may_overlap_but_not_disagree(save):
    one = save("place,2020-03-01,2020-03-02\nA,1,2", name="one.csv")
    two = save("date,place,cases\n2020-03-02,A,2\n2020-03-03,A,4", name="two.csv")
    assert noted(read_cases, [one, two, one])[0]["cases"].tolist() == [1, 2, 4]
    revised = save("date,place,cases\n2020-03-03,A,5", name="new.csv")
    with pytest.raises(InputError, match=r"new.csv, row 2: a duplicate of .*two.csv, row 3"):
        read_cases([two, revised])
    with pytest.raises(InputError, match="bad.csv, row 2, column 'cases': 'x'"):
        read_cases([two, save("date,place,cases\n2020-03-04,A,x", name="bad.csv")])
    with pytest.raises(InputError, match="cannot be read as one table"):
        read_cases([two, save("date,place,new_cases\n2020-03-04,A,1")])


def test_a_file_for_each_place(save):
    files = [save("date,cases\n2020-03-01,4", name=f"{name}.csv") for name in ("St. Ives", "B")]
    assert read_cases(files, columns={"place": "filename"})["place"].tolist() == ["B", "St. Ives"]


@pytest.mark.parametrize(
    "header",
    [
        "place,Men,,All,\n\n,2030,2031,2030,2031\n",
        "place,Men,,All,\n,2030,2031,2030,2031",
        ",Men,Men,All,All\nplace,2030,2031,2030,2031",
    ],
)
def test_a_header_of_two_rows(header):
    frame, _ = noted(read_places, f"{header}\nA,1,2,3,4", columns={"population": "All 2031"})
    assert frame["population"].tolist() == [4] and "men_2030" in frame


def test_an_indent_stays_only_where_it_tells_names_apart():
    frame, _ = noted(read_places, "place\n..Ash\nElm .....\nGeorgia\n.Georgia\n.5")
    assert frame["place"].tolist() == [".5", ".Georgia", "Ash", "Elm", "Georgia"]


def test_files_that_may_repeat_each_other_are_not_added_in_silence(save):
    lists = [
        save(f"id,date,place\n7,2020-03-01,A\n{n},2020-03-01,A", name=f"{n}.csv") for n in "12"
    ]
    assert (
        "2.csv, row 2 is also in an earlier file (1 in"
        in noted(read_cases, lists, counts="rows")[1]
    )
    with pytest.raises(InputError, match="another period") as caught:
        read_flows([steady_flows(A=5), steady_flows(A=9)])
    assert "sum_repeats" not in str(caught.value)


def test_a_year_without_week_53_shows_the_calendar():
    text = "year,week,place,new_cases\n2015.0,52.0,A,1\n2016.0,1.0,A,2"
    frame, notices = noted(read_cases, text, columns={"date": "year+week"})
    assert rows(frame) == [["2015-12-27", "A", 1], ["2016-01-03", "A", 2]] and "MMWR" in notices


def test_a_name_that_changes_and_changes_back_is_named():
    cases = counts("cases", **NEW)
    cases.loc[cases["date"].eq("2020-03-05") & cases["place"].eq("A"), "place"] = "Republic of A"
    assert "rename={'Republic of A': 'A'}" in noted(read_cases, cases)[1]


def test_overlapping_files_are_read_once_even_when_repeats_are_added():
    cases = read_cases(counts("new_cases", **NEW))
    assert rows(noted(read_cases, [cases[:30], cases[20:]], sum_repeats=True)[0]) == rows(cases)
    respelt = cases[20:].assign(place=cases["place"].str.lower())
    assert len(noted(read_cases, [cases[:30], respelt])[0]) == len(cases)


def test_a_numbered_case_that_is_listed_twice_is_named():
    text = "{},date,place\n1,2020-03-01,A\n2,2020-03-01,A\n1,2020-03-01,A"
    assert "row 4 repeats an earlier row" in noted(read_cases, text.format("id"), counts="rows")[1]
    assert not noted(read_cases, text.format("age"), counts="rows")[1]


def test_numbers_above_twelve_show_weeks_unless_they_are_seasons():
    text = "date,place,new_cases\n{},A,1\n{},A,2"
    frame, notices = noted(read_cases, text.format("2026-13", "2026-14"))
    assert rows(frame)[0] == ["2026-03-23", "A", 1] and "ISO weeks" in notices
    with pytest.raises(InputError, match="not a date"):
        read_cases(io.StringIO(text.format("2019-20", "2020-21")))


def test_asking_for_weeks_leaves_the_months_of_flows_alone():
    text = "date,origin,destination,travellers\n2026-01,S,A,31\n2026-02,S,A,28"
    assert len(noted(read_flows, text, week_numbers="mmwr", flows_per="month")[0]) == 59


def test_one_places_year_is_found_beside_larger_places():
    total = pd.DataFrame([{"date": "2031-01-01", "place": "A", "new_cases": 9000}])
    weeks = pd.concat([WEEKS, WEEKS.assign(place="B", new_cases=SUM * 9)])
    assert len(noted(read_cases, pd.concat([weeks, total]))[0]) == len(weeks)


def test_a_place_that_reports_monthly_keeps_its_daily_rows():
    cases = counts("new_cases", **NEW)
    cases["reports"] = np.where(cases["place"] == "A", "monthly", "daily")
    assert len(read_cases(cases)) == len(cases)


@pytest.mark.parametrize("date", ["Unknown date", "1900-01-01", "9999-12-31", "0000-00-00"])
def test_a_stand_in_for_a_date_is_no_date(date):
    frame, notices = noted(read_cases, f"date,place,new_cases\n2020-03-01,A,5\n{date},A,7")
    assert rows(frame) == [["2020-03-01", "A", 5]] and "with 7 cases" in notices


def test_a_code_for_missing_is_no_correction():
    frame, notices = noted(read_cases, tidy_cases("new_cases", A=[5, -999, 7], B=[-999] * 3))
    assert frame["new_cases"].tolist() == [5, 7] and "every report of 'B' is empty" in notices
    assert read_cases(tidy_cases("new_cases", A=[5000, -999, -3]))["new_cases"].sum() == 3998


def test_averages_keep_their_fractions():
    text = "date,place,new_cases\n2020-03-01,A,1\n2020-03-02,A,1.143\n2020-03-03,A,2.286"
    assert noted(read_cases, text)[0]["new_cases"].tolist() == [1, 1.143, 2.286]


@pytest.mark.parametrize("name", ["2020/03/22.csv", "2020-03-22/cases.csv", "at_22Mar2020.csv"])
def test_a_day_may_be_anywhere_in_a_files_path(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("place,cases\nA,5")
    assert rows(noted(read_cases, tmp_path)[0]) == [["2020-03-22", "A", 5]]


def test_years_above_their_months_make_dates():
    frame, _ = noted(read_cases, "place,2023,,2024\n,Nov,Dec,Jan\nA,1,2,3")
    assert rows(frame) == [["2023-11-01", "A", 1], ["2023-12-01", "A", 2], ["2024-01-01", "A", 3]]


def test_the_population_may_be_a_covariate_under_its_own_heading():
    frame, _ = noted(read_places, "place,pop\nA,5", columns={"population": "pop"}, covariates="pop")
    assert frame.to_dict("list") == {"place": ["A"], "population": [5], "pop": [5]}
