"""Each neighbourhood improves a plan that has its kind of flaw."""

import ttcrp
from tests.builders import instance, plan, request, trailer, truck
from ttcrp.problem import ContainerStock
from ttcrp.solver.job import Job
from ttcrp.solver.ls import neighbourhoods as n, worker
from ttcrp.solver.objective import DEFAULT_OBJECTIVE, parse_objective
from ttcrp.solver.routing.decoding import to_solution
from ttcrp.solver.routing.encoding import encode
from ttcrp.solver.routing.initial import load_solution
from ttcrp.solver.routing.plan import new_plan, score_of
from ttcrp.solver.routing.rng import new_rng

# A straight road, with a site every 100 s. Request "a13" goes from W1 to W3.
PLACES = {"D1": 0, **{f"W{place}": place for place in range(1, 10)}, "D2": 10}


def on_the_road(*names, at=None):
    """`at` fixes when requests are picked up, which keeps one truck from doing it all."""
    at = at or {}
    return instance(
        *(
            request(name, "OF", (f"W{name[1]}", f"W{name[2]}"), pickup=at.get(name, (None, None)))
            for name in names
        ),
        sites=" ".join(PLACES),
        drives_s={(a, b): 100 * abs(PLACES[a] - PLACES[b]) for a in PLACES for b in PLACES},
        trucks=(truck("T1"), truck("T2", "D2")),
        trailers=(trailer("M1"), trailer("M2", "D2")),
    )


def start(problem, *routes):
    """Routes are written as "+a -a": pick a up, deliver it. T1 drives the first, T2 the second."""
    names = {each.id[0]: each.id for each in problem.requests}
    texts = [
        f"T{number}: take M{number}, "
        + "".join(
            f"{'pickup' if s[0] == '+' else 'delivery'} {names[s[1]]}, " for s in route.split()
        )
        + "return"
        for number, route in enumerate(routes, 1)
    ]
    verdict = ttcrp.validate(problem, plan(*texts))
    assert verdict.valid
    objective = parse_objective(DEFAULT_OBJECTIVE, problem)
    job = Job(instance=problem, container_stock=ContainerStock.LIMITED, objective=objective)
    encoding = encode(problem, job.container_stock)
    search = worker.Worker(job, new_plan(encoding.model, objective, new_rng(0, 0)))
    load_solution(encoding, search.plan, verdict.solution)
    assert search.plan.accepted.score.unserved == verdict.unserved
    search.is_built = True
    return search, encoding


def after_one_move(neighbourhood, problem, *routes):
    search, encoding = start(problem, *routes)
    assert search.explore(search.exploration, neighbourhood)
    search.select(search.exploration)
    solution = to_solution(encoding, search.plan.accepted)
    assert ttcrp.validate(problem, solution).valid
    signs = {"pickup": "+", "delivery": "-"}
    return [
        " ".join(signs[stop.action] + stop.request[0] for stop in route.stops if stop.request)
        for route in solution.routes
    ]


def at_once(*names, moment_s=5000):
    return dict.fromkeys(names, (moment_s, moment_s))


def test_one_request_move_takes_a_request_to_a_nearer_truck():
    problem = on_the_road("a12", "b98", "c87", at=at_once("a12", "b98"))
    first, second = after_one_move(n.ONE_REQUEST, problem, "+a -a +c -c", "+b -b")
    assert (first, set(second.split())) == ("+a -a", {"+b", "-b", "+c", "-c"})


def test_one_request_move_serves_an_unserved_request():
    (route,) = after_one_move(n.ONE_REQUEST, on_the_road("a12", "b34"), "+a -a")
    assert set(route.split()) == {"+a", "-a", "+b", "-b"}


def test_two_request_move_swaps_requests_that_neither_truck_can_add():
    problem = on_the_road("a12", "b98", at=at_once("a12", "b98"))
    assert after_one_move(n.TWO_REQUEST, problem, "+b -b", "+a -a") == ["+a -a", "+b -b"]


def test_two_request_move_makes_way_for_an_unserved_request():
    windows = {"a12": (100, 100), "b76": (100, 700), "c98": (9000, 9000)}
    problem = on_the_road(*windows, at=windows)
    search, _ = start(problem, "+b -b", "+c -c")
    assert search.explore(search.exploration, n.TWO_REQUEST)
    assert search.exploration.score.unserved == 0


def test_three_request_move_swaps_two_requests_for_one():
    problem = on_the_road("a12", "b98", "c76", at=at_once("a12", "b98"))
    moved = after_one_move(n.THREE_REQUEST, problem, "+b -b +c -c", "+a -a")
    assert moved == ["+a -a", "+b -b +c -c"]


def test_two_opt_reverses_a_run():
    assert after_one_move(n.TWO_OPT, on_the_road("a15", "b35"), "+b +a -a -b") == ["+a +b -a -b"]


def test_two_opt_exchanges_tails():
    windows = at_once("a12", "b98") | at_once("c12", "d98", moment_s=9000)
    problem = on_the_road("a12", "b98", "c12", "d98", at=windows)
    moved = after_one_move(n.TWO_OPT, problem, "+a -a +d -d", "+b -b +c -c")
    assert moved == ["+a -a +c -c", "+b -b +d -d"]


def test_or_opt_moves_a_string_within_a_route():
    problem = on_the_road("a12", "b34", "c56", at={"c56": (5000, 6000), "b34": (0, 4000)})
    moved = after_one_move(n.OR_OPT, problem, "+b -b +a -a +c -c")
    assert moved == ["+a -a +b -b +c -c"]


def test_or_opt_moves_a_string_to_another_route():
    problem = on_the_road("a12", "b98", "c87", "d76", at=at_once("a12", "b98"))
    moved = after_one_move(n.OR_OPT, problem, "+a -a +c -c +d -d", "+b -b")
    assert moved == ["+a -a", "+b -b +c -c +d -d"]


def test_three_opt_exchanges_runs_too_long_for_or_opt():
    problem = on_the_road("a12", "b23", "c34", "d56", "e67", "f78")
    moved = after_one_move(n.THREE_OPT, problem, "+d -d +e -e +f -f +a -a +b -b +c -c")
    assert moved == ["+a -a +b -b +c -c +d -d +e -e +f -f"]


def test_cross_exchange_swaps_the_middles_of_two_routes():
    windows = at_once("a12", "b98") | at_once("c12", "d98", moment_s=9000)
    windows |= at_once("e12", "f98", moment_s=13_000)
    problem = on_the_road(*windows, at=windows)
    moved = after_one_move(n.CROSS_EXCHANGE, problem, "+a -a +d -d +e -e", "+b -b +c -c +f -f")
    assert moved == ["+a -a +c -c +e -e", "+b -b +d -d +f -f"]


def test_at_a_local_optimum_it_takes_the_best_worse_neighbour():
    search, _ = start(on_the_road("a12"), "+a -a")
    search.advance(1, 0.0)
    assert score_of(search.plan.accepted) > score_of(search.plan.best)


def test_it_restarts_after_max_stables(monkeypatch):
    monkeypatch.setattr(worker, "MAX_STABLES", 3)
    search, _ = start(on_the_road("a12"), "+a -a")
    stables = []
    for _ in range(4):
        search.advance(1, 0.0)
        stables.append(search.stables)
    assert stables == [2, 3, 1, 2]
