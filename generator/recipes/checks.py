"""Refusing recipes whose values are each in range, but cannot make an instance together."""

import re
from typing import NoReturn

from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.hours import RegularHours
from ttcrp.generator.recipes.recipe import (
    WEIGHTED_KEYS,
    Handling,
    Mix,
    Recipe,
    exact,
    from_hours,
    from_minutes,
)
from ttcrp.problem import InputError
from ttcrp.problem.checks import check_driving_limits
from ttcrp.problem.spelling import listed, quoted

_SHORTEST_DRIVE_S = 600
_LONGEST_PAUSE_S = 31 * 86_400


def check_recipe(recipe: Recipe) -> None:
    check_driving_limits(to_model(recipe.driving_limits))
    for check in (
        _check_start,
        _check_hours,
        _check_set,
        _check_cargo,
        _check_driving,
        _check_times,
        _check_equipment,
        _check_prices,
    ):
        check(recipe)


def _refuse(key: str, problem: str, mend: str) -> NoReturn:
    raise InputError(problem, place=key, mend=mend)


def _check_start(recipe: Recipe) -> None:
    if recipe.start.tzinfo:
        _refuse("start", "it has a time zone", "Give the region's wall-clock time.")
    if not 1972 <= recipe.start.year <= 2190:
        _refuse("start", "it is not in 1972 to 2190", "Correct the year.")


def _check_hours(recipe: Recipe) -> None:
    keys = ("port_hours", "warehouse_hours", "depot_hours")
    texts = [(key, getattr(recipe, key)) for key in keys]
    texts += [(key, text) for key in ("appointments", "shifts") for text in getattr(recipe, key)]
    for key, text in texts:
        try:
            if text is not None:
                RegularHours(text).next_s(recipe.trucks_from_s)
        except InputError as error:
            raise error.at(key) from None


def _check_set(recipe: Recipe) -> None:
    if strays := listed(sorted(recipe.replicas_by_size.keys() - recipe.sizes)):
        _refuse("replicas_by_size", f"[{strays}] are not among the sizes", "Add them to sizes.")
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,39}", recipe.prefix):
        mend = "Use a letter, then up to 39 letters, digits, - or _."
        _refuse("prefix", f"{quoted(recipe.prefix)} cannot start a file's name", mend)


def _check_cargo(recipe: Recipe) -> None:
    if (mix := recipe.mix) == Mix():
        _refuse("mix", "every weight is 0", "Give IF, OF, IE or OE a weight above 0.")
    pairs = exact(min(mix.IF, mix.IE)) + exact(min(mix.OE, mix.OF))
    total = sum(map(exact, (mix.IF, mix.OF, mix.IE, mix.OE)))
    if recipe.share_second_legs > pairs / total:
        most = int(100 * pairs / (total - pairs)) / 100
        mend = "Lower it, or give the mix an IE for each IF and an OF for each OE."
        _refuse("share_two_leg", f"this mix allows {most} at most", mend)
    for key, is_zero in (
        ("two_leg_handling", recipe.two_leg_handling == Handling()),
        ("boxes_per_order", not any(recipe.boxes_per_order.values())),
        *((key, set(getattr(recipe, key).values()) == {0}) for key in WEIGHTED_KEYS),
    ):
        if is_zero:
            _refuse(key, "every weight is 0", "Give one a weight above 0.")
    if recipe.trailer_units == 1 and recipe.share_40ft:
        _refuse("trailer_units", "a 40ft box needs 2", "Raise it, or set share_40ft to 0.")
    if recipe.share_top_line and not recipe.lines:
        _refuse("share_top_line", "there are no lines", "Give `lines`.")
    for key in ("weight_20ft_kg", "weight_40ft_kg"):
        if (points := getattr(recipe, key)) is not None:
            weights_kg = [points[percent] for percent in sorted(points)]
            mend = "Write percentiles like {0: 3000, 50: 13000, 100: 28000}."
            if not {0, 100} <= points.keys():
                _refuse(key, "percentile 0 or 100 is missing", mend)
            if weights_kg != sorted(weights_kg):
                _refuse(key, "the weights do not ascend", mend)


def _check_driving(recipe: Recipe) -> None:
    key, in_seconds = "driving_limits", "Give it in seconds: 4 h are 14400."
    service_s = max(
        recipe.service_s + from_minutes(recipe.service_spread_min),
        from_minutes(recipe.trailer_pickup_min),
        from_minutes(recipe.trailer_return_min),
    )
    for limit in to_model(recipe.driving_limits):
        if limit.drive_s < _SHORTEST_DRIVE_S:
            problem = f"a drive_s under {_SHORTEST_DRIVE_S} would cut a trip into countless pieces"
            _refuse(key, problem, in_seconds)
        if limit.pause_s > _LONGEST_PAUSE_S:
            _refuse(key, "a pause_s is over a month", in_seconds)
        if limit.duty_s and not limit.service_counts and service_s > limit.duty_s:
            problem = f"a service of {service_s} s does not fit into a duty_s of {limit.duty_s}"
            _refuse(key, problem, "Raise duty_s, or shorten the services.")


def _check_times(recipe: Recipe) -> None:
    if from_hours(recipe.horizon_h) < 1:
        _refuse("horizon_h", "no window can open in it", "Raise it.")
    if recipe.appointments and recipe.windows != "paper":
        problem = "published windows follow the authors' spread of times"
        _refuse("appointments", problem, "Set `windows: paper`.")
    for text in recipe.appointments:
        periods = RegularHours(text).between(recipe.first_opening_s, recipe.last_opening_s)
        if not periods:
            problem = f"{quoted(text)} lies outside the horizon"
            _refuse("appointments", problem, "Change it, start or horizon_h.")
        if recipe.warehouse_hours and not RegularHours(recipe.warehouse_hours).within(periods):
            problem = f"warehouses are closed throughout {quoted(text)}"
            _refuse("appointments", problem, "Change it or warehouse_hours.")


def _check_equipment(recipe: Recipe) -> None:
    fewest, most = recipe.trucks_per_request
    if most == 0:
        _refuse("trucks_per_request", "there would be no truck", "Raise it above 0.")
    if fewest > most:
        _refuse("trucks_per_request", "the range runs backwards", "Write [least, most].")
    if recipe.trailers_per_truck == 0:
        _refuse("trailers_per_truck", "nothing moves without a trailer", "Raise it above 0.")
    if recipe.mix.OE and recipe.empties_per_oe == 0:
        _refuse("empties_per_oe", "OE requests need empties", "Raise it, or take OE out.")
    if recipe.mix.OE and recipe.plant_witness and recipe.empties_per_oe < 1:
        _refuse("empties_per_oe", "a witness needs an empty for each OE", "Give 1 or more.")


def _check_prices(recipe: Recipe) -> None:
    if recipe.late_h and not recipe.per_late_hour:
        _refuse("late_h", "lateness would be free", "Give per_late_hour, or widen window_h.")
    if recipe.share_outsourceable and not (recipe.outsource_cost or recipe.outsource_per_km):
        mend = "Give outsource_cost or outsource_per_km."
        _refuse("share_outsourceable", "subcontracting would be free", mend)
    if recipe.share_outsourceable and recipe.costs is None:
        mend = "Give per_km, per_hour, per_truck or per_outing."
        _refuse("share_outsourceable", "there are no costs to weigh it against", mend)
