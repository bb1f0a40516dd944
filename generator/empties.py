"""Whose empties they are, and where they go: shipping lines and named depots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

from ttcrp.generator.draft import Order, RequestDraft
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.recipe import Recipe, exact
from ttcrp.generator.stream import Distribution, Stream, Streams, favouring, nearest_whole
from ttcrp.generator.windows import IE, OE
from ttcrp.problem import EmptyContainer, ReturnDepot, Size


def draw_lines(
    orders: Sequence[Order], equipment: Equipment, recipe: Recipe, streams: Streams
) -> Equipment:
    """Gives each order a line. Returns the equipment with lines on its empties and depots."""
    if not recipe.lines:
        return equipment
    weights = {f"L{number}": 1 for number in range(1, recipe.lines + 1)}
    lines, stream = Distribution(weights), streams("lines")
    if recipe.share_top_line is not None:
        lines = favouring(weights, ["L1"], exact(recipe.share_top_line))
    for order in orders:
        line = lines.draw(stream)
        for leg in (leg for box in order for leg in box.legs):
            leg.line = line
    wanted = [box for order in orders for box in order if box.kind is OE]
    return equipment._replace(
        containers=tuple(_stock_by_line(equipment.containers, wanted, streams("stock lines"))),
        return_depots=_depots_by_line(
            equipment.return_depots, list(weights), recipe, streams("depot lines")
        ),
    )


def name_depots(
    drafts: Sequence[RequestDraft], equipment: Equipment, recipe: Recipe, stream: Stream
) -> None:
    """Names a depot that takes an IE's empty, or one where an empty is kept for an OE.

    Two OE requests are given the same empty only if the stock is short.
    """
    if not recipe.share_named_depots:
        return
    alike = defaultdict(list)
    for empty in equipment.containers:
        alike[empty.size, empty.line].append(empty)
    stock = {key: cycle(empties) for key, empties in alike.items()}
    empties = [draft for draft in drafts if draft.kind in (IE, OE)]
    for draft in stream.share_of(empties, exact(recipe.share_named_depots)):
        if draft.kind is OE:
            draft.empty = next(stock[draft.size, draft.line])
            draft.ends = draft.ends._replace(pickup=draft.empty.depot)
        else:
            depot = stream.choice(equipment.depots_taking(draft.line))
            draft.ends = draft.ends._replace(delivery=depot)


def _stock_by_line(
    containers: Sequence[EmptyContainer], wanted: Sequence[RequestDraft], stream: Stream
) -> Iterator[EmptyContainer]:
    """The stock follows the demand. However short it is, each line in demand has one empty."""
    count = len(containers)
    for size in Size:
        empties = [empty for empty in containers if empty.size is size]
        lines = stream.shuffled(draft.line for draft in wanted if draft.size is size)
        distinct = list(dict.fromkeys(lines))
        for line in distinct:
            lines.remove(line)
        while len(empties) < len(distinct):
            count += 1
            empties.append(replace(stream.choice(empties), id=f"E{count}"))
        for empty, line in zip(empties, cycle(distinct + lines)):
            yield replace(empty, line=line)


def _depots_by_line(
    depots: Sequence[ReturnDepot], lines: Sequence[str], recipe: Recipe, stream: Stream
) -> tuple[ReturnDepot, ...]:
    count = max(1, nearest_whole(exact(recipe.share_depots_per_line) * len(depots)))
    taken = defaultdict(list)
    for line in lines:
        for depot in stream.shuffled(depots)[:count]:
            taken[depot].append(line)
    return tuple(replace(depot, lines=tuple(taken[depot])) for depot in depots if depot in taken)
