"""Every number of the summary page, as plain data. docs/report.md defines them.

Lists by solver follow the line-up, with best 2009 last, and hold None where there are no data.
"""

from dataclasses import asdict, replace
from itertools import combinations
from math import ceil, log10
from typing import Any

import numpy as np

from ..suites.objective import Array
from . import logs, measures, reference
from .lineup import Ground, Lineup
from .logs import Cell, Curve
from .significance import LEVEL, holm, rank_sums, smallest_p
from .styles import REFERENCE, styles

Json = dict[str, Any]
Trials = dict[int, list[Curve]]  # one solver's in one dimension, by function

TABLE_TARGETS = np.array([1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-8])


def summarise(lineup: Lineup) -> Json:
    suite = lineup.suite
    data = [logs.curves(entries) for entries in lineup.entries]
    cells = sorted({cell for solver in data for cell in solver})
    for cell in cells:
        if cell[0] in suite.unknown_optimum:
            _measure_from_the_best(cell, data)
    looks = styles([solver.label for solver in lineup.solvers])
    solvers = [
        {"label": solver.label, "reference": False, **asdict(look)}
        for solver, look in zip(lineup.solvers, looks, strict=True)
    ]
    best = reference.best_2009(suite.name) if suite.cocopp and cells else {}
    if best:
        solvers.append({"label": reference.LABEL, "reference": True, **asdict(REFERENCE)})
    functions = sorted({function for function, _ in cells})
    groups = {"All functions": functions}
    for title, members in suite.groups.items():
        if 0 < len(present := [f for f in functions if f in members]) < len(functions):
            groups[title] = present
    dimensions = []
    for d, ground in lineup.grounds.items():
        trials = [{f: s[f, d] for f in functions if (f, d) in s} for s in data]
        artificial = [{f: best[f, d] for f in functions if (f, d) in best}] if best else []
        budgets = [
            s.budgets.get(d) or _longest(t) for s, t in zip(lineup.solvers, trials, strict=True)
        ]
        dimensions.append(
            {"dimension": d, **_dimension(ground, trials, artificial, budgets, groups)}
        )
    return {
        "solvers": solvers,
        "functions": [{"id": f, "title": suite.functions.get(f, "")} for f in functions],
        "groups": [{"title": title, "functions": members} for title, members in groups.items()],
        "targets": TABLE_TARGETS.tolist(),
        "dimensions": dimensions,
    }


def _measure_from_the_best(cell: Cell, data: list[dict[Cell, list[Curve]]]) -> None:
    """Take the best value of any trial for the optimum. Each log had subtracted one of its own."""
    trials = [trial for solver in data for trial in solver.get(cell, [])]
    best = min(trials, key=lambda trial: trial.optimum + trial.final_error)
    for solver in data:
        if cell in solver and np.isfinite(best.final_error):
            solver[cell] = [
                replace(t, errors=t.errors - best.final_error + (t.optimum - best.optimum))
                for t in solver[cell]
            ]


def _longest(trials: Trials) -> int:
    return max((trial.evaluations for cell in trials.values() for trial in cell), default=0)


def _dimension(
    ground: Ground,
    trials: list[Trials],
    artificial: list[Trials],
    budgets: list[int],
    groups: dict[str, list[int]],
) -> Json:
    budgets = [budget if cells else 0 for budget, cells in zip(budgets, trials, strict=True)]
    grid = _grid(10 ** ceil(log10(max(budgets)) + 1.5), 25, budgets)
    checkpoints = _grid(max(budgets), 10, budgets)
    standings = [
        {f: _standing(cells[f], f, ground.budget, budget, grid) for f in ground.functions}
        if i in ground.solvers or (i == len(trials) and cells.keys() >= set(ground.functions))
        else None
        for i, (cells, budget) in enumerate(
            zip(trials + artificial, [*budgets, ground.budget], strict=False)
        )
    ]
    table = [
        {f: _cell(cell, ground.budget, checkpoints[checkpoints <= budget]) for f, cell in c.items()}
        for c, budget in zip(trials + artificial, [*budgets, 0], strict=False)
    ]
    pairs = _pairs(trials)
    _star(table[: len(trials)], pairs)
    return {
        "budget": ground.budget,
        "budgets": budgets,
        "grid": grid.tolist(),
        "checkpoints": checkpoints.tolist(),
        "groups": [
            _ranking(standings, [f for f in members if f in ground.functions], len(trials))
            for members in groups.values()
        ],
        "cells": table,
        "pairs": pairs,
    }


def _grid(last: int, per_decade: int, extra: list[int]) -> Array:
    """Whole numbers of evaluations, evenly spaced on a log scale."""
    even = np.floor(10 ** (np.arange(int(log10(last) * per_decade) + 1) / per_decade))
    return np.unique([*even, *filter(None, extra)])


