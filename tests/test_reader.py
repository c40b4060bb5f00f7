"""The reader on small files: the values it gives, and what it says."""

import pandas as pd
import pytest
from support import rows

from epitravel.errors import InputError, Notice
from epitravel.reader import read_cases, read_flows, read_observed, read_places

CASES = "date,place,cases\n"
FLOWS = "origin,destination,travellers\n"


def flows_of(*numbers, separator=";"):
    lines = [FLOWS.strip().split(","), *(["A", f"B{i}", n] for i, n in enumerate(numbers))]
    return "\n".join(separator.join(line) for line in lines)


def cases_on(*dates):
    return "date;place;cases\n" + "".join(f"{date};A;1\n" for date in dates)


def test_cases_are_sorted_and_typed(save):
    frame = read_cases(save(" Place ,DATE,New Cases\nNA,2020-02-25,-1\n007,2020-02-24,3\n"))
    expected = {
        "date": pd.to_datetime(["2020-02-24", "2020-02-25"]).as_unit("ns"),
        "place": ["007", "NA"],
        "new_cases": [3.0, -1.0],
    }
    pd.testing.assert_frame_equal(frame, pd.DataFrame(expected))


def test_columns_win_over_our_own_headings(save):
    path = save("data,place,Provincia,totale_casi\n2020-02-24T18:00:00,x,Lodi,125\n")
    frame = read_cases(path, columns={"date": "data", "place": "provincia", "cases": "Totale casi"})
    assert rows(frame) == [["2020-02-24", "Lodi", 125]]


def test_counts_chooses_between_two_columns(save):
    path = save("date,place,cases,new_cases\n2020-02-24,A,10,2\n")
    assert read_cases(path, counts="daily")["new_cases"].tolist() == [2]
    assert read_cases(path, counts="cumulative")["cases"].tolist() == [10]
    assert read_cases(path, columns={"new_cases": "new_cases"})["new_cases"].tolist() == [2]
    with pytest.warns(Notice, match="used the cumulative counts"):
        assert read_cases(path)["cases"].tolist() == [10]


def test_daily_counts_under_the_heading_cases(save):
    frame = read_cases(save(CASES + "2020-02-24,A,-2\n"), counts="daily")
    assert frame["new_cases"].tolist() == [-2]


def test_an_empty_count_is_a_missing_day(save):
    with pytest.warns(Notice, match=r"row 2, column 'cases'.*missing day \(1 in all\)"):
        frame = read_cases(save(CASES + "2020-02-24,A,\n2020-02-25,A,4\n"))
    assert rows(frame) == [["2020-02-25", "A", 4]]
    assert frame.index.tolist() == [0]


def test_jhu_layout(save):
    path = save(
        "Province/State,Country/Region,Lat,Long,1/22/20\nHubei,China,30.9,112.2,444\n"
        ',"Korea, South",35.9,127.7,1\nDiamond Princess,Canada,,,2\n,Diamond Princess,0,0,3\n'
    )
    with pytest.warns(Notice, match="taken as cumulative.*counts='daily'"):
        frame = read_cases(path)
    assert dict(zip(frame["place"], frame["cases"], strict=True)) == {
        "Diamond Princess": 3,
        "Diamond Princess, Canada": 2,
        "Hubei": 444,
        "Korea, South": 1,
    }


def test_a_wide_file_reports_headings_that_are_not_dates(save):
    with pytest.warns(Notice, match="ignored the columns '2020-02-2S'"):
        frame = read_cases(save("place,2020-02-24,2020-02-2S\nA,1,2\n"), counts="daily")
    assert rows(frame) == [["2020-02-24", "A", 1]]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ('Imports, "2020"\n\nplace,imports\nA,1\n', "above the header in row 3"),
        ("place,imports\n,people\nA,1\n", "row 2: skipped 'people' as units"),
        ("place,imports\nA,1\nTotal,1\n", "row 3, column 'place': 'Total' marks a total"),
        ("place,imports\nA,1\n\nSource: WHO\n", "row 4, column 'place': 'Source: WHO'"),
        ("place;imports\nA;1;check\n", "row 2: there are cells to the right"),
        ("place,imports,detection_factr\nA,1,2\n", "'detection_factr' was not taken"),
    ],
)
def test_what_is_dropped_is_reported(save, text, notice):
    with pytest.warns(Notice, match=notice):
        assert rows(read_observed(save(text))) == [["A", 1]]


