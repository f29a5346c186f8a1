"""`bbob-arena export --format cec`, against the values that the solver saw."""

from importlib.resources import files

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.postprocess.export.cec import export_cec
from bbob_arena.suites import InputError, Problem
from bbob_arena.suites.cec.competitions import SUITES, Landscape
from reports import snapshot, table
from support import without_workers

pytest.importorskip("minionpy")
LABEL = "my σ_1 [a]+"


def path(problem):
    """Points that close in on F1's optimum. Run 1 gets there, 2 stalls, and 3 gives up."""
    data = files("minionpy") / "cec_input_data" / f"input_data_{problem.id[3:7]}"
    optimum = np.array((data / "shift_data_1.txt").read_text().split()[:10], float)
    length, last = {1: (9000, 1e-12), 2: (200_000, 1e-3), 3: (2500, 1e-2)}[problem.id_instance]
    steps = np.random.default_rng(problem.id_instance).uniform(-1, 1, (length, 10))
    return optimum + steps * np.geomspace(10, last, length)[:, None]


def walk(problem, budget):
    points = path(problem)
    for x in points[:333]:
        problem(x)
    for start in range(333, len(points), 777):
        problem(points[start : start + 777])


def run(solver, output, suite="cec2022", **changes):
    settings = {"functions": 1, "dimensions": 10, "instances": "1-3", "budget": "protocol"}
    settings |= {"no_baseline": True, "no_report": True, "jobs": 1, "quiet": True}
    with without_workers():
        return bbob_arena.run({LABEL: solver}, suite=suite, output=output, **settings | changes)


@pytest.fixture(scope="module")
def experiments(tmp_path_factory):
    return {name: run(walk, tmp_path_factory.mktemp(name), name) for name in ("cec2017", "cec2022")}


@pytest.mark.parametrize(("name", "rows", "solved"), [("cec2017", 14, 0), ("cec2022", 17, 1e-8)])
def test_the_files_hold_the_exact_errors(name, rows, solved, experiments, tmp_path):
    results, suite = experiments[name], SUITES[name]
    assert [trial.status for trial in results.trials] == ["target", "budget", "stopped"]
    [file] = export_cec(results.output, LABEL, tmp_path).files
    written, counts = np.loadtxt(file), np.array(suite.info.checkpoints[10])
    assert file == tmp_path / f"{LABEL}_1_10.txt" and written.shape == (rows, 3)
    evaluate = Landscape(suite.year, 1, 10).values
    for trial, column in zip(results.trials, written.T, strict=True):
        points = path(Problem(suite.open(1, 10, trial.instance, seed=0), 1))[: trial.evaluations]
        best = np.minimum.accumulate(evaluate(points.tolist())) - suite.info.biases[1]
        errors = best[np.minimum(counts, len(best)) - 1]
        length = len(best) if trial.status == "target" else 200_000
        expected = [*np.where(errors <= 1e-8, solved, errors), length]
        assert column.tolist() == expected[:rows]
    finals = written[len(counts) - 1]
    assert finals.tolist() == [solved, *(trial.best_delta_f for trial in results.trials[1:])]
    bbob_arena.report(results.output, summary_only=True, quiet=True)
    [row] = table(results.output / "report", "errors")
    assert float(row["median"]) == np.median(finals)


def test_the_command_warns_and_replaces_files_only_if_forced(experiments, tmp_path, capsys):
    output = str(experiments["cec2022"].output)
    command = ["export", output, LABEL, "--format", "cec", "--to", str(tmp_path), "--name", "x"]
    assert main(command) == 0
    said, file = capsys.readouterr(), tmp_path / "x_1_10.txt"
    assert "1 file" in said.out and "3 runs of x" in said.out
    for fact in "lack 20-D", "lacks f2-f12", "30 runs", "files have 3.", "In 1 run the solver":
        assert fact in said.err
    first = file.read_text()
    file.write_text("mine")
    (tmp_path / "x_2_10.txt").write_text("older")
    assert main(command) == 2 and "--force" in capsys.readouterr().err
    assert file.read_text() == "mine"
    assert main([*command, "--force"]) == 0 and "x_2_10.txt" in capsys.readouterr().err
    assert file.read_text() == first and (tmp_path / "x_2_10.txt").read_text() == "older"
    before = snapshot(tmp_path)
    for more, cause in [
        (["--name", "../x"], "--name"),
        (["--comment", "hello"], "--comment"),
        (["--format", "cev"], "Did you mean 'cec'"),
        (["--to", str(file)], "cannot write"),
    ]:
        assert main([*command, "--force", *more]) == 2 and cause in capsys.readouterr().err
    assert snapshot(tmp_path) == before


def once(problem, budget):
    problem(np.full(10, 101.0))


def fails(problem, budget):
    once(problem, budget)
    assert problem.id_instance != 2


def late(problem, budget):
    problem(np.full((300, 10), 1e300))
    once(problem, budget)


@pytest.mark.parametrize(
    ("solver", "changes", "cause"),
    [
        (once, {"budget": 300_000}, "300,000 evaluations in 10-D.*--budget protocol"),
        (once, {"suite": "bbob", "budget": 10}, "this experiment is on bbob"),
        (once, {"shard": "1/2"}, "missing"),
        (fails, {}, "1 trial failed"),
        (lambda problem, budget: None, {}, "evaluated nothing"),
        (late, {}, "no finite value after 200 evaluations"),
    ],
)
def test_what_the_files_cannot_show_is_refused(solver, changes, cause, tmp_path):
    run(solver, tmp_path / "out", **changes)
    with pytest.raises(InputError, match=cause):
        export_cec(tmp_path / "out", LABEL, tmp_path / "files")
    assert not (tmp_path / "files").exists()


def test_a_best_point_outside_the_domain_is_named(tmp_path):
    done = export_cec(run(once, tmp_path / "out").output, LABEL, tmp_path / "files")
    assert any("In 3 runs the best point lies outside" in warning for warning in done.warnings)
