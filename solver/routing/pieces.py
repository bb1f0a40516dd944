"""What it costs to be at a stop by each moment, as a few linear *pieces*.

A piece says that the truck can be ready at any moment from `from_s` to `to_s`, at a cost that runs
along a line, by putting its outing off. To be ready later it has to wait, which is paid by the
hour, and it cannot wait past the end of its shift. So a piece rises more slowly than the wage.

A route is swept forwards for the cost so far, and backwards for the cost to come. A backward sweep
has the sign -1 and negates all its moments, so that one set of kernels serves both.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, Records, inlined, kernel
from ttcrp.solver.compiling.records import record_type, single, zeros
from ttcrp.solver.routing.model import NONE, Model

MOST_PIECES = 12
"""At one stop, in the search. More are seldom worth their time."""
FORWARDS, BACKWARDS = 1, -1

# The first rows belong to no stop.
WORK_ROW, YARD_ROW, ROAD_ROW, TRIAL_ROW, FIRST_STOP_ROW = range(5)

_MOST_IN_ALL = 1_000_000
_TIE = 1e-2
_MOST_REQUESTS_SWEPT_EXACTLY = 10
_TOLERANCE_IN_LEGS = 2.0
_STRIDE_IN_LEGS = 12.0

PIECE = record_type(
    from_s=np.int64,
    to_s=np.int64,
    shift_ends_s=np.int64,
    cost=np.float64,  # at `from_s`
    slope=np.float64,
    # The rest leads back from a forward piece: when its outing left, if it is ready at `from_s`,
    left_s=np.int64,
    left_slope=np.float64,
    # for which stop and from which park, if any, and the piece and departure of the outing before.
    first=np.int32,
    park=np.int16,
    parent=np.int16,
    parent_left_s=np.int64,
)
SWEEP = record_type(
    sign=np.int64,
    last_s=np.int64,  # no piece is of use that has not begun the stop's service by then
    aim_s=np.int64,  # where a row is full, the pieces nearest to this moment stay
    waits_until_s=np.int64,  # a truck that is ready sooner will wait, here or further on
    lasts_s=np.int64,  # the rest of the route, from then
    most_cost=np.float64,
    # What the search allows itself under speed profiles: a bend that costs no more is made
    # straight, and a leg is cut into no shorter parts.
    tolerance=np.float64,
    stride_s=np.int64,
)
SWEPT = record_type(
    route=np.int64,
    digest=np.int64,
    cost=np.float64,
    known_from=np.int64,  # the first position that the backward sweep has reached
)


class Pieces(NamedTuple):
    """A cache, with a slot for each route as it is accepted and one for it as it is changed."""

    rows: Records
    counts: NDArray[np.int64]
    slots: Records  # a power of two of them, which routes may have to share
    sweep: Record


def new_pieces(model: Model, width: int, most: int) -> Pieces:
    wanted = 1 << (2 * len(model.trucks) - 1).bit_length()
    affordable = 1 << (max(_MOST_IN_ALL // (2 * width * most), 2).bit_length() - 1)
    slots = zeros(min(wanted, affordable) if model.rules.outings else 0, SWEPT)
    slots.route = NONE
    rows = FIRST_STOP_ROW + 2 * width * len(slots)
    sweep = single(SWEEP)
    is_large = model.request_count > _MOST_REQUESTS_SWEPT_EXACTLY
    if model.rules.traffic and is_large and most <= MOST_PIECES:
        leg_s = float(np.median(model.arcs.time_s[:200, :200]))
        sweep.tolerance = _TOLERANCE_IN_LEGS * leg_s * model.tariff.per_s
        sweep.stride_s = _STRIDE_IN_LEGS * leg_s
    return Pieces(zeros((rows, most + 1), PIECE), np.zeros(rows, np.int64), slots, sweep)


@inlined
def stop_row(pieces: Pieces, slot: int, position: int, sign: int) -> int:
    """Ordered by position, so that the memory for long routes is touched only if there are any."""
    return FIRST_STOP_ROW + 2 * (position * len(pieces.slots) + slot) + (sign == BACKWARDS)


@inlined
def cost_at(piece: Record, moment_s: int, wage: float) -> float:
    put_off_s = min(moment_s, piece.to_s)
    return float(
        piece.cost + piece.slope * (put_off_s - piece.from_s) + wage * (moment_s - put_off_s)
    )


@inlined
def left_at_s(piece: Record, moment_s: int) -> int:
    """When the outing leaves that is ready by a moment."""
    return int(piece.left_s + int(piece.left_slope * (min(moment_s, piece.to_s) - piece.from_s)))


@inlined
def cheapest_s(piece: Record) -> int:
    return int(piece.to_s if piece.slope < 0 else piece.from_s)


@kernel
def cheapest_piece(pieces: Pieces, row: int) -> tuple[int, float]:
    """Of a row that has any, and its cost. Among equals, the earliest."""
    rows, best, least = pieces.rows[row], 0, np.inf
    for index in range(pieces.counts[row]):
        cost = cost_at(rows[index], cheapest_s(rows[index]), 0.0)
        if cost < least - _TIE or (cost <= least + _TIE and rows[index].from_s < rows[best].from_s):
            best, least = index, cost
    return best, least


@kernel
def cheapest_meeting(pieces: Pieces, ahead_row: int, behind_row: int, wage: float) -> float:
    """The least cost of a whole route, from a forward and a backward row for one arrival."""
    least = np.inf
    for first in range(pieces.counts[ahead_row]):
        ahead = pieces.rows[ahead_row, first]
        for second in range(pieces.counts[behind_row]):
            behind = pieces.rows[behind_row, second]
            if ahead.from_s <= -behind.from_s <= ahead.shift_ends_s:
                moment_s = ahead.to_s if ahead.slope < behind.slope else -behind.to_s
                moment_s = min(max(moment_s, ahead.from_s), -behind.from_s)
                cost = cost_at(ahead, moment_s, wage) + cost_at(behind, -moment_s, wage)
                least = min(least, cost)
    return least


@kernel
def copy_row(pieces: Pieces, source: int, target: int) -> None:
    pieces.counts[target] = pieces.counts[source]
    for index in range(pieces.counts[source]):
        pieces.rows[target, index] = pieces.rows[source, index]


@inlined
def draft(pieces: Pieces, row: int, source: Record, source_s: int, from_s: int) -> Record:
    """A point past the end of a row, to which a truck comes that is ready then in another piece."""
    pieces.rows[row, pieces.counts[row]] = source
    piece = pieces.rows[row, pieces.counts[row]]
    piece.left_s, piece.from_s, piece.to_s = left_at_s(source, source_s), from_s, from_s
    return piece


@kernel
def keep(pieces: Pieces, row: int, wage: float) -> None:
    """Adds the draft to its row, unless a piece there dominates it."""
    rows, count, kept = pieces.rows[row], pieces.counts[row], 0
    new = rows[count]
    if cost_at(new, cheapest_s(new), wage) > pieces.sweep.most_cost:
        return
    for index in range(count):
        if _dominates(rows[index], new, wage):
            return
    for index in range(count if pieces.sweep.tolerance > 0 else 0):
        early, late = (rows[index], new) if rows[index].from_s < new.from_s else (new, rows[index])
        if _bend(early, late, wage) < pieces.sweep.tolerance:
            _straighten(early, late, wage)
            rows[index] = rows[count if early.from_s == new.from_s else index]
            return
    for index in range(count + 1):
        if index == count or not _dominates(new, rows[index], wage):
            if kept < index:
                rows[kept] = rows[index]
            kept += 1
    pieces.counts[row] = min(kept, len(rows) - 1)
    if kept == len(rows):
        spared = _merged(rows, wage)
        spared = _furthest(rows, pieces.sweep.aim_s) if spared == NONE else spared
        rows[spared] = rows[kept - 1]


@inlined
def _dominates(first: Record, second: Record, wage: float) -> bool:
    """The first is convex and the second straight, so the second's two ends decide."""
    return bool(
        first.from_s <= second.from_s
        and first.shift_ends_s == second.shift_ends_s
        and cost_at(first, second.from_s, wage) <= second.cost + _TIE
        and cost_at(first, second.to_s, wage) <= cost_at(second, second.to_s, wage) + _TIE
    )


