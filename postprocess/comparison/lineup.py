"""Who is compared on what: the solvers of a report, and the rules that keep unequal data fair."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from math import inf
from statistics import median_low
from typing import NamedTuple

from ...driver.account.caveats import Audience, Caveat, parsing_note
from ...driver.selection import evaluations
from ...driver.store.folder import opened
from ...driver.store.results import Results
from ...suites.errors import unknown
from ...suites.logs.formats import YARDSTICKS
from ...suites.own.gauge import Gauge
from ...suites.suite import SuiteInfo
from ..read import reference
from ..read.curve import TOLERANCE, Cell, Curve, without_repeats
from ..read.initial import ProblemId, initial_errors
from ..read.solver import SolverData
from ..read.store import from_store
from ..words import distinct
from .memo import Memo

ALL = "All functions"  # the title of the first group
AS_LOGGED = Gauge(sign=1, stated=0.0, stated_scale=1.0, sample=None)  # where logs hold errors


class ProblemSet(NamedTuple):
    """Problems that are ranked together, and the solvers that have them all."""

    dimension: int | None  # None for a whole collection
    group: str
    cells: list[Cell]
    solvers: list[str]

    @property
    def functions(self) -> list[int]:
        return [f for f, _ in self.cells]


def common_ground(
    candidates: Iterable[tuple[str, Collection[Cell]]], may_narrow: Callable[[str], bool]
) -> tuple[list[str], list[Cell]]:
    """Who is ranked, and on which problems, from each candidate's label and problems.

    Each in turn takes part unless it would leave no problem that all have. One that may not narrow
    the comparison takes part only if it has all that are left.
    """
    labels: list[str] = []
    common: set[Cell] = set()
    for label, cells in candidates:
        shared = common.intersection(cells) if labels else set(cells)
        if shared and (may_narrow(label) or shared >= common):
            labels.append(label)
            common = shared
    return labels, sorted(common)


@dataclass(frozen=True, eq=False)
class Lineup:
    """The solvers of a report, on the experiment's problems. Errors are in units of the scale."""

    results: Results
    solvers: list[SolverData]  # those with runtimes
    quoted: list[SolverData]  # the others
    budgets: dict[int, int]  # of the ranking, by dimension
    against: str  # the solver that the report is about
    gauges: dict[Cell, Gauge]  # of a collection
    left_out: dict[str, set[int]]  # by label, the instances that cannot be pooled with the rest
    comparable: bool  # false if the experiment has only instances that cocopp does not read
    notes: list[Caveat]  # on what was left out of the solvers' data
    memo: Memo = field(default_factory=Memo)
    chosen: bool = False  # whether the user named `against`

    @property
    def suite(self) -> SuiteInfo:
        return self.results.suite

    @property
    def labels(self) -> list[str]:
        return [solver.label for solver in self.solvers + self.quoted]

    @property
    def baseline(self) -> str | None:
        return next((solver.label for solver in self.solvers if solver.baseline), None)

    @property
    def by_finals(self) -> bool:
        """Whether final results come before the score: by the field's custom, or to count all."""
        return self.suite.by_finals or any(rival.quoted for rival in self.quoted)

    @property
    def final_target(self) -> float:
        return self.suite.log_format.final_target

    @cached_property
    def by_label(self) -> dict[str, SolverData]:
        return {solver.label: solver for solver in self.solvers + self.quoted}

    @cached_property
    def cells(self) -> list[Cell]:
        return sorted({cell for solver in self.solvers for cell in solver.curves})

    @cached_property
    def functions(self) -> list[int]:
        return sorted({f for f, _ in self.cells})

    @cached_property
    def problems(self) -> set[ProblemId]:
        return {
            (*c, i) for solver in self.solvers for c in solver.curves for i in solver.instances(c)
        }

    def cells_in(self, dimension: int | None) -> list[Cell]:
        return [cell for cell in self.cells if dimension in (None, cell[1])]

    def trials(self, cell: Cell) -> dict[str, list[Curve]]:
        """Those on one problem, by label."""
        return {
            solver.label: solver.curves[cell] for solver in self.solvers if cell in solver.curves
        }

    @cached_property
    def evidence(self) -> dict[Cell, dict[str, list[Curve]]]:
        """The trials that tests rest on. Identical runs on one problem are one run."""
        differ = self.suite.instances_differ
        return {
            cell: {label: without_repeats(own, differ) for label, own in self.trials(cell).items()}
            for cell in self.cells
        }

    def repeaters(self, cell: Cell) -> list[str]:
        """The solvers that have such identical runs."""
        trials = self.trials(cell)
        return [s for s, own in self.evidence[cell].items() if len(own) < len(trials[s])]

    def size(self, cell: Cell) -> float:
        """The magnitude of a problem's optimum, in units of its scale. It decides what ties."""
        return self._sizes[cell]

    @cached_property
    def _sizes(self) -> dict[Cell, float]:
        sizes = {}
        for cell in self.cells:
            optima = [abs(t.optimum) for own in self.trials(cell).values() for t in own]
            optima.append(abs(self.suite.biases.get(cell[0], 0.0)))
            sizes[cell] = max(size for size in optima if size < inf) / self.gauge(cell).scale
        return sizes

    def gauge(self, cell: Cell) -> Gauge:
        """What a problem's errors are measured from, and in which unit."""
        return self.gauges.get(cell, AS_LOGGED)

    def problem_set(self, dimension: int | None, may_narrow: Callable[[str], bool]) -> ProblemSet:
        """The experiment's solvers come first, then its baseline, and then compared data."""
        cells = set(self.cells_in(dimension))
        in_turn = sorted(self.solvers, key=lambda s: (bool(s.origin), s.baseline))
        candidates = ((solver.label, cells & solver.curves.keys()) for solver in in_turn)
        ranked, common = common_ground(candidates, may_narrow)
        return ProblemSet(dimension, ALL, common, [s for s in self.labels if s in ranked])

    @cached_property
    def grounds(self) -> dict[int, ProblemSet]:
        """The problems that are ranked in each dimension. The baseline narrows none."""
        return {d: self.problem_set(d, lambda label: label != self.baseline) for d in self.budgets}

    @cached_property
    def overall(self) -> ProblemSet | None:
        """All problems of a collection, whatever their dimensions."""
        if not (self.suite.collection and self.cells):
            return None
        return self.problem_set(None, lambda label: label != self.baseline)

    @property
    def scopes(self) -> list[ProblemSet]:
        """The sets that the report speaks of: a whole collection, or else each dimension."""
        return [self.overall] if self.overall else list(self.grounds.values())

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """All functions, and then each of the suite's groups that has only some of them."""
        groups = {ALL: self.functions}
        for title, members in self.suite.groups.items():
            present = [f for f in self.functions if f in members]
            if 0 < len(present) < len(self.functions):
                groups[title] = present
        return groups

    def subsets(self, whole: ProblemSet) -> list[ProblemSet]:
        """One for each group that has some of its problems. The first is the set itself."""
        found = []
        for title, members in self.groups.items():
            if cells := [cell for cell in whole.cells if cell[0] in members]:
                found.append(whole._replace(group=title, cells=cells))
        return found

    @cached_property
    def reference(self) -> dict[Cell, list[Curve]]:
        """The artificial trials of best 2009, where the suite has them."""
        if not (self.suite.cocopp and self.comparable):
            return {}
        return reference.best(self.suite.name, set(product(self.functions, self.budgets)))

    def entrants(self, problems: ProblemSet) -> dict[str, dict[Cell, list[Curve]]]:
        """The trials of a set's solvers, by label. best 2009 comes last, if it has the problems."""
        found = {label: self.by_label[label].curves for label in problems.solvers}
        if all(cell in self.reference for cell in problems.cells):
            found[self.suite.log_format.reference] = self.reference
        return found

    @cached_property
    def initial_errors(self) -> dict[ProblemId, float]:
        """The error of the suite's initial solution, on each problem where it is known."""
        errors = initial_errors(self.suite, self.problems)
        for problem in self.problems:
            if (error := self.gauge(problem[:2]).initial) is not None:
                errors[problem] = error
        return errors

    @cached_property
    def trivial(self) -> set[Cell]:
        """The problems whose initial solution reaches every target, which leaves none to count."""
        final = TOLERANCE * self.suite.log_format.targets[-1]
        hard = {p[:2] for p in self.problems if self.initial_errors.get(p, inf) > final}
        return set(self.cells) - hard

    @cached_property
    def rank_budgets(self) -> dict[str, dict[int, int]]:
        """The budgets that it makes sense to rank at, by title, with the report's own first.

        The others are those of the experiment's solvers, and the powers of ten times D below them.
        """
        choices = [self.budgets]
        for solver in (solver for solver in self.solvers if not solver.origin):
            choices.append({d: solver.budgets.get(d, usual) for d, usual in self.budgets.items()})
        most = min((max(c[d] for c in choices) // d for d in self.budgets), default=0)
        choices += [{d: 10**k * d for d in self.budgets} for k in range(1, len(str(most)))]
        return {title_of(choice): choice for choice in choices}

    def own_budgets(self, dimension: int) -> dict[str, int]:
        """Each solver's. Where its data show no limit, that is its longest trial."""
        found = {}
        for solver in self.solvers:
            if trials := [
                t for (_, d), own in solver.curves.items() if d == dimension for t in own
            ]:
                limit = solver.budgets.get(dimension)
                found[solver.label] = limit or max(trial.evaluations for trial in trials)
        return found

    def ran_less(self, problems: ProblemSet, budgets: dict[int, int] | None = None) -> list[str]:
        """Those of a set's solvers whose own budget is below the ranking's, or below these."""
        budgets, dimensions = budgets or self.budgets, {d for _, d in problems.cells}
        return [
            label
            for label in problems.solvers
            if any(self.by_label[label].budgets.get(d, inf) < budgets[d] for d in dimensions)
        ]


def line_up(
    results: Results,
    others: Sequence[SolverData] = (),
    rank_budget: str | None = None,
    against: str | None = None,
) -> Lineup:
    """An experiment's solvers and the others, on the functions and dimensions of the former.

    `rank_budget` is in plain form, such as "100D".
    """
    suite, own = results.suite, []
    if results.trials:
        with opened(results.output, check=False) as store:
            own = from_store(store, results)
    comparable = not results.trials or any(suite.compares(t.instance) for t in results.trials)

    def counts(instance: int) -> bool:
        return suite.compares(instance) == comparable

    cells = {trial.id[:2] for trial in results.trials if counts(trial.instance)}
    left_out: dict[str, set[int]] = {}
    solvers: list[SolverData] = []
    notes: list[Caveat] = []
    for given in [*own, *(other for other in others if other.has_runtimes)]:
        if given.baseline and any(solver.baseline for solver in solvers):
            continue  # each output folder has random search, which counts once
        label = distinct(given.label, [*YARDSTICKS, *(s.label for s in solvers)])
        own_notes = given.relabel(label).notes
        met = (given.instances(cell) for cell in given.curves if cell in cells or not given.origin)
        if dropped := {i for instances in met for i in instances if not counts(i)}:
            left_out[label] = dropped
        solver = given.select_instances(counts).select_problems(cells)
        if solver.curves:
            solvers.append(replace(solver, label=label))
            notes += own_notes
        else:
            which = "that count" if dropped else "on these problems"
            notes += [note._replace(audience=Audience.AUTHOR) for note in own_notes]
            notes.append(parsing_note(f"{label} has no trials {which} and is left out."))

    labels = [solver.label for solver in solvers]
    quoted = _label_quoted([s.select_problems(cells) for s in others if not s.has_runtimes], labels)
    known = labels + [rival.label for rival in quoted]
    chosen = against is not None
    if against is None:
        against = min(solvers, key=lambda solver: solver.baseline).label if solvers else ""
    elif against not in known:
        raise unknown("label", against, known)

    budgets = {}
    for d in sorted({d for _, d in cells}):
        if rank_budget:
            budgets[d] = evaluations(rank_budget, d, suite)
        else:
            budgets[d] = _usual_budget(d, solvers)
    gauges = _gauges(results, solvers, budgets)
    return Lineup(
        results=results,
        solvers=[_gauge_curves(solver, gauges) for solver in solvers] if gauges else solvers,
        quoted=quoted,
        budgets=budgets,
        against=against,
        gauges=gauges,
        left_out=left_out,
        comparable=comparable,
        notes=notes,
        chosen=chosen,
    )


def title_of(budgets: dict[int, int]) -> str:
    """Such as "40,000" or "100·D"."""
    if len(multiples := {n / d for d, n in budgets.items()}) == 1 < len(budgets):
        return f"{multiples.pop():,.12g}·D"
    numbers = [f"{n:,}" for n in budgets.values()]
    return numbers[0] if len(set(numbers)) == 1 else " / ".join(numbers)


def _label_quoted(rivals: list[SolverData], taken: list[str]) -> list[SolverData]:
    """Each gets a label of its own."""
    found: list[SolverData] = []
    for rival in rivals:
        label = distinct(rival.label, [*YARDSTICKS, *taken, *(s.label for s in found)])
        found.append(rival.relabel(label))
    return found


def _usual_budget(dimension: int, solvers: list[SolverData]) -> int:
    """The budget that most of the experiment's solvers have; of equally common ones, the largest.

    The baseline takes its budget from the others, so it has a say only when alone.
    """
    present = [s for s in solvers if not s.origin and any(d == dimension for _, d in s.curves)]
    voters = [solver for solver in present if not solver.baseline] or present
    votes = Counter(solver.budgets[dimension] for solver in voters)
    return max(votes, key=lambda budget: (votes[budget], budget))


def _gauges(
    results: Results, solvers: list[SolverData], budgets: dict[int, int]
) -> dict[Cell, Gauge]:
    """Those of a collection, which know the best value of compared data too."""
    gauges = {}
    for cell, gauge in results.gauges.items():
        if trials := [trial for solver in solvers for trial in solver.curves.get(cell, ())]:
            gauge = gauge.knowing(min(trial.final_error for trial in trials))
            present = (solver.curves[cell] for solver in solvers if cell in solver.curves)
            gauges[cell] = gauge.separating([_median(own, budgets[cell[1]]) for own in present])
    return gauges


def _median(trials: list[Curve], budget: int) -> float:
    return median_low(float(trial.errors_at(budget)) for trial in trials)


def _gauge_curves(solver: SolverData, gauges: dict[Cell, Gauge]) -> SolverData:
    curves = {c: [trial.gauged(gauges[c]) for trial in own] for c, own in solver.curves.items()}
    return replace(solver, curves=curves)
