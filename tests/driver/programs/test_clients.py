"""The clients, in the real languages."""

import hashlib
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading.adapting import toy
from bbob_arena.driver.loading.programs.code import FIRST_CLIENTS, from_program
from bbob_arena.driver.loading.programs.languages import CLIENTS
from bbob_arena.driver.loading.programs.protocol import ProgramError
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.objective import Kind
from bbob_arena.suites.registry import suite_named
from programs import in_this_process, launched
from support import ROOT, data_of, sphere, write

SEARCHES = Path(__file__).parent / "searches"
TOOLS = {"c": "gcc", "cpp": "g++", "m": "octave-cli", "R": "Rscript"}
LANGUAGES = {
    name: pytest.param(name, marks=pytest.mark.skipif(not shutil.which(tool), reason=f"no {tool}"))
    for name, tool in TOOLS.items()
}
# Each asks for a batch, and then sends its values back as points.
ECHO_C = """
#include "bbob_arena.h"
int main(void) {
    static double x[4000], y[4000];
    arena_problem p = arena_open();
    arena_values(&p, x, p.budget / 2, y);
    arena_values(&p, y, p.budget / 2, x);
}
"""
ECHOES = {
    "c": ECHO_C,
    "cpp": ECHO_C,
    "m": "p = bbob_arena(); p.f(p.f(zeros(p.budget / 2, 1)));",
    "R": f"source('{CLIENTS.as_posix()}/bbob_arena.R'); p <- bbob_arena()\n"
    "y <- p$f(matrix(p$f(matrix(0, p$budget / 2, 1))))",
}


@pytest.fixture(autouse=True)
def octave_for_matlab(monkeypatch):
    monkeypatch.setenv("BBOB_ARENA_OCTAVE", "1")


def built(language, source, folder):
    if language not in ("c", "cpp"):
        return source
    dialect = ["-std=c99"] if language == "c" else ["-std=c++17", "-x", "c++"]
    flags = ["-Wall", "-Wextra", "-pedantic", "-Werror", "-ffp-contract=off", f"-I{CLIENTS}"]
    file = folder / f"{source.stem}.exe"
    subprocess.run([TOOLS[language], *dialect, *flags, source, "-o", file], check=True)
    return file


def logs(solver, suite, output):
    settings = {"functions": 3, "dimensions": 5, "instances": 1, "budget": 120, "engine": "coco"}
    quiet = {"no_baseline": True, "no_report": True, "quiet": True, "jobs": 1}
    with in_this_process():
        spec = f"{solver},shrink=0.7,label=search"
        (trial,) = bbob_arena.run(spec, suite=suite, output=output, **settings, **quiet).trials
    assert trial.status == "budget", trial.error
    return data_of(output), trial.best_f


@pytest.mark.parametrize("language", LANGUAGES.values())
def test_the_same_search_gives_the_logs_of_python(language, tmp_path):
    search = built(language, SEARCHES / f"search.{language.removesuffix('pp')}", tmp_path)
    for suite in "bbob", "bbob-constrained", "bbob-biobj":
        expected = logs(SEARCHES / "search.py", suite, tmp_path / suite / "python")
        assert logs(search, suite, tmp_path / suite / language) == expected


@pytest.mark.parametrize("language", LANGUAGES.values())
def test_numbers_cross_exactly_both_ways(language, tmp_path):
    rng = np.random.default_rng(1)
    anything = rng.integers(2**64, size=2000, dtype=np.uint64).view(float)
    edges = [0.0, -0.0, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, 1e23, 2.0**63]
    sent = np.concatenate([edges, anything[np.isfinite(anything)], rng.uniform(-5, 5, 1900)])
    echo = built(language, write(tmp_path / f"echo.{language}", ECHOES[language]), tmp_path)
    values = iter(sent)
    with np.errstate(over="ignore"):
        points = launched(echo, lambda _: next(values, 0), 1, 2 * len(sent)).points
    assert np.concatenate(points[len(sent) :]).tobytes() == sent.tobytes()


