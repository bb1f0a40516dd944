"""Each rule of the truck profile, on a short cut of 1,200 m that has a way round of 2,000 m."""

import pytest

from tests.geodata.towns import about
from ttcrp.geodata.region.summary import summary
from ttcrp.geodata.rules.profile import read_profile
from ttcrp.geodata.rules.tags import road_kind
from ttcrp.problem import InputError

OPEN, SHUT = about(1200), about(2000)
DEFAULT = read_profile()


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"name": "Lê Lợi, xy=1 %20% T"}, (OPEN, OPEN)),
        ({"highway": "footway"}, (SHUT, SHUT)),
        ({"highway": "service"}, (SHUT, SHUT)),
        ({"area": "yes"}, (SHUT, SHUT)),
        ({"access": "private"}, (SHUT, SHUT)),
        ({"access": "no", "vehicle": "yes"}, (OPEN, OPEN)),
        ({"vehicle": "yes", "motor_vehicle": "no"}, (SHUT, SHUT)),
        ({"motor_vehicle": "no", "hgv": "designated"}, (OPEN, OPEN)),
        ({"access": "yes", "hgv": "no"}, (SHUT, SHUT)),
        ({"hgv:backward": "no"}, (OPEN, SHUT)),
        ({"maxheight": "12'6\""}, (SHUT, SHUT)),
        ({"maxweight:forward": "7,5 t"}, (SHUT, OPEN)),
        ({"oneway": "yes"}, (OPEN, SHUT)),
        ({"oneway": "-1"}, (SHUT, OPEN)),
        ({"oneway": "reversible"}, (SHUT, SHUT)),
        ({"oneway": "alternating"}, (OPEN, OPEN)),
        ({"oneway": "yes", "oneway:hgv": "no"}, (OPEN, OPEN)),
        ({"highway": "motorway"}, (OPEN, SHUT)),
        ({"highway": "motorway", "oneway": "no"}, (OPEN, OPEN)),
        ({"junction": "roundabout"}, (OPEN, SHUT)),
        ({"highway": "", "route": "ferry"}, (SHUT, SHUT)),
    ],
)
def test_tags_open_or_close_a_road(town, tags, expected):
    assert town.short_cut(**tags).there_and_back() == expected


@pytest.mark.parametrize(
    ("key", "too_low", "enough"),
    [
        (
            "maxweight",
            ["39.9", "30 t", "30t", "39000 kg", "44 st", "80,000 lbs", "3,5", "50;12"],
            [],
        ),
        ("maxweight", [], ["40", "40000 kg", "45 st", "90000 lbs", "none", "unsigned", "0"]),
        ("maxheight", ["4", "4.1 m", "3m50", "410 cm", "13 ft", "13'6", "13 ft 6 in"], ["4.2"]),
        ("maxheight", [], ["default", "14'", "13'10\"", "4,5", "450 cm", "9" * 400]),
        ("maxheight:physical", ["3.9"], ["5"]),
        ("maxweightrating:hgv", ["12"], ["44"]),
        ("maxaxleload", ["8"], ["11.5"]),
        ("maxbogieweight", ["16", "18 t"], ["24"]),
        ("maxunladenweight", ["7.5"], ["16"]),
        ("maxwidth", ["2.2"], ["3"]),
        ("maxlength", ["12"], ["18.75"]),
    ],
)
def test_limits_are_read_with_their_units(key, too_low, enough):
    kinds = {v: road_kind({"highway": "trunk", key: v}, DEFAULT) for v in too_low + enough}
    closing = [value for value, kind in kinds.items() if not kind.is_open]
    assert closing == too_low


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"barrier": "bollard"}, SHUT),
        ({"barrier": "bollard", "hgv": "yes"}, OPEN),
        ({"barrier": "toll_booth"}, OPEN),
        ({"barrier": "gate"}, OPEN),
        ({"barrier": "gate", "access": "no"}, SHUT),
        ({"barrier": "gate", "access": "private"}, SHUT),
        ({"barrier": "gate", "locked": "yes"}, SHUT),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, SHUT),
    ],
)
def test_barriers(town, tags, expected):
    town.short_cut().node((600, 0), **tags)
    assert town.there_and_back() == (expected, expected)


def test_a_site_beside_a_bollard_is_reached_from_its_own_side(town):
    town.short_cut().node((600, 0), barrier="bollard")
    assert town.there_and_back((0, 0), (650, 0)) == (about(2350), about(2350))


@pytest.mark.parametrize(
    ("tags", "profile"),
    [
        ({"highway": "", "route": "ferry"}, "ferries: true"),
        ({"maxbogieweight": "19"}, "vehicle: {weight_t: 18}"),
        ({"maxweight": "20"}, "vehicle: {weight_t: 18}"),
        ({"highway": "busway"}, "roads: {through: [primary, busway]}"),
        ({"hgv": "no"}, "access: {through: [yes, no]}"),
    ],
)
def test_a_users_profile_replaces_the_keys_that_it_has(town, tags, profile):
    assert town.short_cut(**tags).there_and_back(profile=profile) == (OPEN, OPEN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("vehicle: {wieght_t: 18}", "wieght_t.*weight_t"),
        ("vehicle: {height_m: -1}", "height_m"),
        ("vehicle: {height_m: .nan}", "height_m"),
        ("version: 2\nwheels: 18", "Upgrade"),
        ("- a list", "keys with values"),
    ],
)
def test_a_faulty_profile_is_named(town, text, message):
    with pytest.raises(InputError, match=f"profile.yaml.*{message}"):
        town.short_cut().there_and_back(profile=text)


