"""A workbook reads as its sheet shows it, and a frame as the sheet that it would make."""

import io
from datetime import date, datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.formats.test_tables import repacked
from ttcrp.formats.tables import Column, TableFile, read_matrix
from ttcrp.problem import NO_ROAD, InputError

COLUMNS = ["id", Column("x", required=False)]


def saved(*rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in (["id", "x", "Price"], *rows):
        book.active.append(row)
    change(book.active)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def rows_of(data, quiet=True):
    return TableFile("f", data=data).read(COLUMNS, quiet=quiet).rows


def row_with(value, code=None):
    def change(sheet):
        sheet["B2"].number_format = sheet["C2"].number_format = code or sheet["B2"].number_format

    return rows_of(saved(["a", value, value], change=change))[0]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (42, "000000", "000042"),
        (1234567, "000", "1234567"),
        (7105, '"BK"00000', "BK07105"),
        (912345678, r"0000\ 000\ 000", "0912 345 678"),
        (42, "00-000;@", "00-042"),
        (1.1, "0.00", "1.10"),
        (14.55, '0.0 "t"', "14.55 t"),
        (20, 'General"ft"', "20ft"),
        (0.07, "0%", "7%"),
        (26500, "#,##0.00", "26500"),
        (26500, '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', "26500"),
        (12345, "0.00E+00", "12345"),
        (12.0, "General", "12"),
    ],
)
def test_a_number_is_the_text_that_is_shown_and_keeps_its_value(value, code, shown):
    row = row_with(value, code)
    assert (row.text("x"), str(row.others["Price"]), row.number("x")) == (shown, shown, value)


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        ("BK1_x000D_\nBK2_x0009_x", None, "BK1\nBK2\tx"),
        ("_xD83D__xDE9B_", None, "\U0001f69b"),
        (1, "h:mm", "24:00:00"),
        (1.0625, "hh:mm", "25:30:00"),
        (1, "[h]:mm", "24:00:00"),
        (time(8, 30), None, "08:30:00"),
    ],
)
def test_escapes_and_hours_past_the_day(value, code, shown):
    assert row_with(value, code).text("x") == shown


@pytest.mark.parametrize("result", [b"<v />", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused_only_when_read(result):
    data = repacked(saved(["a", "=A2", "=A2"]), lambda _, part: part.replace(b"<v />", result))
    (row,) = rows_of(data)
    assert row.text("id") == "a"
    with pytest.raises(InputError, match="row 2, column x: the formula '=A2' has no saved result"):
        row.text("x")


@pytest.mark.parametrize(
    ("value", "is_alone"),
    [
        *((date(2027, 1, 6), True), (datetime(2027, 1, 6), True), ("6 Jan 2027", True)),
        *(
            (datetime(2027, 1, 6, 8), False),
            ("2027-01-06 00:00", False),
            ("6 Jan 2027 12 am", False),
        ),
    ],
)
def test_a_date_alone(value, is_alone):
    assert row_with(value).is_date_alone("x") is is_alone


def test_what_is_hidden_or_struck_is_said():
    def change(sheet):
        sheet.column_dimensions.group("B", "C", hidden=True)
        sheet.row_dimensions[3].hidden = True
        sheet["A2"].number_format = ";;;"
        sheet["C3"].font = Font(strike=True)
        old = TextBlock(InlineFont(strike=True), "P1")
        sheet["B2"], sheet["B3"] = CellRichText(old, " P2"), CellRichText(old)

    first, second = rows_of(saved(["a", 1, 2], ["b", 3, 4], change=change))
    assert (first.is_hidden, first.hidden, first.struck) == (False, {"id", "x", "Price"}, set())
    assert (second.is_hidden, second.hidden) == (True, {"x", "Price"})
    assert (first.text("x"), second.struck) == ("P2", {"x", "Price"})


def test_what_is_dragged_shut_is_hidden():
    def change(sheet):
        sheet.column_dimensions["C"].width, sheet.column_dimensions["B"].width = 0.4, 2
        sheet.row_dimensions[2].height = 1

    (row,) = rows_of(saved(["a", 1, 2], change=change))
    assert (row.is_hidden, row.hidden) == (True, {"Price"})


def test_one_struck_cell_is_not_read_as_if_it_held():
    data = saved(["a", 1], change=lambda sheet: setattr(sheet["B2"], "font", Font(strike=True)))
    with pytest.raises(InputError, match="row 2, column x: the cell is struck through"):
        rows_of(data, quiet=False)


def test_a_frame_reads_like_a_sheet():
    frame = pd.DataFrame(
        {
            "ID": [np.int64(7), "b"],
            "x": [pd.Timestamp("2027-01-06 08:30"), pd.NaT],
            "kg": [np.nan, np.float32(20)],
            "drop": pd.array([True, pd.NA]),
        }
    )
    for table in (frame, frame.set_index("ID"), frame.set_index("ID", drop=False)):
        first, second = TableFile("orders", frame=table).read(COLUMNS)
        assert first.cells == {"id": 7, "x": datetime(2027, 1, 6, 8, 30)}
        assert (first.others, second.others) == ({"drop": "true"}, {"kg": 20})
        assert not second.has("x")


@pytest.mark.parametrize("gap", ["", "inf", "NULL", "1000000000", "1e18", "2147483647", "999999"])
def test_a_pair_with_no_road(tmp_path, gap):
    (tmp_path / "m.csv").write_text(f"id,a,b\na,0,{gap}\nb,7,0\n")
    assert read_matrix(tmp_path / "m.csv", "ab", sentinels=True) == ((0, NO_ROAD), (7, 0))


def test_nines_among_their_like_are_a_road(tmp_path):
    (tmp_path / "m.csv").write_text("id,a,b\na,0,99999\nb,98000,0\n")
    assert read_matrix(tmp_path / "m.csv", "ab", sentinels=True) == ((0, 99_999), (98_000, 0))


def test_half_a_matrix_is_refused(tmp_path):
    (tmp_path / "m.csv").write_text("id,a,b,c\na,0,1,2\nb,,0,3\nc,,,0\n")
    with pytest.raises(InputError, match="one side of the diagonal"):
        read_matrix(tmp_path / "m.csv", "bca")


def test_a_matrix_from_a_frame():
    frame = pd.DataFrame([[0, np.nan], [1234.567, 0]], index=["a", "b"], columns=["a", "b"])
    for table in (frame, frame.reset_index(), frame.fillna(np.inf)):
        assert read_matrix(table, "ba") == ((0, 1235), (NO_ROAD, 0))
