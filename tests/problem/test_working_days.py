"""The checks and the fingerprint of equipment, shifts, money and speeds."""

from dataclasses import replace

import pytest

from tests.formats.samples import DAWN_S, OPERATIONS, PLAIN, WORKING_DAY, with_part
from ttcrp.problem import Costs, InputError, SpeedProfile, Zone
from ttcrp.problem.features import WORKING_DAY_FEATURES
from ttcrp.problem.parts import PRICES

INDEX = WORKING_DAY.profile_index


def changed(part, **fields):
    if part in ("pickup", "delivery"):
        fields = {part: replace(getattr(WORKING_DAY.requests[0], part), **fields)}
        part = "requests"
    return with_part(WORKING_DAY, part, **fields) if part else replace(WORKING_DAY, **fields)


def with_place(place):
    return ((0, place, *INDEX[0][2:]), *INDEX[1:])


@pytest.mark.parametrize(
    ("part", "fields", "message"),
    [
        ("trailers", {"payload_kg": -1}, "trailer 'M1': payload_kg is '-1'"),
        ("trailers", {"units": 0}, "trailer 'M1': units is '0'"),
        ("trailers", {"available_from_s": -1}, "trailer 'M1': the availability has a bound at"),
        ("trucks", {"payload_kg": 1.5}, "truck 'T1': payload_kg is '1.5'"),
        ("trucks", {"shifts_s": ()}, "truck 'T1': it lists no shift"),
        ("trucks", {"shifts_s": ((DAWN_S + 1, DAWN_S),)}, "the shift number 1 closes"),
        ("trucks", {"shifts_s": ((DAWN_S, DAWN_S + 9),) * 2}, "before number 1 ends"),
        ("trucks", {"shifts_s": ((DAWN_S - 1, DAWN_S),)}, "before it is available at"),
        ("trucks", {"shifts_s": ((DAWN_S, DAWN_S + 86_401),)}, "but it is available only until"),
        ("requests", {"trucks": ()}, "request 'A': it has no truck"),
        ("requests", {"trucks": ("T11",)}, "truck 'T11' is not a truck. Did you mean 'T1'"),
        ("requests", {"trucks": "T1"}, "trucks must be of type tuple"),
        ("requests", {"alone": 1}, "alone must be of type bool"),
        ("requests", {"outsource_cost": 10**12 + 1}, "outsource_cost is .* whole units of money"),
        ("pickup", {"due_s": "noon"}, "the pickup due time must be of type int"),
        ("delivery", {"per_late_hour": -1}, "request 'A': delivery per_late_hour is '-1'"),
        ("sites", {"zone": Zone(profile="cty", inside_s=1)}, "not a speed profile.*'city'"),
        ("sites", {"zone": Zone(profile="city", inside_s=-1)}, "site 'D1': inside_s is '-1'"),
        ("speed_profiles", {"id": "city"}, "duplicate id 'city'"),
        ("speed_profiles", {"steps": ((5, 401),)}, "the speed of step number 1 is '401'"),
        ("speed_profiles", {"steps": ((5, 50), (5, 60))}, "no later than the one before it"),
        ("speed_profiles", {"steps": ((5, 0),)}, "could stand for ever"),
        ("speed_profiles", {"steps": (5,)}, "Give a moment and a percentage"),
        (None, {"costs": {"per_km": 1}}, "costs must be of type Costs"),
        (None, {"costs": Costs(per_km=0.5)}, "per_km of costs is '0.5'"),
        (None, {"costs": Costs(currency=" ")}, "cannot be a currency"),
        (None, {"profile_index": INDEX[1:]}, "profile_index: it has 5 rows for 6 sites"),
        (None, {"profile_index": with_place(3)}, "from 'D1' to 'D2': .* from 0 to 2"),
        (None, {"speed_profiles": (), "sites": PLAIN.sites}, "there are no speed_profiles"),
    ],
)
def test_a_fault_is_named(part, fields, message):
    with pytest.raises(InputError, match=message):
        changed(part, **fields)


@pytest.mark.parametrize("limit", ["MAX_SHIFTS", "MAX_SPEED_STEPS", "MAX_SPEED_PROFILES"])
def test_too_many_are_refused(monkeypatch, limit):
    monkeypatch.setattr(f"ttcrp.problem.limits.{limit}", 1)
    with pytest.raises(InputError, match="more than the limit of 1"):
        replace(WORKING_DAY)


def test_the_sample_has_every_key():
    assert WORKING_DAY.features >= WORKING_DAY_FEATURES


def test_each_key_changes_the_fingerprint():
    worlds = [
        WORKING_DAY,
        *(changed("trailers", **{key: 7}) for key in ("payload_kg", "units", "available_from_s")),
        changed("trucks", payload_kg=0),
        changed("trucks", payload_kg=None),
        changed("trucks", shifts_s=((DAWN_S, DAWN_S + 1),)),
        changed("requests", trucks=("T1",)),
        changed("requests", alone=False),
        changed("requests", outsource_cost=0),
        changed("requests", outsource_cost=None),
        *(changed(end, due_s=7) for end in ("pickup", "delivery")),
        *(changed(end, per_late_hour=7) for end in ("pickup", "delivery")),
        *(changed(None, costs=replace(WORKING_DAY.costs, **{price: 7})) for price in PRICES),
        changed(None, costs=Costs()),
        changed(None, costs=None),
        changed("speed_profiles", steps=((7, 50),)),
        changed("sites", zone=Zone(profile="city", inside_s=7)),
        changed("sites", zone=Zone(profile="road", inside_s=7)),
        changed(None, profile_index=with_place(2)),
        changed(None, profile_index=None),
    ]
    assert len({world.fingerprint for world in worlds}) == len(worlds)


def test_the_order_of_lists_and_the_currency_do_not_change_the_fingerprint():
    world = changed("requests", trucks=WORKING_DAY.requests[0].trucks[::-1])
    lists = ("sites", "trucks", "trailers", "requests", "speed_profiles")
    matrices = {name: getattr(world, name) for name in ("distance_m", "duration_s")}
    matrices["profile_index"] = [[2 - place for place in row] for row in INDEX]
    backwards = replace(
        world,
        **{name: getattr(world, name)[::-1] for name in lists},
        **{name: [row[::-1] for row in rows[::-1]] for name, rows in matrices.items()},
        costs=replace(world.costs, currency="EUR"),
    )
    assert backwards.fingerprint == WORKING_DAY.fingerprint


def test_no_index_means_the_first_profile():
    profiles = SpeedProfile(id="b", steps=((5, 50),)), SpeedProfile(id="a")
    implied = replace(PLAIN, speed_profiles=profiles)
    stated = replace(PLAIN, speed_profiles=profiles[::-1], profile_index=[[1] * 6] * 6)
    assert implied.fingerprint == stated.fingerprint


def test_an_instance_with_none_of_the_keys_keeps_its_fingerprint():
    assert (PLAIN.fingerprint, OPERATIONS.fingerprint) == ("d04a9ce9a58c761c", "868b58c531b2229a")
