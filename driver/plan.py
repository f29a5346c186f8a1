"""The plan of a run: its checked settings, as labels, and the trials that they come to."""

from dataclasses import dataclass, replace
from os import PathLike, fspath

from ..solvers.common import registry
from ..solvers.common.adapters import inner_budget
from ..suites.errors import InputError, unknown
from ..suites.suite import ARCHIVING, BATCHES, SuiteInfo
from .label import Label, Selection
from .loading.code import Code
from .loading.solvers import NamedSolver, Solvers, named_solvers
from .loading.state.clashes import beside
from .loading.suites import chosen_suite
from .loading.trying import LOADING, loading_within
from .parallel.shards import share
from .selection import Ids, budget_rule, evaluations, ids, seconds, whole_number
from .trial import Trial

BASELINE = "random-search"
ENGINES = ("auto", "coco", "fast", BATCHES)
MOST_TRIALS = 2_000_000
MOST_EVALUATIONS = 10**13  # a year of one core, at COCO's speed


@dataclass(frozen=True)
class Plan:
    suite: SuiteInfo
    suite_code: Code
    selection: Selection
    labels: list[Label]
    solvers: dict[str, NamedSolver]  # by the label's name
    timeout: float | None
    auto_engine: bool

    def trials(self, shard: tuple[int, int] | None = None) -> list[Trial]:
        """The trials, longest first. Labels with the same settings share theirs."""
        seeds = {id: id.seed(self.labels[0].seed) for id in self.selection.ids(self.suite)}
        unique = {}
        for label in sorted(self.labels, key=lambda label: label.name):
            rest = label.options, label.engine, label.restarts, self.timeout, label.name, label.key
            for id, seed in seeds.items():
                budget = label.budgets[id.dimension]
                unique[label.key, budget, id] = Trial(id, budget, seed, *rest)
        trials = sorted(unique.values(), key=lambda trial: -trial.cost)
        if shard:  # like trials stand together, so every shard gets the same mix
            return [trials[place] for place in share([trial.cost for trial in trials], *shard)]
        return trials

    def continuing(self, held: list[Label]) -> "Plan":
        """The plan for a store that holds these labels, the shown ones first."""
        return replace(self, labels=[self._continued(label, held) for label in self.labels])

    def _continued(self, label: Label, held: list[Label]) -> Label:
        def kinship(other: Label) -> tuple[bool, bool]:
            return other.name == label.name, other.differences(label) in ([], ["engine"])

        label = self._with_stored_libraries(label, held)
        nearest = max(held, key=kinship, default=label)
        if self.auto_engine and any(kinship(nearest)):
            label = replace(label, engine=nearest.engine)
        same = [x for x in (label, *held) if x.name == label.name and not x.differences(label)]
        cells = {cell for x in same for part in x.selections for cell in part.problems(self.suite)}
        return replace(label, remark=self._remark(label, cells))

    def _with_stored_libraries(self, label: Label, held: list[Label]) -> Label:
        """Trials that were stored with no libraries in their key stay valid under their name."""
        excused = {"libraries", "engine"} if self.auto_engine else {"libraries"}
        same = [x for x in held if x.name == label.name and set(x.differences(label)) <= excused]
        stored = [other.libraries for other in same]
        return (
            replace(label, libraries={})
            if {} in stored and label.libraries not in stored
            else label
        )

    def _remark(self, label: Label, cells: set[tuple[int, int]]) -> str:
        """That of a built-in solver, for the budgets that it gets behind its adapter."""
        solver, suite = self.solvers[label.name], self.suite
        fmin = registry.built_in(solver.call.method) if solver.call.method else solver.built_in
        if not fmin or not fmin.remark:
            return ""
        adapter = getattr(solver.code, "adapter", solver.call.adapter)
        budgets: dict[int, list[int]] = {}
        for f, d in sorted(cells):
            budget = label.budgets[d]
            if adapter and not (suite.collection and f not in suite.constrained):
                budget = inner_budget(adapter, budget, d, joint=f in suite.joint)
            budgets.setdefault(d, []).append(budget)
        options = label.options | solver.call.options
        least, most = (
            fmin.remark(options, {d: pick(own) for d, own in budgets.items()})
            for pick in (min, max)
        )
        return least + " That holds where its adapter left it the least budget." * (least != most)


