"""The one rule for outputs: nothing of a user's is lost, and nothing is seen half-written.

A file that the user names goes through `check_output`, before the long work, and `write_output`.
Files that go into a folder together go through an `OutputFolder`. `write_bytes` checks nothing, and
is for our own working files. docs/outputs.md has the rule.

Missing parent folders are made. A symbolic link is written through, a replaced file keeps its
permissions, and a device or pipe is written to directly.
"""

import gzip
import hashlib
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ttcrp.formats.drafts import FolderDraft, folder_draft, replace_file
from ttcrp.formats.file_contents import KEEPERS, Holds, keeper_of, sealed, what_else
from ttcrp.formats.file_kinds import FileKind, check_folder_name, is_gzip_name, kind_for
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB
from ttcrp.problem.spelling import listed

__all__ = [
    "RECORD_FILE",
    "Holds",
    "OutputFolder",
    "check_distinct",
    "check_output",
    "check_writable",
    "packed",
    "stage",
    "write_bytes",
    "write_output",
    "write_text",
]

RECORD_FILE = "ttcrp.sha256"
"""What ttcrp wrote into a folder, as `sha256sum` lists it, under a line for each output."""

_MAX_RECORD_BYTES = 4 * MIB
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
    check_distinct(path, inputs)
    if not force and Path(path).is_file() and _standard_output_at(Path(path)) is None:
        with _reported(path):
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
    check_output(path, kind, holds=holds, force=force or _has_bytes(path, data))
    write_bytes(path, data)


class OutputFolder:
    """The files that one command or function writes into a folder, and that appear together.

    Args:
        folder: Where they go. Its other files are left alone.
        output: What they are, such as "plan" or "region". The files that an output of this name
            left in the folder are replaced or removed, unless they have changed since.
        names: The relative paths that the output may have. Those that are not written are removed.
        inputs: The files that it is made from, which are never replaced.
        force: Whether to replace and remove files that are not ours, or have changed.
        is_ours: For a name that the folder's record lacks, whether something else, such as a
            manifest, shows that ttcrp wrote this file and that it is unchanged.
        is_recorded: Whether a name enters the record. It need not where `is_ours` will know it.
    """

    def __init__(
        self,
        folder: StrPath,
        output: str,
        names: Iterable[str] = (),
        *,
        inputs: Iterable[StrPath | None] = (),
        force: bool = False,
        is_ours: Callable[[str], bool] = lambda name: False,
        is_recorded: Callable[[str], bool] = lambda name: True,
    ) -> None:
        self.folder, self.names = Path(folder), set(names)
        self._output, self._inputs, self._force = output, list(inputs), force
        self._is_ours, self._is_recorded = is_ours, is_recorded

    def check(self) -> None:
        """Raises now what writing would raise later. Changes nothing."""
        _check_folder(self.folder, file_names=list(self.names))
        with _reported(self.folder):
            recorded = self._record().get(self._output, {})
            self._check_names(self.names | recorded.keys(), recorded)

    def check_files(self, files: Mapping[str, bytes]) -> None:
        """As `check`, for some files whose content is known: one that has it already may stay."""
        with _reported(self.folder):
            names = [name for name in files if not _has_bytes(self.folder / name, files[name])]
            self._check_names(names, self._record().get(self._output, {}))

    def write(self, files: Mapping[str, bytes]) -> None:
        """Puts `files`, keyed by relative path, in place of the old output."""
        self.names |= files.keys()
        with self.staged() as draft:
            stage(draft, files)

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """An empty folder, whose files take the old output's place if the block ends well.

        No other run changes the output folder meanwhile.
        """
        _check_folder(self.folder, file_names=list(self.names))
        for name in self.names:
            _check_inside(name, self.folder)
        with _reported(self.folder), folder_draft(self.folder) as draft:
            try:
                yield draft.files
            except InputError as error:
                if error.file and Path(error.file).is_relative_to(draft.files):
                    error.file = self.folder / Path(error.file).relative_to(draft.files)
                raise
            self._commit(draft)

    def _commit(self, draft: FolderDraft) -> None:
        record = self._record()
        recorded = record.get(self._output, {})
        new = {name: _checksum(draft.files / name) for name in draft.names()}
        names = sorted(self.names | recorded.keys() | new.keys())
        changed = [name for name in names if new.get(name) != _checksum(self.folder / name)]
        self._check_names(changed, recorded)
        record[self._output] = {n: sha for n, sha in new.items() if sha and self._is_recorded(n)}
        if text := _record_text(record):
            (draft.files / RECORD_FILE).write_bytes(text.encode("utf-8"))
        if _checksum(draft.files / RECORD_FILE) != _checksum(self.folder / RECORD_FILE):
            changed.append(RECORD_FILE)
        draft.commit(changed)

    def _check_names(self, names: Iterable[str], recorded: Mapping[str, str]) -> None:
        edited, foreign = [], []
        for name in sorted(names):
            path = self.folder / name
            _check_inside(name, self.folder)
            check_writable(path)
            check_distinct(path, self._inputs)
            if self._force or not path.exists():
                continue
            if name not in recorded:
                foreign += [] if self._is_ours(name) else [name]
            elif recorded[name] != _checksum(path):
                edited.append(name)
            elif recorded.keys().isdisjoint(KEEPERS) and keeper_of(path):  # adopted since
                foreign.append(name)
        problems = [
            f"{listed(names)} {verbs[len(names) > 1]} {fault}"
            for names, verbs, fault in (
                (edited, ("has", "have"), f"changed since ttcrp wrote this {self._output}"),
                (foreign, ("is", "are"), f"not known as ttcrp's own unchanged {self._output}"),
            )
            if names
        ]
        if problems:
            raise InputError(
                f"{' and '.join(problems)}, and would be lost",
                file=self.folder,
                mend="Choose another folder, move what you want to keep, or give --force.",
            )

    def _record(self) -> dict[str, dict[str, str]]:
        path = self.folder / RECORD_FILE
        data = read_bytes(path, limit_bytes=_MAX_RECORD_BYTES) if path.is_file() else b""
        record: dict[str, dict[str, str]] = {}
        files: dict[str, str] = {}
        for line in data.decode("utf-8", "replace").splitlines():
            if line.startswith("# "):
                files = record.setdefault(line[2:], {})
            elif line[64:66] == "  ":
                files[line[66:]] = line[:64]
        return record