def _standing(trials: list[Curve], function: int, common: int, own: int, grid: Array) -> Json:
    """One function's part in a solver's ranking and ECDFs, each of which is a mean of such."""
    share = measures.weights(trials)
    scores = measures.scores(trials, common)
    return {
        "scores": share @ scores,
        "replicates": measures.resampled(trials, scores, function),
        "final": share @ measures.scores(trials, own)[:, 1],
        "ecdf": measures.ecdf(measures.runtimes(trials), share, grid),
        "restarted": measures.ecdf(*measures.restarted(trials, function), grid),
    }


def _ranking(standings: list[dict[int, Json] | None], functions: list[int], ranked: int) -> Json:
    rows = [_row([s[f] for f in functions]) if s and functions else None for s in standings]
    rivals = [row for row in rows[:ranked] if row]
    for row in rivals:
        row["rank"] = 1 + sum(other["area"][0] > row["area"][0] for other in rivals)
    return {"functions": functions, "rows": rows}


def _row(parts: list[Json]) -> Json:
    """The mean over functions. `area` and `share` are followed by their 95% interval, if any."""

    def mean(key: str) -> Array:
        return np.mean([part[key] for part in parts], axis=0)

    estimates = [mean("scores")]
    if all(part["replicates"] is not None for part in parts):
        estimates.extend(np.quantile(mean("replicates"), [0.025, 0.975], axis=0))
    area, share = np.transpose(estimates).round(9).tolist()
    return {
        "area": area,
        "share": share,
        "final": round(float(mean("final")), 9),
        "ecdf": mean("ecdf").round(4).tolist(),
        "restarted": mean("restarted").round(4).tolist(),
    }


def _cell(trials: list[Curve], budget: int, checkpoints: Array) -> Json:
    """One solver on one function. Quartiles are log10 of the error, which is cut off at 1e-8."""
    errors = np.clip([trial.errors_at(checkpoints) for trial in trials], logs.TARGETS[-1], 1e300)
    quartiles = np.log10(np.quantile(errors, [0.25, 0.5, 0.75], axis=0)).round(2)
    area, share = (measures.weights(trials) @ measures.scores(trials, budget)).round(9).tolist()
    return {
        "trials": len(trials),
        "area": area,
        "share": share,
        "ert": [e if e < np.inf else None for e in measures.ert(trials, TABLE_TARGETS).tolist()],
        "successes": np.isfinite(measures.runtimes(trials, TABLE_TARGETS)).sum(axis=0).tolist(),
        "quartiles": [[q if q < 290 else None for q in line] for line in quartiles.tolist()],
    }


def _pairs(trials: list[Trials]) -> list[Json]:
    """For each pair of solvers, z and the adjusted p as (function, target).

    A pair's tests in one dimension are corrected together, so no verdict depends on third solvers.
    """
    tests: dict[tuple[int, int], dict[int, tuple[Array, Array]]] = {}
    for f in sorted({f for cells in trials for f in cells}):
        present = [i for i, cells in enumerate(trials) if f in cells]
        z, p = rank_sums([trials[i][f] for i in present], TABLE_TARGETS)
        for (a, i), (b, j) in combinations(enumerate(present), 2):
            tests.setdefault((i, j), {})[f] = z[a, b], p[a, b]
    pairs = []
    for (i, j), by_function in sorted(tests.items()):
        z, p = np.array(list(by_function.values())).swapaxes(0, 1)
        adjusted = holm(p)
        least = min(smallest_p(len(trials[i][f]), len(trials[j][f])) for f in by_function)
        pairs.append(
            {
                "solvers": [i, j],
                "functions": list(by_function),
                "z": z.tolist(),
                "p": p.tolist(),
                "adjusted": adjusted.tolist(),
                "verdicts": (np.sign(z) * (adjusted < LEVEL)).astype(int).tolist(),
                "powerless": bool(least * p.size >= LEVEL),
            }
        )
    return pairs


def _star(table: list[dict[int, Json]], pairs: list[Json]) -> None:
    """Mark the targets on which a solver beats every other one that has data."""
    wins: dict[tuple[int, int], list[Array]] = {}
    for pair in pairs:
        for f, verdicts in zip(pair["functions"], pair["verdicts"], strict=True):
            for solver, sign in zip(pair["solvers"], (1, -1), strict=True):
                wins.setdefault((solver, f), []).append(np.equal(verdicts, sign))
    for solver, cells in enumerate(table):
        for f, cell in cells.items():
            alone = [np.zeros(len(TABLE_TARGETS))]
            cell["beats_all"] = np.all(wins.get((solver, f), alone), axis=0).tolist()
