"""Writing a table in any supported form, in any row order, and reading it is the identity."""

import csv
import datetime
import io
import tempfile
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitravel.errors import InputError
from epitravel.reader import read_cases, read_flows, read_observed, read_places

pytestmark = pytest.mark.filterwarnings("ignore::epitravel.errors.Notice")
seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)

NAMES = st.sampled_from(
    ["NA", "007", "Forlì", "São Paulo", "Korea, South", 'a;"b"', "=1+2", "<i>x</i>", "1.5", "place"]
)
DATES = st.dates(datetime.date(2019, 11, 1), datetime.date(2021, 3, 1))
NUMBERS = st.integers(0, 10**7).map(float) | st.integers(0, 10**7).map(lambda n: n / 1000)
DATE_SPELLINGS = ["%Y-%m-%d", "%Y-%m-%dT18:00:00", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d"]


@dataclass
class Form:
    separator: str | None  # None for xlsx
    encoding: str
    newline: str
    quoting: int
    decimal: str
    thousands: str
    date_spelling: str
    shouting: bool
    titled: bool

    def spell(self, value):
        if self.separator is None or isinstance(value, str):
            return value
        if isinstance(value, datetime.date):
            return value.strftime(self.date_spelling)
        mark, group = ".," if self.decimal == "point" else ",."
        marks = str.maketrans({".": mark, ",": self.thousands.replace("mark", group)})
        return f"{value:,}".removesuffix(".0").translate(marks)

    def write(self, path, header, body):
        if self.shouting:
            header = [f" {h.upper().replace('_', ' ')}" if type(h) is str else h for h in header]
        above = [["Report, week 9; draft"], []] if self.titled else []
        rows = [[self.spell(cell) for cell in row] for row in [*above, header, [], *body]]
        if self.separator is None:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            for row in book.active.iter_rows():
                for cell in row:
                    if cell.data_type == "f":  # A name, not a formula.
                        cell.data_type = "s"
            book.save(path)
        else:
            text = io.StringIO()
            options = {"lineterminator": self.newline, "quoting": self.quoting}
            csv.writer(text, delimiter=self.separator, **options).writerows(rows)
            path.write_bytes(text.getvalue().encode(self.encoding))

    def round_trip(self, read, header, body, **options):
        if read in (read_cases, read_flows):
            options["date_order"] = "mdy" if self.date_spelling.startswith("%m") else "dmy"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "table")
            self.write(path, header, body)
            return read(path, encoding=self.encoding, decimal=self.decimal, **options)


FORMS = st.builds(
    Form,
    separator=st.sampled_from([",", ";", "\t", None]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "gb18030"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    decimal=st.sampled_from(["point", "comma"]),
    thousands=st.sampled_from(["", "mark", "\xa0"]),
    date_spelling=st.sampled_from(DATE_SPELLINGS),
).filter(
    # Between commas, 1.234 is by rule a fraction.
    lambda form: (form.separator, form.decimal, form.thousands) != (",", "comma", "mark")
)

TABLES = {
    "cases": (read_cases, {"date": DATES, "place": NAMES}, {"cases": NUMBERS}),
    "daily": (
        read_cases,
        {"date": DATES, "place": NAMES},
        {"new_cases": NUMBERS.map(lambda number: round(number - 5000, 3))},
    ),
    "flows": (read_flows, {"origin": NAMES, "destination": NAMES}, {"travellers": NUMBERS}),
    "dated flows": (
        read_flows,
        {"origin": NAMES, "destination": NAMES, "date": DATES},
        {"travellers": NUMBERS},
    ),
    "places": (read_places, {"place": NAMES}, {"group": NAMES, "gdp_per_head": NUMBERS}),
    "observed": (
        read_observed,
        {"place": NAMES},
        {"imports": NUMBERS, "detection_factor": NUMBERS},
    ),
}


def assert_holds(frame, header, body):
    expected = pd.DataFrame(sorted(body), columns=header)
    if "date" in header:
        expected = expected.astype({"date": "datetime64[ns]"})
    pd.testing.assert_frame_equal(frame, expected, check_like=True, check_exact=True)
    assert frame.index.tolist() == list(range(len(body)))


@pytest.mark.parametrize("table", TABLES)
@seeded
@given(form=FORMS, data=st.data())
def test_any_form_in_any_row_order_reads_back(table, form, data):
    read, keys, values = TABLES[table]
    entries = st.dictionaries(
        st.tuples(*keys.values()), st.tuples(*values.values()), min_size=1, max_size=6
    )
    header = [*keys, *values]
    body = [key + value for key, value in data.draw(entries).items()]
    stated = {"cases": {"counts": "cumulative"}, "daily": {"counts": "daily"}}.get(table, {})
    shuffled = data.draw(st.permutations(body))
    assert_holds(form.round_trip(read, header, shuffled, **stated), header, body)


@seeded
@given(
    form=FORMS,
    dates=st.lists(DATES, min_size=1, max_size=4, unique=True),
    places=st.lists(NAMES, min_size=1, max_size=4, unique=True),
    data=st.data(),
)
def test_wide_cases_read_back_long(form, dates, places, data):
    counts = {(date, place): data.draw(NUMBERS) for date in dates for place in places}
    wide = [[place, *(counts[date, place] for date in dates)] for place in places]
    frame = form.round_trip(read_cases, ["place", *dates], wide, counts="cumulative")
    assert_holds(frame, ["date", "place", "cases"], [(*key, n) for key, n in counts.items()])


@settings(seeded, max_examples=200)
@given(
    header=st.sampled_from([b"", b"date,place,cases\n", b"place;1/13/20\n"]),
    pieces=st.lists(
        st.sampled_from([b"2020-02-24,A,1\n", b"A;1\n", *(bytes([c]) for c in b',;"\n\r1.- ')])
        | st.binary(max_size=3),
        max_size=12,
    ),
)
def test_any_bytes_give_a_table_or_a_message(header, pieces):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(header + b"".join(pieces))
        try:
            frame = read_cases(path)
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            assert list(frame) == ["date", "place", "cases"]
            assert frame.notna().all(axis=None)
