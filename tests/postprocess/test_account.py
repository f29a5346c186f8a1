"""What we print of a run is true of it, and each caveat goes with its numbers."""

from dataclasses import replace
from functools import partial

import pytest

import bbob_arena
from bbob_arena import Function
from bbob_arena.cli.terminal import show_summary
from bbob_arena.driver.account.solvers import only
from bbob_arena.driver.store.format import FILE, read_suite, write_suite
from bbob_arena.solvers import adapted, eamd, relay
from bbob_arena.suites.registry import COCO
from bbob_arena.suites.suite import SuiteInfo
from reports import methods

SMALL = {"dimensions": 2, "functions": 1, "instances": 1, "jobs": 1, "quiet": True}
BARE = SMALL | {"no_report": True, "no_baseline": True}


def words(file):
    """Its text on one line, without the braces that LaTeX's notes have around each word."""
    return " ".join(file.read_text(encoding="utf-8").replace("{", "").replace("}", "").split())


def test_the_methods_state_what_a_python_object_was_given(tmp_path):
    def walk(problem, budget, step=1.0):
        problem(problem.initial_solution + step)

    solvers = {
        "tuned": adapted(partial(walk, step=0.05), "penalty"),
        "ours": partial(adapted(eamd.fmin, "penalty"), shrink=0.5),
        "typed": "eamd,adapter=penalty",
    }
    bbob_arena.run(solvers, suite="bbob-constrained", budget=300, output=tmp_path, **BARE)
    text = methods(bbob_arena.load(tmp_path)).text
    assert "tuned, with step = 0.05, run on the objective plus a static penalty" in text
    assert "IFS-151678), with shrink = 0.5, run on the objective plus a static penalty" in text
    assert "Options of ours and typed that are not stated" in text
    assert f"a population of {eamd.population_size(2, 140)} in 2-D" in text


def test_calls_that_the_log_misses_are_stated_with_the_erts(tmp_path):
    def checks(problem, budget):
        problem(problem.initial_solution)
        for _ in range(9):
            problem.constraint(problem.initial_solution)

    settings = {"suite": "bbob-constrained", "budget": 50, "summary_only": True}
    bbob_arena.run(checks, output=tmp_path, **settings, **SMALL)
    report = tmp_path / "report"
    for name in "tables/ert-2D.tex", "methods.txt", "index.html":
        text = words(report / name)
        assert "which were up to 90" in text
        assert ("counts every call" in text) == (name == "index.html")
    ranking = words(report / "tables/ranking.tex")
    assert "can be too low" not in ranking
    assert "54 functions: f1." in ranking


def test_a_refuted_optimum_leaves_no_bold_value_and_no_mark(tmp_path):
    bowl = Function(lambda x: x @ x - 42, [(-5, 4)] * 2, optimum=0, name="bowl")
    settings = SMALL | {"instances": "1-4", "summary_only": True}
    results = bbob_arena.run("de", suite=bowl, budget=50, output=tmp_path, **settings)
    table = words(tmp_path / "report/tables/problems.tex")
    assert r"\textbf--" not in table and "is wrong" in table and "Correct" not in table
    assert [row.mark for row in results.problems()] == ["", ""]


def test_labels_that_are_left_out_take_their_runs_along(tmp_path):
    for solver in "relay", "de":
        results = bbob_arena.run(solver, budget=20, output=tmp_path, **BARE)
    assert "relay was designed on bbob" in methods(results).text
    narrowed = only(results, ["de"])
    assert [list(run["solvers"]) for run in narrowed.runs] == [["de"]]
    assert "relay" not in methods(narrowed).text


@pytest.mark.parametrize("suite", ["bbob", "classic"])
def test_a_solver_from_another_folder_keeps_its_provenance(suite, tmp_path):
    def stated(output, source):
        page = bbob_arena.report(output, compare=source, summary_only=True, quiet=True).report
        return words(page.with_name("methods.txt")).count("relay was designed on bbob")

    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    settings = BARE | {"suite": suite, "dimensions": 10, "budget": 20}
    bbob_arena.run("de", output=ours, **settings)
    bbob_arena.run(["relay", "eamd"], output=theirs, **settings)
    assert stated(ours, theirs) == stated(ours, theirs / "data/relay") == 1
    assert stated(theirs, theirs) == 1 and stated(ours, theirs / "data/eamd") == 0
    if suite == "bbob":  # its logs are compared without their store
        (theirs / FILE).write_text("damaged")
        assert stated(ours, theirs) == 0


