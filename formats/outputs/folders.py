"""Files that appear in a folder together, and the record of what ttcrp wrote there."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ttcrp.formats.outputs.contents import KEEPERS, keeper_of
from ttcrp.formats.outputs.drafts import FolderDraft, folder_draft
from ttcrp.formats.outputs.files import check_no_input, check_writable, has_bytes, writing_to
from ttcrp.formats.outputs.kinds import check_folder_name
from ttcrp.formats.text import StrPath, read_bytes
from ttcrp.problem.errors import InputError
from ttcrp.problem.limits import MIB
from ttcrp.problem.spelling import listed

LOCK_FILE = ".ttcrp.lock"
RECORD_FILE = "ttcrp.sha256"
"""What ttcrp wrote into a folder, as `sha256sum` lists it, under a line for each output."""

_MAX_RECORD_BYTES = 4 * MIB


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
        check_folder(self.folder, file_names=list(self.names))
        with writing_to(self.folder):
            recorded = self._record().get(self._output, {})
            self._check_names(self.names | recorded.keys(), recorded)

    def check_files(self, files: Mapping[str, bytes]) -> None:
        """As `check`, for some files whose content is known: one that has it already may stay."""
        with writing_to(self.folder):
            names = [name for name in files if not has_bytes(self.folder / name, files[name])]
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
        check_folder(self.folder, file_names=list(self.names))
        for name in self.names:
            _check_inside(name, self.folder)
        with writing_to(self.folder), folder_draft(self.folder) as draft:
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
            check_no_input(path, self._inputs)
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


@contextmanager
def locked_folder(folder: StrPath, *, wait_s: float = 120) -> Iterator[None]:
    """Holds `folder`, which is made if need be, against other processes and threads.

    The lock is the operating system's, so it ends with its process, however that ends. Its empty
    file may stay behind, and means nothing.
    """
    import filelock  # loads asyncio, which commands that only read can do without

    check_folder(folder)
    lock = filelock.FileLock(Path(folder, LOCK_FILE))
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=wait_s)
    except filelock.Timeout:
        problem = "another ttcrp command is writing to this folder"
        raise InputError(problem, file=folder, mend="Try again when it has ended.") from None
    except (OSError, NotImplementedError) as error:  # the second: a file system without locks
        problem = f"cannot be locked: {getattr(error, 'strerror', None) or error}"
        mend = f"Check that you may write {LOCK_FILE} there, or choose a folder on a local disk."
        raise InputError(problem, file=folder, mend=mend) from None
    try:
        yield
    finally:
        lock.release()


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


def check_folder(path: StrPath, *, file_names: Sequence[str] = ()) -> None:
    """Raises now what writing a folder at `path` would raise later."""
    check_writable(path, folder=True)
    if not Path(path).is_dir():
        check_folder_name(path, file_names=file_names)
