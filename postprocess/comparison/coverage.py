"""The caveats that say how the compared data are unequal."""

from collections.abc import Iterator

from ...driver.account.caveats import ERTS, Caveat, Topic
from ..words import in_dimensions, ranges, series
from .lineup import Lineup, title_of


def on_coverage(lineup: Lineup) -> list[Caveat]:
    found = [*lineup.notes, *_on_ranking(lineup)]
    return [caveat._replace(topic=Topic.COVERAGE) for caveat in found]


def _on_ranking(lineup: Lineup) -> list[Caveat]:
    """One caveat, or none."""
    facts: list[str] = []
    advice = ""
    if lineup.overall:  # whose instances are only runs
        facts += _on_problems(lineup)
    else:
        facts += [*_on_functions(lineup), *_on_instances(lineup)]
    ranked_at = title_of(lineup.budgets)
    if less := {s: None for ground in lineup.grounds.values() for s in lineup.ran_less(ground)}:
        facts.append(
            f"The ranking counts up to {ranked_at} evaluations, and {series(less)} had fewer."
        )
        advice = "--rank-budget sets another budget."
    elif _budgets_differ(lineup):
        facts.append(f"Budgets differ, and the ranking counts up to {ranked_at} evaluations.")
    return [Caveat(" ".join(facts), advice)] if facts else []


def larger_budgets(lineup: Lineup, dimension: int) -> dict[str, int]:
    """By label, the budgets that exceed another solver's. Data that show no limit set none."""
    own = lineup.own_budgets(dimension)
    limits = [n for label, n in own.items() if dimension in lineup.by_label[label].budgets]
    return {label: n for label, n in own.items() if limits and n > min(limits)}


def on_erts(lineup: Lineup) -> Iterator[Caveat]:
    """Unlike the ranking, an ERT is not cut off at a common budget."""
    dimensions: dict[tuple[str, ...], list[int]] = {}
    for d in () if lineup.overall else lineup.budgets:
        if larger := larger_budgets(lineup, d):
            dimensions.setdefault(tuple(larger), []).append(d)
    for labels, found in dimensions.items():
        where = f" in {in_dimensions(found)}" if len(found) < len(lineup.budgets) else ""
        had = "larger budgets" if labels[1:] else "a larger budget"
        yield Caveat(
            f"ERTs count whole trials, and{where} {series(labels)} had {had} than the rest.",
            numbers=ERTS,
            cells=[cell for cell in lineup.cells if cell[1] in found],
        )


def _on_problems(lineup: Lineup) -> Iterator[str]:
    for solver in lineup.solvers:
        if lacking := [lineup.suite.title(*c) for c in lineup.cells if c not in solver.curves]:
            yield f"{solver.label} has no runs on {series(lacking)}."


def _on_functions(lineup: Lineup) -> Iterator[str]:
    grounds = lineup.grounds.items()
    for solver in lineup.solvers:
        if absent := [d for d, ground in grounds if solver.label not in ground.solvers]:
            amount = "too few" if any(d in absent for _, d in solver.curves) else "no"
            yield f"{solver.label} has {amount} data to rank in {in_dimensions(absent)}."
    narrowed: dict[str, list[int]] = {}
    for d, ground in grounds:
        most = max(sum(at == d for _, at in solver.curves) for solver in lineup.solvers)
        if most > len(ground.cells):
            narrowed.setdefault(ranges(ground.functions, "f"), []).append(d)
    for common, where in narrowed.items():
        yield f"In {in_dimensions(where)}, rankings use only the functions that all have: {common}."


def _on_instances(lineup: Lineup) -> Iterator[str]:
    def differ(cell: tuple[int, int]) -> bool:
        used = {frozenset(s.instances(cell)) for s in lineup.solvers if cell in s.curves}
        return len(used) > 1

    if not any(map(differ, lineup.cells)):
        return
    users: dict[str, list[str]] = {}
    for solver in lineup.solvers:
        used = ranges(set().union(*map(solver.instances, solver.curves)))
        users.setdefault(used, []).append(solver.label)
    each = "; ".join(f"{series(labels)}: {used}" for used, labels in users.items())
    which = each if len(users) > 1 else "on some functions"
    yield f"Instances differ ({which}): all are used, as samples of their function."


def _budgets_differ(lineup: Lineup) -> bool:
    for d, ground in lineup.grounds.items():
        own = (lineup.by_label[label].budgets for label in ground.solvers)
        if len({budgets[d] for budgets in own if d in budgets}) > 1:
            return True
    return False