def test_a_store_gives_our_facts_to_our_suites_only():
    bare = write_suite(SuiteInfo("bbob-biobj", {1: "f"}, (2,), (1,)))
    ours, namesake = read_suite("bbob-biobj", bare), read_suite("0123456789abcdef", bare)
    assert ours.coco and ours.compares(10) and not ours.compares(11)
    assert not namesake.coco and namesake.compares(11) and not namesake.references


def test_the_noise_of_an_earlier_revision_is_not_called_ours():
    first = write_suite(replace(COCO["bbob-noisy"].info, revision=1, noise=""))
    assert not read_suite("bbob-noisy", first).noise


def test_a_crash_is_not_called_an_infeasible_run(tmp_path):
    def fragile(problem, budget):
        if problem.dimension == 3:
            raise ValueError("no third variable")
        problem([0, 0])

    bowls = [Function(lambda x: x @ x, [(-5, 3)] * d, optimum=0, name=f"b{d}") for d in (2, 3)]
    settings = {"budget": 20, "jobs": 1, "quiet": True, "summary_only": True}
    bbob_arena.run([fragile, "random-search"], suite=bowls, output=tmp_path, **settings)
    page = words(tmp_path / "report/index.html")
    assert "fragile ranks first" in page and "crashed or timed out." in page
    assert "gave a feasible point" not in page
    assert "measures adapted from the COCO platform" in words(tmp_path / "report/methods.txt")


def test_best_known_values_are_not_called_optima(tmp_path):
    small = {"functions": 5, "instances": 1, "budget": 50, "jobs": 1, "quiet": True}
    bbob_arena.run("random-search", suite="engineering", output=tmp_path, **small)
    files = [tmp_path / "report/index.html", *tmp_path.rglob("*.tex")]
    assert sum("best known value" in words(file) for file in files) >= 3
    assert not any("stated optimum" in words(file) for file in files)


def test_final_errors_rank_where_no_solver_reaches_a_target(tmp_path, capsys):
    def centre(problem, budget):
        problem(problem.initial_solution)

    def corner(problem, budget):
        problem(problem.upper_bounds)

    small = SMALL | {"dimensions": 1000, "instances": "1,2", "budget": 5, "no_baseline": True}
    results = bbob_arena.run([corner, centre], suite="cec2010", output=tmp_path, **small)
    show_summary(results)
    page = words(results.report)
    for text in capsys.readouterr().out, page:
        assert "the mean ranks are 1.00 for centre and 2.00 for corner" in text
    assert '<span class="rank">' not in page
    assert "own shifts" in page and "2 trials on each problem, differing in their seed only" in page


@pytest.mark.parametrize(
    ("spec", "suite", "functions", "cited"),
    [
        ("relay", "bbob", 1, ["Brest"]),
        ("relay", "bbob-constrained", 1, ["Powell"]),
        ("relay,adapter=penalty", "bbob-constrained", 1, ["Brest"]),
        ("relay", "engineering", 6, ["Brest"]),
        ("relay", "engineering", "5-6", ["Brest", "Powell"]),
    ],
)
def test_the_methods_credit_the_stages_that_relay_had(spec, suite, functions, cited, tmp_path):
    settings = BARE | {"functions": functions, "dimensions": None if suite == "engineering" else 2}
    text = methods(bbob_arena.run(spec, suite=suite, budget=40, output=tmp_path, **settings)).text
    assert [name for name in ("Brest", "Powell") if name in text] == cited


def test_trials_of_an_earlier_revision_are_described_as_such(tmp_path, monkeypatch, capsys):
    with monkeypatch.context() as earlier:
        earlier.setattr(relay.fmin, "revision", 1)
        old = bbob_arena.run("relay", budget=20, output=tmp_path, **BARE)
    text = methods(old).text
    assert "1001 to 1030." in text and "jSO" not in text
    new = bbob_arena.run("relay", budget=20, output=tmp_path, **BARE | {"quiet": False})
    assert "relay: this release has revision 2 of the solver" in "".join(capsys.readouterr())
    assert "bbob-constrained's instances 1001 to 1003" in methods(new).text
