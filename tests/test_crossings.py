"""Every command on every kind of suite, and what must hold wherever the two meet.

The suites come from the registry and the commands from the command line's own list.
"""

import csv
import json
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import COMMANDS, main
from bbob_arena.driver.loading.suites import chosen_suite
from bbob_arena.suites.cache_folder import FOLDER
from bbob_arena.suites.objective import Kind
from bbob_arena.suites.registry import NAMES
from published import page
from reports import ERTS, ask_cocopp, table
from support import data_of, rows, without_workers, write

OWN = {
    "with-optimum": "Function(bowl, BOX, optimum=3)",
    "without-optimum": "Function(bowl, BOX)",
    "maximised": "Function(lambda x: -bowl(x), BOX, maximize=True)",
    "constrained": "Function(bowl, BOX, constraints=lambda x: [x[0] - x[1]])",
}
OWN_FILE = """
from bbob_arena import Function
BOX = [(-5, 5)] * 2
def bowl(x):
    return float(3 + (x[0] - 1) ** 2 + 10 * (x[1] + 2) ** 2)
problems = [{0}, {0}]
"""
SOLVERS = {
    Kind.PLAIN: "one-plus-one",
    Kind.CONSTRAINED: "one-plus-one,adapter=penalty",
    Kind.BIOBJECTIVE: "one-plus-one,adapter=scalarise",
}
WITHOUT_EXPERIMENT = {"list", "clients", "check", "complexity", "study"}  # a study has its own


def arena(*words, **flags):
    named = (f"--{flag.replace('_', '-')}={value}" for flag, value in flags.items())
    assert main([*map(str, words), *named]) == 0


def numbers(folder):
    """Every CSV table of a fresh report and of its folder, without the timings."""
    arena("report", folder, "--summary-only")
    return tables(folder)


def tables(folder):
    found = {}
    for file in *folder.glob("*.csv"), *folder.glob("report/tables/*.csv"):
        with file.open(newline="", encoding="utf-8") as lines:
            found[file.name] = [row | {"seconds": ""} for row in csv.DictReader(lines)]
    assert found["trials.csv"] and found["ranking.csv"]
    return found


@dataclass
class Experiment:
    """The smallest experiment on a suite that still has two of everything."""

    suite: str
    home: Path

    def __post_init__(self):
        self.info = info = chosen_suite(self.suite)[0]
        self.dimension = min(d for d in info.dimensions for f in info.functions if info.has(f, d))
        self.functions = [f for f in info.functions if info.has(f, self.dimension)][:2]
        self.instances = list(info.instances[:2])
        if not info.compares(info.last_instance):  # its errors must not be pooled with the others
            self.instances.append(info.last_instance)
        self.solver = SOLVERS[info.log_format.kind]
        # Collections hold simulators, and a point in many dimensions is dear too.
        self.budget = 12 if self.dimension > 20 or (info.collection and self.suite in NAMES) else 40
        self.settings = {
            "suite": self.suite,
            "dimensions": self.dimension,
            "functions": ",".join(map(str, self.functions)),
            "instances": ",".join(map(str, self.instances)),
            "budget": self.budget,
            "jobs": 1,
        }

    def run(self, output, label="ours", **changes):
        settings = self.settings | changes | {"output": output}
        arena("run", "--no-report", "--quiet", solver=f"{self.solver},label={label}", **settings)

    @cached_property
    def folder(self):
        self.run(self.home / "whole")
        arena("report", self.home / "whole", "--summary-only")
        return self.home / "whole"

    @cached_property
    def numbers(self):
        return tables(self.folder)

    def copy(self, to):
        """Of the store alone, so that no table is left over from the original."""
        to.mkdir()
        shutil.copy(self.folder / "store.sqlite", to)
        return to


def resuming_changes_no_number(experiment, out, capsys):
    experiment.run(out, shard="2/3")
    assert bbob_arena.load(out).missing
    experiment.run(out)
    arena("run", "--from", out / "experiment.toml", output=out.with_name("again"), jobs=1)
    assert data_of(out.with_name("again")) == data_of(out)
    assert numbers(out) == experiment.numbers


def shards_change_no_number(experiment, out, capsys):
    parts = [out.with_name(f"part{k}") for k in (2, 1)]
    for k, part in zip((2, 1), parts, strict=True):
        experiment.run(part, shard=f"{k}/2")
    arena("merge", out, *parts)
    assert numbers(out) == experiment.numbers


