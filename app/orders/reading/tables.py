"""Reading the rows of the tables that were found, under the planner's own names for columns."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import (
    REQUESTS,
    RETURN_DEPOTS,
    SHIFTS,
    TRAILERS,
    TRUCKS,
    OrderContext,
    Sheet,
)
from ttcrp.formats.tables import Column, Row, Table
from ttcrp.formats.tables.columns import Header
from ttcrp.formats.tables.grid import Cell
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.options import SKIP, OrderOptions
from ttcrp.orders.reading.columns import LABEL, Columns, check_renames, renames_in
from ttcrp.orders.reading.dead_rows import DeadRows
from ttcrp.orders.reading.sources import REQUIRED, SHEETS, Source, kind_named
from ttcrp.problem import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion

MAX_ORDER_ROWS = 200_000
"""In one sheet or file, with those that are left out."""

_DASHES = ("-", "\u2013", "\u2014")
_DITTO_MARKS = ('"', "''", "\u201d", "\u3003")


class Tables:
    """The live `rows` of each table, by its name. The faults of all the headers come together.

    `totals` are the requests' rows of totals, and `language` is that of their header.
    """

    def __init__(
        self, sources: Mapping[str, list[Source]], options: OrderOptions, context: OrderContext
    ) -> None:
        self.rows: dict[str, list[Row]] = {name: [] for name in SHEETS}
        self.totals: list[Row] = []
        self.language = Language.ENGLISH
        self.columns = Columns(context.findings)
        self._dead = DeadRows(options, context.findings)
        self._renames, self._findings = options.columns or {}, context.findings
        self._titles: dict[str, None] = {}
        self._listed: set[str] = set()
        check_renames(self._renames, SHEETS)
        for name, its_sources in sources.items():
            for source in its_sources:
                context.faults.attempt(self._read, source, SHEETS[name])
        known = {folded(f"{t}{title}") for t in ("", *SHEETS) for title in self._titles}
        for theirs in (theirs for theirs in self._renames if folded(theirs) not in known):
            problem = f"--column names {quoted(theirs)}, which is in no header"
            context.faults.add(InputError(problem, mend=suggestion(theirs, self._titles)))
        context.faults.check()
        orders = self._dead.with_whole_orders(self.rows[REQUESTS.name], context)
        self.rows[REQUESTS.name] = list(orders)
        self.dead_orders = [row for row, _ in self._dead.orders]
        self.idle_trucks = self._dead.trucks
        idle = set(self.idle_trucks)
        shifts = self.rows[SHIFTS.name]
        shifts[:] = [row for row in shifts if row.optional_text("truck") not in idle]
        if not sources[TRAILERS.name]:
            self.rows[TRAILERS.name] = list(_own_trailers(self.rows[TRUCKS.name], context))
        self.rows[TRUCKS.name] = list(map(_without_trailer, self.rows[TRUCKS.name]))
        # With no return depots any yard would take empties, a closed one too.
        needed = (*REQUIRED, *(self._listed & {RETURN_DEPOTS.name}))
        for name in (name for name in needed if not self.rows[name]):
            file = (sources[name] or sources[TRUCKS.name])[0].file.path
            mend = "Add some that are not struck through, cancelled, done or out of service."
            raise InputError(f"the table of {name} has no rows to plan", file=file, mend=mend)

    def _read(self, source: Source, sheet: Sheet) -> None:
        if sheet.name not in REQUIRED and source.is_blank():
            return
        renames = renames_in(sheet, self._renames)
        roles = {folded(theirs): ours for theirs, ours in renames.items()}
        header = source.header(sheet, renames)
        self._titles |= dict.fromkeys(filter(None, header.titles))
        columns, kind, moved = sheet.columns, None, {}
        if sheet is REQUESTS:
            if "kind" not in header.positions and (kind := kind_named(source)):
                columns = tuple(replace(column, required=False) for column in columns)
            if customer := _customer_as_warehouse(header):
                renames |= customer
                header = source.header(sheet, renames)
            _check_order_columns(header, has_kind=kind is not None)
            moved = _appointment_at_customer(header)
            self.language = _language(header)
        table = _table(source, sheet, header, columns, renames | moved)
        self._titles |= dict.fromkeys(title for row in table for title in row.others)
        self.columns.titles[sheet.name] |= set(map(folded, header.titles))
        rows = [row.with_cell("kind", kind) if kind else row for row in _spelt_out(table)]
        if roles:
            rows = [_with_untitled(row, roles, sheet) for row in rows]
        rows = list(self._dead.sifted(sheet.name, rows, table.remarks, roles))
        self.rows[sheet.name] += self.columns.sifted(sheet.name, rows, roles)
        self._listed |= {sheet.name} if table.rows else set()
        self.totals += table.totals if sheet is REQUESTS else []
        for number, text in table.remarks:
            where = f"{quoted(text)} in row {number} of {source.name}"
            self._findings.leave_out("Headings and footers", name=where)
        if moved:
            self._findings.assume(
                f"{' and '.join(map(quoted, moved))} give the appointment at the customer, also in "
                f"an export, whose time at the port is its cut-off. For the delivery in every row, "
                f'pass --column "{next(iter(moved))}=delivery_{next(iter(moved.values()))}"'
            )


def _table(
    source: Source,
    sheet: Sheet,
    header: Header,
    columns: Iterable[Column],
    renames: Mapping[str, str],
) -> Table:
    try:
        return source.file.read(
            columns, sheet=source.sheet, renames=renames, quiet=True, most_rows=MAX_ORDER_ROWS
        )
    except InputError as error:
        if error.place != header.grid.place(row=header.row):
            raise
        mend = f"{error.mend} Or say what a column is, with --column THEIRS=OURS or THEIRS={LABEL}."
        if sheet.name not in REQUIRED:
            mend += f' To leave the table out, pass --sheet "{source.name}={SKIP}".'
        raise InputError(error.problem, file=error.file, place=error.place, mend=mend) from None


def _with_untitled(row: Row, roles: Mapping[str, str], sheet: Sheet) -> Row:
    """A column with no title of its own is renamed by its letter, as in "column H"."""
    for title, cell in row.others.items():
        if (ours := roles.get(folded(title))) in sheet.optional and ours not in row.titles:
            others = {other: its for other, its in row.others.items() if other != title}
            row = replace(
                row.with_cell(ours, cell), others=others, titles={**row.titles, ours: title}
            )
    return row


def _own_trailers(trucks: Iterable[Row], context: OrderContext) -> Iterator[Row]:
    for row in trucks:
        for title, cell in row.others.items():
            if vocabulary.label_meaning(title) == "own_trailer":
                context.findings.assume(
                    "The trucks' trailers stand at their yards, for any truck to take", row
                )
                cells = {"id": cell, "depot": row.cells["start_site"]}
                titles = {"id": title, "depot": row.titles["start_site"]}
                yield replace(row, cells=cells, titles=titles, others={})


def _without_trailer(truck: Row) -> Row:
    """The plan may give it another trailer, so its own would mislead the driver."""
    titles = (title for title in truck.others if vocabulary.label_meaning(title) != "own_trailer")
    return replace(truck, others={title: truck.others[title] for title in titles})


def _spelt_out(rows: Iterable[Row]) -> Iterator[Row]:
    """A dash is a blank, and a cell that says "as above" gets the value of the one above it."""

    @cache
    def is_shorthand(cell: Cell) -> bool:
        is_mark = cell in (*_DITTO_MARKS, *_DASHES)
        return is_mark or vocabulary.meaning("remarks", str(cell)) == "ditto"

    def filled(cells: Mapping[str, Cell], above: Mapping[str, Cell]) -> dict[str, Cell]:
        shorthands = {name: cell for name, cell in cells.items() if is_shorthand(cell)}
        return dict(cells) | {
            name: "" if cell in _DASHES else above.get(name) or cell
            for name, cell in shorthands.items()
        }

    last = None
    for row in rows:
        if any(map(is_shorthand, (*row.cells.values(), *row.others.values()))):
            others = filled(row.others, last.others if last else {})
            cells = filled(row.cells, last.cells if last else {})
            row = replace(row, cells=cells, others={t: c for t, c in others.items() if c != ""})
        yield (last := row)


def _customer_as_warehouse(header: Header) -> dict[str, str]:
    """Beside a port and no other site, the customer is where the box goes to or comes from."""
    if header.positions.keys() & {"warehouse", "pickup_site", "delivery_site"}:
        return {}
    titles = (
        title for at, title in enumerate(header.titles) if at not in header.renamed | header.hidden
    )
    customers = [title for title in titles if vocabulary.label_meaning(title) == "customer"]
    return dict.fromkeys(customers[:1], "warehouse")


def _check_order_columns(header: Header, *, has_kind: bool) -> None:
    """Sizes and sites can each be given in several ways, and one of them is needed."""
    names = header.positions.keys()
    missing = [] if has_kind or "kind" in names else ["kind"]
    if not any(name.startswith(("size", "quantity")) for name in names):
        missing.append("size")
    if "warehouse" not in names:
        missing += [name for name in ("pickup_site", "delivery_site") if name not in names]
    if missing:
        unknown = [
            t for at, t in enumerate(header.titles) if t and at not in header.positions.values()
        ]
        unknown = [title for title in unknown if not vocabulary.label_meaning(title)]
        others = f" Not understood: {', '.join(map(quoted, unknown[:20]))}." if unknown else ""
        raise header.grid.error(
            f"there is no column for {', '.join(missing)}",
            row=header.row,
            mend=f'Add it, or say which it is, as in --column "THEIRS={missing[0]}".{others}',
        )


def _appointment_at_customer(header: Header) -> dict[str, str]:
    """A table with one date, one time and a cut-off means the customer, whatever it calls them.

    Our own names, and those given with --column, always mean the delivery.
    """
    positions = header.positions
    others = {"date", "time", "pickup_date", "pickup_time", "pickup_earliest", "pickup_latest"}
    if not positions.keys() & {"cut_off", "cut_off_time"} or positions.keys() & others:
        return {}
    moved = {}
    for name in ("date", "time"):
        if (position := positions.get(f"delivery_{name}")) is not None:
            if position in header.renamed or "delivery" in folded(header.titles[position]):
                return {}
            moved[header.titles[position]] = name
    return moved


def _language(header: Header) -> Language:
    """The language that most of the titles are in."""
    titles = set(map(folded, header.titles))

    def count(language: Language) -> int:
        columns = vocabulary.section("columns.requests", language)
        words = {folded(word) for spellings in columns.values() for word in spellings}
        if language is Language.ENGLISH:
            words |= {folded(column.name) for column in REQUESTS.columns}
        return len(words & titles)

    return max(Language, key=count)
