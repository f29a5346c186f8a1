"""The sentences of the methods. They state what the store holds, and nothing that it does not."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from ....driver.account.solvers import call_of, optimiser_of, program_of, revision_of
from ....driver.account.tuning import Tuned
from ....driver.label import Label
from ....driver.store.results import Results
from ....solvers.common import registry
from ....solvers.libraries import LIBRARIES as BY_NAME
from ....suites.errors import InputError
from ....suites.objective import Kind
from ....suites.registry import COMPUTED_BY
from ....suites.suite import ESTIMATING, SuiteInfo
from ...comparison.finals import final_errors
from ...comparison.lineup import Lineup
from ...comparison.scores import FALSE_LEADS, main_comparisons
from ...words import plural, ranges, series, short
from .. import signed_rank
from ..record import microseconds, on_cluster
from ..wording import function_noun
from . import collection
from .prose import Prose, joined, marked, plain
from .references import (
    ADAPTERS,
    EARLIER,
    LIBRARIES,
    PROBLEMS,
    SOLVERS,
    WITH_CONSTRAINTS,
    Credit,
    entries,
)

TITLES = {"python": "Python", "numpy": "NumPy", "cma": "pycma"}
TITLES |= {name: library.title for name, library in BY_NAME.items()}
# Of the libraries that were loaded while a user's solver ran, those that a paper would name.
OPTIMISERS = ["scipy", "cma", "cmaes", "minionpy", *LIBRARIES, "pymoo"]


def credit(label: Label) -> Credit | None:
    """That of a built-in solver."""
    method = call_of(label).method
    return EARLIER.get((method, revision_of(label))) or SOLVERS.get(method)


def _trial(results: Results) -> str:
    return "run" if results.suite.collection else "trial"


def experiment(results: Results) -> Prose:
    suite = plain(f"We ran experiments on the {results.suite.name} suite")
    keys = results.suite.references
    if parts := [marked(f"{PROBLEMS[key]} [{key}]") for key in keys if key in PROBLEMS]:
        suite += ", which holds " + joined(parts, ", ", " and ")
    suite += marked("".join(f" [{key}]" for key in keys if key in entries().keys() - PROBLEMS))
    if results.suite.coco:
        suite += marked(" of the COCO platform [hansen2021coco].")
    elif results.suite.collection:
        suite += marked(", with runtime measures adapted from the COCO platform [hansen2021coco].")
    else:
        suite += marked(", and measured them as the COCO platform [hansen2021coco] does.")
    problems = _for_each(results.solvers, lambda label: _problems(label, results.suite))
    budgets = _for_each(results.solvers, lambda label: _budget(label, results.suite))
    dimension = Prose()
    if any(_multiple(_budgets(label, results.suite)) for label in results.solvers):
        dimension = marked(", where ⟨D⟩ is the dimension")
    budget = f"The budget of a {_trial(results)} was " + budgets + dimension + "."
    measure = plain(results.suite.measure)
    return joined([suite, "They covered " + problems + ".", budget, measure, _noise(results.suite)])


def _noise(suite: SuiteInfo) -> Prose:
    if not suite.noise:
        return Prose()
    drawn = f"drawn by {suite.noise} as the suite defines it, independently for each trial"
    if suite.coco:
        return plain(f"The noise was {drawn}. Errors are those of the values without noise.")
    return plain(f"Where a function has noise, it was {drawn}, and is part of the errors.")


def _for_each(labels: list[Label], phrase: Callable[[Label], Prose]) -> Prose:
    """One phrase if it holds for all solvers, and else each with the solvers that it holds for."""
    groups: dict[Prose, list[str]] = {}
    for label in labels:
        groups.setdefault(phrase(label), []).append(label.name)
    if len(groups) == 1:
        return next(iter(groups))
    each = (said + f" for {series(names)}" for said, names in groups.items())
    return joined(each, "; ", "; and ")


def _problems(label: Label, suite: SuiteInfo) -> Prose:
    if suite.collection:
        return collection.problems(label, suite)
    ids = label.ids(suite)
    cells = {id[:2] for id in ids}
    instances, repetitions = sorted({id.instance for id in ids}), {id.repetition for id in ids}
    at_most = "up to " if len(ids) < len(cells) * len(instances) * len(repetitions) else ""
    if suite.instances_differ:
        count = len(repetitions)
        where = f"{'each of the instances' if instances[1:] else 'instance'} {_ranges(instances)}"
    else:
        count, where = len(instances) * len(repetitions), "each problem"
        if count > 1:
            where += ", differing in their seed only"
    trials = "one trial" if count == 1 else f"{count} trials"
    return plain(f"{_cells(cells)}, with {at_most}{trials} on {where}")


def _cells(cells: set[tuple[int, int]]) -> str:
    """Such as "functions 1–3 in dimension 10 and functions 4–5 in dimension 5"."""
    dimensions: dict[int, list[int]] = {}
    for function, dimension in sorted(cells):
        dimensions.setdefault(function, []).append(dimension)
    functions: dict[tuple[int, ...], list[int]] = {}
    for function, own in dimensions.items():
        functions.setdefault(tuple(own), []).append(function)
    return series(
        f"{plural('function', len(fs))} {_ranges(fs)} in "
        f"{plural('dimension', len(ds))} {series(map(str, ds))}"
        for ds, fs in functions.items()
    )


def _budget(label: Label, suite: SuiteInfo) -> Prose:
    budgets = _budgets(label, suite)
    if len(set(budgets.values())) == 1:
        return plain(f"{max(budgets.values()):,} evaluations")
    if multiple := _multiple(budgets):
        return f"{multiple:,.12g}" + marked("⟨·D⟩ evaluations")
    numbers = series(f"{n:,}" for n in budgets.values())
    return plain(f"{numbers} evaluations in dimensions {series(map(str, budgets))}")


def _budgets(label: Label, suite: SuiteInfo) -> dict[int, int]:
    return {d: label.budgets[d] for d in sorted({id.dimension for id in label.ids(suite)})}


def _multiple(budgets: dict[int, int]) -> float | None:
    """That of the dimension, if several budgets share one."""
    multiples = {n / d for d, n in budgets.items()}
    return multiples.pop() if len(multiples) == 1 < len(budgets) else None


def solvers(results: Results) -> Prose:
    labels = results.solvers
    listed = joined((_described(label, results.suite) for label in labels), "; ", "; and ")
    seeds = _for_each(labels, lambda label: plain(f"the seed {label.seed}"))
    return joined(
        [
            ("The solvers were " if labels[1:] else "The solver was ") + listed + ".",
            _defaults(labels),
            f"The random numbers of each {_trial(results)} were derived from " + seeds + ".",
            _programs(labels),
        ]
    )


def _programs(labels: list[Label]) -> Prose:
    """What a program does with its seed and options is not known, only that it was given them."""
    names = [label.name for label in labels if program_of(label)]
    said = (
        f"{'Each of' if names[1:] else 'The solver'} {series(names)} ran in a separate process, "
        "which was given a seed and any options, and exchanged points and values with bbob-arena "
        "as text."
    )
    return plain(said) if names else Prose()


def _defaults(labels: list[Label]) -> Prose:
    """A user's Python object may have settings that nothing shows, so no claim is made of it."""
    known = [label.name for label in labels if label.spec or credit(label)]
    if not known:
        return Prose()
    whose = f" of {series(known)}" if len(known) < len(labels) else ""
    said = f"Options{whose} that are not stated had their default values."
    if any(map(optimiser_of, labels)):
        said += " For a library's optimiser, those are the defaults of bbob-arena's adapter."
    return plain(said)


