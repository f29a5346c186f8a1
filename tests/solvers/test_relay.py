"""`relay`: each stage on a function whose answer is known, and the whole on awkward ones."""

from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbob_arena.postprocess.views.methods.references import in_words
from bbob_arena.solvers.common.pycma import strategy
from bbob_arena.solvers.relay import Stage, fmin
from bbob_arena.solvers.relay.axes import Axis, looks_separable
from bbob_arena.solvers.relay.cube import Cube
from bbob_arena.solvers.relay.descent import Descent
from bbob_arena.solvers.relay.differential import run_jso
from bbob_arena.solvers.relay.evolution import Evolution, Rates
from bbob_arena.solvers.relay.line import is_rugged, next_step
from bbob_arena.solvers.relay.noise import measure
from bbob_arena.solvers.relay.restarts import Restarts
from bbob_arena.solvers.relay.sampling import mirrored_normals
from bbob_arena.solvers.relay.starts import hop
from bbob_arena.solvers.relay.surrogate import Surrogate
from bbob_arena.suites import Problem
from support import Recorded, solve, sphere

pytestmark = pytest.mark.filterwarnings("error")

TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(5, 5)))[0]
STRETCH = np.logspace(0, 3, 5)[:, None] * TURN


def ellipsoid(x):
    return np.sum((STRETCH @ (x - 1.25)) ** 2)


def ridge(x):
    z = TURN @ (x - 1.25)
    return z[0] ** 2 + 100 * np.linalg.norm(z[1:])


def rastrigin(x):
    z = x - 1.25
    return np.sum(z**2 + 10 - 10 * np.cos(2 * np.pi * z))


def rough(x):
    return sphere(x) * (2 + np.sin(1e4 * x.prod()))


def cube_of(function, dimension=5):
    return Cube(Problem(Recorded(function, dimension), 10**6))


def descent_on(function, seed=1):
    cube = cube_of(function)
    descent = Descent(cube, cube.point(np.random.default_rng(seed).random(5)))
    with np.errstate(all="ignore"):
        descent.run()
    return descent


def evaluations_to(target, function, dimension, budget, **options):
    result, _ = solve(fmin, function, dimension, budget, target=target, **options)
    return result.nfev if result.stop == "target" else np.inf


@pytest.mark.parametrize("steps", [[1], [10], [1, 2], [1, 5], [2, 4, 9]])
def test_the_line_search_goes_to_the_vertex_of_a_parabola(steps):
    samples = [(t, (t - 3.0) ** 2 - 9) for t in [0, *steps]]
    assert next_step(samples, slope=-6)[0] == pytest.approx(3)


def test_a_line_is_rugged_only_if_it_belies_the_slope_and_is_not_convex():
    assert is_rugged([(0, 0), (1, 2), (2, -1), (4, 1)], slope=-100)
    assert not is_rugged([(0, 0), (1, 2), (2, -1), (4, 1)], slope=-1)
    assert not is_rugged([(0, 0), (1, 2), (2, 5), (4, 12)], slope=-100)


@pytest.mark.parametrize("function", [sphere, lambda x: 25 * 11 + x @ np.arange(1, 11)])
def test_a_sphere_and_a_plane_take_one_gradient_and_two_steps(function):
    assert evaluations_to(1e-8, function, 10, 100) <= 10 + 4


def test_the_descent_learns_the_inverse_hessian_of_a_quadratic():
    cube = cube_of(ellipsoid)
    descent = Descent(cube, cube.point(np.full(5, 0.4)))
    for _ in range(9):
        descent.step()
    hessian = 2 * 10**2 * np.logspace(0, 6, 5)  # the box is 10 wide
    assert descent.scales == pytest.approx(hessian**-0.5, rel=0.1)
    assert abs(descent.axes[:, 0] @ TURN[0]) == pytest.approx(1, abs=1e-3)


def test_the_descent_follows_a_sharp_ridge():
    assert descent_on(lambda x: 100 + ridge(x)).point.f - 100 < 1e-8


def test_the_descent_slides_along_the_bounds():
    """The optimum is where two bounds meet: the gradient there points straight out of both."""
    optimum, hessian = np.array([5, -5, 1, 2, 3]), STRETCH.T @ STRETCH / 1e3

    def tilted(x):
        return (x - optimum) @ hessian @ (x - optimum) + 30 * (10 - x[0] + x[1])

    assert descent_on(tilted).point.f < 1e-8


@pytest.mark.parametrize("function", [rough, lambda x: 1.0, lambda x: np.inf])
def test_a_misled_descent_hands_over_within_three_steps(function):
    descent = descent_on(function)
    assert descent.misled
    assert descent.cube.spent <= 1 + 3 * (5 + 12)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_separability_is_told_from_two_evaluations(seed):
    rng = np.random.default_rng(seed)
    for function, separable in (rastrigin, True), (ellipsoid, False), (lambda x: 1.0, False):
        cube = cube_of(function)
        a, b = (cube.point(x) for x in rng.random((2, 5)))
        assert looks_separable(cube, a, b, rng) == separable
        assert cube.spent == 4


