"""A planner's own words and layouts, and every rule, in the tables of orders."""

from datetime import datetime

import pytest

from tests.app.orders.workbooks import FLEET, at, orders
from ttcrp import InputError
from ttcrp.formats import vocabulary
from ttcrp.formats.vocabulary import Language
from ttcrp.orders.reading.sources import SHEETS
from ttcrp.problem import DRIVING_PRESETS, DrivingLimit, Link
from ttcrp.problem.spelling import folded
from ttcrp.solver import UnservedReason


@pytest.mark.parametrize(
    ("cells", "sizes"),
    [
        *(({"size": code}, [40]) for code in ("42G1", "45R1", "4510", "40'HQ", "cont 40", "L5G1")),
        ({"size": "22T6", "quantity": "2 cont"}, [20, 20]),
        ({"size": "2x40HC + 1 x 20'"}, [40, 40, 20]),
        ({"size": None, "SL": "20DC x 2"}, [20, 20]),
        ({"size": None, "20'": 1, "40'": 2}, [20, 40, 40]),
        ({"Số cont": "ABCU1234560, ABCU7654320"}, [40, 40]),
    ],
)
def test_sizes_and_quantities(build, cells, sizes):
    assert [request.size for request in build(orders(**cells)).requests] == sizes


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ({"time": "8h30"}, (8.5, 9.5)),
        ({"time": datetime(2027, 1, 14, 8).time()}, (8, 9)),
        ({"time": "8-10h"}, (8, 10)),
        ({"time": "từ 22:00 đến 2:00"}, (22, 26)),
        ({"time": "2h-4h chiều"}, (14, 16)),
        ({"time": "9-4 pm"}, (9, 16)),
        ({"time": "trước 10h"}, (0, 10)),
        ({"time": "Chiều"}, (12, 18)),
        ({"time": "8h", "cut_off": "2027-01-14 08:30"}, (8, 8.5)),
        ({"date": None, "Ngày cut-off": "14/01/2027", "Giờ cut-off": "5 pm"}, (None, 17)),
    ],
)
def test_appointments_and_deadlines(build, cells, window):
    fleet = FLEET | {"trucks": "id,start_site,available_from\nT1,D1,2027-01-01"}
    delivery = build(orders(**cells), fleet=fleet).requests[0].delivery
    assert [delivery.earliest_s, delivery.latest_s] == [h if h is None else at(h) for h in window]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(("Trọng lượng (tấn)", cell) for cell in (26.5, "26,5", "26.500", "26500 kg")),
        *(("Weight [kg]", cell) for cell in (26_500, "26.500", "26,500", "26.5t")),
        *(("VGM", cell) for cell in (26.5, 26_500, "26.500")),
        ("weight (lbs)", 58_422.5),
    ],
)
def test_a_weight_is_in_the_unit_that_is_named(build, title, cell):
    assert build(orders(**{title: cell})).requests[0].weight_kg == 26_500


def test_an_import_and_its_empty_in_one_row(build):
    cells = {"id": "A", "time": "8h", "Nơi hạ rỗng": "D2", "Hạn trả rỗng": "15/01/2027"}
    full, empty = build(orders(**cells, weight_t=20, drop="x", wait_h=3)).requests
    assert (full.drop_trailer, full.weight_kg, full.delivery.latest_s) == (True, 20_000, at(9))
    assert (empty.id, empty.kind, empty.drop_trailer, empty.weight_kg) == (
        "A-empty",
        "IE",
        False,
        0,
    )
    assert (empty.pickup.site, empty.delivery.site) == ("W01", "D2")
    assert empty.delivery.latest_s == at(24, 15) - 1
    assert empty.follows == Link(request="A", wait_s=10_800)


def test_an_export_in_a_row_of_three_stops(build):
    sheet = (
        "Loại hình,Loại cont,Nơi lấy,Kho,Nơi hạ,Ngày,Giờ,Hãng tàu\nXuất,20,D2,W01,P1,14/1/27,9h,ONE"
    )
    built = build({"Tuần 2": sheet})
    empty, full = built.requests
    assert (empty.kind, empty.pickup.site, empty.delivery.earliest_s) == ("OE", "D2", at(9))
    assert (full.pickup.site, full.delivery.site) == ("W01", "P1")
    assert full.follows == Link(request=empty.id, wait_s=7200, stay=True)
    assert [(box.depot, box.line) for box in built.containers] == [("D2", "ONE")]
    assert "is taken to have the empty" in build.said


