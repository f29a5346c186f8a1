"""What a gate found, and its wording for a terminal, for Markdown and for pytest."""

import io
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median

from rich.console import Console

from ..driver.account.words import series
from ..driver.notices import replay_command
from ..driver.plan import Plan
from ..driver.trial import TrialId
from ..postprocess.render import markdown
from ..postprocess.render.table import Column, Table
from ..postprocess.render.terminal import grid
from ..suites.own.gauge import Cell
from ..tuning.runner import first_fault
from .rule import POWER, RUIN_SCORE, RUIN_SHARE, Change, Changes, Outcome, Scores, compare_scores

LARGEST = 3  # falls that are named even if each alone may be chance
OWN_SEED = (
    "A solver with a fixed seed of its own should draw from rng instead, or luck can fail it."
)


class Code(str):
    """Text to be shown as it is, such as a command."""


@dataclass(frozen=True, repr=False)
class GateResult:
    """It is true if the gate was passed, and prints as the command does."""

    _plan: Plan
    _file: Path
    _saved: Scores | None  # None if the scores were to be saved
    _now: Scores
    _errors: dict[TrialId, str]
    _doubts: list[str]

    @property
    def passed(self) -> bool:
        """Whether no trial failed, and the solver is not worse."""
        return not (self._errors or self._changes.worse)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        """One line, since pytest shows no more of it."""
        return f"<{self._headline()}>"

    def __str__(self) -> str:
        lines = [self._headline()]
        for part in self._details():
            if isinstance(part, Table):
                lines.append(f"\n{_as_text(part)}")
            else:
                lines.append(textwrap.indent(part, "  ") if isinstance(part, Code) else part)
        return "\n".join(lines)

    def _repr_markdown_(self) -> str:
        blocks = [f"**{markdown.text(self._headline())}**"]
        for part in self._details():
            if isinstance(part, Table):
                blocks.append(markdown.table(part))
            else:
                blocks.append(
                    markdown.code(part) if isinstance(part, Code) else markdown.text(part)
                )
        return "\n\n".join(blocks) + "\n"

    @cached_property
    def _changes(self) -> Changes:
        return compare_scores(self._saved or self._now, self._now, self._plan.suite)

    def _headline(self) -> str:
        name, overall = self._plan.labels[0].name, self._changes.overall
        trials = f"{len(self._now):,}"
        if self._errors:
            start = "Failed" if self._saved else "Not saved"
            count = f"{len(self._errors):,} of {trials} trials of {name} failed"
            return f"{start}: {count}, first {first_fault(self._errors)}"
        if not self._saved:
            return f"Saved: {name} scores {overall.now:.4f} in {trials} trials, in {self._file}."
        if self._saved == self._now:
            return f"Passed: all {trials} scores of {name} are exactly as saved."
        score = f"Its score went from {overall.saved:.4f} to {overall.now:.4f} ({_share(overall)})."
        if overall.outcome is Outcome.WORSE and len(overall.cells) > 1:
            return f"Failed: {name} is worse, most of all on {self._title(self._worst())}. {score}"
        if places := self._places(Outcome.WORSE):
            return f"Failed: {name} is worse on {places}. {score}"
        if overall.outcome is Outcome.BETTER:
            return f"Passed: {name} is better. {score}"
        if places := self._places(Outcome.BETTER):
            return f"Passed: {name} is better on {places}. {score}"
        return f"Passed: {name} is not clearly worse or better. {score}"

    def _details(self) -> Iterator[str | Table]:
        if self._errors:
            id, error = next(iter(self._errors.items()))
            yield Code(error.encode(errors="backslashreplace").decode())
            yield "To repeat this trial in one process, for a debugger:"
            yield self._replay(id)
            return
        table = self._table()
        if table.rows:
            yield table
        if self._saved and self._changes.worse:
            saved, cell = self._saved, self._worst()
            id = min((id for id in saved if id[:2] == cell), key=lambda i: self._now[i] - saved[i])
            yield f"The worst trial, {id}, fell from {saved[id]:.4f} to {self._now[id]:.4f}."
            yield "To repeat it in one process:"
            yield self._replay(id)
            return
        if table.rows:
            yield "Save the file again, so that the gate guards the gain."
        yield from self._limits()
        yield from self._doubts

    def _limits(self) -> Iterator[str]:
        """What the gate can see, and what it cannot."""
        changes = self._changes
        if changes.overall.visible is None:
            yield "Too few distinct trials have a score to test a fall. More instances may help."
        elif changes.overall.visible >= changes.overall.saved:
            yield "The scores vary so much that a large fall may pass. More instances may help."
        elif changes.overall.visible:
            visible = _fall(changes.overall.visible, changes.overall.saved)
            alone = [one.visible / one.saved for one in changes.problems.values() if one.visible]
            line = f"The gate sees a fall of about {visible} in {POWER:.0%} of cases"
            if alone[1:] and median(alone) < 1:
                line += f", and one of {median(alone):.0%} on a typical problem alone"
            yield f"{line}."
        if changes.repeating:
            yield (
                f"All runs went alike on {self._titles(changes.repeating)}, and count as one. Such "
                f"a problem alone is worse if it loses over {RUIN_SHARE:.0%} and {RUIN_SCORE} of "
                f"its score. {OWN_SEED}"
            )
        if blind := [cell for cell, change in changes.problems.items() if not change.saved]:
            yield (
                f"No saved trial has a score on {self._titles(blind)}, so nothing can fall "
                "there. A larger budget may help."
            )

    def _table(self) -> Table:
        """What clearly changed, and for a solver that is worse the largest falls too."""
        changes = self._changes
        by_fall = sorted(changes.problems, key=lambda cell: -changes.problems[cell].fall)
        largest = [changes.problems[cell] for cell in by_fall[:LARGEST]]
        hinted = [one for one in largest if one.fall > 0 and self._is_spread_out()]
        named = [("all problems", changes.overall)] if by_fall[1:] else []
        named += [(f"group: {title}", change) for title, change in changes.groups.items()]
        named += [(self._title(cell), changes.problems[cell]) for cell in by_fall]
        rows = [
            {"name": name, "saved": change.saved, "now": change.now}
            | {"change": _share(change), "outcome": change.outcome.value}
            for name, change in named
            if change.outcome is not Outcome.UNCLEAR or change in hinted
        ]
        columns = [
            Column("name", "Score on"),
            Column("saved", "Saved", "{:.4f}".format),
            Column("now", "Now", "{:.4f}".format),
            Column("change", "Change"),
            Column("outcome", "Outcome"),
        ]
        return Table(columns, rows)

    def _is_spread_out(self) -> bool:
        """Whether more than single problems fell."""
        wide = self._changes.overall, *self._changes.groups.values()
        return any(change.outcome is Outcome.WORSE for change in wide)

    def _worst(self) -> Cell:
        """The problem that fell most, of those in the narrowest kind of test that failed."""
        changes = self._changes
        for tests in changes.problems.values(), changes.groups.values(), [changes.overall]:
            if cells := [c for one in tests if one.outcome is Outcome.WORSE for c in one.cells]:
                break
        return max(cells, key=lambda cell: changes.problems[cell].fall)

    def _places(self, outcome: Outcome) -> str:
        """The problems with this outcome, or else the groups."""
        problems, groups = self._changes.problems, self._changes.groups
        if cells := [cell for cell, change in problems.items() if change.outcome is outcome]:
            return self._titles(cells)
        names = [f"the group {title}" for title, one in groups.items() if one.outcome is outcome]
        return series(names) if names else ""

    def _titles(self, cells: list[Cell]) -> str:
        if len(cells) > LARGEST:
            return f"{len(cells)} problems"
        return series([self._title(cell) for cell in cells])

    def _title(self, cell: Cell) -> str:
        function, dimension = cell
        title = f"f{function} {self._plan.suite.functions[function]}"
        return f"{title} in {dimension}-D" if self._plan.selection.dimensions[1:] else title

    def _replay(self, id: TrialId) -> Code:
        (label,) = self._plan.labels
        return Code(replay_command(label, id, label.budgets[id.dimension]))


def _share(change: Change) -> str:
    return f"{-change.fall / change.saved:+.1%}" if change.saved else f"{-change.fall:+.4f}"


def _fall(size: float, score: float) -> str:
    return f"{size:.4f} ({size / score:.1%})"


def _as_text(table: Table) -> str:
    drawn, text = grid(*(column.title for column in table.columns)), io.StringIO()
    for row in table.rows:
        drawn.add_row(*table.words(row))
    Console(file=text, markup=False, emoji=False, color_system=None, width=200).print(drawn)
    return text.getvalue()