def _method(known: Credit, label: Label, suite: SuiteInfo) -> str:
    """A collection may have problems with constraints and without, and each kind its method."""
    if not known.constrained or call_of(label).adapter:
        return known.text
    every = suite.log_format.kind is Kind.CONSTRAINED and not suite.collection
    limited = {every or id.function in suite.constrained for id in label.ids(suite)}
    if len(limited) > 1:
        return f"{known.constrained}, or on a problem without constraints {known.text}"
    return known.constrained if True in limited else known.text


def _described(label: Label, suite: SuiteInfo) -> Prose:
    """A solver's method, options and label. Of a user's solver, the label stands for the method."""
    call = call_of(label)
    prose, settings, options = plain(label.name), [], dict(call.options)
    if program := program_of(label):
        prose += f", {program}"
    if by_name := optimiser_of(label):
        library, optimiser = by_name
        version = label.libraries.get(library.name, "")
        prose = plain(f"{optimiser} from {library.title} {version}".strip())
        prose += marked(f" [{LIBRARIES[library.name]}]")
    if known := credit(label):
        prose = marked(_method(known, label, suite))
        in_effect = {}
        with suppress(InputError):  # a Python object's options were not checked before its trials
            in_effect = registry.built_in(call.method).settings(call.options)
        for (name, value), text in known.options.items():
            if in_effect.get(name) == value:
                settings.append(marked(text))
                options.pop(name, None)
    settings += [plain(f"{name} = {value}") for name, value in options.items()]
    kind = suite.log_format.kind
    adapters = [ADAPTERS[call.adapter]] if call.adapter else []
    if known and kind is Kind.CONSTRAINED and not adapters and call.method in WITH_CONSTRAINTS:
        settings.append(plain(WITH_CONSTRAINTS[call.method]))
    if settings:
        prose += ", with " + joined(settings, ", ", " and ")
    prose += "".join(f", run {text}" for text in adapters)
    if kind is Kind.BIOBJECTIVE and (known or adapters):
        prose += ", with its real variables kept between -5 and 5"
    if label.restarts:
        prose += ", started anew whenever it stopped with budget left"
    return prose + f", labelled {label.name}" if known or by_name else prose


