"""What changes the meaning of a headline, and so stands beside it."""

from collections.abc import Iterator

from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison
from ..wording import function_noun
from .places import located
from .subject import named


def on_limits(lineup: Lineup, comparisons: list[Comparison], by_finals: bool) -> Iterator[str]:
    ranked = []
    narrowed: dict[tuple[int, int], list[Comparison]] = {}
    for comparison, scope in zip(comparisons, lineup.scopes, strict=True):
        finals = comparison.mean_ranks if by_finals else None
        ranked.append(list(finals.ranks) if finals else [s.solver for s in comparison.ranked])
        used, known = len((finals or scope).cells), len(lineup.cells_in(scope.dimension))
        if used < known:
            narrowed.setdefault((used, known), []).append(comparison)
    for (some, of), where in narrowed.items():
        yield located(where, f"the ranking rests on {some} of the {of} {function_noun(lineup)}s")
    counts = [len(labels) for labels in ranked]
    for count in sorted(set(counts) - {len(lineup.labels)}):
        there = [c for c, own in zip(comparisons, counts, strict=True) if own == count]
        verb = "is" if count == 1 else "are"
        yield located(there, f"only {count} of the {len(lineup.labels)} solvers {verb} ranked")
    if less := {s.solver: None for c in comparisons for s in c.ranked if s.ran_less}:
        yield f"{named(lineup, list(less))} had a smaller budget than the ranking counts."
    cut = {
        label: None
        for comparison, labels in zip(comparisons, ranked, strict=True)
        for label in labels
        if _is_cut_short(lineup, comparison, label)
    }
    if cut:
        yield f"The ranking's budget cuts short the runs of {named(lineup, list(cut))}."


def _is_cut_short(lineup: Lineup, comparison: Comparison, label: str) -> bool:
    """Whether it had a larger budget than the ranking, and than the solver of `--against`."""
    solver, subject = lineup.by_label[label], lineup.by_label[lineup.against]
    for cell in lineup.cells_in(comparison.dimension):
        d = cell[1]
        budget = max(comparison.budget or lineup.budgets[d], subject.budgets.get(d, 0))
        known = solver.checkpoints(cell) if cell in solver.quoted else ()
        if max([solver.budgets.get(d, 0), *known]) > budget and not solver.baseline:
            return True
    return False
