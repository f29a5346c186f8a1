"""Deriving trials.csv and the COCO folders from the store."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from ..suites.logger import rebased
from ..suites.objective import Log
from .results import Results, TrialResult, best_found, read, usable
from .store import Store
from .trial import unpacked

CSV_COLUMNS = TrialResult._fields[: TrialResult._fields.index("seconds") + 1]
NO_VALUE = 3e21  # what COCO logs for an infinite value


def export(store: Store, folder: Path) -> Results:
    """Bring the exports into line with the store. A file that is right already is not touched."""
    results = read(store, folder)
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(CSV_COLUMNS)
    writer.writerows(trial[: len(CSV_COLUMNS)] for trial in results.trials)
    _write(folder / "trials.csv", table.getvalue())

    best = best_found(results.trials, results.suite)
    by_label = {label: list(rows) for label, rows in groupby(results.trials, lambda t: t.solver)}
    for entry in store.entries():
        data, ids, written = folder / "data" / entry.label, store.columns(entry, "id"), set()
        for function, trials in groupby(by_label.get(entry.label, ()), lambda t: t.function):
            logs = [(t, _log(t, store.log(*ids[t.case]), best)) for t in trials]
            for name, text in _function_files(entry.label, function, logs):
                _write(data / name, text)
                written.add(data / name)
        _prune(data, written)
    return results


def _log(trial: TrialResult, packed: bytes | None, best: dict[tuple[int, ...], float]) -> Log:
    if not packed or not usable(trial):
        return _unsuccessful(trial)
    log = unpacked(packed)
    return rebased(log, best[trial.case[:2]]) if trial.case[:2] in best else log


def _function_files(
    label: str, function: int, logs: list[tuple[TrialResult, Log]]
) -> Iterator[tuple[str, str]]:
    """One function's files, as COCO's observer writes them in a serial loop."""
    name = re.sub(r"[^\w .+=&-]", "_", label, flags=re.ASCII)  # COCO's index is ASCII, with commas
    index = []
    for dimension, group in groupby(logs, lambda pair: pair[0].dimension):
        ordered = [log for _, log in sorted(group, key=lambda pair: pair[0].repetition)]
        stem = f"data_f{function}/bbobexp_f{function}_DIM{dimension}"
        fullest = max(ordered, key=lambda log: len(log.header))  # a real one, if there is any
        header = re.sub(r"algId = '[^']*'", f"algId = '{name}'", fullest.header)
        index += [header, "% ", ", ".join([f"{stem}.dat", *(log.entry for log in ordered)])]
        for suffix in fullest.files:
            yield stem + suffix, "".join(log.files.get(suffix, "") for log in ordered)
    yield f"bbobexp_f{function}.info", "\n".join(index)


def _unsuccessful(trial: TrialResult) -> Log:
    """A trial with no log of its own counts as one that spent its budget and reached no target.

    Left out, or charged only what it had spent, it would flatter the solver's ERT.
    """
    suite = re.sub(r"[^\w-]", "_", trial.suite, flags=re.ASCII)
    header = (
        f"suite = '{suite}', funcId = {trial.function}, DIM = {trial.dimension}, "
        "Precision = 1.000e-08, algId = '', logger = 'bbob', data_format = 'bbob-new2'"
    )
    note = f"% no result ({trial.status}): counted as a trial that reached no target\n"
    origin = " +0.0000e+00" * trial.dimension if trial.dimension < 7 else ""  # as wide as COCO's
    values = f" {NO_VALUE:+.9e}" * 3
    text = note + "".join(f"{count} 0{values}{origin}\n" for count in sorted({1, trial.budget}))
    files = {".dat": text, ".tdat": text, ".mdat": note, ".rdat": note}
    return Log(header, f"{trial.instance}:{trial.budget}|{NO_VALUE:.1e}", files)


def _write(file: Path, text: str) -> None:
    content = text.encode()
    if file.is_file() and file.read_bytes() == content:
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.new")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _prune(folder: Path, keep: set[Path]) -> None:
    """Remove the COCO files of settings that the label no longer stands for."""
    for file in [*folder.glob("*bbobexp_f*"), *folder.glob("data_f*/*bbobexp_f*")]:
        if file not in keep:
            file.unlink()
    for place in [*folder.glob("data_f*"), folder]:
        if place.is_dir() and not any(place.iterdir()):
            place.rmdir()
