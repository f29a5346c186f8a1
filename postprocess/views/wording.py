"""The words and notes that several views share."""

from collections.abc import Iterable

from ...driver.account.caveats import facts
from ..comparison.caveats import caveats
from ..comparison.finals import Friedman, MeanRank
from ..comparison.lineup import Lineup
from ..read.curve import Cell
from ..render.latex.markup import ALL_MARKS, RAN_LESS, fit_caveats
from ..render.latex.tabular import breakable
from ..words import paragraph, probability
from .families import called

FEW_FUNCTIONS = 10  # up to which the chi-squared approximation is rough (Demšar, 2006)
FEW_TRIALS = 3  # a side, up to which an exact rank-sum test cannot be significant
ONLY_MEANS = "Where only a mean is known, there is no rank-sum test."


def trial_noun(lineup: Lineup) -> str:
    return "run" if lineup.suite.collection else "trial"


def function_noun(lineup: Lineup) -> str:
    return "problem" if lineup.suite.collection else "function"


def function_name(lineup: Lineup, f: int) -> str:
    """Such as "f8 Rosenbrock". A collection's goes by its name alone."""
    name = lineup.suite.functions.get(f, "")
    return name if lineup.overall and name else f"f{f} {name}".strip()


def problem_name(lineup: Lineup, cell: Cell) -> str:
    """For the title of a figure."""
    if not lineup.overall:
        return f"{function_name(lineup, cell[0])}, {cell[1]}-D"
    title = lineup.suite.title(*cell)
    return f"{title}, maximised" if lineup.gauge(cell).sign < 0 else title


def error_name(lineup: Lineup, cell: Cell) -> str:
    """What a problem's errors are, for the title of an axis."""
    if not (gauge := lineup.gauges.get(cell)):
        return "Error"
    origin = lineup.suite.optimum_term.removeprefix("stated ")
    if gauge.stated is None or gauge.refuted:
        origin = "best found"
    return lineup.suite.with_unit(f"Distance from the {origin}", cell[0])


def scope_name(lineup: Lineup, dimension: int | None) -> str:
    """For a heading."""
    if not dimension:
        return "All problems"
    return f"{dimension}-D, after {lineup.budgets[dimension]:,} evaluations"


def in_name(dimension: int | None) -> str:
    """A scope's part of a file's name: "-5D", or nothing for a whole collection."""
    return f"-{dimension}D" if dimension else ""


def finding(lineup: Lineup, test: Friedman) -> str:
    """The outcome of Friedman's test, with what limits it."""
    noun = function_noun(lineup)
    if test.p is None:
        return f"One {noun} is too few for Friedman's test."
    p = f"p = {probability(test.p)}"
    if test.solvers == 2:
        return (
            f"With two solvers, Friedman's test is the sign test: {p} (exact) "
            f"on {test.functions} {noun}s."
        )
    said = (
        f"Friedman's test on {test.functions} {noun}s: χ² = {test.statistic:.2f} "
        f"with {test.solvers - 1} degrees of freedom, {p}."
    )
    if test.functions <= FEW_FUNCTIONS:
        said += f" With so few {noun}s, p-values are approximate."
    return said


def on_rank_marks(lineup: Lineup, ranks: list[MeanRank]) -> str:
    """In LaTeX, the sentence that explains the marks of these rows, if they have any."""
    if not any(row.mark for row in ranks):
        return ""
    return (
        f"{ALL_MARKS}: ranks better than, is not shown to differ from, or ranks worse "
        rf"than {breakable(called(lineup, ranks[0].against))} (Holm's procedure at 5\%)."
    )


def note_of(
    lineup: Lineup,
    notes: Iterable[str],
    numbers: str,
    dimension: int | None = None,
    ran_less: Iterable[str] = (),
) -> str:
    """In LaTeX: a table's own notes, that on its daggers, and the caveats on its numbers."""
    said = fit_caveats(facts(caveats(lineup), numbers, dimension=dimension))
    if said and not lineup.overall:
        said = f"On the experiment as a whole: {said}"
    return paragraph(*notes, RAN_LESS if any(ran_less) else "", said)
