"""Changing a set's folder: one command at a time, all files together, and the page with them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ttcrp.datasets.best_known import BEST_KNOWN_FILE, HISTORY_FILE
from ttcrp.datasets.manifest import MANIFEST_FILE, Manifest, manifest_bytes, read_manifest
from ttcrp.datasets.stored import checksum, unpacked
from ttcrp.formats.notes import note
from ttcrp.formats.outputs import OutputFolder, stage
from ttcrp.formats.text import StrPath
from ttcrp.problem import InputError
from ttcrp.sets import signing
from ttcrp.sets.finding import InstanceSet, has_manifest

MAPS = "maps"


class Change:
    """What is about to change in a set. `before` is the set as the change found it."""

    def __init__(self, output: OutputFolder, draft: Path, before: InstanceSet) -> None:
        self.before, self.manifest = before, before.manifest
        self.pages: dict[str, str | None] = {}
        """The pages to write besides those that are there: each one's title, by its file."""
        self._output, self._draft = output, draft

    @property
    def after(self) -> InstanceSet:
        return InstanceSet(self.before.folder, self.manifest, self._draft)

    def write(self, files: Mapping[str, bytes]) -> None:
        stage(self._draft, files)

    def remove(self, names: Iterable[str]) -> None:
        """They go, unless they are written."""
        self._output.names.update(names)

    def check(self, files: Mapping[str, bytes]) -> None:
        """Refuses now what the end of the change would refuse of these files."""
        self._output.check_files(files)

    def _finish(self) -> None:
        folder = self.before.folder
        if self.manifest != self.before.manifest or not has_manifest(folder):
            self.write({MANIFEST_FILE: manifest_bytes(self.manifest)})
        if any(self._draft.iterdir()):
            self.pages = dict.fromkeys(_pages_in(folder)) | self.pages
        if self.pages:
            from ttcrp.sets.page import site_files  # loads matplotlib

            site = site_files(self.after, self.pages)
            self.write(site)
            maps = (path.relative_to(folder).as_posix() for path in folder.glob(f"{MAPS}/*.svg"))
            self.remove(name for name in maps if signing.is_intact(folder / name))


@contextmanager
def changing(
    folder: StrPath, *, unstored: Manifest | None = None, force: bool = False
) -> Iterator[Change]:
    """`unstored` is the manifest of a folder that has none yet."""
    folder, ours = Path(folder), _Ours()
    output = OutputFolder(folder, "set", force=force, is_ours=ours, is_recorded=lambda name: False)
    with output.staged() as draft:
        manifest = read_manifest(folder) if has_manifest(folder) else unstored or Manifest()
        change = Change(output, draft, InstanceSet(folder, manifest))
        ours.learn(change.before)
        yield change
        change._finish()


class _Ours:
    """A set's own files tell which of its others ttcrp wrote, so it needs no further record."""

    def learn(self, found: InstanceSet) -> None:
        generated = (entry for entry in found.manifest.entries if entry.index is not None)
        self._found = found
        self._checksums = {name: sha for e in generated for name, sha in e.checksums.items()}
        self._kept = {MANIFEST_FILE, BEST_KNOWN_FILE, HISTORY_FILE}
        self._kept |= {name for row in found.table().values() for name in row.files}
        found.history()  # like the table, it is refused here if it is somebody else's file

    def __call__(self, name: str) -> bool:
        path = self._found.folder / name
        with suppress(InputError):
            if name in self._checksums:
                return checksum(unpacked(path)) == self._checksums[name]
        return name in self._kept or signing.is_intact(path)


def _pages_in(folder: Path) -> Iterator[str]:
    for path in sorted(folder.glob("*.htm*")):
        if signing.is_intact(path):
            yield path.name
        elif signing.was_ours(path):
            note(f"{path} was edited, so it is not renewed: `ttcrp sets describe` writes it afresh")
