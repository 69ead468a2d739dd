"""Workbooks, DataFrames, open files and a second file of survivors."""

import datetime
import io
import subprocess
import sys
import zipfile
from math import inf, nan
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from burrx_sym.data.reading import read_life_data
from burrx_sym.errors import InvalidInput

FILES = Path(__file__).with_name("files")
MIXED = [(5, 5), (9, inf)]


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        for cells in merged:
            page.merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_workbook(read, ranges):
    rows = [["Pump test"], [], [None, "Time", "Failed"], [None, 1.234, True], [None, " 9,5", False]]
    data = read(workbook(Notes=[["see the next sheet"]], Data=rows))
    assert ranges(data) == [(1.234, 1.234), (9.5, inf)]
    assert "Sheet 'Data'" in data.source


def test_merged_cells(read, ranges):
    rows = [["Pump test"], ["lower", "upper"], [1, 5], [2], [4, 6], [7], [8, 9]]
    content = workbook(["A1:B1", "B3:B4", "A6:B6", "A7:A8", "B7:B8"], Data=rows)
    assert ranges(read(content)) == [(1, 5), (2, 5), (4, 6), (7, 7), (8, 9)]


@pytest.mark.parametrize("shown", ['0"+"', r"0.0\+", '">"0'])
def test_a_number_format_may_mark_a_survivor(read, ranges, shown):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=[["time"], [5], [9]])))
    book.active["A2"].number_format, book.active["A3"].number_format = "0.00E+00", shown
    book.save(content := io.BytesIO())
    assert ranges(read(content.getvalue())) == MIXED


def test_an_error_cell_is_no_survivor(read):
    with pytest.raises(InvalidInput, match=r"row 3, column 'upper'.* spreadsheet's error"):
        read(workbook(Data=[["lower", "upper"], [1, 5], [2, "#N/A"]]))


@pytest.mark.parametrize("name", ["book.xls", "book.ods"])
def test_other_workbooks(ranges, name):
    """xlwt and odfpy wrote these."""
    assert ranges(read_life_data(FILES / name, sheet="Merged")) == [(1, 5), (2, 5), (4, 6)]
    assert ranges(read_life_data(FILES / name, sheet="Dates")) == [(30, 30), (365, inf)]
    with pytest.raises(InvalidInput, match=r"row 3, column 'upper'.* spreadsheet's error"):
        read_life_data(FILES / name, sheet="Error")
    with pytest.raises(InvalidInput, match="--sheet"):
        read_life_data(FILES / name)


def test_repeated_cells_of_ods():
    assert list(read_life_data(FILES / "book.ods", sheet="Repeated", time="all").lower) == [7] * 6


def test_several_sheets(read):
    content = workbook(First=[[5], [6]], Second=[[7]])
    with pytest.raises(InvalidInput, match=r"'First', 'Second'.*--sheet"):
        read(content)
    with pytest.raises(InvalidInput, match="no sheet 'Third'"):
        read(content, sheet="Third")
    assert list(read(content, sheet="second").lower) == list(read(content, sheet=2).lower) == [7]


def test_formulas(read, ranges):
    content = workbook(Data=[["lower", "upper"], [5, "=A2+2"]])
    with pytest.raises(InvalidInput, match=r"row 2, column 'upper'.* no saved value"):
        read(content)
    calculated = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(calculated, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</f><v />", b"</f><v>7</v>"))
    assert ranges(read(calculated.getvalue())) == [(5, 7)]


@pytest.mark.parametrize(
    "value", [datetime.datetime(2021, 3, 4), datetime.time(5, 30), datetime.timedelta(hours=5)]
)
def test_dates_are_refused(read, value):
    with pytest.raises(InvalidInput, match=r"row 3, column 'time'.* is a date"):
        read(workbook(Data=[["time"], [5], [value]]))


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"Event": [True, False], "Time": [5, 9]}),
        pd.DataFrame({"time": ["5", "9"], "status": pd.Categorical(["F", "S"])}),
        pd.DataFrame({"time": [5, 9], "censored": [0.0, 1.0]}).set_index("time"),
        pd.DataFrame({"lower": [5, nan, 9], "upper": pd.array([5, None, None], dtype="Int64")}),
        pd.DataFrame([[5, 1], [9, 0]]),
        pd.Series(["5", "9+"]),
    ],
)
def test_frames(ranges, frame):
    assert ranges(read_life_data(frame)) == MIXED


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"time": [5, nan], "status": [1, 0]}), "row 2, column 'time'"),
        (pd.DataFrame({"time": pd.to_timedelta([5, 9], unit="h")}), "row 1, column 'time'"),
        (pd.read_csv(io.StringIO("5,1\n9,0")), "header=None"),
        (pd.DataFrame(), "empty"),
    ],
)
def test_bad_frames(frame, message):
    with pytest.raises(InvalidInput, match=message):
        read_life_data(frame)


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_open_files(save, ranges, mode):
    with save("time,status\n5,1\n9,0").open(mode) as file:
        assert ranges(read_life_data(file)) == MIXED
        assert not file.closed


def test_what_is_no_file(tmp_path):
    for source, message in [(tmp_path, "folder"), (tmp_path / "x", "no such"), ([5], "LifeData")]:
        with pytest.raises(InvalidInput, match=message):
            read_life_data(source)


@pytest.mark.parametrize("text", ["9", "Suspensions\n9", "time,status\n9,S", "qty;age\n1;9"])
def test_survivors(read, save, ranges, text):
    data = read("hours\n5", survivors=save(text, "rest.csv"), time="hours")
    assert ranges(data) == MIXED
    assert "rest.csv: 0 failures, 1 survivor" in data.source


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("time,status\n9,S\n8,F", "rest.csv", "rest.csv: row 3.* file of survivors"),
        ("time,stress\n9,85", "rest.csv", "only one of the two files"),
        ("5", "data.csv", "second file"),
    ],
)
def test_bad_survivors(read, save, text, name, message):
    with pytest.raises(InvalidInput, match=message):
        read("5", survivors=save(text, name))


def test_failure_value_serves_both_files(read, save, ranges):
    assert ranges(read("t,status\n5,2", survivors=save("t,status\n9,1", "b"), failure=2)) == MIXED


def test_text_needs_no_heavy_library(save):
    script = (
        "import sys; from burrx_sym.data.reading import read_life_data; "
        "read_life_data(sys.argv[1]); print({'pandas', 'openpyxl'} & sys.modules.keys())"
    )
    output = subprocess.check_output([sys.executable, "-c", script, save("5\n9")], text=True)
    assert output.strip() == "set()"
