"""Which trials a gate runs, and whether they are those of its file."""

import os
from dataclasses import dataclass, replace
from math import ceil, inf, isclose, isfinite
from pathlib import Path
from statistics import median_low
from typing import Any

from msgspec import structs

from ..driver.loading.code import BuiltInSuite
from ..driver.loading.solvers import SolverLike
from ..driver.plan import Plan
from ..driver.selection import spans
from ..suites.errors import InputError
from ..suites.own.gauge import Cell, Gauge, Sample
from ..tuning.instances import TRAINING
from ..tuning.runner import plan_of_one
from .file import Saved, SavedProblem
from .rule import Scores

DIMENSION = 2
BUDGET = "200D"
TRIALS = 50  # on each problem
SAME_VALUE = 1e-6  # how far a function's values may differ between machines, relative to them


def new_plan(solver: SolverLike, given: dict[str, Any]) -> Plan:
    """With the gate's defaults for the settings that were not given."""
    defaults: dict[str, Any] = {"instances": 1, "budget": BUDGET}
    plan = plan_of_one(solver, **defaults | given)
    suite, selection = plan.suite, plan.selection
    if "dimensions" not in given:
        offered = [suite.only_in.get(f, suite.dimensions) for f in selection.functions]
        dimensions = {DIMENSION if DIMENSION in own else min(own) for own in offered}
        selection = selection._replace(dimensions=tuple(sorted(dimensions)))
    if "instances" not in given:
        # A solver that is developed against its gate must not have seen the reported instances.
        unreported = tuple(range(TRAINING[0], TRAINING[0] + TRIALS))
        instances = unreported if unreported[-1] <= suite.last_instance else suite.instances
        selection = selection._replace(instances=instances)
        if "repetitions" not in given:
            selection = selection._replace(repetitions=ceil(TRIALS / len(instances)))
    return replace(plan, selection=selection)


def saved_plan(solver: SolverLike, given: dict[str, Any], saved: Saved, file: Path) -> Plan:
    """The file's trials. A setting that was given must agree with it."""
    if not saved.suite and "suite" not in given:
        raise InputError(
            f"{str(file)!r} is for your own suite {saved.name!r}. Give the same suite as when it "
            "was saved."
        )
    settings: dict[str, Any] = {
        "suite": str(file.parent / saved.suite) if saved.suite.endswith(".py") else saved.suite,
        "functions": {problem.function for problem in saved.problems},
        "dimensions": {problem.dimension for problem in saved.problems},
        "instances": saved.instances,
        "repetitions": saved.repetitions,
        "budget": saved.budget,
        "seed": saved.seed,
        "restarts": saved.restarts,
    }
    if given.get("suite", saved.suite) != saved.suite:  # it may well lack the file's problems
        other = {name: given[name] for name in ("suite", "engine") if name in given}
        _require_suite(plan_of_one(solver, 1, **other), saved, file)
    plan = plan_of_one(solver, **settings | given)
    _require_suite(plan, saved, file)
    then, now = _trials_of(saved), _trials_of(outline(plan, file))
    for name in then:
        if then[name] != now[name]:
            raise _for_others(file, f"{name} {then[name]}, not {now[name]}")
    return plan


def _require_suite(plan: Plan, saved: Saved, file: Path) -> None:
    suite, built_in = plan.suite, isinstance(plan.suite_code, BuiltInSuite)
    named_by_user = suite.collection and not built_in  # after a file, which may be renamed
    if suite.name != saved.name and not named_by_user:
        raise _for_others(file, f"the suite {saved.name!r}, not {suite.name!r}")
    if suite.revision != saved.revision:
        raise _for_others(file, f"revision {saved.revision} of {saved.name}, not {suite.revision}")
    for problem in saved.problems:
        present = problem.function in suite.functions and suite.has(*problem.cell)
        if not present or not (built_in or suite.functions[problem.function] == problem.title):
            which = f"{problem.title!r} in {problem.dimension}-D as function {problem.function}"
            raise _for_others(file, f"{which}, and the suite has no such problem")


