"""A suite's log format: its targets, and all that the harness must know of its logs' text.

The driver and the report reach a format through `SuiteInfo.log_format`, so a suite with another
one adds a class here and no branch there.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ..objective import Array, Kind, Log
from .logger import INF_LOGGED, MOST_COORDINATES, NO_VALUE, header
from .pairs import groups_of

# A solver's logs: each function, with the trials of each dimension in the order that they stand in.
Logs = Iterable[tuple[int, Mapping[int, Sequence[Log]]]]
NO_RESULT = "% no result ({}): counted as a trial that reached no target\n"


class Entry(NamedTuple):
    """A data file in an index, with an item for each of its trials."""

    function: int
    dimension: int
    path: str
    items: Sequence[str]


class LogFormat(ABC):
    """How one of COCO's observers measures trials and writes them down."""

    kind: Kind
    targets: Array  # the errors that a trial can reach, falling
    table_targets: Array  # the few that tables of running times show
    patterns: tuple[str, ...]  # globs for every file that `files` can name
    reference: str  # the label of the artificial solver that cocopp compares with, where it has one
    symbol = "f"  # of the quantity whose error is measured
    measure = ""  # what a reader must know of errors and evaluations, if they are not as on bbob

    @property
    def final_target(self) -> float:
        """The error at which a problem counts as solved."""
        return float(self.table_targets[-1])

    @abstractmethod
    def final_error(self, log: Log) -> float:
        """The least error that the trial reached."""

    @abstractmethod
    def unsuccessful(
        self, suite: str, function: int, dimension: int, instance: int, budget: int, status: str
    ) -> Log:
        """The log of a trial that left none: it spent its budget and reached no target.

        Left out, or charged only what it had spent, the trial would flatter its solver's ERT.
        """

    @abstractmethod
    def files(self, label: str, logs: Logs) -> Iterator[tuple[str, str]]:
        """A solver's files, each as a path within its folder and its text."""

    @abstractmethod
    def index(self, suite: str, entries: Iterable[Entry]) -> str:
        """An .info file for cocopp, which holds no text but ours."""


class BbobFormat(LogFormat):
    """The format of COCO's `bbob` observer: one objective, whose error is f − f_opt."""

    kind = Kind.PLAIN
    reference = "best 2009"
    _read_as = "bbob"  # cocopp aligns today's format twice, for constraints; this one only once
    targets = 10.0 ** (np.arange(10, -41, -1) / 5)  # 51, from 1e2 down to 1e-8
    table_targets = np.array([1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8])
    patterns = ("*bbobexp_f*", "data_f*/*bbobexp_f*")

    def final_error(self, log: Log) -> float:
        last_line = log.files[".dat"].rstrip().rpartition("\n")[2]
        return float(last_line.split()[2])

    def unsuccessful(
        self, suite: str, function: int, dimension: int, instance: int, budget: int, status: str
    ) -> Log:
        note = NO_RESULT.format(status)
        values = f" {INF_LOGGED:+.9e}" * 3
        origin = " +0.0000e+00" * dimension if dimension <= MOST_COORDINATES else ""
        text = note + "".join(f"{count} 0{values}{origin}\n" for count in sorted({1, budget}))
        return Log(
            header(suite, function, dimension, observed=False),
            f"{instance}:{budget}|{INF_LOGGED:.1e}",
            {".dat": text, ".tdat": text, ".mdat": note, ".rdat": note},
        )

    def files(self, label: str, logs: Logs) -> Iterator[tuple[str, str]]:
        for function, dimensions in logs:
            index = []
            for dimension, trials in dimensions.items():
                stem = f"data_f{function}/bbobexp_f{function}_DIM{dimension}"
                entry = ", ".join([f"{stem}.dat", *(log.entry for log in trials)])
                index += [_named(_fullest(trials).header, "algId", label), "% ", entry]
                for suffix in _fullest(trials).files:
                    yield stem + suffix, _joined(trials, suffix)
            yield f"bbobexp_f{function}.info", "\n".join(index)

    def index(self, suite: str, entries: Iterable[Entry]) -> str:
        lines = []
        for function, dimension, path, items in entries:
            opening = header(suite, function, dimension, observed=False)
            lines += [opening.replace("bbob-new2", self._read_as), "%", ", ".join([path, *items])]
        return "\n".join(lines) + "\n"


class ConstrainedFormat(BbobFormat):
    """The same observer, with the constraints' calls in the second column. Targets are cocopp's."""

    kind = Kind.CONSTRAINED
    _read_as = "bbob-new2"
    targets = BbobFormat.targets[:41]  # down to 1e-6
    table_targets = np.array([1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-6])
    measure = (
        "Evaluations count the calls of the objective and of the constraints together. A point's "
        "error is the amount by which its value exceeds the optimum, plus the amounts by which it "
        "breaks the constraints."
    )

    def final_error(self, log: Log) -> float:
        error = super().final_error(log)
        return error if error < NO_VALUE else inf


class FeasibleFormat(ConstrainedFormat):
    """For a collection with constraints. Only feasible points count, and the targets are bbob's."""

    targets, table_targets = BbobFormat.targets, BbobFormat.table_targets


