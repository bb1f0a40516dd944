"""Finding what takes no time, and with it the instances that are classical vehicle routing.

A task is *instant* if it takes no time and can be done whenever a truck is there. A model has
*rounds* if each request is loaded, or unloaded, by an instant task at a yard.
"""

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.routing import model as m

_REQUESTS_A_TRUCK_OF_AN_AMPLE_FLEET = 5


def with_rounds(model: m.Model) -> m.Model:
    """Marks the instant tasks of a model with outings, and switches the rule on if it applies."""
    rules, trucks = model.rules, model.trucks
    if not rules.outings or rules.opening_hours or not model.request_count:
        return model
    model.instant[:] = _instant_tasks(model)
    if rules.links or rules.stays or not _has_rounds(model):
        return model
    is_ample = model.request_count <= _REQUESTS_A_TRUCK_OF_AN_AMPLE_FLEET * len(trucks)
    is_free = model.tariff.per_truck == 0 and (model.shifts.closes_s == m.NEVER).all()
    if is_ample and is_free and not (rules.trials or rules.shortcuts or rules.assignments):
        # Another truck does as well as a park, and the search is then twice as fast.
        trucks.end_yard = trucks.first_yard
    return model._replace(rules=rules._replace(rounds=True))


def _instant_tasks(model: m.Model) -> NDArray[np.bool_]:
    tasks = model.tasks
    opens_s = np.maximum(tasks.opens_s, tasks.release_s)
    opens_s[tasks.kind == m.TAKE] = model.pools.opens_s.max()
    closes_s = np.minimum(tasks.closes_s, model.dues.due_s)
    first_s = model.trucks.ready_s.min(initial=m.NEVER)
    last_s = np.full(len(tasks), tasks.closes_s[model.trucks.end_task].max(initial=0))
    # No pickup is later than its delivery, whatever its own window allows.
    pickups, deliveries = (slice(end, 2 * model.request_count, 2) for end in range(2))
    last_s[pickups] = np.minimum(last_s[pickups], tasks.closes_s[deliveries])
    is_timely = (opens_s <= first_s) & (closes_s >= last_s)
    is_plain = np.isin(tasks.kind, (m.PICKUP, m.DELIVERY, m.TAKE, m.RETURN))
    return np.array(is_timely & is_plain & (tasks.service_s == 0) & (tasks.link == m.NONE))


def _has_rounds(model: m.Model) -> bool:
    count = 2 * model.request_count
    ends = model.tasks[:count].reshape(-1, 2)
    is_at_yard = model.instant[:count].reshape(-1, 2) & np.isin(ends.site, model.yards)
    is_plain = (ends.kind == (m.PICKUP, m.DELIVERY)) & (ends.site != m.NONE)
    is_plain &= model.options.pool[ends.first_option * is_plain] == m.NO_POOL
    return bool(is_plain.all() and is_at_yard.any(axis=1).all())
