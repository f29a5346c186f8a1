"""How the time to read a table of other people's results grows with its rows.

python benchmarks/table_time.py [--rows 9600]

Each ratio is of the CPU time for ten times the rows to that for `--rows`, so 10 is linear.
Each time is the median of three.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from bbob_arena.postprocess.read.quoted import table
from bbob_arena.suites.registry import suite_named

SUITE = suite_named("bbob").info
OWN = "solver,function,dimension,instance,repetition,status,best_f,best_delta_f"
# The header, and a row from its function, the count of its rounds through them, and a result.
# Where rows hold means, each round is another pair of an algorithm and a dimension.
LAYOUTS: dict[str, tuple[str, Callable[[int, int, str], str]]] = {
    "a row for each run": ("algorithm,function,run,error", lambda f, k, x: f"A,{f},{k},{x}"),
    "a column for each algorithm": ("function,run,A,B", lambda f, k, x: f"F{f},{k},{x},{x}"),
    "a column for each run": (
        "algorithm,dimension,function,run 1,run 2",
        lambda f, k, x: f"{pair(k)},{f},{x},{x}",
    ),
    "two columns": (
        "algorithm,dimension,function,mean,std",
        lambda f, k, x: f"{pair(k)},{f},{x},{x}",
    ),
    "two rows": (
        "algorithm,dimension,function,statistic,error",
        lambda f, k, x: f"{pair(k // 2)},{f},{'Std' if k % 2 else 'Mean'},{x}",
    ),
    "a row for each algorithm": (
        "algorithm,dimension,F1",
        lambda f, k, x: f"{pair(24 * k + f)},{x} ± {x}",
    ),
    "our own": (OWN, lambda f, k, x: f"A,{f},10,1,{k},budget,{x},{x}"),
}


def pair(count: int) -> str:
    return f"A{count % 20},{count // 20 + 2}"


def seconds(layout: str, rows: int) -> float:
    header, row = LAYOUTS[layout]
    lines = [row(i % 24 + 1, i // 24, f"{(i + 1) / 7:.6e}") for i in range(rows - rows % 48)]
    dimensions = range(2, rows // 20 + 3) if ",dimension," in header else [10]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table.csv")).write_text("\n".join([header, *lines]), "utf-8")
        started = time.process_time()
        table.read(path, SUITE, dimensions, list(SUITE.functions), path.name)
        return time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=9_600, help="in the smaller table")
    rows = parser.parse_args().rows
    for layout in LAYOUTS:
        times = [(seconds(layout, rows), seconds(layout, 10 * rows)) for _ in range(3)]
        few, many = map(median, zip(*times, strict=True))
        print(f"{layout}: {few:.2f} and {many:.2f} s, ratio {many / few:.1f}", flush=True)


if __name__ == "__main__":
    main()
