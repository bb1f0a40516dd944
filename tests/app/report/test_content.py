from dataclasses import replace

from tests.app.report.samples import (
    DAYS,
    DAYS_PLAN,
    HOUR_S,
    LATE,
    PLACED,
    SHIFTS,
    SHIFTS_PLAN,
    VALID,
)
from ttcrp.problem import Clock
from ttcrp.report.content import gather
from ttcrp.report.style import BarKind, MarkKind
from ttcrp.report.timeline.lanes import Connector, closed_periods
from ttcrp.report.timeline.times import LocalTimes


def content(solution, instance=PLACED, **options):
    return gather(instance, solution, **options)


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
    assert late.flagged_sites(MarkKind.VIOLATION) == ["P1"]


def test_pauses_rests_and_closed_hours_are_drawn():
    shifts = content(SHIFTS_PLAN, SHIFTS)
    first, second = shifts.lanes
    assert shifts.status == "Valid"
    assert spans(first, BarKind.PAUSE) == [(18_000, 18_900)]
    assert spans(first, BarKind.DRIVING)[1:3] == [(7200, 18_000), (18_900, 29_700)]
    night = (15 * HOUR_S, 30 * HOUR_S)
    assert spans(second, BarKind.REST) == spans(second, BarKind.CLOSED) == [night]
    (warehouse,) = shifts.site_lanes
    assert spans(warehouse, BarKind.CLOSED)[1:] == [(12 * HOUR_S, 30 * HOUR_S)]


def test_shifts_outings_traffic_and_lateness_are_drawn():
    days = content(DAYS_PLAN, DAYS)
    (lane,), (zone,) = days.lanes, days.site_lanes
    assert days.status == "Valid"
    assert spans(lane, BarKind.SHIFT) == list(DAYS.trucks[0].shifts_s)
    assert spans(lane, BarKind.OUTING) == [(23_300, 76_600), (108_000, 108_320)]
    assert spans(lane, BarKind.PARKED) == [(76_600, 108_000)]
    assert spans(lane, BarKind.WAITING) == []
    assert spans(lane, BarKind.DRIVING)[1:3] == [(23_400, 27_000), (75_600, 76_500)]
    assert spans(lane, BarKind.BAN) == [(27_000, 75_600)]
    assert spans(zone, BarKind.ZONE_CLOSED) == [(21_600, 75_600)]
    assert spans(lane, BarKind.LATENESS) == [(75_600, 76_500)]
    assert [mark[:2] for mark in lane.marks] == [(MarkKind.DUE, 75_600), (MarkKind.LATE, 76_500)]


def test_slack_runs_to_the_nearest_limit():
    def slacks_s(*given):
        return [step.slack_s for step in content(*given).trips[0].steps]

    assert slacks_s(VALID)[2:5] == [None, 400, None]  # a window
    assert slacks_s(SHIFTS_PLAN, SHIFTS)[3] == 12 * HOUR_S - 29_700  # the site closes
    assert slacks_s(DAYS_PLAN, DAYS)[3:5] == [-900, 24 * HOUR_S - 76_600]  # due, and the shift


def test_a_site_stays_closed_after_its_last_period():
    assert list(closed_periods(SHIFTS.sites[2], 33 * HOUR_S, 99 * HOUR_S)) == [
        (36 * HOUR_S, 99 * HOUR_S)
    ]


def test_a_link_joins_the_lanes_of_two_trucks():
    assert content(SHIFTS_PLAN, SHIFTS).connectors == [Connector(0, 29_700, 1, 108_000)]


def test_the_moment_that_an_order_comes_in_is_marked_with_and_without_a_plan():
    first, *others = PLACED.requests
    online = replace(PLACED, requests=[replace(first, known_from_s=50), *others])
    planned, unplanned = content(VALID, online), content(None, online)
    for shown, label in ((planned, "T1"), (unplanned, "R1")):
        marks = [(lane.label, *mark[:2]) for lane in shown.lanes for mark in lane.marks]
        assert marks == [(label, MarkKind.KNOWN, 50)]


def test_only_stops_under_the_line_are_fragile_and_the_worst_comes_first():
    on_time = {("T1", 2): 0.8999, ("T1", 3): 0.9, ("T1", 4): 0.29}
    flags = content(VALID, on_time=on_time).flags_of(MarkKind.FRAGILE)
    assert [(flag.spot.step, flag.title) for flag in flags] == [
        (4, "29% on time"),
        (2, "89% on time"),
    ]


def test_ticks_are_round_and_midnight_has_its_date():
    labels = [tick.label for tick in LocalTimes(Clock()).ticks(70_000, 140_000, most=4)]
    assert labels == ["2 Jan", "06:00", "12:00"]


def test_days_and_ticks_follow_the_local_clocks():
    berlin = Clock("Europe/Berlin")
    times, first_s = LocalTimes(berlin), berlin.from_text("2027-03-28 00:00")
    ticks = times.ticks(first_s, first_s + 4 * HOUR_S, most=4)
    assert [tick.label for tick in ticks] == ["28 Mar", "01:00", "03:00", "04:00"]
    day = (first_s + HOUR_S) // 86_400
    assert (times.date(day), times.day_s(day)) == ("Sun 28 Mar", (first_s, first_s + 23 * HOUR_S))
