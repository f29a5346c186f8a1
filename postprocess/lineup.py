"""Who is compared on what: the rules that keep unequal data fair, and the note that states them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ..suites.suite import SuiteInfo
from . import logs, reference
from .compare import Contender, check_suite
from .logs import Entry
from .names import distinct


@dataclass(frozen=True)
class Ground:
    """What the solvers of one dimension have in common."""

    solvers: list[int]  # positions in the line-up
    functions: list[int]
    budget: int


@dataclass(frozen=True)
class Lineup:
    suite: SuiteInfo
    solvers: list[Contender]
    entries: list[list[Entry]]  # each solver's, on the experiment's functions and dimensions
    grounds: dict[int, Ground]  # by dimension
    coverage: str  # how the data are unequal, if they are


def line_up(suite: SuiteInfo, own: Sequence[Contender], others: Sequence[Contender]) -> Lineup:
    """The experiment's solvers and the others, on the functions and dimensions of the former."""
    listed = [logs.entries(solver.folder) for solver in (*own, *others)]
    cells = {entry.cell for entries in listed[: len(own)] for entry in entries}
    solvers: list[Contender] = []
    kept: list[list[Entry]] = []
    remarks = []
    for solver, entries in zip((*own, *others), listed, strict=True):
        if solver.origin:
            check_suite(entries, suite.name, solver.origin)
        taken = [reference.LABEL, *(s.label for s in solvers)]
        solver = replace(solver, label=distinct(solver.label, taken))
        if wanted := [entry for entry in entries if entry.cell in cells]:
            solvers.append(solver)
            kept.append(wanted)
        else:
            remarks.append(f"{solver.label} has no trials on these problems and is left out.")
    grounds = {d: _ground(d, solvers, kept) for d in sorted({d for _, d in cells})}
    remarks += _gaps(solvers, kept, grounds) + _instances(solvers, kept)
    remarks += _budgets(solvers, grounds)
    return Lineup(suite, solvers, kept, grounds, " ".join(remarks))


def _ground(dimension: int, solvers: list[Contender], entries: list[list[Entry]]) -> Ground:
    """A solver takes part unless it would leave no function that all have."""
    present: list[int] = []
    common: set[int] = set()
    for i, listed in enumerate(entries):
        functions = _functions(listed, dimension)
        if shared := functions & common if present else functions:
            present.append(i)
            common = shared
    budgets = [solvers[i].budgets[dimension] for i in present if dimension in solvers[i].budgets]
    return Ground(present, sorted(common), min(budgets))


def _functions(entries: Iterable[Entry], dimension: int) -> set[int]:
    return {entry.cell[0] for entry in entries if entry.cell[1] == dimension}


def _gaps(
    solvers: list[Contender], entries: list[list[Entry]], grounds: dict[int, Ground]
) -> list[str]:
    remarks = []
    for i, solver in enumerate(solvers):
        if absent := [d for d, ground in grounds.items() if i not in ground.solvers]:
            remarks.append(f"{solver.label} has no data to rank in {in_dimensions(absent)}.")
    narrowed: dict[str, list[int]] = {}
    for d, ground in grounds.items():
        if any(len(_functions(listed, d)) > len(ground.functions) for listed in entries):
            narrowed.setdefault(ranges(ground.functions, "f"), []).append(d)
    return remarks + [
        f"In {in_dimensions(where)}, rankings use only the functions that all have: {functions}."
        for functions, where in narrowed.items()
    ]


def _instances(solvers: list[Contender], entries: list[list[Entry]]) -> list[str]:
    by_cell: dict[logs.Cell, dict[int, set[int]]] = {}
    users: dict[str, list[str]] = {}
    for i, (solver, listed) in enumerate(zip(solvers, entries, strict=True)):
        for entry in listed:
            by_cell.setdefault(entry.cell, {}).setdefault(i, set()).update(entry.instances)
        used = ranges(instance for entry in listed for instance in entry.instances)
        users.setdefault(used, []).append(solver.label)
    if all(len(set(map(frozenset, cell.values()))) == 1 for cell in by_cell.values()):
        return []
    which = "; ".join(f"{series(labels)}: {used}" for used, labels in users.items())
    return [
        f"Instances differ ({which if len(users) > 1 else 'on some functions'}): "
        "all are used, as samples of their function."
    ]


def _budgets(solvers: list[Contender], grounds: dict[int, Ground]) -> list[str]:
    cuts = [
        f"{ground.budget:,} in {d}-D"
        for d, ground in grounds.items()
        if any(solvers[i].budgets.get(d, 0) > ground.budget for i in ground.solvers)
    ]
    if not cuts:
        return []
    return [f"Budgets differ, so rankings count evaluations up to the smallest: {series(cuts)}."]


def ranges(numbers: Iterable[int], prefix: str = "") -> str:
    """Such as "1-5, 71"."""
    ordered = enumerate(sorted(set(numbers)))
    runs = [[f"{prefix}{n}" for _, n in run] for _, run in groupby(ordered, lambda p: p[1] - p[0])]
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def series(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def in_dimensions(dimensions: Iterable[int]) -> str:
    return series([f"{dimension}-D" for dimension in dimensions])
