"""All that a reader of a report must know: of the run, of unequal data, and of the ranking."""

from collections.abc import Iterator
from dataclasses import replace

from ...driver.account.caveats import SCORES, Caveat, Topic, of_run, on_versions
from ...driver.loading.origin import Origin
from ...driver.store.results import Results
from ...suites.objective import Kind
from ..read.curve import Cell
from ..read.initial import ProblemId, missing_extra
from ..words import counted, in_dimensions, ranges, series
from . import quoted
from .coverage import on_coverage, on_erts
from .lineup import Lineup
from .memo import kept, once

UNKNOWN = 1.0  # the hypervolume that COCO takes where it has no reference value: the whole square
CLOSE = 1e-9

Doubt = tuple[str, str]  # a fact about the ranking, and what follows from it


@once
def run_caveats(lineup: Lineup) -> list[Caveat]:
    """Those that the store tells, and how compared solvers of ours came about."""
    found = of_run(lineup.results)
    across = list(on_versions(_with_compared_labels(lineup)))
    outdone = [caveat for caveat in on_versions(lineup.results) if caveat not in across]
    found = [c for c in found if c not in outdone] + [c for c in across if c not in found]
    for fact in dict.fromkeys(solver.provenance for solver in lineup.solvers):
        if fact and Caveat(fact) not in found:
            found.append(Caveat(fact))
    return found


def _with_compared_labels(lineup: Lineup) -> Results:
    """Those of other output folders too. That their code differs is no surprise."""
    labels, libraries = list(lineup.results.solvers), dict(lineup.results.libraries)
    for solver in lineup.solvers:
        if solver.stored:
            labels.append(replace(solver.stored.label, name=solver.label, origin=Origin()))
            libraries[solver.label] = solver.stored.libraries
    return replace(lineup.results, solvers=labels, libraries=libraries)


def caveats(lineup: Lineup) -> list[Caveat]:
    return run_caveats(lineup) + _of_comparing(lineup)


@kept
def _of_comparing(lineup: Lineup) -> list[Caveat]:
    on_start = _on_named_starts if lineup.overall else _on_starts
    doubts = [*on_start(lineup), *_on_references(lineup), *_on_overall(lineup)]
    return [
        *on_coverage(lineup),
        *on_erts(lineup),
        *_on_functions(lineup),
        *_on_scales(lineup),
        *_on_repeats(lineup),
        *quoted.caveats(lineup),
        *(Caveat(fact, advice, topic=Topic.RANKING) for fact, advice in doubts),
    ]


def _on_functions(lineup: Lineup) -> Iterator[Caveat]:
    """Which of a suite's functions the scores rest on."""
    suite = lineup.suite
    possible = [f for f in suite.functions if any(suite.has(f, d) for d in lineup.budgets)]
    if not lineup.overall and len(lineup.functions) < len(possible):
        yield Caveat(
            f"The results cover {len(lineup.functions)} of the suite's {len(possible)} functions: "
            f"{ranges(lineup.functions, 'f')}.",
            numbers=SCORES,
        )


def _on_scales(lineup: Lineup) -> Iterator[Caveat]:
    for cell, gauge in lineup.gauges.items():
        if gauge.lowered:
            yield Caveat(
                f"some solvers differ only within the last target of the scale "
                f"{gauge.first_scale:g}, so the targets were lowered to those of {gauge.scale:g}.",
                "State a scale= to fix them beforehand.",
                lineup.suite.title(*cell),
                cells=[cell],
                topic=Topic.RANKING,
            )


def _on_repeats(lineup: Lineup) -> Iterator[Caveat]:
    found: dict[str, list[Cell]] = {}
    for cell in lineup.cells:
        for label in lineup.repeaters(cell):
            found.setdefault(label, []).append(cell)
    for label, cells in found.items():
        yield Caveat(
            f"The runs of {label} are identical on {counted(len(cells), 'problem')}, and there "
            "each test counts them as one.",
            "A solver gives such runs if it ignores its seed, or never betters a fixed start.",
            cells=cells,
            topic=Topic.RANKING,
        )


def _on_starts(lineup: Lineup) -> Iterator[Doubt]:
    """Where the rule on the initial solution leaves nothing to rank, or cannot be applied."""
    if lineup.trivial:
        functions, dimensions = zip(*lineup.trivial, strict=True)
        yield (
            f"The initial solution is optimal on {ranges(functions, 'f')}.",
            f"It reaches every target there (in {in_dimensions(sorted(set(dimensions)))}), so the "
            "ranking has none left to count. ERTs and ECDFs are complete, but favour a solver that "
            "starts there. Move the optimum away from the centre of the bounds.",
        )
    if unknown := {p[0] for p in lineup.problems if p not in lineup.initial_errors}:
        remedy = missing_extra(lineup.suite)
        yield (
            f"The value of the initial solution is not known on all of {ranges(unknown, 'f')}.",
            "There the ranking counts every target, which favours a solver that starts at the "
            "centre." + (f" For that value, the {remedy}" if remedy else ""),
        )


