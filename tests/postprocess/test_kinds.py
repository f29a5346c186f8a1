"""Experiments with constraints and with two objectives, from the plan to the report."""

import re
import tarfile
from math import inf

import numpy as np
import pytest

import bbob_arena
from bbob_arena import Function, InputError
from bbob_arena.postprocess.cocopp.pages import _lay_out
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.export.coco import export
from bbob_arena.postprocess.read import logs, reference
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.postprocess.stats import measures
from bbob_arena.suites.logs.formats import BIOBJECTIVE, CONSTRAINED
from reports import ERTS, ask_cocopp, experiment, report, table
from support import REFERENCE, ROOT, needs_reference, rows, write

BEST_ERTS = """
best = cocopp.bestalg.load_reference_algorithm(
    cocopp.testbedsettings.current_testbed.reference_algorithm_filename
)
answer.append({f"{f} {dim}": d.detERT(targets) for (dim, f), d in best.items() if dim == 2})
"""
UNRELIABLE = """
def fmin(problem, budget, rng):
    if problem.id_instance == 2:
        raise RuntimeError("no luck")
    while problem.id_instance == 1:
        problem(rng.uniform(-5, 5, problem.dimension))
"""


def run_on(suite, solvers, folder):
    unreliable = write(folder / "unreliable.py", UNRELIABLE)
    options = {"functions": "1,20", "instances": "1-3", "budget": 400}
    return experiment(folder / "out", [*solvers, unreliable], suite=suite, **options)


@pytest.fixture(scope="module")
def constrained(tmp_path_factory):
    solvers = "slsqp", "eamd,adapter=penalty"
    return run_on("bbob-constrained", solvers, tmp_path_factory.mktemp("constrained"))


@pytest.fixture(scope="module")
def biobjective(tmp_path_factory):
    solvers = ["one-plus-one,adapter=scalarise"]
    return run_on("bbob-biobj", solvers, tmp_path_factory.mktemp("biobjective"))


def assert_erts_are_cocopps(*cases):
    """Each case is a folder and its targets. The last is bi-objective, so best 2016 follows."""
    theirs = ask_cocopp(
        ERTS + BEST_ERTS, repr([[str(f), t.tolist()] for f, t in cases]).replace("'", '"')
    )
    best = reference.best("bbob-biobj", {(f, 2) for f in range(1, 56)})
    ours = [*((logs.read(folder), targets) for folder, targets in cases), (best, cases[-1][1])]
    for (cells, targets), erts in zip(ours, theirs, strict=True):
        assert {f"{f} {d}" for f, d in cells} == set(erts)
        assert np.isfinite(list(erts.values())).any()
        for (f, d), trials in cells.items():
            assert measures.ert(trials, targets) == pytest.approx(erts[f"{f} {d}"], rel=1e-12)


def test_erts_equal_those_of_cocopp(constrained, biobjective, tmp_path):
    for_pages = _lay_out(line_up(constrained), tmp_path)[0]
    assert logs.read(tmp_path / for_pages)[1, 2][0].evaluations > constrained.trials[0].evaluations
    assert_erts_are_cocopps(
        (tmp_path / for_pages, CONSTRAINED.targets),
        *((folder, CONSTRAINED.targets) for folder in constrained.output.glob("data/*")),
        *((folder, BIOBJECTIVE.targets) for folder in biobjective.output.glob("data/*")),
    )


@needs_reference
def test_erts_of_a_published_data_set_equal_those_of_cocopp(tmp_path):
    with tarfile.open(REFERENCE / "archives/MAT-DIRECT_Al-Dujaili_bbob-biobj.tgz") as tar:
        two_groups = [m for m in tar if re.search("1-separable_[15]-", m.name)]
        tar.extractall(tmp_path, two_groups, filter="data")
    assert_erts_are_cocopps((tmp_path, BIOBJECTIVE.targets))


def test_trials_csv_counts_both_and_tells_feasible_from_best(constrained):
    found = rows(constrained.output)
    assert list(found[0])[-2:] == ["seconds", "constraint_evaluations"]
    for row in found:
        if row["status"] == "budget":
            assert int(row["evaluations"]) + int(row["constraint_evaluations"]) == 400
    lone = [t for t in constrained.trials if t.solver == "unreliable" and t.function == 1]
    assert [(t.status, t.best_delta_f < inf) for t in lone] == [
        *(("budget", True), ("failed", False), ("stopped", False))
    ]


@pytest.mark.parametrize("kind", ["constrained", "biobjective"])
def test_the_report_agrees_with_the_trials_with_a_copy_and_with_score(kind, request):
    results = request.getfixturevalue(kind)
    label, final = results.solvers[0].name, results.suite.log_format.final_target
    folder, _ = report(results, [results.output / "data" / label])
    for row in table(folder, "errors"):
        own = (row["solver"].removesuffix(" (2)"), int(row["function"]))
        errors = [t.best_delta_f for t in results.trials if (t.solver, t.function) == own]
        assert float(row["median"]) == pytest.approx(np.median([e * (e > final) for e in errors]))
    ranking = [row for row in table(folder, "ranking") if row["group"] == "All functions"]
    areas = {row["solver"]: float(row["area"]) for row in ranking}
    assert areas[label] == areas[f"{label} (2)"] > areas["unreliable"] > 0
    assert ("best 2016" in areas) == (kind == "biobjective")
    same = {"dimensions": 2, "functions": "1,20", "instances": "1-3", "budget": 400, "jobs": 1}
    assert bbob_arena.score(label, suite=results.suite.name, **same) == pytest.approx(areas[label])
    page = (folder / "index.html").read_text(encoding="utf-8")
    shown = re.sub(r"(?s)<script.*?</script>", "", page)
    assert "best 2009" not in shown
    assert ("unreliable never called problem.constraint" in shown) == (kind == "constrained")
    assert ('id="fronts"' in shown) == (kind == "biobjective")