def endings(results: Results) -> Prose:
    statuses = {trial.status for trial in results.trials}
    early = []
    if "target" in statuses:
        reached = "it reached the final target"
        if results.suite.collection:
            reached = f"it came within ⟨10⁻⁸⟩ of a {results.suite.optimum_term}"
            if results.suite.scales:
                reached += " (times the scale, if that was stated)"
        elif results.suite.log_format.kind is Kind.PLAIN:
            reached += ", an error of ⟨10⁻⁸⟩"
        elif results.suite.log_format.kind is Kind.CONSTRAINED:
            reached = "it found a feasible point within ⟨10⁻⁸⟩ of the optimum"
        early.append(marked(reached))
    if "stopped" in statuses:
        early.append(plain("its solver stopped"))
    opening = f"A {_trial(results)} ended early if "
    return opening + joined(early, ", or if ") + "." if early else Prose()


def comparisons(labels: Sequence[str]) -> Prose:
    if not labels:
        return Prose()
    return plain(f"The data of {series(labels)} come from other experiments.")


def reimplementations(results: Results, compared: Mapping[str, str]) -> Prose:
    """`compared` has the built-in method, if any, of each label from another experiment."""
    credits = {label.name: credit(label) for label in results.solvers}
    credits |= {label: SOLVERS.get(method) for label, method in compared.items()}
    names = [name for name, known in credits.items() if known and known.reimplemented]
    if not names:
        return Prose()
    said = f"The solver {names[0]} is bbob-arena's reimplementation of its method"
    if names[1:]:
        said = f"The solvers {series(names)} are bbob-arena's reimplementations of their methods"
    return plain(f"{said}, not the original authors' code.")


def tuning(results: Results, found: Mapping[Tuned, list[str]]) -> Prose:
    said = (text for tuned, labels in found.items() for text in _tuned(results, tuned, labels))
    return plain(" ".join(said))


def _tuned(results: Results, tuned: Tuned, labels: list[str]) -> Iterator[str]:
    suite = results.suite
    where = f"{_cells(set(tuned.cells))} ({_instances(sorted(tuned.instances))})"
    if not tuned.same_suite:
        where = "another suite, or another version of this one"
    elif suite.collection:
        where = series(suite.title(*cell) for cell in sorted(tuned.cells))
    yield (
        f"To tune and validate {series(labels)}, {tuned.settings:,} settings were tried on "
        f"{where}, with up to {tuned.budget:,} evaluations in a {_trial(results)}."
    )
    if tuned.winner:
        yield f"The best setting in the last search's training was {tuned.winner}."
    if not tuned.same_suite:
        return
    trials = (trial for trial in results.trials if trial.solver in labels)
    reported = {trial.instance for trial in trials if trial.id[:2] in tuned.cells}
    if reported and (suite.collection or not suite.instances_differ):
        yield "So the tuning used problems that are reported here."
    elif shared := sorted(reported & tuned.instances):
        yield f"Both the tuning and the results use {_instances(shared)}."


def _instances(numbers: list[int]) -> str:
    return f"{plural('instance', len(numbers))} {_ranges(numbers)}"


