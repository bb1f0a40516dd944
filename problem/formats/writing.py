from dataclasses import replace
from enum import StrEnum

from ttcrp.problem.atomic import write_bytes
from ttcrp.problem.formats import native_instance_writer, native_solution
from ttcrp.problem.formats.fingerprint import fingerprint


class Format(StrEnum):
    JSON = "json"


def instance_bytes(instance):
    return native_instance_writer.encode(instance)


def write_instance(instance, path, *, format="json"):
    Format(format)
    write_bytes(path, instance_bytes(instance))


def write_solution(solution, path, *, instance, format="json"):
    Format(format)
    solution = replace(
        solution, instance_name=instance.name, instance_fingerprint=fingerprint(instance)
    )
    write_bytes(path, native_solution.encode(solution))
