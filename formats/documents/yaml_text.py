"""PyYAML's safe loader, made strict about repeated keys, aliases and YAML 1.1's odd numbers."""

import re
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import yaml

from ttcrp.formats.documents.json_text import TOO_DEEP, tidied
from ttcrp.formats.text import StrPath, read_text
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MAX_NESTING, MAX_YAML_BYTES, MAX_YAML_VALUES
from ttcrp.problem.spelling import quoted

_THOUSANDS = re.compile(r"\d{1,3},0\d\d")


class _Loader(yaml.SafeLoader):
    _depth = 0

    def compose_node(self, parent: yaml.Node | None, index: Any) -> Any:
        self._depth += 1
        if self._depth > MAX_NESTING + 1:
            raise InputError(TOO_DEEP)
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        try:
            return _plain_number(node) or super().construct_object(node, deep)
        except InputError:
            raise
        except (ValueError, LookupError, AttributeError, OverflowError, TypeError):
            raise InputError(
                f"{quoted(node.value)} is not a valid {node.tag.rpartition(':')[2]}",
                place=_line_of(node),
                mend="Correct the value.",
            ) from None


def read_yaml(path: StrPath, *, limit_bytes: int = MAX_YAML_BYTES) -> Any:
    """The plain data of a YAML file; None if it is empty. No tag can make it run code."""
    text = read_text(path, limit_bytes=limit_bytes)
    text = text.replace("\xa0", " ")  # as pasted from a web page, and no space to YAML
    try:
        return tidied(_parsed(text), text.encode())
    except InputError as error:
        raise error.in_file(path) from None
    except RecursionError:
        raise InputError(TOO_DEEP, file=path) from None


def _parsed(text: str) -> Any:
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return None
        _check_tree(root)
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise InputError(
            f"not valid YAML: {error.problem}",
            place=f"line {mark.line + 1}, column {mark.column + 1}" if mark else None,
            mend="Indent with spaces, and put text that holds ':' or '#' in quotes.",
        ) from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise InputError(f"not valid YAML: {str(error).splitlines()[0]}") from None


def _plain_number(node: yaml.Node) -> int | str | None:
    """YAML 1.1 reads 7:15 as 435 and 010 as 8, which nobody means."""
    if isinstance(node, yaml.ScalarNode) and node.tag.endswith((":int", ":float")):
        if ":" in node.value:
            return str(node.value)
        if re.fullmatch(r"[-+]?0\d+", node.value):
            return int(node.value)
    return None


def _check_tree(root: yaml.Node) -> None:
    """Visits the values with aliases expanded, since a few lines of those can mean billions."""
    waiting, seen = [root], 1
    while waiting:
        node = waiting.pop()
        children = node.value if isinstance(node, yaml.SequenceNode) else []
        if isinstance(node, yaml.MappingNode):
            children = [child for pair in node.value for child in pair]
        _check_commas(children)
        if isinstance(node, yaml.MappingNode):
            _check_keys(children[::2])
        seen += len(children)
        if seen > MAX_YAML_VALUES:
            raise InputError(f"the file holds more values than the limit of {MAX_YAML_VALUES:,}")
        waiting.extend(children)


def _check_commas(nodes: list[yaml.Node]) -> None:
    """Within brackets, YAML takes 60,000 for two values."""
    for before, node in pairwise(nodes):
        start: Any = before.start_mark  # the stubs lack its buffer
        if split := _THOUSANDS.fullmatch(start.buffer or "", start.index, node.end_mark.index):
            raise InputError(
                f"within brackets, {split[0]} is two values",
                place=_line_of(node),
                mend="Write the number without commas, or put it in quotes.",
            )


def _check_keys(keys: list[yaml.Node]) -> None:
    seen: set[Hashable] = set()
    for key in keys:
        if not isinstance(key, yaml.ScalarNode):
            raise InputError("a key must be a plain name", place=_line_of(key))
        if key.value in seen:
            raise InputError(
                f"key {quoted(key.value)} stands twice",
                place=_line_of(key),
                mend="Keep one of them.",
            )
        seen.add(key.value)


def _line_of(node: yaml.Node) -> str:
    return f"line {node.start_mark.line + 1}"
