"""The rows under a header: merged cells filled in, and totals and footers set apart."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from ttcrp.formats import vocabulary
from ttcrp.formats.notes import note
from ttcrp.formats.tables.cells import CellReader
from ttcrp.formats.tables.columns import Column, Header
from ttcrp.formats.tables.dates import DateClues
from ttcrp.formats.tables.faults import row_numbers
from ttcrp.formats.tables.grid import Cell, Grid, Merge, cell_text
from ttcrp.formats.tables.rows import Row, Table
from ttcrp.problem.spelling import listed, quoted
from ttcrp.problem.tables import TableOptions

MAX_BODY_CELLS = 12_000_000
"""These are all held at once, while a matrix, which may have more, is read a row at a time."""

_OPENING_WORDS = re.compile(r"\W*([^:(\d]*)")
_DIGIT = re.compile(r"\d")


class _Role(Enum):
    DATA = auto()
    TOTAL = auto()
    REMARK = auto()


class _Line(NamedTuple):
    number: int
    cells: list[Cell]


def read_body(
    header: Header,
    columns: Sequence[Column],
    options: TableOptions,
    wider: DateClues,
    most_rows: int,
) -> Table:
    grid, positions = header.grid, header.positions
    lines = list(_lines(header, most_rows))
    layout = grid.layout
    required = [positions[column.name] for column in columns if column.required]
    merges = _merges_by_row(header, lines)
    found = _roles(
        [line.cells for line in lines],
        required,
        list(positions.values()),
        [any(m.top < line.number for m in merges.get(line.number, ())) for line in lines],
    )
    reader = CellReader(
        options,
        grid.separator,
        lambda: (cell for row in table.rows for cell in row.cells.values()),
        wider,
    )
    titles = {name: header.titles[position] for name, position in positions.items()}
    other_titles = _other_titles(header, max((len(line.cells) for line in lines), default=0))
    cells_by_row = dict(lines)
    names = dict(other_titles) | {position: name for name, position in positions.items()}

    @cache
    def named(*marked: int) -> frozenset[str]:
        return frozenset(names[position] for position in marked if position in names)

    hidden = named(*layout.hidden_columns)

    def row_of(line: _Line, role: _Role) -> Row:
        its_merges = merges.get(line.number, []) if role is _Role.DATA else []
        cells, shared = _filled(line, its_merges, cells_by_row, header)
        unseen = layout.hidden_cells.get(line.number)
        return Row(
            line.number,
            {name: cells[position] for name, position in positions.items()},
            grid,
            reader,
            titles,
            {title: cells[at] for at, title in other_titles if at < len(cells) and cells[at] != ""},
            {name: shared[at] for name, at in positions.items() if at in shared} if shared else {},
            line.number in layout.hidden_rows,
            hidden | named(*unseen) if unseen else hidden,
            named(*layout.struck_cells.get(line.number, ())),
        )

    def lines_of(role: _Role) -> list[_Line]:
        return [line for line, its in zip(lines, found, strict=True) if its is role]

    table = Table(
        frozenset(positions),
        [row_of(line, _Role.DATA) for line in lines_of(_Role.DATA)],
        [row_of(line, _Role.TOTAL) for line in lines_of(_Role.TOTAL)],
        [
            (number, cell_text(next(c for c in cells if c != "")))
            for number, cells in lines_of(_Role.REMARK)
        ],
    )
    return table


def _lines(header: Header, most_rows: int) -> Iterator[_Line]:
    """The rows under the header, which may be repeated further down, padded to its width."""
    grid = header.grid
    width = max(position for position, title in enumerate(header.titles) if title) + 1
    titles = {header.titles[position] for position in header.positions.values()}
    row_count = cell_count = 0
    for number, cells in grid.lines():
        if number <= header.row or cells == header.titles:
            continue
        row_count += 1
        cell_count += max(len(cells), width)
        if row_count > most_rows or cell_count > MAX_BODY_CELLS:
            raise grid.error(
                f"the table passes the limit of {most_rows:,} rows or {MAX_BODY_CELLS:,} cells",
                mend="Check that it is the right file. Delete unused columns, or split it.",
            )
        if len(repeated := titles.intersection(cells)) > max(len(titles) / 2, 1):
            if all(header.titles[at : at + 1] == [c] for at, c in enumerate(cells) if c != ""):
                continue
            raise grid.error(
                f"this looks like the header of a second table, with {quoted(min(repeated))}",
                row=number,
                mend="Move it to a sheet or file of its own, or give both the same columns.",
            )
        if grid.separator and any(cells[width:]):
            raise grid.error(
                f"the row has more cells than the header's {width}",
                row=number,
                mend=f"Give each column a title, and put quotes around any value that holds "
                f"{grid.separator!r}.",
            )
        yield _Line(number, cells + [""] * (width - len(cells)))


def _merges_by_row(header: Header, lines: list[_Line]) -> dict[int, list[Merge]]:
    last = lines[-1].number if lines else 0
    by_row: dict[int, list[Merge]] = {}
    for merge in header.grid.layout.merges:
        if merge.top > header.row:
            for number in range(merge.top, min(merge.bottom, last) + 1):
                by_row.setdefault(number, []).append(merge)
    return by_row


def _filled(
    line: _Line, merges: Iterable[Merge], cells_by_row: dict[int, list[Cell]], header: Header
) -> tuple[list[Cell], dict[int, range]]:
    """A row's cells with each merged value in all its places, and the rows that each one spans."""
    cells, shared = list(line.cells), {}
    for merge in merges:
        corner = cells_by_row.get(merge.top, [])[merge.left : merge.left + 1]
        if corner in ([], [""]):
            continue
        last_titled = min(merge.right, len(header.titles) - 1)
        titled = [at for at in range(merge.left + 1, last_titled + 1) if header.titles[at]]
        for position in (merge.left, *titled):
            cells += [""] * (position + 1 - len(cells))
            cells[position] = corner[0]
            if merge.bottom > merge.top:
                shared[position] = range(merge.top, merge.bottom + 1)
    return cells, shared


