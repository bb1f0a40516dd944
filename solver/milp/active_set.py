"""The bundle's quadratic program, by an active-set method that goes on from its last answer.

Long routes are nearly parallel columns, on which methods that move one at a time crawl.
"""

import math
from typing import NamedTuple

import numpy as np

from ttcrp.solver.bounds.drives import Flags, Floats, Ints
from ttcrp.solver.compiling.jit import entry_point, inlined, kernel
from ttcrp.solver.compiling.reference import by_reference

_RIDGE = 1e-10  # Lets a column join others that it depends on, until one of them leaves.
_PIVOTS_PER_ROW = 4
_NONE = -1


class Program(NamedTuple):
    """Minimise the cost of some amounts of sparse columns, each from 0 to its `most`.

    A row's price is its `centre`, plus what it lacks of `target` times `step` and `stiffness`.
    """

    first: Ints
    row: Ints
    weight: Floats
    cost: Floats
    most: Floats
    target: Floats
    centre: Floats
    stiffness: Floats
    step: float


class Basis(NamedTuple):
    """The `columns` whose amounts lie between their limits, and the Cholesky factor for them.

    It serves for any costs, centre and step. `size` holds one number.
    """

    size: Ints
    columns: Ints
    factor: Floats
    by_column: Floats
    by_row: Floats

    @classmethod
    def empty(cls, rows: int, room: int) -> "Basis":
        size, columns = np.zeros(1, dtype=np.int64), np.zeros(room, dtype=np.int64)
        return cls(size, columns, np.zeros((room, room)), np.zeros(room), np.zeros(rows))


def compile_kernel() -> None:
    ints, floats = np.zeros(0, dtype=np.int64), np.zeros(0)
    program = Program(ints, ints, floats, floats, floats, floats, floats, floats, 1.0)
    minimise(program, Basis.empty(0, 0), floats, floats, ints > 0, 0.0)


@entry_point
def minimise(
    program: Program, basis: Basis, amounts: Floats, prices: Floats, is_in: Flags, tolerance: float
) -> None:
    """Moves `amounts` until no reduced cost is out by `tolerance`. `is_in` must be all False."""
    program, basis = by_reference(program), by_reference(basis)
    for n in range(basis.size[0]):
        is_in[basis.columns[n]] = True
    for row in range(len(prices)):
        prices[row] = (
            program.centre[row] + program.step * program.stiffness[row] * program.target[row]
        )
    for column in range(len(amounts)):
        if amounts[column]:
            _reprice(program, prices, column, amounts[column])
            if not is_in[column] and amounts[column] < program.most[column]:
                is_in[column] = _join(program, basis, column)
    for _ in range(_PIVOTS_PER_ROW * len(prices)):
        leaving = _descend(program, basis, amounts, prices)
        if leaving != _NONE:
            is_in[basis.columns[leaving]] = False
            _leave(basis, leaving)
            continue
        joining, worst = _NONE, tolerance
        for column in range(len(amounts)):
            if not is_in[column] and program.most[column]:
                reduced = _reduced(program, prices, column)
                gain = reduced if amounts[column] else -reduced
                if gain > worst:
                    joining, worst = column, gain
        if joining == _NONE or not _join(program, basis, joining):
            return
        is_in[joining] = True


@kernel
def _descend(program: Program, basis: Basis, amounts: Floats, prices: Floats) -> int:
    """Takes a Newton step, and returns the place of the column whose limit cut it short."""
    size, change, factor = basis.size[0], basis.by_column, basis.factor
    for n in range(size):
        change[n] = -_reduced(program, prices, basis.columns[n]) / program.step
    _substitute(basis)
    for n in range(size - 1, -1, -1):
        rest = change[n]
        for later in range(n + 1, size):
            rest -= factor[n, later] * change[later]
        change[n] = rest / factor[n, n]
    share, leaving, limit = 1.0, _NONE, 0.0
    for n in range(size):
        column = basis.columns[n]
        own_limit = program.most[column] if change[n] > 0 else 0.0
        own = (own_limit - amounts[column]) / change[n] if change[n] else 1.0
        if own < share:
            share, leaving, limit = max(own, 0.0), n, own_limit
    for n in range(size):
        amounts[basis.columns[n]] += share * change[n]
        _reprice(program, prices, basis.columns[n], share * change[n])
    if leaving != _NONE:
        amounts[basis.columns[leaving]] = limit
    return leaving


@kernel
def _join(program: Program, basis: Basis, column: int) -> bool:
    """False if there is no room."""
    size, products, by_row = basis.size[0], basis.by_column, basis.by_row
    if size == len(basis.columns):
        return False
    for n in range(program.first[column], program.first[column + 1]):
        by_row[program.row[n]] = program.stiffness[program.row[n]] * program.weight[n]
    basis.columns[size] = column
    for n in range(size + 1):
        products[n] = _product(program, by_row, basis.columns[n])
    for n in range(program.first[column], program.first[column + 1]):
        by_row[program.row[n]] = 0.0
    _substitute(basis)
    rest = products[size]
    for n in range(size):
        basis.factor[n, size] = products[n]
        rest -= products[n] ** 2
    basis.factor[size, size] = math.sqrt(max(rest, 0.0) + _RIDGE * products[size])
    basis.size[0] += 1
    return True


@kernel
def _leave(basis: Basis, place: int) -> None:
    """Closes the gap, and makes the factor triangular again by Givens rotations."""
    size = basis.size[0] = basis.size[0] - 1
    factor = basis.factor
    for n in range(size + 1):
        for later in range(max(place, n - 1), size):
            factor[n, later] = factor[n, later + 1]
    for n in range(place, size):
        basis.columns[n] = basis.columns[n + 1]
        length = math.sqrt(factor[n, n] ** 2 + factor[n + 1, n] ** 2)
        cosine, sine = factor[n, n] / length, factor[n + 1, n] / length
        for later in range(n, size):
            upper, lower = factor[n, later], factor[n + 1, later]
            factor[n, later] = cosine * upper + sine * lower
            factor[n + 1, later] = cosine * lower - sine * upper


@kernel
def _substitute(basis: Basis) -> None:
    """Divides `by_column` by the transposed factor."""
    size, values, factor = basis.size[0], basis.by_column, basis.factor
    for n in range(size):
        value = values[n] = values[n] / factor[n, n]
        for later in range(n + 1, size):
            values[later] -= value * factor[n, later]


@inlined
def _reduced(program: Program, prices: Floats, column: int) -> float:
    return float(program.cost[column] - _product(program, prices, column))


@inlined
def _product(program: Program, by_row: Floats, column: int) -> float:
    total = 0.0
    for n in range(program.first[column], program.first[column + 1]):
        total += program.weight[n] * by_row[program.row[n]]
    return total


@inlined
def _reprice(program: Program, prices: Floats, column: int, more: float) -> None:
    for n in range(program.first[column], program.first[column + 1]):
        row = program.row[n]
        prices[row] -= program.step * more * program.stiffness[row] * program.weight[n]
