import gzip
import json
from dataclasses import replace

import pytest

from tests.builders import empty, instance, request
from tests.formats.samples import LOGICAL_POINTS, PLAIN, RICH
from ttcrp.formats import (
    instance_bytes,
    read_instance,
    write_instance,
)
from ttcrp.problem import InputError, Size, TravelMeasure


def edited(tmp_path, old, new, *, world=RICH, format="json"):
    path = tmp_path / "small.json"
    write_instance(world, path, format=format)
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")
    return path


def refusal(action, *args, **options):
    with pytest.raises(InputError) as caught:
        action(*args, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("world", "name", "format"),
    [
        (RICH, "x.json", "json"),
        (RICH, "x.json.gz", "json"),
        (RICH, "folder", "csv"),
        (PLAIN, "small.txt", "published"),
        (instance(trucks=[], trailers=[], containers=[], return_depots=[]), "folder", "csv"),
    ],
)
def test_round_trip(tmp_path, world, name, format):
    assert write_instance(world, tmp_path / name, format=format) == ()
    assert read_instance(tmp_path / name) == world


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{", "\ufeff{"),
        (",77,", ',"77",'),
        (",77,", ",77.0,"),
        ('"version": 1', '"version": 1.0'),
        ("2019-06-14T06:15:00", "14/06/2019 06:15"),
        ("Bãi", "Ba\u0303i"),
    ],
)
def test_other_spelling_gives_the_same_instance(tmp_path, old, new):
    assert read_instance(edited(tmp_path, old, new)) == RICH


def test_native_file_has_a_line_for_each_entity_and_matrix_row():
    lines = [line.strip() for line in instance_bytes(RICH).decode().splitlines()]
    assert '{"id": "C2", "depot": "D1", "size": 40}' in lines
    assert '"P1": [100,100,0,100,77,100],' in lines
    assert any("Đơn 7" in line and "2019-06-14T08:30:00" in line for line in lines)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '"version": 1',
            '"version": 4, "new": 1',
            "format version '4', and this ttcrp reads up to 3",
        ),
        (
            '"latest"',
            '"latets"',
            "requests[0].pickup: unknown key 'latets'. Did you mean 'latest'?",
        ),
        ("T06:15:00", "T06:15:00+07:00", "request 'OE-0', pickup: '2019-06-14T06:15:00+07:00' has"),
        ("2019-06-14T06:15", "06/07/2019 06:15", "could have the day or the month first"),
        ("T06:15:00", "T06:15:00.5", "has a fraction of a second"),
        ("T06:15:00", "", "'2019-06-14' is not a date and time"),
        ("T06:15:00", "T05:15:00", "request 'OE-0': the pickup window closes"),
        (",77,", ",NaN,", "duration_s from 'P1' to 'W1': the entry is 'nan'"),
        (",77,", ",true,", "duration_s from 'P1' to 'W1': the entry is 'True'"),
        (",77,", ",7.5,", "the entry is '7.5'"),
        ('"P1": [', '"P9": [', "distance_m: the row of 'P1' is missing"),
        ('{"id": "D2"', '{"id": "D1"', "duplicate id 'D1'"),
    ],
)
def test_native_fault_is_named(tmp_path, old, new, message):
    error = refusal(read_instance, edited(tmp_path, old, new))
    assert message in error
    assert "small.json" in error


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (', "travelTime": 77.0', "", "duration_s from 'P1' to 'W1': the entry is missing"),
        ('"destCode": "D2"', '"destCode": "P1", "x": 1', "from 'D1' to 'D2': the entry is missing"),
        ('"destCode": "D2"', '"destCode": "D1"', "two entries disagree"),
        ('"portCode": "P1"', '"portCode": "P7"', "exLadenRequests[0]: 'P7' is not a code in ports"),
        ("lateDateTimePickupAtDepot", "lateDateTimePickupAtDept", "Did you mean"),
    ],
)
def test_published_fault_is_named(tmp_path, old, new, message):
    path = edited(tmp_path, old, new, world=PLAIN, format="published")
    assert message in refusal(read_instance, path)


