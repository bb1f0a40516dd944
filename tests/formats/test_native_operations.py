"""Version 2 of the native files, and files of driving limits."""

import json
from dataclasses import replace

import jsonschema
import pytest

from tests.builders import instance, request
from tests.formats.samples import OPERATIONS, OPERATIONS_PLAN, PLAN, RICH
from ttcrp.formats import (
    instance_bytes,
    read_driving_limits,
    read_instance,
    read_solution,
    solution_bytes,
)
from ttcrp.formats.native import schemas
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit, Feature, InputError


def saved(folder, content, name="file.json"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def test_every_key_comes_back(tmp_path):
    assert read_instance(saved(tmp_path, instance_bytes(OPERATIONS))) == OPERATIONS
    written = solution_bytes(OPERATIONS_PLAN, instance=OPERATIONS)
    assert read_solution(saved(tmp_path, written)).routes == OPERATIONS_PLAN.routes


@pytest.mark.parametrize("known_from_s", [0, 1_560_492_000])
def test_known_from_comes_back_and_counts_in_the_fingerprint(tmp_path, known_from_s):
    world = instance(request("A", known_from_s=known_from_s))
    assert world.features == {Feature.RELEASES}
    assert read_instance(saved(tmp_path, instance_bytes(world))) == world
    assert json.loads(instance_bytes(world))["version"] == 2
    assert world.fingerprint != instance(request("A")).fingerprint


def test_written_files_obey_the_schemas():
    late = instance(request("A", known_from_s=60))
    for written, schema in (
        (instance_bytes(OPERATIONS), schemas.instance_schema()),
        (instance_bytes(late), schemas.instance_schema()),
        (solution_bytes(OPERATIONS_PLAN, instance=OPERATIONS), schemas.solution_schema()),
    ):
        jsonschema.validate(json.loads(written), json.loads(schema))


def test_estimated_site_comes_back(tmp_path):
    world = replace(RICH, sites=[replace(site, estimated=site.id == "W1") for site in RICH.sites])
    assert read_instance(saved(tmp_path, instance_bytes(world))) == world
    assert json.loads(instance_bytes(world))["version"] == 2


def test_files_get_the_lowest_version_that_holds_them():
    labelled = instance(request("A", labels={"a": "b"}))
    worlds = (RICH, replace(RICH, trailer_units=2), labelled, OPERATIONS)
    assert [json.loads(instance_bytes(world))["version"] for world in worlds] == [1, 1, 2, 2]
    files = (solution_bytes(each, instance=OPERATIONS) for each in (PLAN, OPERATIONS_PLAN))
    assert [json.loads(file)["version"] for file in files] == [1, 2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"weight_kg": 9000', '"known_from": "06:00"', "'OF-1', known_from: '06:00' is not a date"),
        (', "2019-06-14T18:00:00"]', "]", r"sites\[2\].open\[0\]"),
        ("2019-06-14T18:00:00", "18:00", "site 'P1', open: '18:00' is not a date and time"),
        ('"wait_s": 7200', '"wait": 7200', "Did you mean 'wait_s'"),
        ('"trailer_units": 3', '"trailer_units": 0', "trailer_units is '0'"),
    ],
)
def test_fault_in_an_instance_is_named(tmp_path, old, new, message):
    text = instance_bytes(OPERATIONS).decode()
    with pytest.raises(InputError, match=message):
        read_instance(saved(tmp_path, text.replace(old, new)))


def test_presets_are_found_in_any_letter_case():
    assert read_driving_limits("EU") == DRIVING_PRESETS["eu"]
    assert read_driving_limits(" None") == ()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("limits.json", '[{"drive_s": 60, "pause_s": 5, "service_counts": true}]'),
        ("limits.yaml", "driving_limits:\n- {drive_s: 60, pause_s: 5, service_counts: yes}"),
        ("limits", "drive_s: 60\npause_s: 5\nservice_counts: true"),
    ],
)
def test_limits_are_read_from_a_file(tmp_path, name, text):
    expected = DrivingLimit(drive_s=60, pause_s=5, service_counts=True)
    assert read_driving_limits(saved(tmp_path, text, name)) == (expected,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no driving limit"),
        ("- {drive_s: 60}", "key 'pause_s' is missing"),
        ("- {drive_s: 0, pause_s: 5}", "drive_s of driving limit number 1 is '0'"),
        ("- {drive_s: 9, pause_s: 5}\n" * 4, "there are 4 driving limits"),
    ],
)
def test_fault_in_a_file_of_limits_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=f"limits.yaml: .*{message}"):
        read_driving_limits(saved(tmp_path, text, "limits.yaml"))


def test_unknown_preset_is_named():
    with pytest.raises(InputError, match=r"'europe' are neither a preset nor a file. Give vietnam"):
        read_driving_limits("europe")
