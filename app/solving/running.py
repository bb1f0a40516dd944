"""From an instance and its options to a job, and from the solver's answer to the result."""

import logging
from collections.abc import Callable
from dataclasses import replace
from operator import itemgetter

from ttcrp import solver
from ttcrp.formats.notes import note
from ttcrp.problem import ContainerStock, InputError, Instance, Matrix, Solution
from ttcrp.solver import Algorithm, Improvement, Result, SolveInterrupted, SolveParams, prepare
from ttcrp.solver.algorithms import check_job
from ttcrp.solver.job import Job, OnBest, Past
from ttcrp.solver.objective import parse_objective
from ttcrp.solver.timing import Schedule
from ttcrp.solving.buffering import padded
from ttcrp.solving.finishing import Finisher
from ttcrp.solving.homecoming import reopened, short_cutter
from ttcrp.solving.options import USUAL_MOVE_PRICE, Options
from ttcrp.solving.slack import searched_with_slack
from ttcrp.solving.start import REMEDY_FOR_THE_PAST, Start, start_from

# Kept back from the time limit, for placing the rests of a compact schedule.
_RESTING_S_PER_REQUEST = 5e-4
_MOST_SITES_LEFT_AS_THEY_ARE = 500
_DEFAULT_PARAMS = SolveParams()