def tests(lineup: Lineup) -> Prose:
    """Those that the report has made."""
    comparisons, said = main_comparisons(lineup), []
    if any(row.p is not None for row in final_errors(lineup)):
        said.append("Final errors were compared by two-sided Wilcoxon rank-sum tests at 5%.")
        said.append("Their effect size is Vargha and Delaney's ⟨A₁₂⟩ [vargha2000critique].")
    made = [c.mean_ranks.test for c in comparisons if c.mean_ranks]
    if solvers := max((test.solvers for test in made if test.p is not None), default=0):
        test = "Friedman's test with Holm's post-hoc test" if solvers > 2 else "the sign test"
        said.append(f"Mean ranks were compared by {test}.")
    if any(not row.powerless for rows in signed_rank.tests(lineup).values() for row in rows):
        errors = "in units of each problem's scale" if lineup.overall else "in each dimension"
        said.append(
            f"The mean errors {errors} were compared over the {function_noun(lineup)}s by "
            "two-sided Wilcoxon signed-rank tests [wilcoxon1945individual] at 5%, without zero "
            "differences, and with Holm's correction [holm1979simple] over the rivals."
        )
    if any(comparison.pairs for comparison in comparisons):
        units = "instances" if lineup.suite.instances_differ else "runs"
        family = "rivals" if lineup.overall else "dimensions, groups of functions and rivals"
        said.append(
            "A lead in the score was called clear by a two-sided randomisation test on the scores, "
            f"paired by problems and {units}, at {FALSE_LEADS:.0%} with Bonferroni's correction "
            f"over the {family}."
        )
    return marked(" ".join(said))


def software(results: Results) -> Prose:
    packages = ["bbob-arena", "python", "numpy"]
    if results.suite.coco:
        packages.append("coco-experiment")
    if computer := COMPUTED_BY.get(results.suite.name):
        packages.append(computer)
    imported = [results.libraries.get(label.name, {}) for label in results.solvers]
    for label, libraries in zip(results.solvers, imported, strict=True):
        if known := credit(label):
            packages += known.packages
        elif by_name := optimiser_of(label):
            packages += [by_name[0].name, *by_name[0].uses]
        elif not program_of(label):
            packages += [p for p in OPTIMISERS if p in libraries]
    listed = []
    for package in dict.fromkeys(packages):
        # What the trials imported decides: a cluster's workers may differ from where a run started.
        numbers = _distinct(number for each in imported for number in each.get(package, ()))
        if numbers := numbers or _distinct(run["versions"].get(package) for run in results.runs):
            listed.append(f"{TITLES.get(package, package)} {' or '.join(numbers)}")
    said = [f"The software was {series(listed)}."] if listed else []
    if computer:
        said.append(f"The functions were computed by {computer}.")
    if fast := [label.name for label in results.solvers if label.engine in ESTIMATING]:
        whose = "The" if len(fast) == len(results.solvers) else f"For {series(fast)}, the"
        ours = "bbob-arena's own implementation"
        if computer:
            said.append(f"{whose} values that reached no log could be estimated by {ours} instead.")
        else:
            said.append(f"{whose} functions were computed by {ours} of them.")
    return plain(" ".join(said))


def timing(results: Results) -> Prose:
    """The CPU time per evaluation, which a BBOB paper must state."""
    groups: dict[tuple[int, ...], list[str]] = {}
    for label, times in microseconds(results).items():
        dimensions = tuple(sorted(times))
        figures = series(short(times[d]) for d in dimensions)
        groups.setdefault(dimensions, []).append(f"{figures} microseconds for {label}")
    if not groups:
        return Prose()
    machines = _distinct(f"{run['cpu']} ({run['platform']})" for run in results.runs)
    where = "on a cluster that was started from" if on_cluster(results) else "on"
    said = [
        "We measured the CPU time per evaluation, of solver, function and logging together, over "
        f"the {_trial(results)}s themselves, {where} {series(machines)}."
    ]
    if programs := [label.name for label in results.solvers if program_of(label)]:
        said.append(f"For {series(programs)}, that includes starting the program and the exchange.")
    for dimensions, each in groups.items():
        which = f"{plural('dimension', len(dimensions))} {series(map(str, dimensions))}"
        said.append(f"In {which} it was {'; '.join(each)}.")
    return plain(" ".join(said))


def _distinct(words: Iterable[str | None]) -> list[str]:
    return [word for word in dict.fromkeys(words) if word]


def _ranges(numbers: list[int]) -> str:
    return series(ranges(numbers).replace("-", "–").split(", "))