def test_names_stay_text(save):
    names = ["007", "1e3", "<b>A</b>", "=1+2", "NA", "null"]
    assert read_places(save("\n".join(["place", *names])))["place"].tolist() == names


def test_names_lose_only_their_typography(save):
    frame = read_places(save("place\n Forli\u0300 \nNew\xa0York\nXi’an\nＬodi\n"))
    assert frame["place"].tolist() == ["Forlì", "Lodi", "New York", "Xi'an"]


def test_names_that_differ_in_case_are_reported(save):
    with pytest.warns(Notice, match="row 3, column 'place': 'LODI' differs from 'Lodi'"):
        assert len(read_places(save("place\nLodi\nLODI\n"))) == 2


def test_places_keep_numeric_columns(save):
    path = save("Note;GDP;Place;Lat;Group;PIL\nhilly;1,5;A;45,314;01;7\n")
    frame = read_places(path, columns={"income": "PIL"}, covariates=["GDP"])
    assert frame.to_dict("records") == [
        {"place": "A", "group": "01", "latitude": 45.314, "gdp": 1.5, "income": 7}
    ]


def test_places_report_gaps_and_spoilt_columns(save):
    with pytest.warns(Notice) as notices:
        frame = read_places(save("place,population,gdp,group\nA,,1,\nB,5,n/a,\n"))
    assert list(frame) == ["place", "population"]
    assert frame["population"].isna().tolist() == [True, False]
    gaps, gdp = (str(notice.message) for notice in notices)
    assert "row 2, column 'group'" in gaps and "2 in 'group', 1 in 'population'" in gaps
    assert "row 3, column 'gdp': 'n/a' is not a number. Left out the column(s) 'gdp'." in gdp


@pytest.mark.parametrize(
    ("numbers", "decimal", "expected"),
    [
        (["1.234", "2,5"], "point", [1234, 2.5]),
        (["1.234", "0.125"], "comma", [1.234, 0.125]),
        (["1,234", "1,234,567", "12,34,567"], None, [1234, 1234567, 1234567]),
        (["1\u202f234,5", "1'000", "1,5E+3", "１２"], None, [1234.5, 1000, 1500, 12]),
        (["1.234"], "point", [1.234]),
        (["1.234"], "comma", [1234]),
    ],
)
def test_numbers(save, numbers, decimal, expected):
    assert read_flows(save(flows_of(*numbers)), decimal=decimal)["travellers"].tolist() == expected


def test_another_column_settles_the_decimal_mark(save):
    assert rows(read_observed(save("place;imports;share\nA;1.234;0,5\n"))) == [["A", 1234]]


def test_a_place_code_does_not_settle_the_decimal_mark(save):
    assert rows(read_observed(save("place;imports\n1.5;1,001\n"), decimal="comma")) == [
        ["1.5", 1.001]
    ]


def test_a_plain_csv_has_decimal_points(save):
    path = save(FLOWS + "A,B,12.345\n")
    assert rows(read_flows(path)) == [["A", "B", 12.345]]
    with pytest.warns(Notice, match="in spite of decimal='comma'"):
        assert rows(read_flows(path, decimal="comma")) == [["A", "B", 12.345]]


def test_a_doubtful_fraction_of_a_case_is_reported(save):
    path = save(CASES + "2020-02-24,A,1.250\n")
    with pytest.warns(Notice, match="read as a fraction.*decimal='comma'"):
        assert read_cases(path)["cases"].tolist() == [1.25]
    assert read_cases(path, decimal="comma")["cases"].tolist() == [1250]