def solve(
    instance: Instance,
    *,
    algorithm: Algorithm | str = Algorithm.LNS,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int = 1,
    container_stock: ContainerStock | str = ContainerStock.LIMITED,
    objective: str | None = None,
    schedule: Schedule | str = Schedule.COMPACT,
    buffer: float = 0.0,
    slack: float = 0.0,
    params: SolveParams = _DEFAULT_PARAMS,
    initial: Solution | None = None,
    now_s: int | None = None,
    move_price: float | None = None,
    on_best: OnBest | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Result:
    """Searches for the best solution, and returns it once the validator has passed it.

    The search ends at `time_limit_s`, or after `iterations` in each of the `workers`; with neither
    it takes 10 s (`milp`: 300 s at most). The same seed, workers and iterations give the same
    solution. The first call on a machine compiles the search, outside the time limit, and says so
    through the logger "ttcrp".

    `objective` ranks criteria, as in "unserved,travel", or is "weighted" for the paper's F, or
    "cost" for the bill. By default it is "cost" if the instance has `costs`, and else
    "unserved,trucks,travel".
    Under the `schedule` "compact", a truck leaves as late as it can without ending later, and waits
    empty rather than loaded; under "cost" it has the cheapest times. Under "earliest", it does
    everything as soon as it can. "steady" aims at the beginning of an appointment, leaves room for
    delays, rests at night and waits in the yard.
    With a `buffer` of 0.1, the plan holds even if every drive and service takes 10% longer. The
    score is by the true times; bounds, status and reasons speak of plans with that much slack.
    `slack` is such a share too, but is given up for an order that could not be served otherwise.
    `params` is a `ttcrp.solver.SolveParams`, with the settings of `lns`.
    `initial` is a solution to start from. If it is valid, the result is never worse, unless it
    needs a buffer or slack. If the instance has changed since, what no longer fits is planned
    anew. With `now_s`, all that it has begun by then is kept, and InputError names the windows
    that this makes impossible; `ttcrp.amend` widens them. In both cases an order goes to another
    truck only to save `move_price`: by default 0.1 of a mean order's travel or cost.
    `on_best(improvement, solution)` is told of improvements, some 50 times a second at most, and
    calling `solution()` gives the plan. `should_stop()` is asked as often, and ends the search
    with the best solution so far.

    Ctrl-C raises `ttcrp.solver.SolveInterrupted`, a KeyboardInterrupt whose `result` is the best.
    """
    options = Options.among(locals())
    start = start_from(instance, initial, options.container_stock, now_s)
    for message in start.notes if start else ():
        note(message)
    return run(instance, options, start, ready_job(instance, options, start))


def ready_job(instance: Instance, options: Options, start: Start | None) -> Job:
    """Refuses what cannot work, and only then loads or compiles the search."""
    initial, past = (start.solution, start.past) if start else (None, None)
    objective = parse_objective(options.objective, instance)
    to_search = padded(
        on_sites_in_use(instance, initial), options.buffer, by_cost=objective.by_cost
    )
    if initial and past:
        initial, past = reopened(instance, initial, past)
    job = options.job(to_search, objective, initial, past)
    if start and options.algorithm is Algorithm.LNS:
        share = options.move_price
        share = USUAL_MOVE_PRICE * start.is_in_use if share is None else share
        mean = start.mean_cost if objective.by_cost else start.mean_travel
        job = replace(job, move_price=share * mean)
    check_job(job)
    if job.time_limit_s and options.schedule is not Schedule.EARLIEST and instance.driving_limits:
        resting_s = min(_RESTING_S_PER_REQUEST * len(instance.requests), job.time_limit_s / 4)
        job = replace(job, time_limit_s=job.time_limit_s - resting_s)
    job = replace(job, will_replan=bool(options.slack))
    prepare(
        job.algorithm,
        instance=to_search,
        replanning=job.is_replanning,
        on_compile=announce_compiling,
    )
    return job


def run(instance: Instance, options: Options, start: Start | None, job: Job) -> Result:
    """Searches, and finishes what is found."""
    finisher, on_best = Finisher(instance, options, job, start), job.on_best

    def tell(improvement: Improvement, solution: Callable[[], Solution]) -> None:
        if on_best and not finisher.initial_beats(improvement.score, improvement.price):
            on_best(improvement, lambda: finisher.verdict(solution(), improvement.score).solution)

    true_instance = None if options.buffer else job.instance

    def search(job: Job) -> Result:
        return searched(job, start, has_true_times=job.instance is true_instance)

    found, job = None, replace(job, on_best=on_best and tell)
    try:
        found = searched_with_slack(job, options.slack, search) if options.slack else search(job)
        return finisher.result(found)
    except InputError as error:
        if job.past:
            error.mend = "Make the buffer smaller. " * bool(options.buffer) + REMEDY_FOR_THE_PAST
        raise
    except KeyboardInterrupt as interrupt:
        if isinstance(interrupt, SolveInterrupted):
            found = interrupt.result
        if found is None:
            raise
        raise SolveInterrupted(finisher.result(found)) from None


def searched(job: Job, start: Start | None, *, has_true_times: bool = True) -> Result:
    """The solver's answer, if need be with less freedom for a truck that is under way.

    The search may not find again the times by which it gets home, or may make its park a short cut.
    Then it stays at home or, if the earlier plan is valid, keeps one more stop of that.
    """
    if not (start and start.past):
        return solver.solve(job)
    plan, past, at_home = start.solution, start.past, set[str]()
    routes = {route.truck: route for route in plan.routes}
    while True:
        try:
            found = solver.solve(job)
            if (truck := short_cutter(job.instance, found.solution)) is None:
                return found
            raise InputError("its park would be a short cut", place=f"truck {truck}")
        except InputError as error:
            truck = next((each for each in routes if error.place == f"truck {each}"), None)
            if not (truck and job.initial):
                raise
            kept = past.begun.get(truck, 1) + 1
            if routes[truck] not in job.initial.routes and truck not in at_home:
                at_home.add(truck)
            elif start.score and has_true_times and kept <= len(routes[truck].stops):
                at_home.add(truck)
                past = Past.of(job.instance, plan, past.now_s, {**past.begun, truck: kept})
            else:
                raise
            initial, its_past = reopened(job.instance, plan, past, at_home)
            job = replace(job, initial=initial, past=its_past)


def announce_compiling() -> None:
    """On standard error, unless the program has set up its logging otherwise."""
    logging.getLogger("ttcrp").warning("Compiling the search, once: up to a minute.")


def on_sites_in_use(instance: Instance, initial: Solution | None) -> Instance:
    """No truck stops anywhere else, and the search and the bounds copy the matrices many times."""
    if len(instance.sites) <= _MOST_SITES_LEFT_AS_THEY_ARE:
        return instance
    used = {
        *instance.container_depots,
        *(site for truck in instance.trucks for site in (truck.start_site, *truck.end_sites)),
        *(site for trailer in instance.trailers for site in (trailer.depot, *trailer.return_sites)),
        *(visit.site for each in instance.requests for visit in (each.pickup, each.delivery)),
        *(stop.site for route in (initial.routes if initial else ()) for stop in route.stops),
    }
    rows = [row for row, site in enumerate(instance.sites) if site.id in used or row < 2]
    if len(rows) == len(instance.sites):
        return instance
    kept = itemgetter(*rows)  # gives a tuple, since there are two at least

    def cut(matrix: Matrix) -> Matrix:
        return tuple(map(kept, kept(matrix)))

    return replace(
        instance,
        sites=kept(instance.sites),
        distance_m=cut(instance.distance_m),
        duration_s=cut(instance.duration_s),
        profile_index=instance.profile_index and cut(instance.profile_index),
    )
