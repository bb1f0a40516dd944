"""Opening a set by its folder or its bundled name."""

import os
from dataclasses import dataclass
from pathlib import Path

from ttcrp import formats
from ttcrp.datasets import catalog
from ttcrp.datasets.best_known import BestKnown, read_best_known
from ttcrp.datasets.manifest import MANIFEST_FILE, Entry, Manifest, read_manifest
from ttcrp.datasets.stored import checksum, member, unpacked
from ttcrp.formats.text import StrPath
from ttcrp.problem import InputError, Instance


@dataclass(frozen=True)
class InstanceSet:
    folder: Path
    manifest: Manifest

    def best_known(self) -> dict[str, BestKnown]:
        return read_best_known(self.folder, self.manifest)

    def intact_file(self, name: str, sha256: str | None) -> Path:
        """The path of one of the set's files, which must have this checksum."""
        path = member(self.folder, name)
        if checksum(unpacked(path)) != sha256:
            raise InputError(
                "its checksum is not the one in the manifest",
                file=path,
                mend="Restore the file, or generate it again.",
            )
        return path

    def read_instance(self, entry: Entry) -> Instance:
        return formats.read_instance(self.intact_file(entry.file, entry.sha256))


def is_set(source: StrPath) -> bool:
    return os.path.lexists(Path(source, MANIFEST_FILE)) or os.fspath(source) in catalog.sets()


def open_set(source: StrPath) -> InstanceSet:
    """The set in a folder, that of a manifest file, or the bundled set of this name."""
    folder = Path(source).parent if Path(source).name == MANIFEST_FILE else Path(source)
    if not is_set(folder):
        raise InputError(
            f"this is not a set: it has no {MANIFEST_FILE}",
            file=source,
            mend="Name a folder that `ttcrp generate` wrote, or a bundled set: "
            f"{', '.join(catalog.sets())}.",
        )
    if not os.path.lexists(folder / MANIFEST_FILE):
        folder = catalog.sets()[os.fspath(folder)]
    return InstanceSet(folder, read_manifest(folder))
