"""`replay --plot`, and the point that `replay` prints."""

import numpy as np
import pytest

import bbob_arena
from bbob_arena import Function, InputError
from bbob_arena.cli import main
from bbob_arena.postprocess.render.figures import landscape

TRIAL = {"function": 1, "dimension": 2, "instance": 1, "budget": 60}


@pytest.fixture
def figures(monkeypatch):
    """Those that are drawn, on a coarse grid."""
    drawn, stock = [], landscape.rendered
    monkeypatch.setattr(landscape, "GRID", 9)
    monkeypatch.setattr(landscape, "rendered", lambda *both: drawn.append(both[0]) or stock(*both))
    return drawn


def test_the_plot_has_the_evaluated_points_and_changes_no_result(tmp_path, figures):
    def hill(x):
        if x[1] > 0.95:
            raise ValueError("no solver comes here")
        return 5 - x @ x

    points = np.random.default_rng(1).uniform(-0.9, 0.9, (70, 2))

    def fmin(problem, budget):
        for x in points[:30]:
            problem(x)
        problem(points[30:])  # which goes past the budget

    own = Function(hill, [(-1, 1)] * 2, maximize=True, scale=1, on_error="worst")
    plain = bbob_arena.replay(fmin, suite=own, **TRIAL)
    plotted = bbob_arena.replay(fmin, suite=own, **TRIAL, plot=tmp_path / "path.png")
    assert (plotted.evaluations, plotted.best_value) == (60, plain.best_value)
    assert (tmp_path / "path.png").read_bytes().startswith(b"\x89PNG")
    ax, (shades, dots) = figures[0].axes[0], figures[0].axes[0].collections
    assert (dots.get_offsets() == points[:60]).all()
    path = ax.get_lines()[0].get_xydata()
    assert (path[0] == points[0]).all() and (path[-1] == plain.best_observed_solution).all()
    assert (np.diff([hill(x) for x in path]) >= 0).all()
    assert shades.levels[[0, -1]].tolist() == [3, 5]  # with the user's sign
    assert shades.get_facecolor()[-1, 0] > shades.get_facecolor()[0, 0]  # the top is light


def test_a_trial_without_a_feasible_point_is_drawn(tmp_path, figures):
    own = Function(lambda x: 1.0, [(0, 1), (2, 2)], constraints=lambda x: [1.0])
    bbob_arena.replay("random-search", suite=own, **TRIAL, plot=tmp_path / "path.svg")
    assert [text.get_text() for text in figures[0].legends[0].get_texts()] == ["Infeasible"]


def test_the_command_prints_the_best_point_exactly(tmp_path, figures, capsys):
    flags = [word for name, value in TRIAL.items() for word in (f"--{name}", str(value))]
    assert main(["replay", "--solver", "eamd", *flags, "--plot", str(tmp_path / "a.pdf")]) == 0
    x = capsys.readouterr().out.splitlines()[0].removeprefix("best point").split()
    assert [*map(float, x)] == bbob_arena.replay("eamd", **TRIAL).best_observed_solution.tolist()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("file", "changes", "message"),
    [
        ("path.txt", {}, "must end in"),
        ("absent/path.png", {}, "no folder"),
        ("path.png", {"dimension": 3}, "not in 3-D"),
        ("path.png", {"suite": "bbob-biobj"}, "one objective"),
    ],
)
def test_what_cannot_be_drawn_is_refused(tmp_path, file, changes, message):
    with pytest.raises(InputError, match=message):
        bbob_arena.replay("random-search", **TRIAL | changes, plot=tmp_path / file)
