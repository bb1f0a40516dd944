"""Where the work is: sites for each request that the drawn fleet can reach in time."""

from bisect import bisect_right
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from math import ceil

from ttcrp.generator.drawing.draft import Ends, RequestDraft, Trip
from ttcrp.generator.drawing.equipment import Equipment
from ttcrp.generator.drawing.windows import anchor_s
from ttcrp.generator.geography import Geography
from ttcrp.generator.recipes.recipe import Recipe, exact, from_minutes
from ttcrp.generator.stream import Distribution, Stream, Streams, favouring
from ttcrp.problem import InputError, RequestKind, Size

# A warehouse outside every cluster keeps this many halvings of a centre's weight, and no more.
_MOST_HALVINGS = 10

_DRAWS = 1_000


class Demand:
    def __init__(self, geography: Geography, recipe: Recipe, streams: Streams) -> None:
        self._ports = _ports(geography, recipe, streams("main port"))
        self._warehouses = _warehouses(geography, recipe, streams)

    def draw_ends(self, draft: RequestDraft, stream: Stream) -> Ends:
        port, warehouse = self._ports.draw(stream), self._warehouses.draw(stream)
        customer = port if draft.at_port else warehouse
        match draft.kind:
            case RequestKind.INBOUND_FULL:
                return Ends(port, warehouse)
            case RequestKind.OUTBOUND_FULL:
                return Ends(warehouse, port)
            case RequestKind.INBOUND_EMPTY:
                return Ends(customer, None)
            case RequestKind.OUTBOUND_EMPTY:
                return Ends(None, customer)


def _ports(geography: Geography, recipe: Recipe, stream: Stream) -> Distribution[str]:
    weights = dict.fromkeys(geography.ports, 1)
    if recipe.share_main_port is None:
        return Distribution(weights)
    return favouring(weights, [stream.choice(geography.ports)], exact(recipe.share_main_port))


def _warehouses(geography: Geography, recipe: Recipe, streams: Streams) -> Distribution[str]:
    sites = _at_distance(geography, recipe)
    weights = dict.fromkeys(sites, 1)
    if recipe.customer_clusters:
        centres = streams("clusters").shuffled(sites)[: recipe.customer_clusters]
        radius_s = from_minutes(recipe.cluster_radius_min)
        for site in sites:
            halvings = min(geography.drive_s(centre, site) for centre in centres) // radius_s
            weights[site] = 2 ** max(0, _MOST_HALVINGS - halvings)
    if recipe.customers:
        chosen = _sample(weights, recipe.customers, streams("customers"))
        weights = {site: weights[site] for site in chosen}
    if recipe.share_top_customers is None:
        return Distribution(weights)
    top = _sample(weights, recipe.top_customers, streams("top customers"))
    return favouring(weights, top, exact(recipe.share_top_customers))


def _at_distance(geography: Geography, recipe: Recipe) -> list[str]:
    """All warehouses, or the third that is nearest to the ports or farthest from them."""
    if recipe.customer_distance == "any":
        return list(geography.warehouses)
    mean_s = {}
    for site in geography.warehouses:
        ports = [port for port in geography.ports if geography.has_road(port, site)]
        if drives_s := [geography.drive_s(port, site) for port in ports]:
            mean_s[site] = Fraction(sum(drives_s), len(drives_s))
    ranked = sorted(mean_s, key=mean_s.__getitem__, reverse=recipe.customer_distance == "far")
    return ranked[: ceil(len(ranked) / 3)] or list(geography.warehouses)


def _sample(weights: Mapping[str, int], count: int, stream: Stream) -> list[str]:
    """Up to `count` different sites, drawn by weight."""
    sites, left, chosen = list(weights), list(weights.values()), list[str]()
    while sites and len(chosen) < count:
        totals = list(accumulate(left))
        place = bisect_right(totals, stream.between(0, totals[-1] - 1))
        chosen.append(sites.pop(place))
        del left[place]
    return chosen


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
