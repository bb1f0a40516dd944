"""What a table may leave ambiguous, and the user can settle."""

from dataclasses import dataclass
from enum import StrEnum

__all__ = ["DateOrder", "DecimalMark", "TableOptions"]


class DateOrder(StrEnum):
    """Whether 06/07/2019 is 6 July or June 7."""

    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


class DecimalMark(StrEnum):
    """The mark before the fraction. The other one may group thousands."""

    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True, slots=True)
class TableOptions:
    """Whatever is None is worked out from the file, or refused if the file does not show it."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None


DETECT = TableOptions()
