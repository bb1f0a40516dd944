import pickle
import random
from collections import Counter
from dataclasses import replace

import pytest

from tests.builders import empty, instance, request, stop, trailer
from tests.validators import random_days, random_operations, random_plans
from tests.validators.test_against_naive import CASES
from ttcrp.problem import DRIVING_PRESETS, InputError
from ttcrp.validators import RoutePricer, UndecidedError, validate


def judged(pricer, truck, stops, stock):
    """The validator's travel for this route alone, and the rules that it breaks."""
    try:
        verdict = validate(pricer.instance, pricer.solution({truck: stops}), container_stock=stock)
    except UndecidedError:
        return None, {"driving-time"}
    return verdict.travel if verdict else None, {each.rule for each in verdict.violations}


def has_lone_leg(world, stops):
    """One whose other leg may be on another truck."""
    names = {each.request for each in stops}
    seconds = [r for r in world.requests if r.follows and not r.follows.stay]
    return any((r.id in names) != (r.follows.request in names) for r in seconds)


@pytest.mark.parametrize("cases", [random_plans, random_operations])
def test_a_route_is_priced_as_validate_judges_it(cases):
    seen = Counter()
    for seed in range(CASES // 2):
        world, routes, stock = cases.random_case(seed)
        rng, pricer = random.Random(seed), RoutePricer(world, container_stock=stock)
        for route in routes + random_plans.spoilt_routes(routes, world, rng):
            stops = random_plans.erased(route, rng, {"container": 0.5}).stops
            if not has_lone_leg(world, stops):
                travel, broken = judged(pricer, route.truck, stops, stock)
                assert pricer.price(route.truck, stops) == travel, (seed, broken)
                seen.update(broken or {"valid"})
    assert seen["valid"] > CASES / 2
    assert set(seen) >= {
        "site",
        "time-window",
        "pairing",
        "duplicate",
        "trailer",
        "capacity",
        "drop",
    }


def test_a_days_route_has_the_travel_and_the_cost_that_validate_gives_it():
    seen = Counter()
    for seed in range(CASES // 5):
        world, routes, stock = random_days.random_case(seed)
        world = replace(world, driving_limits=world.driving_limits[: seed % 2])
        pricer = RoutePricer(world, container_stock=stock)
        for route in routes:
            no_parks = [each for each in route.stops if each.action != "park"]
            for stops in () if has_lone_leg(world, no_parks) else (route.stops, no_parks):
                found = pricer.price(route.truck, stops), pricer.cost(route.truck, stops)
                try:
                    verdict = validate(
                        world, pricer.solution({route.truck: stops}), container_stock=stock
                    )
                except UndecidedError:
                    verdict = None
                own = verdict and (verdict.travel, verdict.bill.by_truck[route.truck].cost)
                assert found == (own or (None, None)), seed
                seen[bool(verdict)] += 1
    assert min(seen[True], seen[False]) > CASES / 15


def test_each_route_of_a_valid_plan_is_feasible_though_legs_change_trucks():
    for seed in range(CASES // 3):
        world, routes, stock = random_operations.random_case(seed, spoil=False)
        pricer = RoutePricer(world, container_stock=stock)
        assert None not in [pricer.price(route.truck, route.stops) for route in routes], seed


def test_its_own_stops_make_a_solution():
    world = instance(
        request("A", "OE", size=40),
        containers=[empty("C1"), empty("C2", "D2", 40)],
        trailers=[trailer("M1", returns=["D1", "D2"])],
        driving_limits=DRIVING_PRESETS["eu"],
    )
    pricer = pickle.loads(pickle.dumps(RoutePricer(world)))
    (pickup,), (delivery,) = pricer.pickups("A"), pricer.deliveries("A")
    take = pricer.take_trailer("M1")
    routes = [[take, pickup, delivery, back] for back in pricer.trailer_returns("M1")]
    assert [pricer.price("T1", stops) for stops in (*routes, routes[0][:3], [])] == [
        3000,
        4000,
        None,
        0,
    ]
    verdict = validate(world, pricer.solution({"T1": routes[0], "T2": []}))
    assert (verdict.valid, verdict.trucks, verdict.travel) == (True, 1, 3000)


@pytest.mark.parametrize(
    ("truck", "text", "message"),
    [
        ("T9", "take M1", "no truck 'T9'"),
        ("T1", "pickup a", "no request 'a'. Did you mean 'A'"),
        ("T1", "take @D1", "names no trailer"),
        ("T1", "return", "names no site"),
    ],
)
def test_a_mistake_is_an_error_and_not_an_infeasible_route(truck, text, message):
    with pytest.raises(InputError, match=message):
        RoutePricer(instance(request("A"))).price(truck, [stop(text)])


def test_a_payload_of_nothing_is_a_limit():
    pricer = RoutePricer(instance(request("A", weight_kg=1), payload_kg=0))
    assert (
        pricer.price("T1", map(stop, ["take M1", "pickup A @P1", "delivery A @W1", "return @D1"]))
        is None
    )
