"""What reading the order tables needs to know, and what it learns on the way."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from ttcrp.formats.orders.fields import SKIP
from ttcrp.formats.orders.places import Places
from ttcrp.formats.tables import Faults, Row
from ttcrp.formats.tables.columns import is_label
from ttcrp.problem.spelling import folded

APPOINTMENT_S = 3600
LOADING_S = 7200


@dataclass(kw_only=True)
class OrderContext:
    """The four defaults stand for blank cells. `label_names` renames columns of free text.

    `readings` are the ways of reading that the planner should be told of, each with its rows.
    `origins` has the row of each thing, by the name of its table and its id.
    """

    places: Places
    service_s: int = 0
    appointment_s: int = APPOINTMENT_S
    loading_s: int = LOADING_S
    available_from_s: int | None = None
    label_names: Mapping[str, str] = field(default_factory=dict)

    faults: Faults = field(default_factory=Faults)
    readings: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    origins: dict[tuple[str, str], Row] = field(default_factory=dict)
    unused_columns: defaultdict[str, dict[str, None]] = field(
        default_factory=lambda: defaultdict(dict)
    )

    def tell(self, reading: str, row: Row) -> None:
        self.readings[reading].append(row)

    def note_unused(self, table: str, row: Row) -> None:
        """Columns that call themselves labels are meant to bind nothing."""
        unused = self.unused_columns[table]
        for title in row.others:
            if not is_label(title) and self.label_names.get(folded(title)) != SKIP:
                unused[title] = None
