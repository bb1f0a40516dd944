"""Keeping two commands from changing one folder at once.

The lock is the operating system's, so it ends with its process, however that ends. Its empty file
may stay behind, and means nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ttcrp.formats.atomic import check_writable
from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError

LOCK_FILE = ".ttcrp.lock"


@contextmanager
def locked_folder(folder: StrPath, *, wait_s: float = 120) -> Iterator[None]:
    """Holds `folder`, which is made if need be, against other processes and threads."""
    import filelock  # loads asyncio, which commands that only read can do without

    check_writable(folder, folder=True)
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