def test_best_f_is_the_indicator_and_replay_repeats_it(biobjective):
    trial = biobjective.trials[0]
    assert trial.best_delta_f - trial.best_f == pytest.approx(0.833332923849452)  # COCO's reference
    again = bbob_arena.replay(trial.solver, suite=trial.suite, budget=400, **trial.id._asdict())
    assert again.best_value == trial.best_f


def test_archives_are_kept_on_request_and_missed_by_export(tmp_path):
    options = {"suite": "bbob-biobj", "instances": "1,11", "solvers": "random-search"}
    runs = []
    for keep in False, True:
        runs.append(experiment(tmp_path, keep_archives=keep, **options))
        done = export(tmp_path, "random-search", tmp_path / f"{keep}.tgz")
        with tarfile.open(done.file) as tar:
            assert sum(name.endswith(".adat") for name in tar.getnames()) == 2 * keep
        assert any("--keep-archives" in warning for warning in done.warnings) != keep
    assert [t.best_f for t in runs[0].trials] == [t.best_f for t in runs[1].ran]
    assert not experiment(tmp_path, **options).ran
    assert any("Instance 11 is left out" in note for note in report(runs[1])[1])


def test_instances_without_a_reference_value_are_never_pooled(tmp_path):
    def ran(instances):
        options = {"suite": "bbob-biobj", "solvers": "random-search", "functions": 1}
        return experiment(tmp_path / instances, instances=instances, **options)

    def erts(results, label):
        found = table(results.output / "report", "ert")
        return [(row["ert"], row["trials"]) for row in found if row["solver"] == label]

    known, mixed, unknown = ran("9-10"), ran("9-12"), ran("11-12")
    report(known)
    report(unknown)
    for results, alike, dropped in (mixed, known, "11-12"), (unknown, unknown, "9-10"):
        expected = erts(alike, "random-search")
        said = " ".join(report(results, [mixed.output])[1])
        assert erts(results, "random-search") == erts(results, "random-search (2)") == expected
        assert f"Instances {dropped} are left out" in said and expected[0][1] == "2"
    assert "no reference value for 2 of" in said
    report(mixed)
    methods = " ".join((mixed.output / "report/methods.txt").read_text(encoding="utf-8").split())
    assert "are left out: COCO has no reference value there" in methods
    export(unknown.output, "random-search", tmp_path / "unknown.tgz")
    with tarfile.open(tmp_path / "unknown.tgz") as archive:
        readme = archive.extractfile("random-search/README.txt").read()
    assert b"no reference value, it takes 1" in readme
    assert not line_up(unknown).reference
    page = bbob_arena.report(unknown.output, quiet=True).report.read_text(encoding="utf-8")
    assert "There is no leaderboard" in page and "cocopp reads only instances 1-10" in page
    assert "random-search (2) has no trials that count" in report(known, [unknown.output])[1][0]


def test_other_reference_values_are_pointed_out(biobjective, tmp_path):
    for file in (source := biobjective.output / "data/random-search").rglob("*.*"):
        text = file.read_text().replace("reference value = 8", "reference value = 7")
        write(tmp_path / "older" / file.relative_to(source), text)
    assert any("Reference values differ" in n for n in report(biobjective, [tmp_path / "older"])[1])
    with pytest.raises(InputError, match="bbob-biobj"), open_rivals([source], "bbob"):
        pass


@pytest.mark.parametrize(
    ("solver", "suite", "remedy"),
    [
        ("eamd,shrink=0.5", "bbob-biobj", "--solver eamd,shrink=0.5,adapter=scalarise$"),
        ("de", "bbob-constrained", "--solver de,adapter=penalty$"),
        ("de,adapter=penalty", "bbob-biobj", "--solver de,adapter=scalarise$"),
        ("cmaes,adapter=scalarise", "bbob-constrained", "--solver cmaes$"),
        ("de,adapter=penalty", "bbob", "--solver de$"),
        ("de,adapter=penalti", "bbob-constrained", "Did you mean 'penalty'"),
        ("cmaes,surrogate=lq", "bbob-constrained", "adapter=penalty"),
        ("nsga2", "bbob", "--suite bbob-biobj"),
        (ROOT / "examples/hill_climber.py", "bbob-biobj", "hill_climber.py,adapter=scalarise"),
    ],
)
def test_an_unable_solver_is_refused_with_what_would_work(solver, suite, remedy, tmp_path):
    with pytest.raises(InputError, match=remedy):
        experiment(tmp_path / "out", solver, suite=suite)
    assert not (tmp_path / "out").exists()


def test_a_users_constraints_are_part_of_the_trials_key(tmp_path):
    def run(limit):
        edge = Function(lambda x: x[0], [(-5, 5)] * 2, constraints=lambda x: limit - x[0])
        return experiment(tmp_path, "random-search", suite=edge, instances=1)

    assert 1 <= run(1).trials[0].best_f < 1.5
    hopeless = run(6)
    assert {(t.best_f, t.best_delta_f, t.status) for t in hopeless.ran} == {(inf, inf, "budget")}
    errors = table(report(hopeless)[0], "errors")
    assert {(row["failed"], row["infeasible"]) for row in errors} == {("0", "1")}


@pytest.mark.parametrize(
    ("solver", "suite"), [("eamd,adapter=scalarise", None), ("random-search", "bbob-constrained")]
)
def test_check_runs_the_ground_rules(solver, suite):
    verdicts = [result.verdict for result in bbob_arena.check(solver, suite=suite, budget=211)]
    assert verdicts == ["ok"] * 4 + ["skipped"] * 6
