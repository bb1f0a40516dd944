"""A plan as people follow it: each truck's steps and activities, and what is left unserved."""

from ttcrp.itinerary.activities import Activity, Spell
from ttcrp.itinerary.steps import (
    Itinerary,
    Step,
    cargo_label,
    is_empty,
    itineraries,
    orders_of,
    site_label,
)
from ttcrp.itinerary.unserved import reasons_for

__all__ = [
    "Activity",
    "Itinerary",
    "Spell",
    "Step",
    "cargo_label",
    "is_empty",
    "itineraries",
    "orders_of",
    "reasons_for",
    "site_label",
]
