"""A collection problem by problem: best, median, mean and worst, in each one's own unit."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from math import floor, log10

from ...driver.account.caveats import RANKS
from ..comparison.finals import roundings
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..comparison.scores import main_comparisons
from ..comparison.values import Optimum, Outcome, any_feasible, optima, outcomes
from ..render.latex.markup import (
    ALL_MARKS,
    MARKS,
    bold,
    dagger,
    number,
    power,
    sentence,
    share,
    trimmed,
)
from ..render.latex.tabular import Headed, Remark, Row, Tabular, breakable
from ..render.table import Column, Table, table_of
from ..stats.samples import beaten_by, unbeaten
from ..words import counted, counted_between, digits, percent, series, significant
from .errors import count_marks
from .families import called, short_names
from .leads import tallies
from .view import Context, TableFile, View
from .wording import FEW_TRIALS, ONLY_MEANS, note_of

MEASURES = "best", "median", "mean", "worst"
SMALL_DIGITS = 3  # of a standard deviation, and of a constraint's value


@dataclass(frozen=True)
class ProblemTable:
    """One problem's rows."""

    facts: Optimum
    resolution: float  # the final target in the problem's unit: smaller differences are chance
    outcomes: list[Outcome]  # in the line-up's order
    ranked: list[Outcome]  # in that of the overall ranking
    rounding: dict[str, float]  # of the printed means, by label
    unit: str = ""  # of its values
    variables: tuple[str, ...] = ()  # their names, if they have any

    @cached_property
    def digits(self) -> int:
        """Enough to tell the solvers apart in each column, and from the optimum."""
        return self.digits_apart_from(self.facts.optimum)

    def digits_apart_from(self, value: float | None = None) -> int:
        columns = ([value, *(getattr(row, m) for row in self.outcomes)] for m in MEASURES)
        return max(digits(column, self.resolution) for column in columns)

    def worded(self, value: float | None) -> str:
        """A value of the function. One that is 0 to the final target keeps just three digits."""
        return significant(value, 3 if value and abs(value) <= self.resolution else self.digits)

    def printed_digits(self, row: Outcome, measure: str) -> int | None:
        """Those of a printed mean, which gains none."""
        value, rounding = getattr(row, measure), self.rounding.get(row.solver)
        if not (value and rounding):
            return None
        return min(15, max(1, floor(log10(abs(value))) - round(log10(2 * rounding)) + 1))

    def entry(self, row: Outcome, measure: str) -> str:
        value, known = getattr(row, measure), self.printed_digits(row, measure)
        return significant(value, known) if known else self.worded(value)

    def leaders(self, measure: str, worded: Callable[[float], str] | None = None) -> set[str]:
        """Who reaches the final target, or is not beaten in the digits that are shown and known.

        But for the best run, only the solvers with the largest share of feasible runs compete.
        """
        facts, worded = self.facts, worded or self.worded
        if len(self.outcomes) < 2 or facts.refuted:
            return set()
        most, sign = max(row.feasible or 0 for row in self.outcomes), -1 if facts.maximized else 1
        rows = (row for row in self.outcomes if measure == "best" or row.feasible in (most, None))
        losses = {row.solver: sign * v for row in rows if (v := getattr(row, measure)) is not None}

        def solved(label: str) -> bool:
            if facts.optimum is None or abs(losses[label] - sign * facts.optimum) > self.resolution:
                return False
            # The best value found is no optimum if a rival's is better.
            rivals = beaten_by(label, losses, self.rounding, worded)
            gaps = [sign * facts.optimum - losses[rival] for rival in rivals]
            return facts.stated is not None or all(gap <= self.resolution for gap in gaps)

        return unbeaten(losses, self.rounding, worded) | set(filter(solved, losses))

    @property
    def about(self) -> str:
        """Such as "4 variables · minimised · stated optimum 6059.71 · 4,000 evaluations"."""
        facts = self.facts
        parts = [
            counted(facts.dimension, "variable"),
            "maximised" if facts.maximized else "minimised",
        ]
        if self.unit:
            parts.append(f"values in {self.unit}")
        if facts.stated is not None:
            stated = f"{facts.term} {self.worded(facts.stated)}"
            parts.append(f"{stated} (wrong)" if facts.refuted else stated)
        if facts.optimum is not None and (facts.stated is None or facts.refuted):
            parts.append(f"best found {self.worded(facts.optimum)}")
        return " · ".join([*parts, f"scale {facts.scale:g}", f"{facts.budget:,} evaluations"])

    @property
    def heading(self) -> str:
        """The same in LaTeX."""
        facts = self.facts
        about = [f"{facts.dimension}-D", f"{facts.budget:,} evaluations"]
        if facts.maximized:
            about.append("maximised")
        if self.unit:
            about.append(f"values in {breakable(self.unit)}")
        if facts.stated is not None:
            about.append(f"{facts.term} {trimmed(facts.stated, 10)}")
        if facts.refuted:
            about.append("which was beaten")
        return f"{bold(breakable(facts.problem))} ({', '.join(about)})"


