"""A program is a solver like any other: its header, its identity, and every command."""

import pickle
import shutil

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading.programs.code import from_program
from bbob_arena.solvers.common.spec import parse
from bbob_arena.suites import Problem
from bbob_arena.suites.errors import InputError
from programs import SUFFIX, WALKER, in_this_process, launched, program
from support import WINDOWS, WINE, Recorded, data_of, sphere, without_workers, write

MINE = f"mine{SUFFIX}"
SMALL = {"functions": "1,2", "dimensions": 2, "instances": 1, "budget": 20, "engine": "coco"}
QUIET = {"no_baseline": True, "no_report": True, "quiet": True, "jobs": 1}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(solver, **settings):
    with in_this_process():
        return bbob_arena.run(solver, **{**SMALL, **QUIET, "output": "out", **settings})


def test_the_header_and_that_no_text_meets_a_shell(tmp_path, capsys):
    name = "a $(touch b) & 'c;" + " %OS%" * (not WINE)  # whose cmd expands a value once more
    file = program(tmp_path / name, "print(*header, sep='\\n')")
    launched(file, step=0.5, budget_=True, name="`touch b` É")
    assert capsys.readouterr().err.splitlines() == [
        *("dimension 2", "budget 5", f"seed {np.random.default_rng(1).integers(1, 2**31)}"),
        *("lower -5.0 -5.0", "upper 5.0 5.0", "initial 0.0 0.0", "integrality 0 0"),
        *("objectives 1", "constraints 0"),
        *("option step 0.5", "option budget_ true", "option name `touch b` É"),
    ]
    assert list(tmp_path.iterdir()) == [file]


def test_whole_numbers_and_the_free_constraints_of_a_joint_problems_last_point(tmp_path, capsys):
    body = "print(given['integrality'], ask(0.25, 1.75), ask(0.25, 1.75, kind='g'))"
    problem = bbob_arena.Function(
        sum, [(0, 5)] * 2, integrality=[0, 1], constraints=lambda x: [-x[0], -x[1]], joint=True
    )
    file = program(tmp_path / "mine", body)
    assert run(file, suite=[problem], functions=1, budget=1).trials[0].status == "budget"
    assert "0 1 [2.25] [-0.25, -2.0]" in capsys.readouterr().err


@pytest.mark.parametrize("path", ["a, b/mine", "a,b/c,d.m", "c,d.R", "a,b/n=1/mine"])
def test_a_path_may_hold_commas(path):
    specs = parse(f"{path},data=a/b.m,c/d")
    assert [(spec.target, spec.options["data"]) for spec in specs] == [
        (path, "a/b.m"),
        (path, "c/d"),
    ]


def test_a_batch_is_cut_at_the_budget(tmp_path):
    objective = launched(program(tmp_path / "mine", "ask(*range(14))"))
    assert len(objective.points) == 5 and objective.refused


