"""Each key for the rules of real operations does what it says."""

from collections import Counter

import pytest

from tests.generator.regions import HOUR_S, even_region
from tests.generator.test_rules import START_S, made, of_kind, visits_at
from ttcrp.formats import instance_bytes
from ttcrp.generating import generate
from ttcrp.problem import DRIVING_PRESETS, SiteKind, Size
from ttcrp.problem.features import WORKING_DAY_FEATURES, Feature


@pytest.mark.parametrize(
    ("keys", "features"),
    [
        ({"trailer_units": 4}, {Feature.TRAILER_UNITS}),
        ({"payload_kg": 25_000}, {Feature.PAYLOAD, Feature.WEIGHTS}),
        ({"weight_20ft_kg": 9_000}, {Feature.WEIGHTS}),
        ({"driving_limits": "vietnam"}, {Feature.DRIVING_LIMITS, Feature.CALENDAR_LIMITS}),
        ({"port_hours": "6-22"}, {Feature.OPENING_HOURS}),
        ({"lines": 3}, {Feature.LINES}),
        ({"share_named_depots": 0.5}, {Feature.NAMED_DEPOTS}),
        ({"share_on_trailers": 0.5}, {Feature.STANDING_TRAILERS}),
        ({"share_two_leg": 0.3}, {Feature.LINKS}),
        ({"share_late_orders": 0.5}, {Feature.RELEASES}),
        ({"labels": True}, {Feature.LABELS}),
    ],
)
def test_a_key_brings_its_rule_and_no_other(keys, features):
    assert made(40, **keys).features == features


def test_the_preset_uses_every_rule_even_in_a_small_instance():
    others = ("RELEASES", "DUTY_LIMITS", "CALENDAR_LIMITS", "NO_ROADS", "TIME_ZONE")
    rules = {feature for feature in Feature if feature.name not in others} - WORKING_DAY_FEATURES
    assert made(20, preset="operations").features == rules


def test_driving_limits_leave_the_orders_as_they_were():
    free, limited = made(200), made(200, driving_limits="Vietnam")
    assert limited.driving_limits == DRIVING_PRESETS["vietnam"]
    assert sum(a != b for a, b in zip(free.requests, limited.requests, strict=True)) <= 10


def test_two_legs_share_a_box_a_site_and_a_line():
    instance = made(
        300, share_two_leg=0.5, lines=5, loading_h=3, two_leg_handling={"stay": 1, "drop": 3}
    )
    by_id = {request.id: request for request in instance.requests}
    pairs = [(by_id[leg.follows.request], leg) for leg in instance.requests if leg.follows]
    assert len(pairs) == 100  # of 200 boxes
    assert {(first.kind, second.kind) for first, second in pairs} == {("IF", "IE"), ("OE", "OF")}
    for first, second in pairs:
        assert (first.size, first.line) == (second.size, second.line)
        assert (first.delivery.site, 3 * HOUR_S) == (second.pickup.site, second.follows.wait_s)
    handlings = Counter((second.follows.stay, first.drop_trailer) for first, second in pairs)
    assert handlings == {(True, False): 25, (False, True): 75}


def test_sites_are_open_daily_until_after_the_last_window():
    instance = made(
        100, warehouse_hours="07:00-11:30, 13:00-17:00", port_hours="22:00-06:00", window_h=1
    )
    hours = {site.kind: site.open_s for site in instance.sites}
    assert hours[SiteKind.DEPOT] is None
    assert (START_S + 13 * HOUR_S, START_S + 17 * HOUR_S) in hours[SiteKind.WAREHOUSE]
    assert (START_S - 2 * HOUR_S, START_S + 6 * HOUR_S) in hours[SiteKind.PORT]
    for kind in (SiteKind.WAREHOUSE, SiteKind.PORT):
        for visit in visits_at(instance, kind):
            assert any(a <= visit.latest_s and visit.earliest_s <= b for a, b in hours[kind])


def test_weights_follow_their_percentiles_and_stay_under_the_payload():
    instance = made(400, payload_kg=20_000, weight_20ft_kg={0: 5_000, 50: 6_000, 100: 9_000})
    short = [r.weight_kg for r in of_kind(instance, "IF", "OF") if r.size is Size.FT20]
    assert all(5_000 <= weight_kg <= 9_000 for weight_kg in short)
    assert sum(weight_kg <= 6_000 for weight_kg in short) / len(short) == pytest.approx(
        0.5, abs=0.1
    )
    assert max(request.weight_kg for request in instance.requests) == 20_000
    assert max(request.weight_kg for request in of_kind(instance, "IE", "OE")) < 4_000


def test_the_stock_follows_the_lines_and_the_named_depots():
    instance = made(
        400, lines=6, share_named_depots=0.5, share_depots_per_line=0.3, empties_per_oe=1
    )
    outbound = of_kind(instance, "OE")
    assert Counter((r.size, r.line) for r in outbound) == Counter(
        (empty.size, empty.line) for empty in instance.containers
    )
    assert Counter((r.named_depot, r.size, r.line) for r in outbound if r.named_depot) <= Counter(
        (empty.depot, empty.size, empty.line) for empty in instance.containers
    )
    assert sum(bool(request.named_depot) for request in instance.requests) == 100
    taken = Counter(line for depot in instance.return_depots for line in depot.lines)
    assert taken == {f"L{number}": 2 for number in range(1, 7)}


def test_late_orders_come_in_with_their_notice():
    keys = {"share_late_orders": 0.3, "notice_h": 5, "notice_spread_h": 2, "window_h": 12}
    late = [request for request in made(200, **keys).requests if request.known_from_s]
    ends = [r.delivery if r.kind in ("IF", "OE") else r.pickup for r in late]
    notices_s = sorted(end.earliest_s - r.known_from_s for r, end in zip(late, ends, strict=True))
    assert len(late) == 60
    assert 5 * HOUR_S <= notices_s[0] < 5.3 * HOUR_S < 6.7 * HOUR_S < notices_s[-1] <= 7 * HOUR_S


def test_an_order_comes_in_sooner_if_no_truck_could_reach_it_from_its_yard():
    keys = {
        "mix": {"IE": 1},
        "share_late_orders": 1,
        "notice_h": 0,
        "window_h": 1,
        "truck_lead_h": 9,
    }
    instance = generate(10, region=even_region(drive_h=3), recipe=keys)
    # A quarter of an hour to hitch and 3 h to drive, in steps of half an hour.
    assert {r.pickup.latest_s - r.known_from_s for r in instance.requests} == {3.5 * HOUR_S}


def test_the_papers_rules_alone_stay_in_format_version_1():
    keys = {"boxes_per_order": 3, "appointments": "6-9", "share_short_shifts": 0.5, "yards": 1}
    assert b'"version": 1' in instance_bytes(made(30, **keys))
