"""Reading, fetching and keeping COCO's published tables."""

import shutil
import subprocess
import sys
from math import inf
from threading import Event

import numpy as np
import pytest

from bbob_arena import InputError
from bbob_arena.cli import main
from bbob_arena.postprocess.leaderboard import obtain
from bbob_arena.postprocess.leaderboard.archive import Archived, compare_argument
from bbob_arena.postprocess.leaderboard.cache import cache_file, cached
from bbob_arena.postprocess.leaderboard.ranking import area
from bbob_arena.postprocess.leaderboard.sources import MIRROR, copied
from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.read.archives import unpack
from bbob_arena.postprocess.read.online import _match
from bbob_arena.postprocess.stats import measures
from bbob_arena.studies import _eamd_rivals as rivals
from bbob_arena.suites.cache_folder import FOLDER
from bbob_arena.suites.coco.published import YEARS
from bbob_arena.suites.registry import suite_named
from published import SPENT, page, served, site
from reports import experiment, table
from support import REFERENCE, needs_reference

BBOB = suite_named("bbob").info
ERTS = [3, 45.5, 700, 12345.25, 3e7, inf, inf]


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER, str(tmp_path / "cache"))
    return site(tmp_path / "site", {"Ä & <b> müller": ERTS})


@pytest.fixture
def asked(copy, monkeypatch):
    with served(copy) as (address, paths):
        monkeypatch.setenv(MIRROR, address)
        yield paths


def fill(*arguments, **options):
    said = []
    obtain(BBOB, *arguments, say=said.append, **options)
    return " ".join(said)


def test_ratios_become_erts(copy):
    archive = copied("bbob", copy)
    assert (archive.functions, archive.dimensions) == ([1, 8, 20], [2, 40])
    assert archive.data_sets[1] == Archived("Ä & <b> müller", "2009")
    assert archive.erts[0, 1] == pytest.approx(np.array([ERTS] * 3), rel=1e-9)
    assert archive.erts[1, 1, 2, 3:].tolist() == ERTS[3:]  # f20 in 40-D, without a reference
    assert archive.spent[0, :2, 0].tolist() == [0, SPENT]
    assert archive.complete
    assert archive.gaps == ["The page of 2018 has no tables, so its data sets are missing."]


def test_a_suite_without_a_reference_and_with_other_targets(tmp_path):
    site(tmp_path, {"A": [2.5, inf]}, "bbob-constrained", targets=(10, 1e-6))
    archive = copied("bbob-constrained", tmp_path)
    assert archive.targets == [10, 1e-6]
    assert archive.erts[1, 1, 2].tolist() == [2.5, inf]
    assert np.isnan(archive.reference).all()


@pytest.mark.parametrize("form", ["above", "suite", "xztar", "zip"])
def test_the_forms_of_a_copy(copy, form):
    path = {"above": copy.parent, "suite": copy / "bbob"}.get(form)
    fill(path or shutil.make_archive(copy.parent / "packed", form, copy.parent, "site"))
    assert len(cached("bbob").data_sets) == 15


@pytest.mark.parametrize(
    ("path", "cause"),
    [("absent", "no such file"), ("site/bbob/2009", "holds no tables of bbob"), ("", "needs a")],
)
def test_a_path_that_is_no_copy(copy, path, cause):
    with pytest.raises(InputError, match=cause):
        fill(path and copy.parent / path)


def test_the_tables_are_downloaded_once(asked):
    assert "15 data sets" in fill()
    assert asked[:16] == [f"/bbob/{year}/pptables.html" for year in ("2015", *YEARS["bbob"])]
    asked.clear()
    assert not fill() and not asked
    assert "Downloading" in fill(refresh=True)


