"""What the search adds up: travel, or else money."""

from ttcrp.problem import Costs


class Tariff:
    """Prices by the metre and the second. They must be whole, since a bill's lines are rounded."""

    def __init__(self, instance, *, by_cost):
        self.by_cost, self.costs = by_cost, (by_cost and instance.costs) or Costs()
        per_m = _whole(self.costs.per_km, 1000)
        priced = [[per_m * distance_m for distance_m in row] for row in instance.distance_m]
        self.fares = priced if by_cost else instance.travel
        self.per_truck, self.per_outing = self.costs.per_truck, self.costs.per_outing
        self.per_s = _whole(self.costs.per_hour, 3600)

    def per_late_s(self, visit):
        if not self.by_cost or visit.due_s is None:
            return 0
        own = visit.per_late_hour
        return _whole(self.costs.per_late_hour if own is None else own, 3600)


def _whole(price, units):
    assert price % units == 0, f"the exhaustive search needs {price} to be a multiple of {units}"
    return price // units


def last_wait_s(instance):
    """The last moment at which anything opens or changes. Later, only a rest is worth a wait."""
    assert not any(x.per for x in instance.driving_limits), "a calendar has no last page"
    requests = {request.id: request for request in instance.requests}
    moments_s = [
        *(s for r in requests.values() for s in (r.pickup.earliest_s, r.delivery.earliest_s)),
        *(request.known_from_s for request in requests.values()),
        *(trailer.available_from_s for trailer in instance.trailers),
        *(from_s for site in instance.sites for from_s, _ in site.open_s or ()),
        *(from_s for profile in instance.speed_profiles for from_s, _ in profile.steps),
    ]
    for link in (request.follows for request in requests.values() if request.follows):
        delivery = requests[link.request].delivery
        assert delivery.latest_s is not None, "the exhaustive search needs a first leg's deadline"
        moments_s.append(delivery.latest_s + delivery.service_s + link.wait_s)
    return max(filter(None, moments_s), default=0)
