"""An output folder's experiment.toml."""

import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.papers.file import read_paper
from support import data_of, rows, without_workers, write

SOLVER = """
def fmin(problem, budget, rng, step=1):
    problem(step * rng.uniform(-1, 1, problem.dimension))
"""
TINY = {"functions": 1, "dimensions": 2, "instances": 1, "budget": 9, "jobs": 1, "quiet": True}


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    write(tmp_path / "mine.py", SOLVER)
    monkeypatch.chdir(tmp_path)
    with without_workers():
        yield


def run(solvers, output="out", **keywords):
    return bbob_arena.run(solvers, output=output, **{**TINY, "no_report": True, **keywords})


def again(folder, *flags):
    return main(["run", "--from", f"{folder}/experiment.toml", "--jobs=1", *map(str, flags)])


def paper(folder="out"):
    return read_paper(Path(folder, "experiment.toml"))


COMMANDS = st.fixed_dictionaries(
    {
        "solvers": st.sampled_from(["pso", "mine.py,step=1,2,label=m", ("mine.py", "pso,label=P")]),
        "instances": st.sampled_from(["1", "1-2", "3"]),
        "budget": st.sampled_from([9, "3D"]),
        "seed": st.sampled_from([1, 2**64]),
        "restarts": st.booleans(),
        "no_baseline": st.booleans(),
    }
)


@settings(max_examples=8, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(st.lists(COMMANDS, min_size=1, max_size=3))
def test_any_history_of_commands_runs_again_to_the_same_rows(tmp_path, commands):
    folder = Path(tempfile.mkdtemp(dir=tmp_path))
    for command in commands:
        run(output=folder / "a", engine="coco", **command)
    before = rows(folder / "a")
    assert again(folder / "a", "--output", folder / "b") == 0
    assert data_of(folder / "b") == data_of(folder / "a")
    assert again(folder / "a") == 0
    assert rows(folder / "a") == before  # with their seconds


def test_labels_from_several_working_folders_run_from_any_other(tmp_path, monkeypatch):
    run("mine.py")
    monkeypatch.chdir(write(tmp_path / "sub/theirs.py", SOLVER).parent)
    run("theirs:fmin", output="../out")
    assert paper("../out").runs[0]["solvers"] == ["../mine.py"]
    monkeypatch.chdir(tmp_path / "out")
    assert again(".", "--output", "../new") == 0
    assert data_of(tmp_path / "new") == data_of(tmp_path / "out")


def test_the_last_report_follows_a_rename_and_a_removal():
    run("pso", output="rival", no_baseline=True)
    run(["mine.py", "pso"])
    chosen = {"only": ["mine", "pso"], "against": "pso", "rank_budget": "5", "summary_only": True}
    bbob_arena.report("out", compare="rival,label=R", quiet=True, **chosen)
    assert paper().shared == {"output": ".", "compare": ["../rival,label=R"], **chosen}
    assert again("out", "--output", "new") == 0
    tables = [Path(folder, "report/tables/ranking.csv").read_text() for folder in ("out", "new")]
    assert tables[0] == tables[1] and "random-search" not in tables[0]

    assert main(["rename", "out", "pso", "a, b"]) == 0
    assert (paper().shared["against"], paper().shared["only"]) == ("a, b", ["mine", "a, b"])
    assert paper().runs[0]["solvers"] == {"mine": "../mine.py", "a, b": "pso"}
    assert main(["remove", "out", "a, b"]) == 0
    assert "against" not in paper().shared and paper().shared["only"] == ["mine"]
    assert paper().runs[0]["solvers"] == ["../mine.py"]
    bbob_arena.report("out", summary_only=True, quiet=True)
    assert paper().shared == {"output": ".", "summary_only": True}


def test_a_lambda_is_said_to_be_left_out(capsys):
    solvers = {"quick": lambda problem, budget: problem([0, 0]), "pso": "pso"}
    run(solvers, no_report=False, summary_only=True, against="quick")
    assert "# quick: It cannot be written down" in paper().text
    assert again("out", "--output", "new") == 0
    assert "quick: It cannot be written down" in capsys.readouterr().err
    assert {row["solver"] for row in rows("new")} == {"pso", "random-search"}


def test_a_live_suite_has_only_its_report_to_rebuild(capsys):
    suite = [bbob_arena.Function(lambda x: float(x @ x), [(-1, 2)] * 2, name="bowl")]
    run("pso", suite=suite, no_report=False)
    Path("out/report/index.html").unlink()
    assert again("out") == 0 and Path("out/report/index.html").is_file()
    assert again("out", "--output", "new") == 2
    assert "its suite was a Python object" in capsys.readouterr().err


def test_a_changed_or_lost_source_is_noted(tmp_path, capsys):
    run("mine.py")
    write(tmp_path / "mine.py", SOLVER.replace("-1", "-2"))
    assert again("out", "--dry-run") == 0
    assert "mine: The source of its solver has changed" in capsys.readouterr().err
    run("pso")
    assert "# mine: mine.py changed after its trials." in paper().text
    (tmp_path / "mine.py").unlink()
    run("pso")
    assert paper().stored["mine"].omitted


def test_a_shard_repeats_its_part_and_merged_shards_the_whole():
    for k in 1, 2:
        run("mine.py", output=f"parts/{k}", shard=f"{k}/2", instances="1-3")
    assert again("parts/1", "--output", "one") == 0
    assert data_of("one") == data_of("parts/1")
    assert main(["merge", "out", "parts/1", "parts/2"]) == 0
    assert again("out", "--output", "new") == 0
    assert data_of("new") == data_of("out") and len(rows("new")) == 6


def test_an_interrupted_run_resumes_from_its_file(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("bbob_arena.driver.run._watched", interrupt)
        run("mine.py", no_report=False, summary_only=True)
    assert again("out") == 0
    assert len(rows("out")) == 2 and Path("out/report/index.html").is_file()


def test_a_released_folder_gets_the_file_with_its_reports_options():
    run(["mine.py", "pso", "pso,label=x"], timeout=30)
    assert paper().runs[0]["timeout"] == 30
    Path("out/experiment.toml").unlink()
    write(Path("out/report/.options.json"), json.dumps(["5", "pso", None, []]))
    assert main(["remove", "out", "x"]) == 0
    [only] = paper().runs
    assert only["solvers"] == ["../mine.py", "pso"]
    assert (only["timeout"], only["rank_budget"], only["against"]) == (30, "5", "pso")


def test_an_edited_or_a_foreign_file_is_kept(capsys):
    run("pso")
    file = Path("out/experiment.toml")
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))  # which is no edit
    run("pso")
    texts = [file.read_text() + "# my note\n", "title = 'mine'\n", "not TOML"]
    for number, text in enumerate(texts, 1):
        file.write_text(text)
        run("pso")
        assert f"is now experiment-kept-{number}.toml" in capsys.readouterr().err
        assert paper().runs[0]["solvers"] == ["pso"]
    assert [kept.read_text() for kept in sorted(Path("out").glob("*-kept-*"))] == texts
