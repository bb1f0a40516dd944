"""What is left out, what is assumed and what must be decided, and that the answers work."""

import re
import shlex
from datetime import datetime

import pytest
from openpyxl.styles import Font
from typer.testing import CliRunner

from tests.app.orders.workbooks import FLEET, ORDER, at, orders
from ttcrp import InputError, read_instance
from ttcrp.cli import app

BOX = "CSQU3054383"


def rows(*changes):
    """Orders A, B, C and so on, each with its own cells."""
    records = [
        {"id": name, **ORDER, **cells} for name, cells in zip("ABCDEF", changes, strict=False)
    ]
    titles = list(dict.fromkeys(title for record in records for title in record))
    return {"requests": [titles, *([record.get(title) for title in titles] for record in records)]}


def ids(things):
    return "".join(thing.id for thing in things)


def hide(sheet, *, columns="", row=None):
    def styled(book):
        for letter in columns:
            book[sheet].column_dimensions[letter].hidden = True
        if row:
            book[sheet].row_dimensions[row].hidden = True

    return styled


def strike(sheet, *cells):
    def styled(book):
        for cell in cells:
            book[sheet][cell].font = Font(strike=True)

    return styled


@pytest.mark.parametrize(
    "cells",
    [
        {"Order date": datetime(2027, 1, 14), "Notes": "must be delivered before 10:00"},
        {"Price": 4_500_000, "Status": "New", "Payment due": "2027-02-14", "Customs": "done"},
        {"Ngày đặt hàng": "14/01/2027", "Trạng thái": "Mới", "Ghi chú": "gọi anh Huy", "Cước": 3},
        {"Keyed in": datetime(2027, 1, 2, 9), "Sales": "Huy", "Street": "12/5 Lê Lợi"},
        {
            "OrderDate": "2027-01-14",
            "Cancelled": "no",
            "Active": "yes",
            "Free days": 5,
            "Ref": 20270115,
        },
    ],
)
def test_an_ordinary_workbook_needs_no_option(build, cells):
    assert ids(build(rows(cells)).requests) == "A"


def test_only_what_a_driver_needs_or_is_asked_for_travels(build):
    needed = {"Số cont / Container no": BOX, "Seal": "S1", "Ghi chú": "gate 2", "Customer": "Acme"}
    private = {"Price": 1, "Customer price": 2, "Internal note": "slow payer", None: "x"}
    trucks = "id,start_site,Driver,Driver salary,Notes\nT1,D1,Hùng,9,owes an advance"
    sheets = rows(needed | private | {"label: PO": "7", "Dock": "B"}) | {"trucks": trucks}
    built = build(sheets, columns={"Dock": "label"})
    assert built.requests[0].labels == needed | {"PO": "7", "Dock": "B"}
    assert built.trucks[0].labels == {"Driver": "Hùng"}
    assert "'Price', 'Customer price', 'Internal note'" in build.said


def test_a_label_that_is_struck_through_does_not_travel(build):
    (order,) = build(rows({"booking": "OLD"}), styled=strike("requests", "G2")).requests
    assert order.labels == {}


def test_hidden_columns_and_sheets_never_travel(build):
    sheets = rows({"booking": "B1", "Margin": 7, "label: Cost": 3, "Paid on": "2027-02-01"})
    built = build(sheets, styled=hide("requests", columns="AGHIJ"), columns={"Margin": "label"})
    assert (built.requests[0].id, built.requests[0].labels) == ("row-2", {})
    with pytest.raises(InputError, match="'Old', which is hidden"):
        build(
            sheets | {"Old": sheets["requests"]},
            styled=lambda book: setattr(book["Old"], "sheet_state", "hidden"),
            sheets={"Old": "requests"},
        )


@pytest.mark.parametrize(
    "cells",
    [
        *({"Status": word} for word in ("CANCELED", "Delivered 12/1", "on hold", "Done")),
        *({"Trạng thái": word} for word in ("Huỷ", "da giao", "Hoàn thành")),
        *({"Ghi chú": "HỦY"}, {"Remarks": "cancelled"}, {"Order status": "void"}),
        *({"Cancelled": "x"}, {"Delivered": datetime(2027, 1, 12)}, {"Active": "no"}),
    ],
)
def test_a_dead_order_is_left_out_unread_and_listed(build, cells):
    assert ids(build(rows({}, cells | {"delivery_site": "Mars"})).requests) == "A"
    assert re.search(r"Left out: The requests with .*: B \(requests, row 3\)", build.said)


def test_dead_equipment_is_left_out(build):
    sheets = orders() | {
        "trucks": "id,start_site,Tình trạng,Lái xe\nA,D1,đang sửa,\nB,D1,tốt,Hồng\nC,D1,,",
        "trailers": "id,depot,notes\nA,D1,sold\nB,D1,new tyres",
        "empties": "id,depot,size,condition\nA,D1,40,damaged\nB,D1,40,good",
    }
    built = build(sheets, styled=strike("trucks", "A4"))
    assert [ids(built.trucks), ids(built.trailers), ids(built.containers)] == ["B"] * 3


