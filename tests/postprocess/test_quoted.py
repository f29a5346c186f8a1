"""Rivals from a competition's files and from tables, in the report."""

import re
import shutil
from importlib.metadata import version

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.postprocess.export.cec import export_cec
from reports import experiment, methods, prose, table
from store_samples import STORES
from support import without_workers, write

# An entrant's errors, by checkpoint and run.
ERRORS = np.outer(np.arange(16, 0, -1), np.arange(1, 31) ** 2) / 8


def compared(results, *sources, **options):
    reported = bbob_arena.report(results.output, compare=sources, summary_only=True, **options)
    return {(row.solver, row.function): row for row in reported.errors()}, reported.report.parent


def latex(folder, name):
    source = (folder / "tables" / f"{name}.tex").read_text(encoding="utf-8")
    return " ".join(re.sub("[{}]", "", source).split())


@pytest.fixture(scope="module")
def cec(tmp_path_factory):
    """Its budget is the third checkpoint."""
    pytest.importorskip("minionpy")
    settings = {"suite": "cec2022", "dimensions": 10, "functions": "1,2", "budget": 502}
    with without_workers():
        return experiment(tmp_path_factory.mktemp("cec"), "de", **settings)


@pytest.fixture(scope="module")
def entrant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("entrant")
    for f in 1, 2:
        np.savetxt(folder / f"winner_{f}_10.txt", ERRORS)
    return folder


def test_an_entrant_has_final_errors_and_a_test_but_no_score(cec, entrant):
    errors, folder = compared(cec, entrant)
    row, runs = errors["winner", 1], ERRORS[2]
    described = row.trials, row.best, row.median, row.worst, row.mean, row.std
    expected = 30, runs.min(), np.median(runs), runs.max(), runs.mean(), runs.std(ddof=1)
    assert described == pytest.approx(expected)
    ours = [t.best_delta_f for t in cec.trials if (t.solver, t.function) == ("de", 1)]
    assert (errors["de", 1].best, errors["de", 1].worst) == pytest.approx((min(ours), max(ours)))
    assert row.mark == "+" and row.p == pytest.approx(mannwhitneyu(runs, ours).pvalue)
    for name, has in {"mean_ranks": True, "ranking": False, "ert": False, "wins": False}.items():
        assert ("winner" in {row["solver"] for row in table(folder, name)}) == has, name
    for said in prose(folder), latex(folder, "mean-10D"), (folder / "methods.txt").read_text():
        assert "winner are taken as reported, and not from runs of this experiment" in said
        assert "winner are those after 502 of their 200,000 evaluations" in said
    assert "1.75" in latex(folder, "best-10D") and "1.58" in latex(folder, "worst-10D")


def test_between_two_checkpoints_an_entrant_is_left_out(cec, entrant):
    errors, folder = compared(cec, entrant, rank_budget=400)
    assert {solver for solver, _ in errors} == {"de", "random-search"}
    assert "not known after 400 evaluations. They are after 316 and 502" in prose(folder)
    assert "not known after 400" in latex(folder, "mean-10D")


def test_at_an_earlier_checkpoint_all_errors_are_exact(cec, entrant):
    errors, _ = compared(cec, entrant, rank_budget=316)
    assert errors["winner", 2].median == np.median(ERRORS[1])
    settings = {"suite": "cec2022", "dimensions": 10, "functions": 2, "budget": 316}
    with without_workers():
        shorter = experiment(entrant.with_name("shorter"), "random-search", **settings)
    assert errors["random-search", 2].mean == pytest.approx(shorter.errors()[0].mean)


def test_our_trials_compared_again_have_the_same_errors(cec):
    errors, _ = compared(cec, cec.output / "trials.csv")
    twin = next(solver for solver, _ in errors if solver.startswith("de") and solver != "de")
    for f in 1, 2:
        for name in "trials", "best", "median", "mean", "std", "worst":
            ours, theirs = (getattr(errors[label, f], name) for label in ("de", twin))
            assert theirs == pytest.approx(ours, rel=1e-8)
        assert errors[twin, f].mark == "≈"


def test_a_label_that_is_exported_and_compared_again_has_the_same_errors(tmp_path):
    pytest.importorskip("minionpy")
    settings = {"suite": "cec2022", "dimensions": 10, "functions": 1, "instances": "1-3"}
    settings |= {"budget": "protocol", "no_baseline": True}
    with without_workers():
        results = experiment(tmp_path / "out", "jso", **settings)
    export_cec(results.output, "jso", tmp_path / "files", name="twin")
    for budget in 7962, 200_000:  # a checkpoint, and the end, by which it is solved
        errors, _ = compared(results, tmp_path / "files", rank_budget=budget)
        assert (errors["jso", 1].mean > 0) == (budget < 200_000)
        for name in "trials", "best", "median", "mean", "std", "worst":
            assert getattr(errors["twin", 1], name) == getattr(errors["jso", 1], name)


