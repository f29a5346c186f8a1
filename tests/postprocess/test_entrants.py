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


def numbered(folder, label, numbers, bias=0):
    """Files of 14 checkpoints, in which file k holds the error k + 0.5."""
    for k in numbers:
        (folder / f"{label}_{k}_10.txt").write_text(text(np.full((14, 3), k + 0.5 + bias * k)))


def finals(rival):
    return {f: runs.values[-1, 0] for (f, _), runs in rival.quoted.items()}


def test_each_entrant_of_2017_has_its_own_numbering(tmp_path):
    kinds = {"report": range(1, 30), "code": [1, *range(3, 31)], "early": range(1, 31)}
    for label, numbers in (kinds | {"few": range(1, 5)}).items():
        numbered(tmp_path, label, numbers)
    found = rivals(tmp_path, "cec2017")
    assert finals(found["report"]) == {1: 1.5} | {f: f - 0.5 for f in range(3, 31)}
    assert finals(found["code"]) == finals(found["early"]) == {f: f + 0.5 for f in kinds["code"]}
    assert "report: its files are numbered 1 to 29" in notes(found)
    assert "few: its files are taken to be numbered as cec2017 is" in notes(found)
    assert notes(found).count("its files are") == 2
    assert "the files of f2 in 10-D" in found["code"].passed_over


def test_files_that_are_not_used_tell_the_numbering_too(tmp_path):
    numbered(tmp_path, "A", range(1, 30))
    (tmp_path / "A_2_10.txt").write_text("lost")
    assert finals(rivals(tmp_path / "A_5_10.txt", "cec2017")["A"]) == {6: 5.5}
    scope = Scope(suite_named("cec2017").info, [10], [3, 4])
    with open_rivals([tmp_path], "cec2017", scope=scope) as [rival]:
        assert finals(rival) == {4: 3.5} and "A_2_10.txt has 0 rows" in notes({"A": rival})


def test_2014_keeps_its_f2_and_refuses_either_numbering_of_2017(tmp_path):
    numbered(tmp_path, "A", range(1, 30))
    numbered(tmp_path, "B", [1, *range(3, 31)])
    with pytest.raises(InputError, match="result files of cec2017"):
        rivals(tmp_path, "cec2014")
    numbered(tmp_path, "C", range(1, 31))
    assert finals(rivals(tmp_path, "cec2014")["A"]) == {f: f + 0.5 for f in range(1, 30)}


def test_values_with_the_biases_of_the_final_report_are_refused(tmp_path):
    numbered(tmp_path, "A", range(1, 30), bias=99)  # file k holds 100 k + 0.5
    with pytest.raises(InputError, match="include the functions' biases"):
        rivals(tmp_path, "cec2017")


SOLVED = np.vstack([ERRORS[:-1], np.zeros(30)])
SHARES = np.array([0.01, 0.02, 0.03, 0.05, *np.arange(1, 11) / 10]).round(2)


@pytest.mark.parametrize(
    ("content", "errors", "noun"),
    [
        ("Function 1 in 10 D\n" + text(ERRORS), ERRORS, "the titles and headings"),
        (text([range(1, 31), *SOLVED]), SOLVED, "the titles and headings"),
        (text(np.column_stack([range(16), ERRORS])), ERRORS, "the first column"),
        (text(np.column_stack([SHARES, ERRORS[:14]])), ERRORS[:14], "the first column"),
        (text(FULL), ERRORS, "the last row (the runs' lengths)"),
        (text(FULL.T), ERRORS, "the last column (the runs' lengths)"),
    ],
    ids=["title", "counted runs", "counted rows", "shares", "lengths", "transposed"],
)
def test_numbers_that_are_no_errors_are_named(content, errors, noun, tmp_path):
    (tmp_path / "A_1_10.txt").write_text(content)
    rival = rivals(tmp_path, "cec2022" if len(errors) == 16 else "cec2017")["A"]
    assert rival.quoted[1, 10].values.tolist() == errors.tolist()
    assert rival.passed_over == (f"{noun} of 1 file",)


def test_a_huge_file_is_left_out_and_deep_folders_are_refused(tmp_path):
    (tmp_path / "A_1_10.txt").write_text(text(ERRORS))
    with (tmp_path / "A_2_10.txt").open("wb") as file:
        file.truncate(2**21)
    assert "A_2_10.txt cannot be read (it is larger than 1 MiB" in notes(rivals(tmp_path))
    tmp_path.joinpath(*"d" * 52).mkdir(parents=True)
    with pytest.raises(InputError, match="more than 50 deep"):
        rivals(tmp_path)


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
