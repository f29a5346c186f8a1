"""The caveat that says how the compared data are unequal."""

from collections.abc import Iterator

from ...driver.account.caveats import Caveat, Topic
from ..words import in_dimensions, ranges, series
from .lineup import Lineup, title_of


def on_coverage(lineup: Lineup) -> list[Caveat]:
    """One caveat, or none."""
    facts, advice = list(lineup.notes), ""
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
    return [Caveat(" ".join(facts), advice, topic=Topic.COVERAGE)] if facts else []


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
