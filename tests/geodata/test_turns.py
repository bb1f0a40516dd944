"""Turn restrictions at a crossroads whose four arms are 500 m long."""

import pytest

from tests.geodata.towns import about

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


def test_a_truck_may_turn_round_in_a_site_but_pays_its_access_leg(town, arms):
    town.restrict("no_left_turn", arms[SOUTH], CENTRE, arms[WEST])
    region = town.build(SOUTH, WEST, (30, 100))
    assert region.distance_m[0][1] == about(1000 + 2 * 130)
    assert region.quality["pairs_shorter_through_a_third_site"] == 0


def test_a_site_on_the_junction_is_no_way_round_its_restriction(town, arms):
    town.restrict("only_straight_on", arms[SOUTH], CENTRE, arms[NORTH])
    assert town.build(SOUTH, WEST, CENTRE).distance_m[0][1:] == (BY_A_DEAD_END, about(500))


def test_no_u_turn_on_a_way_that_runs_through_leaves_going_on_open(town):
    through = town.road(SOUTH, CENTRE, NORTH)
    town.road(WEST, CENTRE)
    town.restrict("no_u_turn", through, CENTRE, through)
    assert town.there_and_back(SOUTH, NORTH) == (DIRECT, DIRECT)


def test_restrictions_that_cannot_be_applied_are_counted(town, arms):
    town.restrict("no_left_turn", arms[SOUTH], arms[NORTH], arms[WEST])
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
