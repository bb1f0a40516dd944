"""Times `ttcrp orders build` on a large workbook, or measures the plans for a typed week.

Beside the time stands that of pandas, which only loads the same cells.

With --weeks, `ttcrp plan` gets weeks of 60 orders with appointments, and any further options. Each
plan is replayed by `stress`, and made again on Tuesday morning with one more order.

python -m benchmarks.orders [--orders N] [--repeats N]
python -m benchmarks.orders --weeks N [OPTION ...]
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path

import openpyxl

import ttcrp
from ttcrp.itinerary import Activity, itineraries
from ttcrp.loading import load_region
from ttcrp.problem import Instance, SiteKind, Solution

HEADER = (
    *("STT", "Loại hình", "Số cont", "Số booking", "Hãng tàu", "SL", "Nơi lấy", "Nơi giao"),
    *("Ngày hẹn", "Giờ hẹn", "Cut-off", "Trọng lượng (tấn)", "Nơi hạ rỗng", "Cắt moóc", "Ghi chú"),
)
FIRST_DAY = date(2027, 1, 4)
TUESDAY_MORNING = datetime(2027, 1, 5, 6)
DAY_S = 86_400
NIGHT_S = (22 * 3600, 29 * 3600)
MIDDLE_OF_NIGHT_S = 2 * 3600
NEAR_M = 10_000
WEEK_COUNTS = ("last 5 min", "nights", "away", "away, within 10 km", "h driven 22-05")


def write_workbook(path: Path, orders: int) -> None:
    """A month of imports and exports, a quarter of them with two legs, all typed as text."""
    rng = random.Random(0)
    sites = load_region().sites
    ports, warehouses, depots = ([s.name for s in sites if s.kind is kind] for kind in SiteKind)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Đơn hàng")
    sheet.append(HEADER)
    for number in range(1, orders + 1):
        day = FIRST_DAY + timedelta(days=rng.randrange(28))
        is_import = rng.random() < 0.5
        ends = rng.choice(ports), rng.choice(warehouses)
        sheet.append(
            [
                *(number, "Nhập" if is_import else "Xuất", f"TEST{number:07}", f"BK{number}"),
                *(rng.choice(("ONE", "MSC", "SITC")), rng.choice(("1x40HC", "1x20DC"))),
                *(ends if is_import else ends[::-1]),
                *(f"{day:%d/%m/%Y}", f"{rng.randrange(7, 16)}h00"),
                None if is_import else f"{day + timedelta(days=1):%d/%m/%Y} 17:00",
                rng.randrange(5, 28),
                rng.choice(depots) if is_import and rng.random() < 0.5 else None,
                "x" if is_import and rng.random() < 0.1 else None,
                "Gọi trước 30 phút",
            ]
        )
    for title, header, count in (("Đầu kéo", "Biển số", 300), ("Rơ moóc", "Số moóc", 600)):
        sheet = book.create_sheet(title)
        sheet.append((header, "Bãi"))
        for number in range(count):
            sheet.append((f"15-{number:05}", rng.choice(depots)))
    book.save(path)


def write_week(folder: Path, seed: int, orders: int) -> None:
    """Imports and exports from Monday to Saturday, each with its empty, for a yard by the ports."""
    rng = random.Random(seed)
    lines = ["id,kind,size,port,warehouse,date,time,cut_off,weight_t,empty_depot"]
    for number in range(1, orders + 1):
        day = FIRST_DAY + timedelta(days=rng.randrange(6) if number <= 60 else 3)
        kind = rng.choice(("import", "export"))
        cut_off = f"{day + timedelta(days=1)} 17:00" if kind == "export" else ""
        ends = f"P{rng.randint(1, 7)},W{rng.randint(1, 40):02}"
        when = f"{day},{rng.choice((8, 8, 9, 10, 13, 14, 15))}h,{cut_off}"
        lines.append(
            f"A{number},{kind},{rng.choice((20, 40, 40))},{ends},{when},{rng.randint(8, 27)},D1"
        )
    folder.mkdir()
    for name, rows in {
        "requests": lines,
        "trucks": ["id,start_site", *(f"XE{number},D1" for number in range(1, 21))],
        "trailers": ["id,depot", *(f"RM{number},D1" for number in range(1, 31))],
    }.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))


def planned(orders: Path, *options: str) -> tuple[Instance, Solution]:
    folder = orders.with_suffix(".out")
    command = [sys.executable, "-m", "ttcrp", "plan", str(orders), "-o", str(folder), *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    instance = ttcrp.read_instance(folder / "instance.json")
    return instance, ttcrp.read_solution(folder / "plan.json", instance)


def plan_figures(instance: Instance, solution: Solution) -> dict[str, float]:
    """A truck's night is away if, at 02:00, it is between two stops or at one outside its yard."""
    verdict = ttcrp.validate(instance, solution)
    yard = instance.site_index["D1"]
    counts = Counter[str]()
    for trip in itineraries(instance, verdict.solution):
        for before, step in pairwise(trip.steps):
            if (opens_s := step.visit.earliest_s) is not None:
                counts["last 5 min"] += step.stop.start_s > opens_s + 55 * 60
            for spell in step.spells:
                days_s = range(spell.start_s // DAY_S * DAY_S - DAY_S, spell.end_s, DAY_S)
                nights = sum(spell.start_s <= s + MIDDLE_OF_NIGHT_S < spell.end_s for s in days_s)
                site = before.stop.site if spell.on_road else step.stop.site
                is_away = spell.on_road or site != "D1"
                is_near = (
                    not spell.on_road
                    and instance.distance_m[yard][instance.site_index[site]] < NEAR_M
                )
                counts["nights"] += nights
                counts["away"] += nights * is_away
                counts["away, within 10 km"] += nights * (is_away and is_near)
                for day_s in days_s if spell.activity is Activity.DRIVING else ():
                    overlap_s = min(spell.end_s, day_s + NIGHT_S[1]) - max(
                        spell.start_s, day_s + NIGHT_S[0]
                    )
                    counts["h driven 22-05"] += max(overlap_s, 0) / 3600
    return {
        "unserved": verdict.unserved,
        "trucks": verdict.trucks,
        "km": verdict.distance_m / 1000,
        "on time, %": 100 * ttcrp.stress(instance, solution).chance,
        **{name: counts[name] for name in WEEK_COUNTS},
    }


def moves(instance: Instance, before: Solution, after: Solution) -> dict[str, float]:
    """Of the orders that had not begun, those whose full box has changed trucks."""
    now_s = instance.clock.to_seconds(TUESDAY_MORNING)
    old, new = (
        {
            s.request: (r.truck, s.start_s)
            for r in plan.routes
            for s in reversed(r.stops)
            if s.request
        }
        for plan in (before, after)
    )
    orders = [name for name in old if f"{name}-empty" in old]
    ahead = [name for name in orders if min(old[name][1], old[f"{name}-empty"][1]) > now_s]
    moved = sum(name not in new or old[name][0] != new[name][0] for name in ahead)
    return {"open orders": len(ahead), "moved": moved}


def measure_weeks(weeks: int, options: list[str]) -> None:
    rows = []
    for seed in range(weeks):
        with tempfile.TemporaryDirectory() as name:
            first, second = Path(name, "first"), Path(name, "second")
            write_week(first, seed, 60)
            write_week(second, seed, 61)
            instance, solution = planned(first, *options)
            again = "--initial", f"{first}.out/plan.json", "--now", TUESDAY_MORNING.isoformat()
            figures = plan_figures(instance, solution)
            rows.append(figures | moves(instance, solution, planned(second, *options, *again)[1]))
    means = {name: statistics.mean(row[name] for row in rows) for name in rows[0]}
    print(f"| week | {' | '.join(means)} |\n|---|{'---:|' * len(means)}")
    for week, row in (*enumerate(rows), ("mean", means)):
        print(f"| {week} | {' | '.join(f'{round(value, 1):,g}' for value in row.values())} |")


def median_s(arguments: list[str], repeats: int) -> float:
    times_s = []
    for _ in range(repeats):
        started_s = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times_s.append(time.perf_counter() - started_s)
    return statistics.median(times_s)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=3, help="the median of this many is shown")
    parser.add_argument("--weeks", type=int, help="plan this many typed weeks instead")
    options, of_plan = parser.parse_known_args()
    if options.weeks:
        measure_weeks(options.weeks, of_plan)
        return
    parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        book, output = str(Path(folder, "orders.xlsx")), str(Path(folder, "month.json"))
        write_workbook(Path(book), options.orders)
        load = "import sys, pandas; pandas.read_excel(sys.argv[1], sheet_name=None)"
        commands = {
            "ttcrp orders build": ["-m", "ttcrp", "orders", "build", book, "-o", output],
            "pandas.read_excel": ["-c", load, book],
        }
        print(f"| {options.orders:,} orders | seconds |\n|---|---:|")
        for name, arguments in commands.items():
            print(f"| `{name}` | {median_s(arguments, options.repeats):.1f} |")


if __name__ == "__main__":
    main()
