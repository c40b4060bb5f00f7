"""Every shape of a table gives its tidy rows, and a table of another shape is not taken for it."""

import io

import pandas as pd
import pytest
from support import rows

from epitravel import InputError, Notice, read_arrivals, read_cases, read_flows, read_places

pytestmark = pytest.mark.filterwarnings("ignore::epitravel.Notice")

TWO_DAYS = [
    ["2020-03-02", "A", 1], ["2020-03-02", "B", 2], ["2020-03-03", "A", 3], ["2020-03-03", "B", 5],
]  # fmt: skip
ROUTES = [["S", "A", 1], ["S", "B", 2], ["T", "A", 3], ["T", "B", 4]]


def text(lines):
    return io.StringIO(lines.replace("/ ", "\n"))


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        ("date,A,B/ 2020-03-02,1,2/ 2020-03-03,3,5", {}),
        (",A,B/ 2020-03-02,1,2/ 2020-03-03,3,5", {}),
        ("Giorno,A,B,Total/ 2020-03-02,1,2,3/ 2020-03-03,3,5,8/ Total,4,7,11", {}),
        ('"","date","A","B"/ "1",2020-03-02,1,2/ "2",2020-03-03,3,5', {}),
        (
            "date,what,A,B/ 2020-03-02,c,1,2/ 2020-03-02,d,0,0/ 2020-03-03,c,3,5",
            {"where": {"what": "c"}},
        ),
        ('"","X2020.03.02","X2020.03.03"/ "A",1,3/ "B",2,5', {}),
        ('"2020-03-02" "2020-03-03" "2020-03-04"/ "A" 1 3 NA/ "B" 2 5 NA', {}),
        (
            '"date" "place" "cases"/ "1" 2020-03-02 "A" 1/ "2" 2020-03-02 "B" 2/ '
            '"3" 2020-03-03 "A" 3/ "4" 2020-03-03 "B" 5',
            {},
        ),
        ("place|2020-03-02|2020-03-03/ A|1|3/ B|2|5", {}),
        (
            "place,2020-03-02,2020-03-03/ #adm1,#day,#day/ A,1,3/ "
            "\ufeffplace,2020-03-02,2020-03-03/ B,2,5",
            {},
        ),
        (
            "Province/State,Country/Region,Date,Confirmed/ "
            "A,X,3/2/20,1/ ,B,3/2/20,2/ A,X,3/3/20,3/ ,B,3/3/20,5",
            {"date_order": "mdy"},
        ),
        (
            "Admin2,Province_State,Country_Region,Combined_Key,2020-03-02,2020-03-03/ "
            "a,P,US,A,1,3/ b,P,US,B,2,5",
            {},
        ),
        (
            "y,m,d,place,cases/ 2020,3,2,A,1/ 2020,3,2,B,2/ 2020,3,3,A,3/ 2020,3,3,B,5",
            {"columns": {"date": "y+m+d"}},
        ),
        (
            "A,2020-03-02,1/ B,2020-03-02,2/ A,2020-03-03,3/ B,2020-03-03,5",
            {"columns": {"place": 1, "date": 2, "cases": 3}},
        ),
        (
            "p,d,n/ A,2020-03-02,1/ B,2020-03-02,2/ A,2020-03-03,3/ B,2020-03-03,5",
            {"columns": {"place": 1, "date": 2, "cases": 3}},
        ),
    ],
)
def test_shapes_of_cases(lines, options):
    assert rows(read_cases(text(lines), **options)) == TWO_DAYS


@pytest.mark.parametrize(
    "lines",
    [
        ",A,B/ S,1,2/ T,3,4",
        "from\\to,A,B,Total/ S,1,2,3/ T,3,4,7/ Total,4,6,10",
        "Journeys in 2020/ origin,A,B,All/ S,1,2,3/ T,3,4,7/ All,4,6,10",
        "origin,S,T,A,B/ S,,-,1,2/ T,NA,,3,4",
        '"A","B","C"/ "S",1,2,NA/ "T",3,4,NA',
    ],
)
def test_matrices(lines):
    assert rows(read_flows(text(lines))) == ROUTES


def test_a_matrix_may_be_turned_or_have_codes_for_names():
    assert rows(read_flows(text("destination,S,T/ A,1,3/ B,2,4"), source="S")) == ROUTES
    square = [["01", "01", 0], ["01", "02", 5], ["02", "01", 7], ["02", "02", 0]]
    assert rows(read_flows(text("code,01,02/ 1,0,5/ 2,7,0"))) == square


