"""A heuristic of your own: it prices routes in microseconds, and is run against ttcrp's search.

    python own_solver.py

It knows the paper's problem only, and writes the folder `campaign`.
"""

import random
from itertools import product

import ttcrp
from ttcrp.bench import markdown_table, run_campaign, summarise


def cheapest_insertion(instance, pricer, requests):
    """Puts each box, on its own, where it adds least. A truck keeps one trailer throughout."""
    trailers = zip(instance.trucks, instance.trailers, strict=False)
    routes = {
        truck.id: [pricer.take_trailer(trailer.id), pricer.trailer_returns(trailer.id)[0]]
        for truck, trailer in trailers
    }
    travel, empties = {}, list(instance.containers)
    for request in requests:
        pickups, empty = pricer.pickups(request.id), None
        if request.kind == "OE":  # a pricer sees one route, so the stock is ours to count
            empty = next((box for box in empties if box.size == request.size), None)
            pickups = [stop for stop in pickups if empty and stop.site == empty.depot]
        choices = []
        for truck, stops in routes.items():
            for trip in product(pickups, pricer.deliveries(request.id)):
                for at in range(1, len(stops), 2):
                    longer = [*stops[:at], *trip, *stops[at:]]
                    if (price := pricer.price(truck, longer)) is not None:
                        cost = truck not in travel, price - travel.get(truck, 0)
                        choices.append((cost, truck, longer, price))
        if choices:
            _, truck, routes[truck], travel[truck] = min(choices, key=lambda choice: choice[0])
            empties = [box for box in empties if box is not empty]
    return pricer.solution({truck: routes[truck] for truck in travel})


def my_solver(instance, seed):
    """Yields a plan for each random order of the requests. The campaign keeps the best in time."""
    pricer, rng = ttcrp.RoutePricer(instance), random.Random(seed)
    for _ in range(20):
        requests = rng.sample(instance.requests, len(instance.requests))
        yield cheapest_insertion(instance, pricer, requests)


instance = ttcrp.generate(20, recipe={"share_drops": 0})
runs = run_campaign(
    [instance], "campaign", algorithms=["lns"], solvers={"mine": my_solver}, time_limit_s=1
)
print(markdown_table(summarise(runs, baseline="lns")))
for run in runs:
    print(f"{run.algorithm}: {run.status}, after {len(run.trace)} improvements")
