"""Writing one file: whole, and never over what its user would miss."""

import gzip
import io
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ttcrp.formats.outputs.contents import Holds, keeper_of, sealed, what_else
from ttcrp.formats.outputs.drafts import replace_file
from ttcrp.formats.outputs.kinds import FileKind, is_gzip_name, kind_for
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError

_STANDARD_OUTPUTS = (1, 2)


def check_output(
    path: StrPath,
    *kinds: FileKind,
    default: FileKind | None = None,
    holds: Holds,
    inputs: Iterable[StrPath | None] = (),
    force: bool = False,
) -> FileKind:
    """The one of `kinds` to write at `path`. Raises now what `write_output` would raise later.

    A name that promises no kind, such as /dev/stdout, gets `default`, or the only kind. Not even
    `force` replaces one of the `inputs`.
    """
    check_writable(path)
    kind = kind_for(path, kinds, default)
    check_no_input(path, inputs)
    if not force and Path(path).is_file() and _standard_output_at(Path(path)) is None:
        with writing_to(path):
            lost = keeper_of(Path(path)) or what_else(Path(path), holds)
        if lost:
            mend = "Choose another name, or replace it with --force."
            raise InputError(f"this is {lost}, and would be lost", file=path, mend=mend)
    return kind


def write_output(
    path: StrPath, data: bytes, kind: FileKind, *, holds: Holds, force: bool = False
) -> None:
    """Writes `data` where `check_output` allows it; gzipped if the name ends in .gz."""
    data = packed(path, sealed(data, holds) if kind is FileKind.XLSX else data)
    check_output(path, kind, holds=holds, force=force or has_bytes(path, data))
    write_bytes(path, data)


def packed(path: StrPath, data: bytes) -> bytes:
    """`data` as a file of this name holds it: gzipped, with no time stamp, if it ends in .gz."""
    if not is_gzip_name(path):
        return data
    buffer = io.BytesIO()  # gzip.compress would stamp the operating system into the header
    with gzip.GzipFile(fileobj=buffer, mode="wb", mtime=0) as stream:
        stream.write(data)
    return buffer.getvalue()


def write_text(path: StrPath, text: str) -> None:
    """Writes `text` as UTF-8, with its line ends as they are."""
    write_bytes(path, text.encode("utf-8"))


def write_bytes(path: StrPath, data: bytes) -> None:
    """Replaces the file at `path` in one step, so that no reader sees a part of `data`."""
    check_writable(path)
    with writing_to(path):
        if (descriptor := _standard_output_at(Path(path))) is not None:
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_device(Path(path)):
            Path(path).write_bytes(data)
        else:
            replace_file(Path(path).resolve(), data)


def check_no_input(output: StrPath, inputs: Iterable[StrPath | None]) -> None:
    """Refuses an output that would replace one of the files that it is made from."""
    for source in filter(None, inputs):
        with suppress(OSError):
            if Path(output).is_file() and Path(output).samefile(source):
                raise InputError("this is also an input", file=output, mend="Choose another name.")


def has_bytes(path: StrPath, data: bytes) -> bool:
    with suppress(OSError, ValueError):
        file = Path(path)
        return file.is_file() and file.stat().st_size == len(data) and file.read_bytes() == data
    return False


def check_writable(path: StrPath, *, folder: bool = False) -> None:
    """Raises now what writing a file (or folder) at `path` would raise later. Changes nothing."""
    with writing_to(path):
        target = Path(path)
        if not folder and (target.is_dir() or os.fspath(path).endswith(("/", os.sep))):
            raise InputError("this is a folder", file=path, mend="Name a file to write.")
        if folder and target.exists() and not target.is_dir():
            raise InputError("this is a file", file=path, mend="Name a folder to write into.")
        if _is_device(target) or _standard_output_at(target) is not None:
            return
        target = target.resolve()
        holders = (target, *target.parents) if folder else target.parents
        holder = next((parent for parent in holders if parent.exists()), target.parent)
        if not holder.is_dir():
            raise InputError(f"{holder} is not a folder", file=path, mend="Choose another path.")
        if not os.access(holder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
            raise InputError("no permission to write here", file=path, mend="Choose another path.")


@contextmanager
def writing_to(path: StrPath) -> Iterator[None]:
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except (OSError, RuntimeError, ValueError) as error:  # the last two: a link loop, a NUL
        raise InputError(
            f"cannot be written: {getattr(error, 'strerror', None) or error}",
            file=path,
            mend="Check the path and the free space, and close any program that has it open.",
        ) from None


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _standard_output_at(path: Path) -> int | None:
    """Redirected, /dev/stdout is a link to an ordinary file, which must not be replaced."""
    for descriptor in _STANDARD_OUTPUTS:
        with suppress(OSError):
            status = path.stat()
            if stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None
