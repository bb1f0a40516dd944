"""A recipe as a file to edit, with each key explained, and the JSON Schema of such a file."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any, cast

import msgspec
import yaml

from ttcrp.generator.recipes.conversion import KEYS_OF_THE_SET, all_keys, limit_data, traffic_data
from ttcrp.generator.recipes.design import chosen_values
from ttcrp.generator.recipes.presets import LIMITS_OF_VERSION_1
from ttcrp.generator.recipes.recipe import PRICE_KEYS, WEIGHTED_KEYS, Recipe
from ttcrp.geodata.traffic.model import NAMED_TRAFFIC
from ttcrp.problem import DRIVING_PRESETS

_EXAMPLE_SIZES = [20, 100]
_INTRODUCTION = (
    "# Any key below `seed` may be a list, [2, 7, 12], or a range, {from: 2, to: 12}.\n"
    "# Each instance then gets one of its values.\n"
)
_SECTIONS = {
    "The set": {
        "version": "of the recipe format: keep it, and the recipe keeps its meaning",
        "preset": "paper, published, operations, haulier, working-days or fitted: for absent keys",
        "region": "a region folder, relative to this file; null is North Vietnam",
        "prefix": "the N of the names N-X-Y",
        "sizes": "numbers of requests, the X of N-X-Y",
        "replicas": "instances of each size, or of each combination",
        "replicas_by_size": "exceptions, such as {1000: 2}",
        "combinations": "a balanced sample of the lists' values, or all",
        "secret": "makes a hidden set, which shares no draws with any public one",
        "seed": "the same seed gives the same bytes",
    },
    "Boxes": {
        "mix": "weights of inbound and outbound, full and empty",
        "share_40ft": "of all requests",
        "share_drops": "of deliveries to warehouses",
        "share_empties_at_ports": "of IE and OE requests; the rest are at warehouses",
        "boxes_per_order": "a count, or weights of counts; an order has one set of sites and times",
    },
    "Sites": {
        "share_main_port": "of port visits that go to one port; null draws ports evenly",
        "customer_distance": "any, or the third of the warehouses near to or far from the ports",
        "customers": "how many warehouses have orders; null is all",
        "customer_clusters": "customers gather around this many centres...",
        "cluster_radius_min": "...and are half as likely with each drive of this length",
        "top_customers": "this many customers...",
        "share_top_customers": "...have this share of the orders; null favours none",
    },
    "Times": {
        "windows": "paper or published: which ends have windows, and how they are drawn",
        "start": "windows open from this moment...",
        "horizon_h": "...and for this long",
        "horizon_hauls": "unless null, replaces horizon_h by this many mean hauls of the region",
        "appointments": "weights of the hours when customers' windows open: {'06:00-09:00': 1}",
        "window_h": "the width of a window...",
        "window_spread_h": "...and the most that each order adds to it",
        "window_hauls": "unless null, replaces window_h likewise",
        "port_slack_h": "the most that a port's window lies beyond the drive from its warehouse's",
        "port_extra_h": "a port's window opens this much sooner (IF) or closes later (OF)",
        "service_min": "at each pickup and delivery...",
        "service_spread_min": "...and the most that each adds to it",
        "trailer_pickup_min": "to hitch a trailer",
        "trailer_return_min": "to leave it at a depot",
    },
    "Equipment": {
        "trucks_per_request": "one ratio, or [least, most] to draw from",
        "trucks_by_size": "exact counts that replace the ratio, such as {100: 12}",
        "fleet_share": "of the trucks that the work is estimated to need; replaces both keys above",
        "truck_lead_h": "trucks are available this long before the start",
        "share_short_shifts": "of the trucks work one shift only, at a random time",
        "shift_h": "the length of such a shift...",
        "shift_spread_h": "...and the most that each adds to it",
        "trailers_per_truck": "trailers are this many for each truck...",
        "trailers_per_drop": "...and this many for each drop",
        "empties_per_oe": "empties in stock for each OE request of their size",
        "yards": "how many depots keep the trucks and trailers; null is all",
        "empty_depots": "how many keep the empties; null is all",
        "truck_ends": "home, or any depot",
        "trailer_returns": "home, or any depot",
    },
    "The rules of real operations": {
        "trailer_units": "room on a trailer: a 20ft box takes 1, a 40ft box 2",
        "payload_kg": "the most weight on a trailer; null is no limit",
        "weight_20ft_kg": "percentiles of full boxes, such as {0: 3000, 50: 13000, 100: 28000}",
        "weight_40ft_kg": "the same; null is a haulier's figures if there is a payload",
        "driving_limits": "vietnam, eu, a file, or a list of limits",
        "port_hours": "opening hours, such as 'Mo-Sa 07:00-11:30, 13:00-17:00'; null is always",
        "warehouse_hours": "the same for warehouses",
        "depot_hours": "the same for depots",
        "lines": "how many shipping lines own the boxes; null is none",
        "share_top_line": "of the orders are the first line's; null favours none",
        "share_depots_per_line": "of the depots take back each line's empties",
        "share_named_depots": "of IE and OE requests name their depot",
        "share_on_trailers": "of single pickups at warehouses stand on a trailer",
        "share_two_leg": "of the boxes make two legs, IF then IE or OE then OF: two requests",
        "two_leg_handling": "weights: the truck waits, leaves its trailer, or has the box lifted",
        "loading_h": "the least time between the two legs",
        "collection_h": "a box that was left is to be collected within this time",
        "labels": "true gives requests booking numbers, and trucks drivers",
    },
    "Orders that come in late": {
        "share_late_orders": "of the orders are not known from the outset",
        "notice_h": "each comes in this long before its customer's window opens...",
        "notice_spread_h": "...and up to this much sooner",
    },
    "Shifts, unlike equipment and traffic": {
        "shifts": "weights of the trucks' weekly hours: {'Mo-Sa 06:00-20:00': 3, '18:00-08:00': 1}",
        "truck_payloads_kg": "weights of what trucks may pull, such as {26000: 1, 37000: 5}",
        "trailer_payloads_kg": "the same for trailers, in place of payload_kg",
        "share_short_trailers": "of the trailers take one 20ft box only",
        "share_booked_trailers": "of the trailers are not free until...",
        "booked_h": "...up to this long after the start",
        "share_restricted_customers": "of the warehouses admit only...",
        "share_admitted_trucks": "...this share of the trucks",
        "share_alone": "of the orders share their trailer with no box while they are full",
        "traffic": "rush-hours, hanoi-ban, both with a +, a file, or none; null is the region's",
    },
    "Money: with any of the five prices, plans are ranked by their cost": {
        "currency": "its name, such as VND",
        "per_km": "the price of a kilometre",
        "per_hour": "of an hour away from the yard",
        "per_truck": "of each truck that is used",
        "per_outing": "of each time that a truck leaves its yard",
        "per_late_hour": "of an hour late",
        "late_h": "a stop may be this late, at that price; with 0 every window is hard",
        "share_outsourceable": "of the orders can go to a subcontractor, who asks...",
        "outsource_cost": "...this much for each request...",
        "outsource_per_km": "...and this much for each kilometre of it",
    },
    "Solutions": {
        "travel_measure": "distance or time",
        "plant_witness": "true also writes a plan that proves all requests can be served together",
    },
}
EXPLANATIONS = {key: text for keys in _SECTIONS.values() for key, text in keys.items()}

_Schema = dict[str, Any]

_KEYS: _Schema = {"$ref": "#/$defs/Keys"}
_WHOLE: _Schema = {"type": "integer", "minimum": 1}
_NUMBER: _Schema = {"type": "number", "minimum": 0}
_TEXT_OR_NULL: _Schema = {"type": ["string", "null"]}


def recipe_text(*groups: Recipe) -> str:
    """Every key of one recipe. Of several, what they share, and then what each has of its own."""
    datas = [all_keys(each) | {"sizes": list(each.sizes) or _EXAMPLE_SIZES} for each in groups]
    shared = {key for key in datas[0] if all(data[key] == datas[0][key] for data in datas)}
    text = _INTRODUCTION
    for heading, keys in _SECTIONS.items():
        if lines := [_line(key, datas[0][key], keys[key]) for key in keys if key in shared]:
            text += f"\n# {heading}\n{''.join(lines)}"
    return text + (_groups_text(datas, shared) if len(groups) > 1 else "")


def design_values(recipe: Recipe, requests: int, index: int) -> dict[str, int | float | str]:
    """The value that each varied key takes in one instance, as it would stand in a table's cell."""
    chosen = chosen_values(recipe, requests, index)
    return {key: _cell(key, value, recipe) for key, value in chosen.items()}


