"""`bbob-arena status`."""

from argparse import ArgumentParser, Namespace
from collections import Counter

from ..driver.notices import mixed_versions, on_problems
from ..driver.store.results import load
from ..postprocess.render.terminal import console, grid
from .terminal import show_shortfalls


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("output", metavar="DIR", help="the output folder of a run, finished or not")


def execute(args: Namespace) -> int:
    results = load(args.output)
    counts = Counter((t.solver, "failed" if t.failed else "done") for t in results.trials)
    counts.update((label, "missing") for label, _ in results.missing)
    kinds = "done", "missing", "failed"
    table = grid("solver", "budget", "seed", "engine", *kinds)
    for label in results.solvers:
        settings = label.budget, str(label.seed), label.engine
        table.add_row(label.name, *settings, *(str(counts[label.name, kind]) for kind in kinds))
    print(f"{results.output}: suite {results.suite.name}")
    console.print(table)
    show_shortfalls(results)
    for line in *mixed_versions(results), *on_problems(results):
        print(line)
    for run in results.runs[-1:]:
        print(f"Last run, at {run['started']} on {run['cpu']}: {run['command']}")
    return 0
