"""Finding what is bundled by its name."""

from pathlib import Path

DEFAULT_REGION = "north-vietnam"
DEFAULT_SET = "north-vietnam"

_HERE = Path(__file__).parent

PUBLISHED_TABLE = _HERE / "published-best-known.yaml"
"""Our scores and bounds on Nguyen and Pham's instances, whose files are not ours to ship."""


def regions() -> dict[str, Path]:
    """The folder of each bundled region."""
    return {file.parent.name: file.parent for file in sorted(_HERE.glob("regions/*/region.yaml"))}


def sets() -> dict[str, Path]:
    """The folder of each bundled set."""
    return {file.parent.name: file.parent for file in sorted(_HERE.glob("sets/*/manifest.yaml"))}


def instance_files(set_name: str = DEFAULT_SET) -> dict[str, Path]:
    """The file of each instance in a bundled set: by prefix, from the smallest to the largest."""
    files = (_HERE / "sets" / set_name).glob("*-*-*.json.gz")
    by_name = {file.name.removesuffix(".json.gz"): file for file in files}
    return {name: by_name[name] for name in sorted(by_name, key=_name_parts)}


def instance_file(name: str) -> Path | None:
    """The file of the instance with this name, in any letter case, in whichever bundled set."""
    files = (item for set_name in sets() for item in instance_files(set_name).items())
    return next((file for known, file in files if known.casefold() == name.casefold()), None)


def _name_parts(name: str) -> tuple[str, int, int]:
    prefix, requests, index = name.rsplit("-", 2)
    return prefix, int(requests), int(index)
