"""Algorithm 3: keeping the best neighbours seen, of which one is held, drawn evenly."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttcrp.solver.compiling.jit import Record, inlined, kernel
from ttcrp.solver.compiling.records import single
from ttcrp.solver.ls.moves import Move, make_move
from ttcrp.solver.routing import index_set
from ttcrp.solver.routing.journal import compare, roll_back
from ttcrp.solver.routing.plan import SCORE, SIZE, Plan
from ttcrp.solver.routing.rng import below

MOVE_LENGTH = 7


class Exploration(NamedTuple):
    """Algorithm 3 keeps the best neighbours seen. One of them is held here, drawn evenly."""

    plan: Plan
    score: Record  # the paper's e
    equals: Record  # the size of the paper's E
    move: NDArray[np.int64]  # the one that leads to the member of E that is held


def new_exploration(plan: Plan) -> Exploration:
    return Exploration(plan, single(SCORE), single(SIZE), np.zeros(MOVE_LENGTH, np.int64))


@kernel
def consider(found: Exploration, move: Move) -> None:
    plan = found.plan
    if not plan.halt.raised and make_move(plan, move) and _differs(plan):
        score = plan.candidate.score
        comparison = compare(plan, score, found.score) if found.equals.count else -1.0
        if comparison < 0:
            found.equals.count = 0
            found.score.unserved, found.score.trucks = score.unserved, score.trucks
            found.score.cost = score.cost
        if comparison <= 0:
            found.equals.count += 1
            if below(plan.rng, found.equals.count) == 0:
                for index in range(MOVE_LENGTH):
                    found.move[index] = move[index]
    roll_back(plan)


@inlined
def _differs(plan: Plan) -> bool:
    """A solution is not its own neighbour."""
    for place in range(index_set.count(plan.touched)):
        route = plan.touched.items[place]
        candidate, accepted = plan.candidate.routes[route], plan.accepted.routes[route]
        if (candidate.drives or accepted.drives) and candidate.digest != accepted.digest:
            return True
    return False
