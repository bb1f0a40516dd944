"""Panels, colours and symbols, shared by the page and the figure."""

from enum import Enum, StrEnum

from ttcrp.problem import SiteKind

INK = "#1c2733"
MUTED = "#66727f"
GRID = "#e3e7ec"
ALARM = "#d11a2a"
LATE = "#8f2d8f"
ZONE = "#a85454"
LAND, SEA, COAST, TOWN, OTHER_ROUTES = "#f5f3ec", "#cde3f0", "#a6c6da", "#7b7563", "#d5d4cf"

SITE_MARKERS = {SiteKind.PORT: "s", SiteKind.WAREHOUSE: "o", SiteKind.DEPOT: "^"}
SITE_COLOURS = {SiteKind.PORT: "#12508f", SiteKind.WAREHOUSE: "#ffffff", SiteKind.DEPOT: INK}

MAP_COLOURS = {
    "land": LAND,
    "sea": SEA,
    "coast": COAST,
    "town": TOWN,
    "other-routes": OTHER_ROUTES,
    "zone": ZONE,
    "port": SITE_COLOURS[SiteKind.PORT],
}
"""By their names in the page's style sheet."""

MANY_TRUCKS = 20
"""The routes of more trucks than this cannot be told apart by colour."""

# Red is left out: it means a violation.
_TRUCK_COLOURS = (
    *("#2a78d6", "#e8850c", "#1a9e77", "#8e5bd0", "#d6559b", "#0aa5c2"),
    *("#7f9a16", "#a0622d", "#4b55b5", "#c9a400", "#3f7d7b", "#b0719e"),
)


class Panels(StrEnum):
    MAP = "map"
    TIMELINE = "timeline"
    BOTH = "both"


class BarKind(Enum):
    DRIVING = ("Driving", "#3d4b5c")
    WAITING = ("Waiting", "#c3cad3")
    PAUSE = ("Pause", "#f2c230")
    REST = ("Rest", "#a5c9a1")
    BAN = ("Waiting for the road to open", "#c98a8a")
    PARKED = ("Off duty at the yard", "#d9cfa8")
    PICKUP = ("Pickup", "#009e73")
    DELIVERY = ("Delivery", "#e8710a")
    HITCHING = ("Take or return trailer", "#8e5bd0")
    PICKUP_WINDOW = ("Pickup window", "#7fd0b6")
    DELIVERY_WINDOW = ("Delivery window", "#f6bb84")
    FULL = ("Full container", "#4f8fd9")
    EMPTY = ("Empty container", "#bcd7f5")
    TRAILER = ("Trailer", "#b9a0e0")
    LATENESS = ("Past its due time", LATE)
    OUTING = ("Outing", "#8a96a3")
    SHIFT = ("Shift", "#e6f2dc")
    CLOSED = ("Site closed", "#e6dcd2")
    ZONE_CLOSED = ("Zone closed", "#ecd0d0")

    def __init__(self, label: str, colour: str) -> None:
        self.label = label
        self.colour = colour

    @property
    def is_work(self) -> bool:
        """Whether the timeline must be long enough for it."""
        windows = (BarKind.PICKUP_WINDOW, BarKind.DELIVERY_WINDOW, BarKind.LATENESS)
        return self not in (*windows, BarKind.SHIFT, BarKind.CLOSED, BarKind.ZONE_CLOSED)


class MarkKind(Enum):
    """What is pointed out at a moment. `symbol` is matplotlib's name for the shape."""

    LINK = ("Two-leg order", "#c2308f", "D")
    KNOWN = ("Order comes in", "#0e7490", "o")
    DUE = ("Due time", INK, "|")
    LATE = ("Late stop", LATE, "v")
    FRAGILE = ("Fragile stop", "#d97706", "v")
    VIOLATION = ("Violation", ALARM, "v")

    def __init__(self, label: str, colour: str, symbol: str) -> None:
        self.label = label
        self.colour = colour
        self.symbol = symbol

    @property
    def has_ring(self) -> bool:
        """Whether the map rings the stop's site."""
        return self in (MarkKind.LATE, MarkKind.FRAGILE, MarkKind.VIOLATION)


def truck_colour(index: int) -> str:
    return _TRUCK_COLOURS[index % len(_TRUCK_COLOURS)]
