"""Strict mypy on the source, laid out as it is installed.

Mypy cannot follow the mapping of folders in pyproject.toml, and without it would pass having read
almost nothing. So it gets a copy, and must account for every file.
"""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> int:
    settings = ROOT / "pyproject.toml"
    folders = tomllib.loads(settings.read_text(encoding="utf-8"))["tool"]["setuptools"][
        "package-dir"
    ]
    layout = ROOT / ".mypy_cache" / "layout"
    shutil.rmtree(layout / "ttcrp", ignore_errors=True)
    for package, folder in sorted(folders.items()):
        target = layout.joinpath(*package.split("."))
        shutil.copytree(ROOT / folder, target, ignore=shutil.ignore_patterns("__pycache__"))
    command = [sys.executable, "-m", "mypy", "--config-file", settings, "--package", "ttcrp"]
    run = subprocess.run(command, cwd=layout, stdout=subprocess.PIPE, text=True, check=False)
    print(run.stdout, end="")
    sources = sum(len(list((ROOT / folder).rglob("*.py"))) for folder in folders.values())
    checked = re.search(r"(\d+) source files", run.stdout)
    if not checked or int(checked[1]) < sources:
        print(f"mypy did not read all {sources} source files", file=sys.stderr)
        return 1
    return run.returncode


if __name__ == "__main__":
    sys.exit(main())
