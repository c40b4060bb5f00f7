"""What the reader opens: workbooks, packed files, Parquet and buffers."""

import bz2
import datetime
import gzip
import importlib.util
import io
import lzma
import re
import sys
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from support import rows

from epitravel.errors import InputError, Notice
from epitravel.reader import _limits, read_cases, read_flows, read_observed, read_places

OBSERVED = b"place,imports\nA,1\n"


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, lines in sheets.items():
            sheet = book.create_sheet(title)
            for row in lines:
                sheet.append(row)
        book.save(tmp_path / "in.xlsx")
        return tmp_path / "in.xlsx"

    return workbook


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped(inner=data)]


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="absent.csv cannot be read: no such file"):
        read_cases(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a directory with no tables"):
        read_cases(tmp_path)


def test_size_limits(save, tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_BYTES", 10_000)
    monkeypatch.setattr(_limits, "MAX_CELLS", 100)
    packed = tmp_path / "packed.xlsx"
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 10_001)
    with pytest.raises(InputError, match=r"too large: the limits are 0\.01 MB"):
        read_places(packed)
    for text in ("place\n" + "A" * 10_000, "place" + "\nA" * 101):
        with pytest.raises(InputError, match="too large"):
            read_places(save(text))


def test_a_workbooks_own_numbers_and_dates_are_never_in_doubt(workbook):
    day = datetime.datetime(2020, 2, 1, 18)
    path = workbook(Data=[["date", "place", "cases"], [day, 98, 1.234], [day, "NA", "2,5"]])
    frame = read_cases(path, decimal="comma", date_order="mdy", sheet="Other")
    assert rows(frame) == [["2020-02-01", "98", 1.234], ["2020-02-01", "NA", 2.5]]


def test_a_workbooks_codes_keep_their_leading_zeros(workbook):
    path = workbook(Data=[["place"], [7]])
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format = "000"
    book.save(path)
    assert rows(read_places(path)) == [["007"]]


def test_sheets(workbook):
    path = workbook(
        Jan=[["place", "imports"], ["A", 1]],
        Feb=[[], ["place", "imports"], [], ["A", True]],
        Travel=[["origin", "destination", "travellers"], ["A", "B", 2]],
    )
    assert rows(read_observed(path, sheet="jan")) == [["A", 1]]
    with pytest.warns(Notice, match="read sheet 'Travel'"):
        assert rows(read_flows(path, sheet="Jan")) == [["A", "B", 2]]
    with pytest.raises(InputError, match="'Jan', 'Feb', 'Travel'. Choose one with sheet="):
        read_observed(path)
    with pytest.raises(InputError, match="no sheet 'Mar'"):
        read_observed(path, sheet="Mar")
    with pytest.raises(InputError, match="sheet 'Feb', row 4, column 'imports': 'True'"):
        read_observed(path, sheet="Feb")


@pytest.mark.parametrize("pack", PACKERS)
def test_packed_files_are_opened_by_their_content(save, workbook, pack):
    assert rows(read_observed(save(pack(OBSERVED)))) == [["A", 1]]
    book = workbook(Data=[["place", "imports"], ["A", 1]]).read_bytes()
    assert rows(read_observed(save(pack(book)))) == [["A", 1]]
    with pytest.raises(InputError, match="in.csv is damaged or cut short"):
        read_observed(save(pack(OBSERVED)[:-9]))
    with pytest.raises(InputError, match="packed more than 3 times"):
        read_observed(save(pack(pack(pack(pack(OBSERVED))))))


@pytest.mark.parametrize("pack", PACKERS)
def test_the_size_limit_applies_to_the_unpacked_bytes(save, monkeypatch, pack):
    monkeypatch.setattr(_limits, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read_observed(save(pack(OBSERVED + b" " * 1000)))


def test_an_archives_files_are_chosen_like_sheets(save):
    members = {
        "__MACOSX/._a.csv": b"\0",
        "LICENCE.pdf": b"%PDF",
        "data/a.csv": OBSERVED,
        "data/b.csv": b"place,imports\nB,x\n",
        "data/travel.csv": b"origin,destination,travellers\nA,B,2\n",
    }
    path = save(zipped(**members))
    with pytest.warns(Notice, match="read sheet 'data/travel.csv'"):
        assert rows(read_flows(path)) == [["A", "B", 2]]
    with pytest.raises(InputError, match="holds 'LICENCE.pdf', 'data/a.csv'.*sheet='NAME'"):
        read_observed(path)
    assert rows(read_observed(path, sheet="a.csv")) == [["A", 1]]
    with pytest.raises(InputError, match="in.csv, data/b.csv, row 2, column 'imports'"):
        read_observed(path, sheet="data/b.csv")
    with pytest.raises(InputError, match="empty archive"):
        read_observed(save(zipped()))


@pytest.mark.parametrize("name", ["cases.xls", "cases.ods"])
def test_other_workbooks(name):
    with pytest.warns(Notice, match="read sheet 'Data'"):
        frame = read_cases(Path(__file__).with_name("workbooks") / name)
    assert rows(frame) == [["2020-02-24", "Forlì", 3], ["2020-02-25", "7", 1.234]]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([["place", "imports"], ["A", 1], ["B", "=1+2"]], "row 3, column 'imports' is a formula"),
        ([["place", "imports"], ["=A1", 1]], "row 2, column 'place' is a formula with no saved"),
        ([["place", "imports", "=B1"], ["A", 1, 2]], "row 1, column 3 is a formula"),
        ([["place", "imports"], ["A", 1], ["B", "#DIV/0!"]], "'#DIV/0!' is not a number"),
    ],
)
def test_formulas_without_a_value_are_named(workbook, lines, message):
    with pytest.raises(InputError, match=message):
        read_observed(workbook(Data=lines))


