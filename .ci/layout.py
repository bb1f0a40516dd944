"""Links the source folders into build/layout/ttcrp, as they lie once installed.

Editors, mypy and the API reference read source without running it, so they cannot follow the
mapping of folders in pyproject.toml. They are pointed here.
"""

import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAYOUT = ROOT / "build" / "layout"


def source_folders() -> dict[str, Path]:
    """The folder of each package, by its import name."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = settings["tool"]["setuptools"]["package-dir"]
    return {package: ROOT / folder for package, folder in folders.items()}


def link_layout() -> None:
    folders = source_folders()
    members = {path.name: path for path in folders.pop("ttcrp").glob("[!.]*")}
    members.pop("__pycache__", None)
    members |= {package.removeprefix("ttcrp."): folder for package, folder in folders.items()}
    package = LAYOUT / "ttcrp"
    package.mkdir(parents=True, exist_ok=True)
    for link in package.iterdir():
        if link.is_symlink():
            link.unlink()
    for name, source in members.items():
        (package / name).symlink_to(Path("../../..", source.relative_to(ROOT)))


if __name__ == "__main__":
    link_layout()
