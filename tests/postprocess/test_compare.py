"""--compare: what it takes, what it refuses, and that it leaves its inputs alone."""

import hashlib
import io
import pickle
import shutil
import socket
import tarfile
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest

from bbob_arena.postprocess.read import archives, logs, online
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.suites import InputError
from reports import (
    as_in_2009,
    coco_folder,
    curve,
    experiment,
    prose,
    published,
    report,
    snapshot,
    table,
)
from support import arena, needs_reference

CELLS = {(1, 2): [curve((1, 50), (4, 2), evaluations=90), curve((1, 7), (8, 1e-9), instance=2)]}


@pytest.fixture(autouse=True)
def closed_port(monkeypatch):
    """COCO's archive is a port on this machine that refuses connections."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        monkeypatch.setenv(online.MIRROR, f"http://127.0.0.1:{bound.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "*")
        yield bound


@pytest.fixture
def folder(tmp_path):
    return coco_folder(tmp_path / "inputs" / "my algo", CELLS)


def packed(folder, kind="gztar"):
    return folder.parent / shutil.make_archive(folder, kind, folder.parent, folder.name)


def opened(*names, suite="bbob"):
    with open_rivals(names, suite) as found:
        return [(c.label, c.budgets, len(logs.curves(c.logs())[1, 2])) for c in found]


def refused(name, message, **options):
    with pytest.raises(InputError, match=message):
        opened(name, **options)


@pytest.mark.parametrize("kind", [None, "gztar", "tar", "zip"])
def test_folders_and_archives_are_read_and_nothing_is_written_beside_them(folder, kind):
    given = packed(folder, kind) if kind else folder
    before = snapshot(folder.parent), sorted(folder.parent.iterdir())
    assert opened(given) == [("my algo", {2: 90}, 2)]
    assert (snapshot(folder.parent), sorted(folder.parent.iterdir())) == before


def test_an_archive_is_unpacked_without_its_pickles_and_links_and_removed_after(folder, tmp_path):
    (folder / "more.pickle").write_bytes(pickle.dumps("data"))
    (folder / "link.dat").symlink_to(tmp_path)
    with open_rivals([packed(folder)]) as [found]:
        unpacked = found.logs()[0].info.parent
        names = {path.name for path in unpacked.rglob("*.*")}
    assert names == {"index.info", "f1_2.dat", "f1_2.tdat"}
    assert not unpacked.exists()


@pytest.mark.parametrize("member", ["../out.dat", "a/../../out.dat", "..\\out.dat", "{}/out.dat"])
@pytest.mark.parametrize("kind", ["tar", "zip"])
def test_an_archive_cannot_write_outside_its_folder(tmp_path, member, kind):
    member, archive = member.format(tmp_path), tmp_path / f"bad.{kind}"
    if kind == "zip":
        with zipfile.ZipFile(archive, "w") as zipped:
            zipped.writestr(member, "")
    else:
        with tarfile.open(archive, "w") as tar:
            tar.addfile(tarfile.TarInfo(member), io.BytesIO())
    with pytest.raises(InputError, match="outside the archive"):
        archives.unpack(archive, tmp_path / "scratch", "it")
    assert list(tmp_path.iterdir()) == [archive]


@pytest.mark.parametrize("kind", ["gztar", "zip"])
@pytest.mark.parametrize("limit, value", [("MOST_BYTES", 300), ("MOST_FILES", 2)])
def test_an_archive_cannot_unpack_past_the_limits(folder, monkeypatch, kind, limit, value):
    monkeypatch.setattr(archives, limit, value)
    refused(packed(folder, kind), "unpacks to more than")


@pytest.mark.parametrize("kind, kept", [("gztar", 200), ("zip", 400), ("tar", 2048), ("tar", 0)])
def test_a_truncated_archive_is_named(folder, kind, kept):
    archive = packed(folder, kind)
    archive.write_bytes(archive.read_bytes()[:kept])
    refused(archive, f"{archive.name} is truncated")


def test_a_truncated_file_is_named_within_its_archive(folder):
    (folder / "f1_2.dat").write_text("% one\n1 0 5")
    refused(packed(folder), r"my algo\.tar\.gz.my algo.f1_2\.dat is truncated")


def test_an_index_cannot_name_files_outside_its_folder(folder):
    index = folder / "index.info"
    index.write_text(index.read_text().replace("f1_2.dat", "../f1_2.dat"))
    refused(folder, "outside its folder")


@pytest.mark.parametrize("names", [("one", "other"), ("ALG", "ALG")])
def test_a_folder_above_two_solvers_is_not_pooled(tmp_path, names):
    for place, name in zip(("de", "pso"), names, strict=True):
        coco_folder(tmp_path / place, CELLS, name)
    refused(tmp_path, "more than one solver")


def test_batches_of_one_solver_are_pooled(tmp_path):
    for trial in CELLS[1, 2]:
        coco_folder(tmp_path / "all" / f"batch{trial.instance}", {(1, 2): [trial]})
    assert opened(tmp_path / "all") == [("all", {2: 90}, 2)]


def test_one_index_file_is_enough(folder):
    assert opened(folder / "index.info") == [("index", {2: 90}, 2)]


def test_what_is_no_data_of_the_suite_is_refused(folder, tmp_path):
    refused(folder, "suite bbob; this is bbob-noisy", suite="bbob-noisy")
    refused(tmp_path / "nothing.tgz", "no such file or folder")
    refused(folder / "f1_2.dat", r"no \.tgz or \.zip")
    refused("", "needs a folder")
    (tmp_path / "empty").mkdir()
    refused(tmp_path / "empty", "holds no COCO data")
    (tmp_path / "empty" / "ppdata_f001_02.pickle").write_bytes(pickle.dumps("data"))
    refused(tmp_path / "empty", "Pickles are never loaded")


def test_bad_input_writes_nothing(folder, tmp_path):
    options = "--suite", "bbob-noisy", "--compare", folder, "--output", tmp_path / "out"
    done = arena("run", "--solver", "eamd", "--dimensions", 2, "--budget", 9, *options, expect=2)
    assert "suite bbob" in done.stderr
    assert not (tmp_path / "out").exists()


def quitter(problem, budget):
    problem(problem.initial_solution)


def test_an_output_folder_brings_its_solvers_and_their_budgets(tmp_path):
    experiment(tmp_path / "other", quitter)
    expected = [("quitter", {2: 300}, 5), ("random-search", {2: 300}, 5)]
    assert opened(tmp_path / "other") == opened(packed(tmp_path / "other", "zip")) == expected


@pytest.fixture
def served(folder, tmp_path, monkeypatch):
    """A loopback server that is laid out as COCO's archive is."""
    content = packed(folder).read_bytes()
    names = ["2009/BFGS_ros_noiseless.tgz", "2012/DE-BFGS_voglis.tgz", "2012/DE_posik.tgz"]
    names = [f"bbob/{name}" for name in names] + ["bbob-noisy/2009/BFGS_ros_noisy.tgz"]
    root = tmp_path / "served"
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content)
    index = [("_url_", "x"), *((name, hashlib.sha256(content).hexdigest(), 1) for name in names)]
    (root / online.INDEX).write_text(repr(index))
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv(online.MIRROR, f"http://127.0.0.1:{server.server_port}/")
        yield root
        server.shutdown()


