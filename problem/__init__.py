"""The problem as immutable data: instances, solutions, errors and their files."""

from ttcrp.problem.errors import InputError
from ttcrp.problem.instance import (
    ContainerStock,
    EmptyContainer,
    Instance,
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
    "Action",
    "Claims",
    "ContainerStock",
    "EmptyContainer",
    "InputError",
    "Instance",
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