def test_the_other_rules(build):
    built = build(
        orders(kind="OF", pickup_site="Kho A", delivery_site="cang tan vu", trailer="M1")
        | {
            "trailers": "id,depot,Tải trọng (tấn)\nM1,Kho A,30\nM2,D1,32",
            "sites": [["name", "GPS", "open"], ["Kho A", "20.9, 106.7"], ["P1", None, "Th 7h-9h"]],
            "settings": "setting,value\ndriving_limits,EU\ntrailer_units,3\nappointment_min,",
            "empties": "depot,size,SL,line\nD1,40,2,MSK",
            "return_depots": [["site", "lines"], ["D1", "Maersk, ONE"]],
        }
    )
    assert (built.payload_kg, built.trailer_units) == (30_000, 3)
    assert built.driving_limits == DRIVING_PRESETS["eu"]
    assert (built.requests[0].trailer, built.requests[0].delivery.site) == ("M1", "P1")
    assert built.sites[0].open_s[:2] == ((at(7), at(9)), (at(7, 21), at(9, 21)))
    assert (built.sites[-1].id, built.sites[-1].estimated) == ("Kho A", True)
    assert [box.line for box in built.containers] == ["MSK"] * 2
    assert built.return_depots[0].lines == ("MSK", "ONE")


def test_driving_limits_come_from_a_table_unless_an_option_gives_them(build):
    sheets = orders() | {"Giới hạn lái xe": "Lái (giờ),Nghỉ\n4,15 phút"}
    assert build(sheets).driving_limits == (DrivingLimit(drive_s=14_400, pause_s=900),)
    assert build(sheets, driving_limits="vietnam").driving_limits == DRIVING_PRESETS["vietnam"]


@pytest.mark.parametrize("name", ["KCN Đồng Mai", "KCN Đình Vũ", "KCN Đồng Văn", "Nam Sách"])
def test_a_name_is_not_matched_to_a_place_that_looks_alike(build, name):
    with pytest.raises(InputError, match="there is no site"):
        build(orders(delivery_site=name))


def test_a_name_may_lack_its_accents_or_its_prefix(build):
    for name in ("kcn cong hoa", "KCN Cộng Hòa", "Cộng Hoà", "Khu công nghiệp Cộng Hoà"):
        assert build(orders(delivery_site=name)).requests[0].delivery.site == "W12"
    assert "'Khu công nghiệp Cộng Hoà' is W12" in build.said


def test_a_quantity_merged_over_rows_is_not_multiplied(build):
    sheet = "id,kind,SL,pickup,delivery,date,Số cont\nB1,IF,2x40,P1,W01,2027-01-14,X\n,,,,,,Y"
    built = build({"requests": sheet}, merged=[f"{c}2:{c}3" for c in "ABCDEF"])
    assert [(r.id, r.labels["Số cont"]) for r in built.requests] == [("B1.1", "X"), ("B1.2", "Y")]


def test_options_settle_other_names(build):
    sheets = orders(**{"Hạn tàu": "2027-01-14 10:00", "Mã vỏ": "X", "line": "3"})
    sheets |= {"Tuần trước": sheets["requests"], "Giá": "a,b"}
    with pytest.raises(InputError, match=r'(?s)both seem to hold the requests.*"Tuần trước=skip"'):
        build(sheets)
    columns = {"han tau": "cut_off", "Mã vỏ": "container_no", "line": "label"}
    (order,) = build(sheets, sheets={"tuan truoc": "skip"}, columns=columns).requests
    assert (order.delivery.latest_s, order.line) == (at(10), None)
    assert order.labels == {"container_no": "X", "line": "3"}
    assert "Not read: sheet 'Giá'" in build.said
    with pytest.raises(InputError, match="--column names 'Hạn', which is in no header"):
        build(orders(), columns={"Hạn": "cut_off"})


def test_sheets_named_for_a_kind_are_read_together(build):
    sheet = "STT,Cỡ,Cảng,Kho,Ngày\n1,40,P1,W01,2027-01-14\n2"
    built = build({"Hàng nhập": sheet, "Hàng xuất": sheet})
    assert [(r.id, r.kind, r.pickup.site) for r in built.requests] == [
        ("Hàng nhập-2", "IF", "P1"),
        ("Hàng xuất-2", "OF", "W01"),
    ]


