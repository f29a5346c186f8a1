"""What a reader of the numbers must know. A paper gets each fact, and its author the advice too."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from math import sqrt
from statistics import mean, stdev
from typing import NamedTuple

from ...suites.objective import Kind
from ...suites.own.gauge import Cell, Gauge, contradicts
from ..store.results import Counts, Results, TrialResult
from .solvers import call_of, provenance
from .trials import mishaps, unlogged
from .words import series

# The numbers that a caveat can concern.
EVERY, SCORES, ERTS, FINALS = "every number", "scores", "ERTs", "final errors"
RANKS = "mean ranks"  # no caveat's own: those of the scores and of the final errors go with them
INCIDENTS = {"nan": "NaN", "raised": "exceptions", "outside": "points outside the bounds"}
BEHIND_OURS = "cma", "pymoo", "scipy"  # the libraries that built-in solvers call
NOTABLE = 0.01  # of a problem's evaluations
FEWEST, BEYOND = 5, 6  # runs, and standard errors of their mean, that put an optimum in doubt


class Topic(Enum):
    """What a caveat is about, which decides where else than with its numbers it is said."""

    RUN = "run"
    STAGE = "stage"  # how far a run is
    COVERAGE = "coverage"  # how the compared data are unequal
    QUOTED = "quoted"  # rivals without runtimes
    RANKING = "ranking"  # what the scores cannot show


class Audience(Enum):
    """Who must see a caveat."""

    READER = "reader"  # of a paper too, since it changes what the numbers mean
    AUTHOR = "author"  # alone, on the page and in the terminal: it tells how a file was read


class Caveat(NamedTuple):
    """It holds plain values only, so that it can be kept with a report."""

    fact: str
    advice: str = ""
    subject: str = ""  # a label or a problem's title, which the fact continues
    numbers: str = EVERY
    cells: Sequence[Sequence[int]] = ()  # its problems, as function and dimension, if not all
    topic: Topic = Topic.RUN
    audience: Audience = Audience.READER

    def __str__(self) -> str:
        said = f"{self.fact} {self.advice}".strip()
        return f"{self.subject}: {said}" if self.subject else said

    @property
    def sentence(self) -> str:
        """For a paper."""
        return f"For {self.subject}, {self.fact}" if self.subject else self.fact

    def concerns(self, numbers: str, function: int | None, dimension: int | None) -> bool:
        """Whether it goes with these numbers. None stands for all functions or dimensions."""
        here = (function in (None, f) and dimension in (None, d) for f, d in self.cells)
        kinds = (SCORES, FINALS) if numbers == RANKS else (numbers,)
        return self.numbers in (EVERY, *kinds) and (not self.cells or any(here))


def parsing_note(fact: str) -> Caveat:
    return Caveat(fact, audience=Audience.AUTHOR)


def for_readers(caveats: Iterable[Caveat]) -> list[Caveat]:
    """Those that belong in a manuscript."""
    return [caveat for caveat in caveats if caveat.audience is Audience.READER]


def facts(
    caveats: Iterable[Caveat],
    numbers: str = EVERY,
    function: int | None = None,
    dimension: int | None = None,
) -> list[str]:
    """The sentences that go with a table or a figure of these numbers."""
    return [c.sentence for c in for_readers(caveats) if c.concerns(numbers, function, dimension)]


def of_run(results: Results) -> list[Caveat]:
    """All that the store tells. A report adds those that come of comparing."""
    kinds = on_trials, on_problems, on_constraints, on_logs, on_versions, on_solvers
    return [caveat for found in (on_stage, *kinds) for caveat in found(results)]


def on_stage(results: Results) -> Iterator[Caveat]:
    if not results.stage:
        return
    time, finished, planned = results.stage
    trials, problem = ("runs", "run") if results.suite.collection else ("trials", "problem")
    fact = (
        f"This is an interim report: at {time}, while the experiment was in use, {finished:,} of "
        f"its solvers' {planned:,} {trials} ({100 * finished // max(planned, 1)}%) had finished."
    )
    advice = "For the final report, wait until the other command has ended."
    if not results.trials:
        fact += f" There is no {problem} yet that all solvers have finished, so none are compared."
        advice = "Try again later, or report on some solvers alone with --only."
    elif finished < planned:
        fact += (
            f" Solvers are compared only on the {problem}s that all have finished "
            f"({len(results.trials):,} {trials}), which are no random sample."
        )
    yield Caveat(fact, advice, topic=Topic.STAGE)


def on_trials(results: Results) -> Iterator[Caveat]:
    trials, found = "Runs" if results.suite.collection else "Trials", mishaps(results)
    spent = "count as having spent their budget without reaching a target"
    for missing, fact in (
        (False, "that gave no result ({}) " + spent),
        (True, "that have not been run ({}) are left out"),
    ):
        ids = [(m.label, id) for m in found if (m.kind == "missing") == missing for id in m.ids]
        if ids:
            counts = Counter(label for label, _ in ids)
            each = series([f"{count:,} of {label}" for label, count in counts.items()])
            yield Caveat(f"{trials} {fact.format(each)}.", cells=sorted({i[:2] for _, i in ids}))


def on_solvers(results: Results) -> Iterator[Caveat]:
    """A remark names its method, so it needs labels only if it holds for some that run this."""
    methods = {label.name: call_of(label).method for label in results.solvers}
    for remark in dict.fromkeys(label.remark for label in results.solvers if label.remark):
        concerned = [label.name for label in results.solvers if label.remark == remark]
        alike = [name for name, method in methods.items() if method == methods[concerned[0]]]
        named = concerned == alike and methods[concerned[0]]
        yield Caveat(remark if named else f"For {series(concerned)}: {remark}")
    yield from (Caveat(fact) for fact in dict.fromkeys(map(provenance, results.solvers)) if fact)


def on_versions(results: Results) -> Iterator[Caveat]:
    for label, libraries in results.libraries.items():
        if mixed := [f"{name} {' and '.join(v)}" for name, v in libraries.items() if len(v) > 1]:
            yield Caveat(
                f"its trials come from different versions of a library ({'; '.join(mixed)}).",
                "To have them from one, run it in a new output folder.",
                label,
            )
    for library, users in _versions_by_library(results).items():
        if len(users) > 1:
            each = "; ".join(f"{version} for {series(labels)}" for version, labels in users.items())
            yield Caveat(f"The solvers were run with different versions of {library} ({each}).")
    for name, users in _versions_by_origin(results).items():
        if len(users) > 1:
            each = "; ".join(series(labels) for labels in users.values())
            yield Caveat(
                f"Labels of {name} were run with {len(users)} different versions of its code "
                f"({each}), so more than their options may differ.",
                "Unless that is meant, run them all again.",
            )


def _versions_by_library(results: Results) -> dict[str, dict[str, list[str]]]:
    """The labels that had each version of each library that decides results."""
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for label in results.solvers:
        deciding = {"numpy", *(BEHIND_OURS if call_of(label).method else label.libraries)}
        for library, versions in results.libraries.get(label.name, {}).items():
            if library in deciding:
                users[library][" and ".join(versions)].append(label.name)
    return users


def _versions_by_origin(results: Results) -> dict[str, dict[str, list[str]]]:
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for label in results.solvers:
        if label.origin.name:
            users[label.origin.name][label.origin.digest].append(label.name)
    return users


def on_constraints(results: Results) -> Iterator[Caveat]:
    """Each solver that was given constraints, and never asked for them."""
    if (suite := results.suite).log_format.kind is not Kind.CONSTRAINED:
        return
    given = (t for t in results.trials if not suite.collection or t.function in suite.constrained)
    ran = dict.fromkeys(t.solver for t in given if t.evaluations > 1 and not t.failed)
    asked = {trial.solver for trial in results.trials if trial.constraint_evaluations}
    asked |= {label for (label, _), counts in results.counts.items() if counts.constraint_calls}
    for label in (label for label in ran if label not in asked):
        yield Caveat(
            f"{label} never called problem.constraint(x).",
            "If it cannot handle constraints, add ,adapter=penalty to its spec.",
        )


def on_logs(results: Results) -> Iterator[Caveat]:
    shares: dict[str, dict[Cell, float]] = defaultdict(dict)
    for (label, cell), share in unlogged(results).items():
        if share >= NOTABLE:
            shares[label][cell] = share
    for label, own in shares.items():
        yield Caveat(
            "ERTs can be too low: as in cocopp, they leave out the calls of the constraints after "
            f"a trial's last call of the objective, which were up to {max(own.values()):.0%} of "
            "its evaluations on a problem.",
            "trials.csv counts every call.",
            label,
            ERTS,
            sorted(own),
        )


def on_problems(results: Results) -> Iterator[Caveat]:
    """On a collection: where the trials are at odds with what its user stated or may assume."""
    suite = results.suite
    by_problem: dict[Cell, list[TrialResult]] = defaultdict(list)
    for trial in results.trials if suite.collection else ():
        by_problem[trial.id[:2]].append(trial)
    for cell, trials in sorted(by_problem.items()):
        counts = [(trial, results.counts[trial.solver, trial.id]) for trial in trials]
        constrained = cell[0] in suite.constrained
        gauge = results.gauges[cell]
        for caveat in *on_gauge(gauge), *_on_retests(gauge, trials), *_on_runs(counts, constrained):
            yield caveat._replace(subject=suite.title(*cell), cells=[cell])


def on_gauge(gauge: Gauge) -> Iterator[Caveat]:
    if gauge.noise:
        yield Caveat(
            f"the function is noisy: two values at one point differed by {gauge.noise:.2g}. So a "
            "run's best value is partly luck, and better than its point deserves.",
            "Give it retests=20, say, to judge each run by a mean at its final point.",
        )
    if gauge.refuted and gauge.noise:
        yield Caveat(
            f"a run saw {gauge.optimum!r}, which is beyond the stated optimum, {gauge.stated!r}. "
            "Errors are measured from that value, and no lead can be claimed."
        )
    elif gauge.refuted:
        yield Caveat(
            f"the stated optimum, {gauge.stated!r}, is wrong: a run found {gauge.optimum!r}. "
            "Errors are measured from that value, but a run that met the stated one stopped there, "
            "so no lead can be claimed.",
            "Correct optimum=, or leave it out.",
        )
    elif not gauge.stop_suits:
        yield Caveat(
            "runs stop within 1e-8 of the optimum, which does not suit this function's unit.",
            f"Give it scale={gauge.sampled_scale:g}, or whichever error should count as 1.",
        )
    elif gauge.flattens:
        yield Caveat(
            f"its scale, {gauge.stated_scale:g}, is far above the differences between its values. "
            "Built-in solvers divide by the scale, so they may stop at once.",
            f"Give it scale={gauge.sampled_scale:g}, or leave the scale out.",
        )


def _on_retests(gauge: Gauge, trials: list[TrialResult]) -> Iterator[Caveat]:
    """One run's mean may pass the stated optimum by chance, but not a solver's as a whole."""
    if not gauge.retests or gauge.stated is None:
        return
    found: dict[str, list[float]] = defaultdict(list)
    for trial in (trial for trial in trials if trial.usable):
        found[trial.solver].append(gauge.sign * trial.best_f)
    for label, values in found.items():
        if len(values) < FEWEST:
            continue
        highest = mean(values) + BEYOND * stdev(values) / sqrt(len(values))
        if contradicts(highest, gauge.least, gauge.stated_scale or 1):
            yield Caveat(
                f"the stated optimum, {gauge.stated!r}, seems wrong: the retests of {label} "
                f"average {gauge.sign * mean(values):.6g}. All results beyond it tie.",
                "Correct optimum=, or leave it out.",
            )
            return


def _on_runs(trials: list[tuple[TrialResult, Counts]], constrained: bool) -> Iterator[Caveat]:
    runs = Counter(trial.solver for trial, _ in trials)
    without = Counter(t.solver for t, _ in trials if not (t.usable or t.failed or t.empty))
    if without:
        each = ", ".join(f"{n} of {runs[label]} runs of {label}" for label, n in without.items())
        lacking = "feasible point" if constrained else "finite value"
        yield Caveat(f"there was no {lacking} in {each}.")
    first = next((t.error for t, _ in trials if t.error and not t.failed), "")
    example = f"For example, {' '.join(first.split())[:300].rstrip('.')}." * bool(first)
    met = []
    for name, what in INCIDENTS.items():
        totals: Counter[str] = Counter()
        for trial, counts in trials:
            totals[trial.solver] += getattr(counts, name)
        if each := ", ".join(f"{n:,} for {label}" for label, n in totals.items() if n):
            met.append(f"{what} counted as the worst value ({each}).")
    yield from (Caveat(fact, example * (fact == met[-1])) for fact in met)
    if old := sum(counts.outdated for _, counts in trials):
        yield Caveat(
            f"{old:,} of its runs come from an earlier release, which counted infeasible points, "
            "or stopped below the stated optimum. Their final errors are corrected, and count as "
            "reached at their last evaluation.",
            "Repeating the run command runs them again.",
        )
