"""Holds the bounds against exhaustive search on tiny instances, or against every bundled plan."""

import argparse
import random
from collections import Counter

from tests.solver.test_route_bounds import (
    assert_priced,
    day_proofs,
    forced_branches,
    relaxed_proof,
    with_like_empties,
)
from tests.tiny import tiny_instance, tiny_operations
from tests.tiny_days import tiny_day
from ttcrp.datasets import catalog
from ttcrp.problem import Instance
from ttcrp.sets.finding import open_set
from ttcrp.solver.bounds.networks import TooLargeError
from ttcrp.solver.milp.label_store import GaveUpError


def varied(instance: Instance, seed: int) -> Instance:
    """One in three has a pool of like empties."""
    return instance if seed % 3 else with_like_empties(instance, seed)


def stock(seed: int) -> str:
    return "limited" if seed % 5 else "unlimited"


def tiny(seed: int, requests: int) -> str:
    """Three in four have some rules of real operations."""
    instance = (tiny_operations if seed % 4 else tiny_instance)(seed, requests=requests)
    score, proof = relaxed_proof(varied(instance, seed), stock(seed))
    return "met the optimum" if proof.bounds == score else "stayed below the optimum"


def day(seed: int, requests: int) -> str:
    """With equipment, shifts, money and speeds. The quick, flow and cost bounds are held too."""
    has_met, _ = day_proofs(varied(tiny_day(seed, requests=requests), seed))
    return "met the optimum" if has_met else "stayed below the optimum"


def branched(seed: int, requests: int) -> str:
    """Under the paper's rules, and with several objectives."""
    instance = varied(tiny_instance(seed, requests=requests), seed // 3)
    return "branched" if forced_branches(instance, stock(seed), seed) else "needed no branch"


def stored(set_name: str, name: str, most_requests: int) -> str:
    found = open_set(set_name)
    if (entry := found.manifest.entry(name)).requests > most_requests:
        return "were left out"
    instance = found.read_instance(entry)
    try:
        assert_priced(instance, found.read_plan(found.table()[name], instance), random.Random(0))
    except (TooLargeError, GaveUpError):
        return "were too large to price"
    return "had all their routes found"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, default=(0, 2000), metavar=("FROM", "TO"))
    parser.add_argument("--requests", type=int, help="of each tiny one (3), or of a plan at most")
    parser.add_argument("--stored", action="store_true", help="the bundled plans")
    parser.add_argument(
        "--days", action="store_true", help="tiny ones with shifts, money and so on"
    )
    parser.add_argument("--branches", action="store_true", help="tiny ones, forced to branch")
    options = parser.parse_args()
    if options.stored:
        plans = [(name, row) for name in catalog.sets() for row in open_set(name).table()]
        outcomes = Counter(stored(*plan, options.requests or 10**9) for plan in plans)
    else:
        check = day if options.days else branched if options.branches else tiny
        outcomes = Counter(check(seed, options.requests or 3) for seed in range(*options.seeds))
    print("No bound was wrong:", ", ".join(f"{n} {what}" for what, n in outcomes.items()))


if __name__ == "__main__":
    main()
