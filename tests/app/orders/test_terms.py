"""Equipment, shifts and money, as a planner's tables state them."""

import pytest

from tests.app.orders.workbooks import ORDER, at, orders
from ttcrp import InputError
from ttcrp.problem import Costs


def settings(*rows):
    return {"settings": [["setting", "value"], *rows]}


def fleet(title, *cells, table="trucks"):
    header = ["id", "start_site" if table == "trucks" else "depot", title]
    return {table: [header, *([f"X{n}", "D1", cell] for n, cell in enumerate(cells, 1))]}


@pytest.mark.parametrize(
    ("title", "cell", "price", "currency"),
    [
        ("outsource_cost", 2_500_000, 2_500_000, ""),
        ("Subcontractor's price", "2,500,000", 2_500_000, ""),
        ("Giá thuê ngoài", "2.500.000 đ", 2_500_000, "VND"),
        ("Giá thuê ngoài", "2 500 000₫/cont", 2_500_000, "VND"),
        ("Giá thuê ngoài", "2,5 triệu", 2_500_000, ""),
        ("Giá thuê ngoài", "2.500k", 2_500_000, ""),
        ("Giá thuê ngoài", "950.000", 950_000, ""),
        ("Giá thuê ngoài (nghìn đồng)", 2500, 2_500_000, "VND"),
        ("Giá thuê ngoài (1.000 VNĐ, chưa VAT)", "2.500", 2_500_000, "VND"),
        ("Giá thuê ngoài", "2.500.000,4 đ", 2_500_000, "VND"),
        ("outsource cost", "€310", 310, "EUR"),
        ("outsource cost", "310,50 EUR", 31_050, "EUR cents"),
    ],
)
def test_money_is_read_as_it_is_written(build, title, cell, price, currency):
    instance = build(orders(**{title: cell}))
    assert (instance.requests[0].outsource_cost, instance.costs.currency) == (price, currency)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["per_km", "12 đ"]], "12 VND is too little"),
        ([["per_km", "-5"]], "negative"),
        ([["per_km", "ask Lan"]], "not an amount of money"),
        ([["per_km", "10-12"]], "not an amount of money"),
        ([["per_hour", "900,000/day"]], "not per 'day'"),
        ([["per_km", "€2"], ["per_hour", "60.000 đ"]], "one currency"),
    ],
)
def test_unclear_money_is_refused(build, rows, message):
    with pytest.raises(InputError, match=f"sheet 'settings', row .*{message}"):
        build(orders() | settings(*rows))


def test_prices_come_from_the_settings_and_an_option_wins(build):
    sheets = orders() | settings(["Chi phí mỗi km (đ)", "12.000"], ["Chi phí/giờ", "60k/giờ"])
    assert build(sheets).costs == Costs(currency="VND", per_km=12_000, per_hour=60_000)
    costs = build(sheets, settings={"per_hour": 0, "per trip": "100,000"}).costs
    assert costs == Costs(currency="VND", per_km=12_000, per_outing=100_000)


def test_one_fraction_puts_all_prices_in_cents(build):
    sheets = orders(outsource_cost=300) | settings(["currency", "PLN"], ["per_km", "1.20 PLN"])
    instance = build(sheets)
    assert instance.costs == Costs(currency="PLN cents", per_km=120)
    assert instance.requests[0].outsource_cost == 30_000


def test_no_price_is_made_up_or_taken_from_another_column(build):
    sheets = orders(Price=4_500_000, Cost=3, outsource_cost=0) | settings(["currency", "VND"])
    instance = build(sheets)
    assert (instance.costs, instance.requests[0].outsource_cost) == (None, None)


def test_a_subcontractor_takes_both_legs_for_one_price(build):
    requests = build(orders(empty_to="D1", quantity=2, outsource_cost=700)).requests
    assert [request.outsource_cost for request in requests] == [700, 0, 700, 0]


@pytest.mark.parametrize(
    ("cells", "price", "bounds"),
    [
        ({"time": "8h"}, None, (at(8), None, at(9), None)),
        ({"time": "8h"}, 50, (at(8), at(9), None, None)),
        ({"time": "8h", "per_late_hour": 70}, None, (at(8), at(9), None, 70)),
        ({"time": "8h", "per_late_hour": 0}, 50, (at(8), None, at(9), None)),
        ({"time": "8h", "cut_off": "2027-01-14 12:00"}, 50, (at(8), at(9), at(12), None)),
        ({"date": None, "due": "2027-01-14 10:00"}, 50, (None, at(10), None, None)),
        ({"date": None, "due": "2027-01-14 10:00"}, None, (None, None, at(10), None)),
    ],
)
def test_an_appointment_may_be_missed_only_at_a_price(build, cells, price, bounds):
    instance = build(orders(**cells), settings={"per_late_hour": price})
    visit = instance.requests[0].delivery
    assert (visit.earliest_s, visit.due_s, visit.latest_s, visit.per_late_hour) == bounds
    assert (instance.costs is None) == (visit.due_s is None and not price)


@pytest.mark.parametrize(
    ("cells", "opens_s"),
    [
        ({"time": "8h"}, None),
        ({"time": "after 8h"}, at(8)),
        ({"time": "8h", "delivery_earliest": "2027-01-13 14:00"}, at(14, day=13)),
    ],
)
def test_a_dropped_trailer_may_come_early(build, cells, opens_s):
    assert build(orders(drop="yes", **cells)).requests[0].delivery.earliest_s == opens_s


