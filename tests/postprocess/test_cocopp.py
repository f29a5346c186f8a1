"""cocopp's pages, and each of its pitfalls, with the real cocopp."""

import os
import pickle
import re
import shutil
import signal
import socket
import subprocess
import time
from contextlib import nullcontext
from dataclasses import replace
from importlib.metadata import requires, version
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from matplotlib.figure import Figure
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox

from bbob_arena.postprocess.cocopp.looks import fit_legend
from bbob_arena.postprocess.cocopp.pages import ENVIRONMENT
from bbob_arena.postprocess.cocopp.patch import KNOWN_VERSIONS
from bbob_arena.postprocess.cocopp.shortcuts import (
    as_svg,
    cloned_ticks,
    measured_once,
    suit_matplotlib,
)
from bbob_arena.postprocess.render.styles import REFERENCE
from reports import (
    ask_cocopp,
    broken_links,
    coco_folder,
    curve,
    experiment,
    prose,
    report,
    snapshot,
)
from support import COMMAND, arena

INSTALLED = Path(find_spec("cocopp").origin).parent
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and scripts")


class Marker:
    """Unpickling this creates a folder."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def installed_files():
    return {p: t for p, t in snapshot(INSTALLED).items() if "__pycache__" not in p.parts}


def drawn(pages):
    files = (path for path in (pages / "cocopp").rglob("*.*") if path.suffix in (".svg", ".html"))
    return {path.relative_to(pages): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A report by the command line, on a new machine, among a user's own modules and odd names."""
    root = tmp_path_factory.mktemp("built")
    home, work = root / "home", root / "my études"
    other = coco_folder(work / "inputs" / "A&B_$x$", {(1, 2): [curve((1, 5), evaluations=300)]})
    (other / "data.pickle").write_bytes(pickle.dumps(Marker(root / "unpickled"), 0))
    for name in "solvers.py", "random.py", "cocopp.py":
        (work / name).write_text("raise SystemExit('a module of the user was imported')")
    (root / "browser").write_text(f"#!/bin/sh\nmkdir '{root}/browsed'\n")
    (root / "browser").chmod(0o755)
    results = experiment(work / "out put", "eamd,label=BigData-σ", dimensions="2,3")
    before = installed_files(), snapshot(work / "inputs")
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        environment = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")} | {
            "HOME": str(home),
            "XDG_CACHE_HOME": str(home / "cache"),
            "BROWSER": str(root / "browser"),
            "https_proxy": address,
            "http_proxy": address,
        }
        options = "--compare", other, "--jobs", 2
        done = arena("report", "out put", *options, cwd=work, env=environment)
        proxy.setblocking(False)
        try:
            went_online = bool(proxy.accept())
        except BlockingIOError:
            went_online = False
    pages = results.output / "report"
    return SimpleNamespace(**locals(), after=(installed_files(), snapshot(work / "inputs")))


def test_the_install_brings_six_and_a_current_cocopp():
    needed = [line.replace(" ", "") for line in requires("bbob-arena")]
    assert any(line.startswith("six") for line in needed)
    assert f"cocopp>={KNOWN_VERSIONS[0]}" in needed


def test_cocopp_stays_offline_and_leaves_no_cache(built):
    assert not built.went_online
    assert not list(built.home.rglob("*cocopp*"))


def test_nothing_is_written_into_cocopp_or_beside_an_input(built):
    assert built.after == built.before


def test_no_pickle_is_loaded_and_no_browser_opened(built):
    assert not (built.root / "unpickled").exists()
    assert not (built.root / "browsed").exists()


def test_chatter_goes_to_the_log_and_has_no_warning_about_settings(built):
    log = (built.pages / "cocopp.log").read_text(encoding="utf-8")
    assert "ALL done" in log and "additional attribute" not in log
    assert not re.search("Warning|Post-processing", built.done.stdout + built.done.stderr)


