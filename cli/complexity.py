"""`bbob-arena complexity`."""

import os
import platform
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from ..audit.complexity import (
    EVALUATIONS,
    PROTOCOLS,
    RUNS,
    Timing,
    Unmeasured,
    plan_for,
    timings,
)
from ..driver.plan import Plan
from ..driver.store.provenance import machine
from ..postprocess.render.files import write_table_file
from ..postprocess.render.latex.markup import sentence
from ..postprocess.render.latex.tabular import Tabular
from ..postprocess.render.table import Column, Table
from ..postprocess.render.terminal import show
from ..postprocess.words import series, significant
from ..suites.errors import InputError
from .options import SEVERAL, keywords

HEAD = "$D$", "$T_0$", "$T_1$", "$T_2$", "$(T_2 - T_1)/T_0$"


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS  # the defaults are those of `plan_for`
    add = parser.add_argument
    add("spec", metavar="SPEC", help="eamd, eamd,shrink=0.5, my/file.py, module:name or a program")
    add("--suite", metavar="NAME", required=True, help=", ".join(PROTOCOLS))
    add("--to", metavar="FILE", help="the LaTeX table (default: complexity-NAME.tex)")
    add("--dimensions", metavar="LIST", help="(default: the protocol's)", **SEVERAL)
    add("--budget", help=f"evaluations in a run (default: the protocol's {EVALUATIONS})")
    add("--restarts", action="store_true", help="relaunch a solver that returns early")
    add("--seed", metavar="N", help="(default: 1)")
    add("--timeout", metavar="SECONDS", help="limit for each run")
    parser.epilog = "Times are those of the clock, so keep the machine idle meanwhile."


def execute(args: Namespace) -> int:
    settings = keywords(args)
    to = settings.pop("to", None)
    plan = plan_for(**settings)
    file = _writable(f"complexity-{plan.suite.name}.tex" if to is None else to)
    rows = []
    try:
        for row in timings(plan):
            print(f"{row.dimension}-D is timed.", file=sys.stderr, flush=True)
            rows.append(row)
    except Unmeasured as reason:
        print(f"error: {reason}", file=sys.stderr)
        return 1
    table, notes = _table(plan, rows), list(_notes(plan, rows))
    show([table, "", *notes])
    if any(row.evaluations < row.budget for row in rows) and not plan.labels[0].restarts:
        print("--restarts relaunches it until the budget is spent.")
    latex = Tabular(
        caption=sentence(f"{table.caption}."),
        head=HEAD,
        blocks=[[table.words(row) for row in rows]],
        note=sentence(" ".join(notes)),
    )
    write_table_file(latex, file)
    print(f"\nLaTeX: {file}")
    return 0


def _writable(name: str) -> Path:
    """Checked before the minutes that the runs take."""
    file = Path(name).expanduser()
    try:
        if file.suffix != ".tex" or file.is_dir():
            raise InputError(f"--to needs the name of a .tex file, not {name!r}.")
        folder = next(parent for parent in file.absolute().parents if parent.exists())
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}.") from None
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {name}: {folder} is no folder that can be written to.")
    return file


def _table(plan: Plan, rows: list[Timing]) -> Table:
    titles = {"t0": "T0", "t1": "T1", "t2": "T2", "ratio": "(T2 - T1)/T0"}
    times = [Column(name, title, lambda t: significant(t, 3)) for name, title in titles.items()]
    caption = f"The complexity of {plan.labels[0].name} on CEC {plan.suite.competition}"
    return Table([Column("dimension", "D"), *times], rows, caption)


def _notes(plan: Plan, rows: list[Timing]) -> Iterator[str]:
    protocol, label = PROTOCOLS[plan.suite.name], plan.labels[0]
    budgets = series(list(dict.fromkeys(f"{row.budget:,}" for row in rows)))
    sizes = series(list(dict.fromkeys(f"{row.evaluations / row.calls:,.0f}" for row in rows)))
    yield (
        f"Times are in seconds. T0: the competition's loop of {protocol.rounds:,} rounds, in "
        "Python, where it is far slower than in a compiled language."
    )
    yield (
        f"T2: the mean of {RUNS} runs of {label.name} with {budgets} evaluations of "
        f"F{protocol.function}, which do not stop at the target"
        f"{', with restarts' * label.restarts}."
    )
    yield (
        "T1: the function alone, at random points, in calls of the same sizes as the solver's "
        f"(mean size: {sizes})."
    )
    if any(row.budget != EVALUATIONS for row in rows):
        yield f"The protocol has {EVALUATIONS:,} evaluations, so these times do not compare."
    if early := [row for row in rows if row.evaluations < row.budget]:
        each = series([f"{row.evaluations:,.0f} in {row.dimension}-D" for row in early])
        yield f"The solver returned early, so T1 and T2 cover fewer evaluations: on average {each}."
    if any(row.t2 <= row.t1 for row in rows):
        yield "Where T2 is below T1, the solver's own time is lost in the timing's noise."
    yield (
        f"Machine: {', '.join(machine().values())}, Python {platform.python_version()}. "
        f"The functions are the organisers' code, in minionpy {version('minionpy')}."
    )