def test_means_give_a_column_and_a_mean_rank_but_no_test(cec, tmp_path, capsys):
    paper = write(tmp_path / "paper.csv", "Function,GWO\nF1,4.5 ± 0.3\nF2,1.20E+01\n")
    assert main(["report", str(cec.output), "--summary-only", "--compare", str(paper)]) == 0
    assert ["GWO", "1.00"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    folder = cec.output / "report"
    row = next(row for row in table(folder, "errors") if row["solver"] == "GWO")
    assert (row["mean"], row["std"]) == ("4.5", "0.3")
    assert not any(row[name] for name in ("trials", "median", "best", "worst", "p", "mark"))
    for said in prose(folder), latex(folder, "mean-10D"):
        assert "no rank-sum test" in said and "budget of GWO is not stated" in said

    write(paper, "errors\nFunction,GWO\nF1,1e9\nF2,1e9\n")  # the stored numbers are now stale
    assert compared(cec, paper)[0]["GWO", 1].mean == 1e9


def test_a_bias_is_asked_about_and_its_lost_digits_decide_no_rank(cec, tmp_path):
    rows = "Function,A,B\nF1,3.00E+02,300.25\nF2,4.12E+02,420.00\n"
    with pytest.raises(bbob_arena.InputError, match="may include the bias of F1, 300"):
        compared(cec, write(tmp_path / "paper.csv", rows))
    errors, folder = compared(cec, write(tmp_path / "paper.csv", "values\n" + rows))
    assert (errors["A", 2].mean, errors["B", 1].mean) == (12, 0.25)
    ranks = {row["solver"]: float(row["mean_rank"]) for row in table(folder, "mean_ranks")}
    assert (ranks["A"], ranks["B"]) == (1.25, 1.75)


def test_tables_on_a_collection_have_its_units_and_its_sign(tmp_path):
    hill = bbob_arena.Function(lambda x: 7 - float(x @ x), [(-5, 5)] * 2, maximize=True, name="top")
    with without_workers():
        results = experiment(tmp_path / "out", "de", suite=[hill], budget=30)
    means = write(tmp_path / "means.csv", "problem,far,near\ntop,-40.5,7.00000\n")
    lines = "".join(f"SA,top,{i},{value}\n" for i, value in enumerate([-20, -21, -22, -29]))
    runs = write(tmp_path / "runs.csv", "algorithm,problem,run,value\n" + lines)
    folder = compared(results, means, runs)[1]
    rows = {row["solver"]: row for row in table(folder, "problems")}
    described = [float(rows["SA"][name]) for name in ("best", "median", "mean", "worst")]
    assert described == [-20, -21.5, -23, -29] and rows["SA"]["mark"] == "−"
    assert (rows["far"]["mean"], rows["far"]["best"], rows["far"]["mark"]) == ("-40.5", "", "")
    assert [float(rows[label]["rank"]) for label in ("near", "SA", "far")] == [1, 4, 5]
    assert {row["solver"] for row in table(folder, "overall")} == {"de", "random-search"}
    assert "no rank-sum test" in prose(folder) and "no rank-sum test" in latex(folder, "problems")


def test_a_note_on_a_namesake_of_our_solver_has_its_new_label(cec, tmp_path):
    for label in "de", "other":
        np.savetxt(tmp_path / f"{label}_1_10.txt", ERRORS[:, :5])
    errors, folder = compared(cec, tmp_path)
    said = " ".join((folder / "methods.txt").read_text().split())
    assert errors["de (2)", 1].trials == 5 and "For de (2), there are problems with 5 runs" in said
    assert "For other, there are problems with 5 runs" in said


def test_notes_on_parsing_reach_the_author_alone(cec, tmp_path, capsys):
    np.savetxt(tmp_path / "odd_1_10.txt", ERRORS[::-1, :5])
    (tmp_path / "odd_2_10.txt").write_text("1 2 3")
    command = ["report", str(cec.output), "--summary-only", "--compare", str(tmp_path)]
    assert main([*command, "--figures", "box", "--jobs", "1"]) == 0
    folder = cec.output / "report"
    parsing, fact = ("the error rises", "odd_2_10.txt"), "problems with 5 runs"
    for text in prose(folder), capsys.readouterr().err:
        assert all(words in text for words in (*parsing, fact))
    files = "methods.txt", "methods.tex", "figures/captions.txt"
    for text in latex(folder, "mean-10D"), *((folder / f).read_text("utf-8") for f in files):
        assert fact in " ".join(text.split())
        assert "rises" not in text and "not fit" not in text
    assert main([*command, "--quiet"]) == 0
    printed = capsys.readouterr()
    assert "Report:" in printed.out and not printed.err


def test_the_methods_name_minionpy(cec):
    text = methods(cec).text
    assert f"minionpy {version('minionpy')}" in text and "computed by minionpy" in text


def test_a_value_beyond_a_best_known_one_is_not_called_optimal(tmp_path):
    settings = {"suite": "engineering", "functions": 1, "dimensions": 4, "budget": 20}
    results = experiment(tmp_path / "out", "de,adapter=penalty", **settings)
    (tmp_path / "paper.csv").write_text("Problem,Theirs\nPressure vessel,5000.1\n")
    said = prose(compared(results, tmp_path / "paper.csv")[1])
    assert "Theirs lie beyond the best known value, and rank as equal to it" in said


def test_the_runs_of_an_old_store_tie_with_their_own_table(tmp_path):
    shutil.copy(STORES / "format-2-designs.sqlite", tmp_path / "store.sqlite")
    results = bbob_arena.report(tmp_path, summary_only=True)
    _, folder = compared(results, tmp_path / "trials.csv")
    assert [row["rank"] for row in table(folder, "problems")] == ["1.5"] * 8
