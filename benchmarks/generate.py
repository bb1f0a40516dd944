"""Times `ttcrp generate` as a whole process, at 2,000 requests and at ten times as many.

python benchmarks/generate.py [--repeats N]
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time

SIZES = (2_000, 20_000)
VARIANTS = {
    "paper": [],
    "published": ["--recipe", "published"],
    "paper, with a validated witness": ["--witness"],
    "operations": ["--recipe", "operations"],
}


def process_s(requests: int, options: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "ttcrp", "generate", "--requests", str(requests)]
        started_s = time.perf_counter()
        subprocess.run([*command, *options, "-o", folder], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - started_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="the median of this many is shown")
    repeats = parser.parse_args().repeats
    print("| recipe | N = 2,000 | N = 20,000 | ratio |\n|---|---:|---:|---:|")
    for name, options in VARIANTS.items():
        small_s, large_s = (
            statistics.median(process_s(size, options) for _ in range(repeats)) for size in SIZES
        )
        print(f"| {name} | {small_s:.2f} s | {large_s:.2f} s | {large_s / small_s:.1f} |")


if __name__ == "__main__":
    main()
