"""Judging a solution against an instance. Nothing here is shared with the solver."""

from ttcrp.validators.bill import Bill, BillLine, LateStop, Outing
from ttcrp.validators.pricing import RoutePricer
from ttcrp.validators.validation import validate
from ttcrp.validators.verdict import Duty, Rule, UndecidedError, Verdict, Violation

__all__ = [
    "Bill",
    "BillLine",
    "Duty",
    "LateStop",
    "Outing",
    "RoutePricer",
    "Rule",
    "UndecidedError",
    "Verdict",
    "Violation",
    "validate",
]
