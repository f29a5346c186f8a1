"""Reading and writing experiment.toml. docs/experiments.md describes it.

The file is its own memory, for what the store does not know: where each command was typed, and the
options of the last report.
"""

import json
import os
import sys
import zlib
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import msgspec
import tomli_w
from msgspec import Struct, field

from ...files import parse_toml, write_atomically
from .paths import move_data

EXPERIMENT = "experiment.toml"
HEADING = (
    "To run this folder's labels again: bbob-arena run --from experiment.toml [--output NEW]",
    "Paths are relative to this file. Commands write it anew, so make your changes in a copy.",
)
SEAL = b"\n# A checksum, which tells whether this file was edited: "


class Report(Struct, omit_defaults=True):
    """The keywords of `run` that shape a report."""

    only: list[str] | None = None
    compare: list[str] = []
    rank_budget: str | None = None
    against: str | None = None
    summary_only: bool = False
    figures: bool | list[str] = False
    pdf: bool = False

    def move(self, old: Path, new: Path) -> "Report":
        compare = [move_data(data, old, new) for data in self.compare]
        return msgspec.structs.replace(self, compare=compare)


class Entry(Struct, omit_defaults=True):
    """How a label came into the folder."""

    source: str  # the digests of its solver's code and of its suite's, as the store has them
    suite: str
    folder: str  # the working folder of its command
    timeout: float | None = None
    shards: list[str] = []  # empty if all of its trials were asked for
    omitted: bool = False  # from the runs
    note: str = ""  # why, or what has changed since its trials


class Experiment(Struct):
    runs: list[dict[str, Any]] = []
    report: Report | None = None  # None if none was asked for
    entries: dict[str, Entry] = field(default_factory=dict)  # by label


def read_experiment(folder: Path) -> Experiment:
    """What is missing or damaged is empty, since the store can restore the most of it."""
    with suppress(OSError, ValueError, KeyError):  # a file of the user's own has no `stored`
        content = parse_toml((folder / EXPERIMENT).read_bytes())
        report = None if content.get("no_report") else content
        parts = {"runs": content.get("run", []), "entries": content["stored"]}
        return msgspec.convert(parts | {"report": report}, Experiment)
    return Experiment(report=_released_report(folder))


def write_experiment(folder: Path, experiment: Experiment) -> None:
    notes = [f"{name}: {entry.note}" for name, entry in experiment.entries.items() if entry.note]
    comments = "".join(f"# {_printable(line)}\n" for line in (*HEADING, *notes))
    report = msgspec.to_builtins(experiment.report) if experiment.report else {"no_report": True}
    parts = [comments, tomli_w.dumps({"output": ".", **report})]
    parts += [f"[[run]]\n{_run_table(run)}" for run in experiment.runs]
    stored = tomli_w.dumps({"stored": msgspec.to_builtins(experiment.entries)})
    parts.append(f"# The code that gave the stored trials, and where it was named.\n{stored}")
    _keep_if_edited(folder / EXPERIMENT)
    write_atomically(folder / EXPERIMENT, _sealed("\n".join(parts).encode(errors="replace")))


def record_report(folder: Path, report: Report) -> None:
    experiment = read_experiment(folder)
    experiment.report = report
    write_experiment(folder, experiment)


def _sealed(body: bytes) -> bytes:
    return body + SEAL + b"%08x\n" % zlib.crc32(body)


def _keep_if_edited(file: Path) -> None:
    """Rename a file that is not as we wrote it. Git may have changed its line ends."""
    if not os.path.lexists(file):
        return
    data = file.read_bytes().replace(b"\r\n", b"\n") if file.is_file() else b""
    if data != _sealed(data.rpartition(SEAL)[0]):
        names = (file.with_stem(f"{file.stem}-kept-{number}") for number in count(1))
        kept = file.rename(next(name for name in names if not os.path.lexists(name)))
        text = f"{file} is written anew by each command. Your version of it is now {kept.name}."
        print(text, file=sys.stderr)


def _run_table(run: dict[str, Any]) -> str:
    if isinstance(solvers := run.get("solvers"), dict):
        rest = {key: value for key, value in run.items() if key != "solvers"}
        return f"{tomli_w.dumps(rest)}[run.solvers]\n{tomli_w.dumps(solvers)}"
    return tomli_w.dumps(run)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _released_report(folder: Path) -> Report | None:
    """Releases up to 0.3.0 kept some options beside the page, and its files show the others."""
    pages = folder / "report"
    if not os.path.isdir(pages):  # noqa: PTH112 (never raises)
        return None
    chosen: dict[str, Any] = {"figures": any(pages.glob("figures/*")), "summary_only": True}
    with suppress(OSError):
        drawn = (pages / "cocopp" / ".stamp").read_bytes()
        chosen |= {"summary_only": False, "pdf": drawn.endswith(b"pdf=True")}
    with suppress(OSError, ValueError, TypeError):
        kept = json.loads((pages / ".options.json").read_bytes())
        named = dict(zip(("rank_budget", "against", "only", "compare"), kept, strict=True))
        return msgspec.convert(chosen | named, Report).move(folder, folder)
    return Report(**chosen)
