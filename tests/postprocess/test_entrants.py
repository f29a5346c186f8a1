"""A competition's result files: read as they are written, or left out with a note."""

import shutil
import tarfile
from itertools import product

import numpy as np
import pytest

from bbob_arena.postprocess.read.compare import Scope, open_rivals
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named
from support import REFERENCE, needs_reference

pytest.importorskip("minionpy")

ERRORS = np.outer(np.arange(16, 0, -1), np.arange(1, 31)) + 0.125
FULL = np.vstack([ERRORS, np.full(30, 200_000)])


def rivals(place, suite="cec2022", dimensions=(10,)):
    info = suite_named(suite).info
    with open_rivals([place], suite, scope=Scope(info, dimensions, list(info.functions))) as found:
        return {rival.label: rival for rival in found}


def text(table, separator=" ", end="\n"):
    return "".join(separator.join(f"{x:.10g}" for x in row) + end for row in table)


def notes(found):
    return " ".join(str(note) for rival in found.values() for note in rival.notes)


FORMS = {
    "spaces": text(FULL, "   "),
    "no lengths": text(ERRORS, "\t", "\t\r\n"),
    "commas": text(FULL, ",", ",\n") + ",,,\n",
    "decimal commas": text(FULL, ";").replace(".", ","),
    "decimal commas and tabs": text(FULL, "\t").replace(".", ","),
    "a row for each run": text(FULL.T),
    "numbered rows": text(np.column_stack([np.arange(17), FULL])),
    "names": "Results\n" + "".join(f"row{i} {text([row])}" for i, row in enumerate(FULL)),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_errors(form, encoding, tmp_path):
    (tmp_path / "my_DE_10_3_10.dat").write_bytes(FORMS[form].encode(encoding))
    (tmp_path / "Results_for_10D.txt").write_text("something else")
    [(label, rival)] = rivals(tmp_path).items()
    assert (label, list(rival.quoted), rival.notes) == ("my_DE_10", [(3, 10)], ())
    assert rival.quoted[3, 10].values.tolist() == ERRORS.tolist()


def test_nothing_is_known_between_two_checkpoints(tmp_path):
    (tmp_path / "A_1_10.txt").write_text(text(FULL))
    rival = rivals(tmp_path / "A_1_10.txt")["A"]
    assert rival.quoted_at((1, 10), 200).tolist() == ERRORS[0].tolist()
    assert rival.quoted_at((1, 10), 200_000).tolist() == ERRORS[-1].tolist()
    assert rival.quoted_at((1, 10), 199_999) is rival.quoted_at((1, 10), 200_001) is None


def changed(row, value, columns=0):
    table = FULL.copy()
    table[row, columns] = value
    return text(table)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (changed(15, 99), "In 1 run of odd the error rises"),
        (changed(15, -1), "In 1 run of odd the error is negative"),
        (changed(16, 5000, slice(2)), "In 2 runs of odd the stated length is below the budget"),
        (changed(16, 16, slice(None)), "The last row of odd seems to be a checkpoint's number"),
        (
            text(FULL[:, :25]),
            "odd: there are problems with 25 runs, where the competition asks for 30",
        ),
        (changed(3, np.nan), "odd_1_10.txt has NaN in place of a number"),
        (text(FULL[:9]), "odd_1_10.txt has 9 rows of numbers"),
        (text(FULL)[:-20], "odd_1_10.txt has rows of different lengths"),
        ("", "odd_1_10.txt has 0 rows"),
    ],
    ids=lambda value: value[-30:].strip(),
)
def test_an_oddity_gets_a_note_and_does_not_stop_the_others(content, note, tmp_path):
    (tmp_path / "odd_1_10.txt").write_text(content)
    (tmp_path / "sound_1_10.txt").write_text(text(FULL))
    found = rivals(tmp_path)
    assert note in notes(found) and "sound" not in notes(found)
    assert found["sound"].quoted[1, 10].values.tolist() == ERRORS.tolist()


def test_an_entrant_whose_numbers_include_the_bias_is_left_out(tmp_path):
    for f, bias in {1: 300, 2: 400, 3: 600}.items():
        (tmp_path / f"biased_{f}_10.txt").write_text(text(ERRORS + bias))
        (tmp_path / f"sound_{f}_10.txt").write_text(text(ERRORS))
    found = rivals(tmp_path)
    assert list(found) == ["sound"] and "biased is left out" in notes(found)


def test_two_entrants_of_one_label_stay_apart_also_in_an_archive(tmp_path):
    for folder, factor in ("a", 1), ("b", 2):
        (tmp_path / "all" / folder).mkdir(parents=True)
        (tmp_path / "all" / folder / "DE_1_10.txt").write_text(text(factor * ERRORS))
    found = rivals(shutil.make_archive(tmp_path / "all", "zip", tmp_path / "all"))
    finals = {label: rival.quoted[1, 10].values[-1, 0] for label, rival in found.items()}
    assert finals == {"DE (a/*.txt)": 1.125, "DE (b/*.txt)": 2.25}


def test_files_of_another_year_are_refused(tmp_path):
    (folder := tmp_path / "CEC-2014").mkdir()
    (folder / "A_1_10.txt").write_text(text(ERRORS[:14]))
    assert list(rivals(folder, "cec2014")) == ["A"]
    for suite, reason in ("cec2017", "of cec2014"), ("cec2022", "another year"), ("bbob", "none"):
        with pytest.raises(InputError, match=reason):
            rivals(folder, suite)


def by_numpy(file):
    if file.suffix == ".csv":  # it names its rows and its columns
        return np.genfromtxt(file, delimiter=",")[1:, 1:]
    return np.loadtxt(file.read_text().replace(",", " ").replace(";", " ").splitlines())


@needs_reference
def test_the_entrants_of_2022(tmp_path):
    with tarfile.open(REFERENCE / "cec/entrants/cec2022.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    found, files = rivals(tmp_path, dimensions=(10, 20)), {f.stem: f for f in tmp_path.rglob("*")}
    assert len(found) == 13
    for (label, rival), f, d in product(found.items(), range(1, 13), (10, 20)):
        expected = by_numpy(files[f"{label}_{f}_{d}"])[:16]
        assert expected.shape == (16, 30)
        assert np.array_equal(rival.quoted[f, d].values, expected), (label, f, d)
    for oddity in "checkpoint's number", "the error rises", "length is below the budget":
        assert notes(found).count(oddity) == 2, oddity


@needs_reference
def test_some_entrants_of_2017():
    folder = REFERENCE / "cec/entrants/cec2017-sample"
    found = rivals(folder, "cec2017")
    for file in folder.iterdir():
        label, f, _ = file.stem.rsplit("_", 2)
        values = found[label].quoted[int(f), 10].values
        assert values.shape == (14, 51) and np.array_equal(values, by_numpy(file)), file.name
