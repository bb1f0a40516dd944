"""What tags mean for the default truck. test_profile.py shows that routes follow the meaning."""

import math

import pytest

from tests.geodata.towns import about
from ttcrp.geodata import build_region
from ttcrp.geodata.rules.access import Access
from ttcrp.geodata.rules.measures import METRES, TONNES, parse_limit
from ttcrp.geodata.rules.profile import profile_from, read_profile
from ttcrp.geodata.rules.tags import node_kind, road_kind
from ttcrp.problem import InputError

DEFAULT = read_profile()
OPEN, DOUBTFUL, SITE_ONLY, SHUT = "open", "site only, for doubt", "site only", "shut"


def meaning(text, profile=DEFAULT):
    """Of tags written like "hgv=no + width=3"."""
    tags = dict(tag.split("=", 1) for tag in text.split(" + "))
    kind = road_kind({"highway": "primary"} | tags, profile)
    if not kind.is_open:
        return SHUT
    return (DOUBTFUL if kind.is_doubtful else SITE_ONLY) if kind.site_only else OPEN


@pytest.mark.parametrize(
    ("units", "amount", "texts"),
    [
        (
            TONNES,
            10,
            ["10 tấn", "10 Tấn", "10tan", "10T", "10 t.", "10 to", "100 tạ", "<10", "10 т"],
        ),
        (
            TONNES,
            7.5,
            ["7,5", "7T5", "7500", "7.500 kg", "7,500 kg", "7 500 kg", "7,500 t", "7.5t mgw"],
        ),
        (METRES, 3.5, ["3,5 mét", "3m5", "3m50", "3.5 M", "3500 mm", "~3.5", "3.5-4", "3 m 50 cm"]),
        (METRES, 3.81, ["12'6\"", "12\u20196\u201d", "12' 6''", "12'-6\"", "12 feet 6 inches"]),
        (TONNES, 8, ["8 tấn/trục", "8t per axle", "8 tấn (xe tải)", "8T xe tải", "8 metric tons"]),
        (TONNES, math.inf, ["none", "default", "0", "no sign", "No-Sign"]),
        (METRES, None, ["350", "low", "4.5 (3.5 at the sides)"]),
        (TONNES, None, ["heavy", "3 m", "1.2.3", "-", "nan", "13 6", "5 xe", "9" * 400]),
    ],
)
def test_spellings_of_limits(units, amount, texts):
    assert [parse_limit(text, units) for text in texts] == [pytest.approx(amount)] * len(texts)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("est_width=2", SHUT),
        ("width=2,4 m", SHUT),
        ("width=3", OPEN),
        ("smoothness=impassable", SHUT),
        ("smoothness=bad + surface=gravel", OPEN),
        ("impassable=yes + hgv=yes", SHUT),
        ("construction=yes", SHUT),
        ("construction=minor", OPEN),
        ("construction=primary", OPEN),
        ("proposed=yes", SHUT),
        ("proposed=trunk", OPEN),
        ("smoothness=Very horrible", SHUT),
        ("surface=dirt; mud", SHUT),
        ("hgv=local", SITE_ONLY),
        ("hgv:trailer=no + trailer=yes", SHUT),
        ("maxaxles=4", SHUT),
        ("maxaxles=5", OPEN),
        ("highway=pedestrian", SHUT),
        ("highway=pedestrian + access=yes", SHUT),
        ("highway=pedestrian + hgv=delivery", SITE_ONLY),
        ("highway=pedestrian + motor_vehicle=yes + maxweight=7.5", SHUT),
        ("highway=pedestrian + motor_vehicle=yes + hgv=no", SHUT),
        ("highway=pedestrian + vehicle:conditional=delivery @ (06:00-11:00)", DOUBTFUL),
        ("highway=busway + access=no + hgv=designated", SITE_ONLY),
        ("highway=path + motor_vehicle=yes", SHUT),
        ("goods=no", SHUT),
        ("motorcar=no + hgv=designated", OPEN),
        ("motorcar=no + motor_vehicle=yes", SHUT),
        ("motorcar=yes + motor_vehicle=no", OPEN),
        ("motorcar=destination + access=no", SITE_ONLY),
        ("motorcar=yes + motor_vehicle=no + hgv=no", SHUT),
        ("motorcar=yes + motor_vehicle=no + goods=no", SHUT),
        ("motorcar=yes + motor_vehicle:conditional=no @ (weight>7.5)", SHUT),
        ("motorcar=yes + access=no + access:conditional=no @ (weight>44)", OPEN),
        ("motorcar=yes + motor_vehicle:conditional=no @ (06:00-21:00)", DOUBTFUL),
        ("motorcar=yes + hgv=yes + access:conditional=no @ (06:00-21:00)", OPEN),
        ("maxweight:conditional:hgv=10 @ (06:00-21:00)", DOUBTFUL),
        ("opening_hours=06:00-18:00", DOUBTFUL),
        ("motorcar=yes + hgv=delivery + access:conditional=no @ (weight>7.5)", SITE_ONLY),
        ("opening_hours=24/7", OPEN),
        ("goods=yes + motor_vehicle=no", SHUT),
        ("hgv:conditional=no @ (00:00-24:00)", SHUT),
        ("hgv:conditional=no @ (Mo-Su)", SHUT),
        ("hgv:conditional=no @ (24h)", SHUT),
        ("hgv:conditional=no @ 24/7", SHUT),
        ("hgv:conditional=no @ (Mo-Su 0:00-23:59)", SHUT),
        ("hgv:conditional=no @ (06:00-18:00,18:00-06:00)", SHUT),
        ("hgv:conditional=no @ (Jan-Dec)", SHUT),
        ("hgv:conditional=no @ (Mo-Fr); no @ (Sa,Su,PH)", SHUT),
        ("hgv:conditional=no @ (Mo-Sa)", DOUBTFUL),
        ("hgv:conditional=no @ (Jan-Nov)", DOUBTFUL),
        ("hgv:conditional=no @ (PH)", DOUBTFUL),
        ("hgv:conditional=no @ (sunset-sunrise)", DOUBTFUL),
        ("hgv:conditional=no @ (2024 Jan 01-2025 Dec 31)", DOUBTFUL),
        ("hgv:conditional=destination @ (06:00-21:00)", DOUBTFUL),
        ("hgv=no + hgv:conditional=yes @ market days", SHUT),
        ("motorcar=destination", SITE_ONLY),
        ("trailer=no + hgv=yes", SHUT),
        ("trailer=yes + access=no", SHUT),
        ("hgv_articulated=no + hgv=yes", SHUT),
        ("hgv:lanes=no|no", SHUT),
        ("hgv:lanes=no|", OPEN),
        ("maxheight:lanes=3.5|4.5", OPEN),
        ("maxheight=below_default", SHUT),
        ("maxgcweight=30", SHUT),
        ("hgv:maxweight=7.5", SHUT),
        ("maxweight=10 + maxweight:hgv=none", OPEN),
        ("maxweight=10 + maxweight:destination=none", SITE_ONLY),
        ("maxweight=10 + maxweight:conditional=none @ delivery", SITE_ONLY),
        ("maxweight=10 + maxweight:conditional=none @ agricultural", SHUT),
        ("hgv:conditional=no @ (weight>44)", OPEN),
        ("hgv:conditional=no @ weight>=40 tấn", SHUT),
        ("access:conditional=no @ (length>12 AND height > 4)", SHUT),
        ("hgv:conditional=destination @ (weight>7.5)", SITE_ONLY),
        ("hgv=no + hgv:conditional=yes @ (weight<7.5)", SHUT),
        ("hgv=yes + vehicle:conditional=no @ (weight>3.5)", OPEN),
        ("hgv:conditional=no @ (weight>3.5); yes @ (weight>30)", OPEN),
        ("hgv:conditional=no @ (weight>44 AND 06:00-21:00)", OPEN),
        ("hgv:conditional=no @ (weight>10 AND 06:00-21:00)", DOUBTFUL),
        ("hgv=no + hgv:conditional=yes @ (21:00-06:00)", DOUBTFUL),
        ("hgv:conditional=no @ (axles>=3)", SHUT),
        ("hgv:conditional=no @ (weight>44 OR length>12)", SHUT),
        ("hgv:conditional=no @ (weight>44; length>12)", SHUT),
        ("hgv:conditional=no @ (weight>44 or length>12 and height>5)", OPEN),
        ("hgv:conditional=no @ (weight>44), no @ (06:00-09:00)", DOUBTFUL),
        ("maxweight:conditional=5 @ wet", DOUBTFUL),
        ("bus:conditional=no @ (06:00-21:00)", OPEN),
    ],
)
def test_tags_on_a_way(tags, expected):
    assert meaning(tags) == expected


