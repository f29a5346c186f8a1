"""Runs with restarts, read as runs without them: each trial up to its first restart."""

from dataclasses import replace

import numpy as np

from ..postprocess.read import logs
from ..postprocess.read.curve import Curve
from .common.lab import Runs


class FirstLaunches:
    """What `runs`, of one dimension and one repetition, would have been without restarts."""

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        self._restarts: dict[str, dict[tuple[int, int], int]] = {}

    def curves(self, label: str, function: int) -> list[Curve]:
        if label not in self._restarts:
            self._restarts[label] = self._first_restarts(label)
        restarts = self._restarts[label]
        return [
            before(curve, restarts.get((function, curve.instance)))
            for curve in self._runs.curves(label, function)
        ]

    def _first_restarts(self, label: str) -> dict[tuple[int, int], int]:
        """By function and instance: the first evaluation of the second launch, if there was one.

        In COCO's .rdat file a line with % opens a trial, and each other line is of a restart.
        """
        found: dict[tuple[int, int], int] = {}
        for file in logs.data_files(self._runs.folder / "data" / label):
            instances, instance = iter(file.instances), 0
            for line in file.path.with_suffix(".rdat").read_text(encoding="utf-8").splitlines():
                if line.startswith("%"):
                    instance = next(instances)
                else:
                    found.setdefault((file.function, instance), int(line.split()[0]))
        return found


def before(curve: Curve, restart: int | None) -> Curve:
    """The part of a trial that comes before its evaluation number `restart`."""
    if restart is None:
        return curve
    kept = int(np.searchsorted(curve.steps, restart))
    steps, errors = curve.steps[:kept], curve.errors[:kept]
    return replace(curve, evaluations=restart - 1, steps=steps, errors=errors)