@pytest.mark.parametrize(
    ("lines", "dated"),
    [
        ("destination,travellers/ A,1/ B,2", False),
        ("date,A,B/ 2020-03-02,1,2", True),
        ("origin,destination,2020-03-02/ S,A,1/ S,B,2", True),
        ("destination,2020-03-02/ A,1/ B,2", True),
        ("date,origin,A,B/ 2020-03-02,S,1,2", True),
    ],
)
def test_flows_from_one_source(lines, dated):
    expected = [route + ["2020-03-02"] * dated for route in ROUTES[:2]]
    assert rows(read_flows(text(lines), source="S")) == expected


@pytest.mark.parametrize(
    ("read", "lines", "options", "message"),
    [
        (read_cases, "date,confirmed,deaths/ 2020-03-02,1,0", {}, "no column 'place' or 'cases'"),
        (read_cases, "date,fips,n/ 2020-03-02,1,0/ 2020-03-02,3,0", {}, "no column 'place'"),
        (read_cases, "a,b/ x,y", {}, "'date' or 'place' or 'cases'.*counts='rows'"),
        (read_cases, "date,b,c/ x,y,z", {"columns": {"place": "p", "cases": "n"}}, "'p' or 'n'"),
        (read_cases, "date,a,b/ 1,2,3", {"columns": {"cases": "a+b"}}, "'cases' is a number"),
        (read_cases, "2020-03-02,A,1/ 2020-03-03,A,2", {}, "no header"),
        (read_flows, "source,target,weight/ 1,2,5/ 1,3,6/ 2,3,1", {}, "no column 'origin'"),
        (read_flows, "origin,passengers,seats/ A,1,2/ B,3,4", {}, "no column 'destination'"),
        (read_flows, "country,y1,y2/ A,1,2/ B,3,4", {"source": "S"}, "no column 'destination'"),
        (read_flows, "destination,travellers/ A,1", {}, "give source='NAME'"),
        (read_flows, "from,destination,travellers/ T,A,1", {"source": "S"}, "no column 'origin'"),
        (read_flows, "origin,destination,travellers/ S,A,1/ ,B,2/ ,C,3", {}, "fill the names down"),
    ],
)
def test_what_is_no_known_shape_is_refused(read, lines, options, message):
    with pytest.raises(InputError, match=message):
        read(text(lines), **options)


@pytest.mark.parametrize(
    ("heading", "cell", "day"),
    [
        *(("date", week, "2019-12-30") for week in ("2020-W01", "2020W1", "2020 w01", "W01 2020")),
        ("date", "2020-W53-7", "2021-01-03"),
        ("year_week", "2020-10", "2020-03-02"),
        ("week", "202010", "2020-03-02"),
        *(("date", month, "2020-10-01") for month in ("2020-10", "2020M10", "Oct 2020")),
    ],
)
def test_weeks_and_months_are_dated_by_their_first_day(heading, cell, day):
    frame = read_cases(text(f"{heading},place,cases/ {cell},A,1"), columns={"date": heading})
    assert rows(frame) == [[day, "A", 1]]


def test_weeks_as_headings_and_weeks_that_do_not_exist():
    assert rows(read_cases(text("place,2020-W10/ A,1"))) == [["2020-03-02", "A", 1]]
    with pytest.raises(InputError, match="'2021-W53' is not a date"):
        read_cases(text("date,place,cases/ 2021-W53,A,1"))


def test_a_line_list_is_counted_with_a_row_for_every_day():
    lines = "id,date,place/ 1,2020-03-02 08:00,Ash/ 2,2020-03-02 09:00,ASH/ 3,2020-03-04,B"
    lines += "/ 4,NA,B/ 5,2020-03-04,"
    with pytest.warns(Notice) as notices:
        frame = read_cases(text(lines), counts="rows")
    assert frame.groupby("place")["new_cases"].agg(list).to_dict() == {
        "Ash": [2, 0, 0],
        "B": [0, 0, 1],
    }
    said = " ".join(str(notice.message) for notice in notices)
    assert "row 6, column 'place': an empty cell names no place" in said
    assert "row 5, column 'date': 'NA' is no date, so the case was left out" in said