def _cell(key: str, value: Any, recipe: Recipe) -> int | float | str:
    """In the shortest form that a recipe could give it."""
    if key == "driving_limits":
        named = {name: list(map(limit_data, each)) for name, each in DRIVING_PRESETS.items()}
        meanings = [*named.items(), *(LIMITS_OF_VERSION_1.items() if recipe.version == 1 else ())]
        value = next((name for name, limits in meanings if limits == value), value)
    elif key == "traffic":
        value = _traffic_name(value)
    elif key == "trucks_per_request" and value[0] == value[1]:
        value = value[0]
    elif key in ("boxes_per_order", *WEIGHTED_KEYS) and len(value) == 1:
        (value,) = value
    if value in (None, [], {}):
        return "none"
    return cast(int | float | str, value) if type(value) in (int, float, str) else _inline(value)


def _traffic_name(traffic: Any) -> Any:
    names = (*NAMED_TRAFFIC, " + ".join(NAMED_TRAFFIC))
    return next((name for name in names if traffic_data(name) == traffic), traffic)


def _groups_text(datas: Sequence[dict[str, object]], shared: set[str]) -> str:
    own = [key for key in EXPLANATIONS if key not in shared and key != "prefix"]
    lines = ["\ngroups:\n"]
    for data in datas:
        lines.append(f"  {_inline(data['prefix'])}:\n")
        lines += [_line(f"    {key}", data[key], EXPLANATIONS[key]) for key in own]
    return "".join(lines)


