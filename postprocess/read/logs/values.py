"""Logs of a collection, whose report is in values where the logs hold errors."""

from dataclasses import replace
from math import inf

from ....driver.account.caveats import Caveat, parsing_note
from ....driver.store.inheritance import distinct_suites
from ....driver.store.results import Solution
from ....driver.store.traces import SUITE_KEY
from ....suites.errors import InputError
from ....suites.logs.logger import NO_VALUE
from ....suites.suite import SuiteInfo
from ..curve import Cell, Curve
from .files import DataFile


def as_values(label: str, cell: Cell, trials: list[Curve], suite: SuiteInfo) -> list[Curve]:
    """Logs have no points. They hold errors, and the optimum that those are measured from."""
    sign, seen, curves = suite.sign(cell[0]), [], []
    for trial in trials:
        known = trial.errors < NO_VALUE
        values = sign * trial.optimum + trial.errors[known]
        curve = replace(trial, steps=trial.steps[known], errors=values, optimum=0.0)
        seen.append(trial.instance)
        run, best = (trial.instance, seen.count(trial.instance)), curve.final_error
        solution = Solution(label, *cell, *run, value=sign * best, feasible=int(best < inf))
        curves.append(replace(curve, solution=solution))
    return curves


def require_same_suite(digest: str, other: str, origin: str) -> None:
    if len(distinct_suites([digest, other])) > 1:
        raise InputError(
            f"cannot compare with {origin}: it ran on a different suite, or on an earlier version "
            "of this one. Run its solvers again on this suite."
        )


def check_fit(files: list[DataFile], digest: str, suite: SuiteInfo, origin: str) -> list[Caveat]:
    """Refuse logs that are known not to fit a collection, and note those that cannot tell."""
    for key in {file.header[SUITE_KEY] for file in files if SUITE_KEY in file.header}:
        require_same_suite(digest, key, origin)
    unmarked = {file.function for file in files if SUITE_KEY not in file.header}
    for f in sorted(unmarked & suite.optima.keys() & set(suite.constrained)):
        raise InputError(
            f"cannot compare with {origin}: its logs of {suite.functions[f]!r} count infeasible "
            "points. Give its output folder, with the store, or run its solvers again."
        )
    note = f"{origin} does not say which version of the functions it ran on; this one is assumed."
    return [parsing_note(note)] if unmarked else []