@pytest.mark.parametrize(
    ("hours", "at", "expected"),
    [
        ("Mo-Fr 06:00-21:00", "Mo 10:00", SHUT),
        ("Mo-Fr 06:00-21:00", "monday 21:00", OPEN),
        ("Mo-Fr 06:00-21:00", "Sat 10", OPEN),
        ("Mo-Fr 06:00-21:00; PH off", "Mo 10:00", SHUT),
        ("Su,PH 00:00-22:00", "Mo 10:00", OPEN),
        ("Fr 22:00-05:00", "Sa 04:00", SHUT),
        ("6h-9h, 16h30-19h30", "We 17:00", SHUT),
        ("Mo-Fr 09:00-15:00; Mo-Fr 18:00-20:00; Sa-Su 24h", "Tu 10:00", SHUT),
        ("Mo-Su 06:00-21:00; Su off", "Su 10:00", OPEN),
        ("Sep 2 00:00-13:00; Sa-Su 00:00-23:59", "Sa 10:00", SHUT),
        ("Mon-Friday 06:00 - 21:00", "Fr 10:00", SHUT),
        ("T2-T6 6h-21h", "Fr 10:00", SHUT),
        ("T7,CN 6h-21h", "Su 10:00", SHUT),
        ('"when the lights flash"', "Mo 10:00", DOUBTFUL),
        ("Nov-Apr", "Mo 10:00", DOUBTFUL),
        ("Nov-Apr 06:00-09:00", "Mo 10:00", OPEN),
        ("Nov-Apr", "2027-01-11 10:00", SHUT),
        ("2026 May 22-2026 Oct 07", "2027-06-01T10:00", OPEN),
    ],
)
def test_hours_are_decided_for_a_time(hours, at, expected):
    assert meaning(f"hgv:conditional=no @ ({hours})", read_profile(at=at)) == expected


