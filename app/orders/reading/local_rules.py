"""What holds where the sites lie: the law on driving, and the clock."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ttcrp.formats.orders.findings import Choice, Findings
from ttcrp.formats.orders.windows import DAY_S
from ttcrp.formats.vocabulary import Language
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit, Period, Request, Site, Truck, Visit
from ttcrp.problem.clock import WALL_CLOCK, Clock
from ttcrp.problem.spelling import listed

# The north of Vietnam shares Bangkok's zone. This sum of latitude and longitude runs through Laos.
_THAILAND_ENDS_DEGREES = 122.7


class Locality:
    """The time zones of the sites in use. A site at sea, or with no position, has none."""

    def __init__(self, sites: Iterable[Site]) -> None:
        from tzfpy import get_tz

        self._zones: Counter[str] = Counter()
        self._in_vietnam = 0
        for site in sites:
            if site.lat is None or site.lon is None:
                continue
            zone = get_tz(site.lon, site.lat)
            if zone and not zone.startswith("Etc/"):
                self._zones[zone] += 1
                is_north = zone == "Asia/Bangkok" and site.lat + site.lon > _THAILAND_ENDS_DEGREES
                self._in_vietnam += is_north or zone == "Asia/Ho_Chi_Minh"

    @property
    def zone(self) -> str | None:
        """That of most of the sites."""
        return max(sorted(self._zones), key=self._zones.__getitem__, default=None)

    def limits(self, language: Language, findings: Findings) -> tuple[DrivingLimit, ...]:
        """The preset for orders that state no limits."""
        if self._zones:
            is_vietnam = 2 * self._in_vietnam >= self._zones.total()
            why = f"the sites are {'in' if is_vietnam else 'outside'} Vietnam"
        else:
            is_vietnam, why = language is Language.VIETNAMESE, "the sites have no position"
        preset = "vietnam" if is_vietnam else "eu"
        findings.assume(
            f"No driving limits are given and {why}, so those of {preset} hold "
            "(--driving-limits sets others, or none)"
        )
        return DRIVING_PRESETS[preset]

    def check_one_clock(self, moments_s: Collection[int], findings: Findings) -> None:
        """An instance has one clock, so an hour could be lost between sites that have two."""
        clocks = {
            tuple(map(Clock(zone).to_datetime, moments_s)): zone
            for zone, _ in reversed(self._zones.most_common())
        }
        if len(zones := sorted(clocks.values())) > 1:
            choices = (Choice(f"if all times are those of {z}", "time_zone", z) for z in zones)
            findings.ask(f"The sites keep different times: {listed(zones)}", choices)


def clocks_change(clock: Clock, first_s: int, last_s: int) -> bool:
    moments_s = (*range(first_s, last_s, 7 * DAY_S), last_s)
    return len({WALL_CLOCK.moved_from(clock, s) - s for s in moments_s}) > 1


def on_wall_clock(parts: Mapping[str, Sequence[Any]], clock: Clock) -> dict[str, Sequence[Any]]:
    """An instance's lists, with their moments as an instance with no time zone counts them."""

    def moved(moment_s: Any) -> Any:
        return None if moment_s is None else WALL_CLOCK.moved_from(clock, moment_s)

    def visit(old: Visit) -> Visit:
        earliest_s, latest_s, due_s = map(moved, (old.earliest_s, old.latest_s, old.due_s))
        return replace(old, earliest_s=earliest_s, latest_s=latest_s, due_s=due_s)

    def periods(old: tuple[Period, ...] | None) -> tuple[Period, ...] | None:
        return old and tuple((moved(from_s), moved(to_s)) for from_s, to_s in old)

    def request(old: Request) -> Request:
        ends = {"pickup": visit(old.pickup), "delivery": visit(old.delivery)}
        return replace(old, known_from_s=moved(old.known_from_s), **ends)  # type: ignore[arg-type]

    def truck(old: Truck) -> Truck:
        from_s, until_s = moved(old.available_from_s), moved(old.available_until_s)
        shifts_s = periods(old.shifts_s)
        return replace(old, available_from_s=from_s, available_until_s=until_s, shifts_s=shifts_s)

    movers: dict[str, Any] = {
        "requests": request,
        "trucks": truck,
        "trailers": lambda old: replace(old, available_from_s=moved(old.available_from_s)),
        "sites": lambda old: replace(old, open_s=periods(old.open_s)),
    }
    return {**parts, **{name: list(map(move, parts[name])) for name, move in movers.items()}}