def _on_named_starts(lineup: Lineup) -> Iterator[Doubt]:
    """The same on a collection, where an optimum may be no more than the best value found."""
    optimal, unbeaten, coarse, unknown = [], [], [], []
    for cell, gauge in sorted(lineup.gauges.items()):
        title = lineup.suite.title(*cell)
        if gauge.initial is None:
            unknown.append(title)
        elif cell in lineup.trivial:
            if gauge.stated is None or gauge.refuted:
                unbeaten.append(title)
            elif abs(gauge.initial) <= 1e-8 * min(1, gauge.typical or 1):
                optimal.append(title)
            else:
                coarse.append(title)
    nothing = "So the ranking has no target left to count there."
    if optimal:
        yield (
            f"The initial solution is optimal on {series(optimal)}.",
            f"{nothing} The other views are complete, but favour a solver that starts there. "
            f"Move the optimum away from {lineup.suite.initial_term}.",
        )
    if unbeaten:
        yield (
            f"No run improved on the initial solution of {series(unbeaten)}.",
            f"That is {lineup.suite.initial_term}, and gains below the final target do not count. "
            f"{nothing}",
        )
    if coarse:
        yield (
            f"The initial solution reaches every target on {series(coarse)}.",
            f"{nothing} Check the function's `optimum` and `scale`.",
        )
    if unknown:
        yield (
            f"The sample of {series(unknown)} is missing.",
            "It gives the value of the initial solution, and the scale where none is stated. "
            "Without it, the scores may depend on the unit, and favour a solver that starts at the "
            "centre. The run command takes the sample, if the function gives a finite value at "
            "one of its points, and in time.",
        )


def _on_overall(lineup: Lineup) -> Iterator[Doubt]:
    """What the ranking on a whole collection leaves out."""
    if not (overall := lineup.overall):
        return
    if omitted := [cell for cell in lineup.cells if cell not in overall.cells]:
        yield (
            f"Not every solver ran on {series(lineup.suite.title(*cell) for cell in omitted)}.",
            "The ranking, Friedman's test and the profiles use the other problems only.",
        )
    unranked = [solver.label for solver in lineup.solvers if solver.label not in overall.solvers]
    if lineup.baseline in unranked:
        unranked.remove(lineup.baseline)
        yield f"{lineup.baseline} is not ranked.", "A baseline must have all the ranked problems."
    if unranked:
        yield f"{series(unranked)} cannot be ranked.", "No problem was run by all solvers."


def _on_references(lineup: Lineup) -> Iterator[Doubt]:
    """On the hypervolumes against which the errors of two objectives are measured."""
    if lineup.suite.log_format.kind is not Kind.BIOBJECTIVE:
        return
    if lineup.left_out:
        yield _on_left_out(lineup, set().union(*lineup.left_out.values()))
    values: dict[ProblemId, dict[str, float]] = {}
    for solver in lineup.solvers:
        for cell, trials in solver.curves.items():
            for trial in (trial for trial in trials if trial.optimum):
                values.setdefault((*cell, trial.instance), {})[solver.label] = trial.optimum
    if unknown := [problem for problem, found in values.items() if UNKNOWN in found.values()]:
        functions, _, instances = zip(*unknown, strict=True)
        yield (
            f"COCO has no reference value for {len(unknown):,} of these problems.",
            f"They are among {ranges(functions, 'f')}, instances {ranges(instances)}. It measures "
            "their errors from a hypervolume of 1, which few fronts come near. So most targets are "
            "out of reach, an error is no distance from the best front, and the numbers compare "
            "only with others on the same problems.",
        )
    differing = {
        label: None
        for found in values.values()
        for label, value in found.items()
        if abs(value - next(iter(found.values()))) > CLOSE
    }
    if differing:
        yield (
            "Reference values differ.",
            f"The errors of {series(differing)} were measured from other hypervolumes than those "
            "of the experiment, by another version of COCO. As in cocopp, they are used as logged.",
        )


def _on_left_out(lineup: Lineup, instances: set[int]) -> Doubt:
    which = f"Instances {ranges(instances)} are"
    if len(instances) == 1:
        which = f"Instance {min(instances)} is"
    why = "the experiment ran only on instances without a reference value"
    if lineup.comparable:
        why = "COCO has no reference value there"
    return (
        f"{which} left out: {why}, so the errors are on different scales.",
        f"Those trials of {series(lineup.left_out)} count in no ranking, ERT or test.",
    )
