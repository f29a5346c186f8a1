"""`bbob-arena check`."""

import shutil
import textwrap
from argparse import ArgumentParser, Namespace
from collections import Counter

from ..audit.bias import FALSE_ALARMS
from ..audit.checks import BUDGET, CHECKS, TIMEOUT, audit
from ..audit.finding import Finding
from ..audit.landscapes import DIMENSION
from ..driver.entrants import entrants
from ..driver.selection import seconds, whole_number
from .terminal import console

STYLES = {"ok": "green", "note": "cyan", "warn": "yellow", "fail": "bold red", "skipped": "dim"}
VERDICT_WIDTH = max(map(len, STYLES)) + 1
NAME_WIDTH = max(len(check.name) for check in CHECKS) + 2


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("solver", metavar="SPEC", help="eamd, eamd,shrink=0.5, my/file.py or module:name")
    add("--budget", default=BUDGET, help=f"evaluations in each run (default: {BUDGET})")
    add("--seed", metavar="N", default=1, help="(default: 1)")
    limit = f"limit for a run, and for a series of runs (default: {TIMEOUT:g})"
    add("--timeout", metavar="SECONDS", default=TIMEOUT, help=limit)
    parser.epilog = "The exit status is 1 if a check fails. Warnings and notes leave it at 0."


def execute(args: Namespace) -> int:
    budget = whole_number("the budget", args.budget, 100, 100_000)
    seed = whole_number("the seed", args.seed, 0, 2**64)
    timeout = seconds(args.timeout)
    failed = False
    for place, entrant in enumerate(entrants(args.solver, DIMENSION)):
        heading = f"{entrant.label}, in {DIMENSION}-D with {budget:,} evaluations a run"
        console.print("\n" * bool(place) + heading + "\n", style="bold", soft_wrap=True)
        verdicts: Counter[str] = Counter()
        for name, finding in audit(entrant, budget, seed, timeout):
            _show(name, finding)
            verdicts[finding.verdict] += 1
        print(f"\n{_summary(verdicts)}")
        failed |= "fail" in verdicts
    return int(failed)


def _show(name: str, finding: Finding) -> None:
    margin = VERDICT_WIDTH + NAME_WIDTH
    width = max(40, min(shutil.get_terminal_size((100, 0)).columns, 100) - margin)
    console.print(finding.verdict.ljust(VERDICT_WIDTH), style=STYLES[finding.verdict], end="")
    lines = textwrap.wrap(finding.explanation, width, break_on_hyphens=False)
    print(name.ljust(NAME_WIDTH) + ("\n" + " " * margin).join(lines), flush=True)
    if finding.traceback:
        print(textwrap.indent(finding.traceback, " " * VERDICT_WIDTH), flush=True)


def _summary(verdicts: Counter[str]) -> str:
    if verdicts.total() < len(CHECKS):
        return "The other checks take a solver that runs."
    counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in STYLES if verdicts[verdict])
    return f"{counts}. Chance alone shows a bias in at most {FALSE_ALARMS:.0%} of audits."
