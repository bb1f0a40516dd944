"""The checks and the fingerprint of the keys of real operations."""

from dataclasses import replace

import pytest

from tests.builders import empty, instance, request, trailer, truck
from tests.formats.samples import OPERATIONS
from ttcrp.problem import DrivingLimit, Feature, InputError, Link, ReturnDepot

LIMIT = DrivingLimit(drive_s=100, pause_s=10)
AFTER_A = Link(request="A")
FIRST = request("A")
AT_P1 = [trailer("M", "P1", ["D1"])]


def second(id="B", kind="IE", sites=None, follows=AFTER_A, **options):
    return request(id, kind, sites, follows=follows, **options)


@pytest.mark.parametrize(
    ("requests", "fields", "message"),
    [
        ([second()], {}, "request 'B': it follows 'A', which is not a request"),
        ([second("A")], {}, "request 'A': it follows itself"),
        ([FIRST, second(sites=("W2", None))], {}, "delivered to 'W1', but it is picked up at 'W2'"),
        ([FIRST, second(kind="OF")], {}, "an OF cannot follow an IF"),
        ([FIRST, second(kind="IF")], {}, "an IF cannot follow an IF"),
        ([FIRST, second(size=40)], {}, "which is 20ft, but it is 40ft"),
        ([FIRST, second(), second("C")], {}, "request 'C': it follows 'A', and so does 'B'"),
        (
            [request("A", drop=True), second(follows=Link(request="A", stay=True))],
            {},
            "with stay, but that request drops its trailer",
        ),
        ([FIRST, second(follows=Link(request="A", wait_s=-1))], {}, "wait_s is '-1'"),
        ([FIRST, second(follows="A")], {}, "follows must be of type Link"),
        ([FIRST, second(trailer="M1")], {}, "on trailer 'M1', and also follows 'A'"),
        ([request("A", trailer="M11")], {}, "not among the trailers. Did you mean 'M1'?"),
        ([request("A", trailer="M1")], {}, "which is at 'D1', but it is picked up at 'P1'"),
        ([request("A", "OE", trailer="M1")], {}, "picked up at any depot"),
        ([request(id, trailer="M") for id in "AB"], {"trailers": AT_P1}, "and so does 'A'"),
        ([request("A", "OE", ("D2", "W1"))], {}, "'D2', which holds no 20ft empty"),
        ([request("A", "OE", ("D1", "W1"), size=40)], {}, "holds no 40ft empty"),
        ([request("A", "OE", ("D1", "W1"), line="X")], {}, "holds no 20ft empty of line 'X'"),
        ([request("A", "IE", ("W1", "D2"))], {}, "'D2', which takes back no 20ft empty"),
        (
            [request("A", "IE", ("W1", "D1"), line="X")],
            {"return_depots": [ReturnDepot(site="D1", lines=("Y",))]},
            "takes back no 20ft empty of line 'X'",
        ),
        ([request("A", weight_kg=-1)], {}, "request 'A': weight_kg is '-1'"),
        ([request("A", weight_kg=1.5)], {}, "whole kilograms"),
        ([request("A", line=" ")], {}, "' ' cannot be a shipping line"),
        ([request("A", labels={"": "x"})], {}, "'' cannot be the name of a label"),
        ([], {"trucks": [replace(truck("T"), labels={"a": 1})]}, "label 'a' must be of type str"),
        ([], {"containers": [empty("C", line="")]}, "container 'C': '' cannot be a shipping line"),
        ([], {"return_depots": [ReturnDepot(site="D1", lines=())]}, "it takes no line"),
        ([], {"open_s": {"P1": ()}}, "site 'P1': it lists no opening period"),
        ([], {"open_s": {"P1": ((9, 8),)}}, "the opening period number 1 closes"),
        ([], {"open_s": {"P1": ((5, 9), (8, 12))}}, "number 2 begins at 1970-01-01 00:00:08"),
        ([], {"open_s": {"P1": ((5, 9), (1, 2))}}, "ascending order"),
        ([], {"trailer_units": 0}, "trailer_units is '0'"),
        ([], {"payload_kg": -1}, "payload_kg is '-1'"),
        (
            [],
            {"driving_limits": [LIMIT] * 4},
            "there are 4 driving limits with a pause. Give at most 3.",
        ),
        ([], {"driving_limits": [replace(LIMIT, drive_s=0)]}, "drive_s of driving limit number 1"),
        ([], {"driving_limits": [replace(LIMIT, pause_s=0)]}, "pause_s of driving limit number 1"),
    ],
)
def test_fault_is_named(requests, fields, message):
    with pytest.raises(InputError) as caught:
        instance(*requests, **fields)
    assert message in str(caught.value)


def test_periods_may_touch_and_last_no_time():
    assert instance(open_s={"P1": ((1, 5), (5, 5), (5, 9))}).features == {Feature.OPENING_HOURS}


def with_first(things, **fields):
    return (replace(things[0], **fields), *things[1:])


def with_request(name, **fields):
    return {"requests": [replace(r, **fields) if r.id == name else r for r in OPERATIONS.requests]}


def test_each_binding_key_changes_the_fingerprint():
    changes = [
        {},
        {"trailer_units": 2},
        {"payload_kg": 0},
        {"payload_kg": None},
        {"driving_limits": with_first(OPERATIONS.driving_limits, service_counts=False)},
        {"sites": with_first(OPERATIONS.sites, open_s=((0, 1),))},
        {"containers": [*OPERATIONS.containers[:1], empty("C2", line="MSC")]},
        {"return_depots": with_first(OPERATIONS.return_depots, lines=("ONE",))},
        with_request("IF-0", weight_kg=28_001),
        with_request("IE-0", line=None),
        with_request("OF-1", trailer=None),
        with_request("OF-0", follows=Link(request="OE-0", wait_s=7200)),
        with_request("OF-0", follows=Link(request="OE-0", stay=True)),
    ]
    assert len({replace(OPERATIONS, **each).fingerprint for each in changes}) == len(changes)


def test_labels_and_order_do_not_change_the_fingerprint():
    other = replace(
        OPERATIONS,
        requests=[replace(each, labels={}) for each in reversed(OPERATIONS.requests)],
        driving_limits=OPERATIONS.driving_limits[::-1],
    )
    assert other.fingerprint == OPERATIONS.fingerprint
    assert instance(request("A", labels={"a": "b"})).fingerprint == instance(FIRST).fingerprint


def test_opening_hours_are_a_tuple_of_periods():
    with pytest.raises(InputError, match="a tuple of two moments"):
        replace(OPERATIONS, sites=with_first(OPERATIONS.sites, open_s=(5, 9)))
