"""The one reader and writer of tables: CSV, TSV and XLSX, as people really save them.

for row in read_table(path, ["id", "lat", Column("name", required=False)]):
    row.text("id"), row.number("lat", minimum=-90, maximum=90), row.optional_text("name")
"""

from ttcrp.problem.tables.columns import Column
from ttcrp.problem.tables.matrix import matrix_csv_bytes, read_matrix
from ttcrp.problem.tables.options import DateOrder, DecimalMark, TableOptions
from ttcrp.problem.tables.reading import TableFile, read_table
from ttcrp.problem.tables.rows import Row, Table
from ttcrp.problem.tables.writing import csv_bytes

__all__ = [
    "Column",
    "DateOrder",
    "DecimalMark",
    "Row",
    "Table",
    "TableFile",
    "TableOptions",
    "csv_bytes",
    "matrix_csv_bytes",
    "read_matrix",
    "read_table",
]
