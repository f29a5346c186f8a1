"""`run --from` and `--dry-run`."""

import inspect
import re

import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.papers.file import read_paper
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.postprocess.views.verdict import verdict
from support import data_of, rows, without_workers, write

SOLVER = """
def fmin(problem, budget, rng, step=1):
    while True:
        problem(step * rng.uniform(-1, 1, problem.dimension))
"""
SHARED = """solvers = ["mine.py,step=2", "pso"]
functions = 1
dimensions = [2]
instances = "1-2"
budget = 20
summary_only = true
jobs = 1
"""  # seven lines


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    write(tmp_path / "p/mine.py", SOLVER)
    monkeypatch.chdir(tmp_path)
    with without_workers():
        yield


def run(tmp_path, tables, *flags):
    write(tmp_path / "p/paper.toml", SHARED + tables)
    return main(["run", "--from", "p/paper.toml", *flags])


def labels(folder):
    return list(dict.fromkeys(row["solver"] for row in rows(folder)))


def test_runs_get_their_own_folders_resume_and_end_with_a_page(tmp_path, monkeypatch, capsys):
    tables = """[[run]]
[[run]]
solvers = "pso,label=a&b"
compare = "results/bbob/data/pso,label=old"
against = "old"
"""
    assert run(tmp_path, tables, "--dry-run") == 0
    assert "In all: 0 of 10 trials are stored already; 10 would run." in capsys.readouterr().out
    assert not (tmp_path / "p/results").exists()

    assert run(tmp_path, tables) == 0
    results = tmp_path / "p/results"
    assert labels(results / "bbob") == ["mine,step=2", "pso", "random-search"]
    assert labels(results / "bbob-2") == ["a&b", "random-search"]
    page = (results / "index.html").read_text()
    links = re.findall(r'<h2><a href="(.*?)">(.*?)</a>', page)
    assert [link for link, _ in links] == ["bbob/report/index.html", "bbob-2/report/index.html"]
    assert links[0][1] == verdict(lineup_of(bbob_arena.load(results / "bbob"))).headline
    assert "a&b" not in page and "old" in links[1][1]

    monkeypatch.chdir(results)
    capsys.readouterr()
    assert main(["run", "--from", "../paper.toml", "--dry-run", "--instances", "1-3"]) == 0
    assert "In all: 10 of 15 trials are stored already; 5 would run." in capsys.readouterr().out

    assert main(["run", "--from", "../paper.toml", "--output", "../../new", "--quiet"]) == 0
    assert data_of(tmp_path / "new/bbob-2") == data_of(results / "bbob-2")
    compared = read_paper(tmp_path / "new/bbob-2/experiment.toml").shared["compare"]
    assert compared == ["../bbob/data/pso,label=old"]


def test_runs_that_share_a_folder_have_one_report(tmp_path):
    tables = 'output = "both"\n[[run]]\nagainst = "late"\n[[run]]\nsolvers = {late = "pso"}\n'
    assert run(tmp_path, tables) == 0
    assert labels(tmp_path / "p/both") == ["mine,step=2", "pso", "random-search", "late"]
    assert read_paper(tmp_path / "p/both/experiment.toml").shared["against"] == "late"


def test_a_flags_path_is_relative_to_the_working_folder(tmp_path):
    write(tmp_path / "other.py", SOLVER)
    flags = "--solver", "other.py", "--output", "out", "--budget", "7"
    assert run(tmp_path, 'against = "pso"\n', *flags) == 0
    assert labels("out") == ["other", "random-search"]
    assert {row["budget"] for row in rows("out")} == {"7"}


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("budgte = 5", "line 10: unknown key 'budgte'. Did you mean 'budget'?"),
        ('only = [\n"pso",\n]\nrank-budget = 5', "line 13: .* Did you mean 'rank_budget'?"),
        ('solver = [\n"de",\n]', "line 10: .* Did you mean 'solvers'?"),
        ('restarts = "no"', "line 10: restarts takes true or false, not 'no'"),
        ("seed = true", "line 10: seed takes a number, not True"),
        ("solvers = [1]", "line 10: solvers takes a text in quotes or a list of those"),
        ("budget = ", "not valid TOML: .*line 10"),
        ('solvers = "gone.py"', "line 9: cannot read 'gone.py'"),
        ('against = "pos"', "line 9: unknown label 'pos'. Did you mean 'pso'?"),
        ('only = "pso"\nagainst = "random-search"', "--only leaves out random-search"),
        ('compare = "./nothing"', "there is no such file or folder"),
        ('compare = "results/bbob,label=x"', "holds several rivals"),
        ('compare = "results/bbob"\nsuite = "bbob-noisy"\nfunctions = 101', "its run is on bbob"),
        ('output = "results/bbob/in"', "lies within another run's"),
        ('output = "mine.py"', "is a file"),
        ('output = "a"\n[[run]]\noutput = "a"\nbudget = 9', "line 11: .* with another budget"),
        ('output = "a"\n[[run]]\noutput = "a"\nsuite = "bbob-noisy"\nfunctions = 101', "its own"),
    ],
)
def test_a_fault_in_the_last_run_is_found_before_any_trial(last, message, tmp_path, capsys):
    assert run(tmp_path, f"[[run]]\n[[run]]\n{last}\n") == 2
    assert re.search(message, capsys.readouterr().err)
    assert not list(tmp_path.rglob("*.sqlite"))


def test_the_page_replaces_no_file_of_the_users(tmp_path):
    own = write(tmp_path / "p/index.html", "mine")
    assert run(tmp_path, '[[run]]\noutput = "a"\n[[run]]\noutput = "b"\n') == 2
    assert own.read_text() == "mine"


def test_every_keyword_of_run_is_a_key_and_windows_may_write_the_file(tmp_path):
    parameters = inspect.signature(bbob_arena.run).parameters
    values = {n: "true" if p.annotation is bool else '"1"' for n, p in parameters.items()}
    text = "".join(f"{name} = {value}\r\n" for name, value in values.items())
    (tmp_path / "a.toml").write_bytes(text.encode("utf-8-sig"))
    assert list(read_paper(tmp_path / "a.toml").runs[0]) == list(parameters)
    (tmp_path / "a.toml").write_bytes(f"{text}sead = 1".encode("utf-8-sig"))
    with pytest.raises(bbob_arena.InputError, match=f"line {len(values) + 1}: .*'seed'"):
        read_paper(tmp_path / "a.toml")


def test_a_dry_run_needs_no_file_and_changes_no_byte(tmp_path, capsys):
    flags = ["run", "--solver=pso", "--functions=1", "--dimensions=2", "--budget=9", "--no-report"]
    assert main([*flags, "--instances=1"]) == 0
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    assert main([*flags, "--instances=1-3", "--dry-run"]) == 0
    assert "2 of 6 trials are stored already; 4 would run." in capsys.readouterr().out
    assert before == {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
