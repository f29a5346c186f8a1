"""COCO's suites with two objectives. Its own observer computes the hypervolume."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import cocoex
import numpy as np

from ..logs.pairs import PAIRS, groups_of
from ..objective import Array, Log, Objective
from ..suite import ARCHIVING, Suite, SuiteInfo
from .single import DIMENSIONS, FUNCTIONS, Observed

FRONT = 60  # the most points of a trial's front that its log keeps
LAST_INSTANCE = 15  # beyond it, cocoex reads memory that it has freed


@dataclass(frozen=True)
class BiObjectiveSuite(Suite):
    info: SuiteInfo

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        # By its index, so that the log numbers the problem as one of the whole suite.
        which = f"dimensions: {dimension} function_indices: {function} instance_indices: {instance}"
        return ObservedPair(cocoex.Suite(self.info.name, "", which), engine == ARCHIVING)


class ObservedPair(Observed):
    """Its log has a sample of the final front, and with `archive` all that ever were on it."""

    objectives = 2

    def __init__(self, suite: cocoex.Suite, archive: bool) -> None:
        self._archive = archive
        super().__init__(suite)
        self.nadir = self._problem.largest_fvalues_of_interest

    def _observe(self) -> cocoex.Observer:
        cocoex.log_level("error")  # else each trial without a reference value prints a warning
        points = "all" if self._archive else "final"
        options = f"result_folder: log algorithm_name: ALG log_nondominated: {points}"
        observer = cocoex.Observer("bbob-biobj", options)
        self._problem.observe_with(observer)  # this opens its files
        return observer

    def one(self, x: Array) -> float:
        return float(self._problem(x)[0])

    def both(self, x: Array) -> Array:
        return self._problem(x)

    def close(self) -> Log | None:
        evaluations = self._problem.evaluations
        self._problem.free()  # this completes the log
        try:
            return self._read(evaluations) if evaluations else None
        finally:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _read(self, evaluations: int) -> Log:
        paths = {path.suffix: path for path in sorted(self._folder.rglob("*.*"))}
        archive = paths[".adat"] if self._archive else paths.pop(".adat")
        files = {suffix: path.read_text() for suffix, path in paths.items()}
        index = files.pop(".info")
        self._require_whole(files, index, evaluations)
        reference = re.findall(r"reference value = (\S+)", files[".dat"])[0]
        self.indicator = float(files[".tdat"].split()[-1]) - float(reference)
        files[".front"] = self._front(archive)
        return Log(index.splitlines()[0], index.rpartition(", ")[2], files)

    def _front(self, archive: Path) -> str:
        assert self.nadir is not None
        front = non_dominated(np.loadtxt(archive, comments="%", usecols=(1, 2), ndmin=2))
        heading = "% instance = {}, points = {}, nadir = {:.10g} {:.10g}\n"
        lines = (f"{first:.10g} {second:.10g}\n" for first, second in thinned(front, self.nadir))
        return heading.format(self.instance, len(front), *self.nadir) + "".join(lines)


def non_dominated(values: Array) -> Array:
    """The rows (n, 2) that no other equals or betters in both columns, by the first column."""
    values = values[np.lexsort(values.T[::-1])]
    best_before = np.minimum.accumulate(values[:-1, 1])
    return values[np.append(True, values[1:, 1] < best_before)]


def thinned(front: Array, nadir: Array) -> Array:
    """At most `FRONT` points, evenly along the part that adds to the hypervolume, if any does."""
    if (inside := (front <= nadir).all(axis=1)).any():
        front = front[inside]
    if len(front) <= FRONT:
        return front
    way = (np.abs(front - front[0]) / np.abs(front[-1] - front[0])).sum(axis=1)  # from 0 to 2
    return front[np.unique(way.searchsorted(np.linspace(0, 2, FRONT)))]


def _suite(
    name: str,
    functions: int,
    dimensions: tuple[int, ...],
    instances: int,
    paper: str,
    tables: str = "",
) -> Suite:
    numbers = range(1, functions + 1)
    groups: dict[str, tuple[int, ...]] = {}
    for f in sorted(numbers, key=groups_of):
        title = " / ".join(group[2:] for group in groups_of(f))
        groups[title] = (*groups.get(title, ()), f)
    info = SuiteInfo(
        name,
        {f: " / ".join(FUNCTIONS[part] for part in PAIRS[f]) for f in numbers},
        dimensions,
        tuple(range(1, instances + 1)),
        last_instance=LAST_INSTANCE,
        groups=groups,
        engines=(ARCHIVING, "coco"),
        cocopp=True,
        logs="bbob-biobj",
        coco=True,
        comparable=tuple(range(1, instances + 1)) if instances < LAST_INSTANCE else (),
        references=(paper,),
        tables=tables,
    )
    return BiObjectiveSuite(info)


# The default instances are those that cocopp reads. Only 1-10 have reference values.
SUITES = {
    suite.info.name: suite
    for suite in (
        _suite("bbob-biobj", 55, DIMENSIONS, 10, "brockhoff2022biobj", tables="bbob-biobj"),
        _suite("bbob-biobj-ext", 92, DIMENSIONS, 10, "brockhoff2022biobj"),
        _suite("bbob-biobj-mixint", 92, (5, 10, 20, 40, 80, 160), 15, "tusar2019mixint"),
    )
}
