"""The ablation table, and the short names of labels that differ in their options."""

import runpy
from dataclasses import replace
from functools import partial

import pytest

import bbob_arena
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.render.latex import Tabular, typeset
from bbob_arena.postprocess.render.latex.tabular import Name
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.postprocess.views import ablation, verdict
from bbob_arena.postprocess.views.families import families, short_names
from bbob_arena.postprocess.views.files import cocopp_names
from printing import compiled
from reports import table
from support import write

pytestmark = pytest.mark.usefixtures("no_workers")

SOURCE = """
import numpy as np

def fmin(problem, budget, rng=None, levy=True, opposition=True, size=3):
    points = np.random.default_rng(rng).uniform(-4, 4, (budget, problem.dimension))
    problem(points + (0 if levy else 50) + (0 if opposition else 1))
"""
TINY = {"dimensions": 2, "instances": 1, "budget": 10, "jobs": 1, "quiet": True}
OFF = "wolfde,levy=false,opposition=false,size=3"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ablation")
    write(file := folder / "wolfde.py", SOURCE)
    solvers = [f"{file},levy=false,true,opposition=false,true,size=3", f"{file}"]
    solvers += ["de,updating=deferred,label=late", "de"]
    return bbob_arena.run(
        solvers, functions="1-10", **TINY, output=folder / "out", summary_only=True
    )


def relabelled(results, *specs):
    """The line-up of the same trials, as if its first labels had these options, and no defaults."""
    lineup = line_up(results)
    labels = [
        replace(label, name=spec, spec=spec, origin=label.origin._replace(defaults={}))
        for label, spec in zip(results.solvers, specs, strict=False)
    ]
    solvers = [replace(s, label=spec) for s, spec in zip(lineup.solvers, specs, strict=False)]
    return replace(lineup, results=replace(results, solvers=labels), solvers=solvers)


def read(results, name):
    return table(results.output / "report", name)


def test_the_table_has_the_options_and_the_numbers_of_the_report(results):
    rows = read(results, "ablation")
    assert [(r["option_levy"], r["option_opposition"]) for r in rows] == [
        ("true", "true"),  # the defaults of its code
        *((levy, opposition) for levy in ("false", "true") for opposition in ("false", "true")),
    ]
    assert {(row["against"], row["clean"]) for row in rows} == {("wolfde", "1")}
    scores = {r.solver: r.area for r in results.ranking() if r.functions == 10}
    ranks = {r["solver"]: r["mean_rank"] for r in read(results, "mean_ranks")}
    for row in rows:
        assert (float(row["score"]), row["mean_rank"]) == (
            scores[row["solver"]],
            ranks[row["solver"]],
        )
    (test,) = (row for row in read(results, "signed_rank") if row["rival"] == "wolfde")
    assert [rows[1][c] for c in ("solver", "r_plus", "r_minus", "p")] == [
        test[c] for c in ("solver", "r_plus", "r_minus", "p")
    ]
    assert rows[1]["mark"] == "−" and not rows[-1]["mark"]


def test_a_built_in_solver_shows_its_true_default_under_any_label(results):
    rows = [(row["solver"], row["option_updating"]) for row in read(results, "ablation-2")]
    assert rows == [("de", "immediate"), ("late", "deferred")]


def test_against_names_the_full_solver_also_if_it_is_the_first(results):
    found = ablation.ablations(line_up(results, against=OFF))
    assert [own.full.label for own in found] == [OFF, "de"]


@pytest.mark.parametrize(
    ("change", "noun"),
    [
        (lambda _: {"seed": 7}, "seeds"),
        (lambda _: {"budgets": {2: 99}}, "budgets"),
        (lambda label: {"origin": label.origin._replace(digest="new")}, "versions of the code"),
    ],
)
def test_another_seed_budget_or_version_is_no_clean_ablation(results, change, noun):
    first, *rest = results.solvers
    lineup = line_up(results)
    changed = replace(results, solvers=[replace(first, **change(first)), *rest])
    lineup = replace(lineup, results=changed)
    files = dict(ablation.tables(lineup))
    assert [row["solver"] for row in files["ablation.csv"].rows if not row["clean"]] == [OFF]
    doubts = ablation.page(lineup)["ablations"][0]["parts"][0][-1]
    assert "no clean ablation" in doubts[0] and doubts[0].endswith(f"different {noun}.")


