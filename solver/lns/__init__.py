"""Ruin and recreate, with fleet reduction and simulated annealing."""

from ttcrp.problem.features import DESCRIPTIVE_FEATURES, WORKING_DAY_FEATURES, Feature

SUPPORTED_FEATURES = DESCRIPTIVE_FEATURES | {
    *WORKING_DAY_FEATURES,
    Feature.TRAILER_UNITS,
    Feature.PAYLOAD,
    Feature.DRIVING_LIMITS,
    Feature.DUTY_LIMITS,
    Feature.CALENDAR_LIMITS,
    Feature.OPENING_HOURS,
    Feature.LINES,
    Feature.NAMED_DEPOTS,
    Feature.STANDING_TRAILERS,
    Feature.LINKS,
    Feature.RELEASES,
    Feature.NO_ROADS,
}
