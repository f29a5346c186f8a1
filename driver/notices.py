"""What a user should know of a run, in sentences: what changed, what failed, what is missing."""

import builtins
import re
from collections.abc import Iterator
from math import isfinite

from ..solvers.common.registry import name_of
from ..suites.own.gauge import Cell, Gauge
from ..suites.own.suite import SAMPLE_CALLS
from ..suites.suite import SuiteInfo
from .account import caveats
from .account.solvers import call_of, revision_of
from .account.trials import mishaps
from .account.words import series
from .files import pasteable
from .label import Label
from .loading.code import BuiltInSuite
from .plan import Plan
from .selection import spans
from .store.results import Results, TrialResult
from .trial import Trial, TrialId

MOST_SHOWN = 10  # different errors
FAR_BELOW = 0.5  # of the paper's budget
NO_ENDINGS = (OSError, MemoryError, ImportError, NameError, AttributeError, TypeError, LookupError)


def changes(before: list[Label], plan: Plan, suite: tuple[str, SuiteInfo] | None) -> Iterator[str]:
    """What a plan does to the labels and the suite that a store held, and its own remarks."""
    planned = {label.name: label for label in plan.labels}
    for old in before:
        if old.name in planned and _is_revised(old, new := planned[old.name]):
            yield (
                f"{old.name}: this release has revision {revision_of(new)} of the solver, so it "
                f"shows the new trials only. Those of revision {revision_of(old)} stay in the "
                "store."
            )
        elif old.name in planned and (changed := old.differences(planned[old.name])):
            which = f" ({old.spec})" if "options" in changed and old.spec else ""
            upgrades = old.upgrades(planned[old.name])
            if "source" in changed and not upgrades:  # new code may well import others
                changed = [setting for setting in changed if setting != "libraries"]
            yield (
                f"{old.name}: its {' and '.join(changed)} changed{upgrades}, so it shows the new "
                "trials only. "
                f"The old ones stay in the store, and return with their settings{which}."
            )
        elif old.name not in planned and suite and old.suite == suite[0] != plan.suite_code.digest:
            yield f"{old.name}: left out until it is run again, because the suite changed."
    yield from (f"{label.name}: {label.remark}" for label in plan.labels if label.remark)


def _is_revised(old: Label, new: Label) -> bool:
    return call_of(old).method == call_of(new).method and revision_of(old) != revision_of(new)


def on_budgets(plan: Plan) -> Iterator[str]:
    """One line for all solvers that had far less than their papers gave them on this suite."""
    short = {}
    for label in plan.labels:
        fmin = plan.solvers[label.name].built_in
        if fmin and (paper := fmin.paper_budget) and name_of(fmin) in plan.suite.tested:
            share, d = min((label.budgets[d] / paper(d), d) for d in plan.selection.dimensions)
            if share < FAR_BELOW:
                short[label.name] = (share, d, label.budgets[d], paper(d))
    if short:
        name = min(short, key=short.__getitem__)
        _, dimension, ours, theirs = short[name]
        others = f" (and {len(short) - 1} more fell short too)" if len(short) > 1 else ""
        yield (
            f"{name} had {ours:,} evaluations in {dimension}-D, where its paper gave it "
            f"{theirs:,}{others}. For the paper's budget, use --budget paper."
        )


def on_libraries(plan: Plan, results: Results) -> Iterator[str]:
    """Each label that keeps an earlier release's trials, though a library has changed since."""
    for label in (label for label in plan.labels if not label.libraries):
        used = results.libraries.get(label.name, {})
        for name, version in plan.solvers[label.name].libraries.items():
            if version not in used.get(name, [version]):
                yield (
                    f"{label.name}: its stored trials were run with {name} "
                    f"{' and '.join(used[name])}, and stay. To run it with {version}, give it "
                    "another label."
                )


def on_extra_calls(
    plan: Plan, todo: list[Trial], unsampled: list[Cell], retests: dict[int, int]
) -> Iterator[str]:
    """One line on what a run costs a user's functions, beyond its trials' budgets."""
    if isinstance(plan.suite_code, BuiltInSuite) or not (todo or unsampled):
        return
    problems = "problems" if unsampled[1:] else "problem"
    again = sum(max(retests.get(f, 0) - 1, 0) for f, _ in unsampled if f in plan.suite.starts)
    purposes = {
        "to see that each import gives the same problems": getattr(plan.suite_code, "probes", 0),
        f"to sample the {problems}": SAMPLE_CALLS * len(unsampled) + again,
        "for retests, which a trial without a result does not get": sum(
            retests.get(trial.id.function, 0) for trial in todo
        ),
    }
    calls = {purpose: count for purpose, count in purposes.items() if count}
    total = sum(calls.values())
    line = f"This run makes {total:,} {'call' if total == 1 else 'calls'} outside the budget"
    if len(calls) > 1:
        line += ": " + series([f"{count:,} {purpose}" for purpose, count in calls.items()])
    elif calls:
        line += f", {next(iter(calls))}"
    line += "."
    if {trial.id.function for trial in todo} & set(plan.suite.constrained):
        line += (
            " That counts the objective. The constraints are also called, at no charge, at each "
            "point sampled or evaluated, and at the start of each trial."
        )
    yield line


