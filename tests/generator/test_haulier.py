"""The preset `haulier`, held against the figures that were measured on 378 real orders."""

from collections import Counter
from statistics import mean, quantiles

import pytest

from tests.generator.regions import HOUR_S
from tests.generator.test_rules import START_S, made, of_kind
from ttcrp.generator import load_recipe
from ttcrp.problem import SiteKind, Size


@pytest.fixture(scope="module")
def sample():
    return made(4500, preset="haulier")


def orders(instance):
    return [request for request in instance.requests if not request.follows]


def at_customer(order):
    return order.delivery if order.kind in ("IF", "OE") else order.pickup


def shares(values):
    counts = Counter(values)
    return [count / counts.total() for _, count in counts.most_common()]


def share_of_early_appointments(instances):
    opens_s = (at_customer(order).earliest_s for each in instances for order in orders(each))
    return mean(3 * HOUR_S <= at_s - START_S <= 9 * HOUR_S for at_s in opens_s)


def test_a_day_has_the_hauliers_orders_and_fleet():
    days = [made(size, preset="haulier") for size in load_recipe("haulier").sizes]
    assert [len(orders(day)) for day in days] == [10, 21, 34]
    assert len(days[1].trucks) == pytest.approx(14, abs=1)
    assert len(days[1].trailers) == pytest.approx(28, abs=2)


def test_half_the_orders_have_two_legs_and_the_rest_swap_trailers(sample):
    links = [request.follows for request in sample.requests if request.follows]
    assert len(links) / len(orders(sample)) == 0.5
    assert {link.wait_s for link in links} == {2 * HOUR_S}
    first_legs = {link.request for link in links}
    singles = [order for order in orders(sample) if order.id not in first_legs]
    deliveries = [order for order in singles if order.kind in ("IF", "OE")]
    pickups = [order for order in singles if order.kind in ("OF", "IE")]
    assert len(deliveries) / len(pickups) == pytest.approx(100 / 89, abs=0.01)
    assert all(order.drop_trailer for order in deliveries)
    assert mean(bool(order.trailer) for order in pickups) == pytest.approx(79 / 89, abs=0.01)


def test_sizes_and_weights(sample):
    assert mean(o.size is Size.FT40 for o in orders(sample)) == pytest.approx(0.59, abs=0.02)
    for size, measured_t in {Size.FT20: [3, 13, 23], Size.FT40: [5, 5, 30]}.items():
        full = [request for request in of_kind(sample, "IF", "OF") if request.size is size]
        deciles_t = quantiles((request.weight_kg / 1000 for request in full), n=10)
        assert deciles_t[::4] == pytest.approx(measured_t, abs=1.5)
    assert sample.payload_kg == 30_000


def test_appointments_last_an_hour_and_most_open_early(sample):
    visits = map(at_customer, orders(sample))
    assert {visit.latest_s - visit.earliest_s for visit in visits} == {HOUR_S}
    assert share_of_early_appointments([sample]) == pytest.approx(0.91, abs=0.005)
    # A single day has trucks in fewer yards, so more of its appointments are out of reach.
    days = [made(32, seed, preset="haulier") for seed in range(30)]
    assert share_of_early_appointments(days) == pytest.approx(0.91, abs=0.02)


def test_the_busiest_port_customers_and_line(sample):
    ports = {site.id for site in sample.sites if site.kind is SiteKind.PORT}
    ends = (end.site for request in sample.requests for end in (request.pickup, request.delivery))
    by_port = shares(site for site in ends if site in ports)
    by_customer = shares(at_customer(order).site for order in orders(sample))
    by_line = shares(order.line for order in orders(sample))
    assert (len(by_port), len(by_customer), len(by_line)) == (8, 38, 16)
    busiest = (by_port[0], sum(by_customer[:3]), by_line[0])
    assert busiest == pytest.approx((0.68, 0.6, 0.32), abs=0.03)
