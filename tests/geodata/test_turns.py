"""Turn restrictions at a crossroads whose four arms are 500 m long."""

import pytest

from tests.geodata.towns import about
from ttcrp.geodata.region.summary import summary

SOUTH, WEST, NORTH, EAST, CENTRE = (0, -500), (-500, 0), (0, 500), (500, 0), (0, 0)
DIRECT, BY_A_DEAD_END = about(1000), about(2000)


@pytest.fixture
def arms(town):
    return {end: town.road(end, CENTRE) for end in (SOUTH, WEST, NORTH, EAST)}


def from_south(town, **options):
    return town.build(SOUTH, WEST, NORTH, EAST, **options).distance_m[0][1:]


def test_a_banned_turn_binds_one_direction_only(town, arms):
    town.restrict("no_left_turn", arms[SOUTH], CENTRE, arms[WEST])
    assert town.there_and_back(SOUTH, WEST) == (BY_A_DEAD_END, DIRECT)
    assert from_south(town) == (BY_A_DEAD_END, DIRECT, DIRECT)
    assert from_south(town, profile="turn_restrictions: false") == (DIRECT, DIRECT, DIRECT)


def test_an_only_rule_bans_the_other_turns(town, arms):
    town.restrict("only_straight_on", arms[SOUTH], CENTRE, arms[NORTH])
    assert from_south(town) == (BY_A_DEAD_END, DIRECT, BY_A_DEAD_END)


@pytest.mark.parametrize(
    ("rule", "tags", "expected"),
    [
        ("no_left_turn", {"except": "bicycle;hgv"}, DIRECT),
        ("no_left_turn", {"except": "psv"}, BY_A_DEAD_END),
        ("", {"restriction:hgv": "no_left_turn"}, BY_A_DEAD_END),
        ("", {"restriction:bus": "no_left_turn"}, DIRECT),
        ("no_left_turn", {"type": "restriction:hgv"}, BY_A_DEAD_END),
        ("no_left_turn", {"type": "restriction:bus"}, DIRECT),
    ],
)
def test_whom_a_restriction_binds(town, arms, rule, tags, expected):
    town.restrict(rule, arms[SOUTH], CENTRE, arms[WEST], **tags)
    assert from_south(town)[0] == expected


def test_a_truck_does_not_turn_round_where_two_ways_merely_join(town):
    south, west = town.road(SOUTH, CENTRE), town.road(WEST, CENTRE)
    town.road(CENTRE, (0, 20))
    town.road((0, 20), (0, 40))
    town.road((0, 40), NORTH)
    town.restrict("no_left_turn", south, CENTRE, west)
    assert town.there_and_back(SOUTH, WEST)[0] == BY_A_DEAD_END


def test_a_third_site_is_no_place_to_turn_round(town, arms):
    town.restrict("no_left_turn", arms[SOUTH], CENTRE, arms[WEST])
    region = town.build(SOUTH, WEST, (30, 100))
    assert region.distance_m[0][1] == BY_A_DEAD_END
    assert "another way: 1, such as A to B" in "".join(summary(region))


@pytest.mark.parametrize(("tags", "metres"), [({}, 3400), ({"highway": "turning_circle"}, 1600)])
def test_a_long_loop_beats_turning_round_but_not_a_turning_circle(town, tags, metres):
    south, west = town.road(SOUTH, CENTRE), town.road(WEST, CENTRE)
    town.road(CENTRE, (0, 300), (0, 600), (600, 600), (600, 0), CENTRE)
    for north in range(20, 300, 20):  # more side streets than are checked at first
        town.ways[2][0].insert(north // 20, town.node((0, north)))
        town.road((0, north), (-10, north))
    town.node((0, 300), **tags)
    town.restrict("no_left_turn", south, CENTRE, west)
    region = town.build(SOUTH, WEST)
    assert region.distance_m[0][1] == about(metres)
    assert region.quality["paths_turning_round"] == 0


@pytest.mark.parametrize("order", [1, -1])
def test_a_restriction_through_ways_binds_only_those_who_drive_all_of_it(town, order):
    town.short_cut(highway="footway")
    via = [town.road((100, 0), (400, 0)), town.road((1100, 0), (700, 0), (400, 0))]
    town.restrict("no_straight_on", 1, via[::order], 3)
    region = town.build((0, 0), (1200, 0), (500, 0))
    assert region.distance_m[0] == (0, about(2000), about(500))
    assert (region.distance_m[1][0], region.distance_m[2][1]) == (about(1200), about(700))


@pytest.mark.parametrize(
    "tags",
    [
        {"restriction": "", "restriction:conditional": "no_left_turn @ (Mo-Fr 07:00-09:00)"},
        {"day_on": "Monday", "day_off": "Friday", "hour_on": "7", "hour_off": "9"},
    ],
)
def test_a_restriction_at_some_hours(town, arms, tags):
    town.restrict("no_left_turn", arms[SOUTH], CENTRE, arms[WEST], **tags)
    assert from_south(town)[0] == BY_A_DEAD_END
    assert [from_south(town, at=at)[0] for at in ("Mo 8:00", "Su 8:00")] == [BY_A_DEAD_END, DIRECT]


def test_a_site_on_the_junction_is_no_way_round_its_restriction(town, arms):
    town.restrict("only_straight_on", arms[SOUTH], CENTRE, arms[NORTH])
    assert town.build(SOUTH, WEST, CENTRE).distance_m[0][1:] == (BY_A_DEAD_END, about(500))


def test_no_u_turn_on_a_way_that_runs_through_leaves_going_on_open(town):
    through = town.road(SOUTH, CENTRE, NORTH)
    town.road(WEST, CENTRE)
    town.restrict("no_u_turn", through, CENTRE, through)
    assert town.there_and_back(SOUTH, NORTH) == (DIRECT, DIRECT)


def test_restrictions_that_cannot_be_applied_are_counted(town, arms):
    town.restrict("no_left_turn", arms[SOUTH], [town.road(NORTH, (9, 600))], arms[WEST])
    town.restrict("no_left_turn", arms[SOUTH], EAST, arms[WEST])
    town.restrict("no_right_turn", arms[SOUTH], CENTRE, arms[EAST])
    region = town.build(SOUTH, WEST)
    counts = region.provenance["counts"]
    assert (counts["turn_restrictions_applied"], counts["turn_restrictions_ignored"]) == (1, 2)
    assert region.distance_m[0][1] == DIRECT


def test_no_site_is_snapped_to_a_road_that_restrictions_cut_off(town):
    main = town.road((-1000, 0), CENTRE, (1000, 0))
    town.restrict("no_left_turn", main, CENTRE, town.road(CENTRE, (0, 200)))
    assert town.there_and_back((-1000, 0), (100, 200)) == (about(1300), about(1300))
