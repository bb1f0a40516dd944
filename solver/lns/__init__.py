"""Ruin and recreate, with fleet reduction and simulated annealing."""

from ttcrp.problem.features import Feature

SUPPORTED_FEATURES = frozenset(
    {
        Feature.TRAILER_UNITS,
        Feature.PAYLOAD,
        Feature.WEIGHTS,
        Feature.DRIVING_LIMITS,
        Feature.OPENING_HOURS,
        Feature.LINES,
        Feature.NAMED_DEPOTS,
        Feature.STANDING_TRAILERS,
        Feature.LINKS,
        Feature.RELEASES,
        Feature.LABELS,
    }
)
