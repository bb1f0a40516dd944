import csv
import io
import subprocess
import sys
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, strategies as st

from tests.damage import damaged
from ttcrp.formats.tables import (
    Column,
    TableFile,
    TableOptions,
    csv_bytes,
    grid,
    matrix_csv_bytes,
    read_matrix,
    workbook,
)
from ttcrp.problem import InputError
from ttcrp.problem.clock import WALL_CLOCK

COLUMNS = ["id", "lat", Column("opens_at", required=False, aliases=("from",))]
CLEAN = "id,lat,opens_at\nP1,20.836,2019-06-13 08:30\nP2,21.5,\n"
EXPECTED = [("P1", 20.836, datetime(2019, 6, 13, 8, 30)), ("P2", 21.5, None)]


def table(data, columns=COLUMNS, sheet=None, **options):
    data = data.encode() if isinstance(data, str) else data
    return TableFile("f", data=data, options=TableOptions(**options)).read(columns, sheet=sheet)


def values(data, **options):
    return [
        (
            row.text("id"),
            row.number("lat"),
            WALL_CLOCK.to_datetime(row.moment_s("opens_at")) if row.has("opens_at") else None,
        )
        for row in table(data, **options)
    ]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def repacked(data, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return stream.getvalue()


WORKBOOK = xlsx(Notes=[["see over"]], Sites=[["Sites"], [], ["ID", "Lat", "From"], *EXPECTED])
SPELLINGS = {
    "clean": CLEAN,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "semicolons": CLEAN.replace(",", ";"),
    "excel unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "separator hint": "sep=|\n" + CLEAN.replace(",", "|"),
    "titles": "Sites, as of June; draft\n\n# id: 7\n" + CLEAN,
    "title with a lone quote": 'Sites;"draft\n' + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "header case": CLEAN.replace("id,lat,opens_at", " ID ,Lat,Opens At"),
    "spaces": CLEAN.replace(",", " , "),
    "totals": CLEAN + "Total,42.336,\n",
    "header repeated": CLEAN.replace("P2", "id,lat,opens_at\nP2"),
    "other columns": 'note,from,lat,id\n"a,\nb",2019-06-13 08:30,20.836,P1\n,,21.5,P2',
    "workbook": WORKBOOK,
}


@pytest.mark.parametrize("data", SPELLINGS.values(), ids=SPELLINGS)
def test_an_ordinary_file_reads_like_the_clean_one(data):
    assert values(data) == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "the table is empty"),
        ("P1,20\nP2,21", "no header found"),
        ("id,lon\nP1,20", "row 1: column lat is missing"),
        ("id,lat,open_at\nP1,20,", "no column opens_at, but there is 'open_at'"),
        ("id,lat,LAT\nP1,20,21", "two columns are named lat"),
        ("id,lat\nP1,20,836", "row 2: the row has more cells"),
        ('id,lat\n"P1,20\nP2,21\n', "row 2: a quote is never closed"),
        ("id,lat\n\nP1,", "row 3, column lat: the cell is empty"),
        ("id,lat\nP1,nan", "'nan' is not a number"),
        ("id,lat\nP1,1e999", "not a number"),
        ("id,lat\n#REF!,1", "spreadsheet error #REF!"),
        (CLEAN.replace("08:30", "08:30+07:00"), "has a time zone"),
        (CLEAN.replace("06-13", "02-30"), "not a date"),
        (CLEAN.replace("2019", "0019"), "1970 to 2199"),
        (WORKBOOK[:-100], "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (
            xlsx(S=[["id", "lat"], ["P1", "=1+1"]]),
            r"'S', row 2, column lat: the formula '=1\+1' has no",
        ),
    ],
    ids=range(17),
)
def test_a_fault_is_named_with_its_place(data, message):
    with pytest.raises(InputError, match=f"^f: .*{message}"):
        values(data)


@pytest.mark.parametrize(
    "text",
    [
        *("2019-06-13T20:30:00", "2019/6/13 20:30", "2019-06-13 20:30:00.000", "20190613 20:30"),
        *("13/06/2019 20:30", "13.06.19 20:30", "6/13/2019 8:30 PM", "13-06-2019 20h30"),
        *("13 Jun 2019 20:30", "13-Jun-19 20:30", "June 13th, 2019, 8:30pm", "20:30 13/06/2019"),
        "13/06/2019 8:30:00 CH",
    ],
)
def test_common_date_spellings(text):
    assert values(f'id,lat,opens_at\na,1,"{text}"')[0][2] == datetime(2019, 6, 13, 20, 30)


