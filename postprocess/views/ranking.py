"""The ranking: each solver's score in each dimension, or on a whole collection."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from statistics import fmean
from typing import NamedTuple

from ...driver.account.caveats import FINALS, RANKS, SCORES
from ...driver.account.trials import mishaps
from ..comparison.caveats import caveats
from ..comparison.finals import MeanRank
from ..comparison.lineup import Lineup
from ..comparison.scores import (
    Comparison,
    Score,
    comparisons_at,
    main_comparisons,
    offered_budgets,
)
from ..comparison.values import any_feasible, optima, outcomes
from ..render.latex.markup import DAGGER, MARKS, bold, dagger, interval, symbols
from ..render.latex.tabular import Name, Row, Tabular
from ..render.names import with_hyphens
from ..render.table import Column, Table, table_of
from ..words import counted, percent, probability, series
from .errors import mean_rank_table
from .families import short_names
from .view import Context, TableFile, View
from .wording import finding, note_of, on_rank_marks


class Standing(NamedTuple):
    """A row of ranking.csv. `_low` and `_high` bound a 95% interval, if there is one."""

    dimension: int
    group: str
    functions: int
    budget: int
    solver: str
    rank: int | None  # None for best 2009
    area: float
    area_low: float | None
    area_high: float | None
    share: float
    share_low: float | None
    share_high: float | None
    share_at_own_budget: float
    own_budget: int | None  # None where the solver's data show no limit
    aocc: float | None = None  # the area over the convergence curve; None for best 2009

    @property
    def ran_less(self) -> bool:
        return self.own_budget is not None and self.own_budget < self.budget


class Overall(NamedTuple):
    """A row of overall.csv: a `Standing` on all of a collection's problems. The best is first."""

    solver: str
    rank: int
    area: float
    area_low: float | None
    area_high: float | None
    share: float
    share_low: float | None
    share_high: float | None
    mean_rank: float | None  # that of its `MeanRank`; None for a lone solver
    feasible: float  # the share of its runs, as a mean over the problems
    problems: int  # those that the area counts
    aocc: float | None = None


class RankingLine(NamedTuple):
    """One solver in the ranking, as every medium has it."""

    solver: str
    scores: list[Score | None]  # one for each comparison
    mean_rank: MeanRank | None = None  # this and the next are given on a whole collection
    feasible: float | None = None


def lines_of(lineup: Lineup, comparisons: list[Comparison]) -> list[RankingLine]:
    """The best mean rank comes first, and best 2009 last. A collection adds its quoted rivals."""
    labels = dict.fromkeys(
        score.solver for comparison in comparisons for score in comparison.scores
    )
    lines = [RankingLine(label, [c.score_of(label) for c in comparisons]) for label in labels]
    lines.sort(key=lambda line: fmean(score.rank or inf for score in line.scores if score))
    if not lineup.overall:
        return lines
    cells, finals = set(lineup.overall.cells), comparisons[0].mean_ranks
    shares: dict[str, list[float]] = {}
    for row in outcomes(lineup):
        if (row.function, row.dimension) in cells:
            shares.setdefault(row.solver, []).append(row.feasible or 0)
    lines = [line._replace(feasible=fmean(shares[line.solver])) for line in lines]
    if not finals:
        return lines
    lines += [RankingLine(row.solver, [None]) for row in finals.rows if row.solver not in labels]
    return [line._replace(mean_rank=finals.of(line.solver)) for line in lines]


def standings(comparisons: list[Comparison]) -> list[Standing]:
    return [
        Standing(
            dimension=comparison.dimension,
            group=comparison.group,
            functions=comparison.problems,
            budget=comparison.budget,
            **{name: getattr(score, name) for name in Standing._fields[4:]},
        )
        for comparison in comparisons
        if comparison.dimension and comparison.budget
        for score in comparison.scores
    ]


