"""Time and memory to read a list of lanes, against pandas loading the same file's cells.

python benchmarks/reading.py [--rows 100000 1000000] [--types csv xlsx]
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

DESTINATIONS = 1000
READERS = {
    "freightfront": (
        "import freightfront as ff, freightfront.readers.sheets",
        "assert f'routes: {rows}>' in repr(ff.read(path))",
    ),
    "pandas": (
        "import pandas as pd",
        "assert len(pd.read_csv(path) if path.endswith('csv') else pd.read_excel(path, "
        "engine='calamine')) == rows",
    ),
}
MEASURE = """
import resource, sys, time
path, rows = sys.argv[1], int(sys.argv[2])
{}
start = time.perf_counter()
{}
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def lanes(count: int) -> Iterator[list[str | float]]:
    rng = random.Random(1)
    yield ["From", "To", "Cost", "Time", "Cost per truck", "Supply", "Demand"]
    for k in range(count):
        origin, destination = divmod(k, DESTINATIONS)
        numbers = [rng.randint(100, 9999) / 100, rng.randint(1, 72), rng.randint(50, 900)]
        yield [f"Plant {origin}", f"Store {destination}", *numbers, 5000 + origin, 100 + destination]


def write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(lanes(count))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(lanes(count)):
            sheet.write_row(row, 0, cells)


def measure(reader: str, path: Path, count: int) -> list[float]:
    command = [sys.executable, "-c", MEASURE.format(*READERS[reader]), str(path), str(count)]
    return [float(figure) for figure in subprocess.check_output(command, text=True).split()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--types", nargs="+", choices=["csv", "xlsx"], default=["csv", "xlsx"])
    args = parser.parse_args()
    print("| file | rows | seconds | MB | time / pandas | memory / pandas |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for kind in args.types:
            for count in args.rows:
                write(path := Path(folder, f"lanes.{kind}"), count)
                (seconds, memory), peer = (measure(reader, path, count) for reader in READERS)
                ratios = f"{seconds / peer[0]:.1f} | {memory / peer[1]:.1f}"
                print(f"| .{kind} | {count:,} | {seconds:.2f} | {memory:.0f} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
