"""Function by function: each one's part in the scores, as a heat map."""

from typing import NamedTuple

import numpy as np

from ..comparison.lineup import Lineup
from ..comparison.memo import kept
from ..comparison.scores import DIGITS, offered_budgets, scores_on
from ..render.html import for_lookup
from ..stats.measures import weights
from .view import Context, View


class FunctionScore(NamedTuple):
    dimension: int
    function: int
    budget: int
    solver: str
    area: float
    share: float


@kept
def function_scores(lineup: Lineup) -> list[FunctionScore]:
    """At each budget on offer, also on the functions that not all solvers have."""
    rows = []
    for f, d in lineup.cells:
        budgets = sorted({choice[d] for choice in offered_budgets(lineup).values()})
        for label, trials in lineup.trials((f, d)).items():
            means = np.tensordot(weights(trials), scores_on(lineup, (f, d), trials, budgets), 1)
            for budget, (area, share) in zip(budgets, means.round(DIGITS).tolist(), strict=True):
                rows.append(FunctionScore(d, f, budget, solver=label, area=area, share=share))
    return rows


def page(lineup: Lineup) -> Context | None:
    return None if lineup.overall else {"data": {"scores": for_lookup(function_scores(lineup))}}


VIEW = View(place=50, page=page)