def stage(draft: Path, files: Mapping[str, bytes]) -> None:
    """Writes `files`, keyed by relative path, into the folder that `OutputFolder.staged` gave."""
    for name, data in files.items():
        _check_inside(name, draft)
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).write_bytes(data)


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
            replace_file(Path(path).resolve(), data)


def check_writable(path: StrPath, *, folder: bool = False) -> None:
    """Raises now what writing a file (or folder) at `path` would raise later. Changes nothing."""
    if folder:
        _check_folder(path)
    else:
        _check_place(path, folder=False)


def check_distinct(output: StrPath, inputs: Iterable[StrPath | None]) -> None:
    """Refuses an output that would replace one of the files that it is made from."""
    for source in filter(None, inputs):
        with suppress(OSError):
            if Path(output).is_file() and Path(output).samefile(source):
                raise InputError("this is also an input", file=output, mend="Choose another name.")


def _check_inside(name: str, folder: Path) -> None:
    if Path(name).anchor or ".." in Path(name).parts:
        raise InputError(f"{name!r} cannot be the name of a file in this folder", file=folder)


def _record_text(record: Mapping[str, Mapping[str, str]]) -> str:
    return "".join(
        f"# {output}\n" + "".join(f"{sha}  {name}\n" for name, sha in sorted(files.items()))
        for output, files in sorted(record.items())
        if files
    )


def _checksum(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _has_bytes(path: StrPath, data: bytes) -> bool:
    with suppress(OSError, ValueError):
        file = Path(path)
        return file.is_file() and file.stat().st_size == len(data) and file.read_bytes() == data
    return False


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