def test_partials_of_one_function_are_a_family(tmp_path):
    write(tmp_path / "mine.py", SOURCE)
    wolfde = runpy.run_path(str(tmp_path / "mine.py"), run_name="__main__")["fmin"]
    solvers = {"plain": partial(wolfde, levy=False), "full": wolfde}
    results = bbob_arena.run(solvers, functions=1, **TINY, output=tmp_path / "out", no_report=True)
    (family,) = families(lineup_of(results))
    assert [variant.values["levy"] for variant in family.variants] == [False, True]


@pytest.mark.parametrize(
    "names",
    [
        {"w,x=1": "w,x=1", "w,x=2": "w,x=2"},
        {"wolfde": "wolfde", "wolfde,archive=false": "wolfde −archive"},  # 20 letters, but wide
        {"w,population=50,rate=0.1": "w rate=0.1", "w,population=50,rate=0.9": "w rate=0.9"},
        {"w": "w", "w,opposition_based=false": "w −opposition_based", "w,levy=true": "w +levy"},
        {"w,levy=true,archive=false": "w +levy", "w,levy=false,archive=false": "w −levy"},
        {"w,levy=true,archive=true": "w (all on)", "w,levy=false,archive=true": "w −levy"},
        {"w,levy=true,archive=false": "w −archive", "w,levy=false": "w −levy"},
        {
            "w,levy=true,archive=true": "w +levy +archive",
            "w,levy=false": "w −levy",
            "w,archive=false": "w −archive",
        },
    ],
)
def test_a_long_label_is_called_by_what_differs(results, names):
    short = short_names(relabelled(results, *names))
    assert {label: short.of(label) for label in names} == names


def test_labels_that_would_share_a_short_name_keep_their_own(results):
    labels = ["w,levy=false,population=50", "w,population=50,levy=false", "w,population=50"]
    assert short_names(relabelled(results, *labels)).names == {labels[2]: "w"}


def test_print_has_the_short_names_and_csv_the_labels(results):
    lineup, tables = lineup_of(results), results.output / "report" / "tables"
    assert short_names(lineup).of(OFF) == "wolfde −levy −opp"
    assert cocopp_names(lineup)[0] == "wolfde no-levy no-opp"
    assert results.plot_ecdf(2).get_legend().get_texts()[0].get_text() == "wolfde −levy −opp"
    assert read(results, "ranking")[0]["solver"] == OFF
    assert not [file for file in tables.glob("*.tex") if r"\dots" in file.read_text("utf-8")]


def test_the_verdict_and_the_tables_notes_have_the_short_names(results):
    lineup = lineup_of(results)
    said = verdict.verdict(lineup)
    assert said.headline.startswith("wolfde −levy −opp ranks") and "size=" not in " ".join(said)
    assert "wolfde -levy -opp ranks" in " ".join(verdict.printed(lineup))
    friedman = (results.output / "report/tables/friedman-2D.tex").read_text("utf-8")
    assert "ranks worse than" in friedman and "levy=" not in friedman


def test_a_signed_rank_row_judges_the_rival_that_it_names(results):
    text = (results.output / "report/tables/signed_rank.tex").read_text("utf-8")
    assert "Rival is" in text
    assert "better" in next(line for line in text.splitlines() if "(all on)" in line)


def test_long_names_that_start_alike_are_cut_to_what_differs():
    names = [Name(f"the wolf's evolution without {part}") for part in ("flights", "an archive")]
    text = typeset(Tabular("", ["", "x"], [[[name, "1"] for name in names * 2]]))
    assert r"\dots{flights}" in text and r"\dots{an archive}" in text


def test_the_tables_fit_a_column_of_ieeetran(results):
    names = "ablation", "signed_rank", "a12-2D"
    body = "".join(rf"\begin{{table}}\input{{{name}}}\end{{table}}" for name in names)
    assert compiled(results.output / "report" / "tables", "IEEEtran", f"Text. {body}") == []