@pytest.mark.parametrize("language", LANGUAGES.values())
def test_a_decimal_comma_changes_nothing(language, tmp_path, monkeypatch, capsys, german):
    search = built(language, SEARCHES / f"search.{language.removesuffix('pp')}", tmp_path)
    expected = launched(search, budget=20, shrink=0.7).points
    monkeypatch.setenv("LOCPATH", str(german))
    monkeypatch.setenv("LC_ALL", "de_DE")
    assert np.array_equal(launched(search, budget=20, shrink=0.7).points, expected)
    assert language not in ("c", "cpp") or "a half is 0,5" in capsys.readouterr().err


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    if shutil.which("localedef"):
        command = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"]
        subprocess.run(command, capture_output=True)
    if not (folder / "de_DE/LC_NUMERIC").exists():
        pytest.skip("no German locale can be built")
    return folder


@pytest.mark.parametrize("language", [LANGUAGES[name] for name in ("cpp", "m", "R")])
def test_each_example_solves_a_sphere(language, tmp_path, capsys):
    assert main(["clients"]) == 0
    example = Path(capsys.readouterr().out.strip(), f"hill_climber.{language}")
    assert launched(built(language, example, tmp_path), budget=500, target=1e-8).target_hit


SCRIPTS = [LANGUAGES["m"], LANGUAGES["R"]]
OPENINGS = {
    "m": "p = bbob_arena();\n",
    "R": f"source('{CLIENTS.as_posix()}/bbob_arena.R'); p <- bbob_arena()\n",
}
SILENCED = {
    "m": "log = evalc('disp(77); y = p.f([1 2]); fclose all; p.f([y y]);'); disp(['<' log(1:2)])",
    "R": "log <- capture.output({cat(77); y <- p$f(1:2); z <- p$f(c(y, y))}); cat('<', log, sep='')"
    "; cat('\\n')",
}
# Each holds the two layouts against each other, and against single points.
LAYOUTS = {
    "m": """
        for n = [2 3]
            X = reshape(1:2 * n, 2, n);
            for ask = {p.f, p.g}
                values = ask{1}(X, 'columns');
                assert(values, ask{1}(X', 'rows')');
                assert(values(:, n), ask{1}(X(:, n))');
            end
        end
    """,
    "R": """
        for (n in 2:3) for (ask in c(p$f, p$g)) {
          X <- matrix(seq_len(2 * n), 2, n)
          values <- rbind(ask(X, "columns"))
          stopifnot(identical(values, t(cbind(ask(t(X), "rows")))), values[, n] == ask(X[, n]))
        }
    """,
}


def script(folder, language, body):
    return write(folder / f"script.{language}", OPENINGS[language] + body)


@pytest.mark.parametrize("language", SCRIPTS)
def test_a_solver_may_be_silenced(language, tmp_path, capsys):
    points = launched(script(tmp_path, language, SILENCED[language])).points
    assert np.array_equal(points, [[1, 2], [sphere(np.array([1, 2]))] * 2])
    assert capsys.readouterr().err.startswith("<77\n")


@pytest.mark.parametrize("language", SCRIPTS)
def test_values_come_back_as_the_points_went(language, tmp_path, capsys):
    fmin = from_program(str(script(tmp_path, language, LAYOUTS[language])))
    objective = suite_named("bbob-constrained").open(2, 2, 1, seed=0)
    problem = problem_for(objective, 100, None)
    fmin(problem, 100, rng=np.random.default_rng(1))
    assert problem.number_of_constraints == 3 and problem.evaluations == 12
    problem.close()
    assert "square" not in capsys.readouterr().err


@pytest.mark.parametrize("language", SCRIPTS)
def test_a_square_batch_is_read_as_rows_and_said_so_once(language, tmp_path, capsys):
    body = {"m": "p.f([1 2; 3 4]);", "R": "y <- p$f(rbind(1:2, 3:4))"}[language]
    for _ in range(2):
        assert np.array_equal(launched(script(tmp_path, language, body)).points, [[1, 2], [3, 4]])
    assert capsys.readouterr().err.count("A square matrix was read with a point in each row") == 1


