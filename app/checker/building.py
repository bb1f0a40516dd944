"""Packs `check.pyz` from the installed source of the validator and the plain readers."""

import ast
import io
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile, ZipInfo

_ENTRY_POINT = "ttcrp.checker.main"
_LEFT_EMPTY = ("ttcrp", "ttcrp.formats", "ttcrp.formats.tables")  # these import other libraries
_MAIN = f"""import sys

if sys.version_info < (3, 11):
    sys.stderr.write("error: check.pyz needs Python 3.11 or later\\n")
    sys.exit(2)

from {_ENTRY_POINT} import main

sys.exit(main())
"""


def checker_bytes() -> bytes:
    """`check.pyz`. The same source gives the same bytes, since nothing is dated or compressed."""
    archive = io.BytesIO()
    archive.write(b"#!/usr/bin/env python3\n")
    with ZipFile(archive, "w") as packed:
        for name, source in sorted(_sources().items()):
            entry = ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # as on Unix, wherever it is
            packed.writestr(entry, source)
    return archive.getvalue()


def _sources() -> dict[str, str]:
    """Each module that the entry point imports, directly or not, by its path in the archive."""
    sources, seen, wanted = {"__main__.py": _MAIN}, set(), [_ENTRY_POINT]
    while wanted:
        if (module := wanted.pop()) in seen or module.split(".")[0] != "ttcrp":
            continue
        seen.add(module)
        if not (spec := find_spec(module)):  # it was a name that a package exports
            continue
        is_package = spec.submodule_search_locations is not None
        source = "" if module in _LEFT_EMPTY else Path(str(spec.origin)).read_text("utf-8")
        sources[module.replace(".", "/") + ("/__init__.py" if is_package else ".py")] = source
        wanted += [module.rpartition(".")[0], *_imports(source)]
    return sources


def _imports(source: str) -> Iterator[str]:
    """Those at the top of a module. The checker does without any that are inside a function."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (module := node.module or "").startswith("ttcrp"):
            yield module
            if (spec := find_spec(module)) and spec.submodule_search_locations is not None:
                yield from (f"{module}.{alias.name}" for alias in node.names)
