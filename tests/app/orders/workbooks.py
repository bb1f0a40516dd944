"""Small workbooks of orders, for the fixture `build`."""

from datetime import datetime

from ttcrp.loading import load_region
from ttcrp.problem.clock import WALL_CLOCK

REGION = load_region()
FLEET = {"trucks": "id,start_site\nT1,D1", "trailers": "id,depot\nM1,D1"}
ORDER = {
    "kind": "IF",
    "size": 40,
    "pickup_site": "P1",
    "delivery_site": "W01",
    "date": "2027-01-14",
}


def at(hour, day=14):
    return WALL_CLOCK.to_seconds(datetime(2027, 1, day)) + round(hour * 3600)


def orders(**cells):
    return {"requests": [list(ORDER | cells), list((ORDER | cells).values())]}
