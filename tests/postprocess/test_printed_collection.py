"""A collection of problems in LaTeX, CSV and figures."""

import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import bbob_arena
from bbob_arena.postprocess.render.latex.markup import trimmed
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.postprocess.views.figures import drawings
from printing import AWKWARD, CLASSES, compiled, laid_out
from reports import experiment, report, table

pytestmark = pytest.mark.usefixtures("no_workers")

NAMES = ["=1+1", "a/b", "50% $x_1$ & σ", "A long name for a problem " * 5, "W" * 70]


def problem(name="Vessel", d=2, **options):
    """Its value is the first variable, and it is feasible where no other is positive."""
    return bbob_arena.Function(
        lambda x: x[0], [(-1e10, 1e10)] * d, name=name, constraints=lambda x: x[1:], **options
    )


def scripted(values):
    """A solver whose k-th run ends with the k-th value, or without a feasible point for None."""

    def fmin(problem, budget):
        value = values[problem.id_instance - 1]
        x = -(np.random.default_rng(problem.id_function).random(problem.dimension) ** 9)
        x[:2] = (0, 1) if value is None else (value, x[1])
        problem.constraint(x)
        problem(x)

    return fmin


def reported(output, values, problems=None):
    """The report on solvers that end with these values, by label."""
    runs = len(next(iter(values.values())))
    solvers = {label: scripted(own) for label, own in values.items()}
    options = {"functions": None, "dimensions": None, "instances": f"1-{runs}", "no_baseline": True}
    return report(experiment(output, solvers, suite=problems or [problem()], **options))[0]


def lines(folder, name="problems"):
    """The cells below the table's first heading, without those that name the rows."""
    text = (folder / "tables" / f"{name}.tex").read_text(encoding="utf-8")
    block = re.split(r"\\rlap\{\\arenatext.*\n", text)[1].partition("%\n")[0]
    return [row.split(" & ")[1:] for row in re.findall(r"(.* & .*) \\\\", block)]


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """Reports on 2 and on 12 solvers with awkward names, on problems with such."""
    dimensions, rng, folders = [2, 30, 4, 7, 3], np.random.default_rng(1), []
    problems = [problem(*each, optimum=-3e9) for each in zip(NAMES, dimensions, strict=True)]
    for count in 2, 12:
        labels = [re.sub(r"[/\\<>|*]", "", label).lstrip("-") or "x" for label in AWKWARD[:count]]
        values = {s: list(-3e9 + rng.random(3) * 10.0 ** rng.integers(-4, 9)) for s in labels}
        values[labels[-1]] = [None] * 3
        folders.append(reported(tmp_path_factory.mktemp("crowded"), values, problems))
    return folders


@pytest.mark.parametrize("name", CLASSES)
def test_every_table_fits_the_column_and_the_page(crowded, tmp_path, name):
    body = []
    for place, folder in enumerate(crowded):
        shutil.copytree(folder / "tables", tmp_path / str(place))
        body += [
            rf"\begin{{table}}\caption{{{'A caption. ' * 10}}}\input{{{place}/{file.name}}}"
            r"\end{table}\clearpage"
            for file in folder.glob("tables/*.tex")
        ]
    assert len(body) >= 20
    assert compiled(tmp_path, name, "\n".join([*body, "The end."])) == []


def test_values_have_the_digits_that_tell_the_solvers_apart(tmp_path):
    values = {"a": [6059.71434, 6061.0], "b": [6059.71441, 13000.0]}
    first, second = lines(reported(tmp_path, values, [problem(scale=1)]))
    assert first[:2] == [r"\textbf{6059.7143}", r"\textbf{6060.3572}"]
    assert second[:6] == ["6059.7144", "9529.8572", "9529.8572", "4908", "13000.000", r"100\%"]


def test_a_difference_below_the_stop_is_a_tie(tmp_path):
    values = {"a": [2e-9], "b": [9e-9], "c": [1.0]}
    found = lines(reported(tmp_path, values, [problem(optimum=0, scale=1)]))
    assert [line[0] for line in found] == [
        *(r"\textbf{2.00000e--9}", r"\textbf{9.00000e--9}", "1.00000")
    ]


def test_the_largest_is_bold_where_it_is_sought(tmp_path):
    found = lines(reported(tmp_path, {"a": [-2.0], "b": [-1.0]}, [problem(maximize=True, scale=1)]))
    assert [line[0] for line in found] == ["--2.00000", r"\textbf{--1.00000}"]


def test_one_lucky_run_does_not_make_the_best_mean(tmp_path):
    values = {"lucky": [1.0, None], "steady": [2.0, 4.0], "never": [None, None]}
    folder = reported(tmp_path, values, [problem(scale=1)])
    lucky, steady, never = lines(folder)
    assert (lucky[0], lucky[2], lucky[5]) == (r"\textbf{1.00000}", "1.00000", r"50\%")
    assert (steady[0], steady[2]) == ("2.00000", r"\textbf{3.00000}")
    assert r"\textit{no feasible point}" in never[0] and never[5] == r"0\%"
    assert lines(folder, "designs")[0] == [r"\textbf{1.00000}", "2.00000", r"\textit{None}"]


