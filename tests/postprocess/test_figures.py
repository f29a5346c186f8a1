"""The figures for print, and the plots of `Results`."""

import re
import time
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.postprocess.render.figures import drawing
from bbob_arena.postprocess.results import with_report
from bbob_arena.postprocess.views import figure_kinds
from bbob_arena.postprocess.views.figures import drawings, write_figures
from printing import AWKWARD, invented, laid_out
from reports import experiment, snapshot


@pytest.fixture(scope="module")
def lineup():
    return invented(AWKWARD, [1, 2, 3], [2, 5], instances=3)


@pytest.fixture(scope="module")
def twelve(lineup):
    return with_report(lineup.results, None, lineup)


@pytest.fixture(scope="module")
def pictures(lineup):
    return {name: drawing.picture for name, drawing in drawings(lineup).items()}


def axes():
    return Figure().add_subplot()


def test_all_text_is_readable_and_within_the_column(pictures):
    for name in "ecdf-2D", "critical-difference-2D", "convergence-f1-5D", "scaling-f1", "box-f1-2D":
        figure = laid_out(pictures[name], AWKWARD)
        assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7


def test_twelve_solvers_differ_without_colour(twelve):
    lines = twelve.plot_ecdf(2, axes()).get_lines()[:12]
    assert len({(line.get_marker(), line.get_markerfacecolor() == "white") for line in lines}) == 12


def test_files_repeat_keep_labels_as_text_and_have_no_type_3_font(tmp_path):
    labels = ["_a$b$ <&>", "Метод-σ"]
    drawn = invented(labels, [1], [2], instances=2)
    write_figures(drawn, tmp_path / "one", figure_kinds(), 1, print)
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        write_figures(drawn, tmp_path / "other", figure_kinds(), 1, print)
    captions = tmp_path / "one" / "captions.txt"
    found = sorted({*captions.parent.iterdir()} - {captions})
    assert captions.read_text() == (
        "ecdf-2D: The results cover 1 of the suite's 24 functions: f1.\n\n"
        "ecdf-solvers-2D: The results cover 1 of the suite's 24 functions: f1.\n\n"
    )
    assert [file.name for file in found] == [
        f"{name}.{kind}"
        for name in ("box-f1-2D", "convergence-f1-2D", "ecdf-2D", "ecdf-solvers-2D")
        for kind in ("pdf", "svg")
    ]
    for file in found:
        content = file.read_bytes()
        assert content == (tmp_path / "other" / file.name).read_bytes()
        if file.suffix == ".pdf":
            assert b"/FontFile2" in content and b"/Type3" not in content
            assert re.search(rb"/MediaBox \[ 0 0 237.6 ", content)
        else:
            assert set(labels) <= set(ElementTree.fromstring(content).itertext())


def test_the_plots_show_the_numbers_of_the_tables(twelve, lineup):
    row = next(r for r in twelve.ranking() if (r.dimension, r.solver) == (5, AWKWARD[0]))
    x, y = twelve.plot_ecdf(5, axes()).get_lines()[0].get_data()
    assert (x[-1], y[-1]) == pytest.approx((10_000, row.share), abs=1e-4)

    _, y = twelve.plot_convergence(2, 5, axes()).get_lines()[-1].get_data()
    errors = [trial.final_error for trial in lineup.trials((2, 5))[AWKWARD[-1]]]
    assert y[-1] == pytest.approx(np.median(errors), rel=0.012)

    x, y = twelve.plot_scaling(3, axes(), target=0.1).get_lines()[0].get_data()
    rows = [r for r in twelve.ert() if (r.function, r.solver, r.target) == (3, AWKWARD[0], 0.1)]
    assert [*zip(x, y, strict=True)] == [(r.dimension, r.ert / r.dimension) for r in rows]


def test_loaded_results_plot_and_only_the_flag_writes_figures(tmp_path):
    experiment(tmp_path, instances="1-2")
    results, before = bbob_arena.load(tmp_path), snapshot(tmp_path / "data")
    for plot, *which in ("plot_ecdf", 2), ("plot_convergence", 1, 2), ("plot_scaling", 1):
        ax = axes()
        assert getattr(results, plot)(*which, ax=ax) is ax
        legend = [text.get_text() for text in ax.get_legend().get_texts()]
        assert legend[:2] == ["eamd", "random-search"]
    assert snapshot(tmp_path / "data") == before
    with pytest.raises(bbob_arena.InputError, match=r"no dimension 3\. They have 2\."):
        results.plot_ecdf(3)
    with pytest.raises(bbob_arena.InputError, match="no function 7 in 2-D"):
        results.plot_convergence(7, 2)

    folder = tmp_path / "report" / "figures"
    bbob_arena.report(tmp_path, summary_only=True)
    assert not folder.exists()
    bbob_arena.report(tmp_path, summary_only=True, figures=True)
    assert (folder / "ecdf-2D.pdf").is_file()
    experiment(tmp_path, instances="1-3")
    bbob_arena.report(tmp_path, summary_only=True)
    assert not folder.exists()  # they showed other data