FAULTS = {
    "missing": (None, "cannot download .*2013/pptables.html .*404"),
    "cut": (lambda text: text[: text.rindex(b"<table")], "2013/pptables.html .* is cut short"),
    "keys": (lambda text: text.replace(b"sorttable_customkey", b"data-key"), "2013.* layout"),
    "heads": (lambda text: text.replace(b"<thead>", b"<thead id=x>", 1), "2013.* layout"),
    "rows": (lambda text: text.replace(b"<tr>\n<th>A", b"<tr id=x><th>A", 1), "2013.* layout"),
    "no tables": (lambda text: text.replace(b"table", b"div"), "2013.* has no tables"),
    "function": (lambda text: text.replace(b"f8, 40-D", b"f9, 3-D"), "lacks the table of f9"),
    "targets": (lambda text: text.replace(b"1e-07<br>", b"1e-06<br>"), "2013 has other targets"),
    "reference": (lambda text: text.replace(b"<br>2.0e+00", b"<br>9"), "2013 has another ref"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_page_is_refused_and_nothing_is_lost(copy, asked, fault):
    change, message = FAULTS[fault]
    fill(copy)
    before, file = cache_file("bbob").read_bytes(), copy / "bbob/2013/pptables.html"
    file.write_bytes(change(file.read_bytes())) if change else file.unlink()
    with pytest.raises(InputError, match=message):
        fill(refresh=True)
    assert cache_file("bbob").read_bytes() == before


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    return experiment(tmp_path_factory.mktemp("output"), "random-search", budget=20).output


def redirect(to):
    return f"HTTP/1.0 301 Moved\r\nLocation: {to}\r\n\r\n".encode()


def refusal(output, capsys):
    """The one line with which the command gives up."""
    assert main(["leaderboard", str(output), "--quiet"]) == 2
    assert not cache_file("bbob").exists()
    (line,) = capsys.readouterr().err.splitlines()
    assert "--tables PATH" in line
    return line


def test_the_command_follows_a_site_that_has_moved(copy, output, monkeypatch, capsys):
    with served(copy) as (new, _):
        paths = (f"/bbob/{year}/pptables.html" for year in YEARS["bbob"])
        moved = {path: redirect(new + path) for path in paths}
        with served(copy / "empty", replies=moved) as (old, _):
            monkeypatch.setenv(MIRROR, old)
            assert main(["leaderboard", str(output), "--quiet"]) == 0
    printed = capsys.readouterr()
    assert " of 16 by ERT score" in printed.out and not printed.err
    assert "Ä & <b> müller" in [row["solver"] for row in table(output / "report", "leaderboard")]


BAD_REPLIES = {
    "error": (b"HTTP/1.0 503 Service Unavailable\r\n\r\n", "503"),
    "loop": (redirect("pptables.html"), "301"),
    "cut": (b"HTTP/1.0 200 OK\r\nContent-Length: 900\r\n\r\n<HTML>", "the reply was cut short"),
    "cut chunk": (
        b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nff\r\n<HTML>",
        "the reply was cut short",
    ),
    "none": (b"", "closed connection"),
}


@pytest.mark.parametrize("year", ["2009", "2024"])  # a page that must be there, and one that may
@pytest.mark.parametrize("fault", BAD_REPLIES)
def test_the_command_keeps_nothing_of_a_bad_reply(copy, output, monkeypatch, capsys, fault, year):
    (reply, cause), path = BAD_REPLIES[fault], f"/bbob/{year}/pptables.html"
    with served(copy, replies={path: reply}) as (address, _):
        monkeypatch.setenv(MIRROR, address)
        _, _, reason = refusal(output, capsys).partition(f"cannot download {address}{path} (")
    assert cause in reason


def test_the_command_without_a_server(copy, output, monkeypatch, capsys):
    with served(copy) as (address, _):
        monkeypatch.setenv(MIRROR, address)
    assert f"cannot download {address}" in refusal(output, capsys)


def test_later_years_are_taken_or_named(copy, asked):
    for year, content in ("2024", page({"NEW": [7] * 7})), ("2025", b"<table></table></html>"):
        (copy / "bbob" / year).mkdir()
        (copy / "bbob" / year / "pptables.html").write_bytes(content)
    fill()
    assert cached("bbob").data_sets[-1] == ("NEW", "2024")
    assert cached("bbob").gaps[-1].startswith("The page of 2025 has a layout")


def publish(folder, content):
    folder.mkdir(parents=True)
    (folder / "pptables.html").write_bytes(content)


def test_a_merged_page_replaces_the_old_ones(copy, asked):
    publish(copy / "bbob/2015", page({"renamed": [121] * 7, "too": [141] * 7}))
    fill()
    assert not [path for path in asked if "2015-" in path]
    for archive in cached("bbob"), copied("bbob", copy):
        assert [s.name for s in archive.data_sets if s.date == "2015"] == ["renamed", "too"]
        assert len(archive.data_sets) == 15 and archive.complete
    (copy / "bbob/2015/pptables.html").write_bytes(b"<html></html>")
    archive = copied("bbob", copy)
    assert [s.year for s in archive.data_sets if s.date == "2015"] == ["2015-CEC", "2015-GECCO"]
    assert "older pages stand in" in archive.gaps[0]


@pytest.mark.parametrize("suite", ["bbob-mixint", "bbob-boxed"])
def test_the_page_of_all_years(copy, asked, suite):
    info = suite_named(suite).info
    if YEARS[suite]:
        obtain(info, site(copy, suite=suite), say=print)
        assert cached(suite).data_sets == [("ALG1 author noiseless", "2019")]
    else:
        with pytest.raises(InputError, match=r"cannot download .*/all/pptables\.html .*404"):
            obtain(info, say=print)
    publish(copy / suite / "all", page({"ALG1": [20] * 7, "NEW author.zip": ERTS}, suite))
    for tables in None, copy:
        obtain(info, tables, refresh=True, say=print)
        archive = cached(suite)
        assert [(s.name, s.date) for s in archive.data_sets] == [
            ("ALG1", ""),
            ("NEW author.zip", ""),
        ]
        assert archive.complete and not archive.gaps


def test_a_data_set_on_two_pages_counts_once(copy):
    publish(copy / "bbob/2024-others", page({"ALG2 again": [40] * 7, "NEW": [41] * 7}))
    assert [s.name for s in copied("bbob", copy).data_sets if s.date == "2024"] == ["NEW"]


@pytest.mark.parametrize("where", [0, 0.5, 0.99])
def test_a_damaged_cache_is_filled_again(asked, where):
    fill()
    whole = cache_file("bbob").read_bytes()
    at = int(where * len(whole))
    for damaged in whole[:at], whole[:at] + b"\xff" * 64 + whole[at + 64 :]:
        cache_file("bbob").write_bytes(damaged)
        assert cached("bbob") is None
    assert "is damaged" in fill()
    assert len(cached("bbob").data_sets) == 15


def test_a_cache_that_cannot_be_written(copy):
    (copy.parent / "cache").touch()
    with pytest.raises(InputError, match=f"cannot write to the cache .* {FOLDER}"):
        fill(copy)


def test_two_processes_download_once(copy, monkeypatch):
    code = (
        "from bbob_arena.postprocess.leaderboard import obtain\n"
        "from bbob_arena.suites.registry import suite_named\n"
        "obtain(suite_named('bbob').info, say=print)"
    )
    started, waiting = Event(), Event()

    def hold():
        started.set()
        waiting.wait(60)

    with served(copy, hold) as (address, paths):
        monkeypatch.setenv(MIRROR, address)
        with subprocess.Popen([sys.executable, "-P", "-c", code], stdout=subprocess.PIPE) as first:
            assert started.wait(120)
            said = []
            obtain(BBOB, say=lambda text: (said.append(text), waiting.set()))
            assert b"15 data sets" in first.communicate()[0]
    assert said == ["Another process is fetching the same tables. Waiting for it."]
    assert len(paths) == len(set(paths))


@pytest.mark.parametrize(
    ("published", "file"),
    [
        ("PSO el-abd noiseless", "2009/PSO_el-abd_noiseless"),
        ("PSO Bounds el-abd noiseless", "2009/PSO_Bounds_el-abd_noiseless"),
        ("SOO-Derbel-noiseless", "2015-CEC/SOO_Derbel"),
        ("RS-1 bbob Brockhoff Hansen", "2019/RS-1_Brockhoff"),
        ("CMA-ESwM Hamano.zip", "2022/CMA-ESwM_Hamano"),
        ("PSO el-abd 2013instances", "2015/PSO_el-abd_2013instances"),
        ("lq-CMA-ES Hansen", "2020/lq-CMA-ES_Hansen"),
    ],
)
def test_the_compare_argument_finds_its_file(published, file):
    decoys = ["2009/DE-PSO_garcia", "2009/EDA-PSO_el-abd_noiseless", "2020/SLSQP+lq-CMA-ES_Hansen"]
    names = [f"bbob/{name}.tgz" for name in (file, *decoys)]
    assert _match(compare_argument(published), names) == names[0]


@pytest.fixture(scope="module")
def real_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    unpack(REFERENCE / "ppdata-archive.tar.xz", folder, "the copy", ("pptables.html",))
    return folder


@pytest.fixture(scope="module")
def real(real_site):
    return copied("bbob", real_site)


@needs_reference
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("DIRECT posik noiseless", "DIRECT_posik_noiseless.tgz"),
        ("R-SHADE-10e2-Tanabe-noiseless", "R-SHADE-10e2_Tanabe.tgz"),
    ],
)
def test_the_real_tables_agree_with_the_raw_data(real, tmp_path, name, file):
    unpack(REFERENCE / "archives" / file, tmp_path, file)
    row = [data_set.name for data_set in real.data_sets].index(name)
    cells = logs.read(tmp_path)
    assert len(cells) >= 120
    for (f, d), trials in cells.items():
        tabled = real.erts[real.dimensions.index(d), row, f - 1]
        assert tabled == pytest.approx(measures.ert(trials, real.targets), rel=1e-4), (f, d)


