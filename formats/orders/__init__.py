"""An instance's requests, equipment and rules as tables that a planner can fill in.

The same tables make up an instance's folder of CSV files.
"""

from ttcrp.formats.orders.equipment import EMPTIES, RETURN_DEPOTS, TRAILERS, TRUCKS
from ttcrp.formats.orders.requests import REQUESTS
from ttcrp.formats.orders.rules import DRIVING_LIMITS, OPENING_HOURS, SHIFTS
from ttcrp.formats.orders.table import OrderContext, OrderTable, Sheet

__all__ = [
    "DRIVING_LIMITS",
    "EMPTIES",
    "OPENING_HOURS",
    "REQUESTS",
    "RETURN_DEPOTS",
    "SHIFTS",
    "TRAILERS",
    "TRUCKS",
    "OrderContext",
    "OrderTable",
    "Sheet",
]
