"""Sites for each request that the drawn fleet can reach in time, under the paper's rules."""

from ttcrp.generator.demand import Demand
from ttcrp.generator.draft import Ends, RequestDraft
from ttcrp.generator.equipment import Equipment
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipe import Recipe, from_minutes
from ttcrp.generator.stream import Stream
from ttcrp.generator.windows import Trip, anchor_s
from ttcrp.problem import InputError, RequestKind, Size

_DRAWS = 1_000


class EarliestTrips:
    """From a truck's start to a trailer, and on to the pickup and the delivery, with no delay.

    Further rules are left out, so that adding one to a recipe changes no site. `feasibility` moves
    the few windows that such a rule puts out of reach.
    """

    def __init__(self, geography: Geography, equipment: Equipment, recipe: Recipe) -> None:
        self._geography, self._recipe = geography, recipe
        starts = {truck.start_site for truck in equipment.trucks}
        hitched_s = recipe.trucks_from_s + from_minutes(recipe.trailer_pickup_min)
        self._hitched_s = {
            depot: hitched_s + min(geography.drive_s(start, depot) for start in starts)
            for depot in {trailer.depot for trailer in equipment.trailers}
        }
        self._suppliers = {
            size: sorted({empty.depot for empty in equipment.containers if empty.size is size})
            for size in Size
        }
        self._arrivals_s: dict[str, int] = {}
        self._trips: dict[tuple[Ends, Size], Trip] = {}

    def between(self, ends: Ends, size: Size) -> Trip:
        if (ends, size) not in self._trips:
            pickups = [ends.pickup] if ends.pickup else self._suppliers[size]
            trips = (self._trip(pickup, ends.delivery) for pickup in pickups)
            self._trips[ends, size] = min(trips, key=lambda trip: trip.delivery_s)
        return self._trips[ends, size]

    def has_roads(self, draft: RequestDraft) -> bool:
        """Whether the box can be driven between its sites, and on to a port if it has to."""
        geography, (pickup, delivery) = self._geography, draft.ends
        if draft.second_leg and draft.second_leg.kind is RequestKind.OUTBOUND_FULL:
            pickup, delivery = draft.customer, geography.nearest(draft.customer, geography.ports)
        return pickup is None or delivery is None or geography.has_road(pickup, delivery)

    def _trip(self, pickup: str, delivery: str | None) -> Trip:
        geography = self._geography
        if pickup not in self._arrivals_s:
            self._arrivals_s[pickup] = min(
                hitched_s + geography.drive_s(depot, pickup)
                for depot, hitched_s in self._hitched_s.items()
            )
        pickup_s = self._arrivals_s[pickup]
        drive_s = geography.drive_s(pickup, delivery or geography.nearest(pickup, geography.depots))
        return Trip(pickup_s, pickup_s + self._recipe.service_s + drive_s)


def draw_sites(
    drafts: list[RequestDraft], demand: Demand, trips: EarliestTrips, recipe: Recipe, stream: Stream
) -> None:
    """Draws each request's sites again for as long as they are out of reach."""
    last_closing_s = recipe.last_closing_s
    for draft in drafts:
        misses = []
        for _ in range(_DRAWS):
            draft.ends = demand.draw_ends(draft, stream)
            if not trips.has_roads(draft):
                continue
            trip = trips.between(draft.ends, draft.size)
            late_s = anchor_s(draft.kind, trip, recipe) - last_closing_s
            if late_s <= 0:
                break
            misses.append((late_s, draft.ends))
        else:
            if not misses:
                raise InputError(
                    f"{draft.kind.value} requests find no road between their port and warehouse",
                    place="mix",
                    mend="Give the region such roads, or leave this kind of request out.",
                )
            late_s, ends = min(misses, key=lambda miss: miss[0])
            raise InputError(
                f"the region is too wide for {draft.kind.value} requests: even from "
                f"{ends.pickup or 'a depot'} to {ends.delivery or 'a depot'}, a truck comes "
                f"{late_s / 3600:.1f} h after the last window has closed",
                place="horizon_h",
                mend="Raise horizon_h, window_h or truck_lead_h.",
            )
