"""Solvers with one fault each, for the audit to find."""

import ctypes
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np


def _uniform(problem, rng, count=None):
    size = count and (count, problem.dimension)
    return rng.uniform(problem.lower_bounds, problem.upper_bounds, size)


def _scaled(problem, shares):
    lower, upper = problem.lower_bounds, problem.upper_bounds
    return np.clip(lower + shares * (upper - lower), lower, upper)


def _climb(problem, budget, rng, better, step=lambda x, value: 0.1):
    x = _uniform(problem, rng)
    value = problem(x)
    for k in range(budget - 1):
        y = x + step(x, value) * 0.99**k * 10 * rng.standard_normal(len(x))
        y = np.clip(y, problem.lower_bounds, problem.upper_bounds)
        if better(found := problem(y), value):
            x, value = y, found


def sound(problem, budget, rng):
    problem(_uniform(problem, rng, budget))


def global_generator(problem, budget):
    sound(problem, budget, np.random)


def unseeded_library(problem, budget, rng):
    sound(problem, 1, rng)
    sound(problem, budget - 1, np.random.default_rng())


def reorders(problem, budget, rng):
    """As a pool of threads does, but in every run."""
    problem(np.random.default_rng().permutation(_uniform(problem, rng, budget)))


def threaded(problem, budget, rng):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(problem, _uniform(problem, rng, budget + 50)))


def central(problem, budget, rng):
    problem(_scaled(problem, rng.beta(3, 3, (budget, problem.dimension))))


def starts_at_centre(problem, budget, rng):
    problem(problem.initial_solution)
    sound(problem, budget - 1, rng)


def clips(problem, budget, rng):
    problem(_scaled(problem, rng.uniform(-0.2, 1.2, (budget, problem.dimension))))


def low(problem, budget, rng):
    problem(_scaled(problem, rng.random((budget, problem.dimension)) ** 2))


def whole_generations(problem, budget, rng):
    while problem.evaluations < budget:
        sound(problem, 50, rng)


def quits(problem, budget, rng):
    sound(problem, 10, rng)


def swallows(problem, budget, rng):
    for _ in range(budget + 5):
        try:  # noqa: SIM105
            problem(_uniform(problem, rng))
        except BaseException:
            pass


def never_stops(problem, budget, rng):
    while True:
        swallows(problem, budget, rng)


def strays(problem, budget, rng):
    problem(1.1 * _uniform(problem, rng, budget))


def assumes_bbob(problem, budget, rng):
    problem(rng.uniform(-5, 5, (budget, problem.dimension)))


def unseeded(problem, budget):
    sound(problem, budget, np.random.default_rng())


_shared = np.random.default_rng(0)


def remembers(problem, budget):
    sound(problem, budget, _shared)


_AT_IMPORT = time.time_ns()


def differs_by_process(problem, budget):
    sound(problem, budget, np.random.default_rng(_AT_IMPORT))


def own_seed(problem, budget):
    sound(problem, budget, np.random.default_rng(0))


def keeps_nan(problem, budget, rng):
    _climb(problem, budget, rng, lambda new, old: new < old or old == np.inf)


def refuses_nan(problem, budget, rng):
    if np.isnan(problem(_uniform(problem, rng, budget))).any():
        raise ValueError("not a number")


def roulette(problem, budget, rng):
    points = _uniform(problem, rng, 20)
    values = problem(points)
    with np.errstate(all="ignore"):
        problem(rng.choice(points, p=(values.max() - values) / (values.max() - values).sum()))


def steps_by_x(problem, budget, rng):
    _climb(problem, budget, rng, np.less, lambda x, value: 0.02 * np.abs(x))


def steps_by_f(problem, budget, rng):
    _climb(problem, budget, rng, np.less, lambda x, value: 0.001 * abs(value))


def raises(problem, budget, depth=0):
    print("starting")
    raise KeyError(f"[bold]mine {depth}")


def exits(problem, budget):
    sys.exit(3)


def segfaults(problem, budget):
    ctypes.string_at(0)


def idle(problem, budget):
    pass


def wrong_shape(problem, budget):
    problem([0.0, 0.0])


def hangs(problem, budget):
    time.sleep(1000)


def hangs_deaf(problem, budget):
    sum(range(10**15))  # compiled code, which lets no Python run


def crashes_on_negative_values(problem, budget, rng):
    if problem(_uniform(problem, rng, budget)).min() < 0:
        segfaults(problem, budget)


def slow(problem, budget, rng):
    time.sleep(0.1)
    sound(problem, budget, rng)
