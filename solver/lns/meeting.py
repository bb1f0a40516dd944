"""What workers learn from each other, between two rounds."""

from collections.abc import Sequence

from ttcrp.solver.lns.annealing import Annealing
from ttcrp.solver.lns.dividing import divide, join, parts_of


def meet(annealings: Sequence[Annealing]) -> None:
    steerings = [annealing.steering for annealing in annealings]
    winners = [winner for annealing in annealings if (winner := annealing.cooling.winner)]
    if len(winners) < len(annealings):
        _pass_on(annealings)
        return
    began = min(steering.annealing_began for steering in steerings)
    for steering in steerings:
        steering.annealing_began = began
    is_divided = not steerings[0].search.own_trucks.all()
    if is_divided or parts_of(steerings[0], len(steerings)) > 1:
        divide(steerings, join(steerings))
    elif len({winner.step for winner in winners}) == 1:
        best = min(winners, key=lambda winner: winner.cost)
        for annealing in annealings:
            if annealing.cooling.winner is not best:
                annealing.cooling.follow(best)


def _pass_on(annealings: Sequence[Annealing]) -> None:
    """Shares a plan that serves more or drives fewer trucks, and the populations."""
    steerings = [annealing.steering for annealing in annealings]
    populations = [annealing.cycling.population for annealing in annealings]
    leader = min(steerings, key=lambda steering: steering.job.objective.key(steering.best))
    members = [member for population in populations for member in population.members]
    for steering, population in zip(steerings, populations, strict=True):
        if steering.best[:2] != leader.best[:2]:
            steering.take(leader.plan.best)
        population.gather(members)
