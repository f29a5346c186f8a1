"""How the summary's time grows from 300 runs to 3,000: python benchmarks/report_runs.py [DIR]

Two solvers run that often on one problem, of bbob and of a collection. The experiments are kept in
DIR, if it is given. What is measured is the CPU time of the command `report --summary-only`.
"""

import argparse
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import bbob_arena

ARENA = [sys.executable, "-P", "-m", "bbob_arena"]
SILENT = {"check": True, "stdout": subprocess.DEVNULL}
RUNS = 300, 3000
SOLVERS = ["random-search", "one-plus-one"]
SUITES = {
    "bbob": {"suite": "bbob", "dimensions": 2, "functions": 1},
    "collection": {"suite": [bbob_arena.Function(lambda x: x @ x, [(-1, 2)] * 2, name="Bowl")]},
}


def seconds(output: Path) -> float:
    shutil.rmtree(output / "report", ignore_errors=True)
    start = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*ARENA, "report", output, "--summary-only", "--quiet"], **SILENT)
    end = resource.getrusage(resource.RUSAGE_CHILDREN)
    return end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    with TemporaryDirectory() as scratch:
        folder = parser.parse_args().folder or Path(scratch)
        for name, options in SUITES.items():
            times = []
            for runs in RUNS:
                output = folder / f"{name}-{runs}"
                where = {"instances": f"1-{runs}", "budget": 50, "output": output}
                bbob_arena.run(SOLVERS, **options, **where, no_report=True, quiet=True)
                times.append(min(seconds(output) for _ in range(2)))
            few, many = times
            print(f"{name:12}{few:7.2f} s{many:7.2f} s   ratio {many / few:.1f}", flush=True)


if __name__ == "__main__":
    main()
