"""`SolverData`: what any reader gives of one solver."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...driver.account.caveats import Caveat
from ...driver.label import Label
from ...suites.objective import Array
from .curve import Cell, Curve
from .logs import DataFile


@dataclass(frozen=True, eq=False)
class Runs:
    """The quoted result of each run on one problem. It is NaN where a run had no feasible point."""

    values: Array  # a row for each checkpoint, and a column for each run
    checkpoints: tuple[int, ...] = ()  # in evaluations; none for one row whose budget is unknown
    lengths: Array | None = None  # the evaluations that each run used, as its file states them


class Mean(NamedTuple):
    """The mean final result on one problem, as it was printed."""

    mean: float
    sd: float | None = None
    rounding: float = 0.0  # half a unit of its last digit: 0.5 for 1.23E+02
    budget: int | None = None  # in evaluations, if it is known


class Stored(NamedTuple):
    """What its own store knows of a solver."""

    label: Label
    libraries: dict[str, list[str]]  # the versions that its trials had of each


@dataclass(frozen=True, eq=False)
class SolverData:
    """One solver's results on each problem: whole trials, or else quoted numbers.

    Those are errors, f - f_opt. On a collection they are values: in a curve as solvers minimise
    them, and where they are quoted with the user's sign.
    """

    label: str
    origin: str = ""  # as the user named it; empty for one of the experiment's own
    notes: tuple[Caveat, ...] = ()  # on what was left out of the data, or assumed of them
    curves: dict[Cell, list[Curve]] = field(default_factory=dict)
    quoted: dict[Cell, Runs | Mean] = field(default_factory=dict)
    has_runtimes: bool = True  # false if it is quoted, even where none of its numbers is of use
    budgets: dict[int, int] = field(default_factory=dict)  # by dimension, where there is a limit
    logs: Callable[[], list[DataFile]] = list  # its trials as files, for cocopp
    baseline: bool = False  # whether a run added it by itself
    outdated: bool = False  # whether some of its runs count only at their last evaluation
    provenance: str = ""  # of a built-in solver from another output folder: how it came about
    method: str = ""  # its name, if it is known to be a built-in solver
    stored: Stored | None = None  # of a solver from another output folder
    statistic: str = ""  # what its numbers were read as, such as "mean errors"
    passed_over: tuple[str, ...] = ()  # all else that has numbers in its source, each as a noun

    def relabel(self, label: str) -> "SolverData":
        """A note without a subject may have the old label in its text. It then names the source."""
        if label == self.label:
            return self
        notes = []
        for note in self.notes:
            if note.subject:
                notes.append(note._replace(subject=label))
            elif self.label in note.fact and self.origin not in note.fact:
                notes.append(note._replace(subject=self.origin))
            else:
                notes.append(note)
        return replace(self, label=label, notes=tuple(notes))

    def instances(self, cell: Cell) -> set[int]:
        return {trial.instance for trial in self.curves.get(cell, ())}

    def select_problems(self, cells: Container[Cell]) -> "SolverData":
        return replace(
            self,
            curves={cell: self.curves[cell] for cell in sorted(self.curves) if cell in cells},
            quoted={cell: result for cell, result in self.quoted.items() if cell in cells},
        )

    def select_instances(self, counts: Callable[[int], bool]) -> "SolverData":
        curves = {}
        for cell, trials in self.curves.items():
            if kept := [trial for trial in trials if counts(trial.instance)]:
                curves[cell] = kept
        return replace(self, curves=curves)

    def checkpoints(self, cell: Cell) -> tuple[int, ...]:
        """The evaluations after which a quoted result is known; none if its budget is unknown."""
        result = self.quoted[cell]
        if isinstance(result, Runs):
            return result.checkpoints
        return (result.budget,) if result.budget else ()

    def quoted_at(self, cell: Cell, budget: int) -> Array | Mean | None:
        """Its runs or its mean after exactly this budget, which an unknown one is taken to be."""
        if cell not in self.quoted or budget not in (known := self.checkpoints(cell) or (budget,)):
            return None
        result = self.quoted[cell]
        return result.values[known.index(budget)] if isinstance(result, Runs) else result


def quoted_solver(
    label: str, origin: str, results: dict[Cell, Runs | Mean], notes: tuple[Caveat, ...] = ()
) -> SolverData:
    return SolverData(label, origin, notes, quoted=results, has_runtimes=False)
