"""A dispatcher's own policy for orders that come in during the day, beside the two built in.

Drivers dislike a plan that keeps changing. This policy only inserts each new order, and plans the
rest of the day anew when that leaves an order unserved or calls out another truck.
"""

import ttcrp

ITERATIONS = 300


def when_stuck(known, plan, now_s):
    """`known` has only the orders that have come in. At the outset there is no plan and no time."""
    options = {"initial": plan, "now_s": now_s, "schedule": "earliest"}
    if plan is not None:
        inserted = ttcrp.solve(known, iterations=0, **options)
        if not inserted.score.unserved and inserted.score.trucks <= len(plan.routes):
            return inserted.solution
    return ttcrp.solve(known, iterations=ITERATIONS, **options).solution


instance = ttcrp.read_instance("OL-50-0")
policies = {"insert": "insert", "reoptimise": "reoptimise", "when stuck": when_stuck}
for name, policy in policies.items():
    run = ttcrp.simulate(instance, policy=policy, iterations=ITERATIONS, hindsight=False)
    unserved, trucks, metres = run.score
    print(f"{name}: {unserved} unserved, {trucks} trucks, {metres / 1000:,.0f} km")