def overall_rows(lineup: Lineup) -> list[Overall]:
    if not lineup.overall:
        return []
    (comparison,) = main_comparisons(lineup)
    return [
        Overall(
            **{name: getattr(score, name) for name in Overall._fields[:8]},
            mean_rank=line.mean_rank.mean_rank if line.mean_rank else None,
            feasible=line.feasible or 0.0,
            problems=comparison.problems,
            aocc=score.aocc,
        )
        for line in lines_of(lineup, [comparison])
        if (score := line.scores[0])
    ]


def on_zero_scores(lineup: Lineup) -> Iterator[str]:
    """A sentence for each dimension in which all scores are 0, and so tell no solvers apart."""
    for comparison in main_comparisons(lineup):
        if comparison.dimension and comparison.mean_ranks and not comparison.reached_targets:
            ranks = sorted((row.mean_rank, row.solver) for row in comparison.mean_ranks.rows)
            each = series(f"{rank:.2f} for {label}" for rank, label in ranks)
            yield (
                f"In {comparison.dimension}-D all scores are 0. By the errors after "
                f"{comparison.budget:,} evaluations, the mean ranks are {each}; lower is better."
            )


def page(lineup: Lineup) -> Context:
    choices = [main_comparisons(lineup, budgets) for budgets in offered_budgets(lineup).values()]
    measures = {"score": choices, "aocc": [[c.by_aocc for c in choice] for choice in choices]}
    said, problems = caveats(lineup), optima(lineup).values()
    # The notes on quoted rivals stand with the final errors, where the page has such a view.
    elsewhere = [caveat for caveat in said if caveat.numbers == FINALS and not lineup.overall]
    return {
        "mishaps": mishaps(lineup.results),
        "caveats": [caveat for caveat in said if caveat not in elsewhere],
        "further_caveats": bool(elsewhere),
        "budgets": offered_budgets(lineup),
        "choices": {
            measure: [(comparisons, lines_of(lineup, comparisons)) for comparisons in own]
            for measure, own in measures.items()
        },
        "rankable": any_feasible(lineup) if lineup.overall else bool(lineup.cells),
        "refuted": any(problem.refuted for problem in problems),
        "unstated": [p.problem for p in problems if p.stated is None and p.optimum is not None],
        "zero_scores": list(on_zero_scores(lineup)),
        "finals": choices[0][0].mean_ranks if lineup.overall else None,
        "mean_ranks": mean_rank_table(lineup),
        "finding": finding,
    }


def tables(lineup: Lineup) -> Iterator[TableFile]:
    yield "ranking.csv", table_of(Standing, standings(comparisons_at(lineup)))
    if lineup.overall:
        yield "overall.csv", table_of(Overall, overall_rows(lineup))
        yield "overall.tex", _overall_in_latex(lineup, *main_comparisons(lineup))
    else:
        yield "ranking.tex", _dimensions_in_latex(lineup, main_comparisons(lineup))


def _dimensions_in_latex(lineup: Lineup, comparisons: list[Comparison]) -> Tabular:
    def entry(score: Score | None) -> str:
        if not score:
            return "--"
        area = bold(f"{score.area:.3f}", score.rank == 1) + (DAGGER if score.ran_less else "")
        return area + interval(score.area_low, score.area_high)

    lines = lines_of(lineup, comparisons)
    return Tabular(
        caption=r"The score (area under the runtime ECDF), with its 95\% bootstrap interval. "
        "Larger is better.",
        head=["Solver", *(f"{c.dimension}-D" for c in comparisons)],
        blocks=[[[Name(line.solver), *map(entry, line.scores)] for line in lines]],
        foot=[["Evaluations", *(f"{c.budget:,}" for c in comparisons)]],
        note=note_of(lineup, [], SCORES, ran_less=_ran_less(comparisons)),
    )


