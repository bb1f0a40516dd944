"""Reading the rows of the tables that were found, under the planner's own names for columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import REQUESTS, OrderContext, Sheet
from ttcrp.formats.tables import Row
from ttcrp.formats.tables.columns import Header
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.sources import REQUIRED, SHEETS, Source, kind_named
from ttcrp.problem import InputError
from ttcrp.problem.spelling import folded, quoted, suggestion

LABEL = "label"


@dataclass
class Tables:
    """The rows of each table, by its name. `totals` are the requests' rows of totals."""

    rows: dict[str, list[Row]] = field(default_factory=lambda: {name: [] for name in SHEETS})
    totals: list[Row] = field(default_factory=list)
    language: Language = Language.ENGLISH


def label_names(renames: Mapping[str, str]) -> dict[str, str]:
    """The names given to columns of free text, by folded title. Refuses a name that is not ours."""
    labels = vocabulary.words("labels")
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
    for name in REQUIRED:
        if not tables.rows[name]:
            problem = f"the table of {name} has no rows"
            raise InputError(problem, file=sources[name][0].file.path, mend="Add some.")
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
    meant = {LABEL, *vocabulary.words("labels"), *(column.name for column in sheet.columns)}
    renames = {theirs: ours for theirs, ours in renames.items() if ours in meant}
    header = source.header(sheet, renames)
    titles += header.titles
    columns, kind, moved = sheet.columns, None, {}
    if sheet is REQUESTS:
        if "kind" not in header.positions and (kind := kind_named(source)):
            columns = tuple(replace(column, required=False) for column in columns)
        _check_order_columns(header, has_kind=kind is not None)
        moved = _appointment_at_customer(header)
        tables.language = _language(header)
    try:
        table = source.file.read(columns, sheet=source.sheet, renames={**renames, **moved})
    except InputError as error:
        if error.place != header.grid.place(row=header.row):
            raise
        mend = f"{error.mend} Or say what a column is, with --column THEIRS=OURS or THEIRS={LABEL}."
        raise InputError(error.problem, file=error.file, place=error.place, mend=mend) from None
    rows = [row.with_cell("kind", kind) for row in table] if kind else table.rows
    tables.rows[sheet.name] += rows
    tables.totals += table.totals if sheet is REQUESTS else []
    if moved:
        context.readings[
            f"{' and '.join(map(quoted, moved))} give the appointment at the customer, also in an "
            f"export, whose time at the port is its cut-off. For the delivery in every row, pass "
            f'--column "{next(iter(moved))}=delivery_{next(iter(moved.values()))}"'
        ] += rows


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
