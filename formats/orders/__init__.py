"""An instance's requests and equipment as five tables that a planner can fill in.

Each `OrderTable` has a `name`, `columns`, `read(table, context)` and `rows(instance)`. Its rows
hold text, numbers, datetimes and None, and suit both `csv_bytes` and a worksheet.
"""

from ttcrp.formats.orders.equipment import EMPTIES, RETURN_DEPOTS, TRAILERS, TRUCKS
from ttcrp.formats.orders.fields import OrderContext, OrderTable
from ttcrp.formats.orders.requests import REQUESTS

__all__ = [
    "EMPTIES",
    "REQUESTS",
    "RETURN_DEPOTS",
    "TRAILERS",
    "TRUCKS",
    "OrderContext",
    "OrderTable",
]
