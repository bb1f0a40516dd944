"""Square matrices with site ids as the header and the first column. Rows are origins."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from ttcrp.formats.matrices import SharedNumbers
from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.columns import MAX_TITLE_ROWS, Header
from ttcrp.formats.tables.grid import Cell, Grid, Line, cell_text, frame_grid
from ttcrp.formats.tables.reading import TableFile
from ttcrp.formats.tables.writing import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.problem import NO_ROAD, Matrix
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY
from ttcrp.problem.spelling import quoted
from ttcrp.problem.tables import DETECT, TableOptions

if TYPE_CHECKING:
    from pandas import DataFrame

_NO_ROAD_WORDS = frozenset(("", "inf", "+inf", "infinity", "∞", "null", "none", "nan", "na", "n/a"))
_LEAST_ABSURD = 9_999_999  # 10,000 km, or 115 days
_SMALLER_SENTINELS = (999_999, 99_999)


def matrix_csv_bytes(site_ids: Sequence[str], matrix: Iterable[Iterable[int]]) -> bytes:
    lines = [csv_bytes(("id", *site_ids), ())]
    for site, row in zip(site_ids, matrix, strict=True):
        entries = ",".join(map(str, row)).replace(str(NO_ROAD), "inf")  # far quicker than csv
        lines.append(b"%b,%b\n" % (csv_bytes([site], ())[:-1], entries.encode()))
    return b"".join(lines)


def read_matrix(
    source: "StrPath | DataFrame",
    site_ids: Sequence[str],
    *,
    options: TableOptions = DETECT,
    rounding: Callable[[float], int] = round,
    sentinels: bool = False,
    name: str = "the matrix",
) -> Matrix:
    """The entries between `site_ids`, in that order, rounded to whole numbers.

    The table may list the sites in any order, and others besides. The diagonal is 0 or blank.
    Elsewhere a blank, `inf` or `null` is NO_ROAD, and with `sentinels` so is a number of absurd
    size. Messages call a frame `name`.
    """
    header = _find_header(_grids(source, site_ids, options, name), site_ids)
    grid = header.grid
    reader = CellReader(
        options,
        grid.separator,
        lambda: (cell for _, (_, cells) in _site_lines(header, site_ids) for cell in cells),
    )
    most = _LEAST_ABSURD - 1 if sentinels else MAX_MATRIX_ENTRY

    def entry(cell: Cell) -> int:
        if cell_text(cell).lower() in _NO_ROAD_WORDS:
            return NO_ROAD
        value = reader.number(cell, 0, float("inf") if sentinels else most)
        return NO_ROAD if value > most else rounding(value)

    shared = SharedNumbers()
    rows: dict[int, tuple[int, ...]] = {}
    blanks = _Blanks(header, site_ids)
    for index, (number, cells) in _site_lines(header, site_ids):
        origin = quoted(site_ids[index])
        cells[index] = cells[index] or "0"
        blanks.count(index, cells)
        if not (row := _plain_entries(cells, most)):
            try:
                for cell in cells:
                    row.append(entry(cell))
            except InputError as error:
                leg = f"the entry from {origin} to {quoted(site_ids[len(row)])}"
                mend = f"{error.mend} Where there is no road, leave it blank."
                raise grid.error(f"{leg}: {error.problem}", row=number, mend=mend) from None
        if row[index] != 0:
            problem = f"the entry from {origin} to itself is {cell_text(cells[index])}"
            raise grid.error(problem, row=number, mend="Make it 0.")
        rows[index] = shared.row(row)
    blanks.check()
    matrix = tuple(rows[index] for index in range(len(site_ids)))
    return _without_nines(matrix) if sentinels else matrix


class _Blanks:
    """A table of which one half is blank means "the same both ways", and not "no road"."""

    def __init__(self, header: Header, site_ids: Sequence[str]) -> None:
        self._grid = header.grid
        self._positions = [header.positions[site] for site in site_ids]
        self._before = self._after = 0

    def count(self, index: int, cells: list[Cell]) -> None:
        if blanks := cells.count(""):
            own, pairs = self._positions[index], zip(self._positions, cells, strict=True)
            before = sum(position < own and cell == "" for position, cell in pairs)
            self._before += before
            self._after += blanks - before

    def check(self) -> None:
        half = len(self._positions) * (len(self._positions) - 1) // 2
        if half > 1 and half in (self._before, self._after):
            raise self._grid.error(
                "all entries on one side of the diagonal are blank",
                mend="Fill in both directions, with inf where there is no road.",
            )


def _without_nines(matrix: Matrix) -> Matrix:
    """99999 and 999999 may be real, unless they are far above every other entry."""
    for nines in _SMALLER_SENTINELS:
        if any(nines in row for row in matrix) and not any(
            nines // 2 < entry != nines for row in matrix for entry in set(row) - {NO_ROAD}
        ):
            return tuple(tuple(NO_ROAD if e == nines else e for e in row) for row in matrix)
    return matrix


def _grids(
    source: "StrPath | DataFrame", site_ids: Sequence[str], options: TableOptions, name: str
) -> list[Grid]:
    if isinstance(source, str | os.PathLike):
        return TableFile(source, options=options).grids
    exact = _exact_ids(site_ids)
    is_indexed = set(site_ids) <= set(map(exact, source.index))
    return [frame_grid(source, name, with_index=is_indexed)]


def _exact_ids(site_ids: Sequence[str]) -> Callable[[Cell], str]:
    """Respells an id that is in another letter case, unless case is all that tells two apart."""
    by_lower = {site.lower(): site for site in site_ids}
    if len(by_lower) < len(site_ids):
        return cell_text
    return lambda cell: by_lower.get(cell_text(cell).lower(), cell_text(cell))


def _find_header(grids: Sequence[Grid], site_ids: Sequence[str]) -> Header:
    wanted = set(site_ids)
    exact = _exact_ids(site_ids)
    candidates = []
    for grid in grids:
        for number, cells in islice(grid.lines(), MAX_TITLE_ROWS + 1):
            titles = list(map(exact, cells))
            positions = {site: at for at, site in enumerate(titles) if at and site in wanted}
            candidates.append(Header(grid, number, titles, positions))
    header = max(candidates, key=lambda candidate: len(candidate.positions), default=None)
    mend = "The header and the first column must name every site by its id."
    if header is None:
        raise grids[0].error("the table is empty", mend=mend)
    for site in site_ids:
        if site not in header.positions:
            raise header.grid.error(f"site {quoted(site)} has no column", row=header.row, mend=mend)
    for position, site in enumerate(header.titles):
        if position and header.positions.get(site, position) != position:
            problem = f"site {quoted(site)} has two columns"
            raise header.grid.error(problem, row=header.row, mend="Delete one.")
    return header


def _site_lines(header: Header, site_ids: Sequence[str]) -> Iterator[tuple[int, Line]]:
    """Each site's index and row, with the cells in the order of `site_ids`."""
    grid, width = header.grid, len(header.titles)
    positions = [header.positions[site] for site in site_ids]
    exact = _exact_ids(site_ids)
    unread = {site: index for index, site in enumerate(site_ids)}
    for number, cells in grid.lines():
        site = exact(cells[0])
        if number <= header.row or site not in header.positions:
            continue
        if site not in unread:
            raise grid.error(f"site {quoted(site)} has two rows", row=number, mend="Delete one.")
        if grid.separator and any(cells[width:]):
            raise grid.error(
                "the row has more cells than the header", row=number, mend="Check its separators."
            )
        for other in header.titles[len(cells) :] if grid.separator else ():
            if other in header.positions and other != site:
                raise grid.error(
                    f"the entry from {quoted(site)} to {quoted(other)}: it is missing",
                    row=number,
                    mend="The file may be cut short. Fill it in, with inf if there is no road.",
                )
        padded = cells + [""] * (width - len(cells))
        yield unread.pop(site), (number, [padded[position] for position in positions])
    for site in unread:
        raise grid.error(f"site {quoted(site)} has no row", mend="Add it, with its id first.")


def _plain_entries(cells: list[Cell], most: int) -> list[int]:
    """The fast path, for a row of nothing but digits. Any other row gives no entries."""
    with suppress(TypeError, ValueError):
        if "".join(cells).isdecimal():  # type: ignore[arg-type]
            row = list(map(int, cells))  # type: ignore[arg-type]
            return row if max(row) <= most else []
    return []
