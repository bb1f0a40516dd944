"""Times `ttcrp orders build` as a whole process, on a Vietnamese workbook of many orders.

Beside it stands pandas, which only loads the same cells.

python -m benchmarks.orders [--orders N] [--repeats N]
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import openpyxl

from ttcrp.loading import load_region
from ttcrp.problem import SiteKind

HEADER = (
    *("STT", "Loại hình", "Số cont", "Số booking", "Hãng tàu", "SL", "Nơi lấy", "Nơi giao"),
    *("Ngày hẹn", "Giờ hẹn", "Cut-off", "Trọng lượng (tấn)", "Nơi hạ rỗng", "Cắt moóc", "Ghi chú"),
)
FIRST_DAY = date(2027, 1, 4)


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
    options = parser.parse_args()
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
