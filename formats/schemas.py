"""JSON Schemas of the native files, as text, made from the records that read those files."""

import json

import msgspec

from ttcrp.formats import native_instance, native_solution


def instance_schema() -> str:
    return _schema(native_instance.Instance)


def solution_schema() -> str:
    return _schema(native_solution.Solution)


def _schema(record: type) -> str:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | msgspec.json.schema(record), indent=2) + "\n"
