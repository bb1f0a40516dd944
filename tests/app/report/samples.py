"""A small instance with coordinates and awkward names, and plans for it."""

from dataclasses import replace

from tests.builders import instance, plan, request, truck
from ttcrp.problem import DRIVING_PRESETS, Costs, Link, SpeedProfile, Zone

SCRIPT = "</script><script>document.title='run'</script>$x^$"
POSITIONS = {"D1": (20.8, 106.0), "P1": (20.8, 106.7), "W1": (21.2, 106.2), "W2": (20.5, 106.3)}
HOUR_S = 3600


def placed(unplaced, positions=POSITIONS, *, name=None, estimated=()):
    sites = [
        replace(site, name=name, lat=lat, lon=lon, estimated=site.id in estimated)
        for site in unplaced.sites
        for lat, lon in [positions[site.id]]
    ]
    return replace(unplaced, sites=sites)


UNPLACED = instance(
    request("R1", pickup=(500, 900)),
    request("R2", "IE", ("W2", None)),
    request("R3", "OF", size=40, delivery=(None, 400), drop=True),
    request("never", delivery=(0, 1)),
    sites="D1 P1 W1 W2",
    trucks=[truck("T1"), truck("<i>$^$")],
    name=SCRIPT,
)
PLACED = placed(UNPLACED, name=SCRIPT)
FIRST_ROUTE = "T1: take M1, pickup R2, pickup R1, delivery R1, delivery R2 @D1, return"
VALID = plan(FIRST_ROUTE, "<i>$^$: take M2, pickup R3, delivery R3")
LATE = plan(FIRST_ROUTE, "<i>$^$: take M2, pickup R3, delivery R3 start_s=450")
NONSENSE = plan(
    "T1: delivery R1, pickup R3, pickup R3, pickup R2, pickup ghost @nowhere, take M9, return",
    "T1: take M1, pickup R1 start_s=7000000000, return start_s=5",
    "T9: start @D1, take M2, end @D1",
)

# One truck drops a box with its trailer, after a pause on the way. Another comes that evening,
# rests until the warehouse opens on the next day, and takes both back.
SHIFTS = placed(
    instance(
        request(
            "out", size=40, drop=True, service_s=0, weight_kg=28_000, line="ONE",
            labels={"booking": "<b>0071"}, known_from_s=HOUR_S,
        ),
        request("back", "IE", size=40, service_s=0, follows=Link(request="out", wait_s=2 * HOUR_S)),
        sites="D1 P1 W1",
        drives_s={
            ("D1", "P1"): HOUR_S, ("P1", "W1"): 6 * HOUR_S,
            ("W1", "D1"): HOUR_S, ("D1", "W1"): HOUR_S,
        },
        open_s={"W1": ((6 * HOUR_S, 12 * HOUR_S), (30 * HOUR_S, 36 * HOUR_S))},
        trucks=[
            replace(truck("15C-123.45", since=HOUR_S), labels={"driver": "Hùng"}),
            truck("15C-678.90", since=14 * HOUR_S),
        ],
        driving_limits=DRIVING_PRESETS["vietnam"],
    ),
    estimated=["W1"],
)  # fmt: skip
SHIFTS_PLAN = plan(
    "15C-123.45: start start_s=3600, take M1 start_s=3600, pickup out start_s=7200,"
    " delivery out start_s=29700 pauses_s=18000-18900, end start_s=33300",
    "15C-678.90: start start_s=50400, pickup back start_s=108000,"
    " delivery back @D1 start_s=111600, return start_s=111600, end start_s=111600",
)


def _working_days():
    """T1 leaves P1 at 06:30 and drives at half speed from 07:00. It waits at the edge of W1's zone
    from 07:30, is 15 min late there at 21:15, and parks until its second shift.
    """
    town = request("Town", service_s=0, pickup=(23_400, None), labels={"box": "MSKU 123456-7"})
    town = replace(town, delivery=replace(town.delivery, due_s=21 * HOUR_S), alone=True)
    never = {"sites": ("P1", "W2"), "delivery": (0, 1)}
    shifts_s = ((0, 24 * HOUR_S), (30 * HOUR_S, 40 * HOUR_S))
    days = instance(
        town,
        request("Town2", sites=("P1", "W2"), trucks=("T1",), labels={"customer": "Đức " + SCRIPT}),
        request('sold"]', **never, outsource_cost=2_500_000),
        request("never", **never),
        sites="D1 P1 W1 W2",
        drives_s={("P1", "W1"): HOUR_S},
        trucks=[replace(truck("T1"), shifts_s=shifts_s, labels={"driver": "Hùng"})],
        costs=Costs(currency="<b>đ", per_km=9000, per_outing=50_000, per_late_hour=400_000),
        speed_profiles=[
            SpeedProfile(id="roads", steps=((7 * HOUR_S, 50), (9 * HOUR_S, 100))),
            SpeedProfile(id="centre", steps=((6 * HOUR_S, 0), (21 * HOUR_S, 100))),
        ],
    )
    zones = {"W1": Zone(profile="centre", inside_s=900)}
    return placed(replace(days, sites=[replace(s, zone=zones.get(s.id)) for s in days.sites]))


DAYS = _working_days()
DAYS_PLAN = plan(
    "T1: start start_s=23300, take M1 start_s=23300, pickup Town start_s=23400,"
    " delivery Town start_s=76500, park @D1 start_s=76600 departure_s=108000,"
    " pickup Town2 start_s=108100, delivery Town2 start_s=108210, return start_s=108320,"
    " end start_s=108320"
)
