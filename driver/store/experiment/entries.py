"""Keeping experiment.toml in line with the store: where each label's code is, and how it ran."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from ....solvers.common.adapters import ADAPTERS
from ....suites.errors import InputError
from ...label import Label
from ...loading.adapting import adapted_digest
from ...loading.code import from_file
from ...loading.identity.released import earlier_digests
from ...loading.programs.code import from_program
from ...plan import Plan
from ..database import Store
from ..results import standing
from .file import Entry, Experiment, Report, read_experiment, write_experiment
from .paths import located, relative, solver_file, suite_file
from .runs import runs_of


def update(store: Store, experiment: Experiment | None = None, fresh: Iterable[str] = ()) -> None:
    """Write the file from the store and from `experiment`, by default the file as it is.

    The code of the labels `fresh` has only just been read.
    """
    if not (suite := store.suite()):
        return
    known = experiment or read_experiment(store.folder)
    labels = [label for label in standing(store) if label.suite == suite[0]]
    entries, fresh, digests = {}, set(fresh), _Digests()
    for label in labels:
        entry = known.entries.get(label.name) or _guess(label, store)
        entry = replace(entry, source=label.source, suite=label.suite, omitted=False, note="")
        if not label.suite_spec or not label.spec:
            part = "solver" if label.suite_spec else "suite"
            note = f"It cannot be written down, since its {part} was a Python object."
            entry = replace(entry, omitted=True, note=note)
        elif label.name not in fresh:
            entry = _trace(label, entry, store.folder, digests)
        entries[label.name] = entry
    gone: dict[str, str | None] = dict.fromkeys(known.entries.keys() - entries.keys())
    runs, entries = runs_of(labels, entries, store.folder)
    write_experiment(store.folder, Experiment(runs, _relabel(known.report, gone), entries))


def enter(store: Store, plan: Plan, shard: tuple[int, int] | None, report: Report | None) -> None:
    """Before a run's first trial, so that the file can resume it. An earlier report stays."""
    experiment = read_experiment(store.folder)
    here = relative(Path.cwd(), store.folder)
    for label in plan.labels:
        shards = ["{}/{}".format(*shard)] if shard else []
        before = experiment.entries.get(label.name)
        if shards and before and before.source == label.source:
            shards = sorted({*before.shards, *shards}) if before.shards else []
        experiment.entries[label.name] = Entry(
            label.source, label.suite, here, plan.timeout, shards
        )
    experiment.report = experiment.report or report
    update(store, experiment, fresh=plan.solvers)


def renamed(folder: Path, old: str, new: str) -> Experiment:
    experiment = read_experiment(folder)
    entries = {new if name == old else name: entry for name, entry in experiment.entries.items()}
    return Experiment([], _relabel(experiment.report, {old: new}), entries)


def merged(output: Path, parts: list[Path]) -> Experiment:
    """As the stores are merged, the last part's label holds. Its shards make up the whole."""
    whole = Experiment()
    for folder in output, *parts:
        part = read_experiment(folder)
        whole.report = whole.report or (part.report and part.report.move(folder, output))
        for name, entry in part.entries.items():
            place = relative(folder / entry.folder, output)
            whole.entries[name] = replace(entry, folder=place, shards=[])
    return whole


def _relabel(report: Report | None, names: Mapping[str, str | None]) -> Report | None:
    """With these new names. A label that has none is gone."""
    if not report:
        return None
    only = [new for label in report.only or () if (new := names.get(label, label))]
    against = report.against and names.get(report.against, report.against)
    return replace(report, only=only or None, against=against)


def _guess(label: Label, store: Store) -> Entry:
    """For a label from before the file."""
    query = "SELECT max(run) FROM trials WHERE key = ?"
    last = store.runs().get(store.execute(query, (label.key,)).fetchone()[0], {})
    return Entry(label.source, label.suite, relative(Path.cwd(), store.folder), last.get("timeout"))


class _Digests(dict[Path, str]):
    """Of files as they are now, each read once. No code runs for this."""

    def __missing__(self, file: Path) -> str:
        self[file] = ""
        with suppress(InputError, OSError, SyntaxError, ValueError):
            code = from_file(str(file)) if file.suffix == ".py" else from_program(str(file))
            self[file] = code.digest if code else ""
        return self[file]


def is_same_code(stored: str, now: str) -> bool:
    """Whether code with the digest `now` made trials that are stored under this one.

    A suite's digest may have words before it, a solver may have run through an adapter, and an
    earlier release's digest may lack a part.
    """
    plain = now, *earlier_digests(now)
    adapted = (adapted_digest(digest, adapter) for digest in plain for adapter in ADAPTERS)
    return stored.endswith((*plain, *adapted))


def starts_of(entry: Entry | None, output: Path) -> list[Path]:
    """Where to look for a label's code: where it was, then here, then above the output folder."""
    typed_in = [Path(os.path.realpath(output / entry.folder))] if entry else []
    return list(dict.fromkeys([*typed_in, Path.cwd(), *output.resolve().parents]))


def _trace(label: Label, entry: Entry, output: Path, digests: _Digests) -> Entry:
    """The entry with the folder that has the label's files, and a note if they have changed."""
    found = []
    for folder in starts_of(entry, output):
        named = {
            solver_file(label.spec, folder): label.source,
            suite_file(label.suite_spec): label.suite,
        }
        files = {name: located(name, folder) for name in named if name}
        if all(map(os.path.isfile, files.values())):
            now = {name: digests[file] for name, file in files.items()}
            changed = [n for n in files if not now[n] or not is_same_code(named[n], now[n])]
            note = f"{' and '.join(changed)} changed after its trials." if changed else ""
            found.append(replace(entry, folder=relative(folder, output), note=note))
            if not changed:
                return found[-1]
    note = f"It is left out, since a file of {label.spec} on {label.suite_spec} was not found."
    return found[0] if found else replace(entry, omitted=True, note=note)