def test_pages_are_in_a_fixed_place_with_no_broken_link_and_no_pdf(built):
    assert 'href="cocopp/index.html"' in (built.pages / "index.html").read_text(encoding="utf-8")
    assert not broken_links(built.pages)
    assert not list(built.pages.rglob("*.pdf"))
    assert "{cocopp/}" in (built.pages / "cocopp_commands.tex").read_text()


def test_figures_show_each_solver_apart_in_its_colour_beside_best_2009(built):
    figure = (built.pages / "cocopp" / "pprldmany_02D_noiselessall.svg").read_text()
    for shown in "BigDatA-sigma", "random-search", "A-and-B-x", "best 2009", "#0072b2", "#8a8f98":
        assert shown in figure
    assert REFERENCE.colour in figure
    assert "BigDatA-sigma" in (built.pages / "cocopp" / "pptables.html").read_text()
    assert "BigData-σ is called BigDatA-sigma" in prose(built.pages)


def test_a_scaling_figure_has_the_dimensions_alone_on_its_abscissa(built):
    figure = (built.pages / "cocopp" / "ppfigs_f001.svg").read_text()
    abscissa = figure.partition("matplotlib.axis_1")[2].partition("matplotlib.axis_2")[0]
    assert re.findall("<!-- (.*) -->", abscissa) == ["2", "3", "5", "10", "20", "40"]


