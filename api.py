"""The Python interface: `run`, `report`, `leaderboard` and `replay`. Commands call these too."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext, suppress
from dataclasses import dataclass, replace
from inspect import signature
from os import PathLike, fspath
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

from .driver import notices, progress, selection
from .driver.files import path_of
from .driver.label import Label
from .driver.loading.solvers import SolverLike, Solvers
from .driver.loading.state.fresh import as_guests
from .driver.loading.suites import loaded_suite
from .driver.parallel.backend import Workers, usable_cores
from .driver.parallel.worker import Pool
from .driver.plan import Plan, make_plan
from .driver.run import run as run_plan
from .driver.selection import Ids
from .driver.store import results as stored
from .driver.store.export import export
from .driver.store.folder import claimed, not_an_output, opened
from .driver.store.sharing.locks import Busy, in_turn
from .driver.trial import RunningTrial, take_sample
from .postprocess import interim
from .postprocess.options import Options, as_report, choose_figures
from .postprocess.results import Results, with_tables
from .postprocess.words import distinct
from .suites import InputError, Problem
from .suites.errors import unknown
from .suites.own.gauge import Sample, gauge_of
from .suites.suite import SuiteInfo

if TYPE_CHECKING:
    from .postprocess.leaderboard import Place
    from .postprocess.read.solver import SolverData

Location = str | PathLike[str]
PLANNED = signature(make_plan).parameters  # the keywords of `run` that decide its trials


def run(
    solvers: Solvers,
    *,
    suite: object = "bbob",
    dimensions: Ids | None = None,
    functions: Ids | None = None,
    instances: Ids | None = None,
    repetitions: int = 1,
    budget: int | float | str = 40_000,
    seed: int = 1,
    jobs: int | None = None,
    output: Location | None = None,
    engine: str = "auto",
    keep_archives: bool = False,
    no_baseline: bool = False,
    no_report: bool = False,
    restarts: bool = False,
    timeout: float | None = None,
    scheduler: str | None = None,
    shard: str | None = None,
    compare: Location | Iterable[Location] = (),
    rank_budget: int | float | str | None = None,
    against: str | None = None,
    summary_only: bool = False,
    figures: bool | str | Iterable[str] = False,
    pdf: bool = False,
    quiet: bool = False,
    hints: bool = True,
    only: str | Iterable[str] | None = None,
) -> Results:
    """Run the trials that `output` lacks, export them, and build the report.

    The arguments are the options of `bbob-arena run`. A solver is a spec or any callable
    `fmin(problem, budget)`; a dict of solvers gives them their labels. The result has `trials`,
    `failed` and the path of the `report`. Bad input raises `InputError` before anything is written.
    `figures` is true for all kinds of figure, or names some.
    Without `hints`, nothing is said of the papers' budgets. `only` is as in `report`.
    """
    return carry_out(prepare(locals()))


@dataclass(frozen=True)
class Prepared:
    """A run whose settings are checked, as far as that needs no output folder."""

    plan: Plan
    options: Options
    folder: Path
    shard: tuple[int, int] | None
    given: SimpleNamespace  # all the keywords of `run`

    @property
    def reports(self) -> bool:
        return not self.given.no_report and not self.shard


def prepare(keywords: Mapping[str, Any]) -> Prepared:
    """`keywords` are those of `run`, whose defaults stand for the rest. Nothing is written."""
    given = SimpleNamespace(**{**(run.__kwdefaults__ or {}), **keywords})
    options = report_options(vars(given))
    part = None if given.shard is None else selection.part(given.shard)
    settings = {name: value for name, value in vars(given).items() if name in PLANNED}
    plan = make_plan(**settings, baseline=not given.no_baseline)
    selection.require_budget(options.rank_budget, plan.suite)
    folder = default_folder(plan, part) if given.output is None else path_of(given.output)
    return Prepared(plan, options, folder, part, given)


def default_folder(plan: Plan, shard: tuple[int, int] | None) -> Path:
    return Path("results", plan.suite.name + ("-{}-of-{}".format(*shard) if shard else ""))


def carry_out(prepared: Prepared, report_later: bool = False) -> Results:
    """With `report_later`, the caller checks the report's options, and builds it."""
    plan, options, folder, given = prepared.plan, prepared.options, prepared.folder, prepared.given
    say = (lambda _: None) if given.quiet else progress.say
    with ExitStack() as stack:
        rivals: Sequence[SolverData] = ()
        if not report_later:
            known = plan.suite_code.digest, plan.suite
            held = _stored_labels(folder, known[0]) if options.compare or options.named else []
            labels = [*plan.labels, *held]
            rivals = stack.enter_context(open_compared(options.compare, known, labels, say))
            check_labels(options, labels, rivals)
        workers = stack.enter_context(closing(workers_on(given.scheduler, options.jobs, say)))
        with in_turn(folder, say):
            store = stack.enter_context(claimed(folder, create=True))
        wanted = None if given.no_report else as_report(options, folder)
        results = run_plan(plan, store, workers, prepared.shard, given.quiet, wanted)
        for text in notices.on_budgets(plan) if given.hints else ():
            say(text)
        if report_later or not prepared.reports:
            return with_tables(results)
        workers.close()  # cocopp needs the memory
        if options.only is not None:
            results, rivals = _select_labels(results, rivals, options.only, options.against)
        return _reported(results, rivals, options, say)


