"""IOHexperimenter's data, made with the real package and checked against the values it returned."""

import json
import shutil

import numpy as np
import pytest

from bbob_arena.postprocess.cocopp.pages import _lay_out
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.postprocess.read.initial import initial_errors
from bbob_arena.postprocess.stats.measures import ert
from bbob_arena.suites import InputError
from bbob_arena.suites.logs.formats import BBOB
from bbob_arena.suites.registry import suite_named
from reports import ask_cocopp, experiment

ioh = pytest.importorskip("ioh")

BUDGET = 250
TARGETS = BBOB.targets[:-5]  # ten decimals are too few to be sure of the last ones
OLD_TITLES = (
    '"function evaluation" "current f(x)" "best-so-far f(x)" "current af(x)+b" "best af(x)+b"'
)


def logged(folder, kind="BBOB", functions=(1, 7), budget=BUDGET, start=0.0, **options):
    """Run a (1+1)-ES. Gives each function's trials, as (optimum, the error of each evaluation)."""
    logger = ioh.logger.Analyzer(root=str(folder.parent), folder_name=folder.name, **options)
    rng, trials = np.random.default_rng(1), {}
    for function in functions:
        for instance in 1, 2, 3:
            problem = ioh.get_problem(function, instance, 2, getattr(ioh.ProblemClass, kind))
            problem.attach_logger(logger)
            x, step, values = np.full(2, start), 0.3, []
            for _ in range(budget):
                y = x + step * rng.normal(size=2)
                values.append(problem((y > 0).astype(int) if kind == "PBO" else y))
                x, step = (y, step * 1.6) if values[-1] == min(values) else (x, step * 0.85)
            optimum = problem.optimum.y
            trials.setdefault(function, []).append((optimum, np.array(values) - optimum))
            problem.reset()
            problem.detach_logger()
    logger.close()
    return trials


def read(folder, suite="bbob"):
    with open_rivals([folder], suite) as [found]:
        return logs.curves(found.logs()), " ".join(map(str, found.notes))


def assert_true_runtimes(curves, trials, targets=TARGETS):
    assert list(curves) == [(function, 2) for function in trials]
    for (function, _), cell in curves.items():
        for curve, (_, errors) in zip(cell, trials[function], strict=True):
            reached = errors[:, None] <= targets
            runtimes = np.where(reached.any(axis=0), reached.argmax(axis=0) + 1, np.inf)
            assert (curve.runtimes(targets) == runtimes).all()
            assert curve.evaluations == len(errors)
            assert curve.final_error == pytest.approx(errors.min(), rel=1e-5, abs=1e-10)


@pytest.mark.parametrize("everything", [False, True])
def test_runtimes_are_those_of_the_values_returned(tmp_path, everything):
    more = {
        "triggers": [ioh.logger.trigger.ALWAYS],
        "additional_properties": [ioh.logger.property.TRANSFORMEDY, ioh.logger.property.RAWYBEST],
        "store_positions": True,
        "algorithm_info": "from C:\\solvers",
    }
    trials = logged(tmp_path / "es", **more if everything else {})
    curves, notes = read(tmp_path / "es")
    assert_true_runtimes(curves, trials)
    assert not notes and curves[1, 2][0].final_error < 1e-8


def test_all_functions_are_known_by_their_values_in_an_archive_too(tmp_path):
    trials = logged(tmp_path / "es", functions=range(1, 25), budget=5)
    assert_true_runtimes(
        read(shutil.make_archive(tmp_path / "es", "zip", tmp_path / "es"))[0], trials
    )


def test_cocopp_gets_the_same_erts(tmp_path):
    logged(tmp_path / "es")
    results = experiment(tmp_path / "ours", "random-search", functions="1,7", budget=9)
    with open_rivals([tmp_path / "es"], "bbob") as others:
        folder = tmp_path / _lay_out(line_up(results, others), tmp_path)[-1]
        ours = [ert(cell, BBOB.targets) for cell in logs.curves(others[0].logs()).values()]
    sets = "cocopp.pproc.DataSetList(sys.argv[1])"
    theirs = ask_cocopp(f"answer = [d.detERT({BBOB.targets.tolist()}) for d in {sets}]", folder)
    assert np.array(ours) == pytest.approx(np.array(theirs), rel=1e-12)


def test_other_suites_with_the_same_numbers_are_not_taken_for_bbob(tmp_path):
    logged(tmp_path / "bits", "PBO", budget=5)
    with pytest.raises(InputError, match="maximised"):
        read(tmp_path / "bits")
    trials = logged(tmp_path / "boxed", "SBOX", functions=[1], budget=3)
    with pytest.raises(InputError, match="suite bbob-boxed; this is bbob"):
        read(tmp_path / "boxed")
    assert_true_runtimes(read(tmp_path / "boxed", "bbob-boxed")[0], trials)


def test_transformed_values_lose_their_optimum(tmp_path):
    trials = logged(tmp_path / "es", functions=[1])
    [index] = (tmp_path / "es").glob("*.json")
    content, text = json.loads(index.read_text()), ""
    [scenario] = content["scenarios"]
    for run, (optimum, errors) in zip(scenario["runs"], trials[1], strict=True):
        run["best"]["y"] += optimum
        text += "evaluations raw_y\n"
        text += "".join(f"{n} {error + optimum:.10f}\n" for n, error in enumerate(errors, 1))
    index.write_text(json.dumps(content))
    (tmp_path / "es" / scenario["path"]).write_text(text)
    assert_true_runtimes(read(tmp_path / "es")[0], trials)


