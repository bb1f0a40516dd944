from dataclasses import replace

import numpy as np
import pytest

from tests.builders import empty, instance, request, trailer, truck
from ttcrp.problem import InputError, ReturnDepot, Site, SiteKind, limits

SITES = instance().sites


def matrix_with(entry, row=0, column=1):
    rows = [list(each) for each in instance().duration_s]
    rows[row][column] = entry
    return rows


def site(**fields):
    return [Site(id="D1", kind=SiteKind.DEPOT, **fields), *SITES[1:]]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"trucks": [truck("T"), truck("T")]}, "trucks number 1 and 2: duplicate id 'T'"),
        ({"requests": [request("R")] * 2}, "requests number 1 and 2: duplicate id 'R'"),
        ({"trailers": [trailer("M")] * 2}, "duplicate id 'M'"),
        ({"containers": [empty("C")] * 2}, "duplicate id 'C'"),
        ({"return_depots": [ReturnDepot(site="D1")] * 2}, "duplicate id 'D1'"),
        ({"trucks": [truck("")]}, "'' cannot be an id"),
        ({"trucks": [truck("a\x1b[2J")]}, "cannot be an id"),
        ({"trucks": [truck("T", "D11")]}, "truck 'T': start site 'D11' is not a site. Did you"),
        ({"trucks": [truck("T", ends=["X"])]}, "end site 'X' is not a site"),
        ({"trucks": [replace(truck("T"), end_sites=())]}, "it has no end site"),
        ({"trucks": [truck("T", since=9, until=8)]}, "truck 'T': the availability closes"),
        ({"trailers": [trailer("M", returns=["X"])]}, "return site 'X' is not a site"),
        ({"containers": [empty("C", "X")]}, "container 'C': depot 'X' is not a site"),
        ({"return_depots": [ReturnDepot(site="D1", sizes=())]}, "takes no size"),
        ({"requests": [request("R", pickup=(9, 8))]}, "request 'R': the pickup window closes"),
        ({"requests": [request("R", delivery=(0, 10**30))]}, "the delivery window has a bound"),
        ({"requests": [request("R", service_s=10**9 + 1)]}, "service_s is '1000000001'"),
        ({"requests": [request("R", service_s=-1)]}, "service_s is '-1'"),
        ({"requests": [request("R", "IF", (None, "W1"))]}, "it has no pickup site"),
        ({"requests": [request("R", "OE", ("X", "W1"))]}, "pickup site 'X' is not a site"),
        ({"requests": [replace(request("R"), size=20)]}, "size must be of type Size"),
        ({"trailer_pickup_s": 1.5}, "trailer_pickup_s is '1.5'"),
        ({"distance_m": matrix_with(-1)}, "distance_m from 'D1' to 'D2': the entry is '-1'"),
        ({"duration_s": matrix_with(float("nan"))}, "the entry is 'nan'"),
        ({"duration_s": matrix_with(10**9 + 2)}, "the entry is '1000000002'"),
        ({"duration_s": matrix_with(5, 2, 2)}, "from 'P1': the entry to itself is 5"),
        ({"duration_s": matrix_with(1)[1:]}, "5 rows for 6 sites"),
        ({"duration_s": [row[1:] for row in matrix_with(1)]}, "5 entries for 6 sites"),
        ({"sites": site(lat=106.0, lon=20.0)}, "site 'D1': lat is '106.0'"),
        ({"sites": site(lat=float("nan"), lon=20.0)}, "lat is 'nan'"),
        ({"sites": site(lat=20.0)}, "only one of lat and lon"),
        ({"requests": [request("R")] * (limits.MAX_REQUESTS + 1)}, "more than the limit"),
    ],
)
def test_fault_is_named(fields, message):
    with pytest.raises(InputError) as caught:
        replace(instance(), **fields)
    assert message in str(caught.value)


def test_values_at_the_limits_pass():
    world = instance(request("R", pickup=(5, 5), service_s=10**9), duration_s=matrix_with(10**9))
    assert world.duration_s[0][1] == 10**9


def test_lists_and_arrays_are_stored_as_tuples():
    world = replace(instance(), duration_s=np.array(instance().duration_s), sites=list(SITES))
    assert world == instance()
    assert hash(world) == hash(instance())