def test_a_change_runs_its_trials_again_and_its_own_files_do_not(tmp_path):
    file = program(tmp_path / "mine", "open('log.txt', 'a').write('more')" + WALKER)
    assert [len(run(MINE).ran) for _ in range(2)] == [2, 0]
    program(file, "ask(1, 2)")
    assert [trial.evaluations for trial in run(f"./{MINE}").ran] == [1, 1]


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        *[(name, True) for name in ("main.m", "other.m", "private/a.m", "+b/c.m", "lib/d.m")],
        *[(name, True) for name in ("fast.mexa64", "tool", "core.so")],
        *[(name, False) for name in ("plot.py", "log.txt", "out/e.m", ".git/f.m", "rival")],
    ],
)
def test_which_files_count(name, counts, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    write(tmp_path / "main.m", "addpath('lib'); system('./tool core.so > log.txt'); % or tool.bat")
    before = from_program("main.m")
    name += "" if "." in name else SUFFIX
    write(tmp_path / name, "#!/bin/sh").chmod(0o644 if "." in name else 0o755)
    assert (from_program("main.m").digest != before.digest) == counts


@pytest.mark.parametrize("loss", [lambda file: program(file, "ask(3, 4)"), lambda f: f.unlink()])
def test_a_worker_runs_the_program_that_the_run_started_with(loss, tmp_path):
    """It may be compiled again during a run, and a cluster may share no disk."""
    file = program(tmp_path / "mine", "import part; ask(*part.x)")
    write(tmp_path / "part.py", "x = 1, 2")
    code = pickle.loads(pickle.dumps(from_program(MINE)))
    loss(file)
    (tmp_path / "part.py").unlink()
    objective = Recorded(sphere, 2)
    code.load()(Problem(objective, 5), 5, rng=np.random.default_rng(1))
    assert np.array_equal(objective.points, [[1, 2]])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mine.cpp", "Compile it"),
        ("mine.sh", r"end in \.exe" if WINDOWS else "chmod"),
        ("mine.jl", "needs the command julia"),
        ("lost.m", "there is no file"),
        ("./lost", "there is no file"),
    ],
)
def test_what_cannot_run_is_refused(name, message, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    if "lost" not in name:
        write(tmp_path / name, "#!/bin/sh")
    with pytest.raises(InputError, match=message):
        run(name)


def test_shards_and_replay_give_the_trials_of_a_run(tmp_path):
    spec = f"{program(tmp_path / 'mine', WALKER)},step=2"
    trial = run(spec).trials[1]
    for k in 1, 2:
        run(spec, shard=f"{k}/2", output=f"part{k}")
    assert main(["merge", "merged", "part1", "part2"]) == 0
    assert data_of("merged") == data_of("out")
    with without_workers():
        again = bbob_arena.replay(
            spec, function=2, dimension=2, instance=1, budget=20, engine="coco"
        )
    assert again.best_value == trial.best_f


def test_a_dask_cluster_gives_the_trials_of_a_run(tmp_path):
    distributed = pytest.importorskip("distributed")
    spec = f"{program(tmp_path / 'a, b/mine', WALKER)},step=2"
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(1, 1, processes=False, **local) as cluster:
        there = {"scheduler": cluster.scheduler_address, "output": "there", "jobs": None}
        trials = bbob_arena.run(spec, **{**SMALL, **QUIET, **there}).trials
    assert [trial.status for trial in trials] == ["budget", "budget"]
    run(spec)
    assert data_of("there") == data_of("out")


def test_restarts_get_new_seeds_and_adapters_work(tmp_path):
    program(
        tmp_path / "mine",
        "ask(int(given['seed']) / 2**31, 0); print(given['seed'], file=open('seeds', 'a'))",
    )
    assert run(MINE, functions=1, budget=4, restarts=True).trials[0].evaluations == 4
    assert len(set((tmp_path / "seeds").read_text().split())) >= 3
    program(tmp_path / "mine", WALKER)
    (trial,) = run(
        f"{MINE},adapter=scalarise", suite="bbob-biobj", functions=1, output="two"
    ).trials
    assert (trial.status, trial.evaluations) == ("budget", 20)


def test_check_gives_advice_for_a_program(tmp_path, monkeypatch):
    from bbob_arena.audit import checks

    monkeypatch.setattr(checks, "CHECKS", checks.CHECKS[:4])
    file = program(tmp_path / "mine", WALKER.replace("random.seed", "print"))
    found = {result.check: result for result in bbob_arena.check(file, budget=100)}
    assert [result.verdict for result in found.values()] == ["ok", "ok", "warn", "fail"]
    assert "the `seed` that it reads" in str(found["seed"])


def test_tune_passes_options(tmp_path):
    pytest.importorskip("optuna")
    grid = "s = int(given.get('step', 99))\nfor i in -2, -1, 1, 2: ask(s, i * s, -s, i * s)"
    program(tmp_path / "mine", grid)
    settings = {**SMALL, "functions": 1, "instances": "101,102", "validation": "201,202"}
    with without_workers():
        tuned = bbob_arena.tune(MINE, {"step": "50,1"}, quiet=True, output="out", **settings)
    assert tuned.spec == f"{MINE},step=1"


def test_a_matlab_function_is_refused_with_the_script_that_would_call_it(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    write(tmp_path / "GWO.m", "%{\nGrey wolves\n%}\n% more\nfunction [a, b] = GWO(n, f)\nend")
    with pytest.raises(InputError, match=r"p = bbob_arena\(\);\n  GWO\(30"):
        from_program("GWO.m")
    assert from_program(str(write(tmp_path / "main.m", "function main()\nend")))


def test_an_installed_program_does_not_own_its_neighbours(tmp_path, monkeypatch):
    file = program(tmp_path / "bin/mine", WALKER)
    write(tmp_path / "bin/other.sh", "")
    assert list(from_program(str(file)).files) == [MINE, "other.sh"]
    monkeypatch.setenv("PATH", str(file.parent))
    assert list(from_program(str(file)).files) == [MINE]


def test_the_methods_say_what_ran_and_count_its_time(tmp_path):
    from bbob_arena.postprocess.views.methods import sentences

    program(tmp_path / "mine", "while time.process_time() < 0.2: pass\n" + WALKER)
    results = run(f"{MINE},step=2,label=mine", functions=1)
    said = sentences.solvers(results).text
    assert "mine, an executable program, with step = 2" in said and "separate process" in said
    assert "SciPy" not in sentences.software(results).text
    assert "includes starting the program" in sentences.timing(results).text
    if WINE:
        pytest.skip("Wine does not count the CPU time of a job")
    assert results.trials[0].cpu_seconds > 0.2
