"""report/index.html: the views in their order, and what their templates and scripts share."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...suites.logs.formats import YARDSTICKS
from ..comparison.lineup import Lineup
from ..comparison.scores import compare, offered_budgets
from ..comparison.values import any_feasible
from ..leaderboard import Board
from ..read.solver import Runs
from ..render.html import Section, for_lookup, paint, write_html
from ..render.styles import Style, styles
from . import all_views, files, leaderboard
from .families import short_names
from .ranking import standings
from .verdict import aocc_verdict, verdict
from .wording import function_noun, trial_noun

SWITCHES = 15  # the place of the controls that all views below them follow


def write_page(folder: Path, lineup: Lineup, board: Board, absence: str) -> Path:
    """Write the page, linking to what `folder` holds. `absence` says why cocopp's are not there."""
    links, ranks = files.links(lineup, folder, absence), leaderboard.page(board, lineup.against)
    placed = {files.PLACE: [Section("files", links)]}
    if ranks:
        placed[leaderboard.PLACE] = [Section("leaderboard", ranks)]
    if lineup.cells:
        placed[SWITCHES] = [
            Section("switches", {"hidden": lineup.overall and not any_feasible(lineup)})
        ]
    for name, view in all_views().items():
        if (lineup.cells or not view.needs_trials) and (context := view.page(lineup)) is not None:
            placed.setdefault(view.place, []).append(Section(name, context))

    reference = lineup.suite.log_format.reference if lineup.reference else None
    looks = styles([*lineup.labels, reference] if reference else lineup.labels)
    write_html(
        folder / "index.html",
        __package__,
        [section for place in sorted(placed) for section in placed[place]],
        _shared_data(lineup, looks),
        lineup=lineup,
        results=lineup.results,
        suite=lineup.suite,
        looks=looks,
        short=short_names(lineup),
        reference=reference,
        trial=trial_noun(lineup),
        function=function_noun(lineup),
        verdicts={
            measure: [word(lineup, budgets) for budgets in offered_budgets(lineup).values()]
            for measure, word in (("score", verdict), ("aocc", aocc_verdict))
        },
        featured=links["featured"],
        board=board,
        ranks=ranks,
    )
    return folder / "index.html"


def _shared_data(lineup: Lineup, looks: dict[str, Style]) -> dict[str, Any]:
    scopes = [scope.dimension for scope in lineup.scopes]
    return {
        "solvers": [_solver(lineup, label, look) for label, look in looks.items()],
        "subject": lineup.against,
        "scopes": [{"dimension": d, "budget": lineup.budgets.get(d or 0)} for d in scopes],
        "budgets": list(offered_budgets(lineup).values()),
        "groups": [{"title": title, "functions": own} for title, own in lineup.groups.items()],
        "problems": list(_problems(lineup)),
        "ranking": for_lookup(standings([c for c in compare(lineup) if c.dimension in scopes])),
    }


def _solver(lineup: Lineup, label: str, look: Style) -> dict[str, Any]:
    """A quoted rival is in the legend only if a plot has its checkpoints."""
    solver = lineup.by_label.get(label)
    results = solver.quoted.values() if solver and not lineup.overall else ()
    quoted = bool(solver and not solver.has_runtimes)
    return asdict(look) | {
        "label": label,
        "name": short_names(lineup).of(label),
        "colour": paint(look.colour),
        "reference": label in YARDSTICKS,
        "quoted": quoted,
        "drawn": not quoted or any(isinstance(r, Runs) and r.checkpoints for r in results),
    }


def _problems(lineup: Lineup) -> Iterator[dict[str, Any]]:
    """`name` and `about` are the two parts of a panel's caption."""
    for f, d in lineup.cells:
        gauge = lineup.gauge((f, d))
        name, about = f"f{f}", lineup.suite.functions.get(f, "")
        if lineup.overall:
            name, about = lineup.suite.title(f, d), "maximised" if gauge.sign < 0 else ""
        final = lineup.final_target * gauge.scale
        yield {"function": f, "dimension": d, "name": name, "about": about, "final": final}
