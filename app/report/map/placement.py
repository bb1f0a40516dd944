"""Where the map's symbols and names go at one scale, so that none covers another.

A site that lies too close to others steps aside, and a thin line leads back to its true place.
All sizes are in pixels. The page gets a layout for each level of zoom, and the figure gets one.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ttcrp.itinerary import site_label
from ttcrp.problem import Site, SiteKind
from ttcrp.report.map.basemap import Town
from ttcrp.report.map.geography import Geography
from ttcrp.report.wording import drawable

FONT_PX = 11
LABEL_GAP_PX = 8
MARGIN_PX = 36
"""The room to the west and east of the plan, beyond which a site's label would be cut off."""
CITY_POPULATION = 500_000

_SYMBOL_PX, _DOT_PX, _LETTER_PX = 6.5, 3.5, 7.0
_KIND_ORDER = (SiteKind.PORT, SiteKind.DEPOT, SiteKind.WAREHOUSE)
_STEPS_ASIDE_PX = {
    SiteKind.PORT: (18, 30, 42, 54),
    SiteKind.DEPOT: (18, 30),
    SiteKind.WAREHOUSE: (15,),
}
_TURNS = [math.radians(sign * turn) for turn in range(0, 180, 30) for sign in (1, -1)][1:]
_NEIGHBOURHOOD_PX = 20
_MOST_LABELS = 200
_CELL_PX = 48

Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""


class Placing(NamedTuple):
    """A symbol's step from its true place. Its label's side is 1 for right and -1 for left."""

    east_px: int
    south_px: int
    side: int


@dataclass(frozen=True, kw_only=True)
class Layout:
    """By index in the geography and in its basemap. A site with no placing is a bare dot."""

    sites: dict[int, Placing]
    towns: dict[int, tuple[int, int]]
    has_names: bool


def site_text(site: Site, *, has_name: bool) -> str:
    """A site with estimated distances is marked as approximate."""
    text = drawable(site_label(site), longest=30) if has_name else drawable(site.id, longest=16)
    return f"≈{text}" if site.estimated else text


def layout_at(geography: Geography, scale: float, *, visited: Set[str]) -> Layout:
    """Sites have their names beside their ids if that crowds hardly any more of them."""
    sites = geography.sites
    ranks = [(site.id not in visited, _KIND_ORDER.index(site.kind)) for site in sites]
    order = sorted(range(len(sites)), key=ranks.__getitem__)[:_MOST_LABELS]
    short, named = (_layout(geography, scale, order, has_names) for has_names in (False, True))

    def at_home(layout: Layout) -> int:
        return sum(placing[:2] == (0, 0) for placing in layout.sites.values())

    is_roomy = len(named.sites) == len(order) and at_home(named) >= 0.9 * at_home(short)
    return named if is_roomy else short


class _Sheet:
    """The boxes that are taken, each with the index of the site that it belongs to, if any."""

    def __init__(self) -> None:
        self._boxes: defaultdict[tuple[int, int], list[tuple[Box, int | None]]] = defaultdict(list)

    def take(self, box: Box, site: int | None = None) -> None:
        for cell in self._cells(box):
            self._boxes[cell].append((box, site))

    def is_free(self, box: Box, *, but_for: int = -1) -> bool:
        left, top, right, bottom = box
        return not any(
            other[0] < right and left < other[2] and other[1] < bottom and top < other[3]
            for cell in self._cells(box)
            for other, site in self._boxes.get(cell, ())
            if site != but_for
        )

    @staticmethod
    def _cells(box: Box) -> Iterator[tuple[int, int]]:
        left, top, right, bottom = (int(edge // _CELL_PX) for edge in box)
        return product(range(left, right + 1), range(top, bottom + 1))


def _layout(geography: Geography, scale: float, order: Sequence[int], has_names: bool) -> Layout:
    """Cities come first, since a reader finds the way by them; then sites; then other towns."""
    points = np.array(list(geography.positions.values())) * scale
    sheet = _Sheet()
    for index, (x, y) in enumerate(points.tolist()):
        sheet.take(_around(x, y, _DOT_PX, _DOT_PX), index)
    towns = list(enumerate(geography.basemap.towns))
    cities = sum(town.population >= CITY_POPULATION for _, town in towns)
    town_steps = dict(_place_towns(sheet, towns[:cities], scale))
    west_px, east_px = geography.corners[:, 0] * scale + (-MARGIN_PX, MARGIN_PX)
    placings = {}
    for index in order:
        site, (x, y) = geography.sites[index], points[index].tolist()
        width = LABEL_GAP_PX + _LETTER_PX * len(site_text(site, has_name=has_names)) + 2
        near = points[np.abs(points - points[index]).max(axis=1) < _NEIGHBOURHOOD_PX]
        east, south = points[index] - near.mean(axis=0)
        for placing in _placings(site.kind, outward=math.atan2(south, east)):
            box = _labelled(x + placing.east_px, y + placing.south_px, placing.side * width)
            if west_px <= box[0] and box[2] <= east_px and sheet.is_free(box, but_for=index):
                sheet.take(box)
                placings[index] = placing
                break
    town_steps.update(_place_towns(sheet, towns[cities:], scale))
    return Layout(sites=placings, towns=town_steps, has_names=has_names)


def _placings(kind: SiteKind, *, outward: float) -> Iterator[Placing]:
    """The best first: at home, and then ever farther, away from the neighbours if possible."""
    yield from (Placing(0, 0, 1), Placing(0, 0, -1))
    for step_px, turn in product(_STEPS_ASIDE_PX[kind], _TURNS):
        east, south = math.cos(outward + turn), math.sin(outward + turn)
        yield Placing(round(step_px * east), round(step_px * south), 1 if east >= 0 else -1)


def _place_towns(
    sheet: _Sheet, towns: Sequence[tuple[int, Town]], scale: float
) -> Iterator[tuple[int, tuple[int, int]]]:
    """A town's name is centred on it, or lies just beside it, or is left out."""
    for index, town in towns:
        x, y = (town.position * scale).tolist()
        half_px = round(_LETTER_PX * len(town.name) / 2) + 6
        norths_px = (0, 12, -12, 22, -22) if town.population >= CITY_POPULATION else (0, 12, -12)
        for east_px, north_px in product((0, -half_px, half_px), norths_px):
            box = _around(x + east_px, y - north_px, half_px, FONT_PX * 0.7)
            if sheet.is_free(box):
                sheet.take(box)
                yield index, (east_px, -north_px)
                break


def _around(x: float, y: float, half_width: float, half_height: float) -> Box:
    return x - half_width, y - half_height, x + half_width, y + half_height


def _labelled(x: float, y: float, label_reach: float) -> Box:
    left, top, right, bottom = _around(x, y, _SYMBOL_PX, _SYMBOL_PX)
    return min(left, x + label_reach), top, max(right, x + label_reach), bottom