class BiObjectiveFormat(LogFormat):
    """The format of COCO's `bbob-biobj` observer, and our .front files. Targets are cocopp's."""

    kind = Kind.BIOBJECTIVE
    reference = "best 2016"
    symbol = "I"
    # 58: ten a decade from 1 to 1e-5, then 0, and six that take a front better than the reference.
    targets = np.concatenate(
        [10.0 ** (np.arange(0, -51, -1) / 10), [0], -(10.0 ** (np.arange(-25, -19) / 5))]
    )
    table_targets = np.array([1e0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5])
    patterns = ("*_hyp.info", "*/bbob-biobj*")
    measure = (
        "A trial's error is the amount by which the hypervolume of all its points falls short of "
        "COCO's reference value, with the objectives scaled so that the ideal point is (0, 0) and "
        "the nadir point (1, 1). Until a point dominates the nadir point, the least distance to "
        "that square is added. Where COCO has no reference value, it takes 1."
    )

    def final_error(self, log: Log) -> float:
        return float(log.files[".tdat"].split()[-1])

    def unsuccessful(
        self, suite: str, function: int, dimension: int, instance: int, budget: int, status: str
    ) -> Log:
        note, counts = NO_RESULT.format(status), sorted({1, budget})
        text = note + "".join(f"{n}\t{INF_LOGGED:.15e}\t{INF_LOGGED:.15e}\n" for n in counts)
        return Log(
            self._header(suite, "_".join(groups_of(function))),
            f"{instance}:{budget}|{INF_LOGGED:.1e}",
            {".dat": text, ".tdat": text, ".rdat": note},
        )

    def files(self, label: str, logs: Logs) -> Iterator[tuple[str, str]]:
        headers: dict[str, str] = {}
        entries: dict[str, list[Entry]] = {}
        for function, dimensions in logs:
            folder = "_".join(groups_of(function))
            for dimension, trials in dimensions.items():
                opening = max(_fullest(trials).header, headers.get(folder, ""), key=len)
                headers[folder], mixint = opening, "'bbob-biobj-mixint'" in opening
                f = (
                    f"bbob-biobj-mixint_f{function:03d}"
                    if mixint
                    else f"bbob-biobj_f{function:02d}"
                )
                d = f"d{dimension:03d}" if mixint else f"d{dimension:02d}"
                items = [log.entry for log in trials]
                entries.setdefault(folder, []).append(
                    Entry(function, dimension, f"{f}_{d}_hyp.dat", items)
                )
                for ending in "_hyp.dat", "_hyp.tdat", "_hyp.rdat", ".mdat", ".front":
                    if text := _joined(trials, ending.removeprefix("_hyp")):
                        yield f"{folder}/{f}_{d}{ending}", text
                for instance, archive in _archives(trials).items():
                    yield f"archive/{f}_i{instance:02d}_{d}_nondom_all.adat", archive
        for folder, listed in entries.items():
            listed.sort(key=lambda entry: (entry.dimension, entry.function))
            opening = _named(headers[folder], "algorithm", label)
            yield f"{folder}_hyp.info", "\n".join([opening, "% ", *map(self._line, listed)])

    def index(self, suite: str, entries: Iterable[Entry]) -> str:
        return "\n".join([self._header(suite, "."), "%", *map(self._line, entries)]) + "\n"

    def _header(self, suite: str, folder: str) -> str:
        return f"suite = '{suite}', algorithm = 'ALG', indicator = 'hyp', folder = '{folder}'"

    def _line(self, entry: Entry) -> str:
        where = f"function = {entry.function:2d}, dim = {entry.dimension:2d}"
        return ", ".join([where, entry.path, *entry.items])


def _archives(trials: Sequence[Log]) -> dict[int, str]:
    """By instance. As in COCO, repetitions share a file."""
    found: dict[int, str] = {}
    for log in trials:
        if ".adat" in log.files:
            instance = int(log.entry.partition(":")[0])
            found[instance] = found.get(instance, "") + log.files[".adat"]
    return found


def _fullest(trials: Sequence[Log]) -> Log:
    """An observed trial, if any is."""
    return max(trials, key=lambda log: len(log.header))


def _joined(trials: Sequence[Log], suffix: str) -> str:
    return "".join(log.files.get(suffix, "") for log in trials)


def _named(opening: str, field: str, label: str) -> str:
    name = re.sub(r"[^\w .+=&-]", "_", label, flags=re.ASCII)  # the index is ASCII, with commas
    return re.sub(rf"{field} = '[^']*'", f"{field} = '{name}'", opening)


BBOB, CONSTRAINED, BIOBJECTIVE = BbobFormat(), ConstrainedFormat(), BiObjectiveFormat()
FEASIBLE = FeasibleFormat()
FORMATS: dict[str, LogFormat] = {
    "bbob": BBOB,
    "bbob-constrained": CONSTRAINED,
    "bbob-biobj": BIOBJECTIVE,
}
YARDSTICKS = {log_format.reference for log_format in FORMATS.values()}  # no solver has their labels
