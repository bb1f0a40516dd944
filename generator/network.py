"""A region as the generator uses it: sites by kind, and driving times by site id."""

from collections.abc import Iterable
from typing import NamedTuple

from ttcrp.generator.cargo import Cargo
from ttcrp.generator.stream import Stream
from ttcrp.geodata import Region
from ttcrp.problem import InputError, RequestKind, SiteKind


class Ends(NamedTuple):
    """A request's two sites. None is a depot that the solver chooses."""

    pickup: str | None
    delivery: str | None


class Network:
    def __init__(self, region: Region) -> None:
        self._index = {site.id: index for index, site in enumerate(region.sites)}
        self._duration_s = region.duration_s
        self._nearest_depots: dict[str, str] = {}
        self.ports = _sites_of_kind(region, SiteKind.PORT)
        self.warehouses = _sites_of_kind(region, SiteKind.WAREHOUSE)
        self.depots = _sites_of_kind(region, SiteKind.DEPOT)

    def drive_s(self, origin: str, destination: str) -> int:
        return self._duration_s[self._index[origin]][self._index[destination]]

    def on_the_way(self, origin: str, choices: Iterable[str], destination: str) -> str:
        """The choice that makes the drive from `origin` to `destination` shortest."""
        return min(
            choices, key=lambda site: self.drive_s(origin, site) + self.drive_s(site, destination)
        )

    def nearest_depot(self, origin: str) -> str:
        if origin not in self._nearest_depots:
            nearest = min(self.depots, key=lambda depot: self.drive_s(origin, depot))
            self._nearest_depots[origin] = nearest
        return self._nearest_depots[origin]

    def draw_ends(self, cargo: Cargo, stream: Stream) -> Ends:
        port, warehouse = stream.choice(self.ports), stream.choice(self.warehouses)
        customer = port if cargo.at_port else warehouse
        match cargo.kind:
            case RequestKind.INBOUND_FULL:
                return Ends(port, warehouse)
            case RequestKind.OUTBOUND_FULL:
                return Ends(warehouse, port)
            case RequestKind.INBOUND_EMPTY:
                return Ends(customer, None)
            case RequestKind.OUTBOUND_EMPTY:
                return Ends(None, customer)


def _sites_of_kind(region: Region, kind: SiteKind) -> tuple[str, ...]:
    ids = tuple(site.id for site in region.sites if site.kind is kind)
    if not ids:
        raise InputError(
            f"it has no {kind.value}",
            place=f"region {region.name}",
            mend="Instances need a port, a warehouse and a depot: add one to its sites.",
        )
    return ids