@pytest.mark.parametrize(
    "name", ["bfgs", "2009/BFGS", "bbob/2009/BFGS_ros_noiseless.tgz", "BFGS-ros-noiseless"]
)
def test_a_name_in_the_online_archive_is_downloaded(served, name):
    assert opened(name) == [("BFGS_ros", {2: 90}, 2)]


def test_unclear_names_and_bad_downloads_are_refused(served):
    refused("2012", "several data sets.*DE-BFGS_voglis.*DE_posik")
    refused("BFSG", "Did you mean 'bbob/2009/BFGS_ros_noiseless.tgz'")
    (served / "bbob/2012/DE_posik.tgz").write_text("other bytes")
    refused("posik", "damaged copy")
    (served / online.INDEX).write_text("<html>Please log in</html>")
    refused("posik", "no list of its data sets")


@pytest.mark.parametrize("silent", [False, True])
def test_offline_a_name_fails_and_says_what_to_do(closed_port, monkeypatch, silent):
    monkeypatch.setattr(online, "PATIENCE", 0.2)
    if silent:
        closed_port.listen()
    refused("BIPOP-CMA-ES", "cannot be reached.*--compare path/to/data.tgz")


def test_unequal_data_are_ranked_on_common_ground_with_one_note(tmp_path):
    ours = {"dimensions": "2,3", "functions": "1,2", "no_baseline": True}
    wide = experiment(tmp_path / "wide", "random-search", **ours)
    other = coco_folder(tmp_path / "other", CELLS | {(24, 40): CELLS[1, 2]})
    pages, [note] = report(wide, [other])
    for fact in "rank in 3-D", "all have: f1", "other: 1-2", "other had fewer":
        assert fact in note and fact in prose(pages)
    pages, _ = report(wide, [other], rank_budget="90")
    narrow = experiment(tmp_path / "narrow", "random-search", budget=90)
    alone = table(report(narrow)[0], "ranking")[0]
    own = {"rank": "1", "share_at_own_budget": "", "own_budget": ""}
    assert table(pages, "ranking")[0] | own == alone | own
    assert {row["function"] for row in table(pages, "ert")} == {"1", "2"}


def test_an_archive_in_the_format_of_2009_joins_a_report(tmp_path):
    results = experiment(tmp_path / "out", "nelder-mead", dimensions="2,3", no_baseline=True)
    old = as_in_2009(results.output / "data" / "nelder-mead", tmp_path / "NM_noiseless")
    pages, _ = report(results, [packed(old)])
    erts = {label: [] for label in ("nelder-mead", "NM")}
    for row in table(pages, "ert"):
        erts[row.pop("solver")].append(row)
    assert erts["NM"] == erts["nelder-mead"] and len(erts["NM"]) == 16


@needs_reference
def test_both_published_archives_join_a_report(tmp_path):
    results = experiment(tmp_path, dimensions="2,40")
    pages, [note] = report(results, published())
    assert "R-SHADE-10e2_Tanabe has no data to rank in 40-D" in note
    assert "R-SHADE-10e2_Tanabe had fewer" in note
    erts = {(r["solver"], r["dimension"], r["target"]): r for r in table(pages, "ert")}
    direct = erts["DIRECT_posik", "2", "1e-08"]
    assert (float(direct["ratio"]), direct["successes"]) == (pytest.approx(429 / 6), "5")