def test_a_line_list_by_week_stays_weekly_and_a_stray_year_is_refused():
    lines = "date,place/ 2020-W10,A/ 2020-W11,A/ 2020-W13,A"
    assert read_cases(text(lines), counts="rows")["new_cases"].tolist() == [1, 1, 0, 1]
    with pytest.raises(InputError, match="row 5, column 'date'.*year mistyped"):
        read_cases(text(lines + "/ 2002-03-02,A"), counts="rows")


def test_a_line_list_may_give_every_case_its_own_time():
    lines = [f"2020-03-02T{n // 3600:02}:{n // 60 % 60:02}:{n % 60:02}Z,A" for n in range(6000)]
    frame = read_cases(text("/ ".join(["date,place", *lines])), counts="rows")
    assert rows(frame) == [["2020-03-02", "A", 6000]]
    times = pd.date_range("2020-03-02 20:00", periods=6000, freq="s", tz="-08:00")
    assert rows(read_cases(pd.DataFrame({"date": times, "place": "A"}), counts="rows")) == rows(
        frame
    )


def test_places_may_be_new():
    frame = read_cases(text("date,New York,New Mexico/ 2020-03-02,1,2"))
    assert frame["place"].tolist() == ["New Mexico", "New York"]


def test_a_place_in_several_columns():
    lines = "county,state,a+b/ Pike,Ohio,x/ Pike,Utah,y/ ,Ohio,z"
    for joined in ("county+state", ["county", "state"]):
        with pytest.warns(Notice, match="kept 'Ohio', which may add up the places within"):
            frame = read_places(text(lines), columns={"place": joined})
        assert frame["place"].tolist() == ["Ohio", "Pike, Ohio", "Pike, Utah"]
    assert read_places(text(lines), columns={"place": "a+b"})["place"].tolist() == [*"xyz"]


@pytest.mark.parametrize("missing", ["NA", "n/a", "N/A", "NaN", "null", "-", "..", "#N/A"])
def test_ways_to_write_a_missing_number(missing):
    cases = f"date,place,cases/ 2020-03-02,NA,1/ 2020-03-03,NA,{missing}"
    with pytest.warns(Notice, match="row 3, column 'cases'.*missing day"):
        assert rows(read_cases(text(cases))) == [["2020-03-02", "NA", 1]]
    with pytest.warns(Notice, match="row 3, column 'travellers'.*left out as unknown"):
        flows = read_flows(text(f"origin,destination,travellers/ S,A,1/ S,B,{missing}"))
    assert rows(flows) == ROUTES[:1]
    places = read_places(text(f"place,population/ A,1/ B,{missing}"))
    assert places["population"].isna().tolist() == [False, True]


@pytest.mark.parametrize(("cell", "number"), [("(12)", -12), ("12-", -12), ("(1,234.5)", -1234.5)])
def test_accountants_negatives(cell, number):
    frame = read_cases(text(f"date;place;new_cases/ 2020-03-02;A;{cell}"))
    assert frame["new_cases"].tolist() == [number]


def test_arrivals():
    lines = "place,date/ B,2020-03-05/ A,2020-03-09/ C,/ B,2020-03-02"
    with pytest.raises(InputError, match="row 5: a duplicate of row 2.*keep the earliest"):
        read_arrivals(text(lines))
    with pytest.warns(Notice, match="row 4.*no report yet"):
        frame = read_arrivals(text(lines), sum_repeats=True)
    assert rows(frame) == [["A", "2020-03-09"], ["B", "2020-03-02"]]


def test_a_monthly_summary_among_days_is_ignored():
    with pytest.warns(Notice, match="ignored the columns 'Mar 2020'"):
        frame = read_cases(text("place,2020-03-02,2020-03-03,Mar 2020/ A,1,3,4/ B,2,5,7"))
    assert rows(frame) == TWO_DAYS


def test_one_column_may_go_by_its_number():
    frame = read_cases(
        text("id,town,2020-03-02,2020-03-03/ 9,A,1,3/ 8,B,2,5"), columns={"place": 2}
    )
    assert rows(frame) == TWO_DAYS


def test_mostly_blank_places_can_be_dropped_on_request():
    frame = read_flows(text("origin,destination,travellers/ S,A,1/ ,B,2/ ,C,3"), drop="")
    assert rows(frame) == ROUTES[:1]
