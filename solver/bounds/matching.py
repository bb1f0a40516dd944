"""Bipartite matching on Python integers as bit sets, which spares importing scipy in a solve."""

from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Flags


class Matching(NamedTuple):
    """A largest matching's size, and the rows and columns outside a least cover (König)."""

    size: int
    uncovered_rows: Flags
    uncovered_columns: Flags


def largest_matching(edges: Flags) -> Matching:
    """Matches the rows of a square matrix to its columns."""
    count = len(edges)
    packed = np.packbits(edges, axis=1, bitorder="little")
    columns_of = [int.from_bytes(row.tobytes(), "little") for row in packed]
    search = _Search(columns_of)
    unmatched = list(range(count))
    while True:
        search.unseen = (1 << count) - 1
        left = [row for row in unmatched if not search.augment(row)]
        if len(left) == len(unmatched):
            break
        unmatched = left
    unseen = np.array([search.unseen >> column & 1 for column in range(count)], dtype=np.bool_)
    reached = np.zeros(count, dtype=np.bool_)
    reached[unmatched + [search.row_of[column] for column in np.flatnonzero(~unseen)]] = True
    return Matching(count - len(unmatched), reached, unseen)


class _Search:
    """Depth-first augmenting paths. No column is visited twice until `unseen` is refilled."""

    def __init__(self, columns_of: list[int]) -> None:
        self.columns_of = columns_of
        self.row_of = [-1] * len(columns_of)
        self.free = self.unseen = (1 << len(columns_of)) - 1

    def augment(self, root: int) -> bool:
        rows = [root]
        columns: list[int] = []
        while rows:
            neighbours = self.columns_of[rows[-1]]
            options = neighbours & self.free or neighbours & self.unseen
            if not options:
                rows.pop()
                del columns[-1:]
                continue
            bit = options & -options
            columns.append(bit.bit_length() - 1)
            if bit & self.free:
                self.free ^= bit
                for row, column in zip(rows, columns, strict=True):
                    self.row_of[column] = row
                return True
            self.unseen ^= bit
            rows.append(self.row_of[columns[-1]])
        return False
