"""How near the generator's estimate of the fleet comes to the trucks that `lns` uses."""

import argparse
from statistics import median

import ttcrp
from benchmarks.published import print_header, print_row
from ttcrp.datasets import catalog
from ttcrp.generator import load_groups, load_recipe

# Nothing is scarce, so that the trucks in use are those that the work needs.
AMPLE = {
    "share_short_shifts": 0,
    "trailers_per_truck": 1,
    "trailers_per_drop": 1,
    "empties_per_oe": 1.5,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=100, help="not one that the fit was made on")
    parser.add_argument("--iterations-per-request", type=int, default=100)
    options = parser.parse_args()
    file = catalog.sets()["varied"] / "recipe.yaml"
    print_header(["group", "requests", "trucks used / estimate: least", "median", "most"])
    for recipe in load_groups(file, seed=options.seed, **AMPLE):
        for requests in (50, 100, 200, 400):
            ratios = []
            for index in range(recipe.replicas):
                exact, ample = (
                    ttcrp.generate(
                        requests, index=index, recipe=load_recipe(recipe, fleet_share=share)
                    )
                    for share in (1, 3)
                )
                result = ttcrp.solve(ample, iterations=options.iterations_per_request * requests)
                ratios.append(result.score.trucks / len(exact.trucks))
            figures = (min(ratios), median(ratios), max(ratios))
            print_row([recipe.prefix, requests, *(f"{figure:.2f}" for figure in figures)])


if __name__ == "__main__":
    main()
