"""The last stage, which lowers the travel.

A plan settles early on who serves what, and slower cooling does not undo that. So iterations to
spare go to several plans: in a population if the instance is small, or else in rival trials.
"""

from ttcrp.solver.lns.cooling import Cooling
from ttcrp.solver.lns.cycling import Cycling
from ttcrp.solver.lns.loosening import Loosening
from ttcrp.solver.lns.steering import Stage, Steering

_TIMING = 0.01  # of this stage, from which its iterations are foreseen


class Annealing:
    def __init__(self, steering: Steering) -> None:
        self.steering, self.loosening = steering, Loosening(steering)
        self.cycling, self.cooling = Cycling(self.loosening), Cooling(self.loosening)

    def run(self) -> Stage:
        steering = self.steering
        steering.annealing_began, before = steering.progress, steering.iterations
        self.loosening.begin()
        steering.follow_objective()
        steering.heat(1.0)
        while 1 - steering.left < _TIMING:
            yield
        iterations = (steering.iterations - before) / (1 - steering.left)
        if plans := self.cycling.plans_for(iterations):
            yield from self.cycling.run(plans)
        else:
            yield from self.cooling.run(self.cooling.trials_for(iterations))
