"""Instances from one that the published format holds to one with every key, and their plans."""

from dataclasses import replace

from tests.builders import empty, instance, plan, request, trailer, truck
from ttcrp.problem import (
    Costs,
    DrivingLimit,
    Link,
    ReturnDepot,
    Site,
    SiteKind,
    Size,
    SpeedProfile,
    TravelMeasure,
    Visit,
    Zone,
)
from ttcrp.problem.clock import from_text

DAWN_S = from_text("2019-06-14 06:00")

PLAIN = instance(
    request("OE-0", "OE", size=40, pickup=(DAWN_S, DAWN_S + 900), drop=True),
    request("Đơn 7", "OF", pickup=(DAWN_S, DAWN_S + 9000)),
    request("=1+1", "IE", delivery=(DAWN_S, None)),
    request("IF-0", delivery=(DAWN_S + 5000, DAWN_S + 9000)),
    request("IF-1", pickup=(None, DAWN_S)),
    trucks=[truck("T1", ends=["D1", "D2"], since=DAWN_S, until=DAWN_S + 86_400)],
    trailers=[trailer("M1"), trailer("M2", "D2", ["D1", "D2"])],
    containers=[empty("C1"), empty("C2", size=40)],
    drives_s={("P1", "W1"): 77},
    trailer_pickup_s=5,
    travel_measure=TravelMeasure.TIME,
)
RICH = replace(
    PLAIN,
    comment='Two "quoted"\nlines',
    sites=(
        Site(id="D1", kind=SiteKind.DEPOT, name="Bãi Đình Vũ, <b>", lat=20.836, lon=106.7712345),
        *PLAIN.sites[1:],
    ),
    return_depots=(ReturnDepot(site="D1"), ReturnDepot(site="D2", sizes=(Size.FT40,))),
    trailer_return_s=3,
    travel_measure=TravelMeasure.DISTANCE,
)
PLAN = plan(
    "T1: take M1, pickup OE-0, delivery OE-0, take M2, pickup @W1 request_kind=OF, pickup @W1,"
    " delivery @D1, delivery @P1, pickup IF-0, delivery IF-0, return @D2"
)
OPERATIONS = instance(
    request("IF-0", size=40, drop=True, weight_kg=28_000, line="ONE", labels={"booking": "0071"}),
    request("IE-0", "IE", ("W1", "D2"), size=40, line="ONE", follows=Link(request="IF-0")),
    request("OE-0", "OE", ("D1", "W2"), line="MSC"),
    request("OF-0", "OF", ("W2", "P1"), follows=Link(request="OE-0", wait_s=7200, stay=True)),
    request("OF-1", "OF", weight_kg=9000, trailer="M3", labels={"ghi chú": "=1+1, <b>"}),
    trucks=[replace(truck("T1", since=DAWN_S), labels={"driver": "Hùng"})],
    trailers=[trailer("M1"), trailer("M2"), trailer("M3", "W1", ["D1"])],
    containers=[empty("C1", line="MSC"), empty("C2")],
    return_depots=[ReturnDepot(site="D1"), ReturnDepot(site="D2", lines=("ONE", "MSC"))],
    open_s={"P1": ((DAWN_S, DAWN_S + 43_200), (DAWN_S + 86_400, DAWN_S + 129_600))},
    trailer_units=3,
    payload_kg=30_000,
    driving_limits=(
        DrivingLimit(drive_s=14_400, pause_s=900, service_counts=True),
        DrivingLimit(drive_s=36_000, pause_s=43_200),
    ),
)
OPERATIONS_PLAN = plan(
    f"T1: take M1, pickup IF-0, delivery IF-0 pauses_s={DAWN_S + 150}-{DAWN_S + 1050},"
    " pickup IE-0, delivery IE-0, return, take M2, pickup OE-0, delivery OE-0, pickup OF-0,"
    " delivery OF-0, return, pickup OF-1, delivery OF-1, return"
)


def with_part(world, part, at=0, **fields):
    """The instance with other fields in one of its sites, trucks or the like."""
    things = list(getattr(world, part))
    things[at] = replace(things[at], **fields)
    return replace(world, **{part: things})


WORKING_DAY = instance(
    replace(
        request("A", trucks=("T1", "T2"), alone=True, outsource_cost=10**12),
        pickup=Visit(site="P1", due_s=DAWN_S + 61, per_late_hour=0),
        delivery=Visit(site="W1", latest_s=DAWN_S + 80_000, due_s=DAWN_S - 5),
    ),
    request("B", weight_kg=9000),
    trucks=[
        replace(
            truck("T1", since=DAWN_S, until=DAWN_S + 86_400),
            payload_kg=20_000,
            shifts_s=((DAWN_S + 7, DAWN_S + 9000), (DAWN_S + 50_000, DAWN_S + 86_400)),
        ),
        truck("T2", since=DAWN_S),
    ],
    trailers=[
        replace(trailer("M1"), payload_kg=0, units=1, available_from_s=DAWN_S - 9),
        trailer("M2"),
    ],
    costs=Costs(
        currency="đồng",
        per_km=12_000,
        per_hour=60_000,
        per_truck=5,
        per_outing=100,
        per_late_hour=3600,
    ),
    speed_profiles=[
        SpeedProfile(id="road", steps=((DAWN_S + 3600, 50), (DAWN_S + 7200, 400))),
        SpeedProfile(id="city", steps=((DAWN_S - 60, 0), (DAWN_S + 600, 100))),
        SpeedProfile(id="flat"),
    ],
    profile_index=[[(a + b) % 3 for b in range(6)] for a in range(6)],
)
WORKING_DAY = with_part(WORKING_DAY, "sites", 4, zone=Zone(profile="city", inside_s=30))
PARKED_PLAN = plan(
    f"T1: take M1, pickup A, park @D1 departure_s={DAWN_S + 50_000}, delivery A, return"
)
LI_AND_LIM = """2 10 1
0 0 0 0 0 100 0 0 0
1 3 0 6 0 100 1 0 2
2 3 4 -6 0 100 1 1 0
3 1 1 5 0 100 1 0 4
4 0 4 -5 0 90 1 3 0
"""
LOGICAL_POINTS = "\n".join(
    [
        "#nb trucks\n1\n#truck (depot, terminus)\n0 1",
        "#nb trailers\n1\n#trailer (depot, terminus)\n2 2",
        "#nb containers\n1\n#Container (depot)\n3 2",
        "#nb returned container depots\n0\n#return-depot container",
        "#export empty\n1\n4 1 2\n#import empty\n0\n#export laden\n0\n#import laden\n0",
        "#nb Logical points\n5\n#time window",
        "0 0 1000000 0\n1 0 1000000 0\n2 0 1000000 0\n3 -9 50 10\n4 7 1000000 10",
        "#travel distance\n20",
        *(f"{a} {b} {10 * a + b}" for a in range(5) for b in range(5) if a != b),
    ]
)