@inlined
def _merged(rows: Records, wage: float) -> int:
    """Straightens the slightest bend in one outing's cost, and gives the piece that this spares.

    Speed profiles bend it at each of their steps, on each leg.
    """
    best, spared, least = NONE, NONE, np.inf
    for first in range(len(rows)):
        for second in range(len(rows)):
            bend = _bend(rows[first], rows[second], wage)
            if bend < least:
                best, spared, least = first, second, bend
    if best != NONE:
        _straighten(rows[best], rows[spared], wage)
    return spared


@inlined
def _bend(early: Record, late: Record, wage: float) -> float:
    """By how much one line in place of two pieces errs. Infinite unless they adjoin."""
    is_next = early.from_s < late.from_s and abs(late.from_s - early.to_s) <= 4
    if not is_next or early.first != late.first or early.shift_ends_s != late.shift_ends_s:
        return np.inf
    is_alike = early.park == late.park and early.parent_left_s == late.parent_left_s
    slope = (cost_at(late, late.to_s, wage) - early.cost) / (late.to_s - early.from_s)
    error = abs(early.cost + slope * (late.from_s - early.from_s) - late.cost)
    return float(error) if is_alike and early.parent == late.parent else np.inf


@kernel
def _straighten(early: Record, late: Record, wage: float) -> None:
    early.to_s, span_s = late.to_s, late.to_s - early.from_s
    early.slope = min((cost_at(late, late.to_s, wage) - early.cost) / span_s, wage)
    early.left_slope = (left_at_s(late, late.to_s) - early.left_s) / span_s


@inlined
def _furthest(rows: Records, aim_s: int) -> int:
    """The piece of a full row that lies furthest from a moment. The earliest is spared."""
    earliest, furthest, most_s = 0, 0, -np.inf
    for index in range(len(rows)):
        earliest = index if rows[index].from_s < rows[earliest].from_s else earliest
    for index in range(len(rows)):
        away_s = float(max(rows[index].from_s - aim_s, aim_s - rows[index].to_s))
        if index != earliest and away_s > most_s:
            furthest, most_s = index, away_s
    return furthest
