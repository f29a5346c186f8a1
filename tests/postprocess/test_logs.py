import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.read.curve import TOLERANCE
from bbob_arena.suites import InputError
from reports import coco_folder, curve, experiment

TRIALS = [curve((1, 50), (4, 2), evaluations=9), curve((1, 7), (6, 0.5), (8, 1e-9), instance=2)]


@pytest.fixture
def folder(tmp_path):
    return coco_folder(tmp_path, {(1, 2): TRIALS})


def plain(found):
    return {
        cell: [(t.instance, t.evaluations, t.steps.tolist(), t.errors.tolist()) for t in trials]
        for cell, trials in found.items()
    }


def test_runtimes_and_errors_of_a_trial():
    trial = curve((2, 50), (4, 1), (7, 0.2), evaluations=9)
    assert trial.runtimes([100, 1, 0.5, 0.1]).tolist() == [2, 4, 7, np.inf]
    assert trial.errors_at([1, 2, 6, 7, 99]).tolist() == [np.inf, 50, 1, 0.2, 0.2]


@given(st.lists(st.floats(1e-10, 1e4), min_size=1, max_size=30), st.floats(1e-8, 100))
def test_the_curve_is_the_running_minimum_of_the_log(tmp_path_factory, values, target):
    values = [float(f"{value:.9e}") for value in values]
    folder = coco_folder(tmp_path_factory.mktemp("log"), {(1, 2): [curve(*enumerate(values, 1))]})
    [trial] = logs.read(folder)[1, 2]
    assert (trial.errors_at(range(1, len(values) + 1)) == np.minimum.accumulate(values)).all()
    hits = [n for n, value in enumerate(values, 1) if value <= target * TOLERANCE]
    assert trial.runtimes([target]) == min(hits, default=np.inf)


def test_logs_of_a_real_run_agree_with_its_trials(tmp_path):
    results = experiment(tmp_path, "random-search", functions="1,7", repetitions=2)
    found = logs.read(tmp_path / "data" / "random-search")
    for f in 1, 7:
        rows = sorted((t.repetition, t.instance, t) for t in results.trials if t.function == f)
        for (*_, row), trial in zip(rows, found[f, 2], strict=True):
            assert (trial.instance, trial.evaluations) == (row.instance, row.evaluations)
            assert trial.final_error == pytest.approx(row.best_delta_f, rel=1e-8)


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: "\ufeff" + text,
        lambda text: text.replace("e+0", "e+00").replace("e-0", "e-00"),
        lambda text: text.replace("\n", "\n\n").replace("f1_2.dat", ".\\f1_2.dat"),
    ],
    ids=["line ends", "byte-order mark", "exponents", "blank lines and backslashes"],
)
def test_files_from_windows_read_alike(folder, respell):
    for file in folder.iterdir():
        file.write_bytes(respell(file.read_text()).encode())
    assert plain(logs.read(folder)) == plain({(1, 2): TRIALS})


@pytest.mark.parametrize("name", ["f1_2.dat", "f1_2.tdat"])
def test_a_data_file_cut_anywhere_is_named(folder, name):
    whole = (folder / name).read_bytes()
    for length in range(len(whole.rstrip(b"\r\n"))):
        (folder / name).write_bytes(whole[:length])
        with pytest.raises(InputError, match=f"{name} is truncated"):
            logs.read(folder)


@pytest.mark.parametrize(
    "name, old, new",
    [
        ("index.info", "2:8|", "2:8?"),
        ("index.info", "DIM = 2", "DIM = two"),
        ("index.info", "f1_2.dat", "f1_2.d"),
        ("f1_2.dat", "+5.000000000e-01", "+5.0000x0000e-01"),
        ("f1_2.tdat", "\n6 0", "\n-6 0"),
    ],
)
def test_a_garbled_file_is_named(folder, name, old, new):
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=f"{name} is truncated or damaged"):
        logs.read(folder)


def test_trials_under_a_garbled_header_do_not_join_the_entry_above(tmp_path):
    index = coco_folder(tmp_path, {(1, 2): TRIALS, (1, 3): TRIALS}) / "index.info"
    index.write_text(index.read_text().replace("funcId = 1, DIM = 3", "fun#Id = 1, DIM = 3"))
    with pytest.raises(InputError, match=r"no function and dimension .*f1_3\.dat"):
        logs.read(tmp_path)


def test_without_a_tdat_file_the_index_shows_that_the_dat_file_is_cut(folder):
    (folder / "f1_2.tdat").unlink()
    assert plain(logs.read(folder)) == plain({(1, 2): TRIALS})
    lines = (folder / "f1_2.dat").read_text().splitlines(keepends=True)
    (folder / "f1_2.dat").write_text("".join(lines[:-1]))
    with pytest.raises(InputError, match=r"f1_2\.dat is truncated"):
        logs.read(folder)


def test_an_unlisted_trial_before_the_last_is_not_taken_for_a_listed_one(folder):
    for name in "f1_2.dat", "f1_2.tdat":
        (folder / name).write_text("% a | b\n1 0 9 0 0\n70 0 8 0 0\n" + (folder / name).read_text())
    with pytest.raises(InputError, match="trial 1 is not the one"):
        logs.read(folder)


def test_a_missing_data_file_is_named(folder):
    (folder / "f1_2.dat").unlink()
    with pytest.raises(InputError, match=r"cannot read .*f1_2\.dat"):
        logs.read(folder)


def test_what_coco_logs_for_nan_and_inf_is_no_value(tmp_path):
    coco_folder(tmp_path, {(1, 2): [curve((1, 3e21), (2, 2e21), evaluations=5)]})
    [trial] = logs.read(tmp_path)[1, 2]
    assert (trial.evaluations, trial.final_error) == (5, np.inf)
