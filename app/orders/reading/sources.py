"""Finding the order tables among sheets and files: by their names, or else by their headers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import (
    DRIVING_LIMITS,
    EMPTIES,
    OPENING_HOURS,
    REQUESTS,
    RETURN_DEPOTS,
    SHIFTS,
    TRAILERS,
    TRUCKS,
    Sheet,
)
from ttcrp.formats.orders.findings import Choice, Findings
from ttcrp.formats.tables import TableFile, TableOptions
from ttcrp.formats.tables.columns import Header
from ttcrp.formats.tables.reading import share_date_clues
from ttcrp.formats.text import StrPath
from ttcrp.orders.options import SKIP, OrderOptions
from ttcrp.orders.reading.columns import renames_in
from ttcrp.orders.reading.settings import SETTINGS
from ttcrp.orders.reading.sites import SITES
from ttcrp.orders.reading.traffic import TRAFFIC
from ttcrp.problem import InputError
from ttcrp.problem.spelling import closest, folded, quoted, suggestion

if TYPE_CHECKING:
    from pandas import DataFrame

OrderSource: TypeAlias = (
    "StrPath | DataFrame | Sequence[StrPath | DataFrame] | Mapping[str, DataFrame]"
)

SHEETS: Mapping[str, Sheet] = {
    sheet.name: sheet
    for sheet in (
        *(REQUESTS, TRUCKS, TRAILERS, EMPTIES, RETURN_DEPOTS),
        *(SITES, SETTINGS, OPENING_HOURS, DRIVING_LIMITS, SHIFTS, TRAFFIC),
    )
}
REQUIRED = (REQUESTS.name, TRUCKS.name, TRAILERS.name)

_FRAMES_MEND = (
    'A plan needs a fleet too, so give the frames by name, as in {"requests": orders, "trucks": '
    'pd.DataFrame({"id": ["T1"], "start_site": ["D1"], "trailer": ["M1"]})}. The "trailers" may '
    "have a frame of their own, with id and depot."
)
_LEAST_COLUMNS_OF_ORDERS = 4
_MOST_CHOICES = 10
# A workbook may well have sheets of these names for purposes of its own.
_WITH_COMMON_NAMES = [
    each.name for each in (SITES, SETTINGS, OPENING_HOURS, DRIVING_LIMITS, SHIFTS, TRAFFIC)
]
_FOR_READING_ONLY = ("site_list", "help")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")


class Source(NamedTuple):
    """A sheet or a file. `name` is the sheet's, or else the file's without its ending."""

    name: str
    file: TableFile
    sheet: str | None

    def __str__(self) -> str:
        return f"sheet {quoted(self.sheet)}" if self.sheet else Path(self.file.path).name

    def header(self, table: Sheet, renames: Mapping[str, str]) -> Header:
        return self.file.header(table.columns, sheet=self.sheet, renames=renames)

    def is_blank(self) -> bool:
        grids = (grid for grid in self.file.grids if self.sheet in (None, grid.sheet))
        return not next(grids).has_cells()


def find_sources(
    source: OrderSource, options: OrderOptions, findings: Findings
) -> dict[str, list[Source]]:
    """The sources of each table, by its name."""
    sheets, renames = options.sheets or {}, renames_in(REQUESTS, options.columns or {})
    given = {folded(theirs): _table_given(ours) for theirs, ours in sheets.items()}
    files = list(_files(source, given, options.options, findings))
    share_date_clues(files)
    sources = [each for file in files for each in _sources(file, given)]
    hidden = [grid.sheet or "" for file in files for grid in file.hidden_grids]
    for name in sheets:
        if folded(name) in map(folded, hidden) and given[folded(name)] != SKIP:
            raise InputError(f"--sheet names {quoted(name)}, which is hidden", mend="Unhide it.")
        if folded(name) not in map(folded, (*hidden, *(each.name for each in sources))):
            mend = suggestion(name, [each.name for each in sources])
            raise InputError(f"--sheet names {quoted(name)}, which is not there", mend=mend)
    found: dict[str, list[Source]] = {name: [] for name in SHEETS}
    unclaimed, hidden_tables = [], {_table_named(name): name for name in hidden}
    for each in sources:
        table = given.get(folded(each.name)) or _table_of(each, renames)
        if table and table in SHEETS:
            found[table].append(each)
        elif table is None and (each.sheet is None or not each.is_blank()):
            unclaimed.append(each)
    for table, its_sources in found.items():
        renames = renames_in(SHEETS[table], options.columns or {})
        if not its_sources and table in REQUIRED:
            its_sources += [each for each in unclaimed if _fits(each, table, renames)]
            unclaimed = [each for each in unclaimed if each not in its_sources]
        guessed = [each for each in its_sources if folded(each.name) not in given]
        aside = [each for each in guessed if vocabulary.mentions("sheet_names", each.name)]
        if aside != its_sources or not all(_has_columns(each, table, renames) for each in aside):
            unclaimed += aside
            guessed = [each for each in guessed if each not in aside]
            its_sources[:] = [each for each in its_sources if each not in aside]
        if guessed and len(its_sources) > 1 and not all(map(kind_named, guessed)):
            _ask_which(table, its_sources, findings)
            del its_sources[1:]
        if not its_sources and not (table == TRAILERS.name and _lists_trailers(found, renames)):
            if table in REQUIRED and table in hidden_tables:
                raise InputError(
                    f"the sheet {quoted(hidden_tables[table])} is hidden", mend="Unhide it."
                )
            _check_absent(table, unclaimed, source)
    for name in (*map(str, unclaimed), *(f"hidden sheet {quoted(name)}" for name in hidden)):
        findings.leave_out("Not read", name=name)
    return found


def paths_of(source: OrderSource) -> list[StrPath]:
    return [item for _, item in _items(source) if isinstance(item, str | PathLike)]


def name_of(source: OrderSource) -> str:
    """That of the first file or folder."""
    return Path(next(iter(paths_of(source)), "orders")).resolve().stem


def kind_named(source: Source) -> str | None:
    """The kind of all orders in a sheet with a name such as "Imports" or "Hàng nhập"."""
    return vocabulary.meaning("kinds", source.name.removesuffix("s"))


def _table_given(name: str) -> str:
    table = SKIP if folded(name) == SKIP else _table_named(name)
    if table is None:
        mend = suggestion(name, [*SHEETS, SKIP])
        raise InputError(f"--sheet: {quoted(name)} is not a table", mend=mend)
    return table


def _table_of(source: Source, renames: Mapping[str, str]) -> str | None:
    """A header of orders outweighs a name such as "Truck plan". It is sought under any name."""
    table = _table_named(source.name)
    if table in (REQUESTS.name, *_FOR_READING_ONLY):
        return table
    with suppress(InputError):
        columns = source.header(REQUESTS, renames).positions
        has_ends = {"pickup_site", "delivery_site"} <= columns.keys() or "warehouse" in columns
        has_kind = "kind" in columns or kind_named(source)
        has_size = any(name.startswith(("size", "quantity")) for name in columns)
        if has_ends and has_kind and has_size:
            return REQUESTS.name
    return None if table in _WITH_COMMON_NAMES and not _fits(source, table, renames) else table


def _fits(source: Source, table: str, renames: Mapping[str, str]) -> bool:
    """Whether a sheet has enough of a table's columns to be taken for it."""
    with suppress(InputError):
        header = source.header(SHEETS[table], renames)
        if table == REQUESTS.name:
            return len(header.positions) >= _LEAST_COLUMNS_OF_ORDERS
        if table in (SHIFTS.name, TRAFFIC.name):
            return len(header.positions) > 1
        if table in _WITH_COMMON_NAMES:
            return bool(header.positions)
        # Trucks and trailers have like columns, so the title of the ids must tell which they are.
        title = header.titles[header.positions["id"]] if "id" in header.positions else ""
        return len(header.positions) > 1 and _table_named(title) == table
    return False


