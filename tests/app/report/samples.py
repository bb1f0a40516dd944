"""A small instance with coordinates and awkward names, and plans for it."""

from dataclasses import replace

from tests.builders import instance, plan, request, truck

SCRIPT = "</script><script>document.title='run'</script>$x^$"
POSITIONS = {"D1": (20.8, 106.0), "P1": (20.8, 106.7), "W1": (21.2, 106.2), "W2": (20.5, 106.3)}

UNPLACED = instance(
    request("R1", pickup=(500, 900)),
    request("R2", "IE", ("W2", None)),
    request("R3", "OF", size=40, delivery=(None, 400), drop=True),
    request("never", delivery=(0, 1)),
    sites="D1 P1 W1 W2",
    trucks=[truck("T1"), truck("<i>$^$")],
    name=SCRIPT,
)
PLACED = replace(
    UNPLACED,
    sites=tuple(
        replace(site, name=SCRIPT, lat=POSITIONS[site.id][0], lon=POSITIONS[site.id][1])
        for site in UNPLACED.sites
    ),
)
FIRST_ROUTE = "T1: take M1, pickup R2, pickup R1, delivery R1, delivery R2 @D1, return"
VALID = plan(FIRST_ROUTE, "<i>$^$: take M2, pickup R3, delivery R3")
LATE = plan(FIRST_ROUTE, "<i>$^$: take M2, pickup R3, delivery R3 start_s=450")
NONSENSE = plan(
    "T1: delivery R1, pickup R3, pickup R3, pickup R2, pickup ghost @nowhere, take M9, return",
    "T1: take M1, pickup R1 start_s=7000000000, return start_s=5",
    "T9: start @D1, take M2, end @D1",
)
