"""Watching a sweep for what its user would not notice: lost seeds, stray files, slow trials."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..suites.cache_folder import cache_folder
from ..suites.fast.cache import candidates
from .parallel.backend import Workers
from .plan import Plan
from .progress import Progress
from .trial import FAULTS, Record, Trial

INTERVAL = 2.0  # seconds between looks at the running trials and at the working folder


class Watch:
    def __init__(
        self, plan: Plan, doubted: list[Trial], progress: Progress, workers: Workers
    ) -> None:
        self._progress, self._workers = progress, workers
        self._twice: dict[object, list[Record]] = {(t.label, t.id): [] for t in doubted}
        self._stand_in = plan.suite.collection  # whether the repeats are on another function
        self._looked = time.monotonic()
        all_ours = all(solver.built_in for solver in plan.solvers.values())
        self._files = None if all_ours else _working_files()

    def after(self, records: list[tuple[Trial, Record]]) -> Iterator[str]:
        """What there is to say once these records have arrived."""
        for trial, record in records:
            if record.status in FAULTS or (trial.key and self._stand_in):
                continue
            runs = self._twice.get((trial.label, trial.id), [])
            runs.append(record)
            if len({(each.evaluations, each.best_f) for each in runs}) > 1:
                del self._twice[trial.label, trial.id]
                where = f"a stand-in for {trial.id}" if self._stand_in else trial.id
                yield (
                    f"{trial.label} does not repeat from its seed: two runs on {where} "
                    "differed, so nobody can reproduce its trials. If it or its library has a "
                    "generator of its own, give it int(rng.integers(1, 2**31)), or in a program "
                    "the seed that it reads. If it keeps state in an installed package or in "
                    "compiled code, reset that at the start of each trial, or each trial depends "
                    "on those before it."
                )
        finished = self._progress.done == self._progress.total
        if finished or time.monotonic() - self._looked >= INTERVAL:
            yield from self._stray_files()
            yield from self._progress.stragglers([] if finished else self._workers.running())
            self._looked = time.monotonic()

    def _stray_files(self) -> Iterator[str]:
        if self._files is not None and (new := sorted(_working_files() - self._files)):
            self._files = None  # once is enough
            yield (
                f"New in the working folder: {', '.join(new[:3])}{', ...' * (len(new) > 3)}. If a "
                "solver writes there, its trials can overwrite each other's files. Turn its output "
                "off (in pycma: 'verb_log': 0), or give each trial a file of its own."
            )


def _working_files() -> set[str]:
    """Without Python's cache and ours, and the folders that lead to ours."""
    caches = [folder.resolve() for folder in candidates()]
    with suppress(RuntimeError):  # there is no home
        caches.append(cache_folder().resolve())
    here = Path.cwd().resolve()
    ours = {"__pycache__"} | {f.name for c in caches for f in (c, *c.parents) if f.parent == here}
    files = {file.name for file in Path().glob("[!.]*")} - ours
    return {name for name in files if not (here in caches and name.startswith("kernel-"))}
