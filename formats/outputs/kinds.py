"""What a file's name promises about its content, so that no output contradicts its name."""

import os
from collections.abc import Sequence
from enum import Enum
from pathlib import PurePath

from ttcrp.formats.text import StrPath
from ttcrp.problem.errors import InputError


class FileKind(Enum):
    """The kinds of file that we write. Each value is the endings that suit it, the usual first."""

    CSV = (".csv",)
    GEOJSON = (".geojson",)
    GRAPHML = (".graphml", ".xml")
    HTML = (".html", ".htm")
    JSON = (".json",)
    LP = (".lp",)
    MPS = (".mps",)
    PNG = (".png",)
    SVG = (".svg",)
    TEXT = (".vrp", ".sol", ".txt")
    XLSX = (".xlsx",)


# Any other ending promises nothing, and neither do those of plain text.
_TELLING_ENDINGS = frozenset(
    (
        *(ending for kind in FileKind if kind is not FileKind.TEXT for ending in kind.value),
        *(".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".tsv", ".parquet", ".feather"),
        *(".doc", ".docx", ".odt", ".rtf", ".ppt", ".pptx", ".md", ".tex", ".toml", ".jsonl"),
        *(".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".eps", ".ps", ".pdf"),
        *(".gpkg", ".shp", ".fgb", ".kml", ".kmz", ".gpx", ".osm", ".pbf"),
        *(".gz", ".zip", ".tar", ".tgz", ".bz2", ".xz", ".zst", ".7z", ".rar"),
        *(".yaml", ".yml"),
        *(".db", ".sqlite", ".pkl", ".pickle", ".npy", ".npz", ".h5", ".mat", ".py"),
    )
)


def is_gzip_name(path: StrPath) -> bool:
    return os.fspath(path).lower().endswith(".gz")


def ending_of(path: StrPath) -> str:
    """Such as ".json", under any final .gz."""
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix


def kind_for(path: StrPath, kinds: Sequence[FileKind], default: FileKind | None = None) -> FileKind:
    """The one of `kinds` that the name asks for, under any final .gz.

    A name that promises nothing gets `default`, or the only kind. Any other name is refused.
    """
    ending = ending_of(path)
    for kind in kinds:
        if ending in kind.value:
            return kind
    if ending in _TELLING_ENDINGS:
        names = _alternatives([kind.name for kind in kinds])
        problem = f"the name ends in {ending}, but this output is {names}"
    elif default or len(kinds) == 1:
        return default or kinds[0]
    else:
        problem = "the name does not tell which kind of file to write"
    endings = _alternatives([kind.value[0] for kind in kinds])
    raise InputError(problem, file=path, mend=f"End it in {endings}.")


def check_folder_name(path: StrPath, *, file_names: Sequence[str] = ()) -> None:
    """Refuses a name that promises a file. A folder of .csv files alone may itself end in .csv."""
    ending = PurePath(path).suffix.lower()
    if ending in _TELLING_ENDINGS and {PurePath(name).suffix for name in file_names} != {ending}:
        problem = f"the name ends in {ending}, but this output is a folder"
        raise InputError(problem, file=path, mend="Leave the ending out.")


def _alternatives(words: Sequence[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))
