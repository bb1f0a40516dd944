"""Finding a table's header, below any title rows, and the columns in it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import KW_ONLY, dataclass
from itertools import islice

from ttcrp.formats.tables.grid import Grid, cell_text
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import closest, folded, quoted

MAX_TITLE_ROWS = 30
_MISSPELLING_LIKENESS = 0.88


@dataclass(frozen=True, slots=True)
class Column:
    """A column that a reader wants. Case, accents, spaces and punctuation in a header are free."""

    name: str
    _: KW_ONLY
    required: bool = True
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Header:
    grid: Grid
    row: int
    titles: list[str]
    positions: Mapping[str, int]


def find_header(grids: Sequence[Grid], columns: Sequence[Column]) -> Header:
    """The row, in any of the grids, that names the columns best."""
    required = {column.name for column in columns if column.required}
    header = max(
        _candidates(grids, columns),
        key=lambda row: (required <= row.positions.keys(), len(row.positions)),
        default=None,
    )
    names = ", ".join(column.name for column in columns if column.required or not required)
    if header is None:
        raise grids[0].error("the table is empty", mend=f"It needs the columns {names}.")
    if not header.positions:
        raise grids[0].error(
            f"no header found; the first row begins {quoted(next(filter(None, header.titles)))}",
            mend=f"Put a row above the data that names the columns {names}.",
        )
    _check_repeats(header)
    _check_absent(header, columns, names)
    return header


def _candidates(grids: Sequence[Grid], columns: Sequence[Column]) -> Iterator[Header]:
    for grid in grids:
        # Under a wrong separator quotes may not pair up. Under the right one, reading the rows
        # raises the error again.
        with suppress(InputError) if len(grids) > 1 and grid.separator else nullcontext():
            for number, cells in islice(grid.lines(), MAX_TITLE_ROWS + 1):
                titles = [cell_text(cell) for cell in cells]
                yield Header(grid, number, titles, _positions(titles, columns))


def _positions(titles: list[str], columns: Sequence[Column]) -> dict[str, int]:
    """A column's own name wins over an alias, and an earlier alias over a later one."""
    position_of = {folded(title[:200]): position for position, title in enumerate(titles)}
    return {
        column.name: position_of[folded(name)]
        for column in columns
        for name in reversed((column.name, *column.aliases))
        if folded(name) in position_of
    }


def _check_repeats(header: Header) -> None:
    titles = [folded(title[:200]) for title in header.titles]
    for name, position in header.positions.items():
        if titles.count(titles[position]) > 1:
            raise header.grid.error(
                f"two columns are named {name}", row=header.row, mend="Rename or delete one."
            )


def _check_absent(header: Header, columns: Sequence[Column], required_names: str) -> None:
    """A misspelt optional column is an error too: its values would be lost without a word."""
    known = {folded(name) for column in columns for name in (column.name, *column.aliases)}
    strangers = [title[:200] for title in header.titles if folded(title[:200]) not in known]
    for column in columns:
        if column.name in header.positions:
            continue
        likeness = 0.7 if column.required else _MISSPELLING_LIKENESS
        if near := closest(column.name, strangers, likeness=likeness):
            raise header.grid.error(
                f"there is no column {column.name}, but there is {quoted(near)}",
                row=header.row,
                mend=f"Rename it to {column.name}, or to something unlike that.",
            )
        if column.required:
            raise header.grid.error(
                f"column {column.name} is missing",
                row=header.row,
                mend=f"The header needs {required_names}.",
            )
