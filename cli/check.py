"""`bbob-arena check`."""

import shutil
import textwrap
from argparse import ArgumentParser, Namespace
from collections import Counter

from ..audit.bias import FALSE_ALARMS
from ..audit.checks import CHECKS, PER_DIMENSION, TIMEOUT, audit, benches_for
from ..audit.finding import CheckResult
from ..audit.landscapes import DIMENSION
from ..postprocess.render.terminal import console
from ..suites.objective import Kind

STYLES = {"ok": "green", "note": "cyan", "warn": "yellow", "fail": "bold red", "skipped": "dim"}
VERDICT_WIDTH = max(map(len, STYLES)) + 1
NAME_WIDTH = max(len(check.name) for check in CHECKS) + 2


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "solver", metavar="SPEC", help="eamd, eamd,shrink=0.5, my/file.py, module:name or a program"
    )
    add("--suite", metavar="NAME", help="check with constraints or two objectives, if it has them")
    add("--dimension", metavar="D", default=DIMENSION, help=f"(default: {DIMENSION})")
    add("--budget", help=f"evaluations in each run (default: a prime near {PER_DIMENSION} D)")
    add("--seed", metavar="N", default=1, help="(default: 1)")
    limit = f"limit for a run, and for a series of runs (default: {TIMEOUT:g})"
    add("--timeout", metavar="SECONDS", default=TIMEOUT, help=limit)
    parser.epilog = "The exit status is 1 if a check fails. Warnings and notes leave it at 0."


def execute(args: Namespace) -> int:
    benches = benches_for(
        args.solver, args.dimension, args.budget, args.seed, args.timeout, args.suite
    )
    failed = False
    for place, bench in enumerate(benches):
        label = bench.solver.label
        heading = f"{label}, in {bench.dimension}-D with {bench.budget:,} evaluations a run"
        console.print("\n" * bool(place) + heading + "\n", style="bold", soft_wrap=True)
        verdicts: Counter[str] = Counter()
        for finding in audit(bench):
            _show(finding)
            verdicts[finding.verdict] += 1
        print(f"\n{_summary(verdicts, bench.kind)}")
        failed |= "fail" in verdicts
    return int(failed)


def _show(finding: CheckResult) -> None:
    margin = VERDICT_WIDTH + NAME_WIDTH
    width = max(40, min(shutil.get_terminal_size((100, 0)).columns, 100) - margin)
    console.print(finding.verdict.ljust(VERDICT_WIDTH), style=STYLES[finding.verdict], end="")
    lines = textwrap.wrap(finding.explanation, width, break_on_hyphens=False)
    print(finding.check.ljust(NAME_WIDTH) + ("\n" + " " * margin).join(lines), flush=True)
    if finding.traceback:
        print(textwrap.indent(finding.traceback, " " * VERDICT_WIDTH), flush=True)


def _summary(verdicts: Counter[str], kind: Kind) -> str:
    if verdicts.total() < len(CHECKS):
        return "The other checks take a solver that runs."
    counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in STYLES if verdicts[verdict])
    if kind is not Kind.PLAIN:
        return f"{counts}."
    return f"{counts}. Chance alone shows a bias in at most {FALSE_ALARMS:.0%} of audits."
