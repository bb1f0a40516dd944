"""The truck profile: the vehicle, and the roads that it may use."""

from importlib.resources import as_file, files
from typing import Annotated, Any

import msgspec

from ttcrp.formats.documents import convert, read_yaml
from ttcrp.formats.text import StrPath
from ttcrp.geodata.versions import refuse_newer

PROFILE_VERSION = 1
DEFAULT_PROFILE = files("ttcrp.geodata") / "truck.yaml"

_Measure = Annotated[float, msgspec.Meta(gt=0, le=1000)]


class _Section(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Vehicle(_Section, frozen=True):
    weight_t: _Measure
    axle_load_t: _Measure
    height_m: _Measure
    width_m: _Measure
    length_m: _Measure


class RoadClasses(_Section, frozen=True):
    through: tuple[str, ...]
    site_only: tuple[str, ...]


class AccessValues(_Section, frozen=True):
    keys: tuple[str, ...]
    through: tuple[str, ...]
    site_only: tuple[str, ...]


class ImpliedOneway(_Section, frozen=True):
    highway: tuple[str, ...]
    junction: tuple[str, ...]


class Snapping(_Section, frozen=True):
    avoid: tuple[str, ...]
    near_m: Annotated[float, msgspec.Meta(ge=0, le=100_000)]


class Profile(_Section, frozen=True):
    """The keys are explained in truck.yaml."""

    version: int
    vehicle: Vehicle
    roads: RoadClasses
    access: AccessValues
    open_barriers: tuple[str, ...]
    implied_oneway: ImpliedOneway
    ferries: bool
    turn_restrictions: bool
    snapping: Snapping

    @property
    def road_classes(self) -> tuple[str, ...]:
        return self.roads.through + self.roads.site_only


def read_profile(path: StrPath | None = None) -> Profile:
    """The default profile, with the keys of the YAML file at `path` in place of its own."""
    with as_file(DEFAULT_PROFILE) as default_path:
        data = read_yaml(default_path)
    if path is not None:
        own = read_yaml(path)
        data = _overlaid(data, {} if own is None else own)
    refuse_newer(data, PROFILE_VERSION, path)
    return convert(data, Profile, file=path)


def _overlaid(default: Any, own: Any) -> Any:
    if isinstance(default, dict) and isinstance(own, dict):
        return default | {key: _overlaid(default.get(key), value) for key, value in own.items()}
    if isinstance(own, list):  # YAML reads the tag values yes and no as true and false
        return [("yes" if item else "no") if isinstance(item, bool) else item for item in own]
    return own
