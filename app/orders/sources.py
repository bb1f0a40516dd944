"""Finding the order tables among sheets and files: by their names, or else by their headers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.orders import (
    DRIVING_LIMITS,
    EMPTIES,
    OPENING_HOURS,
    REQUESTS,
    RETURN_DEPOTS,
    TRAILERS,
    TRUCKS,
    Sheet,
)
from ttcrp.formats.orders.fields import SKIP
from ttcrp.formats.tables import TableFile, TableOptions
from ttcrp.formats.tables.columns import Header
from ttcrp.formats.tables.reading import share_date_clues
from ttcrp.orders.settings import SETTINGS
from ttcrp.orders.sites import SITES
from ttcrp.problem import InputError
from ttcrp.problem.spelling import closest, folded, quoted, suggestion

SHEETS: Mapping[str, Sheet] = {
    sheet.name: sheet
    for sheet in (
        *(REQUESTS, TRUCKS, TRAILERS, EMPTIES, RETURN_DEPOTS),
        *(SITES, SETTINGS, OPENING_HOURS, DRIVING_LIMITS),
    )
}
REQUIRED = (REQUESTS.name, TRUCKS.name, TRAILERS.name)

_LEAST_COLUMNS_OF_ORDERS = 4
# A workbook may well have sheets of these names for purposes of its own.
_WITH_COMMON_NAMES = (SITES.name, SETTINGS.name, OPENING_HOURS.name, DRIVING_LIMITS.name)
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


class Found(NamedTuple):
    """The sources of each table, by its name, and what was not read."""

    sources: dict[str, list[Source]]
    unread: list[str]


def find_sources(
    paths: list[Path], options: TableOptions, sheets: Mapping[str, str], renames: Mapping[str, str]
) -> Found:
    """`sheets` gives the table that a sheet or file holds, where its name does not tell."""
    given = {folded(theirs): _table_given(ours) for theirs, ours in sheets.items()}
    found = Found({name: [] for name in SHEETS}, [])
    files = [TableFile(path, options=options) for path in _files(paths, given, found.unread)]
    share_date_clues(files)
    sources = [source for file in files for source in _sources(file, given)]
    for name in sheets:
        if folded(name) not in {folded(source.name) for source in sources}:
            mend = suggestion(name, [source.name for source in sources])
            raise InputError(f"--sheet names {quoted(name)}, which is not there", mend=mend)
    unclaimed = []
    for source in sources:
        table = given.get(folded(source.name)) or _table_of(source, renames)
        if table and table in SHEETS:
            found.sources[table].append(source)
        elif table is None and (source.sheet is None or not source.is_blank()):
            unclaimed.append(source)
    for table, its_sources in found.sources.items():
        if not its_sources and table in REQUIRED:
            its_sources += [source for source in unclaimed if _fits(source, table, renames)]
            unclaimed = [source for source in unclaimed if source not in its_sources]
        _check_one(table, [s for s in its_sources if folded(s.name) not in given], its_sources)
        if not its_sources and not (table == TRAILERS.name and _lists_trailers(found, renames)):
            _check_absent(table, unclaimed, paths)
    found.unread.extend(map(str, unclaimed))
    hidden = (grid.sheet for file in files for grid in file.hidden_grids)
    found.unread.extend(f"hidden sheet {quoted(name)}" for name in hidden)
    return found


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
        if table in _WITH_COMMON_NAMES:
            return bool(header.positions)
        # Trucks and trailers have like columns, so the title of the ids must tell which they are.
        title = header.titles[header.positions["id"]] if "id" in header.positions else ""
        return len(header.positions) > 1 and _table_named(title) == table
    return False


def _table_named(name: str) -> str | None:
    if table := vocabulary.meaning("whole_names", name):
        return table
    for table, keywords in vocabulary.words("tables").items():
        if any(folded(keyword) in folded(name) for keyword in (table, *keywords)):
            return table
    return EMPTIES.name if "container" in folded(name) else None


def _lists_trailers(found: Found, renames: Mapping[str, str]) -> bool:
    """Whether the table of trucks has a column of their trailers."""
    headers = (source.header(TRUCKS, renames) for source in found.sources[TRUCKS.name])
    titles = (title for header in headers for title in header.titles)
    return any(vocabulary.meaning("labels", title) == "own_trailer" for title in titles)


def _check_one(table: str, guessed: list[Source], sources: list[Source]) -> None:
    """Taking just one could lose the other's rows, and taking both could mix two weeks."""
    if guessed and len(sources) > 1 and not all(map(kind_named, guessed)):
        names = ", ".join(map(str, sources[:-1])) + f" and {sources[-1]}"
        name = guessed[-1].name
        raise InputError(
            f"{names} {'both' if len(sources) == 2 else 'all'} seem to hold the {table}",
            file=guessed[-1].file.path,
            mend=f'Say for each whether to read it, as in --sheet "{name}={table}" '
            f'or --sheet "{name}={SKIP}".',
        )


def _check_absent(table: str, unclaimed: list[Source], paths: list[Path]) -> None:
    names = [source.name for source in unclaimed if _table_named(source.name) is None]
    if near := closest(table, names, likeness=0.75):
        mend = f'Rename {quoted(near)} to {table}, or pass --sheet "{near}={SKIP}".'
    elif table in REQUIRED:
        mend = "Orders need requests, trucks and trailers: see `ttcrp orders template`."
        if names:
            mend += f' If it has another name, pass one like --sheet "{names[0]}={table}".'
    else:
        return
    file = paths[0] if len(paths) == 1 else None
    raise InputError(f"there is no sheet or file named {table}", file=file, mend=mend)


def _sources(file: TableFile, given: Mapping[str, str]) -> list[Source]:
    """A workbook of one sheet goes by the file's name, unless the sheet's name tells more."""
    sheets, stem = file.sheets, Path(file.path).stem
    if len(sheets) > 1 or any(_table_named(name) or folded(name) in given for name in sheets):
        return [Source(sheet, file, sheet) for sheet in sheets]
    return [Source(stem, file, None)]


def _files(paths: Iterable[Path], given: Mapping[str, str], unread: list[str]) -> Iterator[Path]:
    """Of a folder, the files named like a table, but not the lock files that programs leave."""
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        try:
            children = [child for child in sorted(path.iterdir()) if child.is_file()]
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=path) from None
        for child in children:
            if child.suffix.lower() not in _TABLE_SUFFIXES or child.name.startswith((".", "~$")):
                continue
            stem = child.stem
            if folded(stem) in given or _table_named(stem) or closest(stem, SHEETS, likeness=0.75):
                yield child
            else:
                unread.append(child.name)
