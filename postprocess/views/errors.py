"""Final errors and mean ranks, as journals print them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf
from statistics import fmean

from ...driver.account.caveats import FINALS, RANKS
from ..comparison.caveats import caveats
from ..comparison.finals import FinalError, Friedman, MeanRank, MeanRanks, final_errors, roundings
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..comparison.scores import main_comparisons
from ..comparison.values import Outcome
from ..render.latex.markup import ALL_MARKS, MARKS, bold, dagger, power, symbols
from ..render.latex.tabular import Block, Row, Tabular, breakable
from ..render.plot import RankDiagram
from ..render.table import Column, Table, table_of
from ..stats.friedman import cliques
from ..stats.samples import unbeaten
from ..stats.significance import BETTER, SIMILAR, WORSE
from ..words import counted, counted_between, probability, scientific
from .families import short_names
from .view import Context, Drawing, TableFile, View
from .wording import (
    FEW_FUNCTIONS,
    FEW_TRIALS,
    ONLY_MEANS,
    finding,
    function_noun,
    in_name,
    note_of,
    on_rank_marks,
)

STATISTICS = "mean", "median", "best", "worst"  # the tests' marks go with the first two


def count_marks(rows: Iterable[FinalError | Outcome]) -> dict[str, str]:
    """For each tested solver, its marks counted as "better/similar/worse"."""
    tally = Counter((row.solver, row.mark) for row in rows if row.mark)
    return {
        label: "/".join(str(tally[label, mark]) for mark in (BETTER, SIMILAR, WORSE))
        for label, _ in tally
    }


@dataclass(frozen=True)
class ErrorTable:
    """One dimension's rows."""

    dimension: int
    budget: int
    against: str
    errors: list[FinalError]
    mean_ranks: MeanRanks | None
    ran_less: list[str]
    rounding: dict[int, dict[str, float]]  # of printed means, by function and label

    @cached_property
    def solvers(self) -> list[str]:
        """The one that the others are tested against comes first."""
        labels = dict.fromkeys(row.solver for row in self.errors)
        return sorted(labels, key=lambda label: label != self.against)

    @cached_property
    def by_function(self) -> dict[int, dict[str, FinalError]]:
        rows: dict[int, dict[str, FinalError]] = {}
        for row in self.errors:
            rows.setdefault(row.function, {})[row.solver] = row
        return rows

    @cached_property
    def counts(self) -> dict[str, str]:
        return count_marks(self.errors)

    def least(self, function: int, statistic: str) -> set[str]:
        """Those than which no other is less, to the digits that are shown and that were printed."""
        rows = self.by_function[function].items()
        known = {s: value for s, row in rows if (value := getattr(row, statistic)) is not None}
        best = unbeaten(known, self.rounding[function], scientific)
        return {label for label in best if known[label] < inf} if len(known) > 1 else set()

    @property
    def has_means(self) -> bool:
        return any(self.rounding.values())

    @property
    def notes(self) -> Iterator[str]:
        """What a reader of the errors must know."""
        if self.has_means:
            yield ONLY_MEANS
        if any(row.mark and (row.trials or 0) <= FEW_TRIALS for row in self.errors):
            yield "With so few trials, the tests can show next to no difference."
        if failed := sum(row.failed for row in self.errors):
            trials = counted(failed, "trial")
            yield f"The error is infinite for {trials} that failed or had no value."


@once
def error_tables(lineup: Lineup) -> list[ErrorTable]:
    """One for each dimension. A collection has its `problems` instead."""
    return [
        ErrorTable(
            dimension=d,
            budget=lineup.budgets[d],
            against=lineup.against,
            errors=[row for row in final_errors(lineup) if row.dimension == d],
            mean_ranks=comparison.mean_ranks,
            ran_less=lineup.ran_less(lineup.grounds[d]),
            rounding={f: roundings(lineup, (f, d)) for f, _ in lineup.cells_in(d)},
        )
        for comparison in main_comparisons(lineup)
        if (d := comparison.dimension)
    ]


def all_mean_ranks(lineup: Lineup) -> list[MeanRanks]:
    return [c.mean_ranks for c in main_comparisons(lineup) if c.mean_ranks]


def page(lineup: Lineup) -> Context | None:
    if lineup.overall:
        return None
    return {
        "tables": error_tables(lineup),
        "statistics": STATISTICS,
        "caveats": [caveat for caveat in caveats(lineup) if caveat.numbers == FINALS],
        "finding": finding,
    }