def make_plan(
    solvers: Solvers,
    *,
    suite: object = "bbob",
    dimensions: Ids | None = None,
    functions: Ids | None = None,
    instances: Ids | None = None,
    repetitions: object = 1,
    budget: object = 40_000,
    seed: object = 1,
    engine: str = "auto",
    baseline: bool = True,
    restarts: bool = False,
    timeout: object = None,
    keep_archives: bool = False,
    loading: float = LOADING,
) -> Plan:
    """Check every setting. This writes nothing, and raises `InputError` at the first fault.

    A solver's own code may take `loading` seconds to load, or as long as a trial if that is more.
    """
    rule = budget_rule(budget)
    run_seed = whole_number("the seed", seed, 0, 2**64)
    limit = None if timeout is None else seconds(timeout)
    info, suite_code = chosen_suite(suite)
    selection = _selection(info, functions, dimensions, instances, repetitions)
    engine = str(engine).strip().lower()
    if keep_archives:
        _engine(engine, info)
        engine = ARCHIVING
    chosen_engine = _engine(engine, info)
    with loading_within(max(loading, limit or LOADING)):
        named = named_solvers(solvers, min(selection.dimensions), info)
    named = [replace(solver, code=beside(suite_code, solver.code)) for solver in named]
    rivals = [solver for solver in named if solver.spec != BASELINE] or named
    budgets = {solver.label: _budgets(solver, rule, info) for solver in rivals}
    largest = {d: max(own[d] for own in budgets.values()) for d in info.dimensions}
    if baseline:
        named = _with_baseline(named)
    labels = [
        Label(
            name=solver.label,
            spec=solver.spec,
            source=solver.code.digest,
            attribute=solver.code.attribute,
            options=solver.options,
            seed=run_seed,
            engine=chosen_engine,
            baseline=(is_baseline := solver.label == solver.spec == BASELINE),
            restarts=bool(restarts) and not is_baseline,  # which never returns early
            suite=suite_code.digest,
            suite_spec=fspath(suite) if isinstance(suite, str | PathLike) else "",
            budget=rule,
            budgets=budgets.get(solver.label, largest),
            selections=(selection,),
            call=solver.call,
            libraries=solver.libraries,
            origin=solver.origin,
        )
        for solver in named
    ]
    _require_sane_size(labels, selection, info)
    by_name = {solver.label: solver for solver in named}
    return Plan(info, suite_code, selection, labels, by_name, limit, engine == "auto")


def _selection(
    suite: SuiteInfo,
    functions: Ids | None,
    dimensions: Ids | None,
    instances: Ids | None,
    repetitions: object,
) -> Selection:
    every = tuple(suite.functions)
    chosen = every if functions is None else ids("function", functions, every)
    valid = tuple(d for d in sorted(suite.dimensions) if any(suite.has(f, d) for f in chosen))
    numbered = range(1, suite.last_instance + 1)
    return Selection(
        chosen,
        valid if dimensions is None else ids("dimension", dimensions, valid),
        suite.instances if instances is None else ids("instance", instances, numbered),
        whole_number("repetitions", repetitions, 1, MOST_TRIALS),
    )


def _engine(name: str, suite: SuiteInfo) -> str:
    if name == ARCHIVING:
        if name not in suite.engines:
            raise InputError(f"{suite.name} has one objective, and so no archives to keep.")
    elif name not in ENGINES:
        raise unknown("engine", name, ENGINES)
    if name == "auto":
        return "fast" if "fast" in suite.engines else "coco"
    if name == BATCHES and suite.coco and "fast" in suite.engines:
        return name
    if name not in suite.engines:
        raise InputError(f"the engine {name!r} does not have the functions of {suite.name}.")
    return name


def _budgets(solver: NamedSolver, rule: str, suite: SuiteInfo) -> dict[int, int]:
    if rule != "paper":
        return {dimension: evaluations(rule, dimension, suite) for dimension in suite.dimensions}
    if not solver.built_in or not (paper_budget := solver.built_in.paper_budget):
        raise InputError(
            f"{solver.label!r} has no paper's budget. Give a number, such as 50000 or 1000D."
        )
    return {dimension: int(paper_budget(dimension)) for dimension in suite.dimensions}


def _with_baseline(solvers: list[NamedSolver]) -> list[NamedSolver]:
    namesakes = [solver for solver in solvers if solver.label.casefold() == BASELINE]
    if any(solver.spec != BASELINE for solver in namesakes):
        raise InputError(f"the label {BASELINE!r} is the baseline's. Set another: label=NAME.")
    return solvers if namesakes else [*solvers, *named_solvers(BASELINE)]


def _require_sane_size(labels: list[Label], selection: Selection, suite: SuiteInfo) -> None:
    problems, runs = selection.problems(suite), len(selection.instances) * selection.repetitions
    trials = len(labels) * len(problems) * runs
    spent = runs * sum(label.budgets[d] for label in labels for _, d in problems)
    if trials > MOST_TRIALS or spent > MOST_EVALUATIONS:
        raise InputError(
            f"this plan has {trials:,} trials and {spent:.1e} evaluations. The limit for one "
            f"run is {MOST_TRIALS:,} trials and {MOST_EVALUATIONS:.0e} evaluations."
        )
