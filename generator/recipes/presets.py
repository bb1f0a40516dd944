"""The presets: the keys in which each differs from the defaults, which are `paper`'s.

A preset is part of every recipe that names it, so it never changes.
"""

from collections.abc import Mapping
from typing import Any


def _limit(drive_h: float, pause_h: float, *, service_counts: bool = False) -> dict[str, Any]:
    drive_s, pause_s = round(drive_h * 3600), round(pause_h * 3600)
    return {"drive_s": drive_s, "pause_s": pause_s, "service_counts": service_counts}


LIMITS_OF_VERSION_1 = {
    "vietnam": [_limit(4, 0.25, service_counts=True), _limit(10, 12), _limit(48, 24)],
    "eu": [_limit(4.5, 0.75), _limit(9, 11), _limit(56, 45)],
}
"""What these names mean in a recipe that says `version: 1`: no calendar, and no duty."""

# A day of a haulier whose 378 orders were 189 with two legs, 100 single deliveries and 89
# single pickups. docs/recipes.md has the other figures, and says which keys are assumptions.
_HAULIER: Mapping[str, Any] = {
    "sizes": [15, 32, 51],
    "mix": {"IF": 289, "OF": 278, "IE": 278, "OE": 289},
    "share_40ft": 0.59,
    "share_drops": 1,
    "share_empties_at_ports": 0,
    "share_two_leg": 0.5,
    "two_leg_handling": {"stay": 1},
    "loading_h": 2,
    "share_on_trailers": 0.888,
    "share_main_port": 0.68,
    "customers": 38,
    "share_top_customers": 0.6,
    "lines": 16,
    "share_top_line": 0.32,
    "payload_kg": 30_000,
    "horizon_h": 24,
    "window_h": 1,
    "appointments": {"03:00-09:00": 91, "09:00-17:00": 9},
    "port_extra_h": 11,
    "trucks_per_request": [0.44, 0.44],
    "trailers_per_truck": 1.7,
    "trailers_per_drop": 0,
    "driving_limits": LIMITS_OF_VERSION_1["vietnam"],
}

PRESETS: Mapping[str, Mapping[str, Any]] = {
    "paper": {},
    "published": {
        "share_40ft": 0,
        "share_drops": 0,
        "share_empties_at_ports": 0,
        "windows": "published",
        "horizon_h": 132,
        "truck_lead_h": 0,
        "trailer_return_min": 0,
        "trucks_per_request": [0.1, 0.15],
        "trucks_by_size": {8: 2, 20: 3, 70: 7, 100: 10, 150: 20, 200: 30},
        "travel_measure": "time",
    },
    # The paper's instances with every rule of operations, and trucks enough for them.
    "operations": {
        "trucks_per_request": [0.25, 0.3],
        "trailer_units": 3,
        "payload_kg": 30_000,
        "driving_limits": LIMITS_OF_VERSION_1["vietnam"],
        "port_hours": "05:00-23:00",
        "warehouse_hours": "06:00-20:00",
        "depot_hours": "05:00-23:00",
        "lines": 4,
        "share_named_depots": 0.25,
        "share_on_trailers": 0.2,
        "share_two_leg": 0.25,
        "labels": True,
    },
    "haulier": _HAULIER,
    # Three days of that haulier's work, with its equipment. Its shifts and prices are assumptions.
    "working-days": {
        **_HAULIER,
        "sizes": [30, 100],
        "horizon_h": 72,
        "driving_limits": [],
        "trucks_per_request": [0.2, 0.2],
        "trailers_per_truck": 2,
        "trailers_per_drop": 1,
        "payload_kg": None,
        "truck_payloads_kg": {26_000: 16, 37_000: 84},
        "trailer_payloads_kg": {23_000: 39, 30_000: 33, 36_000: 28},
        "share_booked_trailers": 0.19,
        "share_restricted_customers": 0.41,
        "shifts": {"02:00-18:00": 2, "18:00-10:00": 1},
        "traffic": "rush-hours + hanoi-ban",
        "currency": "VND",
        "per_km": 12_000,
        "per_hour": 60_000,
        "per_outing": 100_000,
        "per_late_hour": 300_000,
        "late_h": 12,
        "share_outsourceable": 1,
        "outsource_cost": 1_500_000,
        "outsource_per_km": 25_000,
    },
    # The paper's requests, with times and a fleet that follow the region's own drives.
    "fitted": {"horizon_hauls": 10, "window_hauls": 2, "port_slack_h": 0.5, "fleet_share": 1.3},
}
