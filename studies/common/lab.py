"""Where a study gets its runs: ordinary output folders, filled by `api.run`, so that it resumes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ... import api
from ...driver import progress
from ...driver.plan import make_plan
from ...driver.store.folder import opened
from ...driver.store.results import Solution, TrialResult, read
from ...driver.trial import TrialId
from ...postprocess.read.curve import Curve
from ...postprocess.read.store import read_curves

SEED = 1


@dataclass
class Runs:
    """The trials that a study asked for. Their folder may hold more, from a larger scale."""

    folder: Path
    suite: str
    trials: list[TrialResult]

    @property
    def failed(self) -> list[TrialResult]:
        return [trial for trial in self.trials if trial.failed]

    def curves(
        self, label: str, function: int | None = None, dimension: int | None = None
    ) -> list[Curve]:
        """A solver's trials, by function, dimension, instance and repetition.

        On a collection they hold values, as solvers get them, in place of errors.
        """
        found = [
            self._curves[label, trial.id]
            for trial in self.trials
            if trial.solver == label
            and function in (None, trial.function)
            and dimension in (None, trial.dimension)
        ]
        if not found:
            raise LookupError(f"{self.folder} has no such trials of {label!r}")
        return found

    def solutions(self, label: str, function: int) -> list[Solution]:
        """On a collection: each trial's best feasible point, and its value with the user's sign."""
        return [curve.solution for curve in self.curves(label, function) if curve.solution]

    @cached_property
    def _curves(self) -> dict[tuple[str, TrialId], Curve]:
        with opened(self.folder) as store:
            results = replace(read(store), trials=self.trials)
            curves = read_curves(store, results)
        return {(t.solver, t.id): curve for t, curve in zip(self.trials, curves, strict=True)}


@dataclass
class Lab:
    """A study's output folder. `prefix` keeps the folders of a rehearsal apart."""

    output: Path
    prefix: str = ""
    jobs: int | None = None
    quiet: bool = False
    images: str | Path | None = None  # the user's folder, for a study that takes one
    parts: list[Runs] = field(default_factory=list)

    def run(self, part: str, solvers: Sequence[str], **experiment: Any) -> Runs:
        """Run what the subfolder `part` lacks. `experiment` is as in `api.run`: suite, budget..."""
        experiment.setdefault("engine", "coco")  # a study's figures must not move with a default
        plan = make_plan(solvers, seed=SEED, baseline=False, **experiment)
        folder = self.output / (self.prefix + part)
        if not self.quiet:
            progress.say(f"{folder.name}: {', '.join(plan.solvers)} on {plan.suite.name}")
        results = api.run(
            solvers,
            seed=SEED,
            no_baseline=True,
            summary_only=True,
            hints=False,  # they name options that a study does not have
            output=folder,
            jobs=self.jobs,
            quiet=self.quiet,
            **experiment,
        )
        planned = set(plan.selection.ids(plan.suite))
        trials = [t for t in results.trials if t.solver in plan.solvers and t.id in planned]
        self.parts.append(Runs(folder, plan.suite.name, trials))
        return self.parts[-1]
