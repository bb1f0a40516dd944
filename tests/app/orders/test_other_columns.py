"""Columns and sheets that a haulier's own workbook has besides ours."""

import re
from datetime import datetime

import pandas as pd
import pytest

import ttcrp
from tests.app.orders.workbooks import ORDER, REGION, orders

LATER = datetime(2027, 1, 15, 9, 30)


def second_order(title, cell):
    rows = [["A", *ORDER.values(), None], ["B", *ORDER.values(), cell]]
    return {"requests": [["id", *ORDER, title], *rows]}


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((title, LATER) for title in ("ETA", "Vessel ETD", "Ngày tàu chạy", "B/L date")),
        ("Transit time", "2h"),
        ("Invoiced", "yes"),
        ("Payment status", "cancelled"),
        ("Status", "Confirmed by customer"),
        ("Trạng thái", "Chờ vận chuyển"),
    ],
)
def test_a_harmless_column_stops_and_drops_nothing(build, title, cell):
    assert [request.id for request in build(second_order(title, cell)).requests] == ["A", "B"]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Delivered on", datetime(2027, 1, 10)),
        ("Ngày hủy", "10/01/2027"),
        ("Status", "Cancelled by customer"),
        ("Dispatch status", "completed"),
    ],
)
def test_an_order_that_is_over_is_left_out(build, title, cell):
    assert [request.id for request in build(second_order(title, cell)).requests] == ["A"]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(
            (title, LATER)
            for title in ("Paid storage until", "Inspection deadline", "ETA customer")
        ),
        ("Ngày hết hạn", "ngày 15 tháng 1"),
        ("Deadline day", "Thứ 6"),
        ("Remarks", "delivered yesterday"),
        ("Cancel reason", "no cargo"),
        ("Status", "Waiting for cancellation"),
        ("Cargo gross weight", 14500),
        ("Status (EN)", "done"),
        ("Ngày hoàn thành", "02/01/2027"),
        ("Ghi chú", "huy"),
        ("Ghi chú", "khách báo không chạy"),
    ],
)
def test_a_column_that_may_bind_is_asked_about(build, title, cell):
    with pytest.raises(ttcrp.InputError, match=f"(?s)must decide.*{re.escape(title)}"):
        build(second_order(title, cell))


@pytest.mark.parametrize(
    "cells",
    [
        {"Weight (net)": 14500},
        {"Cargo (t)": 14.5},
        {"Weight (gross)": 16700, "Tare": 2200},
        {"Net weight": 14500, "VGM": 0},
        {"Cargo weight": 14500, "Container weight": 2200},
        {"Cargo weight": 14500, "Weight": 16700, "Tare": 2200},
    ],
)
def test_the_tare_counts_once(build, cells):
    assert build(orders(size=20, **cells)).requests[0].weight_kg == 16700


@pytest.mark.parametrize("number", ["CSQU 3054 383", "CSQU\xa03054383", "CSQU.3054383"])
def test_a_container_number_is_known_however_it_is_spaced(build, number):
    sheets = second_order("Container", number)
    sheets["requests"][1][-1] = "CSQU3054383"
    with pytest.raises(ttcrp.InputError, match="same container number"):
        build(sheets)


@pytest.mark.parametrize("name", ["Truck costs", "Tax returns", "Rates", "Đơn hàng đã giao"])
def test_a_sheet_that_only_looks_like_a_table_is_not_read(build, name):
    instance = build(
        orders(id="A")
        | {name: orders(id="B")["requests"] if name != "Tax returns" else "year,sum\n2026,5"}
    )
    assert [request.id for request in instance.requests] == ["A"]
    assert f"Not read: sheet '{name}'" in build.said


def test_a_site_that_is_closed_until_a_date_is_asked_about(build):
    with pytest.raises(ttcrp.InputError, match="'Closed until' of the sites holds dates"):
        build(orders() | {"sites": [["name", "Closed until"], ["W01", LATER]]})


@pytest.mark.filterwarnings("ignore::ttcrp.formats.notes.InputWarning")
def test_a_frame_alone_is_told_the_least_fleet_that_works():
    frame = pd.DataFrame([ORDER])
    with pytest.raises(ttcrp.InputError, match=r'"start_site": .*"trailer": '):
        ttcrp.read_orders(frame, region=REGION)
    trucks = pd.DataFrame({"id": ["T1"], "start_site": ["D1"], "trailer": ["M1"]})
    frames = {"requests": frame, "trucks": trucks, "empties": None}
    assert ttcrp.read_orders(frames, region=REGION).trailers[0].id == "M1"


def test_the_next_day_is_planned_with_the_delivered_orders_left_out(build):
    header = "id,kind,size,port,warehouse,date,empty_from,drop,status"
    rows = ["A,OF,40,P1,W01,2027-01-14,D2,yes,{}", "B,OF,40,P1,W02,2027-01-16,D2,no,new"]
    first = build({"requests": [header, *(row.format("new") for row in rows)]})
    plan = ttcrp.solve(first, iterations=20).solution
    second = build({"requests": [header, *(row.format("delivered") for row in rows)]})
    now_s = max(s.start_s for s in plan.routes[0].stops if s.request == "A")
    amended = ttcrp.amend(second, plan, now_s=now_s)
    result = ttcrp.solve(amended.instance, initial=amended.plan, now_s=now_s, iterations=20)
    ahead = {s.request for s in result.solution.routes[0].stops if s.start_s > now_s}
    assert (result.score.unserved, ahead - {None}) == (0, {"B-empty", "B"})
