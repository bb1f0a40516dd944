"""The parameters of `lns` that a user may set. `tuning.py` has the rest."""

from dataclasses import dataclass, fields
from numbers import Integral, Real

from ttcrp.problem import InputError

_SHARES = ("blink_rate", "scanned_share", "fleet_share", "patience")
_LARGEST = 10**6


@dataclass(frozen=True, kw_only=True)
class SolveParams:
    """The settings of `lns` that matter most. Changing them compiles nothing.

    Temperatures and penalties are multiples of the mean travel between two sites in use.

    Attributes:
        start_temperature: Where the annealing on travel begins.
        end_temperature: Where it ends.
        max_strings: The most routes from which a string removal takes a string.
        max_string_length: The most stops in a string.
        blink_rate: The probability that an insertion overlooks a place.
        sample_size: About how many requests the routes hold that one iteration works on. They
            are 8 to 32 routes in any case.
        scanned_share: The share of a sample's unchanged routes in which an insertion looks, once
            it has found a place.
        detour_penalty: The most that is charged for each unit of travel that an insertion takes a
            box out of its way, divided by the trailer's units.
        fleet_share: The share of the budget after which no more trucks are taken away.
        patience: The share of the budget for which one truck fewer, or one request more, is
            pursued without coming nearer, while two requests are missing. It is twice that with
            one, and less with more.
        unserved_penalty: What a request that is left out costs meanwhile.
        absence_penalty: What is at first added to that each time that it is tried again.
        max_population: The most plans in thermal cycling.
    """

    start_temperature: float = 0.75
    end_temperature: float = 0.02
    max_strings: int = 4
    max_string_length: int = 13
    blink_rate: float = 0.005
    sample_size: int = 200
    scanned_share: float = 0.3
    detour_penalty: float = 1.0
    fleet_share: float = 0.9
    patience: float = 0.15
    unserved_penalty: float = 3.0
    absence_penalty: float = 0.02
    max_population: int = 40

    def __post_init__(self) -> None:
        for field in fields(self):
            value, is_count = getattr(self, field.name), field.type is int
            least, most = int(is_count), 1 if field.name in _SHARES else _LARGEST
            is_number = isinstance(value, Integral if is_count else Real)
            if not (is_number and least <= value <= most):
                mend = f"Give a {'whole ' * is_count}number from {least} to {most:,}."
                raise InputError(f"{value!r} is not usable", place=field.name, mend=mend)