def mixed_versions(results: Results) -> Iterator[str]:
    return map(str, caveats.on_versions(results))


def on_gauge(gauge: Gauge) -> Iterator[str]:
    return map(str, caveats.on_gauge(gauge))


def on_problems(results: Results) -> Iterator[str]:
    return map(str, caveats.on_problems(results))


def after_run(results: Results) -> Iterator[str]:
    """The caveats that the plan did not foretell, and that the closing summary does not give."""
    for found in caveats.on_versions, caveats.on_constraints, caveats.on_problems:
        yield from map(str, found(results))


def _listed(ids: list[TrialId]) -> str:
    """The trials in few words: the functions, dimensions and instances among which they lie."""
    if len(ids) <= 3:
        return "; ".join(map(str, ids))
    functions, dimensions, instances, _ = map(spans, zip(*ids, strict=True))
    return f"among functions {functions}, dimensions {dimensions}, instances {instances}"


def shortfalls(results: Results) -> Iterator[str]:
    """A line for each label's failed, timed-out, empty and missing trials."""
    for label, kind, ids, _ in mishaps(results):
        count = f"{len(ids):,} trial{'s' * (len(ids) > 1)}"
        yield f"{label}: {count} {kind.replace('empty', 'evaluated nothing')} ({_listed(ids)})"


def explanations(results: Results) -> Iterator[str]:
    """Each different error of the trials just run, once, with a command that repeats it."""
    labels = {label.name: label for label in results.solvers}
    firsts: dict[str, TrialResult] = {}
    for trial in results.ran:
        if trial.failed:
            firsts.setdefault(_kind(trial), trial)
    for trial in list(firsts.values())[:MOST_SHOWN]:
        command = replay_command(labels[trial.solver], trial.id, trial.budget)
        yield (
            f"{trial.solver}, on {trial.id}:\n{trial.error}\n{_if_no_fault(trial)}"
            f"{_if_found(trial, results.suite)}"
            f"To repeat this trial in one process, for a debugger:\n  {command}"
        )
    if len(firsts) > MOST_SHOWN:
        yield f"{len(firsts) - MOST_SHOWN} other kinds of error are in the store."


def _if_no_fault(trial: TrialResult) -> str:
    """Advice for a library that ends by raising, as NLopt does with `RoundoffLimited`."""
    error = _exception(trial)
    if not (trial.evaluations and error) or error.startswith("bbob_arena."):
        return ""
    if isinstance(kind := getattr(builtins, error, None), type) and issubclass(kind, NO_ENDINGS):
        return ""
    return (
        "A trial that raises counts as having reached nothing. If this is how your library says "
        f"that it has finished, wrap its call in `try:` and `except {error}: return`.\n"
    )


def _if_found(trial: TrialResult, suite: SuiteInfo) -> str:
    if not (suite.collection and isfinite(trial.best_f)):
        return ""
    return f"Its best point until then, with the value {trial.best_f:.6g}, is in solutions.csv.\n"


def _exception(trial: TrialResult) -> str:
    names = re.findall(r"^[\w.]+(?=:|$)", trial.error, flags=re.MULTILINE)
    return names[-1] if names else ""


def _kind(trial: TrialResult) -> str:
    """Errors are alike if they come from the same place, whatever values their messages hold."""
    if trial.status == "timeout":
        return f"{trial.solver} timeout"
    places = re.findall(r'^  File ".*', trial.error, flags=re.MULTILINE)
    if places:
        return f"{places[-1]} {_exception(trial)}"
    return re.split(r"\n| returned | at x = | at one point", trial.error)[0]


def replay_command(label: Label, id: TrialId, budget: int) -> str:
    """For the shell, or for Python if the solver or the suite was given as an object."""
    settings: dict[str, object] = {**id._asdict(), "budget": budget}
    settings |= {"seed": label.seed, "engine": label.engine}
    if label.spec and label.suite_spec:
        flags = [word for name, value in settings.items() for word in (f"--{name}", str(value))]
        words = ["--solver", label.spec, "--suite", label.suite_spec, *flags]
        return f"bbob-arena replay {pasteable(*words)}{' --restarts' * label.restarts}"
    if label.restarts:
        settings["restarts"] = True
    solver = repr(label.spec) if label.spec else "your_solver"
    suite = repr(label.suite_spec) if label.suite_spec else "your_suite"
    keywords = ", ".join(f"{name}={value!r}" for name, value in settings.items())
    return f"bbob_arena.replay({solver}, suite={suite}, {keywords})"