def _overall_in_latex(lineup: Lineup, comparison: Comparison) -> Tabular:
    finals, ran_less = comparison.mean_ranks, _ran_less([comparison])
    means = {row.mean_rank for row in finals.rows} if finals else set()
    tested = bool(finals and any(row.mark for row in finals.rows))
    fair = not any(problem.refuted for problem in optima(lineup).values())
    unequal = any(score.rank != 1 for score in comparison.ranked)

    def row(line: RankingLine) -> Row:
        cells = ["--", "--"]
        if score := line.scores[0]:
            area = bold(f"{score.area:.3f}", fair and unequal and score.rank == 1)
            cells = [str(score.rank), area + interval(score.area_low, score.area_high)]
        if rank := line.mean_rank:
            is_least = rank.mean_rank == min(means) < max(means)
            cells.append(bold(f"{rank.mean_rank:.2f}", fair and is_least))
            if tested:
                p = rf"{symbols(probability(rank.p_adjusted))}\,{MARKS[rank.mark]}"
                cells.append(p if rank.mark else "")
        return [dagger(line.solver, ran_less), *cells]

    head = ["Solver", "Rank", "Score"]
    meaning = "Score: the area under the share of targets reached against log(evaluations)"
    if any(score.area_low is not None for score in comparison.scores):
        meaning += r", with its 95\% bootstrap interval"
    notes = [f"{meaning}. Larger is better."]
    if finals:
        head += ["Mean rank", "Holm's $p$"] if tested else ["Mean rank"]
        notes += [
            "Mean rank: by the share of feasible runs, then by their mean value. Lower is better.",
            symbols(finding(lineup, finals.test)),
            on_rank_marks(lineup, finals.rows),
        ]
    return Tabular(
        caption=f"The ranking on {counted(comparison.problems, 'problem')}.",
        head=head,
        blocks=[[row(line) for line in lines_of(lineup, [comparison])]],
        note=note_of(lineup, notes, RANKS, ran_less=ran_less),
    )


def printed(lineup: Lineup) -> Iterator[str | Table]:
    comparisons = main_comparisons(lineup)
    lines, short = lines_of(lineup, comparisons), short_names(lineup)
    key = [with_hyphens(short.key(lineup.labels))] if short.names else []
    if lineup.overall:
        if any_feasible(lineup):
            yield replace(_overall_in_short(lines), short=short)
            yield from key
        return
    columns = [Column(f"{c.dimension}-D", word=_in_short) for c in comparisons]
    names = [column.name for column in columns]
    yield Table(
        [Column("solver"), *columns],
        [{"solver": line.solver, **dict(zip(names, line.scores, strict=True))} for line in lines],
        "The score (area under the runtime ECDF), and the share of targets reached",
        dense=True,  # so that six dimensions fit in 80 columns
        short=short,
    )
    yield from key
    if _ran_less(comparisons):
        yield "* Its own budget is smaller than the ranking's."
    yield from on_zero_scores(lineup)


def _in_short(score: Score) -> str:
    said = f"{score.area:.3f} {percent(score.share):>3}"
    return f"*{said}" if score.ran_less else said


def _overall_in_short(lines: list[RankingLine]) -> Table:
    rows = []
    for line in lines:
        row = {"solver": line.solver}
        if score := line.scores[0]:
            row |= {"score": f"{score.area:.3f}", "targets": percent(score.share)}
            if score.area_low is not None:
                row["95% interval"] = f"{score.area_low:.3f}-{score.area_high:.3f}"
        if line.mean_rank:
            row["mean rank"] = f"{line.mean_rank.mean_rank:.2f}"
        rows.append(row)
    return Table(
        [Column(name) for name in ("solver", "score", "95% interval", "targets", "mean rank")],
        rows,
        "The score (area under the runtime ECDF) on all problems, and Friedman's mean rank",
    )


def _ran_less(comparisons: list[Comparison]) -> set[str]:
    return {score.solver for c in comparisons for score in c.scores if score.ran_less}


VIEW = View(place=10, page=page, tables=tables, needs_trials=False)