@needs_reference
def test_the_best_real_areas(real):
    best, virtual = [], []
    for d, erts, reference in zip(real.dimensions, real.erts, real.reference, strict=True):
        best.append(np.nanmax(area(erts, 2000 * d)))
        virtual.append(area(reference, 2000 * d))
    assert np.isfinite(real.spent).all(axis=2).sum(axis=1).tolist() == [
        241,
        232,
        242,
        233,
        239,
        139,
    ]
    assert np.round(best, 3).tolist() == [0.397, 0.339, 0.277, 0.233, 0.200, 0.169]
    assert np.round(virtual, 3).tolist() == [0.471, 0.380, 0.310, 0.253, 0.212, 0.174]


@needs_reference
@pytest.mark.parametrize(
    ("suite", "size"),
    [
        ("bbob-noisy", 45),
        ("bbob-largescale", 11),
        ("bbob-mixint", 4),
        ("bbob-constrained", 9),
        ("bbob-biobj", 39),
    ],
)
def test_the_other_real_suites(real_site, suite, size):
    archive = copied(suite, real_site)
    assert (len(archive.data_sets), archive.complete, archive.gaps) == (size, True, [])
    assert np.nanmin(archive.erts) > 0.999


@needs_reference
def test_the_eamd_study_quotes_the_real_tables(real):
    assert list(rivals.TARGETS) == real.targets
    names = [data_set.name.split()[0] for data_set in real.data_sets]
    for i, d in enumerate(real.dimensions):
        counted = {}
        for name in rivals.SOLVED[2]:
            erts = real.reference[i] if name == rivals.BEST else real.erts[i, names.index(name)]
            if not np.isnan(erts).all():
                counted[name] = tuple(int((erts <= n).sum()) for n in rivals.horizons(d))
        assert rivals.SOLVED[d] == counted
    blank = np.isinf(real.reference)
    assert {(real.dimensions[d], f + 1, real.targets[t]) for d, f, t in np.argwhere(blank)} == {
        (d, f, target) for (f, d), targets in rivals.UNTABULATED.items() for target in targets
    }
