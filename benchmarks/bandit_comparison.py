"""The bandit against its inner solvers alone, and with parts removed, on f15-f24 in 2-D and 5-D.

    python benchmarks/bandit_comparison.py OUTPUT [--budget 2000D] [--instances 1-5]

It prints the share of COCO's 51 targets that each reaches, and its difference from the bandit's,
with a 95% interval over the instances. It resumes, from ordinary output folders in OUTPUT.
"""

import argparse
from pathlib import Path

import numpy as np
from solver_time import heading, row

from bbob_arena.studies._intervals import mean
from bbob_arena.studies._lab import Lab, Runs
from bbob_arena.suites.objective import Array

FUNCTIONS, DIMENSIONS = range(15, 25), (2, 5)
ALONE = {  # without and with restarts
    "cmaes": ("population=30,restarts=none", "population=30,restarts=independent"),
    "spso2011": ("restarts=false", "restarts=true"),
    "acor": ("restarts=false", "restarts=true"),
}
RESTARTED = "bandit with restarts"


def variants(inner: str) -> dict[str, str]:
    bandit = f"bandit,inner={inner}"
    specs = {
        "bandit": bandit,
        "alone": f"{inner},{ALONE[inner][0]}",
        "alone with restarts": f"{inner},{ALONE[inner][1]}",
        RESTARTED: bandit,
        "no projection": f"{bandit},projection=none",
        "round-robin": f"{bandit},policy=round-robin",
    }
    return specs | {"full upkeep always": f"{bandit},upkeep_gap=0"} if inner == "cmaes" else specs


def shares(runs: Runs, label: str, dimension: int) -> Array:
    """For each instance, the percentage of (function, target) pairs reached."""
    times = [[trial.runtimes() for trial in runs.curves(label, f, dimension)] for f in FUNCTIONS]
    return 100 * np.isfinite(times).mean(axis=(0, 2))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path)
    parser.add_argument("--budget", default="2000D")
    parser.add_argument("--instances", default="1-5")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()

    lab = Lab(args.output, jobs=args.jobs, quiet=True)
    heading(
        "Inner solver", "Variant", *(f"{d}-D{x}" for d in DIMENSIONS for x in ("", " − bandit"))
    )
    for inner in ALONE:
        bandit: dict[int, Array] = {}
        for label, spec in variants(inner).items():
            runs = lab.run(
                inner,
                [f"{spec},label={label}"],
                functions=FUNCTIONS,
                dimensions=DIMENSIONS,
                instances=args.instances,
                budget=args.budget,
                restarts=label == RESTARTED,
            )
            if runs.failed:
                raise SystemExit(f"{len(runs.failed)} trials of {spec} failed")
            cells = []
            for d in DIMENSIONS:
                own = shares(runs, label, d)
                lead = mean(own - bandit.setdefault(d, own))
                cells += [f"{own.mean():.1f}", f"{lead:+.1f}" * (label != "bandit")]
            row(f"`{inner}`" * (label == "bandit"), label, *cells)


if __name__ == "__main__":
    main()
