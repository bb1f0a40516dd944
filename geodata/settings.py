"""What a caller gives a build: the choices that shape its matrices, and a way to hear progress."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Final, Literal

from ttcrp.problem import SiteKind
from ttcrp.problem.errors import InputError

SPEED_KMH = 40.0
BY_ROAD: Final = "road"  # in place of a speed: fastest paths, at each road's own
Speed = float | Literal["road"]
MAX_SNAP_M = 5_000.0
MARGIN_M = 50_000.0  # This one widens as the drives need; any other stays as it is given.
USUAL_SITES = {SiteKind.PORT: 3, SiteKind.WAREHOUSE: 20, SiteKind.DEPOT: 3}  # to propose

_RANGES = {
    "speed_kmh": ("--speed", 0.1, 1_000),
    "max_snap_m": ("--max-snap", 0, 1_000_000),
    "margin_m": ("--margin", 0, 20_000_000),
    "bridge_gaps_m": ("--bridge-gaps", 0, 100_000),
}
Progress = Callable[[str], None]
"""Called with a short description of the step now under way."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """As in `build_region`. A region records them in its provenance."""

    speed_kmh: Speed = SPEED_KMH
    max_snap_m: float = MAX_SNAP_M
    margin_m: float = MARGIN_M
    bridge_gaps_m: float = 0
    join_crossings: bool | None = None
    layer: str | None = None
    oneway_field: str | None = None
    crs: str | None = None
    allow_untagged: bool = False
    allow_no_road: bool = False

    def __post_init__(self) -> None:
        for name, (option, least, most) in _RANGES.items():
            value, is_speed = getattr(self, name), name == "speed_kmh"
            if is_speed and value == BY_ROAD:
                continue
            if isinstance(value, str) or not least <= value <= most:
                raise InputError(
                    f"{option} ({name}) is {value}",
                    mend=f"Give a number from {least:,} to {most:,}{', or road' * is_speed}.",
                )
            object.__setattr__(self, name, float(value))

    def recorded(self) -> dict[str, object]:
        """Those that say something."""
        stated = {key: value for key, value in asdict(self).items() if value is not None}
        return {key: one for key, one in stated.items() if one or not key.startswith("allow_")}


def silent(_: str) -> None:
    """The progress of a caller who wants none."""
