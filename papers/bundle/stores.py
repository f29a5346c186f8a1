"""A fresh copy of a store, which tells nothing of where it was made."""

import csv
import json
import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...driver.account.tuning import SETTINGS
from ...driver.files import write_table
from ...driver.label import Label
from ...driver.loading import naming
from ...driver.loading.adapting import Call
from ...driver.store.database import Store
from ...driver.store.folder import TUNING, opened
from ...driver.store.format import FILE, read_label, write_label
from ...solvers.common.spec import joined, parse
from ...suites.errors import InputError
from .code import file_of
from .privacy import bare_error, is_absolute, last_part, without_paths

COMMAND = "bbob-arena repeat trials"  # in place of the one that was typed


class Names(dict[str, str]):
    """The new names of solvers and suites, by their old ones. Any other loses its folders."""

    def __missing__(self, target: str) -> str:
        file = file_of(target)
        return last_part(file) + target.removeprefix(file)

    def spec(self, text: str, target: str | None = None) -> str:
        if not text:
            return ""
        spec = parse(text)[0]
        options = {name: str(without_paths(value)) for name, value in spec.options.items()}
        return joined(target or self[spec.target], options)


def copy_store(folder: Path, to: Path) -> None:
    """As it is at one moment, in today's format, with that of its tuning. `to` is a new folder."""
    to.mkdir(parents=True)
    with opened(folder, thorough=True) as store:
        store.execute("VACUUM INTO ?", (str(to / FILE),))
    if (folder / TUNING / FILE).is_file():
        copy_store(folder / TUNING, to / TUNING)
        with suppress(FileNotFoundError):
            (to / TUNING / SETTINGS).write_bytes((folder / TUNING / SETTINGS).read_bytes())


def scrub(folder: Path, names: Names, targets: dict[str, str]) -> None:
    """Clean a copy. `targets` is by label, as one path may have meant two files in two folders."""
    clean = folder / f"{FILE}.new"
    with closing(sqlite3.connect(folder / FILE, isolation_level=None)) as database:
        store = Store(database, folder)
        with store.transaction():
            paths = _paths_in_names(store)
            _scrub_labels(store, names, targets, paths)
            _scrub_runs(store, names, paths)
            database.create_function("bare", 1, bare_error)
            store.execute("UPDATE trials SET error = bare(error) WHERE error != ''")
        store.execute("VACUUM INTO ?", (str(clean),))  # the old text is still in the free pages
    clean.replace(folder / FILE)
    if (folder / TUNING).is_dir():
        scrub(folder / TUNING, names, targets)
    if (folder / SETTINGS).is_file():
        with (folder / SETTINGS).open(newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        kept = ([names.spec(row["spec"]), row["status"], row["score"]] for row in rows)
        write_table(folder / SETTINGS, ("spec", "status", "score"), kept)


def _paths_in_names(store: Store) -> set[str]:
    """A label is named after its options. These are the paths among them, as a name spells them."""
    options = [own["options"] for run in store.runs().values() for own in run["solvers"].values()]
    options += [label.options | label.call.options for label in store.every_label()]
    paths = (value for own in options for value in own.values() if is_absolute(value))
    return {re.sub(naming.RESERVED, "_", path) for path in paths}


def _scrub_labels(store: Store, names: Names, targets: dict[str, str], paths: set[str]) -> None:
    rows = store.execute("SELECT id, name, shown, settings FROM labels").fetchall()
    for row, name, shown, text in rows:
        label = read_label(name, text)
        in_key = [option for option, value in label.options.items() if is_absolute(value)]
        in_name = any(path in name for path in paths)
        if shown and in_key:
            raise InputError(
                f"the option {in_key[0]} of {name} is an absolute path. It is part of the "
                "trials' key, so it cannot be taken out. Run the solver with a relative path, "
                "and take this label out with bbob-arena remove."
            )
        if shown and in_name:
            raise InputError(f"the label {name} spells out a path. Use bbob-arena rename on it.")
        if in_key or in_name:
            store.execute("DELETE FROM labels WHERE id = ?", (row,))
        else:
            settings = write_label(_scrubbed(label, names, targets.get(name) if shown else None))
            store.execute("UPDATE labels SET settings = ? WHERE id = ?", (settings, row))


def _scrubbed(label: Label, names: Names, target: str | None) -> Label:
    return replace(
        label,
        spec=names.spec(label.spec, target),
        suite_spec=names[label.suite_spec],
        call=Call(*without_paths(list(label.call))),
        origin=label.origin._replace(name=names[label.origin.name]),
    )


def _scrub_runs(store: Store, names: Names, paths: set[str]) -> None:
    written = set()
    for row, run in store.runs().items():
        solvers = {}
        for name, own in run["solvers"].items():
            spec = names.spec(own["spec"])
            solvers[spec if name == own["spec"] else name] = own | {"spec": spec}
        clean: dict[str, Any] = run | {"command": COMMAND, "solvers": solvers}
        text = json.dumps(without_paths(clean))
        for path in sorted(paths, key=lambda path: (-len(path), path)):
            text = text.replace(json.dumps(path)[1:-1], "...")
        while text in written:  # no two rows may be equal, and shards differed by their commands
            text += " "
        written.add(text)
        store.execute("UPDATE runs SET provenance = ? WHERE id = ?", (text, row))


def texts_of(file: Path) -> Iterator[bytes]:
    """All the text in a store, whatever its tables are, with the packed parts unpacked."""
    with closing(sqlite3.connect(file)) as database:
        tables = database.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall()
        for (table,) in tables:
            for row in database.execute(f'SELECT * FROM "{table}"'):
                yield "\n".join(value for value in row if isinstance(value, str)).encode()
                for packed in (value for value in row if isinstance(value, bytes)):
                    with suppress(zlib.error):  # a point
                        yield zlib.decompress(packed)