def _trials_of(saved: Saved) -> dict[str, object]:
    budgets = {problem.dimension: problem.evaluations for problem in saved.problems}
    return {
        "functions": spans(problem.function for problem in saved.problems),
        "dimensions": spans(budgets),
        "instances": saved.instances,
        "repetitions": saved.repetitions,
        "the budget": ", ".join(f"{budgets[d]} in {d}-D" for d in sorted(budgets)),
        "the seed": saved.seed,
        "restarts": "on" if saved.restarts else "off",
        "a number of problems of": len(saved.problems),
    }


def _for_others(file: Path, what: str) -> InputError:
    return InputError(
        f"{str(file)!r} was saved for {what}. A gate repeats the trials of its file: for others, "
        "make a new one with --save."
    )


def outline(plan: Plan, file: Path) -> Saved:
    """The file of this plan, as far as it is known before any trial."""
    (label,), suite = plan.labels, plan.suite
    problems = [
        SavedProblem(
            function=f,
            dimension=d,
            title=suite.functions[f],
            evaluations=label.budgets[d],
            scores=[],
        )
        for f, d in plan.selection.problems(suite)
    ]
    return Saved(
        suite=_portable_suite(label.suite_spec.strip(), file),
        name=suite.name,
        revision=suite.revision,
        instances=spans(plan.selection.instances),
        repetitions=plan.selection.repetitions,
        budget=label.budget,
        seed=str(label.seed),
        restarts=label.restarts,
        problems=problems,
    )


def _portable_suite(spec: str, file: Path) -> str:
    """A suite's file is named only if it will travel with the gate's."""
    if not spec.endswith(".py"):
        return spec
    source, folder = Path(spec).expanduser().resolve(), file.resolve().parent
    here = Path.cwd().resolve()
    if source.is_relative_to(folder) or all(p.is_relative_to(here) for p in (source, folder)):
        return Path(os.path.relpath(source, folder)).as_posix()
    return ""


def with_results(saved: Saved, scores: Scores, gauges: dict[Cell, Gauge]) -> Saved:
    """An outline, filled in."""
    by_cell: dict[Cell, list[float]] = {problem.cell: [] for problem in saved.problems}
    for id in sorted(scores):
        by_cell[id[:2]].append(scores[id])
    problems = []
    for problem in saved.problems:
        measures = _measures_of(gauges[problem.cell]) if gauges else {}
        problems.append(structs.replace(problem, scores=by_cell[problem.cell], **measures))
    return structs.replace(saved, problems=problems)


def _measures_of(gauge: Gauge) -> dict[str, float | None]:
    sample = gauge.sample
    measures = {
        "optimum": gauge.stated,
        "least": gauge.least,
        "scale": gauge.scale,
        "centre": sample.values[0] if sample and sample.feasible[0] else inf,
        "probe": _probe(gauge),
    }
    return {name: None if value is None else float(value) for name, value in measures.items()}


def _probe(gauge: Gauge) -> float | None:
    """None unless the sample showed the function to be free of noise."""
    if not gauge.sample or gauge.sample.noise != 0 or gauge.retests:
        return None
    values = [value for value in gauge.sample.values if isfinite(value)]
    return median_low(values) if values else None


def _differ(then: float | None, now: float | None, scale: float) -> bool:
    if then is None or now is None:
        return False
    return not isclose(then, now, rel_tol=SAME_VALUE, abs_tol=SAME_VALUE * scale)


@dataclass(frozen=True)
class SavedGauge(Gauge):
    """No trial moves it, so that today's scores mean what the saved ones do."""

    def knowing(self, value: float) -> Gauge:
        return self


def saved_gauges(saved: Saved, today: dict[Cell, Gauge], file: Path) -> dict[Cell, Gauge]:
    """Those of a collection's problems, which must not have changed."""
    gauges: dict[Cell, Gauge] = {}
    for problem in saved.problems if today else ():
        gauge, name = today[problem.cell], repr(problem.title)
        if problem.least is None or problem.scale is None or problem.centre is None:
            raise _for_others(file, f"another kind of function than {name}")
        if problem.optimum != gauge.stated:
            raise _for_others(file, f"{name} with optimum={problem.optimum}, not {gauge.stated}")
        if _differ(problem.probe, _probe(gauge), problem.scale):
            raise _for_others(file, f"a function {name} with other values or bounds")
        centre = Sample([problem.centre], [True])
        gauges[problem.cell] = SavedGauge(gauge.sign, None, problem.scale, centre, problem.least)
    return gauges
