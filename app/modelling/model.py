"""`ttcrp.Model`: an instance put together part by part."""

import os
from collections.abc import Iterable, Mapping
from datetime import date, timedelta, tzinfo
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import numpy.typing as npt

from ttcrp import formats
from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.modelling import values
from ttcrp.problem import (
    TRAILER_UNITS,
    Clock,
    DrivingLimit,
    EmptyContainer,
    InputError,
    Instance,
    Link,
    Matrix,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    TravelMeasure,
    Truck,
)
from ttcrp.problem.checks import faults_of_instance
from ttcrp.problem.spelling import counted, listed, quoted
from ttcrp.problem.value_checks import checked_matrices

if TYPE_CHECKING:
    from ttcrp.geodata import Region
    from ttcrp.solver import Result

Id = str | int
Moment = date | np.datetime64 | str | int
Seconds = timedelta | np.timedelta64 | int
Window = tuple[Moment | None, Moment | None]

_MOST_FAULTS_SHOWN = 50
_size, _texts = values.choice(Size), values.several(values.text)
_site_kind, _request_kind = values.choice(SiteKind), values.choice(RequestKind)


class Model:
    """Builds an instance from plain values, and names all of its faults at once.

    A kind or a size is a word or a number: "depot", "IF", 20. A moment is a datetime, an ISO text
    or whole seconds; a date alone means all of that day. A duration is a timedelta or seconds.
    Values of numpy and pandas count as Python's own, and NaN or NaT as None.

    Args:
        name: The instance's name.
        region: A region, its folder or "north-vietnam", whose sites and matrices to start with.
        time_zone: Such as "Europe/Berlin". With none, the clocks never change, and no time may
            have a zone.
        driving_limits: "vietnam", "eu", a file of limits, or a list of `DrivingLimit`.
        payload_kg: The most weight of boxes on a trailer.
        trailer_units: The room on a trailer, in 20ft boxes.
        trailer_pickup_s: The time to take a trailer.
        trailer_return_s: The time to return one.
        travel_measure: "distance" or "time": what the objective's travel is summed from.
    """

    def __init__(
        self,
        name: str = "model",
        *,
        region: "Region | StrPath | None" = None,
        time_zone: str | tzinfo | None = None,
        driving_limits: StrPath | DrivingLimit | Iterable[DrivingLimit] | None = None,
        payload_kg: int | None = None,
        trailer_units: int = TRAILER_UNITS,
        trailer_pickup_s: Seconds = 0,
        trailer_return_s: Seconds = 0,
        travel_measure: TravelMeasure | str = TravelMeasure.DISTANCE,
    ) -> None:
        self._faults: list[InputError] = []
        try:
            self._clock = Clock(None if time_zone is None else str(time_zone))
        except InputError as error:
            self._faults.append(error)
            self._clock = Clock("UTC")
        self._sites: list[Site] = []
        self._trucks: list[Truck] = []
        self._trailers: list[Trailer] = []
        self._containers: list[EmptyContainer] = []
        self._return_depots: list[ReturnDepot] = []
        self._requests: list[Request] = []
        self._matrices: tuple[Any, Any, float] | None = None
        read = values.Reader(self._faults, None, self._clock)
        measure = values.choice(TravelMeasure)
        self._settings: dict[str, Any] = {
            "name": read("name", name, str, "model"),
            "time_zone": self._clock.zone,
            "costs": None,
            "speed_profiles": (),
            "driving_limits": self._read_limits(driving_limits),
            "payload_kg": read("payload_kg", payload_kg, values.whole, None),
            "trailer_units": read("trailer_units", trailer_units, values.whole, TRAILER_UNITS),
            "trailer_pickup_s": read("trailer_pickup_s", trailer_pickup_s, values.seconds, 0),
            "trailer_return_s": read("trailer_return_s", trailer_return_s, values.seconds, 0),
            "travel_measure": read(
                "travel_measure", travel_measure, measure, TravelMeasure.DISTANCE
            ),
        }
        if region is not None:
            region = load_region(region)
            self._sites += region.sites
            self.set_matrices(region.distance_m, region.duration_s)
            credit = f"Built on the region {region.name}. {region.licence or ''}"
            self._settings["comment"] = credit.strip()

    def add_site(
        self,
        id: Id,
        kind: SiteKind | str,
        *,
        name: str | None = None,
        lat: float | None = None,
        lon: float | None = None,
        open: Iterable[tuple[Moment, Moment]] | None = None,
    ) -> None:
        """A "port", "warehouse" or "depot". `open` lists the periods in which service may start."""
        id, read = self._reader("site", id)
        pairs = read("open", open, values.pairs, None)
        periods: Any = pairs and tuple(read.window("open", each) for each in pairs)
        self._sites.append(
            Site(
                id=id,
                kind=read.required("kind", kind, _site_kind, SiteKind.DEPOT),
                name=read("name", name, values.text, None),
                lat=read("lat", lat, values.number, None),
                lon=read("lon", lon, values.number, None),
                open_s=periods,
            )
        )

    def set_matrices(
        self,
        distance_m: npt.ArrayLike,
        duration_s: npt.ArrayLike | None = None,
        *,
        speed_kmh: float = 40.0,
    ) -> None:
        """From each site (row) to each site (column), as lists, an array or a frame.

        A frame is read by its labels, and anything else in the order of the sites. Entries are
        rounded. None, NaN, a mask or infinity means no road. Durations may be timedeltas; with
        none, all drive at `speed_kmh`.
        """
        self._matrices = distance_m, duration_s, speed_kmh

    def add_truck(
        self,
        id: Id,
        start: Id,
        *,
        available_from: Moment,
        available_until: Moment | None = None,
        end: Id | Iterable[Id] | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """It ends at one of the sites `end`: by default, where it starts."""
        id, read = self._reader("truck", id)
        start = read("start", start, values.text, None)
        since_s, until_s = read.window("availability", (available_from, available_until))
        if values.plain(available_from) is None:
            read.fault("it has no available_from", "Say from when it may drive.")
        self._trucks.append(
            Truck(
                id=id,
                start_site=start,
                end_sites=read("end", end, _texts, (start,)),
                available_from_s=since_s or 0,
                available_until_s=until_s,
                labels=read("labels", labels, values.labels, {}),
            )
        )

    def add_trailer(self, id: Id, depot: Id, *, returns: Id | Iterable[Id] | None = None) -> None:
        """It may be left at any of the sites `returns`: by default, at its depot."""
        id, read = self._reader("trailer", id)
        depot = read("depot", depot, values.text, None)
        sites = read("returns", returns, _texts, (depot,))
        self._trailers.append(Trailer(id=id, depot=depot, return_sites=sites))

    def add_empty(self, id: Id, depot: Id, size: int = 20, *, line: str | None = None) -> None:
        """An empty container in stock, which an OE request can take."""
        id, read = self._reader("container", id)
        self._containers.append(
            EmptyContainer(
                id=id,
                depot=read("depot", depot, values.text, None),
                size=read.required("size", size, _size, Size.FT20),
                line=read("line", line, values.text, None),
            )
        )

    def add_return_depot(
        self,
        site: Id,
        *,
        sizes: int | Iterable[int] = (20, 40),
        lines: str | Iterable[str] | None = None,
    ) -> None:
        """A site at which an IE request can end. By default it takes every size and line."""
        site, read = self._reader("return depot", site)
        self._return_depots.append(
            ReturnDepot(
                site=site,
                sizes=read("sizes", sizes, values.several(_size), tuple(Size)),
                lines=read("lines", lines, _texts, None),
            )
        )

    def add_request(
        self,
        id: Id,
        kind: RequestKind | str,
        size: int = 20,
        *,
        pickup: Id | None = None,
        delivery: Id | None = None,
        pickup_window: Window = (None, None),
        delivery_window: Window = (None, None),
        service_s: Seconds | tuple[Seconds, Seconds] = 0,
        drop_trailer: bool = False,
        weight_kg: int = 0,
        line: str | None = None,
        trailer: Id | None = None,
        follows: Id | None = None,
        wait_s: Seconds = 0,
        stay: bool = False,
        known_from: Moment | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """One container of the kind "IF", "OF", "IE" or "OE", from one site to another.

        An OE needs no `pickup` and an IE no `delivery`: the solver then chooses the depot. A window
        is (earliest, latest), with None for an open side. `service_s` is that of both ends, or a
        pair. `follows`, `wait_s` and `stay` make it a second leg, as `ttcrp.problem.Link` says.
        """
        id, read = self._reader("request", id)
        services = (service_s,) * 2 if values.is_single(service_s) else service_s
        first_s, second_s = read("service_s", services, values.pair, (0, 0))
        first = read.visit("pickup", pickup, pickup_window, first_s)
        second = read.visit("delivery", delivery, delivery_window, second_s)
        link = Link(
            request=read("follows", follows, values.text, ""),
            wait_s=read("wait_s", wait_s, values.seconds, 0),
            stay=read("stay", stay, values.flag, False),
        )
        if not link.request and (link.wait_s or link.stay):
            read.fault("it has wait_s or stay, but follows no request", "Name its first leg.")
        # A kind that cannot be read must not make a fault of a site that is rightly left out.
        likely = "OE" if first.site is None else "IE" if second.site is None else "IF"
        self._requests.append(
            Request(
                id=id,
                kind=read.required("kind", kind, _request_kind, RequestKind(likely)),
                size=read.required("size", size, _size, Size.FT20),
                pickup=first,
                delivery=second,
                drop_trailer=read("drop_trailer", drop_trailer, values.flag, False),
                weight_kg=read("weight_kg", weight_kg, values.whole, 0),
                line=read("line", line, values.text, None),
                trailer=read("trailer", trailer, values.text, None),
                follows=link if link.request else None,
                known_from_s=read.window("known_from", (known_from, None))[0],
                labels=read("labels", labels, values.labels, {}),
            )
        )

    def instance(self) -> Instance:
        """The instance as it now stands. Raises one InputError that lists every fault."""
        parts: dict[str, Any] = {
            "sites": self._sites,
            "trucks": self._trucks,
            "trailers": self._trailers,
            "containers": self._containers,
            "return_depots": self._return_depots,
            "requests": self._requests,
        }
        faults, fields = list(self._faults), self._settings | parts
        unchecked = SimpleNamespace(**fields, clock=self._clock)
        try:
            faults.extend(faults_of_instance(cast(Instance, unchecked)))
        except InputError as error:
            faults.append(error)
        fields |= self._read_matrices(faults)
        if not faults:
            return Instance(**fields)
        if len(messages := dict.fromkeys(map(str, faults))) == 1:
            raise faults[0]
        shown = listed(messages, _MOST_FAULTS_SHOWN, separator="\n- ")
        raise InputError(f"the model has {len(messages):,} faults:\n- {shown}")

    def solve(self, **options: Any) -> "Result":
        """`ttcrp.solve` on its instance."""
        from ttcrp.solving import solve

        return solve(self.instance(), **options)

    def __repr__(self) -> str:
        counts = len(self._requests), len(self._trucks), len(self._sites)
        parts = ", ".join(map(counted, counts, ("request", "truck", "site")))
        return f"<Model {self._settings['name']!r}: {parts}>"

    def _read_limits(self, limits: Any) -> tuple[DrivingLimit, ...]:
        if limits is None:
            return ()
        if not isinstance(limits, str | os.PathLike):
            return (limits,) if values.is_single(limits) else tuple(limits)
        try:
            return formats.read_driving_limits(limits)
        except InputError as error:
            self._faults.append(error)
            return ()

    def _read_matrices(self, faults: list[InputError]) -> dict[str, Matrix]:
        if self._matrices is None:
            faults.append(InputError("there are no distances", mend="Call set_matrices."))
            return {}
        distance_m, duration_s, speed_kmh = self._matrices
        read, ids = values.Reader(faults, None, self._clock), [site.id for site in self._sites]
        speed_kmh = read.required("speed_kmh", speed_kmh, values.positive, 1.0)
        metres = read.matrix("distance_m", distance_m, ids)
        if duration_s is None:
            seconds = metres * 3.6 / speed_kmh
        else:
            seconds = read.matrix("duration_s", duration_s, ids)
        try:
            both = checked_matrices(values.rounded(metres), values.rounded(seconds), self._sites)
        except InputError as error:
            faults.append(error)
            return {}
        return dict(zip(("distance_m", "duration_s"), both, strict=True))

    def _reader(self, noun: str, id: Id) -> tuple[str, values.Reader]:
        read = values.Reader(self._faults, f"{noun} {quoted(id)}", self._clock)
        return read.required("id", id, values.text, str(id)), read
