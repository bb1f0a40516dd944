"""Naming trailers: a maximum matching of spells to the trailers that may be returned there."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ttcrp.problem import Action, Route, Trailer
from ttcrp.validators.catalogue import Catalogue
from ttcrp.validators.outline import spells


class _Spell(NamedTuple):
    route: int
    first_stop: int
    return_site: str | None


def free_trailers(routes: Sequence[Route], catalogue: Catalogue) -> list[Trailer]:
    """The trailers that the solution does not take by name."""
    named = {s.trailer for route in routes for s in route.stops if s.action is Action.TAKE_TRAILER}
    return [trailer for trailer in catalogue.instance.trailers if trailer.id not in named]


def spread_trailers(route: Route) -> Route:
    """A trailer that one stop of a spell names is named at the others too."""
    stops = list(route.stops)
    for spell in spells(route):
        name = next((stops[n].trailer for n in spell if stops[n].trailer is not None), None)
        for number in spell:
            if name is not None and stops[number].trailer is None:
                stops[number] = replace(stops[number], trailer=name)
    return replace(route, stops=tuple(stops))


def with_trailers(routes: Sequence[Route], catalogue: Catalogue) -> list[Route]:
    """A spell stays without a trailer only if its depot has none left."""
    wanted: dict[str | None, list[_Spell]] = defaultdict(list)
    for index, route in enumerate(routes):
        for spell in spells(route):
            first, last = route.stops[spell[0]], route.stops[spell[-1]]
            if first.trailer is None:
                return_site = last.site if last.action is Action.RETURN_TRAILER else None
                wanted[first.site].append(_Spell(index, spell[0], return_site))
    standing: dict[str | None, list[Trailer]] = defaultdict(list)
    for trailer in free_trailers(routes, catalogue):
        standing[trailer.depot].append(trailer)
    stops = [list(route.stops) for route in routes]
    for depot, depot_spells in wanted.items():
        for (index, number, _), name in _matched(depot_spells, standing[depot]).items():
            stops[index][number] = replace(stops[index][number], trailer=name)
    return [
        spread_trailers(replace(route, stops=tuple(named)))
        for route, named in zip(routes, stops, strict=True)
    ]


_Kind = frozenset[str]
"""Trailers of one depot with the same return sites are interchangeable."""


def _matched(wanted: Sequence[_Spell], trailers: Sequence[Trailer]) -> dict[_Spell, str]:
    """Spells that drop their trailer, or that no trailer suits, share what is left over."""
    pools: dict[_Kind, deque[str]] = defaultdict(deque)
    for trailer in trailers:
        pools[frozenset(trailer.return_sites)].append(trailer.id)
    holders: dict[_Kind, list[_Spell]] = {kind: [] for kind in pools}
    for spell in wanted:
        if spell.return_site is not None:
            _admit(spell, holders, pools)
    names = {spell: pools[kind].popleft() for kind in holders for spell in holders[kind]}
    left_over = (name for pool in pools.values() for name in pool)
    return names | dict(zip([s for s in wanted if s not in names], left_over, strict=False))


def _admit(
    newcomer: _Spell, holders: dict[_Kind, list[_Spell]], pools: dict[_Kind, deque[str]]
) -> None:
    """Finds room for a spell by an augmenting path: each spell on it moves to another kind."""
    entrant: dict[_Kind, tuple[_Spell, _Kind | None]] = {}
    queue: deque[tuple[_Spell, _Kind | None]] = deque([(newcomer, None)])
    sites_tried = set()
    while queue:
        spell, held = queue.popleft()
        if spell.return_site in sites_tried:
            continue
        sites_tried.add(spell.return_site)
        for kind in holders:
            if spell.return_site not in kind or kind in entrant:
                continue
            entrant[kind] = spell, held
            if len(holders[kind]) < len(pools[kind]):
                target: _Kind | None = kind
                while target is not None:
                    mover, source = entrant[target]
                    holders[target].append(mover)
                    if source is not None:
                        holders[source].remove(mover)
                    target = source
                return
            queue.extend((holder, kind) for holder in holders[kind])
