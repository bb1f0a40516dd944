"""The plans that the annealing heats and cools in turn."""

from collections.abc import Iterable
from typing import NamedTuple

from ttcrp.solver.routing.plan import Routes


class Member(NamedTuple):
    cost: float
    line: float  # names the founder from which it descends
    routes: Routes
    standing: tuple[int, ...]


class Population:
    """One plan of each line, cheapest first. A plan can replace only its own ancestor.

    So a line that is ahead early does not crowd out one that would end better.
    """

    def __init__(self) -> None:
        self.members: list[Member] = []

    def offer(self, child: Member, tolerance: float = 0.0) -> None:
        """Takes a plan in, unless its ancestor is cheaper by more than the tolerance."""
        is_known = any(member.cost == child.cost for member in self.members)
        ancestors = [member for member in self.members if member.line == child.line]
        if not is_known and all(child.cost < member.cost + tolerance for member in ancestors):
            self.gather([child, *(m for m in self.members if m.line != child.line)])

    def gather(self, members: Iterable[Member]) -> None:
        """Keeps the cheapest of each line, if it serves as much with as few trucks as any."""
        ranked = sorted(members, key=lambda member: member.cost)
        lines: dict[float, Member] = {}
        for member in ranked:
            if member.standing == ranked[0].standing:
                lines.setdefault(member.line, member)
        self.members = list(lines.values())

    def keep(self, size: int) -> None:
        del self.members[size:]