def test_a_formula_gives_its_saved_value_and_may_be_unsaved_where_unused(workbook, save):
    with zipfile.ZipFile(workbook(D=[["place", "imports", "x"], ["A", "=1+2", "=9"]])) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb"1\+2</f>(<v ?/>|<v></v>)", b"1+2</f><v>3</v>", parts[sheet])
    assert rows(read_observed(save(zipped(**parts)))) == [["A", 3]]


def test_a_name_merged_down_a_column_belongs_to_each_row(tmp_path):
    flows = pd.DataFrame({"origin": "S", "destination": ["A", "B"], "travellers": [1, 2]})
    flows.set_index(["origin", "destination"]).to_excel(tmp_path / "f.xlsx")
    assert rows(read_flows(tmp_path / "f.xlsx")) == [["S", "A", 1], ["S", "B", 2]]


def test_a_stray_cell_far_away_is_too_large_a_table(workbook):
    path = workbook(Data=[["place"], ["A"]])
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="too large"):
        read_places(path)


def test_parquet_is_read_where_pyarrow_is_installed(save, monkeypatch):
    if importlib.util.find_spec("pyarrow"):
        frame = pd.DataFrame({"date": [datetime.date(2020, 2, 24)], "place": [7], "cases": [1.234]})
        assert rows(read_cases(save(frame.to_parquet()))) == [["2020-02-24", "7", 1.234]]
        with pytest.raises(InputError, match="damaged Parquet"):
            read_cases(save(frame.to_parquet()[:-9]))
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match="is a Parquet file.*pip install pyarrow"):
        read_cases(save(b"PAR1\0"))


def test_buffers(save):
    for buffer in (io.StringIO(OBSERVED.decode()), io.BytesIO(gzip.compress(OBSERVED))):
        assert rows(read_observed(buffer)) == [["A", 1]]
    path = save("place,imports\nA,x\n")
    with path.open() as stream, pytest.raises(InputError, match=r"in\.csv, row 2"):
        read_observed(stream)
    with pytest.raises(InputError, match=r"in\.csv cannot be read: .*closed file"):
        read_observed(stream)


@pytest.mark.parametrize("text", ["<!DOCTYPE html>\n<p>Not found", '[{"place": "A"}]'])
def test_a_download_that_is_no_table_is_named(save, text):
    with pytest.raises(InputError, match="web page, XML or JSON"):
        read_places(save(text))
