"""The paper's local search: its Algorithms 1 to 3 and the seven neighbourhoods of section 3.3."""

from ttcrp.problem.features import DESCRIPTIVE_FEATURES, Feature

SUPPORTED_FEATURES = DESCRIPTIVE_FEATURES | {Feature.NO_ROADS}
