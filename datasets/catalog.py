"""Finding what is bundled by its name."""

from pathlib import Path

DEFAULT_REGION = "north-vietnam"
DEFAULT_SET = "north-vietnam"

_HERE = Path(__file__).parent


def regions() -> dict[str, Path]:
    """The folder of each bundled region."""
    return {file.parent.name: file.parent for file in sorted(_HERE.glob("regions/*/region.yaml"))}


def sets() -> dict[str, Path]:
    """The folder of each bundled set."""
    return {file.parent.name: file.parent for file in sorted(_HERE.glob("sets/*/manifest.yaml"))}


def instance_files() -> dict[str, Path]:
    """The file of each instance in the default set, from the smallest to the largest."""
    files = (_HERE / "sets" / DEFAULT_SET).glob("N-*-*.json.gz")
    by_name = {file.name.removesuffix(".json.gz"): file for file in files}
    return dict(sorted(by_name.items(), key=lambda item: [*map(int, item[0].split("-")[1:])]))