@pytest.mark.parametrize("at", ["10:00", "Mo", "Mo 25:00", "Xy 10:00", "2027-02-30 10:00", ""])
def test_a_time_that_is_none_is_refused(at):
    with pytest.raises(InputError, match="Mo 10:00"):
        read_profile(at=at)


def test_a_cars_profile_is_not_bound_by_the_bans_of_trucks():
    car = profile_from({"access": {"keys": ["motorcar", "motor_vehicle", "vehicle", "access"]}})
    assert meaning("hgv=no + goods=no + trailer=no + access=no + motorcar=yes", car) == OPEN


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"maxheight": "3.5"}, Access.CLOSED),
        ({"hgv:conditional": "no @ (weight>10)"}, Access.CLOSED),
        ({"barrier": "gate", "width": "2"}, Access.CLOSED),
        ({"barrier": "gate", "motorcar": "no"}, Access.CLOSED),
        ({"barrier": "gate", "access": "no", "motorcar": "yes"}, Access.THROUGH),
        ({"barrier": "bollard", "motorcar": "yes"}, Access.CLOSED),
        ({"barrier": "gate", "access": "permissive", "locked": "yes"}, Access.SITE_ONLY),
        ({"highway": "crossing", "access": "no"}, Access.THROUGH),
        ({"highway": "crossing", "maxheight": "3"}, Access.CLOSED),
        ({"barrier": "Gate;lift gate"}, Access.THROUGH),
        ({"barrier": "height_restrictor"}, Access.SITE_ONLY),
        ({"barrier": "height_restrictor", "maxheight": "4.5"}, Access.THROUGH),
        ({"barrier": "toll_booth", "opening_hours": "06:00-22:00"}, Access.THROUGH),
        ({"barrier": "gate;bollard"}, Access.CLOSED),
        ({"railway": "level_crossing", "disused": "yes"}, Access.THROUGH),
        ({"highway": "stop", "width": "1"}, Access.THROUGH),
    ],
)
def test_tags_on_a_node(tags, expected):
    assert node_kind(tags, DEFAULT).access is expected


@pytest.mark.parametrize(
    "tags",
    [{"impassable": "yes"}, {"maxaxleload:hgv": "8"}, {"maxweight:hgv:conditional": "9 @ 24/7"}],
)
def test_a_node_is_found_by_any_tag_that_stops_the_truck(town, tags):
    town.short_cut().node((600, 0), **tags)
    assert town.there_and_back() == (about(2000), about(2000))


def test_a_pedestrian_street_that_admits_trucks_serves_only_its_own_sites(town, tmp_path):
    points, export = [(0, 0), (1200, 0), (600, 0)], tmp_path / "roads.graphml"
    town.short_cut(highway="pedestrian", hgv="yes")
    region = town.build(*points, export_graphml=export, max_snap_m=10)
    assert region.distance_m[0] == (0, about(2000), about(600))
    again = build_region(region.sites, export, max_snap_m=10)
    assert again.distance_m[0] == (0, about(2000), about(600))


@pytest.mark.parametrize(("at", "metres"), [(None, 2000), ("Mo 10:00", 1200), ("Mo 23:00", 2000)])
def test_a_gate_is_closed_outside_its_opening_hours(town, at, metres):
    town.short_cut().node((600, 0), barrier="gate", opening_hours="06:00-18:00")
    assert town.there_and_back(at=at) == (about(metres), about(metres))


@pytest.mark.parametrize(
    ("rule", "tags"),
    [
        ("no straight on", {}),
        ("", {"type": "restriction:conditional", "restriction:conditional": "no_entry @ (Su)"}),
        ("", {"restriction:conditional:hgv": "no_straight_on @ (Su)"}),
    ],
)
def test_a_turn_is_banned_in_other_spellings(town, rule, tags):
    town.short_cut().restrict(rule, 1, (100, 0), 2, **tags)
    assert town.there_and_back() == (about(2000), about(1200))
