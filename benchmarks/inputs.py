"""Reads files past and at the limits on input, each in a process with 3 GB, and prints the cost."""

import argparse
import gzip
import json
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from benchmarks.published import print_header, print_row

_CAP_BYTES = 3_000_000 * 1024
_READ = """
import resource, sys, ttcrp
kind, path = sys.argv[1:]
try:
    if kind == "instance":
        ttcrp.read_instance(path)
    else:
        ttcrp.read_solution(path, ttcrp.read_instance("N-20-0") if kind == "past" else None)
    outcome = "read"
except ttcrp.InputError as error:
    outcome = error.problem
used = resource.getrusage(resource.RUSAGE_SELF)
print(f"{used.ru_utime + used.ru_stime:.1f}|{used.ru_maxrss // 1024:,}|{outcome}")
"""
# The start of a solution, a stop, and the end.
_LAYOUTS = {
    "native JSON": (
        '{"routes":[{"truck":"T1","stops":[',
        '{"action":"pickup","request":"R1"},',
        '{"action":"end"}]}]}',
    ),
    "published JSON": (
        '{"truckRoutes":[{"nodes":[',
        '{"locationCode":"D1","action":"END_TRUCK"},',
        "{}]}]}",
    ),
    "JSON lists": ('{"routes":[[', "1,", "1]]}"),
    "CSV": ("truck,action,request\n", "T1,pickup,R1\n", ""),
    ".sol": ("Route #1:", " 1", "\n"),
}
_TIME = "2019-06-12T08:00:00"
_FULL_LAYOUTS = {
    "native JSON": (
        _LAYOUTS["native JSON"][0],
        '{"action": "pickup", "site": "Cảng", "request": "R1", "trailer": "M1", '
        f'"arrival": "{_TIME}", "start": "{_TIME}", "departure": "{_TIME}"}},\n',
        _LAYOUTS["native JSON"][2],
    ),
    "CSV": (
        "truck,action,site,request,trailer,arrival,start,departure\n",
        f"T1,pickup,Cảng,R1,M1,{_TIME},{_TIME},{_TIME}\n",
        "",
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.inputs", description=__doc__)
    parser.add_argument("--stops", type=int, default=99_000, help="of a solution that is read")
    parser.add_argument("--sites", type=int, default=1580, help="of an instance that is read")
    parser.add_argument("--published", type=int, default=300, help="sites in the published format")
    parser.add_argument("--periods", type=int, default=100_000, help="of opening, at 1,000 sites")
    options = parser.parse_args()
    cases = [
        *(
            (f"10,000,000 stops for 20 requests, {name}", "past", _solution(*parts, 10**7))
            for name, parts in _LAYOUTS.items()
        ),
        *(
            (f"{options.stops:,} stops, {name}", "solution", _solution(*parts, options.stops))
            for name, parts in _FULL_LAYOUTS.items()
        ),
        (f"{options.sites:,} sites, native JSON", "instance", _instance(options.sites)),
        (f"{options.published:,} sites, published", "instance", _published(options.published)),
        (f"{options.periods:,} opening periods", "instance", _instance(1000, options.periods)),
    ]
    print_header(["input", "MB unpacked", "CPU s", "peak MB", "outcome"])
    with tempfile.TemporaryDirectory() as folder:
        for name, kind, pieces in cases:
            with gzip.open(path := Path(folder, "input.gz"), "wb", compresslevel=1) as stream:
                size = sum(stream.write(piece.encode()) for piece in pieces)
            print_row([name, f"{size / 1e6:,.0f}", *_measured(kind, path)])


def _solution(start: str, stop: str, end: str, count: int) -> Iterator[str]:
    yield start
    yield from (stop * 1000 for _ in range(count // 1000))
    yield end


def _published(count: int) -> Iterator[str]:
    params = (
        "linkMooc",
        *(f"{a}link{b}Container" for a in ("", "un") for b in ("Empty", "Loaded")),
    )
    yield json.dumps({"trucks": [], "moocs": [], "params": {f"{p}Duration": 0 for p in params}})[
        :-1
    ]
    leg = '{{"srcCode": "S{}", "destCode": "S{}", "distance": {}.0, "travelTime": {}.0}}'
    for a in range(count):
        legs = (leg.format(a, b, 99 * abs(a - b), 9 * abs(a - b)) for b in range(count))
        yield ("," if a else ',"distance":[') + ",\n".join(legs)
    yield "]}"


def _instance(count: int, periods: int = 0) -> Iterator[str]:
    days = (date(2020, 1, 1) + timedelta(day) for day in range(periods // count))
    hours = json.dumps([(f"{day}T08:00:00", f"{day}T17:00:00") for day in days] or None)
    site = '{{"id":"{0}","kind":"port","name":"Cảng {0}","open":{1}}}'
    sites = ",".join(site.format(n, hours) for n in range(count))
    yield '{"format":"ttcrp-instance","version":1,"name":"wide","trucks":[],"trailers":[],'
    yield f'"requests":[],"sites":[{sites}]'
    rng = random.Random(0)
    for name, most in (("distance_m", 400_000), ("duration_s", 30_000)):
        pool = [str(rng.randrange(most)) for _ in range(200 * count)]
        for n in range(count):
            row = pool[199 * n : 199 * n + count]
            row[n] = "0"
            yield ("," if n else f',"{name}":{{') + f'"{n}":[{",".join(row)}]\n'
        yield "}"
    yield "}"


def _measured(kind: str, path: Path) -> list[str]:
    run = subprocess.run(
        [sys.executable, "-c", _READ, kind, path],
        capture_output=True,
        text=True,
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (_CAP_BYTES, _CAP_BYTES)),
    )
    return run.stdout.strip().split("|") if run.stdout else ["", "", run.stderr.splitlines()[-1]]


if __name__ == "__main__":
    main()
