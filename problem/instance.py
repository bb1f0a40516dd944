"""An instance: sites, matrices, equipment and requests.

Moments (`earliest_s`, `available_from_s` and the like) are seconds as `ttcrp.problem.clock`
counts them. Things refer to one another by id.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property

Matrix = tuple[tuple[int, ...], ...]
"""Whole numbers from each site (row) to each site (column), in the order of the sites."""

TRAILER_UNITS = 2


class SiteKind(StrEnum):
    PORT = "port"
    WAREHOUSE = "warehouse"
    DEPOT = "depot"


class Size(IntEnum):
    """A container's length in feet."""

    FT20 = 20
    FT40 = 40

    @property
    def units(self) -> int:
        """How much of a trailer's two units it takes."""
        return self.value // 20


class RequestKind(StrEnum):
    INBOUND_FULL = "IF"
    OUTBOUND_FULL = "OF"
    INBOUND_EMPTY = "IE"
    OUTBOUND_EMPTY = "OE"


class ContainerStock(StrEnum):
    """Whether each empty container is taken once at most, or container depots never run out."""

    LIMITED = "limited"
    UNLIMITED = "unlimited"


class TravelMeasure(StrEnum):
    """The matrix that the objective's travel is summed from."""

    DISTANCE = "distance"
    TIME = "time"


@dataclass(frozen=True, slots=True, kw_only=True)
class Site:
    """A port, warehouse or depot. Coordinates are WGS 84 degrees."""

    id: str
    kind: SiteKind
    name: str | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Truck:
    """A truck, which must reach one of `end_sites` by `available_until_s`."""

    id: str
    start_site: str
    end_sites: tuple[str, ...]
    available_from_s: int
    available_until_s: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Trailer:
    id: str
    depot: str
    return_sites: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class EmptyContainer:
    id: str
    depot: str
    size: Size


@dataclass(frozen=True, slots=True, kw_only=True)
class ReturnDepot:
    """A site where empties of the given sizes may be left."""

    site: str
    sizes: tuple[Size, ...] = (Size.FT20, Size.FT40)


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """One end of a request. Service starts inside the window; a bound of None is open.

    `site` is None where the solver chooses: at an OE's pickup and at an IE's delivery.
    """

    site: str | None = None
    earliest_s: int | None = None
    latest_s: int | None = None
    service_s: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """One container to move. With `drop_trailer`, the trailer stays at the delivery site."""

    id: str
    kind: RequestKind
    size: Size
    pickup: Visit
    delivery: Visit
    drop_trailer: bool = False


@dataclass(frozen=True, kw_only=True)
class Instance:
    """Everything that a solver or the validator needs to know.

    `trailer_pickup_s` and `trailer_return_s` are the times to hitch a trailer and to leave it at
    a return site. A drop takes the delivery's service time and no more.

    Lists are stored as tuples, and a matrix may be an integer array. A fault raises InputError.
    """

    name: str
    sites: tuple[Site, ...]
    distance_m: Matrix
    duration_s: Matrix
    trucks: tuple[Truck, ...]
    trailers: tuple[Trailer, ...]
    containers: tuple[EmptyContainer, ...]
    return_depots: tuple[ReturnDepot, ...]
    requests: tuple[Request, ...]
    trailer_pickup_s: int = 0
    trailer_return_s: int = 0
    travel_measure: TravelMeasure = TravelMeasure.DISTANCE
    comment: str | None = None

    def __post_init__(self) -> None:
        from ttcrp.problem.checks import check_instance  # which imports this module

        for name in ("sites", "trucks", "trailers", "containers", "return_depots", "requests"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in ("distance_m", "duration_s"):
            matrix = getattr(self, name)
            rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
            object.__setattr__(self, name, tuple(map(tuple, rows)))
        check_instance(self)

    @cached_property
    def site_index(self) -> Mapping[str, int]:
        """Each site's row and column in the matrices."""
        return {site.id: index for index, site in enumerate(self.sites)}

    @cached_property
    def container_depots(self) -> tuple[str, ...]:
        """The sites that hold empties or take them back: all supply any under unlimited stock."""
        holding = [container.depot for container in self.containers]
        return tuple(dict.fromkeys(holding + [depot.site for depot in self.return_depots]))

    @property
    def travel(self) -> Matrix:
        """The matrix of the objective's third criterion."""
        return self.duration_s if self.travel_measure is TravelMeasure.TIME else self.distance_m
