"""A recipe: everything that decides a set of instances. The defaults are the `paper` preset."""

from datetime import datetime
from fractions import Fraction
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from ttcrp.formats.driving_limits import DrivingLimit
from ttcrp.geodata.traffic.model import Traffic
from ttcrp.problem import Costs, InputError, TravelMeasure
from ttcrp.problem.clock import WALL_CLOCK
from ttcrp.problem.limits import MAX_PRICE, MAX_REQUESTS, MAX_SITES, MAX_TRUCKS
from ttcrp.problem.parts import PRICES, TRAILER_UNITS

RECIPE_VERSION = 2
"""Version 1 keeps every site of a large region, and means other limits by `vietnam` and `eu`."""

MAX_INSTANCES = 10_000
MAX_TOTAL_REQUESTS = 5_000_000
MAX_REPLICAS = 1_000
HOURS_IN_A_YEAR = 8_760

WEIGHTED_KEYS = ("appointments", "shifts", "truck_payloads_kg", "trailer_payloads_kg")
"""Each holds weights of values. One value stands for itself alone, and null for none."""
PRICE_KEYS = (*PRICES, "outsource_cost", "outsource_per_km")

Share = Annotated[float, Meta(ge=0, le=1)]
Weight = Annotated[float, Meta(ge=0, le=1_000_000)]
Ratio = Annotated[float, Meta(ge=0, le=100)]
Hours = Annotated[float, Meta(ge=0, le=HOURS_IN_A_YEAR)]
HaulCount = Annotated[float, Meta(gt=0, le=1_000)]
Minutes = Annotated[float, Meta(ge=0, le=24 * 60)]
RequestCount = Annotated[int, Meta(ge=1, le=MAX_REQUESTS)]
ReplicaCount = Annotated[int, Meta(ge=1, le=MAX_REPLICAS)]
TruckCount = Annotated[int, Meta(ge=1, le=MAX_TRUCKS)]
SiteCount = Annotated[int, Meta(ge=1, le=MAX_SITES)]
SmallCount = Annotated[int, Meta(ge=1, le=100)]
Kilograms = Annotated[int, Meta(ge=1_000, le=1_000_000)]  # less is probably meant as tonnes
Price = Annotated[int, Meta(ge=0, le=MAX_PRICE)]
HoursText = Annotated[str, Meta(max_length=500)]
Percentiles = dict[Annotated[int, Meta(ge=0, le=100)], Kilograms]
WeightedHours = Annotated[dict[HoursText, Weight], Meta(max_length=100)]
WeightedPayloads = Annotated[dict[Kilograms, Weight], Meta(max_length=100)]


class Mix(Struct, frozen=True, forbid_unknown_fields=True):
    """Relative weights of the request kinds. A kind that is left out does not occur."""

    IF: Weight = 0
    OF: Weight = 0
    IE: Weight = 0
    OE: Weight = 0


class Handling(Struct, frozen=True, forbid_unknown_fields=True):
    """Relative weights of what happens between the two legs of a box."""

    stay: Weight = 0
    drop: Weight = 0
    lift_off: Weight = 0