def _line(key: str, value: object, explanation: str) -> str:
    if key.strip() == "traffic":
        value = list(map(_traffic_name, value)) if isinstance(value, list) else _traffic_name(value)
    return f"{f'{key}: {_inline(value)}':<34}  # {explanation}\n"


def _inline(value: object) -> str:
    if isinstance(value, datetime):
        return str(value)
    listed = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=10**6)
    return listed.strip()[1:-1]


def recipe_schema() -> str:
    """It describes the spellings that the manual uses. ttcrp itself reads a few more."""
    definitions = msgspec.json.schema(Recipe)["$defs"]
    keys = {key: _key(key, one) for key, one in definitions.pop("Recipe")["properties"].items()}
    group = _KEYS | {"type": ["object", "null"], "unevaluatedProperties": False}
    groups = {
        "description": "parts of the set with keys of their own, each under its prefix",
        "type": "object",
        "additionalProperties": group,
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Recipe",
        "type": "object",
        **_KEYS,
        "properties": {"groups": groups},
        "unevaluatedProperties": False,
        "$defs": {"Keys": {"properties": keys}, **definitions},
    }
    return json.dumps(schema, indent=2) + "\n"


def _key(key: str, one: _Schema) -> _Schema:
    """One value, its short forms, and a list or a range of them where the key may vary."""
    one.pop("default", None)  # it depends on the preset
    forms = [*one.get("anyOf", [one]), *_short_forms(key)]
    if key not in KEYS_OF_THE_SET:
        numbers = [form for form in forms if form.get("type") in ("number", "integer")]
        forms += [{"type": "array", "minItems": 1, "items": {"anyOf": list(forms)}}]
        forms += [_record({"from": bound, "to": bound}) for bound in numbers]
    return {"description": EXPLANATIONS[key], "anyOf": forms}


def _short_forms(key: str) -> list[_Schema]:
    match key:
        case "sizes":
            return [_WHOLE, _record(dict.fromkeys(("from", "to", "step"), _WHOLE))]
        case "trucks_per_request":
            return [_NUMBER]
        case "boxes_per_order":
            return [_WHOLE]
        case "weight_20ft_kg" | "weight_40ft_kg" | "truck_payloads_kg" | "trailer_payloads_kg":
            return [{"type": ["integer", "null"]}]
        case "appointments" | "shifts" | "driving_limits" | "traffic":
            return [_TEXT_OR_NULL]
        case _ if key in PRICE_KEYS:
            return [{"type": "string"}]
        case "two_leg_handling":
            return [{"enum": ["stay", "drop", "lift_off"]}]
    return []


def _record(properties: _Schema) -> _Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    }