def _other_titles(header: Header, width: int) -> list[tuple[int, str]]:
    """A distinct title for each column that is not wanted. One without is named by its letter."""
    titles: dict[str, int] = {}
    for position in sorted(set(range(width)) - set(header.positions.values())):
        title = " ".join("".join(header.titles[position : position + 1]).split())
        if not title or title in titles:
            title = f"{title} column {_letters(position)}".strip()
        titles[title] = position
    return [(position, title) for title, position in titles.items()]


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def as_meant(table: Table, grid: Grid) -> Table:
    """The table without its struck rows, with a note on what was passed over or may not be meant.

    Hidden rows stay: a filter hides rows that are still meant.
    """
    where = ": ".join(filter(None, (str(grid.file), grid.place())))
    if table.remarks:
        rows = row_numbers(number for number, _ in table.remarks)
        texts = listed([quoted(text) for _, text in table.remarks], 4)
        note(f"{where}: passed over {rows} as headings or footers: {texts}")
    if struck := [row.row_number for row in table if _is_struck(row)]:
        note(f"{where}: left out {row_numbers(struck)}, struck through")
        table = replace(table, rows=[row for row in table if not _is_struck(row)])
    if hidden := [row.row_number for row in table if row.is_hidden]:
        note(f"{where}: read {row_numbers(hidden)}, though hidden")
    return table


def _is_struck(row: Row) -> bool:
    """Most of a row's cells strike out the row. Fewer leave in doubt what holds instead."""
    if not row.struck:
        return False
    filled = [name for name in row.cells if row.has(name)]
    struck = [name for name in filled if name in row.struck]
    if struck and 2 * len(struck) <= len(filled) and struck[0] != filled[0]:
        mend = "Type the value that holds, or strike through the whole row."
        raise row.error("the cell is struck through", column=struck[0], mend=mend)
    return bool(struck)


def _roles(
    rows: Sequence[list[Cell]],
    required: Sequence[int],
    wanted: Sequence[int],
    continues: Sequence[bool],
) -> list[_Role]:
    """The role of each row, given the positions of the required and of all the wanted columns.

    A row that `continues` the merged cells of the one above it is data, however little it holds.
    So is one in doubt: reading it then fails with a message, where passing it over would lose it.
    """

    @cache
    def counts(position: int) -> Counter[Cell]:
        return Counter(row[position] for row in rows)

    def shares_text(cells: list[Cell]) -> bool:
        texts = ((at, cells[at]) for at in wanted if isinstance(cells[at], str))
        return any(
            counts(at)[text] > 1 and any(map(str.isalpha, str(text))) and not _footer_word(text)
            for at, text in texts
        )

    found = []
    needs_several = len(required) > 1 or len(wanted) > 3
    in_footer = False
    for cells, is_continued in zip(rows, continues, strict=True):
        filled = [cell for cell in cells if cell != ""]
        word = _footer_word(next((cell for cell in filled if isinstance(cell, str)), ""))
        if word and not (all(cells[at] != "" for at in required) and shares_text(cells)):
            role = _Role.TOTAL if word == "total" and _is_sparse(filled) else _Role.REMARK
            in_footer = True
        elif is_continued:
            role = _Role.DATA
        elif (
            all(cells[at] == "" for at in wanted)
            or (needs_several and len(filled) == 1 and _is_phrase(str(filled[0])))
            or (in_footer and not (_has_figures(filled) or shares_text(cells)))
        ):
            role = _Role.REMARK
        else:
            role, in_footer = _Role.DATA, False
        found.append(role)
    return found


def _footer_word(cell: Cell) -> str | None:
    """Whether a cell is a word such as "Total" or "Prepared by", before any colon or figure."""
    opening = _OPENING_WORDS.match(str(cell)[:200])
    return vocabulary.meaning("footers", opening[1]) if opening else None


def _is_phrase(text: str) -> bool:
    """Several words, but not a row of data that was written with another separator."""
    return " " in text and not any(text.count(separator) > 1 for separator in ",;\t|")


def _is_sparse(filled: list[Cell]) -> bool:
    """A label, and otherwise nothing but figures."""
    return sum(isinstance(cell, str) and not _DIGIT.match(cell) for cell in filled) <= 1


def _has_figures(filled: list[Cell]) -> bool:
    return len(filled) > 1 and any(_DIGIT.search(str(cell)) for cell in filled)