class Recipe(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The keys of a recipe file, which docs/recipes.md explains.

    A key's default never changes, and a new key's default changes no instance.
    """

    version: Annotated[int, Meta(ge=1)] = RECIPE_VERSION
    preset: Literal["paper", "published", "operations", "haulier", "working-days", "fitted"] = (
        "paper"
    )

    region: str | None = None
    sizes: tuple[RequestCount, ...] = ()
    replicas: ReplicaCount = 1
    replicas_by_size: dict[RequestCount, ReplicaCount] = field(default_factory=dict)
    seed: int = 0

    mix: Mix = Mix(IF=1, OF=1, IE=1, OE=1)
    share_40ft: Share = 0.4
    share_drops: Share = 0.2
    share_empties_at_ports: Share = 0.1

    windows: Literal["paper", "published"] = "paper"
    start: datetime = datetime(2019, 6, 12)
    horizon_h: Hours = 72
    window_h: Hours = 7
    port_slack_h: Hours = 3
    truck_lead_h: Hours = 6

    service_min: Minutes = 15
    trailer_pickup_min: Minutes = 15
    trailer_return_min: Minutes = 15

    trucks_per_request: tuple[Ratio, Ratio] = (0.1, 0.2)
    trucks_by_size: dict[RequestCount, TruckCount] = field(default_factory=dict)
    trailers_per_truck: Ratio = 1
    trailers_per_drop: Ratio = 1
    empties_per_oe: Ratio = 1.2
    truck_ends: Literal["home", "any"] = "home"
    trailer_returns: Literal["home", "any"] = "home"

    travel_measure: TravelMeasure = TravelMeasure.DISTANCE
    plant_witness: bool = False

    prefix: str = "N"

    share_main_port: Share | None = None
    customer_distance: Literal["any", "near", "far"] = "any"
    customers: SiteCount | None = None
    customer_clusters: SiteCount | None = None
    cluster_radius_min: Annotated[float, Meta(ge=1, le=24 * 60)] = 15
    top_customers: SiteCount = 3
    share_top_customers: Share | None = None
    boxes_per_order: dict[SmallCount, Weight] = field(default_factory=lambda: {1: 1})

    appointments: WeightedHours = field(default_factory=dict)
    window_spread_h: Hours = 0
    port_extra_h: Hours = 0
    service_spread_min: Minutes = 0

    fleet_share: Annotated[float, Meta(gt=0, le=10)] | None = None
    share_short_shifts: Share = 0
    shift_h: Annotated[float, Meta(ge=1, le=HOURS_IN_A_YEAR)] = 12
    shift_spread_h: Hours = 0
    yards: SiteCount | None = None
    empty_depots: SiteCount | None = None

    trailer_units: SmallCount = TRAILER_UNITS
    payload_kg: Kilograms | None = None
    weight_20ft_kg: Percentiles | None = None
    weight_40ft_kg: Percentiles | None = None
    driving_limits: tuple[DrivingLimit, ...] = ()
    port_hours: HoursText | None = None
    warehouse_hours: HoursText | None = None
    depot_hours: HoursText | None = None
    lines: SmallCount | None = None
    share_top_line: Share | None = None
    share_depots_per_line: Share = 0.5
    share_named_depots: Share = 0
    share_on_trailers: Share = 0
    share_two_leg: Share = 0
    two_leg_handling: Handling = Handling(stay=1, drop=1, lift_off=1)
    loading_h: Hours = 2
    collection_h: Hours = 24
    labels: bool = False

    share_late_orders: Share = 0
    notice_h: Hours = 4
    notice_spread_h: Hours = 0

    shifts: WeightedHours = field(default_factory=dict)
    truck_payloads_kg: WeightedPayloads = field(default_factory=dict)
    trailer_payloads_kg: WeightedPayloads = field(default_factory=dict)
    share_short_trailers: Share = 0
    share_booked_trailers: Share = 0
    booked_h: Hours = 12
    share_restricted_customers: Share = 0
    share_admitted_trucks: Share = 0.75
    share_alone: Share = 0
    traffic: Traffic | None = None

    currency: Annotated[str, Meta(max_length=20)] | None = None
    per_km: Price = 0
    per_hour: Price = 0
    per_truck: Price = 0
    per_outing: Price = 0
    per_late_hour: Price = 0
    late_h: Hours = 0
    share_outsourceable: Share = 0
    outsource_cost: Price = 0
    outsource_per_km: Price = 0

    horizon_hauls: HaulCount | None = None
    window_hauls: HaulCount | None = None
    combinations: Literal["sample", "all"] = "sample"
    secret: Annotated[str, Meta(min_length=32, max_length=200)] | None = None

    @property
    def draws(self) -> str:
        """What all random draws hang on, besides an instance's size and index."""
        return f"{self.secret}/{self.seed}" if self.secret else str(self.seed)

    def instance_name(self, requests: int, index: int) -> str:
        return f"{self.prefix}-{requests}-{index}"

    def members(self) -> list[tuple[int, int]]:
        """The (requests, index) of each instance in the set."""
        return [(size, index) for size, count in self.counts().items() for index in range(count)]

    def counts(self) -> dict[int, int]:
        """How many instances each size has."""
        return {size: self.replicas_by_size.get(size, self.replicas) for size in self.sizes}

    @property
    def needs_scheduling(self) -> bool:
        """Whether a trip may take longer than the paper's rules say, or a window be moved."""
        return any(
            (
                self.boxes_per_order.keys() != {1},
                self.appointments,
                self.service_spread_min,
                self.share_short_shifts,
                self.driving_limits,
                self.port_hours or self.warehouse_hours or self.depot_hours,
                self.lines,
                self.share_named_depots,
                self.share_on_trailers,
                self.share_two_leg,
                self.share_late_orders,
                self.shifts,
                self.truck_payloads_kg or self.trailer_payloads_kg or self.share_short_trailers,
                self.share_booked_trailers,
                self.share_restricted_customers,
                self.traffic,
            )
        )

    @property
    def heaviest_kg(self) -> int | None:
        """The most that the best truck and trailer can move together, if there is a limit."""
        trailer_kg = _largest(self.trailer_payloads_kg) or self.payload_kg
        return min(filter(None, (trailer_kg, _largest(self.truck_payloads_kg))), default=None)

    @property
    def costs(self) -> Costs | None:
        prices = {price: getattr(self, price) for price in PRICES}
        return Costs(currency=self.currency or "", **prices) if any(prices.values()) else None

    @property
    def share_second_legs(self) -> Fraction:
        """Of the requests: a box with two legs is two of them."""
        return exact(self.share_two_leg) / (1 + exact(self.share_two_leg))

    @property
    def first_opening_s(self) -> int:
        return WALL_CLOCK.to_seconds(self.start)

    @property
    def last_opening_s(self) -> int:
        return self.first_opening_s + from_hours(self.horizon_h) - 1

    @property
    def last_closing_s(self) -> int:
        return self.last_opening_s + self.window_s

    @property
    def trucks_from_s(self) -> int:
        return self.first_opening_s - from_hours(self.truck_lead_h)

    @property
    def window_s(self) -> int:
        return from_hours(self.window_h)

    @property
    def service_s(self) -> int:
        return from_minutes(self.service_min)


def _largest(weights: dict[int, float]) -> int | None:
    return max((value for value, weight in weights.items() if weight), default=None)


def check_size(count: int, most: int, things: str, *, place: str | None = None) -> None:
    if count > most:
        problem = f"the recipe asks for {count:,} {things}, and the limit is {most:,}"
        raise InputError(problem, place=place, mend="Ask for fewer.")


def check_size_of_set(instances: int, requests: int) -> None:
    check_size(instances, MAX_INSTANCES, "instances", place="sizes")
    check_size(requests, MAX_TOTAL_REQUESTS, "requests in all", place="sizes")


def exact(ratio: float) -> Fraction:
    """The decimal that was typed: in floating point, 10% of 70 would round up to 8."""
    return Fraction(str(ratio))


def from_hours(hours: float) -> int:
    return round(hours * 3600)


def from_minutes(minutes: float) -> int:
    return round(minutes * 60)
