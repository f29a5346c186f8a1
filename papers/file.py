"""A paper's file, or a folder's experiment.toml. Its keys are the keywords of `api.run`."""

import inspect
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import UnionType
from typing import Any, Union, get_args, get_origin

import msgspec

from .. import api
from ..driver.files import parse_toml
from ..driver.store.experiment.file import Entry
from ..driver.store.experiment.paths import located, move_data, move_solver, move_suite, relative
from ..suites.errors import InputError, unknown

Settings = dict[str, Any]  # keywords of `api.run`
Place = tuple[str | int, ...]  # the keys and indices that lead to a value

KEYS = {name: p.annotation for name, p in inspect.signature(api.run).parameters.items()}
WORDS = {bool: "true or false", int: "a number", float: "a number", str: "a text in quotes"}


@dataclass(frozen=True)
class Paper:
    file: Path
    text: str
    shared: Settings  # the keys above the tables
    tables: list[Settings]  # each [[run]]. A file with none is one run, if it names solvers.
    stored: dict[str, Entry]  # by label, in an experiment.toml

    @property
    def folder(self) -> Path:
        """What its paths are relative to."""
        return self.file.absolute().parent

    @property
    def runs(self) -> list[Settings]:
        return [self.shared | table for table in self.tables]

    def fault(self, place: Place, text: object) -> InputError:
        """An error that starts with the line of this key or table."""
        line = _line(self.text, place) if place else None
        return InputError(f"{self.file}{f', line {line}' if line else ''}: {text}")


def read_paper(file: Path) -> Paper:
    """Check the keys and the types of their values. No code is loaded."""
    try:
        data = file.read_bytes()
        content = parse_toml(data)
    except OSError as error:
        raise InputError(f"cannot read {str(file)!r}: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{str(file)!r} is not UTF-8 text. Save it as that.") from None
    except ValueError as error:
        in_a_path = re.search("Unescaped|hex value", str(error))
        hint = " Write paths with / or in 'single quotes'." if in_a_path else ""
        raise InputError(f"{str(file)!r} is not valid TOML: {error}.{hint}") from None
    tables, stored = content.pop("run", []), content.pop("stored", {})
    paper = Paper(file, data.decode("utf-8-sig"), content, [], {})
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise paper.fault(("run",), "each run starts with the line [[run]], in double brackets.")
    try:
        paper.stored.update(msgspec.convert(stored, dict[str, Entry]))
    except ValueError as error:
        raise paper.fault(("stored",), f"the table 'stored' is damaged: {error}.") from None
    _check(paper, content, ())
    for number, table in enumerate(tables):
        _check(paper, table, ("run", number))
    paper.tables.extend(tables or ([] if paper.stored else [{}]))
    return paper


def move_paths(settings: Settings, old: Path, new: Path) -> Settings:
    """The settings that mean in the folder `new` what these mean in `old`."""
    moved = dict(settings)
    if isinstance(solvers := settings.get("solvers"), Mapping):
        moved["solvers"] = {label: move_solver(spec, old, new) for label, spec in solvers.items()}
    elif solvers:
        moved["solvers"] = [move_solver(spec, old, new) for spec in listed(solvers)]
    if "suite" in settings:
        moved["suite"] = move_suite(settings["suite"], old, new)
    if "compare" in settings:
        moved["compare"] = [move_data(data, old, new) for data in listed(settings["compare"])]
    if "output" in settings:
        moved["output"] = relative(located(settings["output"], old), new)
    return moved


def listed(value: str | Iterable[str]) -> list[str]:
    return [value] if isinstance(value, str) else list(value)


def _check(paper: Paper, table: Settings, place: Place) -> None:
    for key, value in table.items():
        if key not in KEYS:
            valid = [*KEYS] if place else [*KEYS, "run"]
            raise paper.fault((*place, key), unknown("key", key, valid))
        if not _fits(value, KEYS[key]):
            wanted = " or ".join(dict.fromkeys(filter(None, map(_word, _choices(KEYS[key])))))
            raise paper.fault((*place, key), f"{key} takes {wanted}, not {value!r}.")


def _choices(annotation: Any) -> tuple[Any, ...]:
    """Of all that `object` allows, a file can hold a name."""
    if get_origin(annotation) in (Union, UnionType):
        return get_args(annotation)
    return (str if annotation is object else annotation,)


def _fits(value: object, annotation: Any) -> bool:
    """A number may be a text, such as "10k", as on the command line."""
    for choice in _choices(annotation):
        origin = get_origin(choice)
        if isinstance(value, list | dict):
            if origin is (Mapping if isinstance(value, dict) else Iterable):
                items = value.values() if isinstance(value, dict) else value
                return all(_fits(item, get_args(choice)[-1]) for item in items)
        elif type(value) in ((int, float, str) if choice in (int, float) else (choice,)):
            return True
    return False


def _word(choice: Any) -> str:
    return "a list of those" if get_origin(choice) is Iterable else WORDS.get(choice, "")


def _line(text: str, place: Place) -> int | None:
    """The first line after the longest start of the text that is valid without this place."""
    lines, lacking = text.split("\n"), 0
    for count in range(1, len(lines) + 1):
        with suppress(ValueError):  # within a value of several lines
            value: Any = parse_toml("\n".join([*lines[:count], ""]).encode())
            try:
                for step in place:
                    value = value[step]
                return lacking + 1
            except LookupError:
                lacking = count
    return None