def report_options(keywords: Mapping[str, Any]) -> Options:
    """From all the keywords of `run` or of `report`."""
    given = SimpleNamespace(**keywords)
    return Options(
        figures=choose_figures(given.figures),
        rank_budget=_rank_budget(given.rank_budget),
        against=given.against,
        summary_only=given.summary_only,
        pdf=given.pdf,
        jobs=cores(given.jobs),
        only=None if given.only is None else _names(given.only),
        compare=_names(given.compare),
    )


def report(
    output: Location,
    *,
    only: str | Iterable[str] | None = None,
    compare: Location | Iterable[Location] = (),
    rank_budget: int | float | str | None = None,
    against: str | None = None,
    summary_only: bool = False,
    figures: bool | str | Iterable[str] = False,
    pdf: bool = False,
    jobs: int | None = None,
    quiet: bool = False,
) -> Results:
    """Bring an output folder's exports and report up to date with its store.

    The arguments are the options of `bbob-arena report`. With `only`, a label or several, the
    report and the result hold those solvers alone, and of compared rivals those that are named, or
    else all. While a run holds the folder, this writes interim-report/ instead, on the problems
    that all solvers have finished, and nothing else.
    """
    options = report_options(locals())
    say = (lambda _: None) if quiet else progress.say
    folder = path_of(output)
    with ExitStack() as stack:
        try:
            stack.enter_context(in_turn(folder, say))
            store, busy = stack.enter_context(claimed(folder)), False
        except Busy:
            stack.close()
            store, busy = stack.enter_context(interim.open_copy(folder)), True
        sources = open_compared(options.compare, store.suite(), store.labels(), say)
        rivals = stack.enter_context(sources)
        results = stored.read(store) if busy else export(store)
        selection.require_budget(options.rank_budget, results.suite)
        if options.only is not None:
            results, rivals = _select_labels(results, rivals, options.only, against)
        for text in notices.on_problems(results):
            say(text)
        if not busy:
            return _reported(results, rivals, options, say)
        fair = interim.select_comparable(results)
        options = interim.fit_options(replace(options, jobs=cores(jobs or 1)), fair)
        return interim.publish(_reported(fair, rivals, options, say), results, folder)


