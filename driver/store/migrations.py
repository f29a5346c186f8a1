"""Bringing a store of an earlier format up to the present one.

A step knows two formats by heart, and uses none of the code that reads and writes the present one.
"""

import json
import re
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Callable
from math import inf
from typing import Any

from ...solvers.common.spec import parse
from ..loading.identity.released import FIRST_DIGESTS
from ..loading.identity.sources import built_in_digest, short_hash

Json = dict[str, Any]

# The built-in solvers by their source in format 1, whose first commit differed by a dead method.
BUILT_IN = {digest: name for name, digest in FIRST_DIGESTS.items()} | {
    "0306e01d7d583400": "acor",
    "38c4c14e81ada00d": "bandit",
    "0b94c0a52c8a11d6": "cmaes",
    "37f328303b71e760": "de",
    "5816daeed4649fb9": "nelder-mead",
    "906fe3a320d89da7": "one-plus-one",
    "8cf434b7c1edb964": "slsqp",
    "64bac9fa06df4d66": "spso2011",
}
# The options with which a solver's second revision does what its first did by default.
FIRST_DEFAULTS: dict[str, Json] = {
    "eamd": {"pace": "paper"},
    "coso": {"restart": "position"},
    "pso": {"restart": "position"},
    "bandit": {"axes": "domain"},
    "explorit": {"promote": "P1", "income": "gain", "leave": "either", "test": "round"},
}
# A label leaves out an option that has its default, and these are the second revision's.
SECOND_DEFAULTS: dict[str, Json] = {"explorit": {"promote": "P2", "leave": "both"}}
EXPLORITS_OPEN_POINTS = {
    *("quantile", "move", "join", "drop", "promote", "income", "leave", "test"),
    *("energy_tolerance", "space_size"),
}
EXPLORITS_READING_A = {
    "move": "one",
    "join": "P1",
    "promote": "P1",
    "income": "remainder",
    "test": "round",
    "energy_tolerance": 1e-6,
}
NO_SOURCE = short_hash([])  # format 1's digest of a compiled module, and of some namespace packages
CONSTRAINED_LOGS = "bbob-constrained"  # in format 2, the log format of any suite with constraints
SHARED = (
    "An earlier bbob-arena took this solver and another for the same, so these may be the "
    "other's trials. Run it again."
)


def migrate(database: sqlite3.Connection) -> None:
    """Take all steps in one transaction, which SQLite undoes if the process dies within it."""
    database.execute("BEGIN IMMEDIATE")
    with database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        while version in STEPS:
            STEPS[version](database)
            version += 1
        database.execute(f"PRAGMA user_version = {version}")


def _from_1_to_2(database: sqlite3.Connection) -> None:
    for statement in (
        "ALTER TABLE entries RENAME TO labels",
        "ALTER TABLE labels RENAME label TO name",
        "ALTER TABLE trials RENAME setup TO key",
        "ALTER TABLE trials ADD constraint_evaluations INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE trials ADD libraries TEXT NOT NULL DEFAULT ''",
        """CREATE TABLE initial_values (
            suite TEXT NOT NULL, function INTEGER NOT NULL, dimension INTEGER NOT NULL,
            value REAL NOT NULL, PRIMARY KEY (suite, function, dimension))""",
    ):
        database.execute(statement)
    for (text,) in database.execute("SELECT info FROM suite").fetchall():
        info = {"revision": 1, "logs": "bbob", **json.loads(text)}
        database.execute("UPDATE suite SET info = ?", (json.dumps(info),))

    labels, targets = {}, defaultdict(set)
    for row, name, text in database.execute(
        "SELECT id, name, settings FROM labels ORDER BY shown DESC"
    ):
        label = {"remark": "", **json.loads(text)}
        label |= label.pop("setup") | {"selections": label.pop("blocks")}
        del label["label"]
        labels[row, name] = label
        targets[_key(label)].add(target_of(label["spec"]))
    for (row, name), old in labels.items():
        if solver := BUILT_IN.get(old["source"]):
            new = _as_revised(solver, old)
        elif len(targets[_key(old)]) > 1:
            new = old | {"source": f"{old['source']}.shared", "remark": SHARED}
        else:
            new = old
        # A trial may be there twice, under two sources of one revision. The shown one goes first.
        keys = _key(new), _key(old)
        database.execute("UPDATE OR IGNORE trials SET key = ? WHERE key = ?", keys)
        if solver and new["options"] != old["options"]:
            new = _also_as_typed(database, name, solver, old, new)
        database.execute("UPDATE labels SET settings = ? WHERE id = ?", (json.dumps(new), row))


