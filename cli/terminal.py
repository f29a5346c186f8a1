"""What the commands print when they are done."""

import sys
from collections import defaultdict

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from ..driver.faults import shortfalls
from ..driver.results import Results

TARGETS = 10.0 ** (np.arange(10, -41, -1) / 5)  # COCO's 51, from 100 down to 1e-8

# Users' text is never markup, and nothing is wrapped for a pipe or a log file.
console = Console(
    markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200
)


def table(*headings: str, numbers_from: int = 1) -> Table:
    """A plain table, whose columns are right-aligned from `numbers_from` on."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, heading in enumerate(headings):
        grid.add_column(
            heading, justify="left" if place < numbers_from else "right", overflow="fold"
        )
    return grid


def show_summary(results: Results) -> None:
    errors: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for trial in results.trials:
        errors[trial.solver][trial.dimension].append(trial.best_delta_f)
    dimensions = sorted({trial.dimension for trial in results.trials})
    grid = table("solver", *(f"{dimension}-D" for dimension in dimensions))
    for label, own in errors.items():
        shares = (np.mean(np.c_[own[d]] <= TARGETS) if d in own else None for d in dimensions)
        grid.add_row(label, *("-" if share is None else f"{share:.1%}" for share in shares))
    if errors:
        print("\nShare of targets reached (51 per trial, from 100 down to 1e-8):")
        console.print(grid)
        print()
    show_shortfalls(results)
    print(f"Report: {results.report}" if results.report else f"Data: {results.output}")


def show_shortfalls(results: Results) -> None:
    for line in shortfalls(results):
        print(line)
    if any(trial.failed or trial.empty for trial in results.trials):
        print("Failed and empty trials count as unsuccessful. Running again retries failed ones.")
