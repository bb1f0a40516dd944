from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.app.report.samples import LATE, PLACED, VALID
from ttcrp.problem import InputError
from ttcrp.report.axis import ticks
from ttcrp.report.content import gather
from ttcrp.report.style import BarKind, Panels


def content(solution, instance=PLACED, region=None):
    return gather(
        instance, solution, container_stock="limited", region=region, panels=Panels.BOTH, truck=None
    )


def spans(lane, kind):
    return [(bar.start_s, bar.end_s) for bar in lane.bars if bar.kind is kind]


def test_the_timeline_shows_each_part_of_the_day():
    lane = content(VALID).lanes[0]
    assert spans(lane, BarKind.DRIVING) == [(0, 100), (110, 210), (510, 610), (620, 720)]
    assert spans(lane, BarKind.WAITING) == [(210, 500)]
    assert spans(lane, BarKind.PICKUP) == [(100, 110), (500, 510)]
    assert spans(lane, BarKind.PICKUP_WINDOW) == [(500, 900)]
    assert spans(lane, BarKind.EMPTY) == [(100, 730)]
    assert spans(lane, BarKind.FULL) == [(500, 620)]
    assert spans(lane, BarKind.TRAILER) == [(0, 730)]


def test_a_second_box_is_stacked_on_the_first():
    bars = {bar.kind: bar for bar in content(VALID).lanes[0].bars}
    assert sum(bars[BarKind.FULL].band) <= bars[BarKind.EMPTY].band[0]


def test_a_dropped_trailer_ends_at_its_delivery():
    lane = content(VALID).lanes[1]
    assert spans(lane, BarKind.TRAILER) == [(0, 220)]
    assert spans(lane, BarKind.DRIVING)[-1] == (220, 320)


def test_a_violation_is_placed_at_its_stop():
    late = content(LATE)
    assert [[mark.moment_s for mark in lane.marks] for lane in late.lanes] == [[], [450]]
    assert late.faulty_stops == [(1, "P1")]


def test_legs_follow_the_roads_of_the_instances_own_region():
    far_north = (106.5, 23.0)
    region = SimpleNamespace(
        name="other", sites=PLACED.sites, licence="ODbL", path=lambda *_: [(106, 21), far_north]
    )
    straight, on_roads = content(VALID).geography, content(VALID, region=region).geography
    assert np.nanmax(on_roads.routes[0][:, 1]) > np.nanmax(straight.routes[0][:, 1]) + 150
    assert on_roads.note == "Legs follow the roads. ODbL"
    region.sites = [replace(site, lat=10.0) for site in PLACED.sites]
    with pytest.raises(InputError, match="none of the instance's sites"):
        content(VALID, region=region)


def test_the_map_holds_together_across_the_date_line():
    longitudes = (179.9, -179.9, 179.8, -179.8)
    sites = [replace(site, lon=lon) for site, lon in zip(PLACED.sites, longitudes, strict=True)]
    positions_km = content(None, replace(PLACED, sites=sites)).geography.positions_km
    assert np.ptp([x for x, _ in positions_km.values()]) == pytest.approx(41.6, abs=0.5)


def test_ticks_are_round_and_midnight_has_its_date():
    labels = [tick.label for tick in ticks(70_000, 140_000, most=4)]
    assert labels == ["2 Jan", "06:00", "12:00"]