def test_a_box_has_the_median_and_the_extremes_of_the_table(twelve, pictures):
    (ax,) = laid_out(pictures["box-f2-5D"], AWKWARD).axes
    rows = [row for row in twelve.errors() if (row.function, row.dimension) == (2, 5)]
    lines = [line.get_xdata() for line in ax.get_lines()]
    assert len(lines) == 3 * len(rows) == 36
    for row, whiskers, dots, median in zip(rows, lines[::3], lines[1::3], lines[2::3], strict=True):
        stated = np.clip([row.best, row.median, row.worst], 1e-8, None)
        assert [whiskers[0], median[0], whiskers[-1]] == pytest.approx(stated, rel=1e-5, abs=0)
        assert len(dots) == row.trials


def test_one_ecdf_has_best_2009_and_one_has_not(pictures):
    whole, own = (
        [line.get_label() for line in laid_out(pictures[name], AWKWARD).axes[0].get_lines()]
        for name in ("ecdf-2D", "ecdf-solvers-2D")
    )
    assert whole == [*own, "best 2009"]


def test_workers_draw_the_same_bytes_and_progress_is_shown(pictures, tmp_path, monkeypatch):
    figures = {name: picture for name, picture in pictures.items() if "critical" in name}
    drawing.draw_all(figures, AWKWARD, tmp_path / "alone", 1, print)
    here, said, stock = [], [], drawing.draw_figure

    def patient(*what):
        """Leaves the second figure to the worker."""
        here.append(what)
        deadline = time.monotonic() + 60
        while not list(tmp_path.glob("shared/*.svg")) and time.monotonic() < deadline:
            time.sleep(0.05)
        return stock(*what)

    for name, value in {"WORTH_A_WORKER": 1, "PROGRESS": 0, "draw_figure": patient}.items():
        monkeypatch.setattr(drawing, name, value)
    drawing.draw_all(figures, AWKWARD, tmp_path / "shared", 2, said.append)
    alone, shared = (
        {file.name: file.read_bytes() for file in (tmp_path / name).iterdir()}
        for name in ("alone", "shared")
    )
    assert alone == shared and len(alone) == 4 and len(here) == 1
    assert re.fullmatch(r"[12] of 2 figures are drawn\.", *said)


@pytest.mark.parametrize(
    ("words", "output", "figures"),
    [
        ("out --figures", "out", True),
        ("--figures out", "out", True),
        ("--figures out --summary-only", "out", True),
        ("--figures box", "box", True),
        ("--figures box ecdf out", "out", "box ecdf"),
        ("out --figures box --figures ecdf", "out", "box ecdf"),
    ],
)
def test_the_flag_takes_kinds_and_leaves_the_folder(words, output, figures, monkeypatch):
    seen = {}
    monkeypatch.setattr("bbob_arena.api.report", lambda **options: seen.update(options))
    monkeypatch.setattr("bbob_arena.cli.report.show_summary", lambda _: None)
    assert main(["report", *words.split()]) == 0
    assert (seen["output"], seen["figures"]) == (output, figures)


def test_the_page_comes_first_and_then_the_kinds_that_are_named(tmp_path, monkeypatch, capsys):
    experiment(tmp_path, instances="1-2")
    page, seen, stock = tmp_path / "report" / "index.html", [], drawing._contents
    monkeypatch.setattr(
        drawing, "_contents", lambda *what: seen.append(page.exists()) or stock(*what)
    )
    with pytest.raises(bbob_arena.InputError, match="Did you mean 'box'"):
        bbob_arena.report(tmp_path, figures="boxes")
    bbob_arena.report(tmp_path, summary_only=True, figures=["box", "sweep"])
    assert [file.name for file in page.parent.glob("figures/*.pdf")] == ["box-f1-2D.pdf"]
    assert seen == [True] and "figures/box-f1-2D.pdf" in page.read_text(encoding="utf-8")
    assert "no figure of the kind sweep" in "".join(capsys.readouterr())


def sometimes(problem, budget):
    if problem.id_instance < 3:
        problem(problem.initial_solution)


def test_a_box_counts_trials_without_a_value_as_the_table_does(tmp_path):
    experiment(tmp_path, sometimes, no_baseline=True)
    results = bbob_arena.report(tmp_path, summary_only=True, figures="box", quiet=True)
    assert [row.median for row in results.errors()] == [np.inf]
    drawn = ElementTree.parse(tmp_path / "report/figures/box-f1-2D.svg").getroot()
    assert {"∞", "(3 of 5 at ∞)"} <= set(drawn.itertext())
