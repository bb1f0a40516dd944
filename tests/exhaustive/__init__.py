"""The exact optimum of a tiny instance, by trying every action and every pause that can matter.

It shares nothing with the solver or the validator. Its one economy: of two ways to the same state,
one that is in no respect better is forgotten.
"""

from tests.exhaustive.search import (
    best_plan,
    cheapest,
    cheapest_plan,
    optimum,
    scores,
    servable_sets,
)

__all__ = ["best_plan", "cheapest", "cheapest_plan", "optimum", "scores", "servable_sets"]
