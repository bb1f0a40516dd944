"""A damaged file gives a result or an InputError that names it: never another exception."""

import json
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

from tests.damage import damaged
from tests.formats.samples import (
    LI_AND_LIM,
    LOGICAL_POINTS,
    OPERATIONS,
    PLAIN,
    PLAN,
    RICH,
    WORKING_DAY,
)
from ttcrp.formats import (
    instance_bytes,
    read_instance,
    read_solution,
    solution_bytes,
)
from ttcrp.formats.plain import reading as plain
from ttcrp.formats.published import instance_writer as published_instance_writer
from ttcrp.problem import InputError
from ttcrp.validators import validate

ODD_VALUES = [None, True, -1, 0.5, 10**40, float("nan"), "", "D1", "T1", "end", [], [[]], {}]
ODD_VALUES += ["0001-01-01 00:00:00", "9999-12-31 23:59:59"]
quickly = settings(max_examples=50, suppress_health_check=[HealthCheck.function_scoped_fixture])


@cache
def good_files():
    completed = validate(PLAIN, PLAN).solution
    return {
        "native instance": instance_bytes(RICH),
        "published instance": published_instance_writer.encode(PLAIN, omit_labels=False),
        "logical points instance": LOGICAL_POINTS.encode(),
        "vrp instance": instance_bytes(OPERATIONS, format="vrp").replace(b"FINGERPRINT", b"#"),
        "priced instance": instance_bytes(WORKING_DAY),
        "priced vrp instance": instance_bytes(WORKING_DAY, format="vrp").replace(b"FINGERPR", b"#"),
        "Li and Lim instance": LI_AND_LIM.encode(),
        "sol solution": solution_bytes(completed, instance=PLAIN, format="sol"),
        "native solution": solution_bytes(completed, instance=PLAIN),
        "native, anonymous solution": solution_bytes(PLAN, instance=PLAIN),
        "published solution": solution_bytes(completed, instance=PLAIN, format="published"),
        "table solution": solution_bytes(completed, instance=PLAIN, format="csv"),
    }


def use(name, data, path):
    path.write_bytes(data)
    with suppress(InputError):
        plain.read_instance(path) if "instance" in name else plain.read_solution(path, PLAIN)
    try:
        loaded = read_instance(path) if "instance" in name else read_solution(path, PLAIN)
    except InputError as error:
        return error.file == path and bool(error.problem)
    try:
        verdict = validate(loaded, PLAN) if "instance" in name else validate(PLAIN, loaded)
    except InputError as error:
        return bool(error.problem)
    return all(violation.message for violation in verdict.violations)


@pytest.mark.parametrize("name", list(good_files()))
@quickly
@given(data=st.data())
def test_damaged_bytes(tmp_path, name, data):
    assert use(name, data.draw(damaged(good_files()[name])), tmp_path / "file")


@pytest.mark.parametrize("name", [name for name, data in good_files().items() if data[:1] == b"{"])
@quickly
@given(data=st.data())
def test_well_formed_json_with_an_odd_value(tmp_path, name, data):
    document = json.loads(good_files()[name])
    holder, key = data.draw(st.sampled_from(list(places(document))))
    holder[key] = data.draw(st.sampled_from(ODD_VALUES))
    assert use(name, json.dumps(document).encode(), tmp_path / "file")


def places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])