def leaderboard(
    output: Location,
    *,
    tables: Location | None = None,
    refresh: bool = False,
    only: str | Iterable[str] | None = None,
    compare: Location | Iterable[Location] = (),
    rank_budget: int | float | str | None = None,
    quiet: bool = False,
) -> "list[Place]":
    """Rank an experiment among the algorithms in COCO's archive, and add that to its report.

    The arguments are the options of `bbob-arena leaderboard`. COCO's tables are downloaded once, or
    taken from the copy `tables`, and kept in the user's cache. Gives the rows of leaderboard.csv.
    Every solver is ranked, unless `only` names some. The rest of the report stays as it was built.
    """
    from .postprocess.leaderboard import obtain, stored_board
    from .postprocess.report import build_with_board, recall_options

    say = (lambda _: None) if quiet else progress.say
    ranked_at, labels = _rank_budget(rank_budget), None if only is None else _names(only)
    selection.require_budget(ranked_at, suite := _outline(path_of(output))[0])
    obtain(suite, tables, refresh=refresh, say=say)
    with claimed(path_of(output)) as store:
        results = export(store)
        options = replace(recall_options(results, _names(compare)), jobs=cores(None))
        with open_compared(options.compare, store.suite(), store.labels(), say) as rivals:
            page = build_with_board(results, rivals, options, say, labels, ranked_at).report
    assert page
    return stored_board(page).places


def replay(
    solver: SolverLike,
    *,
    suite: object = "bbob",
    function: int,
    dimension: int,
    instance: int,
    repetition: int = 1,
    budget: int | float | str = 40_000,
    seed: int = 1,
    engine: str = "auto",
    restarts: bool = False,
    plot: Location | None = None,
) -> Problem:
    """Repeat one trial of a run in this process, and let its errors through, for a debugger.

    Nothing is stored. The spent problem is returned, with its counts and its best point. In 2-D,
    `plot` names a PDF, SVG or PNG file for the trial's path over the function.
    """
    plan = make_plan(
        solver,
        suite=suite,
        dimensions=dimension,
        functions=function,
        instances=instance,
        repetitions=repetition,
        budget=budget,
        seed=seed,
        engine=engine,
        baseline=False,
        restarts=restarts,
    )
    chosen = [trial for trial in plan.trials() if trial.id.repetition == plan.selection.repetitions]
    if len(chosen) > 1:
        raise InputError(f"replay runs one trial, and these settings select {len(chosen)}.")
    trial, cell = chosen[0], chosen[0].id[:2]
    if plan.suite.collection:
        with closing(Pool()) as pool:  # here, it would leave its traces in the suite's modules
            sample = pool.call(plan.suite_code.imports, take_sample, plan.suite_code, None, cell)
        gauge = gauge_of(plan.suite, cell, {cell: sample} if isinstance(sample, Sample) else {})
        trial = trial._replace(scale=gauge.search_scale)
    code = plan.solvers[trial.label].code
    with as_guests(code, plan.suite_code):
        fmin = solver if callable(solver) else code.load()
        functions, landscape = loaded_suite(plan.suite_code), None
        if plot is not None:
            # Matplotlib is slow to import.
            from .postprocess.render.figures.landscape import Landscape

            landscape = Landscape(plot, functions, trial)
        running = RunningTrial(trial, functions)
        if landscape:
            landscape.follow(running.problem)
        try:
            running.solve(fmin)
            if not running.problem.fault:
                running.problem.close()  # which refuses a function that never gave a number
        finally:
            running.record()  # frees the problem and its log
        if running.problem.fault:
            raise running.problem.fault
        if landscape:
            landscape.draw(running.problem)
    return running.problem


def _reported(
    results: stored.Results,
    rivals: "Sequence[SolverData]",
    options: Options,
    say: Callable[[str], None],
) -> Results:
    from .postprocess.report import build_report  # a run without a report does not import it

    return build_report(results, rivals, options, say)


