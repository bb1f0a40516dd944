"""The features under which the bounds hold. A new one is in neither set until it has been checked.

Each bound names those that it supports, and is left out for an instance that uses any other.
"""

from ttcrp.problem import Feature
from ttcrp.problem.features import DESCRIPTIVE_FEATURES

RESTRICTIONS = DESCRIPTIVE_FEATURES | {
    Feature.PAYLOAD,
    Feature.DRIVING_LIMITS,
    Feature.DUTY_LIMITS,
    Feature.CALENDAR_LIMITS,
    Feature.NO_ROADS,
    Feature.OPENING_HOURS,
    Feature.LINES,
    Feature.NAMED_DEPOTS,
    Feature.RELEASES,
}
"""These only forbid, so a bound that ignores them still holds."""

EXTENSIONS = frozenset({Feature.TRAILER_UNITS, Feature.STANDING_TRAILERS, Feature.LINKS})
"""These allow plans that the paper's rules do not: more room, or more ways to get a trailer."""
