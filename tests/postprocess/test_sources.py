"""What is said of each compared source, and choosing and renaming its rivals."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

import bbob_arena
from bbob_arena.driver.store.format import FILE
from bbob_arena.postprocess.read.compare import Scope, open_rivals
from bbob_arena.postprocess.report import build_with_board, recall_options
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named
from reports import experiment, table
from support import without_workers

SMALL = {"instances": "1-2", "budget": 20}


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    with without_workers():
        return experiment(tmp_path_factory.mktemp("ours"), ["de", "eamd"], **SMALL)


@pytest.fixture(scope="module")
def theirs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("theirs")
    with without_workers():
        return experiment(folder, "de,label=old", functions="1-2", **SMALL).output


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "paper.csv").write_text('function,A,"B,c=1",de\nF1,1.5,2.5,3.5\n')
    return tmp_path / "paper.csv"


def reported(results, *sources, **options):
    return bbob_arena.report(results.output, compare=sources, summary_only=True, jobs=1, **options)


def labels(results, *sources, **options):
    return set(lineup_of(reported(results, *sources, **options)).labels) - {"random-search"}


def test_each_source_has_a_line_before_any_trial(theirs, paper, tmp_path, capsys):
    logs = shutil.copytree(theirs / "data" / "old", tmp_path / "logs")
    (logs / "other_1.csv").write_text("1")
    (logs / ".DS_Store").write_text("")
    settings = SMALL | {"dimensions": 2, "functions": 1, "no_report": True}
    with without_workers():
        bbob_arena.run("de", output=tmp_path / "new", compare=[logs, theirs, paper], **settings)
    first, second, third, *_ = capsys.readouterr().err.splitlines()
    assert first == (
        f"Read {logs}: COCO's logs of logs, on f1 in 2-D. "
        "Passed over: the file other_1.csv; the trials on f2 in 2-D."
    )
    assert second == (
        f"Read {theirs}: COCO's logs of old and random-search, on f1 in 2-D. "
        "Passed over: the trials on f2 in 2-D."
    )
    assert third.startswith(f"Read {paper}: ") and "of A; B,c=1; and de, on f1 in 2-D." in third
    bbob_arena.run("de", output=tmp_path / "new", compare=paper, quiet=True, **settings)
    assert not capsys.readouterr().err


def test_the_line_stays_short_and_counts_what_it_leaves_out(tmp_path):
    pytest.importorskip("minionpy")
    for k in range(30):
        np.savetxt(tmp_path / f"entrant-{k}_1_10.txt", np.full((16, 30), 0.5))
        (tmp_path / f"note-{'x' * k}.txt").touch()
    for k in range(200):
        (tmp_path / f"Other-F{k}.txt").touch()
    said, scope = [], Scope(suite_named("cec2022").info, [10], [1])
    with open_rivals([tmp_path], "cec2022", scope=scope, say=said.append) as found:
        assert len(found[0].passed_over) == 31
    [line] = said
    assert "30 algorithms (entrant-0, " in line and "over: 200 files like Other-F0.txt; " in line
    assert line.endswith("more, which the page lists.") and len(line) < 450 + len(str(tmp_path))


def test_the_page_has_the_table_and_its_text_stays_text(ours, tmp_path):
    (tmp_path / "t.csv").write_text("function,=SUM(A),<b>x&\nF1,1.5 ± 0.25,2.5\n")
    page = reported(ours, tmp_path / "t.csv").report
    view = page.read_text(encoding="utf-8").partition('id="sources"')[2]
    view = view.partition("</details>")[0]
    assert "<td>1.5 ± 0.25</td><td>2.5</td>" in view and "&lt;b&gt;x&amp;" in view
    assert "<b>" not in view
    assert not any(row["solver"].startswith("=") for row in table(page.parent, "errors"))


@pytest.mark.parametrize(
    ("only", "shown"),
    [
        (["eamd"], {"eamd", "A", "B,c=1", "de"}),
        (["B,c=1"], {"de", "eamd", "B,c=1"}),
        (["eamd", "de (2)"], {"eamd", "de (2)"}),
    ],
)
def test_only_chooses_on_each_side_that_it_names(ours, paper, only, shown):
    assert labels(ours, paper, only=only) == shown


def test_a_choice_keeps_the_notes_on_the_whole_table(ours, paper, capsys):
    reported(ours, paper, only="B,c=1")
    assert "are taken to be errors" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("tail", "options", "message"),
    [
        ("", {"only": "C"}, "unknown label 'C'.*Valid: .*A, B,c=1, de \\(2\\)"),
        ("", {"only": "B,c=1", "against": "A"}, "--only leaves out A"),
        (",label=new", {}, "several rivals.*label=A:NAME"),
        (",label=C:new", {}, "unknown label 'C'"),
        (",label=A:=1+1", {}, "starts with one of"),
    ],
)
def test_a_wrong_name_is_refused(ours, paper, tail, options, message):
    with pytest.raises(InputError, match=message):
        reported(ours, f"{paper}{tail}", **options)


def test_rivals_are_renamed_and_a_real_path_is_left_alone(ours, theirs, paper, tmp_path):
    odd = shutil.copytree(theirs / "data" / "old", tmp_path / "x,label=y")
    sources = f"{paper},label=B,c=1:b,d=2,label=de:DE-paper", f"{theirs},label=last", odd
    assert labels(ours, *sources) == {
        *("de", "eamd", "A", "b,d=2", "DE-paper", "last", "x,label=y")
    }
    assert labels(ours, f"{odd},label=z", only=["de", "z"], against="z") == {"de", "z"}


def test_the_leaderboard_keeps_the_names_and_the_choice(ours, paper, monkeypatch):
    monkeypatch.chdir(paper.parent)
    reported(ours, "paper.csv,label=A:first", only=["de", "first"])
    monkeypatch.chdir(ours.output)
    options = recall_options(ours, [f"{paper},label=de:third"])
    assert options.compare == (f"{paper},label=A:first,label=de:third",)
    with open_rivals(options.compare, "bbob", scope=Scope(ours.suite, [2], [1])) as rivals:
        again = build_with_board(ours, rivals, options, print, None, None)
    assert lineup_of(again).labels == ["de", "first"]


def test_another_version_of_numpy_in_a_compared_folder_is_named(ours, theirs, tmp_path):
    fact = "different versions of numpy"
    assert fact not in reported(ours, theirs).report.read_text(encoding="utf-8")
    older = shutil.copytree(theirs, tmp_path / "older")
    with closing(sqlite3.connect(older / FILE)) as store, store:
        store.execute(
            "UPDATE trials SET libraries = replace(libraries, ?, '1.0')", [np.__version__]
        )
    page = reported(ours, older).report.read_text(encoding="utf-8")
    assert fact in page and "; 1.0 for old)" in page


def test_the_files_of_an_archive_that_are_not_unpacked_are_named(theirs, tmp_path):
    logs = shutil.copytree(theirs / "data" / "old", tmp_path / "logs")
    (logs / "results.mat").write_text("1")
    for kind in "zip", "gztar":
        with open_rivals([shutil.make_archive(logs, kind, logs)], "bbob") as (rival,):
            assert rival.passed_over == ("the file results.mat",)
