"""What the stored files hold, as plain data, when they are opened through the supported names."""

import dataclasses
import enum
from collections.abc import Mapping

import ttcrp

INSTANCES = ("native.json", "native.json.gz", "published.json", "csv")
SOLUTIONS = ("native.json", "stops.csv", "published.json", "export.xlsx", "export.csv")
# What releases from 0.3.0 on have stored besides.
LATER_INSTANCES = ("instances/text.vrp", "instances/day.vrp", "instances/day", "days/WD-6-0.json")
LATER_SOLUTIONS = {
    "solutions/text.sol": "set/N-6-0.json",
    "solutions/day.sol": "days/WD-6-0.json",
    "solutions/day.xlsx": "days/WD-6-0.json",
    "days/best-known/WD-6-0.json": "days/WD-6-0.json",
}


def contents(folder):
    region = ttcrp.read_region(folder / "region")
    instance = ttcrp.read_instance(folder / "set" / "N-6-0.json")
    held = {
        "region": region,
        "region path": region.path("P1", "W1"),
        "orders": ttcrp.read_orders(folder / "orders.xlsx", region=region, driving_limits="none"),
    }
    for name in INSTANCES:
        held[f"instances/{name}"] = ttcrp.read_instance(folder / "instances" / name)
    for name in SOLUTIONS:
        solution = ttcrp.read_solution(folder / "solutions" / name, instance)
        verdict = ttcrp.validate(instance, solution)
        held[f"solutions/{name}"] = solution
        held[f"verdicts/{name}"] = [verdict.valid, verdict.unserved, verdict.trucks, verdict.travel]
    if (folder / "days").exists():
        held["busy region"] = ttcrp.read_region(folder / "busy-region")
        held |= {name: ttcrp.read_instance(folder / name) for name in LATER_INSTANCES}
        for name, of in LATER_SOLUTIONS.items():
            instance = ttcrp.read_instance(folder / of)
            held[name] = ttcrp.read_solution(folder / name, instance)
            verdict = ttcrp.validate(instance, held[name])
            held[f"verdicts/{name}"] = [verdict.valid, verdict.travel, verdict.cost]
    return plain(held)


def plain(value):
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return plain({name: getattr(value, name) for name in names if not name.startswith("_")})
    if hasattr(value, "__struct_fields__"):
        return plain({name: getattr(value, name) for name in value.__struct_fields__})
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, enum.Enum):
        return value.value
    return value if isinstance(value, bool | int | float | str) else None
