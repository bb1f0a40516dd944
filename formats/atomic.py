"""Writing files whole or not at all.

Missing parent folders are made. A symbolic link is written through, a replaced file keeps its
permissions, and a device or pipe is written to directly.

A file that the user names goes through `check_output` and `write_output`, which also hold its
content to its name. `write_bytes` is for files whose names we choose.
"""

import gzip
import io
import os
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ttcrp.formats.file_kinds import FileKind, check_folder_name, is_gzip_name, kind_for
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError

_STANDARD_OUTPUTS = (1, 2)


def check_output(path: StrPath, *kinds: FileKind, default: FileKind | None = None) -> FileKind:
    """The one of `kinds` to write at `path`. Raises now what `write_output` would raise later.

    A name that promises no kind, such as /dev/stdout, gets `default`, or the only kind.
    """
    check_writable(path)
    return kind_for(path, kinds, default)


def write_output(path: StrPath, data: bytes, kind: FileKind) -> None:
    """Writes `data` unless the name promises another kind of file; gzipped if it ends in .gz."""
    check_output(path, kind)
    write_bytes(path, packed(path, data))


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
    with _reported(path):
        if (descriptor := _standard_output_at(Path(path))) is not None:
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_device(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace_all({Path(path).resolve(): data})


def write_folder(path: StrPath, files: Mapping[str, bytes]) -> None:
    """Writes `files`, keyed by relative path, into a folder. Its other files are left alone.

    Nothing is put in place until every file is on disk, so a full disk changes nothing.
    """
    _check_folder(path, file_names=list(files))
    for name in files:
        if Path(name).anchor or ".." in Path(name).parts:
            raise InputError(f"{name!r} cannot be the name of a file in this folder", file=path)
        check_writable(Path(path, name))
    with _reported(path):
        _replace_all({Path(path, name).resolve(): data for name, data in files.items()})
        Path(path).mkdir(parents=True, exist_ok=True)


def check_writable(path: StrPath, *, folder: bool = False) -> None:
    """Raises now what writing a file (or folder) at `path` would raise later. Changes nothing."""
    if folder:
        _check_folder(path)
    else:
        _check_place(path, folder=False)


def check_distinct(output: StrPath, inputs: Iterable[StrPath]) -> None:
    """Refuses an output that would replace one of the files that it is made from."""
    for source in inputs:
        with suppress(OSError):
            if Path(output).is_file() and Path(output).samefile(source):
                raise InputError("this is also an input", file=output, mend="Choose another name.")


def _check_folder(path: StrPath, *, file_names: Sequence[str] = ()) -> None:
    _check_place(path, folder=True)
    if not Path(path).is_dir():
        check_folder_name(path, file_names=file_names)


def _check_place(path: StrPath, *, folder: bool) -> None:
    with _reported(path):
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
def _reported(path: StrPath) -> Iterator[None]:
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


def _replace_all(contents: Mapping[Path, bytes]) -> None:
    drafts = {path: path.with_name(f".ttcrp-{os.urandom(6).hex()}.tmp") for path in contents}
    new_folders = {folder for path in contents for folder in path.parents if not folder.exists()}
    try:
        for path, draft in drafts.items():
            _write_draft(draft, contents[path], replacing=path)
        for path, draft in drafts.items():
            draft.replace(path)
    except BaseException:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
        for folder in sorted(new_folders, reverse=True):
            with suppress(OSError):
                folder.rmdir()
        raise


def _write_draft(draft: Path, data: bytes, *, replacing: Path) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    with suppress(OSError):  # a new file, or a file system without permissions
        shutil.copymode(replacing, draft)