@pytest.mark.parametrize("language", [LANGUAGES["m"]])
def test_the_manuals_batch_is_in_columns(language, tmp_path):
    page = (ROOT / "docs/programs.md").read_text(encoding="utf-8")
    example = re.search(r"```matlab\n(.*?)```", page, re.S)[1]
    again = "assert(size(values), [1 10]); p.f(X(:, 2));"
    points = launched(write(tmp_path / "swarm.m", example + again), dimension=10, budget=20).points
    assert len(points) == 11 and np.array_equal(points[1], points[10])


@pytest.mark.parametrize("language", [LANGUAGES["m"]])
def test_the_manuals_three_lines_run_a_matlab_function(language, tmp_path, monkeypatch):
    page = (ROOT / "docs/own-solver.md").read_text(encoding="utf-8")
    folder = tmp_path / "it's $HOME; & more: é"
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "GWO.m", "function GWO(varargin)\nerror('a namesake ran');\nend")
    run = write(folder / "run.m", re.search(r"```matlab\n(.*?)```", page, re.S)[1])
    usual = """
    function best = GWO(wolves, iterations, lb, ub, dim, fobj)
        for i = 1:wolves * iterations
            best = fobj(lb + rand(1, dim) .* (ub - lb));
        end
    end
    """
    write(folder / "GWO.m", usual)
    first, second = (launched(run, budget=100).points for _ in range(2))
    assert len(first) == 100 and np.array_equal(first, second)


@pytest.mark.parametrize("name", ["bbob_arena.m", "bbob_arena.R"])
def test_a_changed_client_changes_no_key(name):
    """If this fails, add the client's hash to the table, and leave the other rows."""
    content = (CLIENTS / name).read_bytes().replace(b"\r\n", b"\n")
    assert hashlib.sha256(content).hexdigest() in FIRST_CLIENTS


RECORDS_C = """
#include <math.h>
#include "bbob_arena.h"
int main(void) {
    arena_problem p = arena_open();
    const double values[] = {0.1, NAN, -INFINITY};
    for (int i = 0; i < 3; i++) {
        arena_value(&p, p.initial);
        arena_record(&p, "step size", values[i]);
    }
}
"""
RECORDS = {
    "c": RECORDS_C,
    "cpp": RECORDS_C,
    "m": "p = bbob_arena(); for v = [0.1 NA -Inf]; p.f(p.initial); p.record('step size', v); end",
    "R": f"source('{CLIENTS.as_posix()}/bbob_arena.R'); p <- bbob_arena()\n"
    "for (v in c(0.1, NA, -Inf)) { p$f(p$initial); p$record('step size', v) }",
}


def recorded_by(program):
    problem = toy(Kind.PLAIN, 2, 3)
    from_program(str(program))(problem, 3, rng=np.random.default_rng(1))
    return problem.recordings


@pytest.mark.parametrize("language", LANGUAGES.values())
def test_a_client_records_also_after_its_last_evaluation(language, tmp_path, capfd):
    program = built(language, write(tmp_path / f"notes.{language}", RECORDS[language]), tmp_path)
    np.testing.assert_equal(
        recorded_by(program), {"step size": ([1, 2, 3], [0.1, np.nan, -np.inf])}
    )
    assert not any(capfd.readouterr())


@pytest.mark.skipif(not shutil.which("sh"), reason="no shell")
@pytest.mark.parametrize(
    ("line", "message"),
    [("a", "both a name and a number"), ("a b", "not a number"), ("a" * 61 + " 1", "up to 60")],
)
def test_a_bad_record_is_named(line, message, tmp_path):
    program = write(tmp_path / "notes.sh", f"#!/bin/sh\necho @record {line}\n")
    program.chmod(0o700)
    with pytest.raises(ProgramError, match=message):
        recorded_by(program)
