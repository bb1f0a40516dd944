"""How often a search meets the exhaustive optimum of tiny instances with the rules of operations.

With --days they also have equipment, shifts, money and speeds, and those with costs are ranked by
the objective `cost`. The optima are kept on disk, so that a second run costs only the search.
"""

import argparse
import hashlib
import json
from collections import Counter
from pathlib import Path

from platformdirs import user_cache_path

import ttcrp
from benchmarks.published import print_header, print_row, score_cell
from tests import exhaustive
from tests.tiny import tiny_operations
from tests.tiny_days import DAY_RULES, tiny_day
from tests.tiny_operations import RULES
from ttcrp.problem import Feature, Instance, Solution
from ttcrp.solver.objective import Price, Score

GROUPS = ("neither", "driving limits", "links between trucks", "both")


class Optima:
    """A folder with a file for each instance. An edit of the exhaustive search starts a new one."""

    def __init__(self) -> None:
        sources = sorted(Path(exhaustive.__file__).parent.glob("*.py"))
        version = _digest("".join(path.read_text(encoding="utf-8") for path in sources))
        self.folder = user_cache_path("ttcrp") / "tiny-optima" / version
        self.folder.mkdir(parents=True, exist_ok=True)

    def of(self, instance: Instance, stock: str) -> Score | Price:
        path = self.folder / f"{_digest(instance.fingerprint)}-{stock}.json"
        try:
            return (Price if instance.costs else Score)(*json.loads(path.read_bytes()))
        except (OSError, ValueError):
            best, _ = best_plan(instance, stock)
            path.write_text(json.dumps(best), encoding="utf-8")
            return best


def best_plan(instance: Instance, stock: str) -> tuple[Score | Price, Solution]:
    search = exhaustive.cheapest_plan if instance.costs else exhaustive.best_plan
    found: tuple[Score | Price, Solution] = search(instance, stock)
    return found


def _cell(best: Score | Price) -> str:
    return score_cell(*best) if isinstance(best, Score) else f"{best.stranded} / {best.cost:,}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def group_of(instance: Instance) -> str:
    """Two legs can go to two trucks unless the truck must stay, or there is only one."""
    may_part = any(request.follows and not request.follows.stay for request in instance.requests)
    return GROUPS[bool(instance.driving_limits) + 2 * (may_part and len(instance.trucks) > 1)]


def dump(folder: Path, instance: Instance, stock: str, found: ttcrp.Result | None) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    ttcrp.write_instance(instance, folder / f"{instance.name}.json")
    plans = {"best": best_plan(instance, stock)[1], "found": found and found.solution}
    for name, plan in plans.items():
        if plan:
            ttcrp.write_solution(plan, folder / f"{instance.name}.{name}.json", instance=instance)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, help="default: the first --count")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--iterations", type=int, default=10_000, help="of each search (10,000)")
    parser.add_argument("--days", action="store_true", help="with shifts, money and the like")
    parser.add_argument("--algorithm", default="lns")
    parser.add_argument("--container-stock", default="limited", choices=("limited", "unlimited"))
    parser.add_argument(
        "--rules",
        nargs="*",
        choices=[feature.name.lower() for feature in (*RULES, *DAY_RULES)],
        help="use just these; with none, the paper's rules. Default: a random few each time",
    )
    parser.add_argument(
        "--dump",
        type=Path,
        metavar="FOLDER",
        help="write each miss, its best plan and the one found",
    )
    return parser.parse_args()


def main() -> None:
    options, optima = _options(), Optima()
    stock = options.container_stock
    rules = None if options.rules is None else {Feature[name.upper()] for name in options.rules}
    tried: Counter[str] = Counter()
    met: Counter[str] = Counter()
    print_header(["missed seed", "optimum", "found", "rules"])
    for seed in options.seeds or range(options.count):
        instance = (tiny_day if options.days else tiny_operations)(seed, features=rules)
        best, result, reached = optima.of(instance, stock), None, None
        try:
            result = ttcrp.solve(
                instance,
                algorithm=options.algorithm,
                iterations=options.iterations,
                container_stock=stock,
            )
            reached = result.price if instance.costs and result.price else result.score
            found = _cell(reached) + " (beats it)" * (reached < best)
        except (RuntimeError, ttcrp.InputError) as error:
            found = str(error)
        tried[group_of(instance)] += 1
        if reached == best:
            met[group_of(instance)] += 1
            continue
        used = " ".join(
            rule.name.lower() for rule in (*RULES, *DAY_RULES) if rule in instance.features
        )
        print_row([seed, _cell(best), found, used])
        if options.dump:
            dump(options.dump, instance, stock, result)
    print()
    print_header(["in play", "instances", "optimum met", "share"])
    for group in filter(tried.get, GROUPS):
        print_row([group, tried[group], met[group], f"{met[group] / tried[group]:.1%}"])
    print_row(["all", tried.total(), met.total(), f"{met.total() / max(tried.total(), 1):.1%}"])


if __name__ == "__main__":
    main()
