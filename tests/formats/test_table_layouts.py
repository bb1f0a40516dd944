"""Tables as offices lay them out: merged cells, headers in two tiers, footers, mixed dates."""

import io
from datetime import datetime

import openpyxl
import pytest
from openpyxl.styles import Font

from ttcrp.formats.notes import InputWarning
from ttcrp.formats.tables import Column, Faults, TableFile, grid
from ttcrp.formats.tables.reading import share_date_clues
from ttcrp.problem import InputError
from ttcrp.problem.clock import WALL_CLOCK

COLUMNS = ["id", "site", Column("due", required=False, aliases=("date delivery",))]
HEADER = ["id", "site", "due"]
JAN_14 = datetime(2027, 1, 14)


def workbook(rows, *merges, other=(), change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    change(book.active)
    book.create_sheet("other").append(other)
    stream = io.BytesIO()
    book.save(stream)
    return TableFile("f", data=stream.getvalue())


def text(content):
    return TableFile("f", data=content.encode())


def cells(file, **options):
    return [tuple(row.cells.values()) for row in file.read(COLUMNS, **options)]


def dates(file):
    return [WALL_CLOCK.to_datetime(row.moment_s("due")) for row in file.read(COLUMNS)]


def test_a_merged_cell_binds_all_its_rows_and_columns():
    file = workbook(
        [HEADER, ["a", "P1", JAN_14], ["b c"], ["d", "same"]], "B2:B3", "C2:C3", "B4:C4"
    )
    assert cells(file) == [("a", "P1", JAN_14), ("b c", "P1", JAN_14), ("d", "same", "same")]
    assert file.read(COLUMNS)[1].merged == {"site": range(2, 4), "due": range(2, 4)}


def test_a_header_in_two_tiers():
    rows = [["Week 2"], ["ID", "Delivery"], [None, "Site", "Date"], ["a", "P1", JAN_14]]
    assert cells(workbook(rows, "A1:C1", "A2:A3", "B2:C2")) == [("a", "P1", JAN_14)]


@pytest.mark.parametrize("title", ["Due (cut-off)", "Hạn / Due", '"Hạn\nDue [local]"'])
def test_a_title_may_have_a_remark_or_a_second_language(title):
    assert cells(text(f"id,site,{title}\na,P1,x")) == [("a", "P1", "x")]


def test_other_columns_are_kept_and_titles_can_be_renamed():
    file = workbook([[*HEADER, "Hạn", "Note", "Note"], ["a", "P1", 1, 2, 3, 4, 5]])
    (row,) = file.read(COLUMNS, renames={"han": "due"})
    assert row.cells["due"] == 2
    assert row.others == {"due": 1, "Note": 3, "Note column F": 4, "column G": 5}
    assert "column 'Hạn'" in str(row.error("wrong", column="due"))


def test_headings_and_footers_are_passed_over_with_a_note_and_data_after_a_subtotal_is_kept():
    content = (
        "id,site,due\nMonday 11 January\na,P1,\nCộng,,1\nb,P2,\nTổng cộng: 2 cont,,\n"
        ',,"Hải Phòng, ngày 9 tháng 1"\nNgười lập,Giám đốc\nAn,Bình\n'
    )
    with pytest.warns(InputWarning, match="passed over rows 2, 7-9 .*'Người lập'"):
        assert cells(text(content)) == [("a", "P1", ""), ("b", "P2", "")]


def test_data_that_begins_like_a_footer_is_data():
    assert len(cells(text("id,site\nTổng kho,P1\nNote 1,P1\nTotal,P1\nx,P1"))) == 4


def test_hidden_and_struck_rows_are_noted_and_only_the_hidden_read():
    def change(sheet):
        sheet.row_dimensions[2].hidden = True
        sheet["A3"].font = Font(strike=True)

    with pytest.warns(InputWarning) as notes:
        assert len(cells(workbook([HEADER, ["a", "P1"], ["b", "P1"]], change=change))) == 1
    assert "left out row 3, struck through" in str(notes[0].message)
    assert "row 2, though hidden" in str(notes[1].message)


def test_another_sheet_or_file_settles_the_order_of_day_and_month():
    rows = [HEADER, ["a", "P1", "11/01/2027"]]
    assert dates(workbook(rows, other=["14/01/2027"])) == [datetime(2027, 1, 11)]
    files = text("id,site,due\na,P1,11/01/2027"), text("x;y\n1;01/14/2027 8:00")
    share_date_clues(files)
    assert dates(files[0]) == [datetime(2027, 11, 1)]


@pytest.mark.parametrize("day", ["15 Jan", "15-Jan", "Jan 15", "January 15th"])
@pytest.mark.parametrize("other", ["2026-12-30", "30 Dec 2026"])
def test_a_named_month_without_a_year(day, other):
    file = text(f"id,site,due\na,P1,{other}\nb,P1,{day} 8:30")
    assert dates(file)[1] == datetime(2027, 1, 15, 8, 30)


def test_a_date_without_a_year_takes_the_nearest():
    file = text("id,site,due\na,P1,30/12/2026\nb,P1,17h ngày 2/1\nc,P1,Thứ 5 31/12 2h chiều")
    assert dates(file)[1:] == [datetime(2027, 1, 2, 17), datetime(2026, 12, 31, 14)]
    with pytest.raises(InputError, match="not a date"):
        dates(text("id,site,due\na,P1,30/12"))


def test_a_date_cell_that_the_spreadsheet_swapped_is_refused():
    def with_cell(cell):
        return workbook([HEADER, ["a", "P1", cell], ["b", "P1", "13/01/2027"]])

    with pytest.raises(InputError, match="swapped the day and the month of 12 January 2027"):
        dates(with_cell(datetime(2027, 12, 1)))
    for cell in (datetime(2027, 1, 12), datetime(2027, 2, 5), datetime(2027, 12, 13)):
        assert dates(with_cell(cell))[0] == cell


def test_all_faults_come_in_one_message():
    faults = Faults()
    for row in text("id,site,due\na,P1,x\nb,P1,x\nc,P1,y\nd,P1,x").read(COLUMNS):
        faults.attempt(row.moment_s, "due")
    with pytest.raises(InputError) as caught:
        faults.check()
    first, second, third = str(caught.value).splitlines()
    assert first == "f: 4 things to correct:"
    assert second.startswith("  rows 2-3, 5, column due: 'x' is not a date")
    assert third.startswith("  row 4, column due: 'y'")


@pytest.mark.parametrize("piece", ["a,", '"\n",'])
def test_a_row_that_could_fill_the_memory_is_refused(piece):
    with pytest.raises(InputError, match="row 2: the row is longer than the limit"):
        cells(text("id,site\n" + piece * (grid.MAX_ROW_CHARACTERS // len(piece) + 1)))


def test_a_second_table_with_other_columns_is_refused():
    with pytest.raises(InputError, match="row 3: this looks like the header of a second table"):
        cells(text("id,site,due\na,P1,\nsite,id\nP2,b"))
