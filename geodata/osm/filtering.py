"""Filtering an OpenStreetMap file into a scratch file of the objects that are wanted, as OPL text.

Osmium does it, fast and in little memory. It runs in a process of its own, because a damaged file
or a full disk can make it abort. Files that it would misread are rewritten by `elements.py`.
"""

import errno
import importlib
import json
import lzma
import os
import re
import shutil
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from ttcrp.formats.processes import run_python
from ttcrp.geodata.osm.elements import (
    OVERPASS_JSON,
    Wanted,
    is_plain_xml,
    read_elements,
    unreadable,
    write_tidied,
)
from ttcrp.geodata.roads.limits import check_size
from ttcrp.geodata.settings import Progress
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB

MAX_TIDIED_BYTES = 256 * MIB

_BATCH_BYTES = MIB
_HOPELESS = re.compile("XML pars(?!.*unknown encoding)|gzip|bzip|node ")


class Filtered:
    """The scratch files: `objects`, and the `outlines` of the areas among its relations."""

    def __init__(self, path: Path, format: str, wanted: Wanted, folder: Path) -> None:
        self._path, self._format, self._wanted = path, format, wanted
        self._unpacked = folder / "unpacked.osm"
        self.objects = folder / "objects.opl"
        self.outlines = folder / "objects.opl.outlines"
        self.is_tidied = False

    def filter(self, progress: Progress) -> None:
        if self._format == "osm.xz":  # the one compression that osmium does not undo itself
            with lzma.open(self._path) as packed, self._unpacked.open("wb") as stream:
                shutil.copyfileobj(packed, stream)
            self._path, self._format = self._unpacked, "osm"
        path, format = self._path, self._format
        if format != OVERPASS_JSON:
            answer = _osmium(
                path,
                format,
                self.objects,
                self._wanted,
                progress,
                lambda: format == "pbf" or is_plain_xml(path, format),
            )
            if answer.get("status") == "done":
                return
            # Where osmium is merely strict about some XML, the slow reader gets its chance.
            if (error := answer.get("error")) and (format == "pbf" or _HOPELESS.match(error)):
                raise unreadable(error)
        self.tidy(progress)

    def tidy(self, progress: Progress) -> None:
        """Writes the scratch files again, the slow way."""
        progress("Tidying the file")
        path, format = self._path, self._format
        if format == "pbf":
            if error := _osmium(path, format, self._unpacked, None, progress).get("error"):
                raise unreadable(error)
            path, format = self._unpacked, "osm"
        check_size(
            path.stat().st_size, MAX_TIDIED_BYTES, "bytes from an editor or Overpass", bytes_each=3
        )
        write_tidied(read_elements(path, format), self._wanted, self.objects, self.outlines)
        self.is_tidied = True

    def batches(self, progress: Progress, step: str) -> Iterator[list[bytes]]:
        """The rows of `objects`, many at a time."""
        size = self.objects.stat().st_size
        with self.objects.open("rb") as stream:
            while rows := stream.readlines(_BATCH_BYTES):
                yield rows
                progress(f"{step}: {stream.tell() / size:.0%}")


@contextmanager
def filtered(path: Path, format: str, wanted: Wanted, progress: Progress) -> Iterator[Filtered]:
    """`format` is "pbf", OVERPASS_JSON, "osm", or "osm." and "gz", "bz2" or "xz"."""
    progress("Filtering the file for roads")
    try:
        with TemporaryDirectory(prefix="ttcrp-") as scratch:
            result = Filtered(path, format, wanted, Path(scratch))
            result.filter(progress)
            yield result
    except InputError as error:
        raise error.in_file(path) from None
    except (EOFError, lzma.LZMAError, zlib.error) as error:
        raise unreadable(error).in_file(path) from None
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError from None
        raise (_no_space(error) if error.errno else unreadable(error)).in_file(path) from None


def _osmium(
    source: Path,
    format: str,
    target: Path,
    wanted: Wanted | None,
    progress: Progress,
    is_worth_it: Callable[[], bool] = lambda: True,
) -> dict[str, str]:
    """The answer of `run_osmium.py`; none if `is_worth_it`, which is asked meanwhile, says no."""
    # An absolute path, because osmium would take a name that starts "http:" for an address.
    task = {"source": str(source.absolute()), "format": format, "target": str(target)}
    argument = json.dumps(task | {"wanted": wanted._asdict() if wanted else None})
    is_worth_it = cache(is_worth_it)

    def should_stop() -> bool:
        if not is_worth_it():
            return True
        # This is needed next, and takes longer to load than a town takes to filter.
        importlib.import_module("scipy.sparse.csgraph")
        with suppress(FileNotFoundError):
            progress(f"Filtering the file: {target.stat().st_size >> 20} MiB of roads")
        return False

    with TemporaryFile() as output, TemporaryFile() as errors:
        status = run_python(
            "-S",
            Path(__file__).with_name("run_osmium.py"),
            argument,
            output=output,
            errors=errors,
            should_stop=should_stop,
            environment={"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        output.seek(0)
        errors.seek(0)
        said, last_words = output.read(), errors.read().decode(errors="replace")
    if status is None or not is_worth_it():
        return {}
    last_words = last_words.strip().rpartition("\n")[2].strip()
    crash = f"the reader crashed with status {status}. {last_words}".strip()
    answer: dict[str, str] = {"error": crash} if status else json.loads(said)
    if re.search("(Write|Fsync|Close) failed", answer.get("error", "")):
        raise _no_space(answer["error"])
    if re.search("bad_alloc|allocate memory", answer.get("error", "")):
        raise MemoryError
    return answer


def _no_space(error: object) -> InputError:
    return InputError(
        f"a scratch file cannot be written: {error}",
        mend="Set TMPDIR to a folder with more free space.",
    )
