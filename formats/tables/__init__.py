"""The one reader and writer of tables: CSV, TSV and XLSX, as people really save them.

for row in TableFile(path).read(["id", "lat", Column("name", required=False)]):
    row.text("id"), row.number("lat", minimum=-90, maximum=90), row.optional_text("name")
"""

from ttcrp.formats.tables.columns import Column
from ttcrp.formats.tables.faults import Faults
from ttcrp.formats.tables.matrix import matrix_csv_bytes, read_matrix
from ttcrp.formats.tables.reading import TableFile
from ttcrp.formats.tables.rows import Row, Table
from ttcrp.formats.tables.writing import csv_bytes
from ttcrp.problem.tables import DateOrder, DecimalMark, TableOptions

__all__ = [
    "Column",
    "DateOrder",
    "DecimalMark",
    "Faults",
    "Row",
    "Table",
    "TableFile",
    "TableOptions",
    "csv_bytes",
    "matrix_csv_bytes",
    "read_matrix",
]
