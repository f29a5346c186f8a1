"""The paragraph of methods: what it states, what it cites, and that TeX takes it."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from functools import partial

import pytest

import bbob_arena
from bbob_arena.postprocess.views.methods.prose import marked
from bbob_arena.postprocess.views.methods.references import (
    EARLIER,
    LIBRARIES,
    PROBLEMS,
    SOLVERS,
    entries,
    in_words,
)
from bbob_arena.solvers import explorit
from bbob_arena.solvers.common import registry
from bbob_arena.suites.registry import NAMES, _built_in
from reports import coco_folder, curve, experiment, methods, prose, report

AWKWARD = "_a$b$ & 5% #1 [eamd] \\input{y}~^ <i>σ 李"


def quitter(problem, budget):
    problem(problem.initial_solution)
    if problem.id_instance == 2:
        raise ValueError("no luck")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    output = tmp_path_factory.mktemp("methods")
    small = {"dimensions": "2,3", "instances": "1,2", "no_baseline": True, "engine": "coco"}
    experiment(output, ["eamd,shrink=0.25", "slsqp", quitter], budget="20D", seed=7, **small)
    return experiment(output, "random-search", budget=30, seed=7, repetitions=2, **small)


def test_every_built_in_solver_has_an_entry():
    """A new solver needs a line in postprocess/page/methods/references.py."""
    assert set(registry.names()) <= set(SOLVERS)
    for name in registry.names():
        parameters = registry.built_in(name).parameters
        for option, value in SOLVERS[name].options:
            assert parameters[option].checked(value) == value


def test_all_references_are_cited_and_all_citations_exist():
    credits = [*SOLVERS.values(), *EARLIER.values()]
    texts = [text for one in credits for text in (one.text, one.constrained, *one.options.values())]
    measures = {"hansen2021coco", "more2009profiles", "dolan2002profiles", *LIBRARIES.values()}
    measures |= {"wilcoxon1945individual", "holm1979simple", "vargha2000critique"}
    suites = {key for name in NAMES for key in _built_in(name).info.references} | {*PROBLEMS}
    assert {key for text in texts for key in marked(text).cited} | measures | suites == {*entries()}
    assert in_words("hansen2021coco") == "Hansen et al., 2021"
    assert in_words("milani-coso") == "Milani and Santucci"
    assert in_words("eamd") == "doi:10.3233/IFS-151678"


def test_the_paragraph_states_what_was_run(results):
    written = methods(results)
    eamd = next(label for label in results.solvers if label.name.startswith("eamd"))
    own = [t for t in results.trials if t.solver == "slsqp" and t.dimension == 3]
    microseconds = 1e6 * sum(t.cpu_seconds for t in own) / sum(t.evaluations for t in own)
    for fact in (
        "function 1 in dimensions 2 and 3, with 2 trials on each of the instances 1–2 for random",
        "20·D evaluations for eamd,shrink=0.25; slsqp; and quitter",
        "and 30 evaluations for random",
        "with shrink = 0.25",
        eamd.remark,
        "the seed 7",
        "no result (2 of quitter)",
        f"SciPy {results.runs[0]['versions']['scipy']}",
        f"coco-experiment {results.runs[0]['versions']['coco-experiment']}",
    ):
        assert fact and fact in written.text
    stated = re.search(r"and (\S+) microseconds for slsqp", written.text)
    assert float(stated[1]) == pytest.approx(microseconds, rel=0.06)
    assert "own implementation" not in written.text and "minionpy" not in written.text
    assert f"The solver {eamd.name} is bbob-arena's reimplementation" in written.text
    assert "Describe quitter." in written.gaps
    cited = re.findall(r"\\cite\{(.*?)\}", written.latex)
    assert re.findall(r"@\w+\{(.*),", written.bibtex) == list(dict.fromkeys(cited))
    assert {"hansen2021coco", "eamd", "kraft1988sqp", "brooks1958random"} <= set(cited)


def test_it_names_only_the_problems_that_ran(tmp_path):
    def covered(output, **chosen):
        return methods(experiment(tmp_path / output, "random-search", budget=5, **chosen)).text

    text = covered("classic", suite="classic", functions="2-4", dimensions=None, instances=1)
    assert "functions 2–3 in dimension 10 and function 4 in dimension 5, with one trial" in text
    covered("grown", functions="1,2", dimensions=2, instances=1)
    text = covered("grown", functions=1, dimensions=3, instances=1)
    assert "function 1 in dimensions 2 and 3 and function 2 in dimension 2, with one trial" in text


def test_versions_are_those_that_the_trials_imported(results):
    libraries = {"quitter": {"optuna": ["4.0", "4.1"], "six": ["1.0"]}, "slsqp": {"cma": ["3.0"]}}
    text = methods(replace(results, libraries=libraries)).text
    assert "Optuna 4.0 or 4.1" in text and "six" not in text and "pycma" not in text


def test_it_tells_of_the_fast_engine_and_of_missing_trials(results):
    first, *rest = results.solvers
    changed = replace(
        results,
        solvers=[replace(first, engine="fast"), *rest],
        missing=[(first.name, results.trials[0].id)],
    )
    text = methods(changed).text
    assert f"For {first.name}, the functions were computed by bbob-arena's own" in text
    assert f"not been run (1 of {first.name})" in text


def test_every_report_has_it(results, tmp_path):
    name = "A&B &lt;" if os.name == "nt" else "A&B <i>"
    other = coco_folder(tmp_path / name, {(1, 2): [curve((1, 50))]})
    pages, _ = report(results, [other])
    first = (pages / "methods.txt").read_text(encoding="utf-8").partition("\n")[0]
    assert f"The data of {name} come from" in first and first in prose(pages)
    assert f"Cite the authors of {name}." in prose(pages)
    assert "@article{hansen2021coco" in (pages / "references.bib").read_text()
    assert r"A\&B" in (pages / "methods.tex").read_text(encoding="utf-8")


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("bibtex")), reason="no TeX")
def test_tex_takes_the_paragraph_and_every_reference(results, tmp_path):
    mine = replace(results.solvers[0], name=AWKWARD, spec="mine.py", options={"x": AWKWARD})
    others = [replace(mine, name=name, spec=name, options={}) for name in registry.names()]
    written = methods(replace(results, solvers=[mine, *others]))
    (tmp_path / "methods.tex").write_text(written.latex, encoding="utf-8")
    assert AWKWARD in written.text and "hansen2009bipop" in written.latex
    (tmp_path / "references.bib").write_text("\n".join(entries().values()))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{methods}\nocite{*}"
        r"\bibliographystyle{plain}\bibliography{references}\end{document}"
    )
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
    for command in latex, ["bibtex", "paper"], latex, latex:
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=200)
        said = done.stdout.decode(errors="replace")
        assert done.returncode == 0 and "Warning--" not in said, said
    assert "undefined" not in said


@pytest.mark.skipif(not shutil.which("bibtex"), reason="no TeX")
def test_one_file_of_references_serves_the_reports_of_two_suites(tmp_path):
    cited = set()
    for suite, f, solver in ("bbob", 1, "de"), ("bbob-noisy", 101, "lshade"):
        pages, _ = report(
            experiment(tmp_path / suite, solver, suite=suite, functions=f, instances=1, budget=2)
        )
        cited |= set(re.findall(r"\\cite\{(.*?)\}", (pages / "methods.tex").read_text("utf-8")))
    assert {"hansen2021coco", "hansen2009noisy", "storn1997de", "tanabe2014lshade"} <= cited
    lines = [rf"\citation{{{key}}}" for key in cited]
    lines += [r"\bibstyle{plain}", r"\bibdata{bbob/report/all-references}"]
    (tmp_path / "paper.aux").write_text("\n".join(lines) + "\n")
    done = subprocess.run(["bibtex", "paper"], cwd=tmp_path, capture_output=True, timeout=200)
    assert done.returncode == 0 and b"Warning--" not in done.stdout, done.stdout
    printed = re.findall(r"\\bibitem\{(.*)\}", (tmp_path / "paper.bbl").read_text())
    assert sorted(printed) == sorted(cited)


def test_it_names_the_tests_and_a_compared_reimplementation(tmp_path):
    alone = experiment(tmp_path / "alone", "de", functions="1,2", budget=20, no_baseline=True)
    text = (report(alone)[0] / "methods.txt").read_text("utf-8")
    assert "Wilcoxon" not in text and "reimplementation" not in text
    other = experiment(tmp_path / "other", {"rival": "jso"}, functions="1,2", budget=20).output
    text = (report(alone, [other])[0] / "methods.txt").read_text("utf-8")
    assert "The solver rival is bbob-arena's reimplementation" in text
    assert all(name in text for name in ("Wilcoxon", "Friedman", "Holm", "Bonferroni"))


def test_it_states_the_tuning_that_the_folder_records(tmp_path):
    pytest.importorskip("optuna")
    small = {"functions": 1, "dimensions": 2, "budget": 30, "jobs": 1, "output": tmp_path}
    bbob_arena.score("slsqp", instances=7, **small)
    tuned = bbob_arena.tune(
        "de", {"popsize": [2, 3]}, instances="11-12", validation="21-22", quiet=True, **small
    )
    solvers = {"best": tuned.spec, "scored": "slsqp"}
    text = methods(experiment(tmp_path, solvers, budget=20, seed=5)).text
    assert text.count("To tune") == 1 and "Both the tuning" not in text
    assert (
        "To tune and validate best, 3 settings were tried on function 1 in dimension 2 (instances "
        "11–12 and 21–22), with up to 30 evaluations in a trial. The best setting in the last "
        f"search's training was {tuned.spec}."
    ) in text
    results = experiment(tmp_path, solvers, budget=20, seed=5, instances=12)
    assert "Both the tuning and the results use instance 12." in methods(results).text
    (tmp_path / "tuning" / "store.sqlite").write_text("damaged")
    assert methods(results).gaps[0].startswith("State any tuning")


def test_a_note_on_logs_is_stated_only_if_it_changes_the_numbers(results, tmp_path):
    other = coco_folder(tmp_path / "rival", {(1, 2): [curve((1, 50), evaluations=5000)]})
    (other / "f1_2.tdat").unlink()
    (other / "stray.dat").touch()
    pages, said = report(results, [other])
    for text in prose(pages), " ".join(said):
        assert "stray.dat" in text and "f1_2.dat" in text
    for name in "methods.txt", "tables/ert-2D.tex":
        text = " ".join(re.sub("[{}]", "", (pages / name).read_text("utf-8")).split())
        assert "errors between two targets are coarse" in text
        assert "no finished trial" not in text and "2.dat" not in text


def test_an_ert_table_says_who_had_a_larger_budget(tmp_path):
    def note(d):
        return " ".join(re.sub("[{}]", "", (pages / f"tables/ert-{d}D.tex").read_text()).split())

    results = experiment(tmp_path / "ours", "de", dimensions="2,3", budget=20)
    cells = {(1, d): [curve((1, 50), evaluations=n)] for d, n in ((2, 5000), (3, 20))}
    pages, _ = report(results, [coco_folder(tmp_path / "long", cells)])
    assert "5,000 for long; 20 for the rest" in note(2)
    assert "long had a larger budget" in note(2) and "long had a larger budget" in prose(pages)
    assert "udget" not in note(3).replace("Budgets differ", "")


def test_explorits_reading_is_named_and_a_refused_one_spoils_no_report(tmp_path):
    refused = partial(explorit.fmin, reading="C", move="one")
    solvers = {"c": "explorit", "b": "explorit,move=one", "refused": refused}
    text = prose(report(experiment(tmp_path, solvers, instances=1, budget=20))[0])
    assert re.search(r"reading C \(a coordinate search.*labelled c;", text)
    assert "reading B and move = one, labelled b;" in text
    assert "with reading = C and move = one, labelled refused" in text
