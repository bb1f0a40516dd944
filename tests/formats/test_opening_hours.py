from datetime import date, timedelta

import pytest

from ttcrp.formats.opening_hours import joined_periods, open_periods
from ttcrp.problem import InputError
from ttcrp.problem.clock import WALL_CLOCK, Clock

MONDAY = date(2027, 1, 4)
SPLIT, WHOLE, MORNING = [(7, 11), (13, 17)], [(7, 17)], [(7, 11)]


def hours(text, weekday):
    day = MONDAY + timedelta(days=weekday)
    midnight_s = WALL_CLOCK.midnight_s(day)
    return [
        tuple((s - midnight_s) / 3600 for s in period) for period in open_periods(text, day, day)
    ]


@pytest.mark.parametrize(
    ("text", "monday", "wednesday", "saturday", "sunday"),
    [
        ("Mo-Sa 07:00-11:00, Mo-Fr 13:00-17:00", SPLIT, SPLIT, MORNING, []),
        ("Mo-Sa 07:00-17:00; We 11:00-13:00 off", WHOLE, SPLIT, WHOLE, []),
        ("Mo-Sa 07:00-17:00; 11:00-13:00 off", SPLIT, SPLIT, SPLIT, []),
        ("Mo-Sa 07:00-17:00, 11:00-13:00 off", SPLIT, SPLIT, SPLIT, []),
        ("Mo-Sa 07:00-17:00; Jan 06-09 off", WHOLE, [], [], []),
        ("Mo-Sa 7h-11h; 13h-17h", SPLIT, SPLIT, SPLIT, []),
        ("Mo-Sa 7h-11h; Mo-Sa 13h-17h", SPLIT, SPLIT, SPLIT, []),
        ("Mo-Fr 7h-17h; Sa 7h-11h; 13h-17h", WHOLE, WHOLE, SPLIT, []),
        ("7h-17h; Sa 7h-11h; Su off", WHOLE, WHOLE, MORNING, []),
        ("7hto11h00; 13.00 to 17", SPLIT, SPLIT, SPLIT, SPLIT),
        ("Mon, Sat: 7am-11am and 1-5 pm", SPLIT, [], SPLIT, []),
        ("Monday to Friday 7:00 - 17:00\nSaturday 7-11", WHOLE, WHOLE, MORNING, []),
        ("T2-T6: từ 7h đến 17h, T7 7g-11g", WHOLE, WHOLE, MORNING, []),
        ("Thứ 2 - Thứ 7 7h-17h, nghỉ trưa 11h-13h", SPLIT, SPLIT, SPLIT, []),
        ("7h-11h, 13h-17h (Thứ 2 - Thứ 6)", SPLIT, SPLIT, [], []),
        ("7h-17h (nghỉ Chủ nhật)", WHOLE, WHOLE, WHOLE, []),
        ("24/7, nghỉ CN", [(0, 24)], [(0, 24)], [(0, 24)], []),
        ("Mo-Fr 24h", [(0, 24)], [(0, 24)], [], []),
        ("Sa-Mo 10pm-6am", [(0, 6), (22, 24)], [], [(22, 24)], [(0, 6), (22, 24)]),
    ],
)
def test_weekly_hours(text, monday, wednesday, saturday, sunday):
    assert [hours(text, day) for day in (0, 2, 5, 6)] == [monday, wednesday, saturday, sunday]


@pytest.mark.parametrize(
    "text",
    ["7h-9h or so", "7h75-9h", "Mo 7h-9h; PH off", "08:00+", '"call first"', "7h-9h," * 200, "7h"],
)
def test_hours_that_are_unclear_are_refused(text):
    with pytest.raises(InputError, match="Write them like"):
        hours(text, 0)


def test_hours_are_local_across_a_change_of_the_clocks():
    day = date(2027, 3, 28)
    ((opens_s, closes_s),) = open_periods("01:00-07:00", day, day, Clock("Europe/Berlin"))
    assert closes_s - opens_s == 5 * 3600


def test_periods_that_repeat_touch_or_overlap_are_joined():
    assert joined_periods([(8, 9), (1, 3), (8, 9), (2, 4), (4, 5), (1, 2)]) == ((1, 5), (8, 9))
