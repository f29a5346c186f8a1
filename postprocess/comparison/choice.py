"""--only: the experiment's solvers and the compared rivals that a report is to show."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from unicodedata import normalize

from ...driver.account.solvers import only
from ...driver.store.results import Results
from ...suites.errors import InputError, unknown
from ...suites.logs.formats import YARDSTICKS
from ..read.solver import SolverData
from ..words import distinct


def select_labels(
    results: Results, rivals: Sequence[SolverData], labels: Iterable[str]
) -> tuple[Results, Sequence[SolverData]]:
    """The solvers and the rivals of these labels. A side of which none is named stays whole."""
    own, others = [solver.name for solver in results.solvers], _by_label(results, rivals)
    wanted = [normalize("NFC", label) for label in labels]
    if not wanted:
        raise InputError(f"`only` needs a label. Valid: {', '.join([*own, *others])}.")
    for label in wanted:
        if label not in own and label not in others:
            raise unknown("label", label, [*own, *others])
    if any(label in own for label in wanted):
        results = only(results, wanted)
    if chosen := [rival for label, rival in others.items() if label in wanted]:
        dropped = [rival for label, rival in others.items() if label not in wanted]
        rivals = [_with_notes_on_source(rival, dropped) for rival in chosen]
    return results, rivals


def all_labels(results: Results, rivals: Sequence[SolverData]) -> list[str]:
    """Those that --only takes."""
    return [*(solver.name for solver in results.solvers), *_by_label(results, rivals)]


def _by_label(results: Results, rivals: Sequence[SolverData]) -> dict[str, SolverData]:
    """The rivals under the labels that the whole report gives them, such as "de (2)"."""
    taken = [*YARDSTICKS, *(solver.name for solver in results.solvers)]
    has_baseline = any(solver.baseline for solver in results.solvers)
    found: dict[str, SolverData] = {}
    for rival in sorted(rivals, key=lambda rival: not rival.has_runtimes):
        if not (rival.baseline and has_baseline):
            label = distinct(rival.label, [*taken, *(other.label for other in found.values())])
            found[normalize("NFC", label)] = rival.relabel(label)
        has_baseline |= rival.baseline
    return found


def _with_notes_on_source(rival: SolverData, dropped: list[SolverData]) -> SolverData:
    """One rival of a source carries the notes on all of it, which must not leave with that one."""
    notes = [
        note
        for other in dropped
        if other.origin == rival.origin
        for note in other.notes
        if not note.subject
        if other.label not in note.fact or rival.label in note.fact or rival.origin in note.fact
    ]
    return replace(rival, notes=tuple(dict.fromkeys([*rival.notes, *notes])))
