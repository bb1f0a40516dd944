"""The published format's relatives, and what the published writers refuse."""

import json
import warnings
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import request
from tests.formats.samples import OPERATIONS, OPERATIONS_PLAN, PLAIN, PLAN
from ttcrp.formats import read_instance, solution_bytes, write_instance
from ttcrp.formats.notes import InputWarning
from ttcrp.problem import InputError
from ttcrp.problem.features import DESCRIPTIVE_FEATURES, UnsupportedError
from ttcrp.validators import validate

CASES = Path(__file__).with_name("published_cases")


@pytest.fixture
def read_with(tmp_path):
    """Reads a small published instance after adding keys to the first record of one part."""

    def read(part, **keys):
        document = json.loads((CASES / "silent-keys.json").read_text())
        del document["imRequests"]
        document["containers"] = [{"code": "C1", "depotContainerCode": "D"}]
        content = document[part] if part else document
        (content[0] if isinstance(content, list) else content).update(keys)
        (tmp_path / "relative.json").write_text(json.dumps(document))
        return read_instance(tmp_path / "relative.json")

    return read


def test_an_order_of_two_legs_is_refused_by_name():
    with pytest.raises(InputError, match=r"silent-keys\.json: .* imRequests \(import orders"):
        read_instance(CASES / "silent-keys.json")


def test_a_container_has_the_size_of_its_depot_unless_it_states_one(read_with):
    assert [box.size for box in read_instance(CASES / "depot-size.json").containers] == [40]
    assert read_with("containers", categoryCode="40DC").containers[0].size == 40
    assert read_with("containers").containers[0].size == 20


def test_fractions_are_rounded_with_a_note():
    with pytest.warns(InputWarning, match="fractions: .* rounded"):
        assert read_instance(CASES / "fractions.json").duration_s[0][1] == 1800


@pytest.mark.parametrize("value", [-0.2, -3, float("nan"), 1e300])
def test_rounding_makes_no_time_of_what_is_none(read_with, value):
    with warnings.catch_warnings(action="ignore"), pytest.raises(InputError, match="from 'D'"):
        read_with("distance", travelTime=value)


@pytest.mark.parametrize(
    ("text", "size"),
    [("40HC", 40), ("45G1", 40), ("45", 40), (40.0, 40), ("20 dc", 20), ("22G1", 20), ("", 20)],
)
def test_a_category_gives_the_size(read_with, text, size):
    instance = read_with("imLadenRequests", containerCategory=text, containerType="Dry")
    assert instance.requests[0].size == size


@pytest.mark.parametrize(
    ("part", "keys", "named"),
    [
        ("", {"warehouseRequests": [{}]}, "warehouseRequests"),
        ("", {"jobs": [{"from": "P"}]}, "jobs"),
        ("imLadenRequests", {"containerCategory": "big"}, "containerCategory 'big' is not a size"),
        ("imLadenRequests", {"containerType": "53"}, "containerType '53' is not a size"),
        ("imLadenRequests", {"containerType": "20"}, "state different sizes"),
        ("imLadenRequests", {"moocCode": "M1"}, "imLadenRequests.moocCode"),
        ("imLadenRequests", {"quantity": 3}, "imLadenRequests.quantity"),
        ("containers", {"importedContainer": True}, "containers.importedContainer"),
        ("moocs", {"category": "20", "weight": 23}, "moocs.category .* moocs.weight"),
        ("trucks", {"intervals": [{"dateStart": "2020-01-01"}]}, "trucks.intervals"),
        ("params", {"constraintWarehouseDriver": True}, "params.constraintWarehouseDriver"),
    ],
)
def test_orders_sizes_and_equipment_are_never_passed_over(read_with, part, keys, named):
    with pytest.raises(InputError, match=named):
        read_with(part, **keys)


def test_other_keys_get_a_note_if_they_hold_something(read_with):
    with warnings.catch_warnings(action="error"):
        plain = read_with("", exRequests=[], companies=None)
    with pytest.warns(InputWarning, match=r"bind nothing: trucks\.driverName$"):
        assert read_with("trucks", driverName="A", driverID=0, intervals=[]) == plain


def test_the_authors_files_need_no_note(outside_data):
    with warnings.catch_warnings(action="error"):
        paths = (outside_data / "published" / "instances").glob("*[-0-9][08]reqs*-0.txt")
        assert [read_instance(path) for path in paths]


def test_the_writers_name_every_rule_that_they_cannot_hold(tmp_path):
    with pytest.raises(UnsupportedError) as of_instance:
        write_instance(OPERATIONS, tmp_path / "out", format="published", omit_labels=True)
    with pytest.raises(UnsupportedError) as of_solution:
        solution_bytes(OPERATIONS_PLAN, instance=OPERATIONS, format="published")
    for feature in OPERATIONS.features - DESCRIPTIVE_FEATURES:
        assert feature in str(of_instance.value)
        assert feature in str(of_solution.value)


def test_weights_and_labels_are_left_out_only_on_request(tmp_path):
    world = replace(PLAIN, requests=[request("A", weight_kg=5, labels={"booking": "7"})])
    with pytest.raises(InputError, match="weights, labels"):
        write_instance(world, tmp_path / "out", format="published")
    left_out = write_instance(world, tmp_path / "out", format="published", omit_labels=True)
    assert left_out == ("weights", "labels")


def test_pauses_are_refused_even_where_no_limit_asks_for_them():
    (route,) = validate(PLAIN, PLAN).solution.routes
    paused = replace(route, stops=(*route.stops[:-1], replace(route.stops[-1], pauses_s=((1, 2),))))
    with pytest.raises(UnsupportedError, match="pauses"):
        solution_bytes(replace(PLAN, routes=(paused,)), instance=PLAIN, format="published")