def test_raw_values_without_the_penalty_get_a_note(tmp_path):
    logged(tmp_path / "es", functions=[18], budget=1, start=4.9)
    assert "for lack of COCO's penalty" in read(tmp_path / "es")[1]


def test_sparse_logs_get_a_note(tmp_path):
    logged(tmp_path / "es", functions=[1], triggers=[ioh.logger.trigger.Each(2)])
    assert "runtimes can be too long" in read(tmp_path / "es")[1]


def test_an_unlisted_trial_is_left_out_and_damage_is_named(tmp_path):
    trials = logged(tmp_path / "es", functions=[1])
    [data], [index] = (tmp_path / "es").rglob("*.dat"), (tmp_path / "es").glob("*.json")
    whole = data.read_text()
    data.write_text(whole + "evaluations raw_y\n1 3.1415926535\n2 2.7")
    curves, notes = read(tmp_path / "es")
    assert_true_runtimes(curves, trials)
    assert "cut off" in notes
    for text in whole[:-4], whole[: len(whole) // 2], "".join(whole.splitlines(True)[:-9]):
        data.write_text(text)
        with pytest.raises(InputError, match=f"{data.name} is truncated"):
            read(tmp_path / "es")
    index.write_text(index.read_text()[:-20])
    with pytest.raises(InputError, match=f"{index.name} is truncated"):
        read(tmp_path / "es")


def older(folder, trials, shift=0.0, maximised="F"):
    """The format before the .json index: six decimals, and the best evaluation in the index."""
    text, items = "", []
    for instance, (optimum, errors) in enumerate(trials, 1):
        text += OLD_TITLES + "\n"
        best = np.minimum.accumulate(errors)
        for n in [*np.flatnonzero(errors == best), len(errors) - 1]:
            row = errors[n], best[n], errors[n] + optimum + shift, best[n] + optimum + shift
            text += f"{n + 1} " + " ".join(f"{value:f}" for value in row) + "\n"
        items.append(f"{instance}:{errors.argmin() + 1}|{errors.min():g}")
    folder.mkdir()
    (folder / "f1.dat").write_text(text)
    (folder / "IOHprofiler_f1_Sphere.info").write_text(
        f'suite = "unknown_suite", funcId = 1, funcName = "Sphere", DIM = 2, '
        f'maximization = "{maximised}", algId = "es"\n%\nf1.dat, {", ".join(items)}'
    )
    return folder


def test_the_older_format_claims_no_target_that_its_decimals_cannot_show(tmp_path):
    trials = logged(tmp_path / "es", functions=[1])
    curves, notes = read(older(tmp_path / "old", trials[1]))
    assert_true_runtimes(curves, trials, BBOB.table_targets[:5])
    assert "below 5e-07 are upper bounds" in notes
    for curve, (_, errors) in zip(curves[1, 2], trials[1], strict=True):
        assert curve.runtimes([1e-8]) >= (errors <= 1e-8).argmax() + 1
    with pytest.raises(InputError, match="not COCO's values"):
        read(older(tmp_path / "other", trials[1], shift=5.0))
    with pytest.raises(InputError, match="maximised"):
        read(older(tmp_path / "maximised", trials[1], maximised="T"))


def sampled(folder, function=1, instances=(1,), dimension=2):
    logger = ioh.logger.Analyzer(root=str(folder.parent), folder_name=folder.name)
    for instance in instances:
        problem = ioh.get_problem(function, instance, dimension)
        problem.attach_logger(logger)
        problem(np.random.default_rng(instance).uniform(-5, 5, (20, dimension)).tolist())
        problem.reset()
    logger.close()
    return folder


def test_instance_0_is_checked_like_any_other(tmp_path):
    curves, notes = read(folder := sampled(tmp_path / "from0", 2, range(3)))
    assert [curve.instance for curve in curves[2, 2]] == [0, 1, 2] and not notes
    problem = ioh.get_problem(2, 0, 2)
    assert initial_errors(suite_named("bbob").info, [(2, 2, 0)]) == {
        (2, 2, 0): pytest.approx(problem([0, 0]) - problem.optimum.y)
    }
    (index,) = folder.glob("*.json")
    index.write_text(index.read_text().replace('"instance": 0', '"instance": 7', 1))
    with pytest.raises(InputError, match="not COCO's values on bbob"):
        read(folder)


@pytest.mark.parametrize(
    ("options", "suite", "reason"),
    [
        ({"dimension": 4}, "bbob", "bbob has no dimension 4"),
        ({"instances": [2_000_000]}, "bbob", "instance 2000000 cannot be checked"),
        ({}, "bbob-noisy", "not of bbob-noisy"),
    ],
)
def test_each_refusal_names_its_reason(tmp_path, options, suite, reason):
    folder = sampled(tmp_path / "data", **options)
    with pytest.raises(InputError, match=reason), open_rivals([folder], suite):
        pass