@pytest.mark.parametrize(
    "spelling",
    [
        *("2020-02-24T23:30:00-05:00", "2020/2/24", "20200224", "2020年2月24日", "24.02.2020"),
        *("2/24/20 6:00 PM", "24-Feb-20", "24feb2020", "Monday, February 24th, 2020"),
    ],
)
def test_date_spellings(save, spelling):
    assert rows(read_cases(save(cases_on(spelling)), date_order="mdy")) == [["2020-02-24", "A", 1]]


def test_excel_day_numbers(save):
    with pytest.warns(Notice, match="'43885' was read as the Excel date 2020-02-24"):
        assert rows(read_cases(save(cases_on("43885")))) == [["2020-02-24", "A", 1]]


@pytest.mark.parametrize(("order", "day"), [("dmy", "2020-02-01"), ("mdy", "2020-01-02")])
def test_date_order_settles_day_and_month(save, order, day):
    assert rows(read_cases(save(cases_on("01/02/2020")), date_order=order)) == [[day, "A", 1]]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Forlì"], "cp1252"),
        (["Zürich"], "cp1252"),
        (["Côte d'Ivoire", "São Paulo"], "cp1252"),
        (["上海", "北京", "武汉"], "gb18030"),
        (["武汉"], "gb18030"),
        (["Lodi", "Milano"], "utf_16_le"),
        (["Forlì", "武汉"], "utf_16_be"),
    ],
)
def test_a_detected_encoding_is_reported(save, names, encoding):
    path = save("place,imports\n" + "".join(f"{name},1\n" for name in names), encoding)
    with pytest.warns(Notice, match=f"read as {encoding}.*encoding="):
        assert read_observed(path)["place"].tolist() == names


