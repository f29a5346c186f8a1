"""What was run, as the page states it: settings, CPU time, and the trials that went wrong."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..driver.results import Results, TrialResult
from ..driver.trial import Case
from .lineup import ranges


def settings(results: Results) -> list[dict[str, Any]]:
    """A row for each solver."""
    rows = []
    for entry in results.solvers:
        cases = entry.cases(results.suite)
        rows.append(
            {
                "entry": entry,
                "options": ", ".join(f"{k}={v}" for k, v in entry.setup.options.items()),
                "dimensions": ", ".join(map(str, sorted({case.dimension for case in cases}))),
                "functions": ranges(case.function for case in cases),
                "instances": ranges(case.instance for case in cases),
                "repetitions": max((case.repetition for case in cases), default=1),
                "planned": len(cases),
                "done": sum(trial.solver == entry.label for trial in results.trials),
            }
        )
    return rows


def microseconds(results: Results) -> dict[str, dict[int, float]]:
    """CPU time per evaluation, by solver and dimension, over the trials that ended normally."""
    groups: dict[str, dict[int, list[TrialResult]]] = defaultdict(lambda: defaultdict(list))
    for trial in results.trials:
        if trial.evaluations and not trial.failed:
            groups[trial.solver][trial.dimension].append(trial)
    return {
        label: {
            d: 1e6 * sum(t.cpu_seconds for t in trials) / sum(t.evaluations for t in trials)
            for d, trials in by_dimension.items()
        }
        for label, by_dimension in groups.items()
    }


def mishaps(results: Results) -> list[dict[str, Any]]:
    """The failed, timed-out, empty and missing trials, by solver, with up to three causes."""
    cases: dict[tuple[str, str], list[Case]] = defaultdict(list)
    causes: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for trial in results.trials:
        if trial.failed or trial.empty:
            kind = "empty" if trial.empty else trial.status.replace("timeout", "timed out")
            cases[trial.solver, kind].append(trial.case)
            causes[trial.solver, kind].update(dict.fromkeys(trial.error.strip().splitlines()[-1:]))
    for label, case in results.missing:
        cases[label, "missing"].append(case)
    return [
        {
            "label": label,
            "kind": kind,
            "count": len(found),
            "where": _where(found),
            "causes": list(causes[label, kind])[:3],
        }
        for (label, kind), found in cases.items()
    ]


def _where(cases: Iterable[Case]) -> list[str]:
    """Such as "f1-f3 in 2-D, instances 1-5": every problem, in few lines."""
    instances: dict[tuple[int, int], set[int]] = defaultdict(set)
    for case in cases:
        instances[case.dimension, case.function].add(case.instance)
    functions: dict[tuple[int, str], list[int]] = defaultdict(list)
    for (dimension, function), ids in sorted(instances.items()):
        functions[dimension, f"instance{'s' * (len(ids) > 1)} {ranges(ids)}"].append(function)
    return [f"{ranges(ids, 'f')} in {d}-D, {which}" for (d, which), ids in functions.items()]
