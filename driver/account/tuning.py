"""The tuning that an output folder records of its solvers."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..label import Label
from ..loading.identity.released import earlier_digests
from ..store.folder import TUNING, opened
from ..store.format import FILE
from ..store.results import Results

SETTINGS = "settings.csv"  # beside the tuning's store: those of the latest search


class Tuned(NamedTuple):
    """All that `tune` and `score` ran of one solver on one suite, validation included."""

    settings: int
    same_suite: bool  # as the experiment's
    cells: frozenset[tuple[int, int]]  # as function and dimension
    instances: frozenset[int]
    budget: int  # the largest
    winner: str  # the best setting of the latest search, if that was of this solver


def tunings(results: Results) -> dict[Tuned, list[str]]:
    """Each with the labels of its solver. Raises `InputError` if the record is damaged."""
    folder = results.output / TUNING
    if not (folder / FILE).is_file():
        return {}
    columns = "run, key, function, dimension, instance, budget"
    with opened(folder) as store, store.transaction():
        runs = store.runs()
        trials = store.execute(f"SELECT DISTINCT {columns} FROM trials").fetchall()
    found: dict[Tuned, list[str]] = {}
    for label in results.solvers:
        for tuned in _of_label(label, runs, trials, folder):
            found.setdefault(tuned, []).append(label.name)
    return found


def _of_label(
    label: Label, runs: dict[int, dict[str, Any]], trials: list[tuple[Any, ...]], folder: Path
) -> Iterator[Tuned]:
    by_suite: dict[str, dict[int, str]] = {}  # the solver's runs, each with the name that it gave
    for run, provenance in runs.items():
        for name, solver in provenance["solvers"].items():
            if _is_same_solver(label, solver):
                by_suite.setdefault(solver["suite"], {})[run] = solver["spec"] or name
    for suite, names in by_suite.items():
        own = [trial[1:] for trial in trials if trial[0] in names]
        if len({key for key, *_ in own}) < 2:  # scoring one setting is no tuning
            continue
        keys, functions, dimensions, instances, budgets = zip(*own, strict=True)
        yield Tuned(
            settings=len(set(keys)),
            same_suite=suite in (label.suite, *earlier_digests(label.suite)),
            cells=frozenset(zip(functions, dimensions, strict=True)),
            instances=frozenset(instances),
            budget=max(budgets),
            winner=_winner(folder, names[max(names)]) if max(names) == max(runs) else "",
        )


def _is_same_solver(label: Label, solver: dict[str, Any]) -> bool:
    """Whatever its options. A spec tells it even after its code was edited."""
    target = label.spec.partition(",")[0]
    if target and target == solver["spec"].partition(",")[0]:
        return True
    sources = label.source, *earlier_digests(label.source)
    return solver["source"] in sources and solver["attribute"] == label.attribute


def _winner(folder: Path, defaults: str) -> str:
    """That of the latest search, if it started from these defaults. Of equals it is the first."""
    with suppress(OSError, LookupError, ValueError, TypeError, csv.Error):
        with (folder / SETTINGS).open(newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        if rows[0]["spec"] == defaults:
            complete = (row for row in rows if row["status"] == "complete")
            return max(complete, key=lambda row: float(row["score"]))["spec"]
    return ""
