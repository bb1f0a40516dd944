"""Reading the rows of the tables that were found, under the planner's own names for columns."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, TRAILERS, TRUCKS, OrderContext, Sheet
from ttcrp.formats.orders.fields import SKIP
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import Header
from ttcrp.formats.tables.grid import Cell
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.sources import REQUIRED, SHEETS, Source, kind_named
from ttcrp.problem import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion

LABEL = "label"

_DASHES = ("-", "\u2013", "\u2014")
_DITTO_MARKS = ('"', "''", "\u201d", "\u3003")


@dataclass
class Tables:
    """The rows of each table, by its name. `totals` are the requests' rows of totals."""

    rows: dict[str, list[Row]] = field(default_factory=lambda: {name: [] for name in SHEETS})
    totals: list[Row] = field(default_factory=list)
    language: Language = Language.ENGLISH


def label_names(renames: Mapping[str, str]) -> dict[str, str]:
    """The names given to columns of free text, by folded title. Refuses a name that is not ours."""
    labels = (SKIP, *vocabulary.words("labels"))
    columns = [column.name for sheet in SHEETS.values() for column in sheet.columns]
    for ours in renames.values():
        if ours not in (LABEL, *labels, *columns):
            mend = suggestion(ours, dict.fromkeys((LABEL, *labels, *columns)))
            raise InputError(f"--column: {quoted(ours)} is not a column of ours", mend=mend)
    return {folded(theirs): ours for theirs, ours in renames.items() if ours in labels}


def read_tables(
    sources: Mapping[str, list[Source]], renames: Mapping[str, str], context: OrderContext
) -> Tables:
    """The faults of all the headers are raised together."""
    tables = Tables()
    titles: list[str] = []
    for name, its_sources in sources.items():
        for source in its_sources:
            context.faults.attempt(_read, source, SHEETS[name], renames, tables, titles, context)
    for theirs in renames:
        if folded(theirs) not in map(folded, titles):
            problem = f"--column names {quoted(theirs)}, which is in no header"
            context.faults.add(InputError(problem, mend=suggestion(theirs, filter(None, titles))))
    context.faults.check()
    if not sources[TRAILERS.name]:
        tables.rows[TRAILERS.name] = list(_own_trailers(tables.rows[TRUCKS.name], context))
    for name in REQUIRED:
        if not tables.rows[name]:
            file = (sources[name] or sources[TRUCKS.name])[0].file.path
            raise InputError(f"the table of {name} has no rows", file=file, mend="Add some.")
    return tables


def _read(
    source: Source,
    sheet: Sheet,
    renames: Mapping[str, str],
    tables: Tables,
    titles: list[str],
    context: OrderContext,
) -> None:
    if sheet.name not in REQUIRED and source.is_blank():
        return
    # A name that belongs to another table's column leaves this table's title as it is.
    meant = {LABEL, SKIP, *vocabulary.words("labels"), *(column.name for column in sheet.columns)}
    renames = {theirs: ours for theirs, ours in renames.items() if ours in meant}
    header = source.header(sheet, renames)
    titles += header.titles
    columns, kind, moved = sheet.columns, None, {}
    if sheet is REQUESTS:
        if "kind" not in header.positions and (kind := kind_named(source)):
            columns = tuple(replace(column, required=False) for column in columns)
        if customer := _customer_as_warehouse(header):
            renames = {**renames, **customer}
            header = source.header(sheet, renames)
        _check_order_columns(header, has_kind=kind is not None)
        moved = _appointment_at_customer(header)
        tables.language = _language(header)
    try:
        table = source.file.read(columns, sheet=source.sheet, renames={**renames, **moved})
    except InputError as error:
        if error.place != header.grid.place(row=header.row):
            raise
        mend = f"{error.mend} Or say what a column is, with --column THEIRS=OURS or THEIRS={LABEL}."
        if sheet.name not in REQUIRED:
            mend += f' To leave the table out, pass --sheet "{source.name}={SKIP}".'
        raise InputError(error.problem, file=error.file, place=error.place, mend=mend) from None
    rows = [row.with_cell("kind", kind) if kind else row for row in _spelt_out(table)]
    tables.rows[sheet.name] += rows
    tables.totals += table.totals if sheet is REQUESTS else []
    if moved:
        context.readings[
            f"{' and '.join(map(quoted, moved))} give the appointment at the customer, also in an "
            f"export, whose time at the port is its cut-off. For the delivery in every row, pass "
            f'--column "{next(iter(moved))}=delivery_{next(iter(moved.values()))}"'
        ] += rows


def _own_trailers(trucks: Iterable[Row], context: OrderContext) -> Iterator[Row]:
    for row in trucks:
        for title, cell in row.others.items():
            if vocabulary.meaning("labels", title) == "own_trailer":
                context.tell(
                    "The trucks' trailers stand at their yards, for any truck to take", row
                )
                cells = {"id": cell, "depot": row.cells["start_site"]}
                titles = {"id": title, "depot": row.titles["start_site"]}
                yield replace(row, cells=cells, titles=titles, others={})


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
    titles = (title for at, title in enumerate(header.titles) if at not in header.renamed)
    customers = [title for title in titles if vocabulary.meaning("labels", title) == "customer"]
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
        unknown = [title for title in unknown if not vocabulary.meaning("labels", title)]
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
