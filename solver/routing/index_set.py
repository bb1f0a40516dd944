"""Sets of small whole numbers, with every operation in constant time."""

from ttcrp.solver.compiling.jit import Record, inlined
from ttcrp.solver.routing.plan import IndexSet
from ttcrp.solver.routing.rng import below


@inlined
def count(members: IndexSet) -> int:
    return int(members.size.count)


@inlined
def contains(members: IndexSet, item: int) -> bool:
    return bool(members.places[item] < members.size.count)


@inlined
def move_to(members: IndexSet, item: int, place: int) -> None:
    """Swaps an item with whichever stands at `place`."""
    items, places = members.items, members.places
    other, old_place = items[place], places[item]
    items[place], items[old_place] = item, other
    places[other], places[item] = old_place, place


@inlined
def add(members: IndexSet, item: int) -> None:
    if not contains(members, item):
        move_to(members, item, members.size.count)
        members.size.count += 1


@inlined
def discard(members: IndexSet, item: int) -> None:
    if contains(members, item):
        members.size.count -= 1
        move_to(members, item, members.size.count)


@inlined
def clear(members: IndexSet) -> None:
    members.size.count = 0


@inlined
def any_member(members: IndexSet, rng: Record) -> int:
    return int(members.items[below(rng, members.size.count)])


@inlined
def draw(members: IndexSet, place: int, rng: Record) -> int:
    """The next member in a random order: call it with the places 0, 1, 2 and so on."""
    item = members.items[place + below(rng, members.size.count - place)]
    move_to(members, item, place)
    return int(item)