def test_a_box_that_comes_early_is_not_loaded_before_its_appointment(build):
    export = {"kind": "OF", "pickup_site": "W01", "delivery_site": "P1", "empty_from": "D1"}
    empty, full = build(orders(**export, time="8h", drop="yes", wait_h=3)).requests
    assert (empty.delivery.earliest_s, full.pickup.earliest_s) == (None, at(11.25))


def test_trailers_have_their_own_payload_room_and_first_day(build):
    rows = ["Số moóc,Bãi,Tải trọng,Loại moóc,Rảnh từ,Bận đến", "A,D1,23,xương 20 feet,,"]
    rows += ["B,D1,35 t,40',15/01/2027 06:00,", "C,D1,,sàn,,15/01/2027"]
    instance = build(orders() | {"trailers": rows})
    assert [
        (instance.payload_kg_of(t), instance.units_of(t), t.available_from_s)
        for t in instance.trailers
    ] == [(23_000, 1, None), (35_000, 2, at(6, 15)), (23_000, 2, at(24, 15) - 1)]


def test_trailers_that_are_all_alike_need_no_figures_of_their_own(build):
    alike = build(orders() | fleet("payload", 28, "28 t", table="trailers"))
    assert (alike.payload_kg, {t.payload_kg for t in alike.trailers}) == (28_000, {None})


def test_a_truck_has_its_payload(build):
    trucks = build(orders() | fleet("Tải trọng", "28 t", None)).trucks
    assert [truck.payload_kg for truck in trucks] == [28_000, None]


@pytest.mark.parametrize("hours", ["Mo-Sa 06:00-20:00", "T2-T7 6h-20h"])
def test_weekly_shifts_are_laid_out_past_the_last_order(build, hours):
    own, usual, always = build(
        orders() | fleet("shifts", hours, None, "24/7"), settings={"shifts": "22:00-04:00"}
    ).trucks
    assert own.shifts_s == tuple((at(6, d), at(20, d)) for d in (14, 15, 16, 18, 19, 20, 21))
    assert (usual.shifts_s[:2], always.shifts_s) == (((at(0), at(4)), (at(22), at(28))), None)


def test_shifts_are_cut_to_the_availability(build):
    header = "id,start_site,available_from,available_until,shifts"
    row = "T,D1,2027-01-14 09:00,2027-01-15 12:00,06:00-20:00"
    (truck,) = build(orders() | {"trucks": [header, row]}).trucks
    assert truck.shifts_s == ((at(9), at(20)), (at(6, 15), at(12, 15)))
    (truck,) = build(orders() | {"trucks": [header, row.replace("06:00-20:00", "Su")]}).trucks
    assert (truck.shifts_s, "no shift of 'Su'" in build.said) == (((at(9), at(9)),), True)


def test_a_truck_may_have_dropped_out_before_the_first_open_order(build):
    (truck,) = build(orders() | fleet("available_until", "2027-01-12 09:00")).trucks
    assert (truck.available_from_s, truck.available_until_s) == (at(0, 12), at(9, 12))


def test_shifts_may_be_dated(build):
    rows = ["truck,from,to", "X1,2027-01-13 20:00,2027-01-14 06:00", "X2,2027-01-14,2027-01-14"]
    sheets = orders() | fleet("status", "ok", "in repair") | {"shifts": rows}
    (truck,) = build(sheets).trucks
    assert (truck.available_from_s, truck.shifts_s) == (at(-4), ((at(-4), at(6)),))
    with pytest.raises(InputError, match="there is no truck 'X9'"):
        build(sheets | {"shifts": [rows[0], rows[1].replace("X1", "X9")]})


@pytest.mark.parametrize(
    ("title", "cell", "trucks"),
    [
        ("truck", "x2", ("X2",)),
        ("Số xe", "15C 12345", ("X1",)),
        ("Allowed trucks", "X1, X2, X3", ("X1", "X2")),
        ("truck", "any", None),
    ],
)
def test_an_order_goes_to_the_trucks_that_it_names(build, title, cell, trucks):
    rows = ["id,start_site,plate,status", "X1,D1,15C-123.45,", "X2,D1,,", "X3,D1,,sold"]
    requests = build(orders(**{title: cell}, empty_to="D1") | {"trucks": rows}).requests
    assert [request.trucks for request in requests] == [trucks, trucks]


@pytest.mark.parametrize(("cell", "message"), [("X7", "no truck 'X7'"), ("X2", "'X2' is left out")])
def test_a_truck_that_cannot_come_is_refused(build, cell, message):
    with pytest.raises(InputError, match=f"row 2, column 'truck': .*{message}"):
        build(orders(truck=cell) | fleet("status", "ok", "in repair"))


def test_a_site_admits_only_its_trucks(build):
    sheets = fleet("driver", "An", "Ba", "Chi") | {"sites": "id,trucks\nW01,X1 | Chi"}
    assert build(orders() | sheets).requests[0].trucks == ("X1", "X3")
    assert build(orders(truck="X2 | X3") | sheets).requests[0].trucks == ("X3",)
    with pytest.raises(InputError, match="no truck is allowed by both"):
        build(orders(truck="X2") | sheets)


@pytest.mark.parametrize(("for_all", "alone"), [(None, [1, 0, 0]), ("yes", [1, 0, 1])])
def test_an_order_or_all_ride_alone(build, for_all, alone):
    rows = [[*ORDER, "Đi riêng"], *([*ORDER.values(), cell] for cell in ("x", "không", None))]
    requests = build({"requests": rows}, settings={"alone": for_all}).requests
    assert [request.alone for request in requests] == alone
