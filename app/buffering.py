"""Moved."""

from ttcrp.problem import Instance, Solution
from ttcrp.solving.buffering import padded as padded, with_true_times


def unpadded(instance: Instance, solution: Solution, _: object) -> Solution:
    return with_true_times(instance, instance, solution)
