"""What the order tables share: ids, sites, sizes and windows."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from ttcrp.formats.tables import Column, Row, Table
from ttcrp.problem import Instance, Site, Size
from ttcrp.problem.clock import to_datetime
from ttcrp.problem.spelling import closest, folded, quoted

T = TypeVar("T")
Value = str | int | float | datetime | None

# A length, and then perhaps a unit or a trade code: 20, 20ft, 40', 40HC, 20 DC.
_SIZE = re.compile(r"([24]0)(?:[.,]0+)? ?(?:ft|feet|foot|['\u2019])? ?(?:dc|dv|gp|hc|hq|rf|ot)?")


class OrderContext:
    """The sites that rows may name, and the service time that a blank cell stands for."""

    def __init__(self, sites: Sequence[Site], *, default_service_s: int = 0) -> None:
        self.default_service_s = default_service_s
        self._ids = {site.id for site in sites}
        self._labels = [label for site in sites for label in (site.id, site.name) if label]
        self._ids_by_label: defaultdict[str, set[str]] = defaultdict(set)
        for site in sites:
            for label in filter(None, (site.id, site.name)):
                for spelling in (label.casefold(), _loosely(label)):
                    self._ids_by_label[spelling].add(site.id)

    def site(self, row: Row, column: str) -> str:
        """The id of the site that a cell names by its id or its name, with or without accents."""
        return self._one_site(row.text(column), row, column)

    def sites(self, row: Row, column: str) -> tuple[str, ...]:
        """The ids of the sites that a cell lists. A blank cell lists none."""
        text = row.optional_text(column) or ""
        labels = [text] if text and self._matches(text) else split_list(text)
        return tuple(dict.fromkeys(self._one_site(label, row, column) for label in labels))

    def _matches(self, label: str) -> set[str]:
        if label in self._ids:
            return {label}
        by_label = self._ids_by_label
        return by_label.get(label.casefold()) or by_label.get(_loosely(label)) or set()

    def _one_site(self, label: str, row: Row, column: str) -> str:
        matches = sorted(self._matches(label))
        if len(matches) == 1:
            return matches[0]
        if matches:
            problem = f"{quoted(label)} could be site {' or '.join(matches[:5])}"
            raise row.error(problem, column=column, mend="Write the site's id.")
        near = closest(label, self._labels)
        mend = f"Did you mean {quoted(near)}?" if near else "Write the id or the name of a site."
        raise row.error(f"the region has no site {quoted(label)}", column=column, mend=mend)


@dataclass(frozen=True, kw_only=True)
class OrderTable(Generic[T]):
    """How one kind of thing is read from rows and written to them. The first column is its key."""

    name: str
    columns: tuple[Column, ...]
    limit: int
    of_instance: Callable[[Instance], Sequence[T]]
    from_row: Callable[[Row, OrderContext], T]
    to_row: Callable[[T], tuple[Value, ...]]

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    def read(self, table: Table, context: OrderContext) -> tuple[T, ...]:
        if len(table) > self.limit:
            raise table[self.limit].error(
                f"{len(table):,} {self.name} are more than the limit of {self.limit:,}",
                mend="Split the orders into smaller parts.",
            )
        things = tuple(self.from_row(row, context) for row in table)
        first_rows: dict[Value, Row] = {}
        for thing, row in zip(things, table, strict=True):
            key = self.to_row(thing)[0]
            if (first := first_rows.setdefault(key, row)) is not row:
                raise row.error(
                    f"{quoted(key)} is in row {first.row_number} too",
                    column=self.header[0],
                    mend="Change or delete one of them.",
                )
        return things

    def rows(self, instance: Instance) -> list[tuple[Value, ...]]:
        return [self.to_row(thing) for thing in self.of_instance(instance)]


def optional(name: str, *aliases: str) -> Column:
    return Column(name, required=False, aliases=aliases)


def split_list(text: str) -> list[str]:
    """Items between bars or, where there is no bar, between semicolons or commas."""
    items = re.split(r"\|" if "|" in text else r"[;,\n]", text)
    return [item.strip() for item in items if item.strip()]


def joined(items: Iterable[object]) -> str:
    return " | ".join(map(str, items))


def parse_size(text: str, row: Row, column: str) -> Size:
    if match := _SIZE.fullmatch(unicodedata.normalize("NFKC", text).lower()):
        return Size(int(match[1]))
    problem = f"{quoted(text)} is not a container size"
    raise row.error(problem, column=column, mend="Write 20 or 40.")


def read_window(row: Row, opens: str, closes: str) -> tuple[int | None, int | None]:
    opens_s, closes_s = row.optional_moment_s(opens), row.optional_moment_s(closes)
    if opens_s is not None and closes_s is not None and closes_s < opens_s:
        raise row.error(
            f"the window closes at {to_datetime(closes_s)}, "
            f"before it opens at {to_datetime(opens_s)}",
            column=closes,
            mend="Correct one of the two times.",
        )
    return opens_s, closes_s


def moment_value(moment_s: int | None) -> datetime | None:
    return None if moment_s is None else to_datetime(moment_s)


def _loosely(label: str) -> str:
    """Without accents, but word by word, so that the list "1,2" is not taken for site 12."""
    return " ".join(folded(word) or word for word in re.findall(r"\w+|\S", label))