@pytest.mark.parametrize("tags", [{"highway": "service"}, {"hgv": "destination"}])
def test_a_private_road_serves_its_site_by_either_gate_and_nobody_else(town, tags):
    region = town.short_cut(**tags).build((0, 0), (1200, 0), (300, 0))
    assert region.distance_m == (
        (0, SHUT, about(300)),
        (SHUT, 0, about(900)),
        (about(300), about(900), 0),
    )
    assert region.quality["pairs_shorter_through_a_third_site"] == 2


def test_public_roads_behind_a_private_gate_are_reached(town):
    town.road((0, 0), (300, 0))
    town.road((300, 0), (600, 0), access="private")
    town.road((600, 0), (900, 0), (1200, 0))
    town.node((900, 0), barrier="gate", access="private")
    assert town.there_and_back() == (OPEN, OPEN)


def test_neighbours_in_one_port_may_go_by_the_public_road(town):
    town.road((0, 0), (500, 0))
    town.road((0, 0), (0, 1000), (500, 1000), (500, 0), access="private")
    region = town.build((0, 100), (500, 100))
    assert region.distance_m[0][1] == about(700)
    assert len(region.path("A", "B")) < 8


@pytest.mark.parametrize(
    ("on_way", "on_node", "by_day"),
    [
        ({"hgv:conditional": "no @ (06:00-21:00)"}, {}, (SHUT, SHUT)),
        ({"hgv": "no", "hgv:conditional": "yes @ (21:00-06:00)"}, {}, (SHUT, SHUT)),
        ({"maxweight:conditional": "5 @ (06:00-21:00)"}, {}, (SHUT, SHUT)),
        ({"hgv:forward:conditional": "no @ (06:00-21:00)"}, {}, (SHUT, OPEN)),
        ({"oneway:conditional": "yes @ (06:00-21:00)"}, {}, (OPEN, SHUT)),
        ({}, {"barrier": "gate", "access:conditional": "no @ (06:00-21:00)"}, (SHUT, SHUT)),
        ({}, {"barrier": "gate", "locked:conditional": "yes @ (06:00-21:00)"}, (SHUT, SHUT)),
    ],
)
def test_a_ban_at_some_times_counts_unless_a_time_decides(town, on_way, on_node, by_day):
    town.short_cut(**on_way).node((600, 0), **on_node)
    assert town.there_and_back() == town.there_and_back(at="Mo 10:00") == by_day
    at_night = town.build((0, 0), (1200, 0), at="Mo 22:00")
    assert at_night.distance_m == ((0, OPEN), (OPEN, 0))
    assert "decided for Mo 22:00" in "".join(summary(at_night))


def test_a_road_with_a_timed_ban_serves_its_own_site_and_those_paths_are_counted(town):
    town.short_cut(**{"hgv:conditional": "no @ (06:00-21:00)"})
    region = town.build((0, 0), (1200, 0), (300, 0))
    assert region.distance_m[0] == (0, SHUT, about(300))
    assert "timed or unread rule: 4;" in "".join(summary(region))


@pytest.mark.parametrize(
    ("on_way", "on_node"),
    [
        ({"maxheight": "low"}, {}),
        ({"hgv:conditional": "no @ market days"}, {}),
        ({"oneway": "sometimes"}, {}),
        ({}, {"maxweight": "nặng"}),
    ],
)
def test_a_rule_that_cannot_be_read_is_not_driven_through(town, on_way, on_node):
    town.short_cut(**on_way).node((600, 0), **on_node)
    assert town.there_and_back() == town.there_and_back(at="Mo 10:00") == (SHUT, SHUT)


def test_values_that_cannot_be_read_are_counted_and_shown(town):
    town.short_cut(maxweight="nặng", **{"hgv:conditional": "no @ market days"})
    town.node((600, 0), maxweight="nặng")
    town.node((5, 5), maxweight="on no road")
    region = town.build((0, 0), (1200, 0))
    unread = {"maxweight=nặng": 2, "hgv:conditional=no @ market days": 1}
    assert region.quality["unread_tags"] == unread
    assert "could not be read: 3, such as 'maxweight=nặng' (2)" in "".join(summary(region))


def test_the_closed_bridge_before_a_site_is_named(town):
    town.road((0, 0), (2000, 0))
    town.road((2000, 0), (2030, 0), maxweight="10", name="Cầu Đá")
    town.road((2030, 0), (4000, 0))
    closure = r"way 2 \(Cầu Đá, maxweight=10\)"
    with pytest.raises(InputError, match=f"'B' is 300 m from.*{closure}"):
        town.build((0, 0), (2300, 0))
    with pytest.raises(InputError, match=f"'C' is on an island.*{closure}"):
        town.build((0, 0), (100, 0), (3500, 0))


def test_a_straight_leg_stands_in_for_a_short_stretch_of_closed_street(town):
    town.road((0, 0), (2000, 0))
    town.road((2000, 0), (2000, 900), hgv="no")
    region = town.build((0, 0), (2000, 300))
    assert region.distance_m[0][1] == about(2300)
    assert "B, 300 m past way 2 (hgv=no)" in region.quality["warnings"][0]


def test_a_yard_behind_a_weight_limit_is_served_from_the_street_unless_that_is_a_bridge(town):
    town.road((0, 0), (2000, 0))
    town.road((2000, 0), (2030, 0), highway="service", maxweight="10")
    town.road((2030, 0), (2300, 0), highway="service")
    assert town.there_and_back((0, 0), (2200, 0))[0] == about(2200)
    town.ways[1][1]["bridge"] = "yes"
    with pytest.raises(InputError, match=r"way 2 \(maxweight=10\)"):
        town.build((0, 0), (2200, 0))
