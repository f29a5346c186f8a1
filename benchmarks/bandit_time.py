"""The bandit's own time per evaluation, as a ratio to that of its inner solver alone.

    python benchmarks/bandit_time.py [INNER...] [--dimensions 2,10,40] [--options upkeep_gap=0]

Both are timed as in solver_time.py: on recorded values of f8, f15 and f21, so without the cost of
f, and restarted when they converge. The inner solver alone has the population of an arm.
"""

import argparse
from functools import partial

from solver_time import FUNCTIONS, heading, own_time, row, search

ALONE = {
    "cmaes": "cmaes,population=30,restarts=independent",
    "spso2011": "spso2011,restarts=true",
    "acor": "acor,restarts=true",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("inner", nargs="*", default=list(ALONE))
    parser.add_argument("--dimensions", default="2,10,40")
    parser.add_argument("--budget", type=int, default=20_000, help="evaluations in a run")
    parser.add_argument("--options", nargs="*", default=[], help="of the bandit")
    args = parser.parse_args()
    dimensions = [int(d) for d in args.dimensions.split(",")]

    heading("Inner solver", *(f"{d}-D" for d in dimensions))
    for inner in args.inner:
        specs = ",".join(["bandit", f"inner={inner}", *args.options]), ALONE[inner]
        cells = []
        for d in dimensions:
            times = [
                [own_time(partial(search, spec), d, args.budget, [f]) for spec in specs]
                for f in FUNCTIONS
            ]
            bandit, alone = (sum(column) / len(FUNCTIONS) for column in zip(*times, strict=True))
            cells.append(f"{bandit / alone:.1f} ({bandit:.0f} against {alone:.1f} µs)")
        row(f"`{inner}`", *cells)


if __name__ == "__main__":
    main()