def _from_2_to_3(database: sqlite3.Connection) -> None:
    for statement in (
        "ALTER TABLE trials ADD best_x BLOB",
        *(
            f"ALTER TABLE trials ADD {count} INTEGER NOT NULL DEFAULT 0"
            for count in ("nan", "raised", "outside", "constraint_calls")
        ),
        "UPDATE trials SET constraint_calls = constraint_evaluations WHERE constraint_evaluations",
        """CREATE TABLE samples (
            suite TEXT NOT NULL, function INTEGER NOT NULL, dimension INTEGER NOT NULL,
            sample TEXT NOT NULL, PRIMARY KEY (suite, function, dimension))""",
    ):
        database.execute(statement)
    for digest, text in database.execute("SELECT key, info FROM suite").fetchall():
        info = json.loads(text)
        # Of the built-in suites, those with `only_in` for every function have groups too.
        collection = info["only_in"].keys() == info["functions"].keys() and not info["groups"]
        optima, constrained = _told_by_logs(database, digest, info) if collection else ({}, [])
        info |= {"collection": collection, "optima": optima, "constrained": constrained}
        info |= {"scales": {}, "maximized": [], "joint": [], "instances_differ": not collection}
        database.execute("UPDATE suite SET info = ?", (json.dumps(info),))
        query = "SELECT function, dimension, value FROM initial_values WHERE suite = ?"
        for f, d, value in database.execute(query, (digest,)).fetchall():
            if not (f in optima and f in constrained):  # there it may hold a violation
                centre = [[value + optima.get(f, 0) if value < 1e21 else inf], [value < 1e21]]
                row = digest, f, d, json.dumps(centre)
                database.execute("INSERT INTO samples VALUES (?, ?, ?, ?)", row)
    database.execute("DROP TABLE initial_values")
    _raise_revision(database, "explorit", 2, _with_explorits_stop)


def _with_explorits_stop(label: Json, adapted: bool) -> Json:
    """Its third revision restarts by default, and gives the second's trials if told not to.

    Its restarts are those that `--restarts` made, unless that started an adapter afresh too.
    """
    if label["restarts"] and not adapted:
        return label
    spec = label["spec"] and f"{label['spec']},restarts=false"
    return label | {"options": label["options"] | {"restarts": False}, "spec": spec}


def _from_3_to_4(database: sqlite3.Connection) -> None:
    _raise_revision(database, "explorit", 3, _with_explorits_reading)
    # A Python object keeps its key. But the methods describe it by the options of its call.
    for row, text in database.execute("SELECT id, settings FROM labels").fetchall():
        label = json.loads(text)
        if (call := label.get("call")) and call[0] == "explorit":
            call[1] = _explorits_options(call[1])
            settings = json.dumps(label)
            database.execute("UPDATE labels SET settings = ? WHERE id = ?", (settings, row))


def _with_explorits_reading(label: Json, adapted: bool) -> Json:
    """Its fourth revision gives the third's trials under reading B, which an open point implies."""
    spec = label["spec"]
    if spec and not parse(spec)[0].options.keys() & EXPLORITS_OPEN_POINTS:
        spec += ",reading=B"
    return label | {"options": _explorits_options(label["options"]), "spec": spec}


def _explorits_options(options: Json) -> Json:
    """The fewest with which its fourth revision does what its third did with these."""
    if EXPLORITS_READING_A.items() <= options.items():
        others = {name: v for name, v in options.items() if name not in EXPLORITS_READING_A}
        return others | {"reading": "A"}
    return options if options.keys() & EXPLORITS_OPEN_POINTS else options | {"reading": "B"}


def _from_4_to_5(database: sqlite3.Connection) -> None:
    """No key changes here: the versions of a label's libraries come with its next run."""
    for row, text in database.execute("SELECT id, settings FROM labels").fetchall():
        label = json.loads(text) | {"libraries": {}, "origin": ["", ""]}
        file = re.fullmatch(r"(.*\.py)(:[\w.]+)?", target_of(label["spec"]))
        if file and "." in label["source"] and label["remark"] != SHARED:  # nor has an adapter
            label["origin"] = [file[1], label["source"]]
        database.execute("UPDATE labels SET settings = ? WHERE id = ?", (json.dumps(label), row))


def _from_5_to_6(database: sqlite3.Connection) -> None:
    database.execute(
        """CREATE TABLE recordings (
            trial INTEGER PRIMARY KEY REFERENCES trials, crc INTEGER NOT NULL, log BLOB NOT NULL)"""
    )