def test_all_bad_cells_of_all_tables_come_in_one_message(build):
    bad = orders(kind="?", size=30, pickup_site="Mars", time="noon", weight_t=26_000, drop="maybe")
    with pytest.raises(InputError) as caught:
        build(bad | {"trucks": "id,start_site\nT1,Venus"})
    assert str(caught.value).count("\n") == 7


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"quantity": "2x20"}, "do not agree"),
        ({"quantity": 0}, "below the least allowed"),
        ({"quantity": 1, "Số cont": "ABCU1234560 ABCU7654320"}, "2 container numbers"),
        ({"empty_from": "D1"}, "no meaning in an order of kind IF"),
        ({"date": None, "time": "8h"}, "has no date"),
        ({"trailer": "M9"}, "row 2: request 'row-2': it stands on trailer 'M9'"),
    ],
)
def test_a_row_that_contradicts_itself_is_refused(build, cells, message):
    with pytest.raises(InputError, match=message):
        build(orders(**cells))


def test_a_cell_that_binds_nothing_in_its_row_is_kept_as_a_label(build):
    (order,) = build(orders(**{"Hạn trả rỗng": "15/01/2027", "stay": "yes"})).requests
    assert order.labels == {"Hạn trả rỗng": "15/01/2027", "stay": "yes"}
    assert "'Hạn trả rỗng' binds nothing in such an order" in build.said


def test_the_vocabulary_is_consistent():
    for sheet in SHEETS.values():
        assert vocabulary.words(f"columns.{sheet.name}").keys() <= {c.name for c in sheet.columns}
        meanings = {(folded(w), c.name) for c in sheet.columns for w in (c.name, *c.aliases)}
        assert len(meanings) == len(dict(meanings)), sheet.name
    for name in ("phrases", "figures"):
        english, vietnamese = (vocabulary.section(name, language) for language in Language)
        assert english.keys() == vietnamese.keys()
    assert list(vocabulary.section("reasons", Language.VIETNAMESE)) == list(
        UnservedReason.__members__
    )


def test_a_port_and_a_customer_with_dittos_and_trailers_beside_their_trucks(build):
    sheet = (
        "Ngay,Khach hang,Loai,Cont,Cang,Han lenh,Cuoc\n"
        "14/1/2027,May Thai Binh,NK,40HC,Chua Ve,14/1/2027,3200000\nnt,nt,XK,20,Tan Vu,-,-"
    )
    customers = [["Ten", "Toa do"], ["May Thai Binh", "20°26'46.8\"N 106°20'11.8\"E"]]
    sheets = {"Sheet1": sheet, "Sheet2": "Dau keo,So mooc,Bai\nT1,M1,D1", "Khach hang": customers}
    built = build(sheets | {"Settings": "colour,blue"}, fleet={}, columns={"Cuoc": "skip"})
    first, second = built.requests
    assert (first.pickup.site, first.pickup.latest_s) == ("P3", at(24) - 1)
    assert (second.pickup.site, second.pickup.earliest_s) == ("May Thai Binh", at(0))
    assert first.labels == {"Cont": "40HC"}
    assert [(trailer.id, trailer.depot) for trailer in built.trailers] == [("M1", "D1")]
    assert (built.sites[-1].lat, built.sites[-1].lon) == pytest.approx((20.44633, 106.33661))
    assert "Not read: sheet 'Settings'" in build.said


def test_a_truck_has_all_of_its_last_day(build):
    trucks = "Biển số,Bãi,Từ ngày,Từ giờ,Đến ngày\nT1,D1,14/01/2027,5h,15/01/2027"
    (truck,) = build(orders() | {"trucks": trucks}).trucks
    assert (truck.available_from_s, truck.available_until_s) == (at(5), at(24, 15) - 1)


def test_a_new_site_may_have_a_no_break_space_but_hours_need_a_site(build):
    sheets = orders(delivery_site="Kho A")
    built = build(sheets | {"sites": "name,at\nKho\u00a0A,KCN Quế Võ"})
    assert built.requests[0].delivery.site == built.sites[-1].id == "Kho A"
    with pytest.raises(InputError, match="'Tan Vuu' has opening hours, but is no known site"):
        build(orders() | {"sites": "name,open\nTan Vuu,7h-17h"})
