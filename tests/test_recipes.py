"""The recipes of docs/recipes.md, each against its real library."""

import random
import re
import runpy
from contextlib import suppress

import numpy as np
import pytest

from bbob_arena.suites import Problem, Stop
from support import ROOT, Recorded, sphere

RECIPES = ROOT / "examples" / "recipes"
LIBRARIES = {"with_pycma": "cma", "with_pymoo": "pymoo"}
every_recipe = pytest.mark.parametrize("recipe", LIBRARIES)


def trial(recipe, seed, budget=45, function=sphere, target=None):
    """Run a recipe as a trial does, and give what it evaluated."""
    pytest.importorskip(LIBRARIES[recipe], reason="the extra recipes is not installed")
    fmin = runpy.run_path(str(RECIPES / f"{recipe}.py"))["fmin"]
    objective = Recorded(function, 3, [-5, 0, -1], [5, 20, 2], target)
    random.seed(seed)
    np.random.seed(seed)
    with suppress(Stop):
        fmin(Problem(objective, budget), budget, np.random.default_rng(seed))
    return objective


def rugged(x):
    return sphere(x) + np.sum(np.abs(np.sin(9 * x)))


@every_recipe
def test_follows_the_seed_within_budget_and_bounds_and_leaves_nothing(
    recipe, tmp_path, monkeypatch, capfd
):
    monkeypatch.chdir(tmp_path)
    first, again, other = (trial(recipe, seed, function=rugged) for seed in (1, 1, 2))
    assert len(first.points) == 45
    assert np.all((first.lower <= first.points) & (first.points <= first.upper))
    assert np.array_equal(first.points, again.points)
    assert not np.array_equal(first.points[0], other.points[0])
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


@every_recipe
def test_ends_cleanly_at_the_target(recipe):
    objective = trial(recipe, 1, budget=500, target=5.0)
    assert objective.values[-1] <= 5.0 < min(objective.values[:-1])


def test_the_page_shows_every_recipe_as_it_is():
    page = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    shown = dict(re.findall(r"recipes/(\w+)\.py\).*?```python\n(.*?)```", page, re.DOTALL))
    files = {file.stem: file.read_text().partition('"""\n\n')[2] for file in RECIPES.glob("*.py")}
    assert shown == files
    assert files.keys() == LIBRARIES.keys()
