"""Towns full of restrictions, against a search that remembers every step."""

import random
from itertools import product

import pytest

from tests.geodata.oracle import EARTH, Oracle
from ttcrp.geodata.network import all_pairs

SIDE = 6


def lay_out(town, draw):
    """A ragged grid, a way for each block, inside a ring road. Returns the ends of its spurs."""
    place = {
        (x, y): (200 * x + draw.randrange(90), 200 * y + draw.randrange(90))
        for x, y in product(range(SIDE), repeat=2)
    }
    exits = {point: [] for point in place.values()}
    for (x, y), step in product(place, [(1, 0), (0, 1)]):
        if (other := (x + step[0], y + step[1])) in place and draw.random() < 0.75:
            way = town.road(place[x, y], place[other])
            exits[place[x, y]].append((way, place[other]))
            exits[place[other]].append((way, place[x, y]))
    joined = [point for point in exits if exits[point]]
    for _ in range(22):
        points, ways = [draw.choice(joined)], []
        for _ in range(draw.choice([2, 2, 3, 4])):
            if onward := [one for one in exits[points[-1]] if one[1] not in points]:
                way, point = draw.choice(onward)
                ways.append(way)
                points.append(point)
        if len(ways) > 1:
            rule = "only_straight_on" if draw.random() < 0.15 else "no_left_turn"
            town.restrict(rule, ways[0], ways[1:-1] or points[1], ways[-1])
    town.node(draw.choice(joined), highway="turning_circle")
    ends = [(x + 20, y + 20) for x, y in draw.sample(joined, 8)]
    for x, y in ends:
        town.road((x - 20, y - 20), (x, y))
    return ends


@pytest.mark.parametrize("seed", range(12))
def test_distances_turns_and_paths_agree(town, seed, monkeypatch):
    monkeypatch.setattr(all_pairs, "_FIRST_REACH", 2)  # so that a small town takes several rounds
    monkeypatch.setattr(all_pairs, "_FIRST_PATIENCE", 1)
    ends = lay_out(town, random.Random(seed))
    oracle = Oracle(town.write())
    best = {end: oracle.search(town.node(end)) for end in ends}
    mutual = [
        [b for b in ends if town.node(b) in best[a] and town.node(a) in best[b]] for a in ends
    ]
    ends = max(mutual, key=len)
    assert len(ends) > 2
    region = town.build(*ends)

    expected = [[best[a][town.node(b)] for b in ends] for a in ends]
    for site, row, expected_row in zip(region.sites, region.distance_m, expected, strict=True):
        assert row == pytest.approx([metres + 0.5 for _, metres in expected_row], abs=0.55)
        for other, metres in zip(region.sites, row, strict=True):
            lon, lat = zip(*region.path(site.id, other.id), strict=True)
            assert EARTH.line_length(lon, lat) == pytest.approx(metres, abs=3)
    turning = sum(turns > 0 for row in expected for turns, _ in row)
    assert region.quality["paths_turning_round"] == turning
