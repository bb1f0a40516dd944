"""A region as the generator uses it: sites by kind, driving times and opening hours by site id."""

from collections.abc import Iterable

from ttcrp.generator.hours import daily_hours
from ttcrp.generator.recipe import Recipe
from ttcrp.geodata import Region
from ttcrp.problem import InputError, SiteKind


class Geography:
    """`hours` holds the sites that are not always open."""

    def __init__(self, region: Region, recipe: Recipe) -> None:
        self._index = {site.id: index for index, site in enumerate(region.sites)}
        self._duration_s = region.duration_s
        self._nearest: dict[tuple[str, tuple[str, ...]], str] = {}
        self.ports = _sites_of_kind(region, SiteKind.PORT)
        self.warehouses = _sites_of_kind(region, SiteKind.WAREHOUSE)
        self.depots = _sites_of_kind(region, SiteKind.DEPOT)
        by_kind = (
            (self.ports, recipe.port_hours),
            (self.warehouses, recipe.warehouse_hours),
            (self.depots, recipe.depot_hours),
        )
        self.hours = {site: daily_hours(text) for sites, text in by_kind if text for site in sites}

    def drive_s(self, origin: str, destination: str) -> int:
        return self._duration_s[self._index[origin]][self._index[destination]]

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


def _sites_of_kind(region: Region, kind: SiteKind) -> tuple[str, ...]:
    ids = tuple(site.id for site in region.sites if site.kind is kind)
    if not ids:
        raise InputError(
            f"it has no {kind.value}",
            place=f"region {region.name}",
            mend="Instances need a port, a warehouse and a depot: add one to its sites.",
        )
    return ids