@once
def problem_tables(lineup: Lineup) -> list[ProblemTable]:
    if not lineup.overall:
        return []
    order = [score.solver for score in main_comparisons(lineup)[0].ranked]
    rows: dict[str, list[Outcome]] = {}
    for row in outcomes(lineup):
        rows.setdefault(row.problem, []).append(row)

    def place(row: Outcome) -> int:
        return order.index(row.solver) if row.solver in order else len(order)

    return [
        ProblemTable(
            facts=facts,
            resolution=lineup.final_target * facts.scale,
            outcomes=rows[facts.problem],
            ranked=sorted(rows[facts.problem], key=place),
            rounding=roundings(lineup, cell),
            unit=lineup.suite.units.get(facts.function, ""),
            variables=lineup.suite.variables.get(facts.function, ()),
        )
        for cell, facts in optima(lineup).items()
    ]


def on_retests(lineup: Lineup) -> str:
    if not any(gauge.retests for gauge in lineup.gauges.values()):
        return ""
    return "On a problem with retests, a run's value is their mean, at its final point."


def page(lineup: Lineup) -> Context | None:
    if not lineup.overall:
        return None
    return {
        "tables": problem_tables(lineup),
        "measures": MEASURES,
        "tested": bool(tallies(lineup)),
        "open": not (any_feasible(lineup) and tallies(lineup)),
        "ran_less": lineup.ran_less(lineup.overall),
        "retests": on_retests(lineup),
    }


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if lineup.overall:
        yield "optima.csv", table_of(Optimum, optima(lineup).values())
        yield "problems.csv", table_of(Outcome, outcomes(lineup))
        yield "problems.tex", _in_latex(lineup, lineup.ran_less(lineup.overall))


def _in_latex(lineup: Lineup, ran_less: list[str]) -> Tabular:
    rows = outcomes(lineup)
    counts = count_marks(rows)
    head = ["Solver", "Best", "Median", "Mean", "SD", "Worst", "Feasible"]
    notes = [sentence(lineup.suite.measure)] if lineup.suite.measure else []
    notes.append("Values are those of the feasible runs. SD: their standard deviation.")
    if retests := on_retests(lineup):
        notes.append(retests)
    if len({row.solver for row in rows}) > 1:
        if any(row.feasible not in (1, None) for row in rows):
            notes.append(
                "Bold: the best value; for median, mean and worst, the best among the solvers that "
                "are feasible most often."
            )
        else:
            notes.append("Bold: the best value.")
        final = power(lineup.final_target)
        notes.append(f"Values within {final} times the scale of the optimum are tied.")
    if counts:
        head.append("")
        name = {label: breakable(called(lineup, label)) for label in lineup.labels}
        notes.append(
            f"{ALL_MARKS}: better than, not shown to differ from, or worse than "
            rf"{name[lineup.against]} (Wilcoxon's rank-sum test at 5\%, on each problem "
            f"alone; errors up to {power(lineup.final_target)} times the scale count as 0). "
            f"In all: {series(f'{name[label]} {own}' for label, own in counts.items())}."
        )
    if any(table.rounding for table in problem_tables(lineup)):
        notes.append(ONLY_MEANS)
    if any(row.mark and (row.runs or 0) <= FEW_TRIALS for row in rows):
        notes.append("With so few runs, the tests can show next to no difference.")
    runs = counted_between([row.runs for row in rows if row.runs], "run")
    return Tabular(
        caption=f"The values that {runs} ended with, in each problem's own unit.",
        head=head,
        blocks=[
            Headed(table.heading, (line[: len(head)] for line in _lines(lineup, table)))
            for table in problem_tables(lineup)
        ],
        note=note_of(lineup, notes, RANKS, ran_less=ran_less),
    )


def _lines(lineup: Lineup, table: ProblemTable) -> Iterator[Row]:
    shown = table.digits_apart_from(None)  # the heading has the optimum in full
    leaders = {m: table.leaders(m, partial(number, digits=shown)) for m in MEASURES}
    ran_less = lineup.ran_less(lineup.grounds[table.facts.dimension])

    def entry(row: Outcome, measure: str) -> str:
        value = number(getattr(row, measure), table.printed_digits(row, measure) or shown)
        return bold(value, row.solver in leaders[measure])

    for row in table.outcomes:
        cells: list[str | Remark]
        if row.mean is None:
            remark = "every run failed" if row.failed == row.runs else "no feasible point"
            cells = [Remark(rf"\textit{{{remark}}}"), "", "", "", ""]
        else:
            cells = [entry(row, measure) for measure in MEASURES]
            cells.insert(3, number(row.sd, SMALL_DIGITS))
        feasible = "--" if row.feasible is None else share(row.feasible)
        yield [dagger(row.solver, ran_less), *cells, feasible, MARKS[row.mark]]


def printed(lineup: Lineup) -> Iterator[Table]:
    if not (found := problem_tables(lineup)):
        return
    has_means = any(table.rounding for table in found)
    measures = [measure for measure in MEASURES if measure != "mean" or has_means]
    rows = []
    for table in found:
        about = ", ".join(filter(None, [table.unit, "maximised" * table.facts.maximized]))
        name = f"{table.facts.problem} ({about})" if about else table.facts.problem
        for row in table.ranked:
            feasible = "–" if row.feasible is None else percent(row.feasible)
            values = {measure: table.entry(row, measure) for measure in measures}
            rows.append({"problem": name, "solver": row.solver, **values, "feasible": feasible})
            name = ""
    columns = [Column(name) for name in ("problem", "solver", *measures, "feasible")]
    yield Table(
        columns,
        rows,
        "The values of the feasible runs, in each problem's own unit",
        names=2,
        short=short_names(lineup),
    )


VIEW = View(place=55, page=page, tables=tables)
