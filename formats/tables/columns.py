"""Finding a table's header, below any title rows, and the columns in it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import KW_ONLY, dataclass, field
from itertools import islice

from ttcrp.formats.tables.grid import Grid, Merge, cell_text
from ttcrp.problem.errors import InputError
from ttcrp.problem.spelling import closest, folded, quoted

MAX_TITLE_ROWS = 30
LABEL_PREFIX = "label:"
"""Begins the title of a column of free text, which is never taken for another column."""

_MISSPELLING_LIKENESS = 0.88
_LONGEST_TITLE = 200
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_SECOND_LANGUAGE = re.compile(r"\n| / ")


@dataclass(frozen=True, slots=True)
class Column:
    """A column that a reader wants. Case, accents, spaces and punctuation in a header are free."""

    name: str
    _: KW_ONLY
    required: bool = True
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Header:
    """`repeats` names the columns that two titles fit equally well."""

    grid: Grid
    row: int
    titles: list[str]
    positions: Mapping[str, int]
    repeats: tuple[str, ...] = ()
    renamed: frozenset[int] = field(default_factory=frozenset)

    @property
    def hidden(self) -> frozenset[int]:
        """The positions of the columns that the sheet hides."""
        return frozenset(self.grid.layout.hidden_columns)


def find_header(
    grids: Sequence[Grid], columns: Sequence[Column], renames: Mapping[str, str]
) -> Header:
    """The row, in any of the grids, that names the columns best."""
    required = {column.name for column in columns if column.required}
    matcher = _Matcher(columns, renames)
    header = max(
        (matcher.header(*candidate) for candidate in _candidates(grids)),
        key=lambda row: (required <= row.positions.keys(), len(row.positions)),
        default=None,
    )
    if header is None:
        raise grids[0].error("the table is empty", mend=f"It needs the columns {_needed(columns)}.")
    return header


def check_header(header: Header, columns: Sequence[Column]) -> None:
    """A misspelt optional column is an error too: its values would be lost without a word."""
    grid, needed = header.grid, _needed(columns)
    if not header.positions:
        raise grid.error(
            f"no header found; the first row begins {quoted(next(filter(None, header.titles)))}",
            mend=f"Put a row above the data that names the columns {needed}.",
        )
    for name in header.repeats:
        problem = f"two columns are named {name}"
        raise grid.error(problem, row=header.row, mend="Rename or delete one.")
    known = {folded(name) for column in columns for name in (column.name, *column.aliases)}
    settled = {*header.positions.values(), *header.renamed}
    strangers = [
        title[:_LONGEST_TITLE]
        for position, title in enumerate(header.titles)
        if position not in settled and folded(title[:_LONGEST_TITLE]) not in known
        if not is_label(title)
    ]
    absent = [column for column in columns if column.name not in header.positions]
    for column in absent:
        likeness = 0.7 if column.required else _MISSPELLING_LIKENESS
        if near := closest(column.name, strangers, likeness=likeness):
            raise grid.error(
                f"there is no column {column.name}, but there is {quoted(near)}",
                row=header.row,
                mend=f"Rename it to {column.name}, or to something unlike that.",
            )
    if missing := [column.name for column in absent if column.required]:
        problem = f"column {missing[0]} is" if len(missing) == 1 else f"{', '.join(missing)} are"
        raise grid.error(f"{problem} missing", row=header.row, mend=f"The header needs {needed}.")


def without_remarks(title: str) -> str:
    return _REMARK.sub("", title)


def is_label(title: str) -> bool:
    return title[: len(LABEL_PREFIX)].lower() == LABEL_PREFIX


def _needed(columns: Sequence[Column]) -> str:
    required = [column.name for column in columns if column.required]
    return ", ".join(required or (column.name for column in columns))


class _Matcher:
    """Gives each column the title that fits it best.

    A renamed title wins, then a whole title over a part of one, a column's own name over an alias,
    and an earlier alias over a later one.
    """

    def __init__(self, columns: Sequence[Column], renames: Mapping[str, str]) -> None:
        self._renames = {folded(theirs): ours for theirs, ours in renames.items()}
        self._meanings: dict[str, tuple[int, str]] = {}
        for column in columns:
            for rank, name in enumerate((column.name, *column.aliases)):
                meaning = rank, column.name
                self._meanings[folded(name)] = min(
                    meaning, self._meanings.get(folded(name), meaning)
                )

    def header(self, grid: Grid, row: int, tiers: list[tuple[str, str]]) -> Header:
        titles = [f"{upper} {lower}".strip() for upper, lower in tiers]
        fits: dict[str, list[tuple[tuple[int, int], int]]] = {}
        renamed = set()
        for position, (title, tier) in enumerate(zip(titles, tiers, strict=True)):
            if not title or is_label(title):
                continue
            spellings = list(enumerate(_spellings(*tier)))
            if (ours := self._renames.get(folded(title[:_LONGEST_TITLE]))) is not None:
                spellings = [(-1, ours)]
                renamed.add(position)
            for looseness, spelling in spellings:
                if meaning := self._meanings.get(folded(spelling)):
                    fits.setdefault(meaning[1], []).append(((looseness, meaning[0]), position))
                    break
        ranked = {name: sorted(found) for name, found in fits.items()}
        return Header(
            grid,
            row,
            titles,
            {name: found[0][1] for name, found in ranked.items()},
            tuple(name for name, (best, *rest) in ranked.items() if rest and rest[0][0] == best[0]),
            frozenset(renamed),
        )


def _spellings(upper: str, lower: str) -> Iterator[str]:
    """A title whole, then without a remark in brackets, then in each of its two languages."""
    upper, lower = upper[:_LONGEST_TITLE], lower[:_LONGEST_TITLE]
    for title in (f"{upper} {lower}", f"{lower} {upper}", lower) if upper else (lower,):
        bare = without_remarks(title)
        yield from (title, bare, *_SECOND_LANGUAGE.split(bare))


def _candidates(grids: Sequence[Grid]) -> Iterator[tuple[Grid, int, list[tuple[str, str]]]]:
    """Each early row's titles, alone and under those of a row above that has merged cells."""
    for grid in grids:
        # Under a wrong separator quotes may not pair up. Under the right one, reading the rows
        # raises the error again.
        with suppress(InputError) if len(grids) > 1 and grid.separator else nullcontext():
            above: list[str] = []
            for number, cells in islice(grid.lines(), MAX_TITLE_ROWS + 1):
                titles = [cell_text(cell) for cell in cells]
                yield grid, number, [("", title) for title in titles]
                if merges := [merge for merge in grid.layout.merges if merge.top == number - 1]:
                    yield grid, number, _stacked(above, titles, merges)
                above = titles


def _stacked(above: list[str], titles: list[str], merges: list[Merge]) -> list[tuple[str, str]]:
    width = max(len(above), len(titles))
    uppers, lowers = (row + [""] * (width - len(row)) for row in (above, titles))
    for merge in merges:
        for position in range(merge.left + 1, min(merge.right + 1, width)):
            uppers[position] = uppers[merge.left] if lowers[position] else ""
    pairs = zip(uppers, lowers, strict=True)
    return [(upper, lower) if lower else ("", upper) for upper, lower in pairs]
