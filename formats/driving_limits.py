"""Limits on driving, from the name of a preset or from a file of their own."""

import os
from collections.abc import Iterable
from dataclasses import asdict

import msgspec

from ttcrp import problem as model
from ttcrp.formats import documents
from ttcrp.formats.fields import stated
from ttcrp.formats.native.schemas import DrivingLimit, Record
from ttcrp.formats.text import StrPath
from ttcrp.problem import DRIVING_PRESETS
from ttcrp.problem.checks import check_driving_limits
from ttcrp.problem.errors import InputError, naming
from ttcrp.problem.spelling import quoted

__all__ = ["DrivingLimit", "limit_record", "read_driving_limits", "to_model"]

NO_LIMITS = "none"


class _File(Record):
    driving_limits: list[DrivingLimit]


def read_driving_limits(name_or_path: StrPath) -> tuple[model.DrivingLimit, ...]:
    """The preset of that name, no limits for "none", or else the limits in that JSON or YAML file.

    The file holds a list of limits as an instance does, bare or under the key `driving_limits`.
    """
    name = os.fspath(name_or_path)
    if name.strip().lower() == NO_LIMITS:
        return ()
    if preset := DRIVING_PRESETS.get(name.strip().lower()):
        return preset
    if not os.path.exists(name):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError(
            f"the driving limits {quoted(name)} are neither a preset nor a file",
            mend=f"Give {', '.join(DRIVING_PRESETS)}, {NO_LIMITS}, or a JSON or YAML file.",
        )
    with naming(name):
        read = documents.read_json if name.lower().endswith(".json") else documents.read_yaml
        return _parse(read(name))


def _parse(document: object) -> tuple[model.DrivingLimit, ...]:
    if not isinstance(document, dict) or "drive_s" in document:
        document = {"driving_limits": [document] if isinstance(document, dict) else document or []}
    limits = to_model(documents.convert(document, _File).driving_limits)
    if not limits:
        mend = 'List them like [{"drive_s": 14400, "pause_s": 900}], or give none for no limits.'
        raise InputError("the file holds no driving limit", mend=mend)
    check_driving_limits(limits)
    return limits


def limit_record(limit: model.DrivingLimit) -> dict[str, object]:
    """A limit as files hold it."""
    return stated(drive_s=limit.drive_s, per=limit.per) if limit.per else stated(**asdict(limit))


def to_model(records: Iterable[DrivingLimit]) -> tuple[model.DrivingLimit, ...]:
    return tuple(model.DrivingLimit(**msgspec.structs.asdict(record)) for record in records)
