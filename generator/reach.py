"""Sites for each request that the drawn fleet can reach in time, so that it can be served alone."""

from ttcrp.generator.cargo import Cargo
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.network import Ends, Network
from ttcrp.generator.recipe import Recipe, from_minutes
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import Trip, anchor_s, last_anchor_s
from ttcrp.problem import InputError, Size

_DRAWS = 1_000


class Reach:
    """The soonest trips: from a truck's start to a trailer, on to the pickup and the delivery."""

    def __init__(self, network: Network, equipment: Equipment, recipe: Recipe) -> None:
        self._network, self._recipe = network, recipe
        starts = {truck.start_site for truck in equipment.trucks}
        hitched_s = recipe.trucks_from_s + from_minutes(recipe.trailer_pickup_min)
        self._hitched_s = {
            depot: hitched_s + min(network.drive_s(start, depot) for start in starts)
            for depot in {trailer.depot for trailer in equipment.trailers}
        }
        self._suppliers = {
            size: sorted({empty.depot for empty in equipment.containers if empty.size is size})
            for size in Size
        }
        self._arrivals_s: dict[str, int] = {}
        self._trips: dict[tuple[Ends, Size], Trip] = {}

    def draw_ends(self, cargo: Cargo, stream: Stream) -> tuple[Ends, Trip]:
        """Sites, drawn again for as long as they are out of reach, and their soonest trip."""
        misses = []
        for _ in range(_DRAWS):
            ends = self._network.draw_ends(cargo, stream)
            if (ends, cargo.size) not in self._trips:
                self._trips[ends, cargo.size] = self._soonest_trip(ends, cargo.size)
            trip = self._trips[ends, cargo.size]
            late_s = anchor_s(cargo.kind, trip, self._recipe) - last_anchor_s(self._recipe)
            if late_s <= 0:
                return ends, trip
            misses.append((late_s, ends))
        late_s, ends = min(misses, key=lambda miss: miss[0])
        raise InputError(
            f"the region is too wide for {cargo.kind.value} requests: even from "
            f"{ends.pickup or 'a depot'} to {ends.delivery or 'a depot'}, a truck comes "
            f"{late_s / 3600:.1f} h after the last window has closed",
            place="horizon_h",
            mend="Raise horizon_h, window_h or truck_lead_h.",
        )

    def _soonest_trip(self, ends: Ends, size: Size) -> Trip:
        trips = []
        for pickup in [ends.pickup] if ends.pickup else self._suppliers[size]:
            delivery = ends.delivery or self._network.nearest_depot(pickup)
            pickup_s = self._arrival_s(pickup)
            leg_s = self._recipe.service_s + self._network.drive_s(pickup, delivery)
            trips.append(Trip(pickup_s, pickup_s + leg_s))
        return min(trips, key=lambda trip: trip.delivery_s)

    def _arrival_s(self, site: str) -> int:
        if site not in self._arrivals_s:
            self._arrivals_s[site] = min(
                hitched_s + self._network.drive_s(depot, site)
                for depot, hitched_s in self._hitched_s.items()
            )
        return self._arrivals_s[site]
