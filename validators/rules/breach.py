"""What a rule's function yields."""

from collections.abc import Iterable
from typing import NamedTuple

from ttcrp.validators.replay import Step

_MOST_LISTED = 5


class Breach(NamedTuple):
    problem: str
    amount: int | None = None
    truck: str | None = None
    stop: int | None = None
    site: str | None = None


def at(step: Step, problem: str, amount: int | None = None) -> Breach:
    return Breach(problem, amount, step.truck, step.number, step.stop.site)


def listed(names: Iterable[str], joint: str = ", ") -> str:
    """The first few names, for a message."""
    names = list(names)
    more = f" ({len(names):,} in all)" if len(names) > _MOST_LISTED else ""
    return joint.join(names[:_MOST_LISTED]) + more
