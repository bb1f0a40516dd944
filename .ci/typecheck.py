"""Strict mypy on the source, laid out as it is installed.

Without that layout mypy would pass having read almost nothing, so it must account for every file.
"""

import re
import subprocess
import sys

from layout import LAYOUT, ROOT, link_layout, source_folders


def main() -> int:
    link_layout()
    settings = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache"]
    command = [sys.executable, "-m", "mypy", *settings, "--package", "ttcrp"]
    run = subprocess.run(command, cwd=LAYOUT, stdout=subprocess.PIPE, text=True, check=False)
    print(run.stdout, end="")
    sources = sum(len(list(folder.rglob("*.py"))) for folder in source_folders().values())
    checked = re.search(r"(\d+) source files", run.stdout)
    if not checked or int(checked[1]) < sources:
        print(f"mypy did not read all {sources} source files", file=sys.stderr)
        return 1
    return run.returncode


if __name__ == "__main__":
    sys.exit(main())