def test_published_entities_name_sites_through_location_codes(tmp_path):
    write_instance(PLAIN, path := tmp_path / "small.txt", format="published")
    text = path.read_text("utf-8").replace('ode": "P1"', 'ode": "Port one"')
    for key in ("locationCode", "srcCode", "destCode"):
        text = text.replace(f'"{key}": "Port one"', f'"{key}": "P1"')
    path.write_text(text, "utf-8")
    assert read_instance(path) == PLAIN


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"trailer_return_s": 3}, "a time to return a trailer"),
        ({"return_depots": RICH.return_depots}, "one size only ('D2')"),
        ({"containers": [empty("C", "D2")]}, "takes none back ('D2')"),
        ({"requests": [request("A"), request("B", service_s=1)]}, "'A' 10 s, 'B' 1 s"),
        ({"travel_measure": TravelMeasure.DISTANCE}, "--travel-measure time"),
    ],
)
def test_published_format_refuses_facts_by_name(tmp_path, change, named):
    world, path = replace(PLAIN, **change), tmp_path / "out"
    assert named in refusal(write_instance, world, path, format="published", omit_labels=True)
    assert not path.exists()


def test_labels_are_left_out_only_on_request(tmp_path):
    world, path = replace(PLAIN, sites=RICH.sites), tmp_path / "out"
    assert "site names, site coordinates" in refusal(
        write_instance, world, path, format="published"
    )
    left_out = write_instance(world, path, format="published", omit_labels=True)
    assert left_out == ("site names", "site coordinates")
    assert read_instance(path).fingerprint == world.fingerprint


def test_csv_refuses_a_name_that_it_would_change(tmp_path):
    world = replace(RICH, sites=(replace(RICH.sites[0], name=" padded "), *RICH.sites[1:]))
    assert "sites entry 'D1'" in refusal(write_instance, world, tmp_path / "out", format="csv")
    assert not (tmp_path / "out").exists()


def test_fingerprint_is_stable_and_follows_the_facts_alone():
    assert PLAIN.fingerprint == "d04a9ce9a58c761c"
    backwards = {
        name: [row[::-1] for row in getattr(PLAIN, name)[::-1]]
        for name in ("distance_m", "duration_s")
    }
    shuffled = replace(PLAIN, sites=RICH.sites[::-1], requests=PLAIN.requests[::-1], **backwards)
    assert shuffled.fingerprint == PLAIN.fingerprint
    for change in ({"duration_s": instance().duration_s}, {"requests": PLAIN.requests[1:]}):
        assert replace(PLAIN, **change).fingerprint != PLAIN.fingerprint


def test_gzip_is_told_by_content_and_limited(tmp_path, monkeypatch):
    path, packed = tmp_path / "plain.json", gzip.compress(instance_bytes(RICH))
    path.write_bytes(packed)
    assert read_instance(path) == RICH
    monkeypatch.setattr("ttcrp.formats.text.MAX_FILE_BYTES", 2000)
    assert "unpacked, the file is larger than the limit" in refusal(read_instance, path)
    path.write_bytes(packed[:99])
    assert "gzip data is damaged" in refusal(read_instance, path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"routes": []}), "this is a solution"),
        ("truck,action\n", "this is not an instance"),
        ("[1]", "holds a JSON list"),
        ("", "the file is empty"),
    ],
)
def test_other_files_are_recognised(tmp_path, text, message):
    (tmp_path / "x").write_text(text, "utf-8")
    assert message in refusal(read_instance, tmp_path / "x")


def test_logical_points(tmp_path):
    (tmp_path / "tiny.txt").write_text(LOGICAL_POINTS, "utf-8")
    world = read_instance(tmp_path / "tiny.txt")
    expected = request("OE-0", "OE", (None, "4"), size=40, pickup=(None, 50), delivery=(7, None))
    assert world.requests == (replace(expected, drop_trailer=True),)
    assert (world.containers[0].size, world.trucks[0].end_sites) == (Size.FT40, ("1",))
    assert world.duration_s == world.distance_m
    assert world.duration_s[3][4] == 34


def test_logical_points_that_are_cut_short(tmp_path):
    (tmp_path / "tiny.txt").write_text(LOGICAL_POINTS.rsplit("\n", 1)[0], "utf-8")
    assert "it has 19 rows" in refusal(read_instance, tmp_path / "tiny.txt")


def test_published_instances_survive_conversion(outside_data, tmp_path):
    folder = outside_data / "published"
    for path in [*folder.glob("mip/*"), *folder.glob("instances/*[48]reqs-L.txt")]:
        world = read_instance(path)
        assert f"{len(world.requests)}reqs" in path.name
        write_instance(world, tmp_path / "folder", format="csv")
        assert read_instance(tmp_path / "folder") == world
    world = read_instance(folder / "instances" / "random-20reqs-RealLoc-0.txt")
    write_instance(world, path := tmp_path / f"{world.name}.txt", format="published")
    assert read_instance(path) == world