def _raise_revision(
    database: sqlite3.Connection, solver: str, revision: int, revise: Callable[[Json, bool], Json]
) -> None:
    """File a built-in solver's trials under its next revision, with the options that give them.

    `revise` puts those options into a label, and is told whether that has an adapter.
    """
    before, after = built_in_digest(solver, revision), built_in_digest(solver, revision + 1)
    sources = {before: after} | {
        short_hash((before, adapter, 1)): short_hash((after, adapter, 1))
        for adapter in ("penalty", "scalarise")
    }
    for row, text in database.execute("SELECT id, settings FROM labels").fetchall():
        if (old := json.loads(text))["source"] not in sources:
            continue
        new = revise(old, old["source"] != before) | {"source": sources[old["source"]]}
        database.execute("UPDATE trials SET key = ? WHERE key = ?", (_key(new), _key(old)))
        database.execute("UPDATE labels SET settings = ? WHERE id = ?", (json.dumps(new), row))


def _told_by_logs(
    database: sqlite3.Connection, digest: str, info: Json
) -> tuple[dict[int, float], list[int]]:
    """The optima of a user's functions, and those with constraints. The next run knows better."""
    labels = (json.loads(text) for (text,) in database.execute("SELECT settings FROM labels"))
    keys = {_key(label) for label in labels if label["suite"] == digest}
    optima, constrained = {}, set()
    query = """SELECT key, function, constraint_evaluations, coalesce(best_f, 1e999), best_delta_f,
        log FROM trials JOIN logs ON trial = id"""
    for key, f, asked, value, error, log in database.execute(query):
        if key not in keys:
            continue
        if f not in optima and f not in info["unknown_optimum"]:
            text = json.loads(zlib.decompress(log))["files"][".dat"]
            optima[f] = float(re.findall(r"Fopt \((.*?)\)", text)[0])
        # Only an infeasible point makes the logged error less than that of the best value.
        infeasible = f in optima and value - optima[f] > 1.001 * error + 1e-11 * abs(optima[f])
        if info["logs"] == CONSTRAINED_LOGS and (asked or infeasible):
            constrained.add(f)
    if info["logs"] == CONSTRAINED_LOGS and not constrained:
        constrained = set(map(int, info["functions"]))
    return optima, sorted(constrained)


STEPS = {1: _from_1_to_2, 2: _from_2_to_3, 3: _from_3_to_4, 4: _from_4_to_5, 5: _from_5_to_6}


def _as_revised(solver: str, label: Json) -> Json:
    """A built-in solver's label, in the terms of the last revision that can give its trials."""
    if solver not in FIRST_DEFAULTS:
        return label | {"source": built_in_digest(solver, 1)}
    added = {k: v for k, v in FIRST_DEFAULTS[solver].items() if k not in label["options"]}
    kept = label["options"].items() - SECOND_DEFAULTS.get(solver, {}).items()
    return label | {
        "source": built_in_digest(solver, 2),
        "options": dict(sorted(kept)) | added,
        "spec": label["spec"] + "".join(f",{k}={v}" for k, v in added.items()),
    }


def _new_defaults_matter(solver: str, options: Json, dimension: int, budget: int) -> bool:
    if solver == "eamd":
        from ...solvers.eamd import population_size

        size = population_size(dimension, budget, **options)
        return not options.get("population") and size != 30 * dimension
    return not (solver == "bandit" and options.get("projection") == "none")


def _also_as_typed(
    database: sqlite3.Connection, name: str, solver: str, old: Json, spelt_out: Json
) -> Json:
    """Where the new defaults change nothing, file the trials under the options as typed too.

    Gives the label to keep: as it was typed, if that is true of all its trials.
    """
    plain = old | {"source": spelt_out["source"]}
    rest = "budget, function, dimension, instance, repetition, seed, run, status, evaluations, "
    rest += "best_f, best_delta_f, seconds, cpu_seconds, error"
    copy = f"INSERT OR IGNORE INTO trials (key, {rest}) SELECT ?, {rest} FROM trials WHERE id = ?"
    copy_log = "INSERT INTO logs SELECT ?, crc, log FROM logs WHERE trial = ?"
    find = "SELECT id FROM trials WHERE key = ? AND budget = ? AND dimension = ?"
    changed = False
    for dimension in {d for _, dimensions, _, _ in old["selections"] for d in dimensions}:
        budget = old["budgets"][str(dimension)]
        if _new_defaults_matter(solver, old["options"], dimension, budget):
            changed = True
            continue
        for (row,) in database.execute(find, (_key(spelt_out), budget, dimension)).fetchall():
            if (added := database.execute(copy, (_key(plain), row))).rowcount:
                database.execute(copy_log, (added.lastrowid, row))
    if changed:
        return spelt_out
    database.execute("INSERT INTO labels VALUES (NULL, ?, 0, ?)", (name, json.dumps(spelt_out)))
    return plain


def _key(label: Json) -> str:
    names = "source", "attribute", "options", "seed", "engine", "restarts", "suite"
    return short_hash(json.dumps({name: label[name] for name in names}, sort_keys=True))


def target_of(spec: str) -> str:
    return parse(spec)[0].target.removesuffix(":fmin").removeprefix("./") if spec else ""
