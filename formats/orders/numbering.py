"""An id for each row of orders, and a container number for each of its boxes."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ttcrp.formats import vocabulary
from ttcrp.formats.orders.fields import read_labels
from ttcrp.formats.orders.table import set_aside
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import is_label
from ttcrp.formats.tables.grid import cell_text

_CONTAINER_NUMBER = re.compile(r"\b[A-Z]{3}[UJZ] ?\d{6}[ -]?\d\b", re.IGNORECASE)


def with_ids(rows: Sequence[Row]) -> list[Row]:
    """Rows with no column of ids go by their running numbers if those differ, else by their row."""
    rows = [row for row in rows if not _holds_only_a_number(row)]
    numbers = [_shared(row, "number") for row in rows if "id" not in row.cells]
    are_numbered = all(numbers) and max(Counter(numbers).values(), default=1) == 1
    has_sheets = len({row.sheet for row in rows}) > 1
    named = []
    for row in rows:
        if "id" in row.cells:
            name = _shared(row, "id")
        elif are_numbered:
            named.append(row.with_cell("id", _shared(row, "number")))
            continue
        else:
            name = f"{row.sheet if has_sheets else 'row'}-{row.row_number}"
        row = row.with_cell("id", name)
        named.append(set_aside(row, "number") if "number" in row.cells else row)
    return named


def container_numbers(labels: Mapping[str, str]) -> tuple[str, list[str]]:
    """The label that holds container numbers, and the numbers in it."""
    for name, text in labels.items():
        if vocabulary.meaning("labels", name) == "container_no":
            return name, _CONTAINER_NUMBER.findall(text)
    return "", []


def listed_numbers(row: Row, names: Mapping[str, str]) -> tuple[str, list[str]]:
    """The same of a row, in whose columns that call themselves labels nothing is sought."""
    others = {title: cell for title, cell in row.others.items() if not is_label(title)}
    return container_numbers(read_labels(replace(row, others=others), names))


def _shared(row: Row, column: str) -> str:
    """A cell that is merged over several rows gives each of them a number of its own."""
    if not row.has(column):
        return ""
    text = cell_text(row.cells[column])
    rows = row.merged.get(column)
    return f"{text}.{rows.index(row.row_number) + 1}" if rows else text


def _holds_only_a_number(row: Row) -> bool:
    """Forms come with their rows numbered in advance."""
    filled = [column for column in row.titles if row.has(column)]
    return filled == ["number"] and not row.others and cell_text(row.cells["number"]).isdecimal()
