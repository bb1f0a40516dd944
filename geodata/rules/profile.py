"""The truck profile: the vehicle, the roads that it may use, and its speeds on them."""

from importlib.resources import as_file, files
from typing import Annotated, Any

import msgspec
from msgspec.structs import replace

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.text import StrPath
from ttcrp.geodata.rules.hours import standard_time
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import check_version
from ttcrp.problem.spelling import quoted, suggestion

PROFILE_VERSION = 1
DEFAULT_PROFILE = files("ttcrp.geodata.rules") / "truck.yaml"

_PART_WEIGHTS = ("unladen_weight_t", "axle_load_t", "bogie_weight_t")
_Measure = Annotated[float, msgspec.Meta(gt=0, le=1000)]
_Kmh = Annotated[float, msgspec.Meta(ge=1, le=1000)]
_Delay = Annotated[float, msgspec.Meta(ge=0, le=3600)]


class _Section(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Vehicle(_Section, frozen=True):
    weight_t: _Measure
    unladen_weight_t: _Measure
    axle_load_t: _Measure
    bogie_weight_t: _Measure
    height_m: _Measure
    width_m: _Measure
    length_m: _Measure
    axles: Annotated[int, msgspec.Meta(ge=2, le=100)]


class RoadClasses(_Section, frozen=True):
    through: tuple[str, ...]
    site_only: tuple[str, ...]
    if_admitted: tuple[str, ...]


class RoughRoads(_Section, frozen=True):
    classes: tuple[str, ...]
    unless: dict[str, tuple[str, ...]]
    last_m: Annotated[float, msgspec.Meta(ge=0, le=100_000)]


class AccessValues(_Section, frozen=True):
    keys: tuple[str, ...]
    lighter: tuple[str, ...]
    admitting: tuple[str, ...]
    towed: tuple[str, ...]
    through: tuple[str, ...]
    site_only: tuple[str, ...]

    @property
    def truck_keys(self) -> tuple[str, ...]:
        """The keys that speak of trucks alone; none in the profile of another kind of vehicle."""
        return self.keys[: self.keys.index("hgv") + 1] if "hgv" in self.keys else ()

    @property
    def deciding(self) -> tuple[str, ...]:
        """The keys that may open a road to this vehicle, most specific first."""
        own = self.truck_keys
        return (*own, *self.admitting, *self.keys[len(own) :]) if own else self.keys

    @property
    def modes(self) -> tuple[str, ...]:
        """The vehicles whose limits and turn restrictions bind this one, most specific first."""
        own = self.truck_keys
        return (*own, *self.lighter, *self.keys[len(own) :]) if own else self.keys


class ImpliedOneway(_Section, frozen=True):
    highway: tuple[str, ...]
    junction: tuple[str, ...]


class Snapping(_Section, frozen=True):
    avoid: tuple[str, ...]
    near_m: Annotated[float, msgspec.Meta(ge=0, le=100_000)]


class Speeds(_Section, frozen=True):
    class_kmh: dict[str, _Kmh]
    share_of_limit: Annotated[float, msgspec.Meta(ge=0.1, le=2)]
    surface_kmh: dict[str, _Kmh]
    most_kmh: _Kmh
    other_kmh: _Kmh
    junction_s: _Delay
    turn_s: _Delay
    signal_s: _Delay


class Profile(_Section, frozen=True):
    """The keys are explained in truck.yaml."""

    version: int
    vehicle: Vehicle
    at: str | None
    roads: RoadClasses
    rough: RoughRoads
    access: AccessValues
    closed_by: dict[str, tuple[str, ...]]
    open_barriers: tuple[str, ...]
    implied_oneway: ImpliedOneway
    ferries: bool
    turn_restrictions: bool
    snapping: Snapping
    speeds: Speeds

    @property
    def road_classes(self) -> tuple[str, ...]:
        """Those that may be open."""
        return self.roads.through + self.roads.site_only + self.roads.if_admitted


def read_profile(path: StrPath | None = None, *, at: str | None = None) -> Profile:
    """The default profile, with the keys of the YAML file at `path` in place of its own."""
    return profile_from(None if path is None else read_yaml(path), at=at, file=path)


def profile_from(own: Any, *, at: str | None = None, file: StrPath | None = None) -> Profile:
    """The default profile with the keys of `own`, and with the time `at` if one is given."""
    with as_file(DEFAULT_PROFILE) as default_path:
        default = read_yaml(default_path)
    data = _overlaid(default, {} if own is None else own)
    check_version(
        data.get("version") if isinstance(data, dict) else None, PROFILE_VERSION, file=file
    )
    profile = convert(data, Profile, file=file)
    classes = dict.fromkeys((*default["speeds"]["class_kmh"], *profile.road_classes))
    if unknown := [name for name in profile.speeds.class_kmh if name not in classes]:
        problem, mend = f"{quoted(unknown[0])} is no class of road", suggestion(unknown[0], classes)
        raise InputError(problem, file=file, place="speeds.class_kmh", mend=mend)
    at, vehicle = profile.at if at is None else at, profile.vehicle
    # Whoever gives a lighter vehicle need not give the weights of its parts too.
    parts = {name: min(getattr(vehicle, name), vehicle.weight_t) for name in _PART_WEIGHTS}
    return replace(
        profile, vehicle=replace(vehicle, **parts), at=None if at is None else standard_time(at)
    )


def _overlaid(default: Any, own: Any) -> Any:
    if isinstance(default, dict) and isinstance(own, dict):
        return default | {key: _overlaid(default.get(key), value) for key, value in own.items()}
    if isinstance(own, list):  # YAML reads the tag values yes and no as true and false
        return [("yes" if item else "no") if isinstance(item, bool) else item for item in own]
    return own
