"""What an instance may use beyond the paper's problem, and the one refusal of what is unsupported.

Each algorithm, bound and writer declares the features that it supports. A new feature is therefore
refused by name everywhere, until each of them has learnt it.
"""

from collections.abc import Set
from enum import StrEnum

from ttcrp.problem.errors import InputError


class Feature(StrEnum):
    """Each value is what a message calls it."""

    TRAILER_UNITS = "trailers with other room than 2 units (trailer_units)"
    PAYLOAD = "a limit on weight (payload_kg)"
    WEIGHTS = "weights of boxes (weight_kg)"
    DRIVING_LIMITS = "driving limits (driving_limits)"
    DUTY_LIMITS = "limits on the time between two rests (duty_s)"
    CALENDAR_LIMITS = "driving limits by the calendar (per)"
    OPENING_HOURS = "opening hours (open)"
    LINES = "shipping lines (line, lines)"
    NAMED_DEPOTS = "named depots for empties (site)"
    STANDING_TRAILERS = "boxes that stand on a trailer (trailer)"
    LINKS = "two-leg orders (follows)"
    RELEASES = "orders that come in late (known_from)"
    NO_ROADS = "pairs of sites with no road (null in a matrix)"
    TIME_ZONE = "a time zone (time_zone)"
    LABELS = "labels (labels)"
    UNLIKE_TRAILERS = "trailers with their own room or payload (units, payload_kg)"
    BOOKED_TRAILERS = "trailers that are not free at once (available_from)"
    TRUCK_PAYLOADS = "trucks with a limit on weight (payload_kg)"
    SHIFTS = "shifts (shifts)"
    ASSIGNMENTS = "requests that only some trucks may serve (trucks)"
    ALONE = "boxes that ride alone (alone)"
    COSTS = "prices (costs)"
    DUE_TIMES = "lateness at a price (due)"
    OUTSOURCING = "subcontracting (outsource_cost)"
    SPEED_PROFILES = "speeds by the hour (speed_profiles)"
    ZONES = "zones with their own speeds (zone)"


DESCRIPTIVE_FEATURES = frozenset({Feature.WEIGHTS, Feature.TIME_ZONE, Feature.LABELS})
"""Those that forbid nothing by themselves, so that only a writer has to know of them."""

MONEY_FEATURES = frozenset({Feature.COSTS, Feature.DUE_TIMES, Feature.OUTSOURCING})
"""Those that put a line on the bill. They forbid nothing either."""

WORKING_DAY_FEATURES = MONEY_FEATURES | {
    *(Feature.UNLIKE_TRAILERS, Feature.BOOKED_TRAILERS, Feature.TRUCK_PAYLOADS, Feature.SHIFTS),
    *(Feature.ASSIGNMENTS, Feature.ALONE, Feature.SPEED_PROFILES, Feature.ZONES),
}
"""Equipment, shifts, money and the time of day.

An instance with none of them has bounds and records that know no `park`, so there a park may not
be a shortcut.
"""


class UnsupportedError(InputError):
    """An instance uses a feature that an algorithm, bound or writer has not learnt."""


def require_support(used: Set[Feature], supported: Set[Feature], *, by: str, mend: str) -> None:
    """Refuses, by name, the features in use that `by` does not support."""
    if missing := [feature for feature in Feature if feature in used - supported]:
        raise UnsupportedError(f"{by} does not support {'; '.join(missing)}", mend=mend)
