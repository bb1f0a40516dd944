"""The paper's baseline, HAS(BPIUS): best-possible insertion using a stack, then reinsertion."""

from ttcrp.problem.features import DESCRIPTIVE_FEATURES, Feature

SUPPORTED_FEATURES = DESCRIPTIVE_FEATURES | {Feature.NO_ROADS}
