"""Putting files in place so that a killed run leaves all of the old ones or all of the new.

Files are first written into a hidden draft folder. Its name is fixed and its writer holds a lock in
it, so whoever gets that lock knows that what is left there is a dead run's.

One file, or a whole new folder, then takes one rename. Several files in a folder that exists take
three steps, none of which shows a mixture:

1. Each name becomes a link to `shown/NAME` in the draft, where `shown` is a link to `old`.
2. `shown` is turned to `new`.
3. Each link is replaced by the file that it shows.

Step 3 also repairs the folder after a kill at any point. On a file system without links, step 1
moves the old files into the draft: a kill may then leave files missing until the next run.
"""

import os
import shutil
import zlib
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ttcrp.problem.errors import InputError

_INNER_DRAFT = ".ttcrp-draft.tmp"
_LOOSE_DRAFTS = f".ttcrp-{'[0-9a-f]' * 12}.tmp"  # what stored folders may hold from killed runs
_LOCK, _OLD, _NEW, _SHOWN, _LINK = "lock", "old", "new", "shown", "link"
_WAIT_S = 3600


def replace_file(path: Path, data: bytes) -> None:
    with _claimed(_draft_beside(path)) as draft:
        (draft / _NEW).write_bytes(data)
        _make_ready(draft / _NEW, replacing=path)
        (draft / _NEW).replace(path)


class FolderDraft:
    """The next state of some files of `folder`, which its owner writes under `files`."""

    def __init__(self, folder: Path, draft: Path) -> None:
        self._folder, self._draft = folder, draft
        self.files = draft / _NEW
        self.files.mkdir()

    def names(self) -> list[str]:
        return _names_in(self.files)

    def commit(self, names: Collection[str]) -> None:
        """Gives each name the draft's file, or removes it where the draft has none."""
        folder, draft = self._folder, self._draft
        for name in names:
            if (self.files / name).exists():
                _make_ready(self.files / name, replacing=folder / name)
        if draft.parent != folder:
            self.files.replace(folder)
            return
        # What lies behind a user's own link may be on another disk, and cannot join the others.
        linked = {name for name in names if (folder / name).resolve() != folder / name}
        (draft / _OLD).mkdir()
        has_links = _try_links(draft)
        for name in names:
            if name not in linked:
                _set_aside(draft, name, has_links=has_links)
        for name in linked:
            if (self.files / name).exists():
                replace_file((folder / name).resolve(), (self.files / name).read_bytes())
            else:
                (folder / name).unlink(missing_ok=True)
        if has_links:
            _link(draft, draft / _SHOWN, _NEW)
        else:
            self.files.replace(draft / _SHOWN)


@contextmanager
def folder_draft(folder: Path) -> Iterator[FolderDraft]:
    """A draft for `folder`, which no other run changes meanwhile."""
    folder = folder.resolve()
    beside = _draft_beside(folder)
    if beside.exists() or not folder.exists():
        with _claimed(beside) as draft:
            if not folder.exists():
                yield FolderDraft(folder, draft)
                return
    with _claimed(folder / _INNER_DRAFT) as draft:
        for loose in (*folder.glob(_LOOSE_DRAFTS), *folder.glob(f"*/{_LOOSE_DRAFTS}")):
            with suppress(OSError):
                loose.unlink()
        yield FolderDraft(folder, draft)


def _draft_beside(path: Path) -> Path:
    return path.parent / f".ttcrp-{zlib.crc32(os.fsencode(path.name)):08x}.tmp"


@contextmanager
def _claimed(draft: Path) -> Iterator[Path]:
    """An empty draft folder, locked. It goes afterwards, with any parent that stayed empty."""
    made = [parent for parent in draft.parents if not parent.exists()]
    try:
        with _locked(draft):
            _settle(draft)
            try:
                yield draft
            finally:
                _settle(draft)
                with suppress(OSError):  # Windows removes it as the lock ends
                    (draft / _LOCK).unlink()
    finally:
        for folder in (draft, *made):
            with suppress(OSError):
                folder.rmdir()


def _locked(draft: Path) -> ExitStack:
    import filelock  # loads asyncio, which commands that only read can do without

    while True:
        draft.mkdir(parents=True, exist_ok=True)
        with ExitStack() as held:
            try:
                held.enter_context(filelock.FileLock(draft / _LOCK, timeout=_WAIT_S))
            except filelock.Timeout:
                problem = "another ttcrp command is writing here"
                mend = "Try again when it has ended."
                raise InputError(problem, file=draft.parent, mend=mend) from None
            except FileNotFoundError:  # the run before us has just removed its draft
                continue
            except (OSError, NotImplementedError):  # a file system without locks
                return held.pop_all()
            if (draft / _LOCK).exists():
                return held.pop_all()


def _settle(draft: Path) -> None:
    """Puts the files that the draft shows in their places, and empties it."""
    shown = draft / (_SHOWN if (draft / _SHOWN).exists() else _OLD)
    if (draft / _OLD).exists():
        for name in {name for side in (_OLD, _NEW, _SHOWN) for name in _names_in(draft / side)}:
            place = draft.parent / name
            is_set_aside = place.is_symlink() and draft.name in place.readlink().parts
            if (shown / name).exists() and (is_set_aside or not os.path.lexists(place)):
                place.parent.mkdir(parents=True, exist_ok=True)
                (shown / name).replace(place)
            elif is_set_aside:
                place.unlink()
            for parent in () if place.exists() else Path(name).parents[:-1]:
                with suppress(OSError):
                    (draft.parent / parent).rmdir()
    for name in (_OLD, _SHOWN, _NEW, _LINK):  # without `old`, the rest means nothing
        if (draft / name).is_dir() and not (draft / name).is_symlink():
            shutil.rmtree(draft / name)
        else:
            (draft / name).unlink(missing_ok=True)


def _try_links(draft: Path) -> bool:
    if os.name != "posix":  # Windows cannot replace a link to a folder in one step
        return False
    try:
        os.link(draft / _LOCK, draft / _LINK)
        (draft / _LINK).unlink()
        _link(draft, draft / _SHOWN, _OLD)
    except OSError:
        return False
    return True


def _set_aside(draft: Path, name: str, *, has_links: bool) -> None:
    place, kept = draft.parent / name, draft / _OLD / name
    for parent in (place.parent, kept.parent):
        parent.mkdir(parents=True, exist_ok=True)
    if place.exists() and has_links:
        os.link(place, kept)
    elif place.exists():
        place.replace(kept)
    if has_links:
        _link(draft, place, os.path.relpath(draft / _SHOWN / name, place.parent))


def _link(draft: Path, place: Path, target: str) -> None:
    (draft / _LINK).symlink_to(target)
    (draft / _LINK).replace(place)


def _make_ready(file: Path, *, replacing: Path) -> None:
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())
    with suppress(OSError):  # a new file, or a file system without permissions
        shutil.copymode(replacing, file)


def _names_in(folder: Path) -> list[str]:
    files = (file for file in folder.rglob("*") if file.is_file()) if folder.is_dir() else ()
    return sorted(file.relative_to(folder).as_posix() for file in files)
