"""A region as the generator uses it: sites by kind, driving times and opening hours by site id."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, product, starmap
from typing import TYPE_CHECKING

from ttcrp.generator.hours import DAY_S, RegularHours
from ttcrp.generator.recipes.recipe import Recipe, from_hours
from ttcrp.geodata import Region
from ttcrp.problem import InputError, Instance, Site, SiteKind
from ttcrp.problem.parts import NO_ROAD
from ttcrp.problem.spelling import listed
from ttcrp.solver.ways import Way, Ways

if TYPE_CHECKING:
    from ttcrp.geodata.traffic.layout import TrafficLayout

_SPARE_TRAFFIC_S = 5 * DAY_S


class Geography:
    """`hours` holds the sites that are not always open.

    Every port, warehouse and depot here has a road to each depot and back. `cut_off` are the
    region's other sites. Among ports and warehouses, roads may be missing.
    """

    def __init__(self, region: Region, recipe: Recipe) -> None:
        self._index = region.site_index
        self._duration_s = region.duration_s
        self._distance_m = region.distance_m
        self._ways: Ways | None = None
        self._nearest: dict[tuple[str, tuple[str, ...]], str] = {}
        if lacking := [kind for kind in SiteKind if all(s.kind is not kind for s in region.sites)]:
            raise InputError(
                f"it has no {lacking[0].value}",
                place=f"region {region.name}",
                mend="Instances need a port, a warehouse and a depot: add one to its sites.",
            )
        self.cut_off = _cut_off(region)
        usable = [site for site in region.sites if site.id not in self.cut_off]
        self.ports, self.warehouses, self.depots = (
            tuple(site.id for site in usable if site.kind is kind) for kind in SiteKind
        )
        texts = (recipe.port_hours, recipe.warehouse_hours, recipe.depot_hours)
        of_kind = {
            kind: RegularHours(text) for kind, text in zip(SiteKind, texts, strict=True) if text
        }
        self.hours = {site.id: of_kind[site.kind] for site in usable if site.kind in of_kind}

    def drive_s(self, origin: str, destination: str) -> int:
        """NO_ROAD, where there is none, ranks after every drive."""
        return self._duration_s[self._index[origin]][self._index[destination]]

    def add_traffic(self, region: Region, recipe: Recipe) -> None:
        """From now on, `way` follows the recipe's speeds by the hour. `drive_s` never does."""
        layout = traffic_of(region, region.sites, recipe)
        roads = Instance(
            name=region.name,
            sites=layout.sites,
            distance_m=region.distance_m,
            duration_s=region.duration_s,
            speed_profiles=layout.speed_profiles,
            profile_index=layout.profile_index,
            trucks=(),
            trailers=(),
            containers=(),
            return_depots=(),
            requests=(),
        )
        self._ways = Ways(roads)

    def way(self, origin: str, destination: str) -> Way:
        if self._ways is None:
            return Way(self.drive_s(origin, destination))
        return self._ways.between(origin, destination)

    def distance_m(self, origin: str, destination: str) -> int:
        return self._distance_m[self._index[origin]][self._index[destination]]

    def has_road(self, origin: str, destination: str) -> bool:
        return self.drive_s(origin, destination) != NO_ROAD

    def mean_drive_s(self) -> Fraction:
        """Between a port and a warehouse, either way, where there is a road."""
        pairs = chain(product(self.ports, self.warehouses), product(self.warehouses, self.ports))
        drives_s = [drive_s for drive_s in starmap(self.drive_s, pairs) if drive_s != NO_ROAD]
        return Fraction(sum(drives_s), len(drives_s) or 1)

    def on_the_way(self, origin: str, choices: Iterable[str], destination: str) -> str:
        """The choice that makes the drive from `origin` to `destination` shortest."""
        return min(
            choices, key=lambda site: self.drive_s(origin, site) + self.drive_s(site, destination)
        )

    def nearest(self, origin: str, choices: tuple[str, ...]) -> str:
        if (origin, choices) not in self._nearest:
            nearest = min(choices, key=lambda site: self.drive_s(origin, site))
            self._nearest[origin, choices] = nearest
        return self._nearest[origin, choices]


def traffic_of(region: Region, sites: Sequence[Site], recipe: Recipe) -> "TrafficLayout":
    """It lasts until well after the last window, however that may be put off or widened."""
    from ttcrp.geodata.traffic.layout import lay_out_traffic  # loads numpy

    later_h = recipe.window_spread_h + recipe.port_extra_h + recipe.collection_h + recipe.late_h
    until_s = recipe.last_closing_s + from_hours(later_h) + _SPARE_TRAFFIC_S
    return lay_out_traffic(region, sites, recipe.trucks_from_s, until_s, traffic=recipe.traffic)


def _cut_off(region: Region) -> dict[str, None]:
    """Few sites, in order, without which all others have a road to each depot and back."""
    roads, kinds = region.duration_s, [site.kind for site in region.sites]
    if not any(NO_ROAD in row for row in roads):
        return {}
    depots = [site for site, kind in enumerate(kinds) if kind is SiteKind.DEPOT]

    def unreached(site: int) -> list[int]:
        others = range(len(kinds)) if kinds[site] is SiteKind.DEPOT else depots
        return [other for other in others if NO_ROAD in (roads[site][other], roads[other][site])]

    counts = Counter(kinds)
    gaps = {site: len(unreached(site)) for site in range(len(kinds))}
    # A depot that reaches no port, or no warehouse, is of no use however many others it reaches.
    useless = {
        depot
        for depot in depots
        if len(counts - Counter(kinds[site] for site in unreached(depot))) < len(SiteKind)
    }
    while any(gaps.values()):
        # The most gaps go for the smallest share of a kind, and the last of a kind stays.
        spare = (site for site in gaps if gaps[site] and counts[kinds[site]] > 1)
        worst = max(spare, key=lambda s: (s in useless, gaps[s] * counts[kinds[s]]), default=None)
        if worst is None:
            apart = listed([region.sites[site].id for site in gaps if gaps[site]])
            raise InputError(
                f"no depot has roads to and from both a port and a warehouse: see {apart}",
                place=f"region {region.name}",
                mend="Give the drives between them, or add a depot that has such roads.",
            )
        del gaps[worst]
        counts[kinds[worst]] -= 1
        for site in gaps.keys() & unreached(worst):
            gaps[site] -= 1
    return dict.fromkeys(site.id for number, site in enumerate(region.sites) if number not in gaps)