def tables(lineup: Lineup) -> Iterator[TableFile]:
    without = [] if lineup.overall else ["infeasible"]
    yield "errors.csv", table_of(FinalError, final_errors(lineup), without)
    finals = all_mean_ranks(lineup)
    yield "friedman.csv", table_of(Friedman, (own.test for own in finals))
    yield "mean_ranks.csv", table_of(MeanRank, (row for own in finals for row in own.rows))
    for table in error_tables(lineup):
        for statistic in STATISTICS:
            yield f"{statistic}-{table.dimension}D.tex", _errors_in_latex(lineup, table, statistic)
        if table.counts:
            yield f"a12-{table.dimension}D.tex", _effects_in_latex(lineup, table)
        if ranks := table.mean_ranks:
            yield f"friedman-{table.dimension}D.tex", _ranks_in_latex(lineup, table, ranks)


def _errors_in_latex(lineup: Lineup, table: ErrorTable, statistic: str) -> Tabular:
    """The mean comes with the standard deviation."""
    counts = table.counts if statistic in STATISTICS[:2] else {}

    def marked(text: str, mark: str = "") -> str:
        return rf"{text}\,{MARKS[mark]}" if counts else text

    def entry(row: FinalError | None, least: set[str], whole: bool = False) -> str:
        if not row:
            return "--"
        value = bold(symbols(scientific(getattr(row, statistic))), row.solver in least)
        if whole and row.std is not None:
            value += rf"\,$\pm$\,{symbols(scientific(row.std))}"
        return marked(value, row.mark)

    def deviation(row: FinalError | None) -> str:
        if not row or row.std is None:
            return ""
        # The sign borrows the room below the mark of the column before.
        sign = r"\llap{$\pm$}" if table.counts else r"$\pm$"
        return marked(sign + symbols(scientific(row.std)))

    blocks: list[Block] = []
    in_one_line: list[Block] = []
    for f, rows in table.by_function.items():
        cells, least = [rows.get(label) for label in table.solvers], table.least(f, statistic)
        block: list[Row] = [[f"f{f}", *(entry(row, least) for row in cells)]]
        if statistic == "mean":
            block.append(["", *map(deviation, cells)])
            in_one_line.append([[f"f{f}", *(entry(row, least, whole=True) for row in cells)]])
        blocks.append(block)

    notes = [f"Errors up to {power(lineup.final_target)} count as 0."]
    foot: list[Row] = []
    if counts:
        foot = [[ALL_MARKS, *(counts.get(label, "") for label in table.solvers)]]
        notes.append(
            f"{ALL_MARKS}: better than, not shown to differ from, or worse than "
            rf"{breakable(short_names(lineup).of(table.against))} (Wilcoxon's rank-sum test at "
            r"5\%, on each function alone)."
        )
    if table.solvers[1:]:
        notes.append(
            f"Bold: the least {statistic}." if statistic in STATISTICS[:2] else "Bold: the least."
        )
    head: Row = ["", *(dagger(label, table.ran_less) for label in table.solvers)]
    return Tabular(
        caption=_caption(table, statistic),
        head=head,
        blocks=blocks,
        foot=foot,
        note=note_of(lineup, [*notes, *table.notes], FINALS, table.dimension, table.ran_less),
        wider=[(head, in_one_line, foot)] if in_one_line else [],
    )


def _effects_in_latex(lineup: Lineup, table: ErrorTable) -> Tabular:
    """The rank-sum tests behind the marks of the errors."""

    def entry(row: FinalError | None, with_p: bool) -> str:
        if not row or row.a12 is None:
            return "--"
        p = rf"\,({symbols(probability(row.p))})" if with_p else ""
        return rf"{row.a12:.2f}{p}\,{MARKS[row.mark]}"

    def blocks(with_p: bool) -> list[Block]:
        return [
            [[f"f{f}", *(entry(rows.get(label), with_p) for label in tested)]]
            for f, rows in table.by_function.items()
        ]

    tested = [label for label in table.solvers if label in table.counts]
    against = breakable(short_names(lineup).of(table.against))
    head: Row = ["", *(dagger(label, table.ran_less) for label in tested)]
    foot: list[Row] = [[ALL_MARKS, *(table.counts[label] for label in tested)]]
    meaning = (
        f"$A_{{12}}$: the chance that a trial ends with a smaller error than one of {against}, "
        f"where a tie counts half. {ALL_MARKS}: better, not shown to differ, or worse (Wilcoxon's "
        r"rank-sum test at 5\%, on each function alone). Any brackets hold its $p$."
    )
    return Tabular(
        caption=f"Vargha and Delaney's $A_{{12}}$ against {against}, in {table.dimension}-D after "
        f"{table.budget:,} evaluations.",
        head=head,
        blocks=blocks(with_p=False),
        foot=foot,
        note=note_of(lineup, [meaning, *table.notes], FINALS, table.dimension, table.ran_less),
        wider=[(head, blocks(with_p=True), foot)],
    )


