"""What a report says of quoted rivals: where they are left out, and what is assumed."""

from collections.abc import Iterator, Sequence
from math import isclose

from ...driver.account.caveats import FINALS, Caveat, Topic
from ..read.contents import name_problems
from ..read.curve import Cell
from ..read.solver import SolverData
from ..words import series
from .finals import final_errors, least_of, quoted_results, roundings
from .lineup import Lineup
from .scores import main_comparisons
from .values import outcomes

CLOSE = 1e-5  # the relative difference that six digits may not show


def caveats(lineup: Lineup) -> Iterator[Caveat]:
    if not lineup.quoted:
        return
    if rivals := [rival for rival in lineup.quoted if rival.quoted]:
        lacking = "ERTs, ECDFs and profiles" if lineup.overall else "ERTs and ECDFs"
        if lineup.suite.cocopp:
            lacking += ", and of cocopp's pages and the leaderboard"
        yield Caveat(
            f"The results of {_labels(rivals)} are taken as reported, and not from runs of this "
            "experiment. They do not tell when each target was reached, so they are left out of "
            f"the scores, {lacking}.",
            topic=Topic.QUOTED,
        )
    for find in _on_means, _on_budgets, _on_pace, _on_gaps, _on_optima, _on_digits, _on_reading:
        for caveat in find(lineup):
            yield caveat._replace(numbers=FINALS, topic=Topic.QUOTED)


def _on_reading(lineup: Lineup) -> Iterator[Caveat]:
    yield from dict.fromkeys(note for rival in lineup.quoted for note in rival.notes)


def _on_means(lineup: Lineup) -> Iterator[Caveat]:
    printed = {cell: own for cell in lineup.cells if (own := roundings(lineup, cell))}
    if labels := dict.fromkeys(label for own in printed.values() for label in own):
        fact = (
            f"Of {series(labels)} only means are known, which allow no rank-sum test. A mean ties "
            "with any that its printed digits cannot tell it from."
        )
        if lineup.suite.constrained:
            fact += " Their runs are taken to be feasible."
        yield Caveat(fact, cells=list(printed))


def _on_budgets(lineup: Lineup) -> Iterator[Caveat]:
    unknown = [r for r in lineup.quoted if not all(map(r.checkpoints, r.quoted))]
    if unknown:
        yield Caveat(
            f"The budget of {_labels(unknown)} is not stated, and is taken to be the ranking's.",
            "Check that it is.",
        )
    for d, budget in lineup.budgets.items():
        missed: dict[tuple[int, ...], list[SolverData]] = {}
        for rival in lineup.quoted:
            own = {rival.checkpoints(cell) for cell in rival.quoted if cell[1] == d}
            for checkpoints in sorted(c for c in own if c and budget not in c):
                missed.setdefault(checkpoints, []).append(rival)
        for checkpoints, rivals in missed.items():
            below = [n for n in checkpoints if n < budget][-1:]
            nearest = below + [n for n in checkpoints if n > budget][:1]
            yield Caveat(
                f"In {d}-D, results of {_labels(rivals)} are left out of the final errors and the "
                f"mean ranks: they are not known after {budget:,} evaluations.",
                f"They are after {' and '.join(map(str, nearest))}, which --rank-budget can set.",
                cells=lineup.cells_in(d),
            )


def _on_pace(lineup: Lineup) -> Iterator[Caveat]:
    for d, budget in lineup.budgets.items():
        longer: dict[int, list[SolverData]] = {}
        for rival in lineup.quoted:
            own = {rival.checkpoints(cell) for cell in rival.quoted if cell[1] == d}
            for whole in sorted({c[-1] for c in own if budget in c[:-1]}):
                longer.setdefault(whole, []).append(rival)
        for whole, rivals in longer.items():
            who = "the quoted rivals" if rivals[1:] and rivals == lineup.quoted else _labels(rivals)
            yield Caveat(
                f"In {d}-D, the errors of {who} are those after {budget:,} of their "
                f"{whole:,} evaluations. That is unfair to a solver that paces itself by its "
                "budget.",
                cells=lineup.cells_in(d),
            )


def _on_gaps(lineup: Lineup) -> Iterator[Caveat]:
    gaps: dict[str, list[SolverData]] = {}
    for rival in lineup.quoted:
        if lacking := [cell for cell in lineup.cells if cell not in rival.quoted]:
            where = _where(lineup, lacking) if rival.quoted else "these problems"
            gaps.setdefault(where, []).append(rival)
    for where, rivals in gaps.items():
        yield Caveat(f"There are no results of {_labels(rivals)} on {where}.")
    for comparison in main_comparisons(lineup):
        finals, cells = comparison.mean_ranks, lineup.cells_in(comparison.dimension)
        if not finals or len(finals.cells) == len(cells):
            continue
        if any(quoted_results(lineup, cell) for cell in cells):
            where = f" in {comparison.dimension}-D" if comparison.dimension else ""
            yield Caveat(
                f"The mean ranks{where} rest on the {len(finals.cells)} of {len(cells)} problems "
                "that all ranked solvers have.",
                cells=cells,
            )


def _on_optima(lineup: Lineup) -> Iterator[Caveat]:
    for cell, gauge in lineup.gauges.items():
        if gauge.stated is None or gauge.refuted:
            continue
        least = gauge.least - lineup.final_target * gauge.scale
        beyond = [
            label
            for label, result in quoted_results(lineup, cell).items()
            if least_of(result, gauge.sign) + getattr(result, "rounding", 0) < least
        ]
        if beyond:
            yield Caveat(
                f"values of {series(beyond)} lie beyond the {lineup.suite.optimum_term}, and rank "
                "as equal to it.",
                "They may be rounded, or of another version of the problem.",
                lineup.suite.title(*cell),
                cells=[cell],
            )


def _on_digits(lineup: Lineup) -> Iterator[Caveat]:
    """Runs are taken as they are written, with however few digits."""
    labels = {rival.label for rival in lineup.quoted}
    medians: dict[Cell, dict[str, float]] = {}
    for row in outcomes(lineup) or final_errors(lineup):
        if row.median is not None:
            medians.setdefault((row.function, row.dimension), {})[row.solver] = row.median
    close = [
        cell
        for cell, own in medians.items()
        if any(
            own[label] != other and isclose(own[label], other, rel_tol=CLOSE)
            for label in labels & own.keys()
            for other in own.values()
        )
    ]
    if close:
        yield Caveat(
            f"On {_where(lineup, close)}, some medians agree to five digits, so the rounding in "
            "the rivals' files may decide ranks and marks there.",
            cells=close,
        )


def _labels(rivals: Sequence[SolverData]) -> str:
    return series(rival.label for rival in rivals)


def _where(lineup: Lineup, cells: Sequence[Cell]) -> str:
    if lineup.overall:
        return series(lineup.suite.title(*cell) for cell in cells)
    return name_problems(cells)
