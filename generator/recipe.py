"""A recipe: everything that decides a set of instances. The defaults are the `paper` preset."""

from datetime import datetime
from fractions import Fraction
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from ttcrp.problem import InputError, TravelMeasure
from ttcrp.problem.clock import to_seconds
from ttcrp.problem.limits import MAX_REQUESTS, MAX_TRUCKS

RECIPE_VERSION = 1
MAX_REPLICAS = 1_000
_HOURS_IN_A_YEAR = 8_760

Share = Annotated[float, Meta(ge=0, le=1)]
Weight = Annotated[float, Meta(ge=0, le=1_000_000)]
Ratio = Annotated[float, Meta(ge=0, le=100)]
Hours = Annotated[float, Meta(ge=0, le=_HOURS_IN_A_YEAR)]
Minutes = Annotated[float, Meta(ge=0, le=24 * 60)]
RequestCount = Annotated[int, Meta(ge=1, le=MAX_REQUESTS)]
ReplicaCount = Annotated[int, Meta(ge=1, le=MAX_REPLICAS)]
TruckCount = Annotated[int, Meta(ge=1, le=MAX_TRUCKS)]


class Mix(Struct, frozen=True, forbid_unknown_fields=True):
    """Relative weights of the request kinds. A kind that is left out does not occur."""

    IF: Weight = 0
    OF: Weight = 0
    IE: Weight = 0
    OE: Weight = 0


class Recipe(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The keys of a recipe file, which docs/benchmark-sets.md explains."""

    version: Annotated[int, Meta(ge=1)] = RECIPE_VERSION
    preset: Literal["paper", "published"] = "paper"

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

    def members(self) -> list[tuple[int, int]]:
        """The (requests, index) of each instance in the set."""
        return [
            (size, index)
            for size in dict.fromkeys(self.sizes)
            for index in range(self.replicas_by_size.get(size, self.replicas))
        ]

    @property
    def first_opening_s(self) -> int:
        return to_seconds(self.start)

    @property
    def last_opening_s(self) -> int:
        return self.first_opening_s + from_hours(self.horizon_h) - 1

    @property
    def trucks_from_s(self) -> int:
        return self.first_opening_s - from_hours(self.truck_lead_h)

    @property
    def window_s(self) -> int:
        return from_hours(self.window_h)

    @property
    def service_s(self) -> int:
        return from_minutes(self.service_min)


def exact(ratio: float) -> Fraction:
    """The decimal that was typed: in floating point, 10% of 70 would round up to 8."""
    return Fraction(str(ratio))


def from_hours(hours: float) -> int:
    return round(hours * 3600)


def from_minutes(minutes: float) -> int:
    return round(minutes * 60)


def check_recipe(recipe: Recipe) -> None:
    """Refuses values that are each in range but cannot make an instance together."""
    mix, (fewest, most) = recipe.mix, recipe.trucks_per_request
    strays = [size for size in recipe.replicas_by_size if size not in recipe.sizes]
    no_trailers = recipe.trailers_per_truck == 0
    no_empties = mix.OE > 0 and recipe.empties_per_oe == 0
    few_empties = recipe.plant_witness and mix.OE > 0 and recipe.empties_per_oe < 1
    faults = [
        (mix == Mix(), "mix", "every weight is 0", "Give IF, OF, IE or OE a weight above 0."),
        (strays, "replicas_by_size", f"{strays} are not among the sizes", "Add them to sizes."),
        (recipe.start.tzinfo, "start", "it has a time zone", "Give the region's wall-clock time."),
        (not 1972 <= recipe.start.year <= 2190, "start", "it is not in 1972 to 2190", "Mend it."),
        (from_hours(recipe.horizon_h) < 1, "horizon_h", "no window can open in it", "Raise it."),
        (most == 0, "trucks_per_request", "there would be no truck", "Raise it above 0."),
        (fewest > most, "trucks_per_request", "the range runs backwards", "Write [least, most]."),
        (no_trailers, "trailers_per_truck", "nothing moves without a trailer", "Raise it above 0."),
        (no_empties, "empties_per_oe", "OE requests need empties", "Raise it, or take OE out."),
        (few_empties, "empties_per_oe", "a witness needs an empty for each OE", "Give 1 or more."),
    ]
    for found, key, problem, mend in faults:
        if found:
            raise InputError(problem, place=key, mend=mend)
