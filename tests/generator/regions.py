"""Made-up regions for the generator's tests."""

from itertools import permutations

from ttcrp.generator.stream import Stream
from ttcrp.geodata import Region
from ttcrp.problem import Site, SiteKind
from ttcrp.problem.parts import NO_ROAD

HOUR_S = 3600


def made_region(*, ports=2, warehouses=4, depots=3, longest_h=3, seed=0):
    """Each leg is drawn on its own, so the matrices are asymmetric and non-metric."""
    counts = {SiteKind.PORT: ports, SiteKind.WAREHOUSE: warehouses, SiteKind.DEPOT: depots}
    sites = tuple(
        Site(id=f"{kind.value}-{number}", kind=kind)
        for kind, count in counts.items()
        for number in range(count)
    )
    stream = Stream("region", seed)
    duration_s = tuple(
        tuple(0 if a is b else stream.between(1, longest_h * HOUR_S) for b in sites) for a in sites
    )
    return region_of(sites, duration_s)


def even_region(drive_h):
    """One site of each kind, all the same drive apart."""
    sites = tuple(Site(id=kind.value, kind=kind) for kind in SiteKind)
    return region_of(sites, tuple(tuple(drive_h * HOUR_S * (a != b) for b in sites) for a in sites))


def with_roads_missing(region, share=0, *, between=lambda origin, destination: False):
    """That share of the pairs has no road, and nor has any pair of sites that `between` names."""
    stream, sites = Stream("roads"), region.sites
    duration_s = [list(row) for row in region.duration_s]
    for (i, a), (j, b) in permutations(enumerate(sites), 2):
        if between(a, b) or stream.between(0, 999) < 1000 * share:
            duration_s[i][j] = NO_ROAD
    return region_of(sites, tuple(map(tuple, duration_s)))


def region_of(sites, duration_s):
    distance_m = tuple(tuple(min(11 * seconds, NO_ROAD) for seconds in row) for row in duration_s)
    return Region(name="made-up", sites=sites, distance_m=distance_m, duration_s=duration_s)