def renaming_changes_no_number(experiment, out, capsys):
    arena("rename", experiment.copy(out), "ours", "zebra")
    renamed = json.dumps(numbers(out))
    assert '"ours"' not in renamed
    assert json.loads(renamed.replace("zebra", "ours")) == experiment.numbers


def a_removed_side_run_changes_no_number(experiment, out, capsys):
    experiment.copy(out)
    first = {"functions": experiment.functions[0], "instances": experiment.instances[0]}
    experiment.run(out, "short", **first, budget=experiment.budget // 2, seed=2)
    kept = [(row["solver"], row["seed"], row["best_f"]) for row in rows(out)]
    assert kept[:-1] == [(r["solver"], r["seed"], r["best_f"]) for r in rows(experiment.folder)]
    experiment.run(out, "more", **first, repetitions=2)
    arena("remove", out, "short", "more")
    assert numbers(out) == experiment.numbers


def a_solver_ties_with_its_export(experiment, out, capsys):
    archive = out.with_name("twin.tgz")
    arena("export", experiment.copy(out), "ours", to=archive, name="twin")
    arena("report", out, "--summary-only", compare=archive)
    found = tables(out)
    for name, columns in {"ranking": ("rank", "area", "share"), "ert": ("ert", "trials")}.items():
        ours, twins = (
            [float(row[c]) for row in found[f"{name}.csv"] if row["solver"] == s for c in columns]
            for s in ("ours", "twin")
        )
        assert ours and twins == pytest.approx(ours), name
    duels = [row for row in found["wins.csv"] if {row["solver"], row["other"]} == {"ours", "twin"}]
    assert duels and all(not row["better"] and float(row["z"]) == 0 for row in duels)


def a_report_can_be_repeated(experiment, out, capsys):
    shutil.copytree(experiment.folder, out)
    arena("report", out, "--summary-only", only="random-search", rank_budget=5)
    assert numbers(out) == experiment.numbers


def status_counts_the_trials(experiment, out, capsys):
    trials = len(experiment.functions) * len(experiment.instances)
    experiment.copy(out)
    capsys.readouterr()
    arena("status", out)
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    counts = [words[-3:] for words in lines if words and words[0] in ("ours", "random-search")]
    assert counts == [[str(trials), "0", "0"]] * 2


def a_replay_repeats_the_trial(experiment, out, capsys):
    trial = [row for row in experiment.numbers["trials.csv"] if row["solver"] == "ours"][-1]
    same = {name: trial[name] for name in ("function", "dimension", "instance", "budget")}
    capsys.readouterr()
    arena("replay", solver=experiment.solver, suite=experiment.suite, **same)
    said = capsys.readouterr().out
    assert (
        f" {int(trial['evaluations']) + int(trial['constraint_evaluations'])} evaluations" in said
    )
    if experiment.info.log_format.kind is not Kind.BIOBJECTIVE:
        assert float(said.split()[-1]) == float(trial["best_f"])


def the_leaderboard_changes_no_number(experiment, out, capsys):
    info, site = experiment.info, out.with_name("site")
    experiment.copy(out)
    if not info.tables:
        assert main(["leaderboard", str(out)]) == 2 and info.name in capsys.readouterr().err
        return
    cells = tuple((f, experiment.dimension) for f in experiment.functions)
    (site / info.tables / "2019").mkdir(parents=True)
    published = page({"ALG author": [20] * 7}, info.name, cells)
    (site / info.tables / "2019/pptables.html").write_bytes(published)
    with pytest.MonkeyPatch.context() as patch:  # else every later report would have the tables
        patch.setenv(FOLDER, str(out.with_name("cache")))
        arena("leaderboard", out, tables=site)
    found = tables(out)
    assert "ours" in {row["solver"] for row in found["leaderboard.csv"]}
    assert {name: found[name] for name in experiment.numbers} == experiment.numbers


def tuning_changes_no_number(experiment, out, capsys):
    pytest.importorskip("optuna")
    info = experiment.info
    unseen = [i for i in range(1, min(info.last_instance, 999) + 1) if i not in info.instances]
    if len(unseen) < 3:
        pytest.skip("the suite reports all its instances")
    settings = experiment.settings | {"functions": experiment.functions[0], "instances": unseen[0]}
    settings |= {"validation": f"{unseen[1]},{unseen[2]}", "output": experiment.copy(out)}
    arena("tune", experiment.solver, "--quiet", param="step=0.1..0.3", trials=2, **settings)
    assert list(out.glob("tuning/**/settings.csv"))
    assert numbers(out) == experiment.numbers


def a_solver_passes_its_own_gate(experiment, out, capsys):
    arena("gate", experiment.solver, save=out, **experiment.settings)
    capsys.readouterr()
    arena("gate", experiment.solver, against=out, suite=experiment.suite, jobs=1)
    assert "exactly as saved" in capsys.readouterr().out


def a_bundle_gives_the_same_tables(experiment, out, capsys):
    arena("bundle", experiment.folder, to=out.with_suffix(".zip"))
    shutil.unpack_archive(out.with_suffix(".zip"), out.parent)
    arena("repeat", "tables", out, jobs=1)
    assert tables(out / "results/whole") == experiment.numbers


CROSSINGS = {
    "bundle": a_bundle_gives_the_same_tables,
    "run": resuming_changes_no_number,
    "merge": shards_change_no_number,
    "rename": renaming_changes_no_number,
    "remove": a_removed_side_run_changes_no_number,
    "export": a_solver_ties_with_its_export,
    "report": a_report_can_be_repeated,
    "status": status_counts_the_trials,
    "replay": a_replay_repeats_the_trial,
    "leaderboard": the_leaderboard_changes_no_number,
    "tune": tuning_changes_no_number,
    "gate": a_solver_passes_its_own_gate,
}


@pytest.fixture(scope="module")
def experiments(tmp_path_factory):
    """Gives the experiment on a suite, which all tests share, or None if it needs an extra."""
    made = {}

    def on(name):
        if name not in made:
            home = tmp_path_factory.mktemp(name)
            own = name in OWN and str(write(home / "own.py", OWN_FILE.format(OWN[name])))
            try:
                made[name] = Experiment(own or name, home)
            except bbob_arena.InputError as error:
                if "pip install" not in str(error):
                    raise
                made[name] = None
        return made[name]

    with without_workers(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bbob_arena.driver.store.provenance._commit", lambda _: "")
        patch.setenv(FOLDER, str(tmp_path_factory.mktemp("cache")))
        yield on


def test_every_command_is_crossed_or_touches_no_experiment():
    with_bundle = ["repeat"]
    assert sorted([*CROSSINGS, *with_bundle, *WITHOUT_EXPERIMENT]) == sorted(COMMANDS)


@pytest.mark.parametrize("command", CROSSINGS)
@pytest.mark.parametrize("suite", [*NAMES, *OWN])
def test_crossing(suite, command, experiments, tmp_path, capsys):
    experiment = experiments(suite) or pytest.skip("the suite needs an extra")
    CROSSINGS[command](experiment, tmp_path / "out", capsys)


@pytest.mark.parametrize("suite", ["bbob-biobj", "bbob-biobj-ext"])
def test_instances_without_a_reference_value_change_no_statistic(suite, experiments, tmp_path):
    experiment = experiments(suite)
    comparable = filter(experiment.info.compares, experiment.instances)
    experiment.run(tmp_path, instances=",".join(map(str, comparable)))
    found = numbers(tmp_path)
    assert len(found["trials.csv"]) < len(experiment.numbers["trials.csv"])
    for name in "ert.csv", "ranking.csv", "wins.csv":
        assert found[name] == experiment.numbers[name], name


def test_erts_equal_those_of_cocopp(experiments):
    """On all suites at once, since cocopp is slow to start."""
    cases, ours = [], []
    for experiment in filter(None, map(experiments, NAMES)):
        for label in ("ours", "random-search") if experiment.info.cocopp else ():
            erts = [r for r in table(experiment.folder / "report", "ert") if r["solver"] == label]
            targets = list(dict.fromkeys(float(row["target"]) for row in erts))
            cases.append((str(experiment.folder / "data" / label), targets))
            ours.append(erts)
    assert np.isfinite([float(row["ert"]) for erts in ours for row in erts]).any()
    theirs = ask_cocopp(ERTS, json.dumps(cases))
    for (folder, targets), erts, by_problem in zip(cases, ours, theirs, strict=True):
        for row in erts:
            expected = by_problem["{function} {dimension}".format(**row)]
            assert float(row["ert"]) == pytest.approx(
                expected[targets.index(float(row["target"]))], rel=1e-12
            ), folder
