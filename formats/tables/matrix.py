"""Square matrices with site ids as the header and the first column. Rows are origins."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice

from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.columns import MAX_TITLE_ROWS, Header
from ttcrp.formats.tables.grid import Cell, Grid, Line, cell_text
from ttcrp.formats.tables.options import DETECT, TableOptions
from ttcrp.formats.tables.reading import TableFile
from ttcrp.formats.tables.writing import csv_bytes
from ttcrp.formats.text import StrPath
from ttcrp.problem import Matrix
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_MATRIX_ENTRY
from ttcrp.problem.spelling import quoted


def matrix_csv_bytes(site_ids: Sequence[str], matrix: Iterable[Iterable[int]]) -> bytes:
    rows = ((site, *row) for site, row in zip(site_ids, matrix, strict=True))
    return csv_bytes(("id", *site_ids), rows)


def read_matrix(
    path: StrPath,
    site_ids: Sequence[str],
    *,
    options: TableOptions = DETECT,
    rounding: Callable[[float], int] = round,
) -> Matrix:
    """The entries between `site_ids`, in that order, rounded to whole numbers.

    The file may list the sites in any order, and others besides. The diagonal is 0 or blank.
    """
    header = _find_header(TableFile(path, options=options).grids, site_ids)
    grid = header.grid
    lines = _site_lines(header, site_ids)
    reader = CellReader(
        options, grid.separator, lambda: (cell for _, cells in lines.values() for cell in cells)
    )
    matrix = []
    for index, origin in enumerate(site_ids):
        number, cells = lines[origin]
        cells[index] = cells[index] or "0"
        row = _plain_entries(cells) or tuple(
            rounding(_entry(cell, reader, grid, number, (origin, destination)))
            for cell, destination in zip(cells, site_ids, strict=True)
        )
        if row[index] != 0:
            problem = f"the entry from {quoted(origin)} to itself is {row[index]}"
            raise grid.error(problem, row=number, mend="Make it 0.")
        matrix.append(row)
    return tuple(matrix)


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


def _site_lines(header: Header, site_ids: Sequence[str]) -> dict[str, Line]:
    """Each site's row, with its cells in the order of `site_ids`."""
    grid, width = header.grid, len(header.titles)
    positions = [header.positions[site] for site in site_ids]
    exact = _exact_ids(site_ids)
    lines: dict[str, Line] = {}
    for number, cells in grid.lines():
        site = exact(cells[0])
        if number <= header.row or site not in header.positions:
            continue
        if site in lines:
            raise grid.error(f"site {quoted(site)} has two rows", row=number, mend="Delete one.")
        if grid.separator and any(cells[width:]):
            raise grid.error(
                "the row has more cells than the header", row=number, mend="Check its separators."
            )
        padded = cells + [""] * (width - len(cells))
        lines[site] = number, [padded[position] for position in positions]
    for site in site_ids:
        if site not in lines:
            raise grid.error(f"site {quoted(site)} has no row", mend="Add it, with its id first.")
    return lines


def _plain_entries(cells: list[Cell]) -> tuple[int, ...] | None:
    """The fast path, for a row of nothing but digits."""
    with suppress(TypeError, ValueError):
        if "".join(cells).isdecimal():  # type: ignore[arg-type]
            row = tuple(map(int, cells))  # type: ignore[arg-type]
            return row if max(row) <= MAX_MATRIX_ENTRY else None
    return None


def _entry(cell: Cell, reader: CellReader, grid: Grid, row: int, leg: tuple[str, str]) -> float:
    try:
        if cell == "":
            raise InputError("it is missing", mend="Fill it in.")
        return reader.number(cell, 0, MAX_MATRIX_ENTRY)
    except InputError as error:
        problem = f"the entry from {quoted(leg[0])} to {quoted(leg[1])}: {error.problem}"
        raise grid.error(problem, row=row, mend=error.mend) from None
