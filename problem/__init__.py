"""The problem as immutable data: instances, solutions and errors."""

from ttcrp.problem.clock import Clock
from ttcrp.problem.errors import InputError
from ttcrp.problem.features import Feature
from ttcrp.problem.instance import Instance
from ttcrp.problem.parts import (
    DRIVING_PRESETS,
    NO_ROAD,
    TRAILER_UNITS,
    CalendarSpan,
    ContainerStock,
    DrivingLimit,
    EmptyContainer,
    Link,
    Matrix,
    Period,
    Request,
    RequestKind,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    Trailer,
    TravelMeasure,
    Truck,
    Visit,
)
from ttcrp.problem.solution import Action, Claims, Route, Solution, Stop

__all__ = [
    "DRIVING_PRESETS",
    "NO_ROAD",
    "TRAILER_UNITS",
    "Action",
    "CalendarSpan",
    "Claims",
    "Clock",
    "ContainerStock",
    "DrivingLimit",
    "EmptyContainer",
    "Feature",
    "InputError",
    "Instance",
    "Link",
    "Matrix",
    "Period",
    "Request",
    "RequestKind",
    "ReturnDepot",
    "Route",
    "Site",
    "SiteKind",
    "Size",
    "Solution",
    "Stop",
    "Trailer",
    "TravelMeasure",
    "Truck",
    "Visit",
]
