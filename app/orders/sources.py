"""Finding the order tables among sheets and files, by their names."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ttcrp.formats.orders import EMPTIES, REQUESTS, RETURN_DEPOTS, TRAILERS, TRUCKS, OrderTable
from ttcrp.formats.tables import Table, TableFile, TableOptions
from ttcrp.problem import InputError
from ttcrp.problem.spelling import closest, folded, quoted

ORDER_TABLES: tuple[OrderTable[Any], ...] = (REQUESTS, TRUCKS, TRAILERS, EMPTIES, RETURN_DEPOTS)

_REQUIRED = (REQUESTS, TRUCKS, TRAILERS)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
# Tried in turn, so that "orders-trucks.csv" holds trucks and "empty returns" holds depots.
_KEYWORDS: dict[str, OrderTable[Any]] = {
    "return": RETURN_DEPOTS,
    "request": REQUESTS,
    "trailer": TRAILERS,
    "truck": TRUCKS,
    "empties": EMPTIES,
    "empty": EMPTIES,
    "order": REQUESTS,
    "container": EMPTIES,
}


class _Source(NamedTuple):
    label: str
    file: TableFile
    sheet: str | None

    def __str__(self) -> str:
        return f"sheet {quoted(self.sheet)}" if self.sheet else Path(self.file.path).name


def find_tables(paths: Iterable[Path], options: TableOptions) -> dict[str, Table]:
    """The tables in workbooks, CSV files and folders of them, by the name of their kind."""
    paths = list(paths)
    sources = [source for path in paths for source in _sources(path, options)]
    unclaimed = [source.label for source in sources if _table_named(source.label) is None]
    tables = {}
    for kind in ORDER_TABLES:
        found = [source for source in sources if _table_named(source.label) is kind]
        if len(found) > 1:  # taking just one could lose the other's rows without a word
            raise InputError(
                f"{found[0]} and {found[1]} both seem to hold the {kind.name}",
                file=found[1].file.path,
                mend="Merge them, or rename one.",
            )
        if found:
            tables[kind.name] = found[0].file.read(kind.columns, sheet=found[0].sheet)
        elif (near := closest(kind.name, unclaimed, likeness=0.75)) or kind in _REQUIRED:
            raise InputError(
                f"there is no sheet or file named {kind.name}",
                file=paths[0] if len(paths) == 1 else None,
                mend=f"Rename {quoted(near)} to {kind.name}."
                if near
                else "Orders need requests, trucks and trailers: see `ttcrp orders template`.",
            )
    return tables


def _sources(path: Path, options: TableOptions) -> Iterator[_Source]:
    if path.is_dir():
        for child in _table_files(path):
            yield from _sources(child, options)
        return
    file = TableFile(path, options=options)
    if any(map(_table_named, file.sheets)):
        yield from (_Source(sheet, file, sheet) for sheet in file.sheets)
    else:
        yield _Source(path.stem, file, None)


def _table_files(folder: Path) -> list[Path]:
    """The files named like an order table, but not the lock files that open programs leave."""
    names = [kind.name for kind in ORDER_TABLES]
    try:
        return [
            path
            for path in sorted(folder.iterdir())
            if path.suffix.lower() in _TABLE_SUFFIXES
            and path.is_file()
            and not path.name.startswith((".", "~$"))
            and (_table_named(path.stem) or closest(path.stem, names, likeness=0.75))
        ]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=folder) from None


def _table_named(label: str) -> OrderTable[Any] | None:
    return next((kind for keyword, kind in _KEYWORDS.items() if keyword in folded(label)), None)
