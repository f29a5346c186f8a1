"""`bbob-arena export`."""

import errno
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

from bbob_arena.cli import main
from bbob_arena.driver.label import Selection
from bbob_arena.postprocess.export.coco import _warnings, export
from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.postprocess.stats.measures import ert
from bbob_arena.suites import InputError
from bbob_arena.suites.logs.formats import BBOB
from reports import ask_cocopp, experiment, snapshot

NAME, COMMENT = "σ-indicator's, \\1 ../x", "By Pošík, \\g<0>.\nfuncId = 9, DIM = 9"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return experiment(tmp_path_factory.mktemp("export"), "slsqp", functions="1,7", budget=60)


def test_stock_cocopp_reads_the_archive_with_its_name_and_comment(results, tmp_path):
    before = snapshot(results.output)
    done = export(results.output, "slsqp", tmp_path / "my.tgz", name=NAME, comment=COMMENT)
    assert snapshot(results.output) == before
    code = f"""
sets = cocopp.pproc.DataSetList(sys.argv[1])
named = cocopp.pproc.DataSetList(list(map(str, pathlib.Path(sys.argv[1]).parent.rglob("*.info"))))
answer = [[a.algId, a.comment, d.detERT({BBOB.targets.tolist()})] for a, d in zip(named, sets)]
"""
    ours = logs.read(results.output / "data" / "slsqp").values()
    for (name, comment, erts), trials in zip(ask_cocopp(code, done.file), ours, strict=True):
        assert name == done.name == "sigma-Indicator-s, -1 ..-x"
        assert NAME in comment and COMMENT.replace("\n", " ") in comment and done.timing in comment
        assert erts == pytest.approx(ert(trials, BBOB.targets), rel=1e-12)
    with open_rivals([done.file], "bbob") as [found]:
        assert (
            not found.notes and sum(len(file.items) for file in found.logs()) == done.trials == 10
        )
    with tarfile.open(done.file) as tar:
        assert {name.partition("/")[0] for name in tar.getnames()} == {done.name}
        readme = tar.extractfile(f"{done.name}/README.txt").read().decode()
    assert done.timing in readme and done.warnings[0] in readme and "random-search" not in readme


def test_the_command_warns_and_replaces_a_file_only_if_forced(results, tmp_path, capsys):
    file = tmp_path / "my.tgz"
    command = ["export", str(results.output), "slsqp", "--to", str(file)]
    assert main(command) == 0
    said, first = capsys.readouterr(), file.read_bytes()
    assert "microseconds for slsqp" in said.out
    for fact in (
        "f2-f6, f8-f24",
        "lack 3-D, 5-D, 10-D and 20-D",
        "1-5, 71-80, and these data have 1-5",
    ):
        assert fact in said.err
    file.write_text("precious")
    assert main(command) == 2 and "--force" in capsys.readouterr().err
    assert file.read_text() == "precious"
    assert main([*command, "--force"]) == 0 and file.read_bytes() == first


def test_the_standard_set_up_has_no_warning_until_a_trial_is_missing(results):
    suite = results.suite
    standard = Selection(tuple(suite.functions), (2, 3, 5, 10, 20), suite.instances, 1)
    whole = replace(results, solvers=[replace(results.solvers[0], selections=(standard,))])
    assert not list(_warnings(whole))
    [warning] = _warnings(replace(whole, missing=[("slsqp", results.trials[0].id)]))
    assert "1 trial missing" in warning


@pytest.mark.parametrize(
    "label, to, message",
    [
        ("slsq", "a.tgz", "Did you mean 'slsqp'"),
        ("slsqp", "a.zip", r"ends in \.tgz"),
        ("slsqp", "a" * 300 + ".tgz", "cannot write"),
    ],
)
def test_bad_input_writes_nothing(results, tmp_path, label, to, message):
    with pytest.raises(InputError, match=message):
        export(results.output, label, tmp_path / to)
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_the_old_file_and_no_other(results, tmp_path, monkeypatch):
    file, write = tmp_path / "my.tgz", Path.write_bytes

    def half(path, content):
        if path.parent != tmp_path:
            return write(path, content)
        write(path, content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    file.write_text("precious")
    monkeypatch.setattr(Path, "write_bytes", half)
    with pytest.raises(InputError, match="No space left"):
        export(results.output, "slsqp", file, force=True)
    assert list(tmp_path.iterdir()) == [file] and file.read_text() == "precious"