def _caption(table: ErrorTable, statistic: str) -> str:
    names = {"mean": r"Mean $\pm$ standard deviation of the", "median": "Median of the"}
    trials = counted_between([row.trials for row in table.errors if row.trials], "trial")
    if table.has_means:
        trials += " where their number is known"
    return (
        f"{names.get(statistic, statistic.title())} error in {table.dimension}-D after "
        f"{table.budget:,} evaluations, over {trials}."
    )


def _ranks_in_latex(lineup: Lineup, table: ErrorTable, ranks: MeanRanks) -> Tabular:
    rows: list[Row] = [
        [
            dagger(row.solver, table.ran_less),
            f"{row.mean_rank:.2f}",
            *(symbols(probability(p)) for p in (row.p, row.p_adjusted)),
            MARKS[row.mark],
        ]
        for row in ranks.rows
    ]
    notes = [symbols(finding(lineup, ranks.test)), on_rank_marks(lineup, ranks.rows)]
    return Tabular(
        caption=f"Mean ranks by the mean error in {table.dimension}-D after {table.budget:,} "
        "evaluations. Lower is better.",
        head=["Solver", "Mean rank", "$p$", "Holm's $p$", ""],
        blocks=[rows],
        note=note_of(lineup, notes, RANKS, table.dimension, table.ran_less),
    )


def mean_rank_table(lineup: Lineup) -> Table | None:
    """Of each dimension, where the headline goes by it. It has the rivals without a score too."""
    ranks: dict[str, dict[str, float]] = {}
    columns = []
    for table in error_tables(lineup):
        if table.mean_ranks:
            columns.append(Column(f"{table.dimension}-D", word="{:.2f}".format))
            for row in table.mean_ranks.rows:
                ranks.setdefault(row.solver, {})[columns[-1].name] = row.mean_rank
    if not (ranks and lineup.by_finals):
        return None
    order = sorted(ranks, key=lambda label: fmean(ranks[label].values()))
    return Table(
        [Column("solver"), *columns],
        [{"solver": label, **ranks[label]} for label in order],
        "Friedman's mean rank by the mean final error, where 1 is the best",
        short=short_names(lineup),
    )


def printed(lineup: Lineup) -> Iterator[Table]:
    if table := mean_rank_table(lineup):
        yield table


def rank_diagram(lineup: Lineup, finals: MeanRanks, p: float, dimension: int | None) -> RankDiagram:
    test, ranks = finals.test, {row.solver: row.mean_rank for row in finals.rows}
    scope = f"Mean rank on {test.functions} {function_noun(lineup)}s"
    if dimension:
        scope += f" in {dimension}-D"
    rough = test.solvers > 2 and test.functions <= FEW_FUNCTIONS
    chance = f"p {'≈' if rough else '='} {probability(p)}"
    outcome = f"Sign test: {chance}"
    if test.critical_difference is not None:
        outcome = f"Friedman: {chance}; Nemenyi at 5%: CD = {test.critical_difference:.2f}"
    bars = cliques(list(ranks.values()), p, test.critical_difference)
    return RankDiagram(ranks, test.critical_difference, bars, legend=[scope, outcome])


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for comparison in main_comparisons(lineup):
        finals, d = comparison.mean_ranks, comparison.dimension
        if finals and finals.test.p is not None:
            diagram = rank_diagram(lineup, finals, finals.test.p, d)
            yield Drawing(f"critical-difference{in_name(d)}", diagram, RANKS, dimension=d)


VIEW = View(place=110, page=page, tables=tables, figures=figures, kinds=("critical-difference",))