def test_an_axis_tries_its_ends_then_a_vertex_then_the_easiest_interval():
    axis, best, proposed = Axis(0.5), 0.04, []
    for _ in range(4):
        proposed.append(place := axis.propose(rounding=1e-12))
        axis.add(place, (place - 0.3) ** 2 - best)
        best = min(best, (place - 0.3) ** 2)
    assert proposed == pytest.approx([0, 1, 0.3, 0.15])


def test_the_search_along_the_axes_solves_a_separable_rastrigin():
    assert evaluations_to(1e-8, rastrigin, 10, 1500) < np.inf
    assert evaluations_to(1e-8, rastrigin, 10, 1500, without="axes") == np.inf


def test_samples_are_mirrored_orthogonal_and_standard_normal():
    normals = mirrored_normals(4, 12, np.random.default_rng(1))
    z = np.array([next(normals) for _ in range(3000)])
    assert np.array_equal(z[:, :6], -z[:, 6:])
    products = z[0, :4] @ z[0, :4].T
    assert products == pytest.approx(np.diag(products.diagonal()))
    for vectors in z[:, 0], z[:, 5]:
        assert vectors.mean(axis=0) == pytest.approx(np.zeros(4), abs=0.08)
        assert np.cov(vectors.T) == pytest.approx(np.eye(4), abs=0.1)


def test_the_weights_are_those_of_pycma():
    theirs = strategy(np.zeros(10), 1.0, np.random.default_rng(1), popsize=20).sp
    ours = Rates(10, 20)
    assert ours.weights[:10] == pytest.approx(theirs.weights[:10])
    assert (ours.mu_eff, ours.c_1) == pytest.approx((theirs.weights.mueff, theirs.c1))
    assert ours.c_mu == pytest.approx(2 * theirs.cmu)


def evolved(function, record=np.inf):
    cube = cube_of(function)
    search = Evolution(cube, np.full(5, 0.3), 0.2, 16, np.random.default_rng(1))
    search.run(record)
    return search


def test_the_covariance_takes_the_shape_of_the_ellipsoid():
    search = evolved(lambda x: 1 + ellipsoid(x))
    assert search.cube.best.f - 1 < 1e-10
    assert np.linalg.cond(STRETCH @ search.covariance @ STRETCH.T) < 100  # from 1e6


def test_a_run_that_cannot_beat_the_record_ends_early():
    assert evolved(sphere, record=-1).cube.spent < evolved(sphere).cube.spent / 4


@pytest.mark.parametrize(("function", "next_is_descent"), [(ellipsoid, True), (rough, False)])
def test_descents_go_on_where_they_are_sound(function, next_is_descent):
    restarts = Restarts(cube_of(function), np.random.default_rng(1))
    with np.errstate(all="ignore"):
        restarts.descend()
    assert restarts.descent_is_due == next_is_descent


def noisy_sphere(seed):
    rng = np.random.default_rng(seed)
    return lambda x: sphere(x) * np.exp(0.3 * rng.normal())


AWKWARD = {
    "plateaus": lambda x: np.sum(np.round(TURN @ (x - 1.25) * 4) ** 2),
    "noise": noisy_sphere(1),
    "mostly infinite": lambda x: ellipsoid(x) if (x[:3] > 0).all() else np.inf,
    "rough in a corner": lambda x: np.sum(5 - x) * (2 + np.sin(1e4 * x.prod())),
    "one pair interacts": lambda x: sphere(x) + 1e3 * (x[0] - x[1]) ** 2,
}


@pytest.mark.parametrize("landscape", AWKWARD)
def test_solves_awkward_functions(landscape):
    assert evaluations_to(1e-8, AWKWARD[landscape], 5, 10_000) < np.inf


@pytest.mark.parametrize("scale", [1e-200, 1e-20, 1e20, 1e200])
def test_the_scale_of_the_values_does_not_matter(scale):
    assert evaluations_to(1e-8 * scale, lambda x: scale * ellipsoid(x), 5, 5000) < np.inf


def test_finds_the_global_optimum_in_one_dimension():
    assert evaluations_to(1e-8, rastrigin, 1, 200) < np.inf


def test_leaves_a_box_that_is_only_a_starting_range():
    objective = Recorded(lambda x: ellipsoid(x - 20), 5, target=1e-8)
    objective.bounded = False
    assert fmin(Problem(objective, 2000), 2000, rng=1).stop == "target"


