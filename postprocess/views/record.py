"""What was run, as the page states it: CPU time, and where trials went wrong."""

from collections import Counter, defaultdict

from ...driver.account.trials import Mishap, mishaps
from ...driver.parallel.backend import CLUSTER
from ...driver.store.results import Results, TrialResult
from ...suites.suite import SuiteInfo
from ..comparison.lineup import Lineup
from ..words import plural, ranges
from .view import Context, View


def where(mishap: Mishap, suite: SuiteInfo) -> list[str]:
    """Such as "f1-f3 in 2-D, instances 1-5": every problem, in few lines."""
    instances: dict[tuple[int, int], set[int]] = defaultdict(set)
    for id in mishap.ids:
        instances[id.dimension, id.function].add(id.instance)
    if suite.collection:
        return [
            f"{suite.title(f, d)}, {plural('run', len(numbers))} {ranges(numbers)}"
            for (d, f), numbers in instances.items()
        ]
    functions: dict[tuple[int, str], list[int]] = defaultdict(list)
    for (dimension, function), numbers in sorted(instances.items()):
        which = f"{plural('instance', len(numbers))} {ranges(numbers)}"
        functions[dimension, which].append(function)
    return [f"{ranges(fs, 'f')} in {d}-D, {which}" for (d, which), fs in functions.items()]


def microseconds(results: Results) -> dict[str, dict[int, float]]:
    """CPU time per evaluation, by solver and dimension, over the trials that ended normally."""
    groups: dict[str, dict[int, list[TrialResult]]] = defaultdict(lambda: defaultdict(list))
    for trial in results.trials:
        if trial.evaluations and not trial.failed:
            groups[trial.solver][trial.dimension].append(trial)
    return {
        label: {
            d: 1e6
            * sum(t.cpu_seconds for t in trials)
            / sum(t.evaluations + t.constraint_evaluations for t in trials)
            for d, trials in by_dimension.items()
        }
        for label, by_dimension in groups.items()
    }


def page(lineup: Lineup) -> Context:
    results = lineup.results
    return {
        "done": Counter(trial.solver for trial in results.trials),
        "mishaps": [(mishap, where(mishap, results.suite)) for mishap in mishaps(results)],
        "microseconds": microseconds(results),
        "on_cluster": on_cluster(results),
    }


def on_cluster(results: Results) -> bool:
    return any(run["workers"] == CLUSTER for run in results.runs)


VIEW = View(place=150, page=page, needs_trials=False)