def _select_labels(
    results: stored.Results,
    rivals: "Sequence[SolverData]",
    only: Sequence[str],
    against: str | None,
) -> "tuple[stored.Results, Sequence[SolverData]]":
    from .postprocess.comparison.choice import select_labels

    results, chosen = select_labels(results, rivals, only)
    shown = [*(solver.name for solver in results.solvers), *(rival.label for rival in chosen)]
    if against not in shown and any(rival.label == against for rival in rivals):
        raise _left_out(against)
    return results, chosen


def report_labels(labels: Sequence[Label], rivals: "Sequence[SolverData]") -> list[str]:
    """Those that a report will have. A rival whose name is taken gets a number."""
    names = list(dict.fromkeys(label.name for label in labels))
    for rival in rivals:
        names.append(distinct(rival.label, names))
    return names


def check_labels(options: Options, labels: Sequence[Label], rivals: "Sequence[SolverData]") -> None:
    """Refuse a label that the report will not have, before any trial is spent."""
    known, own = report_labels(labels, rivals), {label.name for label in labels}
    for name in options.named:
        if normalize("NFC", name) not in known and name not in known:
            raise unknown("label", name, known)
    if options.only is not None and not options.only:
        raise InputError(f"`only` needs a label. Valid: {', '.join(known)}.")
    against = options.against
    its_side = [name for name in options.only or () if (name in own) == (against in own)]
    if against and its_side and against not in its_side:
        raise _left_out(against)


def _left_out(against: str | None) -> InputError:
    return InputError(f"--only leaves out {against}, which --against names. Add it to --only.")


def _outline(folder: Path) -> tuple[SuiteInfo, list[str]]:
    """An experiment's suite and labels, without loading its trials."""
    with opened(folder) as store:
        if not (known := store.suite()):
            raise not_an_output(folder)
        return known[1], [label.name for label in store.labels() if label.suite == known[0]]


def _names(given: Location | Iterable[Location]) -> tuple[str, ...]:
    names = [given] if isinstance(given, str | PathLike) else list(given)
    return tuple(fspath(name) for name in names)


def _rank_budget(budget: object) -> str | None:
    """The budget in its plain form. The papers' budgets differ by solver, so none can rank."""
    if budget is None:
        return None
    with suppress(InputError):
        if (rule := selection.budget_rule(budget)) != "paper":
            return rule
    raise InputError(
        f"the ranking's budget {budget!r} is not a positive whole number of evaluations. "
        "Valid: 5000, 1e4, 100D (times the dimension) or protocol."
    )


def cores(jobs: object) -> int:
    if jobs is None or str(jobs) == "-1":  # joblib's word for all
        return usable_cores()
    return selection.whole_number("jobs", jobs, 1, 1024)


def _stored_labels(folder: Path, suite: str) -> list[Label]:
    """The labels that an output folder has on the suite with this digest. A new one has none."""
    with suppress(InputError), opened(folder) as store:
        return [label for label in store.labels() if label.suite == suite]
    return []


def open_compared(
    compare: Location | Iterable[Location],
    suite: tuple[str, SuiteInfo] | None,
    labels: Sequence[Label],
    say: Callable[[str], None],
) -> "AbstractContextManager[Sequence[SolverData]]":
    if not (sources := _names(compare)):
        return nullcontext(())
    from .postprocess.read.compare import Scope, open_rivals

    if not suite:
        return open_rivals(sources, say=say)
    info = suite[1]
    cells = {cell for label in labels for one in label.selections for cell in one.problems(info)}
    scope = Scope(info, sorted({d for _, d in cells}), sorted({f for f, _ in cells}))
    return open_rivals(sources, info.name, suite if info.collection else None, scope, say)


def workers_on(scheduler: str | None, jobs: int, say: Callable[[str], None]) -> Workers:
    if scheduler is None:
        return Workers(jobs)
    from .driver.parallel.cluster import Cluster

    cluster = Cluster(scheduler)
    if not cluster.client.nthreads():
        say("The cluster has no workers yet. The trials start when one joins.")
    return cluster