def test_no_text_of_a_lone_solvers_figures_is_cut_off_or_printed_over_another(tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    results = experiment(tmp_path, no_baseline=True, dimensions=5, instances=1, budget=100)
    pages, said = report(results, summary_only=False, pdf=True)
    assert "There are none" not in prose(pages), said
    assert not broken_links(pages)
    figures = list(pages.rglob("*.pdf"))
    assert {"ppfigdim", "pplogloss", "pprldistr"} <= {f.stem.partition("_")[0] for f in figures}
    for figure in figures:
        found = subprocess.run(["pdftotext", "-bbox", figure, "-"], capture_output=True).stdout
        width, height = map(float, re.search(rb'width="(\S+)" height="(\S+)"', found).groups())
        words = re.findall(rb'xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)"', found)
        boxes = [Bbox.from_extents(*map(float, word)).padded(-3) for word in words]
        assert Bbox.union(boxes).x1 < width and Bbox.union(boxes).y1 < height, figure.name
        assert all(box.count_overlaps(boxes) == 1 for box in boxes), figure.name


def test_the_names_beside_a_profile_end_within_the_figure(built):
    figure = (built.pages / "cocopp" / "pprldmany_02D_noiselessall.svg").read_text()
    width = float(re.search(r'viewBox="0 0 (\S+)', figure)[1])
    for name in "BigDatA-sigma", "random-search":
        place = re.search(rf"<!-- {name} -->\s*<g .*?translate\((\S+) \S+ scale\((\S+)", figure)
        start, scale = map(float, place.groups())  # of letters that are 100 high
        assert 0.95 * width < start + scale * TextPath((0, 0), name, 100).get_extents().x1 < width


@pytest.mark.parametrize(
    ("names", "length"),
    [(["de"], 14), (["a-very-long-name", "de"], 14), (["eamd-shrink-0.5", "eamd-shrink-0.75"], 17)],
)
def test_names_are_cut_only_where_they_stay_apart(names, length):
    settings = SimpleNamespace(minmax_algorithm_fontsize=[9, 14])
    fit_legend(settings, names)
    assert settings.len_of_names_in_pprldmany_legend == length
    assert (settings.minmax_algorithm_fontsize == [9, 14]) == (names == ["de"])


def test_unchanged_data_are_not_drawn_again(built):
    before = snapshot(built.pages / "cocopp")
    for summary_only in False, True:
        report(built.results, [built.other], summary_only=summary_only, rank_budget="7")
        assert snapshot(built.pages / "cocopp") == before != {}


def copied(built, tmp_path):
    shutil.copytree(built.results.output, tmp_path / "copy")
    return replace(built.results, output=tmp_path / "copy")


def test_pages_of_other_data_are_removed(built, tmp_path):
    pages, _ = report(copied(built, tmp_path))
    assert not list(pages.glob("cocopp*"))
    assert "skipped with --summary-only" in prose(pages)


def test_figures_are_the_same_on_one_core_with_progress_and_as_pdf(built, tmp_path, monkeypatch):
    monkeypatch.setattr("bbob_arena.postprocess.cocopp.pages.PROGRESS", 0.2)
    pages, said = report(
        copied(built, tmp_path), [built.other], summary_only=False, pdf=True, jobs=1
    )
    ours, first = drawn(pages), drawn(built.pages)
    counts = [int(count) for count in re.findall(r"has drawn (\d+)", " ".join(said))]
    assert counts == sorted(counts) and counts[0] < counts[-1] <= len(list(pages.rglob("*.svg")))
    assert ours.keys() == first.keys()
    assert [name for name in ours if ours[name] != first[name]] == []
    assert {p.stem for p in pages.rglob("*.pdf")} == {p.stem for p in pages.rglob("*.svg")}


UNKNOWN_VERSION = """
from bbob_arena.postprocess.cocopp.patch import quicker
from matplotlib import pyplot
stock = pyplot.savefig, cocopp.compall.pprldmany.main
cocopp.genericsettings.figure_file_formats = ["svg"]
with quicker("99", 2):
    assert (pyplot.savefig, cocopp.compall.pprldmany.main) == stock
    cocopp.main(["--no-interactive", *sys.argv[1:]])
answer = [p.name for p in pathlib.Path("ppdata").glob("*/**/*") if p.suffix in (".svg", ".html")]
"""


SHORTCUTS = """
import numpy as np
from bbob_arena.postprocess.cocopp.shortcuts import simulated_runtimes
answer = []
for successes in 1, 2, 7, 15:
    times = np.random.uniform(1, 1000, 15)
    trials = times[:successes], times[successes:]
    np.random.seed(successes)
    theirs = [*cocopp.toolsstats.drawSP(*trials, [50], samplesize=100)[1], np.random.random()]
    np.random.seed(successes)
    answer.append([*simulated_runtimes(*trials, 100), np.random.random()] == theirs)
"""


def test_simulated_runtimes_are_cocopps_to_the_last_bit():
    assert ask_cocopp(SHORTCUTS) == [True] * 4


def test_matplotlibs_shortcuts_change_no_byte():
    def drawn(shortcut):
        figure = Figure()
        ax = figure.add_subplot(xscale="log", xlabel="x", ylabel="y", title="ticks")
        ax.plot([1, 1e5], [0, 1])
        ax.set_yticks([n / 50 for n in range(51)], minor=True)
        ax.grid(which="both")
        ax.get_xticklabels()[3].set_fontsize(20)
        return as_svg(figure, shortcut)

    stock = drawn(nullcontext)
    with cloned_ticks():
        assert drawn(measured_once) == stock
    assert suit_matplotlib()


OTHER_MATPLOTLIB = """
from bbob_arena.postprocess.cocopp.patch import KNOWN_VERSIONS, quicker
from matplotlib import axis, pyplot, text
from unittest.mock import patch
layout = text.Text._get_layout

def with_a_keyword(self, renderer, *, again=False):
    return layout(self, renderer) if again else self._get_layout(renderer, again=True)

def with_a_new_part(self, place, stock=axis.XTick.update_position):
    vars(self).setdefault("places", []).append(place)  # clones would share the list
    stock(self, place)

def draw(self, renderer, stock=axis.XTick.draw):
    self.update_position(self.places[-1])
    stock(self, renderer)

def drawn():
    pyplot.figure()
    pyplot.xticks([0, 1, 2])
    pyplot.savefig("figure.png")
    return pathlib.Path("figure.png").read_bytes()

answer = []
with patch.object(text.Text, "_get_layout", with_a_keyword):  # the shortcuts would raise
    stock = drawn()
    with quicker(KNOWN_VERSIONS[0], 1):
        answer.append(drawn() == stock)
axis.XTick.update_position, axis.XTick.draw = with_a_new_part, draw  # they would misplace ticks
stock = drawn()
with quicker(KNOWN_VERSIONS[0], 1):
    answer.append(drawn() == stock)
"""


def test_figures_are_drawn_as_ever_if_matplotlib_changes_its_private_parts():
    assert ask_cocopp(OTHER_MATPLOTLIB) == [True, True]


def test_an_unknown_version_runs_unpatched_and_draws_the_same_files(tmp_path):
    results = experiment(tmp_path, repetitions=2)
    stock = ask_cocopp(UNKNOWN_VERSION, *(tmp_path / "data").iterdir())
    pages, _ = report(results, summary_only=False)
    assert sorted(path.name for path in drawn(pages)) == sorted(stock)
    assert ("own pace" in (pages / "cocopp.log").read_text()) == (
        version("cocopp") not in KNOWN_VERSIONS
    )


@pytest.mark.parametrize(
    "options",
    [
        {"suite": "bbob-noisy", "functions": 101},
        {"suite": "bbob-largescale", "dimensions": 20},
        {"suite": "bbob-boxed"},
        {"solvers": lambda problem, budget: None, "functions": 2, "budget": 1},
    ],
    ids=["noisy", "largescale", "boxed", "no target"],
)
def test_pages_for_other_experiments(tmp_path, options):
    pages, said = report(experiment(tmp_path, **options), summary_only=False)
    assert "There are none" not in prose(pages), said
    assert "<IMG" in next((pages / "cocopp").glob("index*.html")).read_text()
    assert not broken_links(pages)


def test_mixint_keeps_its_instances_above_15(tmp_path):
    results = experiment(tmp_path, suite="bbob-mixint", dimensions=5, instances="14-16")
    pages, _ = report(results, summary_only=False)
    tables = (pages / "cocopp" / "pptables.html").read_text()
    assert set(re.findall(r">\d+/(\d+)<", tables)) == {"3"}
    assert not broken_links(pages)


def test_if_cocopp_fails_the_summary_remains_and_says_why(tmp_path, monkeypatch):
    results = experiment(tmp_path / "out")
    (tmp_path / "six.py").write_text("raise ImportError('a broken install')")
    monkeypatch.setitem(ENVIRONMENT, "PYTHONPATH", str(tmp_path))
    pages, said = report(results, summary_only=False)
    assert "cocopp failed: ImportError: a broken install" in said[-1]
    assert "a broken install" in prose(pages) and "ranks first" in prose(pages)
    assert not broken_links(pages)


@posix_only
@pytest.mark.parametrize("ending", [signal.SIGINT, 9], ids=["Ctrl-C", "killed"])
def test_cocopp_ends_with_the_command(tmp_path, ending):
    experiment(tmp_path / "out", functions="1-24", instances=1, dimensions="5,20", budget=20)
    (tmp_path / "scratch").mkdir()
    command = subprocess.Popen(
        [*COMMAND, "report", tmp_path / "out", "--jobs", "2"],
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    page = tmp_path / "out" / "report" / "index.html"  # it is written while cocopp starts
    while (
        len(family := psutil.Process(command.pid).children(recursive=True)) < 2 or not page.exists()
    ):
        assert command.poll() is None
        time.sleep(0.05)
    command.send_signal(ending)
    assert command.wait(30) == (130 if ending == signal.SIGINT else -9)
    deadline = time.monotonic() + 20
    while any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in family):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert "ALL done" not in (tmp_path / "out" / "report" / "cocopp.log").read_text()
    assert ending != signal.SIGINT or not list((tmp_path / "scratch").iterdir())
    assert "They were not finished" in prose(tmp_path / "out" / "report")
