"""What makes one timetable better than another: the bill, and then what a dispatcher minds.

All that is minded is counted in tenths of a second on duty. The weights are our assumptions.
"""

import math
from typing import NamedTuple

from ttcrp.problem import Costs, DrivingLimit, Instance

HOUR_S = 3600
DAY_S = 24 * HOUR_S
NIGHT_BEGINS_S, NIGHT_ENDS_S = 22 * HOUR_S, 6 * HOUR_S
LONGEST_BREAK_S = HOUR_S
LONGEST_APPOINTMENT_S = 3 * HOUR_S

# How much longer a drive and a service take once in a hundred times, by the defaults of `stress`.
DRIVE_DELAY, SERVICE_DELAY = 0.3, 0.55
SAFE_SHARE_OF_LIMIT = 0.9

_BEFORE_ALL_ELSE = 10**12


class Weights(NamedTuple):
    """Each is for a second, unless it says otherwise."""

    on_duty: int = 10
    loaded: int = 1  # waiting with a box aboard
    on_the_road: int = 5  # standing there
    driving: int = 200  # so a night in the yard is worth a detour of about half an hour
    outing: int = 20 * HOUR_S  # for each, so that a short wait is no park
    metre: int = 0
    late: int = 0  # times its price for an hour
    at_night: int = 0  # driving and service
    after_aim: int = 0  # from the beginning of an appointment
    tired: int = 0  # driving so near to a limit that a delay would force a rest
    risk: int = 0  # for each stop that any delay would make late

    @classmethod
    def of(cls, instance: Instance, *, steady: bool) -> "Weights":
        """The bill comes first. Only paid hours are weighed against what makes a plan steady."""
        costs, minded = instance.costs or Costs(), cls()
        if steady:
            minded = cls(at_night=30, after_aim=60, tired=300, risk=500 * HOUR_S)
        unit = _BEFORE_ALL_ELSE
        if steady and costs.per_hour:
            unit, minded = minded.on_duty, minded._replace(on_duty=0, driving=0, outing=0)
            minded = cls(*(1000 * costs.per_hour * each for each in minded))
        return minded._replace(
            on_duty=minded.on_duty + 1000 * unit * costs.per_hour,
            outing=minded.outing + 1000 * HOUR_S * unit * costs.per_outing,
            metre=HOUR_S * unit * costs.per_km,
            late=1000 * unit,
        )

    def of_risk(self, delay_s: int, spare_s: int) -> int:
        """The square is close to twice the chance of being late."""
        return self.risk * (delay_s - spare_s) ** 2 // delay_s**2 if delay_s > spare_s >= 0 else 0


def delayed_s(delay_s: int, share: float, length_s: int) -> int:
    """The delay to be reckoned with after more work. Delays partly cancel out."""
    return int(math.hypot(delay_s, share * length_s))


def likely_pause_s(limit: DrivingLimit, driven_s: int) -> int:
    """A break that a delay would force after so much driving, and so adds to that delay."""
    is_near = (1 + DRIVE_DELAY / 2) * driven_s > limit.drive_s
    return limit.pause_s * (is_near and limit.pause_s <= LONGEST_BREAK_S)


def night_s(from_s: int, to_s: int, midnight_s: int) -> int:
    """How much of a span of time is night, given any local midnight."""
    length_s, dusk_s = DAY_S - NIGHT_BEGINS_S + NIGHT_ENDS_S, midnight_s + NIGHT_BEGINS_S
    (first, first_s), (last, last_s) = divmod(from_s - dusk_s, DAY_S), divmod(to_s - dusk_s, DAY_S)
    return (last - first) * length_s + min(last_s, length_s) - min(first_s, length_s)
