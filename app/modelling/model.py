"""`ttcrp.Model`: an instance put together part by part."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from functools import partial
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import numpy.typing as npt

from ttcrp import formats
from ttcrp.formats.notes import note
from ttcrp.formats.text import StrPath
from ttcrp.loading import load_region
from ttcrp.modelling import values
from ttcrp.problem import (
    TRAILER_UNITS,
    Clock,
    Costs,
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
    SpeedProfile,
    Trailer,
    TravelMeasure,
    Truck,
    Zone,
)
from ttcrp.problem.checks import faults_of_instance
from ttcrp.problem.spelling import counted, listed, quoted
from ttcrp.problem.value_checks import checked_matrices, checked_profile_index

if TYPE_CHECKING:
    from ttcrp.geodata import Region
    from ttcrp.solver import Result

Id = str | int
Moment = date | np.datetime64 | str | int
Seconds = timedelta | np.timedelta64 | int
Window = tuple[Moment | None, Moment | None]

_MOST_FAULTS_SHOWN = 50
_TRAFFIC_GOES_ON_S = 14 * 86_400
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
            Its traffic holds until two weeks after the last window or the last truck's start,
            unless you add speed profiles of your own.
        time_zone: Such as "Europe/Berlin". With none, the clocks never change, and no time may
            have a zone.
        driving_limits: "vietnam", "eu", a file of limits, or a list of `DrivingLimit`.
        payload_kg: The most weight of boxes on a trailer.
        trailer_units: The room on a trailer, in 20ft boxes.
        trailer_pickup_s: The time to take a trailer.
        trailer_return_s: The time to return one.
        travel_measure: "distance" or "time": what the objective's travel is summed from.
        costs: Whole prices, by which plans are then ranked: a `Costs`, or a mapping with some of
            "currency", "per_km", "per_hour", "per_truck", "per_outing" and "per_late_hour".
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
        costs: Costs | Mapping[str, int | str] | None = None,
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
        self._speed_profiles: list[SpeedProfile] = []
        self._matrices: tuple[Any, Any, float] | None = None
        self._profile_index: Any = None
        read = values.Reader(self._faults, None, self._clock)
        measure = values.choice(TravelMeasure)
        self._settings: dict[str, Any] = {
            "name": read("name", name, str, "model"),
            "time_zone": self._clock.zone,
            "costs": read.costs(costs),
            "driving_limits": self._read_limits(driving_limits),
            "payload_kg": read("payload_kg", payload_kg, values.whole, None),
            "trailer_units": read("trailer_units", trailer_units, values.whole, TRAILER_UNITS),
            "trailer_pickup_s": read("trailer_pickup_s", trailer_pickup_s, values.seconds, 0),
            "trailer_return_s": read("trailer_return_s", trailer_return_s, values.seconds, 0),
            "travel_measure": read(
                "travel_measure", travel_measure, measure, TravelMeasure.DISTANCE
            ),
        }
        self._region = region = None if region is None else load_region(region)
        if region is not None:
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
        zone: Id | None = None,
        inside_s: Seconds | None = None,
    ) -> None:
        """A "port", "warehouse" or "depot". `open` lists the periods in which service may start.

        `inside_s` of each leg to or from it are driven under the speed profile `zone`.
        """
        id, read = self._reader("site", id)
        profile = read("zone", zone, values.text, None)
        if profile is not None:
            inside = read.required("inside_s", inside_s, values.seconds, 0)
        elif inside := read("inside_s", inside_s, values.seconds, 0):
            read.fault("it has inside_s, but no zone", "Name the zone's speed profile.")
        self._sites.append(
            Site(
                id=id,
                kind=read.required("kind", kind, _site_kind, SiteKind.DEPOT),
                name=read("name", name, values.text, None),
                lat=read("lat", lat, values.number, None),
                lon=read("lon", lon, values.number, None),
                open_s=read.periods("open", open),
                zone=profile and Zone(profile=profile, inside_s=inside),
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

    def add_speed_profile(
        self, id: Id, steps: Iterable[tuple[Moment, int]] | Mapping[Moment, int] = ()
    ) -> None:
        """Each step is a moment, and the percentage of their usual speed that trucks have from it.

        It is 100 before the first step, and at 0 they stand. All legs use the first profile that
        is added, until `set_profile_index` says otherwise.
        """
        id, read = self._reader("speed profile", id)
        given = steps.items() if hasattr(steps, "items") else steps
        moment_s = partial(values.moment_s, clock=self._clock)
        in_order = sorted(
            (read.required("time", at, moment_s, 0), read.required("speed", to, values.whole, 100))
            for at, to in read("steps", given, values.pairs, ())
        )
        self._speed_profiles.append(SpeedProfile(id=id, steps=tuple(in_order)))

    def set_profile_index(self, places: npt.ArrayLike) -> None:
        """Each leg's speed profile, counted from 0 as they were added, as a matrix."""
        self._profile_index = places

    def add_truck(
        self,
        id: Id,
        start: Id,
        *,
        available_from: Moment | None = None,
        available_until: Moment | None = None,
        end: Id | Iterable[Id] | None = None,
        shifts: Iterable[tuple[Moment, Moment]] | None = None,
        payload_kg: int | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """It ends at one of the sites `end`: by default, where it starts.

        Each of its outings lies within one of its `shifts`, if it has any. It then needs no
        `available_from`.
        """
        id, read = self._reader("truck", id)
        start = read("start", start, values.text, None)
        since_s, until_s = read.window("availability", (available_from, available_until))
        shifts_s = read.periods("shifts", shifts)
        if since_s is None and shifts_s:
            since_s = shifts_s[0][0]
        elif values.plain(available_from) is None:
            read.fault("it has no available_from", "Say from when it may drive.")
        self._trucks.append(
            Truck(
                id=id,
                start_site=start,
                end_sites=read("end", end, _texts, (start,)),
                available_from_s=since_s or 0,
                available_until_s=until_s,
                payload_kg=read("payload_kg", payload_kg, values.whole, None),
                shifts_s=shifts_s,
                labels=read("labels", labels, values.labels, {}),
            )
        )

    def add_trailer(
        self,
        id: Id,
        depot: Id,
        *,
        returns: Id | Iterable[Id] | None = None,
        payload_kg: int | None = None,
        units: int | None = None,
        available_from: Moment | None = None,
    ) -> None:
        """It may be left at any of the sites `returns`: by default, at its depot.

        Its own `payload_kg` and `units` replace the model's.
        """
        id, read = self._reader("trailer", id)
        depot = read("depot", depot, values.text, None)
        self._trailers.append(
            Trailer(
                id=id,
                depot=depot,
                return_sites=read("returns", returns, _texts, (depot,)),
                payload_kg=read("payload_kg", payload_kg, values.whole, None),
                units=read("units", units, values.whole, None),
                available_from_s=read.window("available_from", (available_from, None))[0],
            )
        )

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
        pickup_due: Moment | None = None,
        delivery_due: Moment | None = None,
        per_late_hour: int | tuple[int | None, int | None] | None = None,
        trucks: Id | Iterable[Id] | None = None,
        alone: bool = False,
        outsource_cost: int | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        """One container of the kind "IF", "OF", "IE" or "OE", from one site to another.

        An OE needs no `pickup` and an IE no `delivery`: the solver then chooses the depot. A window
        is (earliest, latest), with None for an open side. `service_s` is that of both ends, or a
        pair. `follows`, `wait_s` and `stay` make it a second leg, as `ttcrp.problem.Link` says.

        Service after a due time costs `per_late_hour`, which may be a pair too, and is by default
        that of the model's costs. Only `trucks` may serve it, if any are named. With `alone` no
        other box is aboard. `outsource_cost` is what a subcontractor asks for it.
        """
        id, read = self._reader("request", id)
        services = read("service_s", service_s, values.both, (0, 0))
        prices = read("per_late_hour", per_late_hour, values.both, (None, None))
        first = read.visit("pickup", pickup, pickup_window, services[0], pickup_due, prices[0])
        second = read.visit(
            "delivery", delivery, delivery_window, services[1], delivery_due, prices[1]
        )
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
                trucks=read("trucks", trucks, _texts, None),
                alone=read("alone", alone, values.flag, False),
                outsource_cost=read("outsource_cost", outsource_cost, values.whole, None),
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
            "speed_profiles": self._speed_profiles,
        }
        faults, fields = list(self._faults), self._settings | parts
        unchecked = SimpleNamespace(**fields, clock=self._clock)
        try:
            faults.extend(faults_of_instance(cast(Instance, unchecked)))
        except InputError as error:
            faults.append(error)
        fields |= self._read_matrices(faults) | self._read_profile_index(faults)
        if not faults:
            return self._with_traffic(Instance(**fields))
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

    def _with_traffic(self, instance: Instance) -> Instance:
        region, trucks = self._region, instance.trucks
        if not (region and region.traffic and trucks) or instance.speed_profiles:
            return instance
        from ttcrp.geodata import lay_out_traffic

        starts_s = [truck.available_from_s for truck in trucks]
        visits = [visit for each in instance.requests for visit in (each.pickup, each.delivery)]
        bounds_s = [at_s or 0 for v in visits for at_s in (v.earliest_s, v.due_s, v.latest_s)]
        until_s = max(starts_s + bounds_s) + _TRAFFIC_GOES_ON_S
        laid = lay_out_traffic(region, instance.sites, min(starts_s), until_s, self._clock)
        for assumption in laid.notes:
            note(assumption)
        profiles, index = laid.speed_profiles, laid.profile_index
        return replace(instance, sites=laid.sites, speed_profiles=profiles, profile_index=index)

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

    def _read_profile_index(self, faults: list[InputError]) -> dict[str, Matrix]:
        if self._profile_index is None:
            return {}
        read, ids = values.Reader(faults, None, self._clock), [site.id for site in self._sites]
        places = values.rounded(read.matrix("profile_index", self._profile_index, ids))
        try:
            index = checked_profile_index(places, self._sites, len(self._speed_profiles))
        except InputError as error:
            faults.append(error)
            return {}
        return {"profile_index": index}

    def _reader(self, noun: str, id: Id) -> tuple[str, values.Reader]:
        read = values.Reader(self._faults, f"{noun} {quoted(id)}", self._clock)
        return read.required("id", id, values.text, str(id)), read