@pytest.mark.usefixtures("large_products")
def test_makes_progress_in_640_dimensions():
    assert evaluations_to(1e-8, sphere, 640, 700) < np.inf
    result, objective = solve(fmin, lambda x: np.floor(sphere(x)), 640, 1500)
    assert result.fun < 0.9 * objective.values[0]


def test_the_authors_of_brent_step_keep_their_accents_in_plain_text():
    assert in_words("baudis2015step") == "Baudiš and Pošík, 2015"


def spoilt(function, way, seed=1):
    """The function as a simulator might give it, and the list of its true values."""
    rng, true = np.random.default_rng(seed), []

    def seen(x):
        true.append(f := function(x))
        return {
            "float32": float(np.float32(f)),
            "6 digits": float(f"{f:.6g}"),
            "relative": f * (1 + 1e-6 * rng.normal()),
            "absolute": f + 1e-6 * rng.normal(),
        }[way]

    return seen, true


@pytest.mark.parametrize(
    ("way", "deviation"), [("6 digits", 1e-3 / 12**0.5), ("relative", 1.5e-4), ("absolute", 1e-6)]
)
def test_noise_is_measured_within_a_factor_of_five(way, deviation):
    cube = cube_of(spoilt(lambda x: 150 + np.sum(x**2 + 30 * x), way)[0])
    assert 0.2 < measure(cube, cube.point(np.full(5, 0.5))) / deviation < 5


def test_exact_values_are_told_from_one_evaluation():
    cube = cube_of(ellipsoid)
    assert measure(cube, cube.point(np.full(5, 0.3))) == 0
    assert cube.spent == 2


@pytest.mark.parametrize("way", ["float32", "6 digits", "relative", "absolute"])
def test_the_descent_outlasts_spoilt_values(way):
    reached = []
    for without in "nothing", "noise":
        seen, true = spoilt(lambda x: ellipsoid(x) / 100, way)
        solve(fmin, seen, 5, 2000, without=without)
        reached.append(np.sum(np.minimum.accumulate(true) > 1e-4))
    assert reached[0] < min(1000, reached[1])


def test_the_surrogate_finds_a_quadratic_and_then_spends_one_evaluation_on_a_generation():
    cube, rng = cube_of(ellipsoid), np.random.default_rng(1)
    model, centre = Surrogate(cube), np.full(5, 0.5)
    for points in rng.random((12, 8, 5)):
        spent, values = cube.spent, model.values(points, centre, np.eye(5))
    assert cube.spent == spent + 1
    assert values == pytest.approx(cube.values(points), rel=1e-6)
    assert model.optimum() == pytest.approx(np.full(5, 0.625), abs=1e-3)


def test_an_axis_of_whole_numbers_tries_each_once():
    axis, best, tried = Axis(0.5, unit=0.1), 0.04, [5]
    while not axis.is_exhausted:
        tried.append(10 * (place := axis.propose(rounding=1e-12)))
        axis.add(place, (place - 0.3) ** 2 - best)
        best = min(best, (place - 0.3) ** 2)
    assert sorted(tried) == pytest.approx(list(range(11)))


@pytest.mark.parametrize("integers", [1, 3, 5])
def test_solves_a_problem_with_whole_numbers(integers):
    whole = np.arange(5) < integers

    def mixed(x):
        return np.sum((np.arange(1, 6) * (TURN @ (np.where(whole, np.rint(x), x) - 2))) ** 2)

    objective = Recorded(mixed, 5, target=1e-8)
    objective.integrality = whole
    assert fmin(Problem(objective, 3000), 3000, rng=1).stop == "target"


def test_a_stubborn_descent_goes_on_where_another_hands_over():
    spent = []
    for stubborn in False, True:
        cube = cube_of(rough)
        descent = Descent(cube, cube.point(np.random.default_rng(1).random(5)), stubborn)
        with np.errstate(all="ignore"):
            descent.run()
        assert descent.misled
        spent.append(cube.spent)
    assert spent[0] < spent[1]


def test_a_hop_starts_nearer_to_the_best_point_than_a_uniform_one_would():
    cube, rng = cube_of(lambda x: np.any(x) * 1.0, 20), np.random.default_rng(1)
    cube.point(centre := np.full(20, 0.5))
    assert all(0 < np.linalg.norm(hop(cube, rng).x - centre) < 1.1 for _ in range(20))


def test_jso_hands_its_best_point_back_and_leaves_evaluations_to_polish_it():
    cube = Cube(Problem(Recorded(rastrigin, 5), 2000))
    assert run_jso(cube, np.random.default_rng(1))
    assert cube.spent == 1860
    assert cube.best.f == pytest.approx(rastrigin(10 * cube.best.x - 5), abs=1e-9)


@pytest.mark.parametrize("without", get_args(Stage))
def test_any_stage_can_be_left_out(without):
    assert evaluations_to(1e-8, ellipsoid, 5, 4000, without=without) < np.inf