def test_a_closed_return_depot_takes_no_empties(build):
    built = build(orders() | {"return_depots": "site,status\nD1,closed\nD2,open"})
    assert [depot.site for depot in built.return_depots] == ["D2"]
    with pytest.raises(InputError, match="return_depots has no rows to plan"):
        build(orders() | {"return_depots": "site,status\nD1,closed"})


def test_an_option_wins_over_what_a_status_means(build):
    sheets = rows(*({"status": word} for word in ("new", "on hold", "?", "✓")))
    statuses = {"new": "skip", "on hold": "plan", "?": "plan", "✓": "skip"}
    assert ids(build(sheets, statuses=statuses).requests) == "BC"


def test_a_leg_goes_with_its_order_unless_it_has_a_purpose_alone(build):
    back = {"kind": "IE", "pickup_site": "W01", "delivery_site": None, "follows": "A"}
    assert ids(build(rows({"status": "cancelled"}, back, {})).requests) == "C"
    (alone,) = build(rows({"status": "delivered"}, back)).requests
    assert (alone.id, alone.follows) == ("B", None)
    assert ids(build(rows({}, back | {"status": "cancelled"})).requests) == "A"
    full = {"kind": "OF", "pickup_site": "W01", "delivery_site": "P1", "follows": "A"}
    export = rows({"kind": "OE", "pickup_site": "D1"}, full | {"status": "cancelled"}, {})
    assert ids(build(export).requests) == "C"
    with pytest.raises(InputError, match="left the box on its trailer"):
        build(rows({"status": "delivered", "drop": "yes"}, back))


def test_a_total_may_count_the_dead_rows(build):
    sheets = rows({"quantity": 2}, {"quantity": 3, "status": "cancelled"})
    sheets["requests"].append(["Total", *[None] * 5, 5])
    assert len(build(sheets).requests) == 2


