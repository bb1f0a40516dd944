import gzip
from pathlib import Path

from ttcrp.problem.documents import parse_json
from ttcrp.problem.errors import InputError
from ttcrp.problem.formats import native_instance, native_solution, published_instance
from ttcrp.problem.text import decode, read_bytes


def _document(path):
    data = read_bytes(path)
    return parse_json(decode(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data))


def read_instance(path):
    try:
        document = _document(path)
        if "format" in document:
            return native_instance.parse(document)
        return published_instance.parse(document, Path(path).stem)
    except InputError as error:
        raise error.in_file(path) from None


def read_solution(path, instance=None):
    try:
        return native_solution.parse(_document(path))
    except InputError as error:
        raise error.in_file(path) from None
