"""What the page and its tables say of real runs, usual and unusual."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.postprocess.render.names import for_cocopp, for_csv, for_latex
from bbob_arena.postprocess.render.styles import styles
from bbob_arena.suites.logs.formats import BBOB
from reports import (
    broken_links,
    coco_folder,
    curve,
    experiment,
    initial_error,
    prose,
    report,
    snapshot,
    table,
)

LABELS = ["my algo", "CMA-σ", "BigData-ES", "A&B", "<b>x</b>", "=1+1", "../x", "a_b", "50%"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    solvers = ["nelder-mead", "nelder-mead,label=copy"]
    return experiment(tmp_path_factory.mktemp("out"), solvers, functions="1,8", instances="1-15")


def test_the_ranking_agrees_with_the_trials(results):
    pages, said = report(results)
    rows = {row["solver"]: row for row in table(pages, "ranking") if row["functions"] == "2"}
    assert [row["rank"] for row in rows.values()] == ["1", "1", "3", ""]
    for label in "copy", "random-search":
        shares = []
        for t in (trial for trial in results.trials if trial.solver == label):
            counted = BBOB.targets[BBOB.targets < initial_error(t.function, 2, t.instance)]
            shares.append(np.mean(t.best_delta_f <= counted))
        low, share, high = (float(rows[label][f"share{end}"]) for end in ("_low", "", "_high"))
        assert share == pytest.approx(np.mean(shares))
        assert low <= share <= high
    assert not said and not broken_links(pages)


def test_a_solver_beats_random_search_and_never_its_copy(results):
    pages, _ = report(results)
    winners = {(t["solver"], t["other"], t["better"]) for t in table(pages, "significance")}
    assert {better for *pair, better in winners if pair == ["nelder-mead", "copy"]} == {""}
    assert ("copy", "random-search", "copy") in winners
    assert {row["beats_all"] for row in table(pages, "ert")} == {"0"}
    assert "The first place is a tie" in prose(pages)


def test_the_page_states_what_was_run(results):
    text = prose(report(results)[0])
    trials = [trial for trial in results.trials if trial.solver == "random-search"]
    microseconds = 1e6 * sum(trial.cpu_seconds for trial in trials) / (300 * len(trials))
    stated = re.search(r"microseconds.*random-search ([\d.]+)", text)[1]
    assert float(stated) == pytest.approx(microseconds, rel=0.06)
    run = results.runs[0]
    for fact in "engine: fast", "1-15", run["cpu"], f"numpy {np.__version__}", run["command"]:
        assert " ".join(fact.split()) in text


def test_building_again_gives_the_same_and_reuses_what_is_there(results):
    pages, _ = report(results)
    contents = {path: path.read_bytes() for path in snapshot(pages)}
    before = snapshot(pages / "tables")
    report(results)
    assert snapshot(pages / "tables") == before
    (pages / "tables" / "ert.csv").unlink()
    report(results)
    assert {path: path.read_bytes() for path in snapshot(pages)} == contents


def test_the_terminal_names_the_leader_of_the_page(tmp_path, capsys):
    """One solver is the quicker, and the other reaches more targets."""
    results = experiment(tmp_path / "out", "random-search")
    quick = coco_folder(tmp_path / "quick", {(1, 2): [curve((1, 1e-4), evaluations=300)]})
    late = coco_folder(tmp_path / "late", {(1, 2): [curve((1, 1e3), (290, 0.0))]})
    main(
        ["report", str(results.output), "--summary-only", f"--compare={late}", f"--compare={quick}"]
    )
    printed = capsys.readouterr().out
    share = np.mean(BBOB.targets[BBOB.targets < initial_error(1, 2, 1)] > 0.9e-4)
    rows = rf"quick +{share:.3f} +{share:.0%}\s+random-search .*\s+late +0.006 100%"
    assert re.search(rows, printed)
    for text in printed, prose(results.output / "report"):
        assert "quick ranks first in 2-D" in text and "most targets: late in 2-D" in text


def test_the_page_shows_a_solvers_remark_and_mixed_versions(results):
    solvers = [replace(results.solvers[0], remark="It was <paced>."), *results.solvers[1:]]
    libraries = {"copy": {"scipy": ["1.15.0", "1.16.1"], "numpy": ["2.3.1"]}}
    text = prose(report(replace(results, solvers=solvers, libraries=libraries))[0])
    assert "It was <paced>." in text
    assert "copy: its trials come from different versions of a library (scipy 1.15.0 and" in text


def test_one_solver_on_one_instance_of_one_function(tmp_path):
    pages, _ = report(experiment(tmp_path, "nelder-mead", instances=1, no_baseline=True))
    assert "nelder-mead reached 100.0% of the targets in 2-D" in prose(pages)
    assert table(pages, "ranking")[0]["area_low"] == ""
    assert not table(pages, "significance")


def troubled(problem, budget):
    if problem.id_instance == 2:
        problem(problem.initial_solution)
        raise ValueError("<b>no luck</b>")
    if problem.id_instance != 3:
        problem([1e6, 1e6])


def test_failed_empty_and_hopeless_trials_are_named_and_score_nothing(tmp_path):
    pages, _ = report(experiment(tmp_path, troubled, no_baseline=True))
    text = prose(pages)
    assert "No solver reached any target" in text
    assert re.search("1 failed f1 in 2-D, instance 2 .*ValueError: <b>no luck</b>", text)
    assert "1 empty f1 in 2-D, instance 3" in text
    assert {(row["ert"], row["trials"]) for row in table(pages, "ert")} == {("inf", "5")}


def test_a_half_finished_experiment(tmp_path):
    results = experiment(tmp_path, functions="1-3", dimensions="2,3", shard="1/7")
    pages, _ = report(results)
    assert f"{len(results.missing)} missing" in prose(pages)
    counted = [int(row["trials"]) for row in table(pages, "ert") if row["target"] == "1.0"]
    assert sum(counted) == len(results.trials) > 0


def test_an_experiment_without_a_finished_trial(results, tmp_path):
    pages, _ = report(replace(results, output=tmp_path, trials=[], runs=[]), summary_only=False)
    assert "No trial has finished yet" in prose(pages)


def at(value):
    def fmin(problem, budget):
        problem(np.full(problem.dimension, value))

    return fmin


def test_a_suite_of_the_user_with_unknown_optima_and_odd_dimensions(tmp_path):
    def level(x):
        return float(x[0] - 1e4)

    suite = [
        bbob_arena.Function(level, (-5, 5), name="<i>level</i>", dimensions=(1, 1000)),
        bbob_arena.Function(level, (-5, 5), name="known", optimum=-1e4, dimensions=(1,)),
    ]
    solvers = {"near": at(0.5), "far": at(1.0)}
    everything = {"functions": None, "dimensions": None, "no_baseline": True}
    results = experiment(tmp_path, solvers, suite=suite, **everything)
    pages, _ = report(results, summary_only=False)
    hardest = {}
    for row in table(pages, "ert"):
        if row["ert"] != "inf":
            hardest[row["solver"], int(row["function"]), int(row["dimension"])] = row["target"]
    assert hardest == {
        **{("near", 1, d): "1e-09" for d in (1, 1000)},
        **{("far", 1, d): "1.0" for d in (1, 1000)},
        **{(label, 2, 1): "1.0" for label in solvers},
    }
    text = prose(pages)
    assert "No optimum is stated for <i>level</i>, 1-D and <i>level</i>, 1000-D" in text
    assert "best 2009" not in text and not (pages / "cocopp").exists()


def test_the_headline_claims_no_more_than_the_test_allows(tmp_path):
    """`a` is quick and stops short of the last targets, which `b` reaches."""
    options = {"dimensions": "2,3,5", "instances": "1-10", "no_baseline": True}
    output = experiment(tmp_path / "out", at(1e6), **options).output

    def said(name, *dimensions):
        for label, error, times in zip("ab", (1e-6, 0), zip(*dimensions, strict=True), strict=True):
            cells = {}
            for d, own in zip((2, 3, 5), times, strict=True):
                runs = enumerate(own, 1)
                cells[1, d] = [curve((n, error), evaluations=300, instance=i) for i, n in runs]
            coco_folder(tmp_path / name / label, cells)
        rivals = [tmp_path / name / label for label in "ab"]
        bbob_arena.report(output, compare=rivals, summary_only=True, quiet=True)
        return prose(output / "report")

    clear, close, lone = ([2] * 9, [90] * 9), ([2, 99] * 5, [99, 2] * 5), ([2], [90])
    text = said("sure", clear, clear, clear)
    assert "a ranks first in all 3 dimensions" in text and "clear throughout" in text
    assert "most targets: b in 2-D, 3-D and 5-D" in text
    text = said("mixed", clear, close, lone)
    assert "a ranks first in 2-D and 5-D, b in 3-D" in text
    assert "clear in 2-D. In 3-D the lead may be chance. In 5-D there are too few" in text


def test_labels_stay_recognisable():
    assert for_cocopp([*LABELS, "a-b"]) == [
        *["my algo", "CMA-sigma", "BigDatA-ES", "A-and-B", "b-x-b", "=1+1", "x", "a-b", "50pct"],
        "a-b (2)",
    ]
    assert [for_latex(label) for label in ("CMA-σ", "A&B_5%", "\\input x", "é李")] == [
        r"{CMA-$\sigma$}",
        r"{A\&B\_5\%}",
        r"{\textbackslash{}input x}",
        "{é[U+674E]}",
    ]
    assert [for_csv(label) for label in ("=1+1", "1+1")] == ["'=1+1", "1+1"]


@given(st.lists(st.text() | st.sampled_from([*LABELS, "datadata", "DatA", "x.zip"]), max_size=6))
@example(["°C", "m⁻² −£€"])
def test_any_labels_stay_distinct_and_inert(labels):
    names = for_cocopp(labels)
    assert len({name.lower() for name in names}) == len(labels)
    for label, name in zip(labels, names, strict=True):
        assert re.fullmatch(r"[A-Za-z0-9 ()+,.=-]+", name) and name[0] not in "-."
        assert not re.search(r"data|Data|DATA|\.zip", name)
        signs = r"\\(text\w+|pounds)\{\}|\$\^?(\\[A-Za-z]+|[-0-9])\$|\\[&%$#_{}]"
        bare = re.sub(signs, "", for_latex(label)[1:-1])
        assert not set(bare) & set("\\&%$#_{}~^\n")


def test_fifty_solvers_each_have_a_look_of_their_own():
    looks = styles(["random-search", *map(str, range(49))])
    assert len({(look.colour, look.marker) for look in looks.values()}) == 50
