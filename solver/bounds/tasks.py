"""Requests as columns of numbers, which is how the bounds read them."""

from typing import NamedTuple

import numpy as np

from ttcrp.problem import Instance, Visit
from ttcrp.solver.bounds.depots import Sites
from ttcrp.solver.bounds.drives import NEVER_S, Flags, Ints, or_open
from ttcrp.solver.bounds.relaxing import able_trucks, most_payload_kg, most_units


class Visits(NamedTuple):
    """The pickups, or the deliveries, of some requests. A place is a site or a choice of sites."""

    place: Ints
    earliest_s: Ints
    latest_s: Ints
    service_s: Ints

    def select(self, which: Ints | Flags) -> "Visits":
        return Visits(*(column[which] for column in self))

    def narrowed(self, from_s: Ints, by_s: Ints) -> "Visits":
        return self._replace(
            earliest_s=np.maximum(self.earliest_s, from_s), latest_s=np.minimum(self.latest_s, by_s)
        )

    def opened(self) -> "Visits":
        never_s = np.full_like(self.latest_s, NEVER_S)
        return self._replace(earliest_s=-never_s, latest_s=never_s)

    def closed(self, which: Flags | bool = True) -> "Visits":
        """The same visits, some or all with windows that hold no moment."""
        return self._replace(
            earliest_s=np.where(which, NEVER_S, self.earliest_s),
            latest_s=np.where(which, -NEVER_S, self.latest_s),
        )


class Tasks(NamedTuple):
    """Requests as columns. `drives_s` is a floor under the time from one place to another.

    Every trailer counts as the best one, and a box that rides alone as filling it.
    """

    pickup: Visits
    delivery: Visits
    units: Ints
    weight_kg: Ints
    drops: Flags
    able_trucks: Flags
    drives_s: Ints
    trailer_units: int
    payload_kg: int | None

    @property
    def size(self) -> int:
        return len(self.units)

    def select(self, which: Ints | Flags) -> "Tasks":
        return self._replace(
            pickup=self.pickup.select(which),
            delivery=self.delivery.select(which),
            units=self.units[which],
            weight_kg=self.weight_kg[which],
            drops=self.drops[which],
            able_trucks=self.able_trucks[which],
        )

    def fit(self, units: Ints, weight_kg: Ints) -> Flags:
        """Whether one trailer holds each of these loads."""
        has_room = units <= self.trailer_units
        return has_room if self.payload_kg is None else has_room & (weight_kg <= self.payload_kg)

    @property
    def servable(self) -> Flags:
        return self.pickup.earliest_s <= self.pickup.latest_s

    @property
    def done_s(self) -> Ints:
        """The earliest end of the delivery."""
        return self.delivery.earliest_s + self.delivery.service_s

    @property
    def carry_s(self) -> Ints:
        """The least time from the start of the pickup to the end of the delivery."""
        drive_s: Ints = self.drives_s[self.pickup.place, self.delivery.place]
        return self.pickup.service_s + drive_s + self.delivery.service_s


def stated_tasks(instance: Instance, ends: list[tuple[Sites, Sites]], drives_s: Ints) -> Tasks:
    """The requests with their windows as the instance gives them. `ends` are their sites."""
    requests, room = instance.requests, most_units(instance)
    places = {sites: n for n, sites in enumerate(sorted({s for pair in ends for s in pair}))}
    return Tasks(
        pickup=_visits([r.pickup for r in requests], [places[sites] for sites, _ in ends]),
        delivery=_visits([r.delivery for r in requests], [places[sites] for _, sites in ends]),
        units=np.array([max(r.size.units, r.alone * room) for r in requests], dtype=np.int64),
        weight_kg=np.array([r.weight_kg for r in requests], dtype=np.int64),
        drops=np.array([r.drop_trailer for r in requests], dtype=np.bool_),
        able_trucks=able_trucks(instance),
        drives_s=_between_places(drives_s, list(places)),
        trailer_units=room,
        payload_kg=most_payload_kg(instance),
    )


def _visits(visits: list[Visit], places: list[int]) -> Visits:
    columns = (
        places,
        [or_open(visit.earliest_s, -NEVER_S) for visit in visits],
        [or_open(visit.latest_s, NEVER_S) for visit in visits],
        [visit.service_s for visit in visits],
    )
    return Visits(*(np.array(column, dtype=np.int64) for column in columns))


def _between_places(matrix: Ints, places: list[Sites]) -> Ints:
    def from_places(matrix: Ints) -> Ints:
        least = [matrix[list(sites)].min(axis=0, initial=NEVER_S) for sites in places]
        return np.array(least, dtype=np.int64).reshape(len(places), matrix.shape[1])

    return from_places(from_places(matrix).T).T