def _has_columns(source: Source, table: str, renames: Mapping[str, str]) -> bool:
    """A table that is needed is read in any case, so that what it lacks is named."""
    if table in REQUIRED:
        return True
    with suppress(InputError):
        return source.header(SHEETS[table], renames).positions.keys() >= {*SHEETS[table].required}
    return False


def _table_named(name: str) -> str | None:
    if table := vocabulary.meaning("whole_names", name):
        return table
    for table, keywords in vocabulary.words("tables").items():
        if any(folded(keyword) in folded(name) for keyword in (table, *keywords)):
            return table
    return EMPTIES.name if "container" in folded(name) else None


def _lists_trailers(found: Mapping[str, list[Source]], renames: Mapping[str, str]) -> bool:
    """Whether the table of trucks has a column of their trailers."""
    headers = (source.header(TRUCKS, renames) for source in found[TRUCKS.name])
    titles = (title for header in headers for title in header.titles)
    return any(vocabulary.label_meaning(title) == "own_trailer" for title in titles)


def _ask_which(table: str, sources: list[Source], findings: Findings) -> None:
    """Taking just one could lose the other's rows, and taking both could mix two weeks."""
    names = [source.name for source in sources]
    choices = [
        Choice(f"to read only {one}", "sheets", {**dict.fromkeys(names, SKIP), one.name: table})
        for one in sources[:_MOST_CHOICES]
    ]
    choices.append(Choice("to read them together", "sheets", dict.fromkeys(names, table)))
    subjects = ", ".join(map(str, sources[:-1])) + f" and {sources[-1]}"
    each = "both" if len(sources) == 2 else "all"
    findings.ask(f"{subjects} {each} seem to hold the {table}", choices)


