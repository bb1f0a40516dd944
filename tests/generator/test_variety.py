"""Each key that shapes demand, times and equipment does what it says."""

from collections import Counter
from itertools import combinations
from statistics import mean

import pytest

from tests.generator.regions import HOUR_S, even_region
from tests.generator.test_rules import START_S, made, of_kind, visits_at
from ttcrp.generating import generate
from ttcrp.problem import SiteKind


def counts(instance, kind):
    return Counter(visit.site for visit in visits_at(instance, kind))


def top_share(counter, top=1):
    return sum(count for _, count in counter.most_common(top)) / counter.total()


def drive_s(instance, origin, destination):
    return instance.duration_s[instance.site_index[origin]][instance.site_index[destination]]


def test_one_port_and_a_few_customers_dominate():
    instance = made(
        1000, share_main_port=0.8, customers=12, top_customers=2, share_top_customers=0.5
    )
    assert top_share(counts(instance, SiteKind.PORT)) == pytest.approx(0.8, abs=0.05)
    assert len(counts(instance, SiteKind.WAREHOUSE)) == 12
    assert top_share(counts(instance, SiteKind.WAREHOUSE), 2) == pytest.approx(0.5, abs=0.05)


def test_customers_are_near_or_far():
    def drives_s(distance):
        instance = made(300, customer_distance=distance)
        return mean(
            drive_s(instance, r.pickup.site, r.delivery.site) for r in of_kind(instance, "IF")
        )

    assert 1.2 * drives_s("near") < drives_s("any") < drives_s("far") / 1.2


def test_clustered_customers_lie_closer_together():
    def spread_s(**keys):
        instances = [made(60, seed, **keys) for seed in range(5)]
        return mean(
            drive_s(each, a.site, b.site)
            for each in instances
            for a, b in combinations(visits_at(each, SiteKind.WAREHOUSE), 2)
        )

    assert spread_s(customer_clusters=1) < spread_s() / 2


def test_widths_and_services_fill_their_ranges():
    instance = made(400, window_h=2, window_spread_h=6, service_min=10, service_spread_min=50)
    visits = visits_at(instance, SiteKind.WAREHOUSE)
    widths_h = sorted((visit.latest_s - visit.earliest_s) / HOUR_S for visit in visits)
    assert 2 <= widths_h[0] < 2.2 < 7.8 < widths_h[-1] <= 8
    services_min = sorted(visit.service_s / 60 for visit in visits)
    assert 10 <= services_min[0] < 12 < 58 < services_min[-1] <= 60


def test_appointments_follow_their_daily_pattern():
    instance = made(400, appointments={"06:00-09:00": 3, "14:00-15:00": 1})
    times_s = [visit.earliest_s - START_S for visit in visits_at(instance, SiteKind.WAREHOUSE)]
    hours = Counter(time_s // HOUR_S % 24 for time_s in times_s)
    assert hours.keys() == {6, 7, 8, 14}
    assert hours[14] / hours.total() == pytest.approx(0.25, abs=0.03)
    assert {time_s // HOUR_S // 24 for time_s in times_s} == {0, 1, 2}


def test_the_boxes_of_an_order_share_sites_and_windows():
    instance = made(240, boxes_per_order=4, share_40ft=0, share_empties_at_ports=0)
    orders = Counter((r.kind, r.pickup, r.delivery) for r in instance.requests)
    assert Counter(orders.values()) == {4: 60}


def test_shifts_are_unlike_and_equipment_is_kept_at_few_depots():
    keys = {
        "share_short_shifts": 0.5,
        "shift_h": 8,
        "shift_spread_h": 4,
        "yards": 2,
        "empty_depots": 1,
    }
    instance = made(100, trucks_per_request=0.21, **keys)
    short = [truck for truck in instance.trucks if truck.available_until_s]
    lengths_h = {(truck.available_until_s - truck.available_from_s) / HOUR_S for truck in short}
    assert len(lengths_h) == len({truck.available_from_s for truck in short}) == 10
    assert all(8 <= length_h <= 12 for length_h in lengths_h)
    assert len({t.start_site for t in instance.trucks} | {t.depot for t in instance.trailers}) == 2
    assert len({empty.depot for empty in instance.containers}) == 1


@pytest.mark.parametrize(("share", "trucks"), [(0.01, 1), (0.99, 19), (1, 20), (1.01, 21), (2, 40)])
def test_the_fleet_is_a_share_of_the_need(share, trucks):
    """Twenty 40ft boxes that are all due at one moment need twenty trucks."""
    keys = {"mix": {"IF": 1}, "share_40ft": 1, "window_h": 0, "horizon_h": 0.01, "port_slack_h": 0}
    instance = generate(20, region=even_region(drive_h=1), recipe=keys | {"fleet_share": share})
    assert len(instance.trucks) == trucks


@pytest.mark.parametrize(
    "harder",
    [
        {"horizon_h": 24},
        {"window_h": 1},
        {"share_40ft": 1},
        {"customer_distance": "far"},
        {"appointments": "6-8"},
        {"driving_limits": "eu"},
        {"warehouse_hours": "8-14"},
        {"share_short_shifts": 0.5},
    ],
)
def test_harder_work_gets_more_trucks(harder):
    assert len(made(300, fleet_share=1, **harder).trucks) > len(made(300, fleet_share=1).trucks)