def test_an_ambiguous_date_is_settled_by_the_option_or_by_another_row():
    data = "id,lat,opens_at\na,1,06/07/2019\n"
    with pytest.raises(InputError, match=r"6 July 2019 or 7 June 2019.*--date-order"):
        values(data)
    assert values(data, date_order="dmy")[0][2] == datetime(2019, 7, 6)
    assert values(data, date_order="mdy")[0][2] == datetime(2019, 6, 7)
    assert values(data + "b,1,06/13/2019")[0][2] == datetime(2019, 6, 7)
    with pytest.raises(InputError, match="does not fit --date-order dmy"):
        values(data + "b,1,06/13/2019", date_order="dmy")
    with pytest.raises(InputError, match=r"day first in .* month first in"):
        values(data + "b,1,06/13/2019\nc,1,13/06/2019")


def test_an_ambiguous_number_is_settled_by_the_option_another_row_or_its_range():
    data = "id;lat\na;20,836\n"
    with pytest.raises(InputError, match=r"20\.836 or 20836.*--decimal"):
        values(data)
    assert values(data, decimal="comma")[0][1] == 20.836
    assert values(data, decimal="point")[0][1] == 20836
    assert [row[1] for row in values(data + "b;1.234,5\nc;1\xa0234")] == [20.836, 1234.5, 1234]
    assert table(data)[0].number("lat", maximum=90) == 20.836


def test_typed_getters():
    (row,) = table("a,b,c,d\n20.0,Inbound-Full,Yes,2.5", list("abcd"))
    assert (row.integer("a"), row.choice("b", {"inbound full": 1}), row.boolean("c")) == (20, 1, 1)
    assert row.optional_integer("absent") is None
    with pytest.raises(InputError, match="not a whole number"):
        row.integer("d")
    with pytest.raises(InputError, match="above the most allowed, 10"):
        row.integer("a", maximum=10)


def test_a_sheet_is_found_by_name_in_any_case():
    assert values(WORKBOOK, sheet="sites") == EXPECTED
    with pytest.raises(InputError, match=r"no sheet 'site'. Did you mean 'Sites'"):
        values(WORKBOOK, sheet="site")


def test_a_formula_gives_its_saved_result():
    data = xlsx(S=[["id", "lat"], [12.0, "=1+1"]])
    saved = repacked(data, lambda _, part: part.replace(b"</f><v />", b"</f><v>2</v>"))
    assert values(saved) == [("12", 2, None)]


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_WORKBOOK_BYTES", len(WORKBOOK))
    with pytest.raises(InputError, match="unpacks to more than"):
        values(WORKBOOK)


def test_a_row_far_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(grid, "MAX_TABLE_ROWS", 1000)
    data = xlsx(S=[["id", "lat"], ["a", 1]])
    far = repacked(data, lambda _, part: part.replace(b'<row r="2"', b'<row r="999999999999"'))
    with pytest.raises(InputError, match="limit of 1,000 rows"):
        values(far)


def test_reading_csv_imports_no_heavy_library():
    code = "import sys, ttcrp.formats.tables; print({'openpyxl', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


@given(st.text("=+-@'\",;\n a1", min_size=1).filter(lambda text: text == text.strip()))
def test_written_text_is_no_formula_and_reads_back(text):
    data = csv_bytes(["id", "lat"], [[text, -1.5]])
    assert list(csv.reader(io.StringIO(data.decode())))[1][0][0] not in "=+-@"
    assert values(data) == [(text, -1.5, None)]


def is_read_or_refused_by_name(data):
    try:
        return isinstance(values(data), list)
    except InputError as error:
        return error.file == "f"


@given(damaged(CLEAN.encode()))
def test_damaged_text_never_crashes(data):
    assert is_read_or_refused_by_name(data)


@given(st.data())
def test_a_damaged_workbook_never_crashes(data):
    victim = data.draw(st.sampled_from(["xl/worksheets/sheet3.xml", "xl/workbook.xml"]))
    broken = repacked(
        WORKBOOK, lambda name, xml: data.draw(damaged(xml)) if name == victim else xml
    )
    assert is_read_or_refused_by_name(broken)


def matrix(tmp_path, data, site_ids="ab"):
    path = tmp_path / "m.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_matrix(path, list(site_ids))


def test_a_matrix_is_put_in_the_order_of_the_sites(tmp_path):
    data = matrix_csv_bytes(["=a", "b", "c"], [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    assert matrix(tmp_path, data, ["c", "=a"]) == ((0, 5), (2, 0))
    assert matrix(tmp_path, "Metres\n;B;A\na;1.200,6;\nb;;7\n") == ((0, 1201), (7, 0))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,0\nb,1,0", "row 2: the entry from 'a' to 'b': it is missing"),
        ("a,0,1\nb,-1,0", "row 3: the entry from 'b' to 'a': '-1' is negative"),
        ("a,0,far\nb,1,0", "'far' is not a number"),
        ("a,0,1000000001\nb,1,0", "above the most allowed"),
        ("a,5,1\nb,1,0", "to itself is 5"),
        ("a,0,1", "site 'b' has no row"),
        ("a,0,1\na,0,1", "two rows"),
    ],
)
def test_a_bad_matrix_entry_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        matrix(tmp_path, "id,a,b\n" + rows)
