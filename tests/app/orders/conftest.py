import warnings

import openpyxl
import pytest

from tests.app.orders.workbooks import FLEET, REGION
from ttcrp import read_orders


@pytest.fixture
def build(tmp_path):
    """Reads sheets given as lines of cells, and keeps what was said in `build.said`."""

    def read(sheets, /, *, merged=(), styled=None, region=REGION, fleet=FLEET, **options):
        book = openpyxl.Workbook()
        for name, text in (sheets | {k: v for k, v in fleet.items() if k not in sheets}).items():
            sheet = book.create_sheet(name)
            for line in text.splitlines() if isinstance(text, str) else text:
                sheet.append(line.split(",") if isinstance(line, str) else line)
        for cells in merged:
            book.worksheets[1].merge_cells(cells)
        if styled:
            styled(book)
        book.save(tmp_path / "orders.xlsx")
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            instance = read_orders(tmp_path / "orders.xlsx", region=region, **options)
        read.said = "\n".join(str(note.message) for note in notes)
        return instance

    return read
