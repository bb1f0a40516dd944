"""Speeds by the hour and zones, from the region, the workbook and the options."""

from dataclasses import replace

import pytest

from tests.app.orders.workbooks import REGION, at, orders
from ttcrp import InputError
from ttcrp.geodata import HourlySpeed, Traffic, TrafficZone

BUSY = replace(
    REGION,
    traffic=Traffic(
        (HourlySpeed("10:00-11:00", 50),),
        (TrafficZone("Town", open="21:00-06:00", inside_s={"W02": 300}),),
    ),
)


def day(instance, site=None):
    """The steps on the day of the order, by the hour: on the roads, or in a site's zone."""
    zone = site and instance.sites[instance.site_index[site]].zone
    profile = next(p for p in instance.speed_profiles if not zone or p.id == zone.profile)
    steps = {(from_s - at(0)) / 3600: percent for from_s, percent in profile.steps}
    return {hour: percent for hour, percent in steps.items() if 0 < hour < 24}


@pytest.mark.parametrize("speed", ["60%", "60 %", 60, 0.6])
@pytest.mark.parametrize(
    ("name", "header", "hours"),
    [("traffic", "hours,speed", "Mo-Fr 06:00-09:00"), ("Giao thông", "Khung giờ,Tốc độ", "6h-9h")],
)
def test_rush_hours_are_read_from_a_table(build, name, header, hours, speed):
    assert day(build(orders() | {name: [header, [hours, speed]]})) == {6: 60, 9: 100}


def test_a_pattern_is_named_in_the_settings_or_by_option(build):
    named = orders() | {"Thiết lập": "Thiết lập,Giá trị\nGiao thông,giờ cao điểm"}
    assert day(build(named)) == {6: 60, 9: 100, 16: 60, 19.5: 100}
    assert build(named) == build(orders(), traffic="rush-hours")
    assert build(named, traffic="none") == build(orders())


def test_a_site_has_its_lorry_ban(build):
    sites = "Tên,Nằm tại,Giờ cấm tải,Chạy trong vùng (phút)\nW01,,6h-21h,20\nMill,W03,6h-21h,"
    instance = build(orders(delivery_site="Mill") | {"sites": sites})
    assert {s.id: s.zone.inside_s for s in instance.sites if s.zone} == {"W01": 1200, "Mill": 900}
    assert (day(instance), day(instance, "Mill")) == ({}, {6: 0, 21: 100})


def test_a_zone_has_its_hours_in_the_table_of_traffic(build):
    sheets = orders() | {"traffic": "zone,hours,speed\nCity,07:00-08:00,ban\n,12:00-13:00,80%"}
    instance = build(sheets | {"sites": "id,zone\nW01,city"})
    assert day(instance, "W01") == {7: 0, 8: 100, 12: 80, 13: 100}
    with pytest.raises(InputError, match=r"row 2, column zone: .*'Citty'.*Did you mean 'City'"):
        build(sheets | {"sites": "id,zone\nW01,Citty"})


def test_a_column_of_sales_areas_binds_nothing(build):
    assert not build(orders() | {"sites": "id,zone\nW01,North"}).speed_profiles
    assert "'North'" in build.said


def test_the_regions_traffic_holds_and_stated_speeds_keep_its_bans(build):
    own = build(orders(), region=BUSY)
    assert (day(own), day(own, "W02")) == ({10: 50, 11: 100}, {6: 0, 21: 100})
    stated = build(orders() | {"traffic": "hours,speed\n12:00-13:00,80%"}, region=BUSY)
    assert (day(stated), day(stated, "W02")) == ({12: 80, 13: 100}, {6: 0, 21: 100})
    assert not build(orders(), region=BUSY, traffic="none").speed_profiles
