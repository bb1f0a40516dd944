"""Telling a table's data from its totals, headings and signatures.

In doubt a row is data: reading it then fails with a message, where passing it over would lose it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache

from ttcrp.formats import vocabulary
from ttcrp.formats.tables.grid import Cell

_OPENING_WORDS = re.compile(r"\W*([^:(\d]*)")
_DIGIT = re.compile(r"\d")


class Role(Enum):
    DATA = auto()
    TOTAL = auto()
    REMARK = auto()


def roles(
    rows: Sequence[list[Cell]],
    required: Sequence[int],
    wanted: Sequence[int],
    continues: Sequence[bool],
) -> list[Role]:
    """The role of each row, given the positions of the required and of all the wanted columns.

    A row that `continues` the merged cells of the one above it is data, however little it holds.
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
            role = Role.TOTAL if word == "total" and _is_sparse(filled) else Role.REMARK
            in_footer = True
        elif is_continued:
            role = Role.DATA
        elif (
            all(cells[at] == "" for at in wanted)
            or (needs_several and len(filled) == 1 and _is_phrase(str(filled[0])))
            or (in_footer and not (_has_figures(filled) or shares_text(cells)))
        ):
            role = Role.REMARK
        else:
            role, in_footer = Role.DATA, False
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
