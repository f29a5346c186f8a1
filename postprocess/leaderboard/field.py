"""Who meets whom in one dimension, and their ERTs on the same functions and targets."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...suites.objective import Array, Kind
from ..comparison.lineup import Lineup, ProblemSet
from ..read.curve import Curve
from ..stats import measures
from .archive import Archive, Archived, is_named

# A random point does not reach a target in every trial if many data sets need this many
# evaluations for it. So an ERT of 1 there shows a fixed, lucky start, and that is the origin.
HARD_AT_FIRST, MANY = 10, 0.25
USUAL_TRIALS = 15  # on each function in nearly all archived data sets, if the suite has so many
AGREEMENT = 1e-3  # of published ERTs with those of the same trials
TELLING = 3  # ERTs, which two data sets do not share by chance


@dataclass(frozen=True, eq=False)
class Field:
    """ERTs are arrays of (function, target), and those of the rivals have a first axis more."""

    dimension: int
    budget: int
    functions: list[int]
    targets: list[float]
    hard: NDArray[np.bool]  # the targets that no random first point reaches
    rivals: list[Archived]
    erts: Array
    budgets: Array  # the rivals' own, as far as the tables show: 0 if they do not
    at_origin: NDArray[np.bool]  # by rival
    reference: Array | None
    problems: ProblemSet
    trials: dict[str, dict[int, list[Curve]]]  # the user's solvers', by label and function
    usual_trials: int  # of the archived data sets, on each function
    all_functions: int  # the number that the tables have
    complete: bool  # as in `Archive`
    twins: dict[str, Archived]  # by label, compared data that stand among the rivals instead

    def fewest_trials(self, label: str) -> int:
        return min(len(self.trials[label][f]) for f in self.functions)

    def erts_of(self, label: str) -> Array:
        return np.array([measures.ert(self.trials[label][f], self.targets) for f in self.functions])

    def resampled_erts(self, label: str) -> Array | None:
        """Bootstrap replicates, as a first axis. There are none if a function has a lone trial."""
        replicates = []
        for f in self.functions:
            trials = self.trials[label][f]
            times = measures.runtimes(trials, self.targets)
            spent = np.minimum(times, [[trial.evaluations] for trial in trials])
            means = measures.resampled(trials, np.stack([spent, np.isfinite(times)], axis=1), f)
            if means is None:
                return None
            with np.errstate(divide="ignore"):
                replicates.append(means[:, 0] / means[:, 1])
        return np.stack(replicates, axis=1)


def field_of(lineup: Lineup, archive: Archive, dimension: int) -> Field | None:
    """On the functions that the experiment's own solvers share. None if no data set has them."""
    own = {s.label for s in lineup.solvers if not s.origin and s.label != lineup.baseline}
    problems = lineup.problem_set(dimension, may_narrow=own.__contains__)
    functions = problems.functions
    if dimension not in archive.dimensions or not set(functions) <= set(archive.functions):
        return None
    d = archive.dimensions.index(dimension)
    columns = [archive.functions.index(f) for f in functions]
    rows = np.flatnonzero(~np.isnan(archive.spent[d][:, columns]).any(axis=1))
    if not len(rows):
        return None
    reference = archive.reference[d, columns]
    slow, known = archive.erts > HARD_AT_FIRST, ~np.isnan(archive.erts)
    hard = slow.sum(axis=1) > MANY * known.sum(axis=1)
    # On other kinds of problem, a first hit can also come from a narrower starting box, or from
    # the feasible initial solution.
    hard &= lineup.suite.log_format.kind is Kind.PLAIN
    field = Field(
        dimension,
        lineup.budgets[dimension],
        functions,
        archive.targets,
        hard[d, columns],
        rivals=[archive.data_sets[row] for row in rows],
        erts=archive.erts[d, rows][:, columns],
        budgets=np.nanmax(archive.spent[d, rows], axis=1),
        at_origin=np.any(starts_at_origin(archive.erts[:, rows], hard[:, None]), axis=0),
        reference=None if np.isnan(reference).any() else reference,
        problems=problems,
        trials={
            label: {f: lineup.by_label[label].curves[f, dimension] for f in functions}
            for label in problems.solvers
        },
        usual_trials=min(USUAL_TRIALS, len(lineup.suite.instances)),
        all_functions=len(archive.functions),
        complete=archive.complete,
        twins={},
    )
    compared = (label for label in field.trials if lineup.by_label[label].origin)
    twins = {label: twin for label in compared if (twin := _twin_of(field, label))}
    trials = {label: own for label, own in field.trials.items() if label not in twins}
    return replace(field, trials=trials, twins=twins)


def _twin_of(field: Field, label: str) -> Archived | None:
    """The rival with the same ERTs. Where too few targets were reached, the name must fit too."""
    erts = field.erts_of(label)
    agree = np.isclose(field.erts, erts, rtol=AGREEMENT).all(axis=(1, 2))
    alike = [field.rivals[row] for row in np.flatnonzero(agree)]
    if named := [rival for rival in alike if is_named(rival, label)]:
        return named[0]
    telling = np.count_nonzero(np.isfinite(erts) & (erts > 1)) >= TELLING
    return alike[0] if alike and telling else None


def starts_at_origin(erts: Array, hard: NDArray[np.bool]) -> NDArray[np.bool]:
    """Whether all trials reached a hard target with their first evaluation, by the leading axes."""
    return np.any(hard & (erts < 1.01), axis=(-2, -1))