def test_a_profile_is_read_at_its_corners_and_between_them(tmp_path):
    def arriving(*times):
        def fmin(problem, budget):
            for _ in range(times[problem.id_instance - 1] - 1):
                problem(np.ones(2))
            problem(np.zeros(2))

        return fmin

    suite = [bbob_arena.Function(lambda x: x @ x, [(-1, 3)] * 2, optimum=0)]
    solvers = {"a": arriving(30, 31, 300, 2400), "b": arriving(30, 4, 30, 30)}
    options = {"suite": suite, "instances": "1-4", "budget": 4000, "no_baseline": True}
    folder, _ = report(experiment(tmp_path, solvers, **options))
    assert lines(folder, "data-profiles")[0][:3] == [r"25\%", r"75\%", r"100\%"]
    assert lines(folder, "performance-profiles")[0] == [*[r"25\%"] * 3, r"50\%", r"75\%", r"100\%"]


def test_a_design_that_is_taller_than_a_page_keeps_its_rows_and_its_heading(tmp_path):
    folder = reported(tmp_path, {"a": [1.0]}, [problem(d=60)])
    text = (folder / "tables" / "designs.tex").read_text(encoding="utf-8")
    assert re.findall(r"\$x_\{(\d+)\}", text) == [str(i) for i in range(1, 61)]
    assert len(re.findall(r"\\rlap.*Vessel", text)) == text.count("\n\\arenabreak\n") + 1 > 1


@given(st.floats(-1e30, 1e30))
def test_a_variable_reads_back_to_its_digits(x):
    assert float(trimmed(x, 7).replace("--", "-")) == float(f"{x:.7g}")


def test_whole_numbers_look_whole():
    assert [trimmed(x, 7) for x in (40.0, 200.0, 0.0, -0.5)] == ["40", "200", "0", "--0.5"]


def test_csv_keeps_names_inert_and_points_exact(crowded):
    designs = table(crowded[0], "designs")
    assert [row["problem"].strip() for row in designs] == ["'=1+1", *map(str.strip, NAMES[1:])]
    for f, row in enumerate(designs, 1):
        x = list(map(float, row["x"].split()))
        assert x[1:] == (-(np.random.default_rng(f).random(len(x)) ** 9))[1:].tolist()
        assert list(map(float, row["constraints"].split())) == x[1:]


def test_other_suites_get_no_file_and_no_column_of_a_collection(tmp_path):
    tables = report(experiment(tmp_path, "de"))[0] / "tables"
    assert len(list(tables.glob("*.csv"))) == 8
    assert (tables / "errors.csv").read_text().splitlines()[0].endswith(",mark,best,worst,a12")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    box = [(-5, 5)] * 2
    problems = [
        bbob_arena.Function(
            lambda x: 3e9 - 1e3 * (x - 1) @ (x - 1), box, name=NAMES[2], maximize=True
        ),
        bbob_arena.Function(lambda x: (x - 1) @ (x - 1) - 42, [(-5, 5)] * 3, name="a/b", optimum=0),
        bbob_arena.Function(lambda x: x @ x, box, name="Nowhere", constraints=lambda x: 1.0),
    ]
    options = {"instances": "1-3", "budget": 200, "jobs": 1, "quiet": True}
    return bbob_arena.run("slsqp", suite=problems, output=tmp_path_factory.mktemp("own"), **options)


def test_a_table_has_the_caveats_that_concern_it_and_no_advice(results):
    folder = results.report.parent / "tables"
    assert not list(folder.glob("ert-*")) and not (folder / "ranking.tex").exists()
    for name in "problems", "overall", "design-f2-3D", "design-f1-2D":
        text = re.sub("[{}]", "", (folder / f"{name}.tex").read_text(encoding="utf-8"))
        assert ("is wrong: a run found" in text) == (name != "design-f1-2D")
        assert "leave it out" not in text
    assert "{feasible} {points} {count,}" in (folder / "problems.tex").read_text(encoding="utf-8")


def test_convergence_is_in_the_own_unit_and_shows_where_each_curve_ends(results):
    ax = results.plot_convergence(1, 2, Figure().add_subplot())
    low, high = ax.get_ylim()
    medians = [row.median for row in results.problems() if row.function == 1]
    ends = [line.get_ydata()[-1] for line in ax.get_lines() if line.get_gid()]
    assert ends == pytest.approx(medians, abs=1e-3, rel=0)
    assert 3e9 - 2e4 < low < min(ends) and max(ends) < high
    assert ax.get_title() == r"50% \$x_1\$ & σ, maximised"
    assert results.plot_ecdf(3, Figure().add_subplot()).get_title().endswith("a/b, 3-D")
    (line, _) = results.plot_scaling(1, Figure().add_subplot(), target=10).get_lines()
    assert np.isfinite(line.get_ydata()).all()


def test_figures_go_by_number_and_stay_within_the_column(results):
    figures = drawings(lineup_of(results))
    assert {name for name in figures if "profile" not in name} == {
        *("ecdf", "critical-difference", "error-f1-2D", "error-f2-3D"),
        *("box-f1-2D", "box-f2-3D"),
        *("convergence-f1-2D", "convergence-f2-3D", "convergence-f3-2D"),
    }
    for name in "convergence-f1-2D", "convergence-f3-2D", "performance-profile-1e-3", "box-f1-2D":
        laid_out(figures[name].picture, ["slsqp", "random-search"])
