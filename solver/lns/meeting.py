"""What workers learn from each other, between two rounds."""

from collections.abc import Sequence

from ttcrp.solver.lns.annealing import Annealing
from ttcrp.solver.lns.dividing import divide, join, parts_of

_FOLLOWING = 0.05  # of the budget. Any sooner, and the better plan is mostly the luckier one


def meet(annealings: Sequence[Annealing]) -> None:
    steerings = [annealing.steering for annealing in annealings]
    if not all(annealing.is_one_cooling for annealing in annealings):
        _pass_on(annealings)
        return
    began = min(annealing.began for annealing in annealings)
    for annealing in annealings:
        annealing.began = began
    first = annealings[0]
    is_divided = not first.steering.search.own_trucks.all()
    if is_divided or parts_of(first.steering, len(annealings)) > 1:
        divide(steerings, join(steerings))
    elif first.steering.progress >= max(first.followed_at, began) + _FOLLOWING:
        leader = min(annealings, key=Annealing.recent_cost)
        for annealing in annealings:
            if annealing is not leader:
                annealing.steering.take(leader.steering.plan.accepted)
            annealing.followed_at = first.steering.progress
            annealing.costs.clear()


def _pass_on(annealings: Sequence[Annealing]) -> None:
    """Shares a plan that serves more or drives fewer trucks, and the populations."""
    steerings = [annealing.steering for annealing in annealings]
    leader = min(steerings, key=lambda steering: steering.job.objective.key(steering.best))
    members = [member for annealing in annealings for member in annealing.population.members]
    for annealing, steering in zip(annealings, steerings, strict=True):
        if steering.best[:2] != leader.best[:2]:
            steering.take(leader.plan.best)
        annealing.population.gather(members)
