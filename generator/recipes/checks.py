"""Refusing recipes whose values are each in range, but cannot make an instance together."""

import re
from collections.abc import Iterator

from ttcrp.formats.driving_limits import to_model
from ttcrp.generator.hours import RegularHours
from ttcrp.generator.recipes.recipe import Handling, Mix, Recipe, exact, from_hours, from_minutes
from ttcrp.problem import InputError
from ttcrp.problem.checks import check_driving_limits
from ttcrp.problem.spelling import listed, quoted

_SHORTEST_DRIVE_S = 600
_LONGEST_PAUSE_S = 31 * 86_400

_Fault = tuple[object, str, str, str]
"""Whether it is found, its key, the problem and the remedy."""


def check_recipe(recipe: Recipe) -> None:
    check_driving_limits(to_model(recipe.driving_limits))
    _check_start(recipe)
    _check_hours(recipe)
    for faults in (_of_the_set, _of_cargo, _of_driving, _of_times, _of_equipment):
        for found, key, problem, mend in faults(recipe):
            if found:
                raise InputError(problem, place=key, mend=mend)


def _check_start(recipe: Recipe) -> None:
    if recipe.start.tzinfo:
        mend = "Give the region's wall-clock time."
        raise InputError("it has a time zone", place="start", mend=mend)
    if not 1972 <= recipe.start.year <= 2190:
        raise InputError("it is not in 1972 to 2190", place="start", mend="Correct the year.")


def _check_hours(recipe: Recipe) -> None:
    keys = ("port_hours", "warehouse_hours", "depot_hours")
    texts = [(key, getattr(recipe, key)) for key in keys]
    for key, text in texts + [("appointments", text) for text in recipe.appointments]:
        try:
            if text is not None:
                RegularHours(text).next_s(recipe.trucks_from_s)
        except InputError as error:
            raise error.at(key) from None


def _of_the_set(recipe: Recipe) -> Iterator[_Fault]:
    strays = sorted(recipe.replicas_by_size.keys() - recipe.sizes)
    yield (
        strays,
        "replicas_by_size",
        f"[{listed(strays)}] are not among the sizes",
        "Add them to sizes.",
    )
    yield (
        not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,39}", recipe.prefix),
        "prefix",
        f"{quoted(recipe.prefix)} cannot start a file's name",
        "Use a letter, then up to 39 letters, digits, - or _.",
    )


def _of_cargo(recipe: Recipe) -> Iterator[_Fault]:
    mix = recipe.mix
    yield mix == Mix(), "mix", "every weight is 0", "Give IF, OF, IE or OE a weight above 0."
    pairs = exact(min(mix.IF, mix.IE)) + exact(min(mix.OE, mix.OF))
    total = sum(map(exact, (mix.IF, mix.OF, mix.IE, mix.OE)))
    yield (
        recipe.share_second_legs > pairs / total,
        "share_two_leg",
        f"this mix allows {int(100 * pairs / (total - pairs)) / 100} at most",
        "Lower it, or give the mix an IE for each IF and an OF for each OE.",
    )
    for key, is_zero in (
        ("two_leg_handling", recipe.two_leg_handling == Handling()),
        ("boxes_per_order", not any(recipe.boxes_per_order.values())),
        ("appointments", recipe.appointments and not any(recipe.appointments.values())),
    ):
        yield is_zero, key, "every weight is 0", "Give one a weight above 0."
    yield (
        recipe.trailer_units == 1 and recipe.share_40ft,
        "trailer_units",
        "a 40ft box needs 2",
        "Raise it, or set share_40ft to 0.",
    )
    yield (
        recipe.share_top_line and not recipe.lines,
        "share_top_line",
        "there are no lines",
        "Give `lines`.",
    )
    for key in ("weight_20ft_kg", "weight_40ft_kg"):
        if (points := getattr(recipe, key)) is not None:
            weights_kg = [points[percent] for percent in sorted(points)]
            mend = "Write percentiles like {0: 3000, 50: 13000, 100: 28000}."
            yield not {0, 100} <= points.keys(), key, "percentile 0 or 100 is missing", mend
            yield weights_kg != sorted(weights_kg), key, "the weights do not ascend", mend


def _of_driving(recipe: Recipe) -> Iterator[_Fault]:
    key, in_seconds = "driving_limits", "Give it in seconds: 4 h are 14400."
    service_s = recipe.service_s + from_minutes(recipe.service_spread_min)
    service_s = max(
        service_s, from_minutes(recipe.trailer_pickup_min), from_minutes(recipe.trailer_return_min)
    )
    for limit in to_model(recipe.driving_limits):
        problem = f"a drive_s under {_SHORTEST_DRIVE_S} would cut a trip into countless pieces"
        yield limit.drive_s < _SHORTEST_DRIVE_S, key, problem, in_seconds
        yield limit.pause_s > _LONGEST_PAUSE_S, key, "a pause_s is over a month", in_seconds
        yield (
            limit.duty_s and not limit.service_counts and service_s > limit.duty_s,
            key,
            f"a service of {service_s} s does not fit into a duty_s of {limit.duty_s}",
            "Raise duty_s, or shorten the services.",
        )


def _of_times(recipe: Recipe) -> Iterator[_Fault]:
    yield from_hours(recipe.horizon_h) < 1, "horizon_h", "no window can open in it", "Raise it."
    yield (
        recipe.appointments and recipe.windows != "paper",
        "appointments",
        "published windows follow the authors' spread of times",
        "Set `windows: paper`.",
    )
    for text in recipe.appointments:
        periods = RegularHours(text).between(recipe.first_opening_s, recipe.last_opening_s)
        problem = f"{quoted(text)} lies outside the horizon"
        yield not periods, "appointments", problem, "Change it, start or horizon_h."
        yield (
            recipe.warehouse_hours and not RegularHours(recipe.warehouse_hours).within(periods),
            "appointments",
            f"warehouses are closed throughout {quoted(text)}",
            "Change it or warehouse_hours.",
        )


def _of_equipment(recipe: Recipe) -> Iterator[_Fault]:
    fewest, most = recipe.trucks_per_request
    yield most == 0, "trucks_per_request", "there would be no truck", "Raise it above 0."
    yield fewest > most, "trucks_per_request", "the range runs backwards", "Write [least, most]."
    no_trailers = recipe.trailers_per_truck == 0
    yield no_trailers, "trailers_per_truck", "nothing moves without a trailer", "Raise it above 0."
    no_empties = recipe.mix.OE > 0 and recipe.empties_per_oe == 0
    yield no_empties, "empties_per_oe", "OE requests need empties", "Raise it, or take OE out."
    few_empties = recipe.plant_witness and recipe.mix.OE > 0 and recipe.empties_per_oe < 1
    yield few_empties, "empties_per_oe", "a witness needs an empty for each OE", "Give 1 or more."
