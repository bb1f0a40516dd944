"""Past the limits on JSON, matrices, opening hours and published legs are read in parts."""

from dataclasses import replace

import pytest

import ttcrp
from ttcrp.formats import instance_bytes, read_instance
from ttcrp.formats.documents import json_text
from ttcrp.problem import InputError, SpeedProfile

SITES = [f"a:{number}" for number in range(30)]


def world(hours=None):
    model = ttcrp.Model("world", travel_measure="time")
    for site in SITES:
        model.add_site(site, "depot", open=hours)
    model.set_matrices([[1000 * (a != b) for b in SITES] for a in SITES])
    return model.instance()


OPEN_AT_TIMES = world([(day * 86_400, day * 86_400 + 3600) for day in range(20)])


@pytest.fixture
def read(monkeypatch, tmp_path):
    monkeypatch.setattr(json_text, "MAX_JSON_CONTAINERS", 100)
    monkeypatch.setattr(json_text, "MAX_JSON_VALUES", 200)
    monkeypatch.setattr("ttcrp.formats.matrices._UNSHARED_ENTRIES", 0)

    def read(data):
        (tmp_path / "world.json").write_bytes(data)
        return read_instance(tmp_path / "world.json")

    return read


def test_a_native_file_reads_whole_and_shares_its_numbers(read):
    found = read(instance_bytes(OPEN_AT_TIMES))
    assert found == OPEN_AT_TIMES
    assert found.distance_m[0][1] is found.distance_m[1][0]


def test_the_profiles_of_a_large_file_are_read_too(read):
    index = [[(a * b) % 2 for b in range(30)] for a in range(30)]
    profiles = SpeedProfile(id="a:0", steps=((5, 50),)), SpeedProfile(id="b")
    profiled = replace(OPEN_AT_TIMES, speed_profiles=profiles, profile_index=index)
    assert read(instance_bytes(profiled)) == profiled


def test_a_published_file_reads_whole(read):
    assert read(instance_bytes(world(), format="published")) == world()


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("json", b'"a:1": [', b'"a:2": [', "row stands twice"),
        ("json", b'"name"', b'"sites": [], "name"', "'sites' stands twice"),
        ("json", b'"kind"', b'"knid"', "unknown key 'knid'"),
        ("json", b"\n}\n", b"", "cut short"),
        ("json", b'"trucks": [', b'"trucks": [' + b"[]," * 100 + b"0", "than the limit of 100"),
        ("published", b'"srcCode"', b'"distance": 1, "srcCode"', "stands twice"),
        ("published", b'"srcCode"', b'"toll": 1, "srcCode"', "unknown field `toll`"),
    ],
    ids=range(7),
)
def test_a_fault_is_still_refused(read, format, old, new, message):
    data = instance_bytes(OPEN_AT_TIMES if format == "json" else world(), format=format)
    with pytest.raises(InputError, match=message):
        read(data.replace(old, new, 1))


def test_what_could_not_be_read_is_not_written(monkeypatch):
    monkeypatch.setattr("ttcrp.formats.native.instance.MAX_OPENING_PERIODS", 599)
    with pytest.raises(InputError, match="600 opening periods"):
        instance_bytes(OPEN_AT_TIMES)
