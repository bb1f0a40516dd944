"""What Ctrl-C raises during a solve."""

from ttcrp.solver.result import Result


class SolveInterrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best solution found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