def test_other_encodings_need_the_option(save):
    path = save("place\nКазань\nМосква\nСамара\n", "cp1251")
    with pytest.raises(InputError, match="cannot be told.*encoding='NAME'"):
        read_places(path)
    with pytest.raises(InputError, match="row 2: the text is not valid ascii"):
        read_places(path, encoding="ascii")
    with pytest.raises(InputError, match="encoding='russian' is not a known encoding"):
        read_places(path, encoding="russian")
    assert read_places(path, encoding="cp1251")["place"][1] == "Москва"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_options_do_not_override_the_file(save, encoding):
    path = save("place\nForlì\n", encoding)
    assert rows(read_places(path, encoding="gb18030", sheet="Data")) == [["Forlì"]]


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_flows, FLOWS + "\nA,B,1\nA,C,-2\n", "row 4, column 'travellers': '-2' is negative"),
        (read_flows, FLOWS + "A,B,n/a\n", "row 2, column 'travellers': 'n/a' is not a number"),
        (read_flows, FLOWS + "A,B,inf\n", "'inf' is not a number"),
        (read_flows, FLOWS + "A,B,1e999\n", "'1e999' is too large"),
        (read_flows, FLOWS + "A,B\n", "row 2, column 'travellers': an empty cell"),
        (read_flows, FLOWS + "A, ,1\n", "row 2, column 'destination': an empty cell"),
        (read_flows, FLOWS + "A,B,1,234\n", "row 2: there are cells to the right"),
        (read_flows, FLOWS + "A,B,1\n" * 60 + "A,B,1,234,567\n", "row 62: there are more cells"),
        (read_flows, "\n" + FLOWS + 'A,B,1\nA,"C,2\n', "row 4: a quotation mark is never closed"),
        (read_flows, FLOWS + 'A,"B,1\nA,C",2\n', "row 2, column 'destination'.*stray quotation"),
        (
            read_flows,
            FLOWS + "A,B,1\nA,C,1\nA,B ,2\n",
            "row 4: a duplicate of row 2, with the same origin 'A' and destination 'B'",
        ),
        (
            read_flows,
            "origin,destination,travels\nA,B,1\n",
            "no column 'travellers' among 'origin', 'destination', 'travels'. "
            "The nearest is 'travels'.*columns={'travellers': 'HEADER'}",
        ),
        (read_flows, flows_of("1.234"), "row 2.*'1.234'.*decimal='point' or decimal='comma'"),
        (read_flows, FLOWS + 'A,B,"1,234"\n', "'1,234'.*decimal="),
        (read_flows, flows_of("1.5", "2,5"), "row 3.*different decimal marks"),
        (read_flows, flows_of("1,23,4"), "'1,23,4' is not a number"),
        (read_cases, CASES + "2020-02-24,A,-1\n", "row 2, column 'cases'.*counts='daily'"),
        (read_cases, CASES + "2020-02-24,A,\n", "empty, and so are all the others"),
        (read_cases, cases_on("01/02/2020"), "row 2, column 'date'.*date_order='dmy'"),
        (read_cases, cases_on("13/02/2020", "02/14/2020"), "row 3.*different orders"),
        (read_cases, cases_on("2020-02-30"), "'2020-02-30' is not a date"),
        (read_cases, cases_on("9999-01-01"), "'9999-01-01' is not a date"),
        (read_cases, cases_on("20-02-24", "20-02-25"), "may have the year first"),
        (read_cases, cases_on("2020-02-24", "2020-02-24 18:00"), "date 2020-02-24 and place 'A'"),
        (read_cases, "place,2/24/20,2020-02-24\nA,1,2\n", "row 1, column 3.*repeats the date"),
        (read_cases, "place,2/24/20,2/25/20\nA,1,2\nB,x,3\n", "row 3, column '2/24/20': 'x'"),
        (read_cases, "place,2/24/20,2/25/20\nA,1,2\nA,1,3\n", "row 3: a duplicate of row 2"),
        (read_cases, "town,2/24/20\nA,1\n", "columns={'place': 'HEADER'}"),
        (read_places, "place,Place\nA,B\n", "columns 1 and 2 are both headed 'place'"),
        (read_places, "place,latitude\nA,112\n", "'112' is not a latitude"),
        (read_places, "place\n\n", "no data below its header"),
        (read_places, " \n\n", "is empty"),
        (read_places, b"", "is empty"),
        (read_places, b"place\nA\0B\n", "NUL character in row 2"),
        (read_places, b"place\nForl\xc3\xac\nCant\xf9\n", "row 3: the file mixes UTF-8"),
        (read_places, b"%PDF-1.7\n", "not a text file or a workbook"),
        (read_places, bytes(range(256)) * 4, "not a text file or a workbook"),
        (read_places, b"PK\x03\x04cut short", "is damaged"),
    ],
    ids=lambda value: getattr(value, "__name__", None) or ascii(value[-30:]),
)
def test_errors_name_the_place_and_the_cause(save, read, content, message):
    with pytest.raises(InputError, match=rf"in\.csv.*{message}"):
        read(save(content))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": "weekly"}, "counts must be cumulative, daily or rows, not 'weekly'"),
        ({"date_order": "ymd"}, "date_order must be dmy or mdy"),
        ({"counts": "cumulative"}, "holds daily counts, against counts='cumulative'"),
        ({"columns": {"town": "place"}}, "columns gives your heading for.*not 'town'"),
        ({"columns": {"place": "plaec"}}, "no column 'plaec'.*The nearest is 'place'"),
    ],
)
def test_bad_options(save, options, message):
    with pytest.raises(InputError, match=message):
        read_cases(save("date,place,new_cases\n2020-02-24,A,1\n"), **options)


def test_places_may_leave_cells_empty(save):
    with pytest.warns(Notice, match="row 3, column '(gdp|group)': an empty cell is unknown"):
        frame = read_places(save("place,group,gdp\nA,G,1\nB,,\n"), covariates=["gdp"])
    assert frame.isna().to_numpy().tolist() == [[False] * 3, [False, True, True]]


def test_covariates_must_exist_and_be_numeric(save):
    path = save("place,gdp\nA,1\nB,high\n")
    with pytest.raises(InputError, match="row 3, column 'gdp': 'high' is not a number"):
        read_places(path, covariates=["gdp"])
    with pytest.raises(InputError, match="no column 'gnp'.*The nearest is 'gdp'"):
        read_places(path, covariates=["gnp"])
