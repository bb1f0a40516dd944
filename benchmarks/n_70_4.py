"""Proves that every solution of the published N-70-4 leaves at least 9 requests unserved.

The instance is relaxed until `milp` can solve it: only some requests are kept, empties never run
out, each drive takes the quickest way by any other stops, and all trucks and trailers stand at a
yard that is no time from anywhere. A solution of the instance, with the other requests left out,
is a solution of this relaxation.
"""

from dataclasses import replace

import numpy as np

import ttcrp
from benchmarks.published import read_published
from ttcrp.problem import ContainerStock, Instance, Site, SiteKind, Trailer, Truck
from ttcrp.solver.bounds.depots import request_sites
from ttcrp.solver.bounds.drives import DriveTimes

# Any choice gives a valid bound. These are in one another's way on the third day.
KEPT = {
    *(f"IF-{n}" for n in (0, 1, 2, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 19)),
    *(f"OE-{n}" for n in (0, 2, 4, 5, 6, 7, 8, 10, 11, 12)),
}
STOCK = ContainerStock.UNLIMITED
YARD = "yard"


def relaxation(instance: Instance) -> Instance:
    quickest_s = DriveTimes.quickest(instance, request_sites(instance, STOCK)).elapsed_s
    drives_s = np.pad(quickest_s, (0, 1))
    from_s = min(truck.available_from_s for truck in instance.trucks)
    truck = Truck(id="T", start_site=YARD, end_sites=(YARD,), available_from_s=from_s)
    trailer = Trailer(id="M", depot=YARD, return_sites=(YARD,))
    return replace(
        instance,
        sites=(*instance.sites, Site(id=YARD, kind=SiteKind.DEPOT)),
        distance_m=drives_s,
        duration_s=drives_s,
        trucks=tuple(replace(truck, id=each.id) for each in instance.trucks),
        trailers=tuple(replace(trailer, id=each.id) for each in instance.trailers),
        requests=tuple(request for request in instance.requests if request.id in KEPT),
    )


def main() -> None:
    instance = read_published("N-70-4")
    proof = ttcrp.solve(
        relaxation(instance), algorithm="milp", objective="unserved", container_stock=STOCK
    )
    print(
        f"At least {proof.bounds.unserved} of the {len(KEPT)} kept requests stay unserved "
        f"({proof.status}, {proof.runtime_s:.0f} s)."
    )
    found = ttcrp.solve(instance, iterations=20_000)
    print(f"A valid solution of the whole instance leaves {found.score.unserved} unserved.")


if __name__ == "__main__":
    main()
