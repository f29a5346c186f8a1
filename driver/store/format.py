"""The store's format: its tables, and the JSON in them. docs/store.md describes it.

Nothing reaches the file but what is named here. A change needs a new `FORMAT` and a migration,
unless it is a descriptive field of `SuiteInfo`.
"""

import json
from typing import Any

from ...suites.registry import described
from ...suites.suite import DESCRIPTIVE, SuiteInfo
from ..label import Label, Selection
from ..loading.adapting import Call
from ..loading.code import revised
from ..loading.origin import Origin

FILE = "store.sqlite"
JOURNAL = f"{FILE}-journal"  # SQLite has it beside the file during a commit
APPLICATION = 0x42424F42  # "BBOB"
FORMAT = 6
SCHEMA = f"""
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE suite (key TEXT NOT NULL, info TEXT NOT NULL);
CREATE TABLE runs (id INTEGER PRIMARY KEY, provenance TEXT NOT NULL UNIQUE);
CREATE TABLE labels (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, shown INTEGER NOT NULL, settings TEXT NOT NULL);
CREATE TABLE trials (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL, budget INTEGER NOT NULL,
    function INTEGER NOT NULL, dimension INTEGER NOT NULL, instance INTEGER NOT NULL,
    repetition INTEGER NOT NULL, seed INTEGER NOT NULL, run INTEGER NOT NULL REFERENCES runs,
    status TEXT NOT NULL, evaluations INTEGER NOT NULL, best_f REAL, best_delta_f REAL,
    seconds REAL NOT NULL, cpu_seconds REAL NOT NULL, error TEXT NOT NULL,
    constraint_evaluations INTEGER NOT NULL DEFAULT 0, libraries TEXT NOT NULL DEFAULT '',
    best_x BLOB, nan INTEGER NOT NULL DEFAULT 0, raised INTEGER NOT NULL DEFAULT 0,
    outside INTEGER NOT NULL DEFAULT 0, constraint_calls INTEGER NOT NULL DEFAULT 0,
    UNIQUE (key, budget, function, dimension, instance, repetition));
CREATE TABLE logs (
    trial INTEGER PRIMARY KEY REFERENCES trials, crc INTEGER NOT NULL, log BLOB NOT NULL);
CREATE TABLE recordings (
    trial INTEGER PRIMARY KEY REFERENCES trials, crc INTEGER NOT NULL, log BLOB NOT NULL);
CREATE TABLE samples (
    suite TEXT NOT NULL, function INTEGER NOT NULL, dimension INTEGER NOT NULL,
    sample TEXT NOT NULL, PRIMARY KEY (suite, function, dimension));
"""
# The columns of `trials` that tell one from another, and those that hold its record.
IDENTITY = ("key", "budget", "function", "dimension", "instance", "repetition")
OUTCOME = (
    *("status", "evaluations", "constraint_evaluations", "best_f", "best_delta_f"),
    *("seconds", "cpu_seconds", "error", "libraries"),
    *("best_x", "nan", "raised", "outside", "constraint_calls"),
)
# The tables that hold a trial's packed parts. They have the same columns.
PACKED = ("logs", "recordings")
LABEL = (
    *("spec", "source", "attribute", "options", "seed", "engine", "restarts", "suite"),
    *("suite_spec", "budget", "budgets", "selections", "baseline", "remark", "call"),
    *("libraries", "origin"),
)
SUITE = (
    *("name", "functions", "dimensions", "instances", "last_instance", "only_in", "groups"),
    *("unknown_optimum", "engines", "cocopp", "revision", "logs"),
    *("collection", "optima", "scales", "maximized", "constrained", "joint"),
    *DESCRIPTIVE,
)


def write_label(label: Label) -> str:
    return json.dumps({field: getattr(label, field) for field in LABEL})


def read_label(name: str, text: str) -> Label:
    data = json.loads(text)
    data["budgets"] = {int(dimension): budget for dimension, budget in data["budgets"].items()}
    data["selections"] = tuple(
        Selection(tuple(f), tuple(d), tuple(i), r) for f, d, i, r in data["selections"]
    )
    data["call"] = Call(*data.get("call", ()))  # earlier formats did not look into Python objects
    data["origin"] = Origin(*data["origin"])
    return Label(name, **{field: data[field] for field in LABEL})


def write_suite(suite: SuiteInfo) -> str:
    return json.dumps({field: getattr(suite, field) for field in SUITE})


def read_suite(key: str, text: str) -> SuiteInfo:
    data = json.loads(text)
    suite = SuiteInfo(**{field: _typed(field, data[field]) for field in SUITE if field in data})
    built_in = key == revised(suite.name, suite.revision)  # a user's key is a hash of its code
    return described(suite) if built_in else suite


def _typed(field: str, value: Any) -> Any:
    """JSON has lists for tuples, and text for the numbers that are keys."""
    if isinstance(value, dict):
        return {k if field == "groups" else int(k): _typed("", v) for k, v in value.items()}
    return tuple(value) if isinstance(value, list) else value
