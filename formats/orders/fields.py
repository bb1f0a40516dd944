"""What the order tables share: lists, choices and labels."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime, time

from ttcrp.formats import vocabulary
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import LABEL_PREFIX, is_label
from ttcrp.formats.tables.grid import Cell, cell_text
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import folded, quoted

Value = str | int | float | datetime | None

SKIP = "skip"
"""What the user calls a sheet or a column that is to be left out."""


def split_list(text: str) -> list[str]:
    """Items between bars or, where there is no bar, between semicolons or commas."""
    items = re.split(r"\|" if "|" in text else r"[;,\n]", text)
    return [item.strip() for item in items if item.strip()]


def joined(items: Iterable[object]) -> str:
    return " | ".join(map(str, items))


def moment_value(moment_s: int | None) -> datetime | None:
    return None if moment_s is None else to_datetime(moment_s)


def minutes_value(duration_s: int) -> float:
    """Two decimals of a minute give the second back, and cannot pass for grouped thousands."""
    return round(duration_s / 60, 2) if duration_s % 60 else duration_s // 60


def read_name(row: Row, column: str) -> str:
    """An id or a shipping line, on one line even if the cell was wrapped by hand."""
    name = re.sub(r"\s*\n\s*", " ", row.text(column))
    if re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        raise row.error(f"{quoted(name)} is not plain text", column=column, mend="Type it again.")
    return name


def optional_name(row: Row, column: str) -> str | None:
    return read_name(row, column) if row.has(column) else None


def read_word(row: Row, column: str, section: str) -> str:
    """The meaning of a cell's word in a section of the vocabulary."""
    text = row.text(column)
    if found := vocabulary.meaning(section, text):
        return found
    choices = (
        f"{name} ({vocabulary.word(section, name, vocabulary.Language.VIETNAMESE)})"
        for name in vocabulary.words(section)
    )
    problem = f"{quoted(text)} is not allowed here"
    raise row.error(problem, column=column, mend=f"Use one of: {', '.join(choices)}.")


def read_labels(row: Row, names: Mapping[str, str]) -> dict[str, str]:
    """The cells of the columns that are not used, by title, or by the name given to that title."""
    labels = {}
    for title, cell in row.others.items():
        name = title[len(LABEL_PREFIX) :] if is_label(title) else names.get(folded(title), title)
        if name == SKIP and not is_label(title) and folded(title) in names:
            continue
        name = "".join(filter(str.isprintable, name)).strip() or "label"
        labels[title if name in labels else name] = _label_text(cell)
    return labels


def label_values(labels: Mapping[str, str]) -> dict[str, Value]:
    return {f"{LABEL_PREFIX} {name}": text for name, text in labels.items()}


def _label_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d}" if cell.time() == time() else str(cell).removesuffix(":00")
    return cell_text(cell)