TWO = rows({}, {})
ODD_TITLE = 'Bob\'s "$HOME" `id` = due!'
QUESTIONS = {
    "status": (rows({}, {"status": "in transit"}), None),
    "note": (rows({}, {"Ghi chú": "khách báo hủy,\nchờ xác nhận"}), None),
    "heading": (
        {"requests": [*TWO["requests"][:2], ["Cancelled orders"], TWO["requests"][2]]},
        None,
    ),
    "hidden row": (TWO, hide("requests", row=3)),
    "hidden column": (rows({"cut_off": "2027-01-14 10:00"}), hide("requests", columns="G")),
    "struck cell": (rows({"cut_off": "2027-01-14 10:00"}), strike("requests", "G2")),
    "deadline": (rows({"Free time ends": datetime(2027, 1, 14, 12)}), None),
    "no year": (rows({"LFD": "16/1"}), None),
    "only date": (
        rows({"date": None, "Order date": "2027-01-14"})
        | {"trucks": "id,start_site,available_from\nT1,D1,2027-01-11"},
        None,
    ),
    "odd title": (rows({ODD_TITLE: "2027-01-14 12:00"}), None),
    "no title": (rows({None: "2027-01-14 12:00"}), None),
    "taken": (rows({"cut_off": "2027-01-15", "Hạn tàu": "17h 14/1"}), None),
    "times": (rows({"Gate slot": "8h-10h"}), None),
    "shared title": (TWO | {"trucks": "id,start_site,date\nT1,D1,2027-01-15"}, None),
    "two sheets": (orders() | {"Last week": orders()["requests"]}, None),
    "one box twice": (rows({"container no": BOX}, {"container no": "csqu 305438-3"}), None),
    "direction": (rows({"pickup_site": "W01", "delivery_site": "P1"}), None),
    "wrong year": (rows({}, {"date": "2028-01-14"}), None),
    "swapped": (rows({"date": datetime(2027, 5, 1)}, {"date": datetime(2027, 6, 1)}), None),
    "tonnes as kg": (rows({"weight_kg": 26}), None),
    "total": ({"requests": [*rows({"quantity": 2})["requests"], ["Total", *[None] * 5, 3]]}, None),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_each_answer_that_is_offered_works_as_it_is_pasted(build, tmp_path, case):
    sheets, styled = QUESTIONS[case]
    with pytest.raises(InputError, match="must decide 1 thing") as caught:
        build(sheets, styled=styled)
    answers = re.findall(r"\n    [^:]+: (\w+=.*) \((--.*)\)", str(caught.value))
    assert answers
    output = tmp_path / "week.json"
    command = ["orders", "build", str(tmp_path / "orders.xlsx"), "-o", str(output), "--name", "w"]
    with pytest.raises(InputError, match=re.escape(f": {answers[0][1]}")):
        CliRunner().invoke(app, command, catch_exceptions=False)
    assert not output.exists()
    for keyword, option in answers:
        CliRunner().invoke(app, [*command, *shlex.split(option)], catch_exceptions=False)
        keywords = eval(f"dict({keyword})")
        assert read_instance(output) == build(sheets, styled=styled, name="w", **keywords)


def test_a_deadline_is_asked_about_even_if_it_cannot_be_read(build):
    for cell in ("16 Jan", 46403):
        with pytest.raises(InputError, match="'Free time ends' of the requests holds dates"):
            build(rows({"Free time ends": cell}))


def test_the_answers_have_their_effect(build):
    sheets = rows({"Due by ship": "2027-01-14 12:00"}, {"status": "in transit"}, {})
    answers = {"columns": {"due by ship": "pickup_deadline"}, "statuses": {"In Transit": "skip"}}
    built = build(sheets, styled=hide("requests", row=4), hidden_rows="skip", **answers)
    assert (ids(built.requests), built.requests[0].pickup.latest_s) == ("A", at(12))
    built = build(rows({None: "2027-01-14 12:00"}), columns={"column G": "cut_off"})
    assert built.requests[0].delivery.latest_s == at(12)


def test_all_questions_and_bad_cells_come_at_once(build):
    sheets = rows({"Needed": "2027-01-15", "status": "?!"}, {"weight_kg": 5}, {"size": 30})
    with pytest.raises(InputError, match=r"(?s)decide 4 things.*Besides, .*not a container size"):
        build(sheets, styled=hide("requests", row=2))


@pytest.mark.parametrize(
    ("cells", "weight_kg"),
    [
        ({"cargo weight (t)": 14.5, "size": 20}, 16_700),
        ({"Trọng lượng hàng": 14.5}, 18_300),
        ({"net weight": 14_500, "tare": 2300}, 16_800),
        ({"cargo weight": 28_000, "VGM": 30_300, "tare": 2000}, 30_300),
        ({"weight": 20, "Gross weight (kg)": 23_900}, 23_900),
        ({"weight": 52, "quantity": 2}, 26_000),
    ],
)
def test_a_box_is_planned_at_its_gross_weight(build, cells, weight_kg):
    assert build(orders(**cells)).requests[0].weight_kg == weight_kg


@pytest.mark.parametrize(("tonnes", "payload_kg"), [(None, None), (28, 30_480), (32, 32_000)])
def test_weights_always_bind(build, tonnes, payload_kg):
    assert build(orders(weight_t=tonnes)).payload_kg == payload_kg


def test_a_wrong_check_digit_is_pointed_out(build):
    build(rows({"container no": BOX}, {"container no": "MSKU 907032-3"}, {"Box": "TCNU1234560"}))
    assert re.search(r"wrong: TCNU1234560 should end in \d \(requests, row 4\)", build.said)


def test_a_note_that_the_trailer_is_dropped_is_obeyed(build):
    assert build(orders(**{"Ghi chú": "Cắt mooc"})).requests[0].drop_trailer


@pytest.mark.parametrize("cell", ["2027-01-14", "14/01/2027", datetime(2027, 1, 14)])
def test_a_date_alone_closes_at_the_end_of_its_day(build, cell):
    sheets = orders(date=None, pickup_earliest=cell, pickup_latest=cell, delivery_latest=cell) | {
        "trucks": [["id", "start_site", "available_until"], ["T1", "D1", cell]],
        "opening_hours": [["site", "from", "to"], ["P1", cell, cell]],
    }
    built = build(sheets)
    (order,), end_s = built.requests, at(24) - 1
    assert (order.pickup.earliest_s, order.pickup.latest_s) == (at(0), end_s)
    assert (order.delivery.latest_s, built.trucks[0].available_until_s) == (end_s, end_s)
    assert built.sites[0].open_s == ((at(0), end_s),)


def test_a_midnight_that_is_written_out_stays(build):
    (order,) = build(orders(date=None, delivery_latest="2027-01-14 00:00")).requests
    assert order.delivery.latest_s == at(0)


def test_opening_periods_may_repeat_and_overlap(build):
    spans = ((14, 16), (7, 11), (7, 11), (10, 12))
    lines = (f"P1,2027-01-14 {a:02}:00,2027-01-14 {b}:00" for a, b in spans)
    built = build(orders() | {"opening_hours": ["site,from,to", *lines]})
    assert built.sites[0].open_s == ((at(7), at(12)), (at(14), at(16)))


def test_what_cannot_be_served_is_said_before_the_search(build):
    late = {"date": None, "pickup_earliest": "2027-01-15", "cut_off": "2027-01-14"}
    sheets = rows(
        late, {"weight_t": 31, "delivery_site": "W02"}, {"kind": "OE", "pickup_site": None}
    )
    build(sheets | {"sites": "id,open\nW02,Mo 7h-17h"}, fleet=FLEET, payload_kg=30_000)
    for words in ("picked up: A", "payload: B", "whole window: B", "need 1 empties of 40ft"):
        assert words in build.said