def _check_absent(table: str, unclaimed: list[Source], orders: OrderSource) -> None:
    names = [source.name for source in unclaimed if _table_named(source.name) is None]
    if near := closest(table, names, likeness=0.75):
        mend = f'Rename {quoted(near)} to {table}, or pass --sheet "{near}={SKIP}".'
    elif table in REQUIRED:
        mend = "Orders need requests, trucks and trailers: see `ttcrp orders template`."
        if any(hasattr(item, "columns") for _, item in _items(orders)):
            mend = _FRAMES_MEND
        elif names:
            mend += f' If it has another name, pass one like --sheet "{names[0]}={table}".'
    else:
        return
    paths = paths_of(orders)
    file = paths[0] if len(paths) == 1 else None
    raise InputError(f"there is no sheet or file named {table}", file=file, mend=mend)


def _sources(file: TableFile, given: Mapping[str, str]) -> list[Source]:
    """A workbook of one sheet goes by the file's name, unless the sheet's name tells more."""
    sheets, stem = file.sheets, Path(file.path).stem
    if len(sheets) > 1 or any(_table_named(name) or folded(name) in given for name in sheets):
        return [Source(sheet, file, sheet) for sheet in sheets]
    return [Source(stem, file, None)]


def _items(source: OrderSource) -> Iterator[tuple[str, Any]]:
    """Each path or frame, with the name that a frame goes by."""
    if isinstance(source, Mapping):
        yield from ((str(name), frame) for name, frame in source.items() if frame is not None)
        return
    is_one = isinstance(source, str | PathLike) or hasattr(source, "columns")
    items: Any = [source] if is_one else source
    yield from ((f"frame {number}", item) for number, item in enumerate(items, start=1))


def _files(
    source: OrderSource, given: Mapping[str, str], options: TableOptions, findings: Findings
) -> Iterator[TableFile]:
    for name, item in _items(source):
        if hasattr(item, "columns"):
            yield TableFile(name, options=options, frame=item)
        elif isinstance(source, Mapping) or not isinstance(item, str | PathLike):
            mend = "Give files in a list, and pandas frames in a list or by their tables' names."
            raise InputError(f"a {type(item).__name__} cannot be {quoted(name)}", mend=mend)
        else:
            paths = _in_folder(Path(item), given, findings) if Path(item).is_dir() else [Path(item)]
            yield from (TableFile(path, options=options) for path in paths)


def _in_folder(folder: Path, given: Mapping[str, str], findings: Findings) -> Iterator[Path]:
    """The files named like a table, but not the lock files that programs leave."""
    try:
        children = [child for child in sorted(folder.iterdir()) if child.is_file()]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=folder) from None
    for child in children:
        if child.suffix.lower() not in _TABLE_SUFFIXES or child.name.startswith((".", "~$")):
            continue
        stem = child.stem
        if folded(stem) in given or _table_named(stem) or closest(stem, SHEETS, likeness=0.75):
            yield child
        else:
            findings.leave_out("Not read", name=child.name)
