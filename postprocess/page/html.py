"""report/index.html: one file that holds its data, its styles and its scripts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from ...driver.account.caveats import ERTS, FINALS
from ...driver.account.trials import mishaps
from ...driver.files import write_atomically
from ...driver.store.results import Results
from ..data import reference
from ..data.lineup import Lineup
from ..leaderboard import Board
from ..stats.model import Duel, Ert, Standing, Summary
from ..stats.ranking import overview
from ..stats.sweeps import number_in, sweeps
from ..words import percent, power, ranges, series, short, significant
from . import leaderboard, record
from .banner import collection_banner, leads, suite_banner, tallies
from .errors import STATISTICS, error_tables, finding, probability, scientific
from .fronts import fronts
from .methods import write_methods
from .names import for_cocopp
from .problems import MEASURES, problem_tables, unscored
from .styles import ON_DARK, styles
from .verdict import by_errors

COCOPP_PAGES = {
    "index.html": "Overview",
    "index1.html": "Overview",
    "pprldmany.html": "Runtime profiles by function group",
    "pprldmany-single-functions/pprldmany_gr.html": "Runtime profiles by function group",
    "pprldmany-single-functions/pprldmany.html": "Runtime profiles by function",
    "pptables.html": "ERT tables",
    "pptable.html": "ERT tables",
    "ppfigs.html": "Scaling with dimension",
    "ppfigdim.html": "Scaling with dimension",
    "ppfigcons.html": "Scaling with the number of constraints",
    "ppfigcons1.html": "Scaling with the number of constraints",
    "ppscatter.html": "Scatter plots",
    "pplogloss.html": "Runtime loss ratios",
}
FEATURED = {  # those of them that the top of the page links to
    "pprldmany.html": "ECDFs",
    "pprldmany-single-functions/pprldmany_gr.html": "ECDFs",
    "pprldmany-single-functions/pprldmany.html": "ECDFs by function",
    "pptables.html": "ERT tables",
    "pptable.html": "ERT tables",
    "ppfigs.html": "Scaling",
    "ppfigdim.html": "Scaling",
}


def write_page(
    folder: Path, results: Results, lineup: Lineup, summary: Summary, board: Board, absence: str
) -> Path:
    """Write the page, linking to what `folder` holds. `absence` says why cocopp's are not there."""
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(power=power, short=short, ranges=ranges, series=series)
    environment.filters.update(scientific=scientific, probability=probability)
    environment.filters.update(percent=percent, significant=significant)
    environment.filters.update(paint=_paint, name_in=lambda f, suite: suite.functions[f])
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    labels = [solver.label for solver in lineup.solvers]
    yardstick = [lineup.suite.log_format.reference]
    looks = styles(lineup.labels + yardstick * any(row.best_2009 for row in summary.ert))
    if lineup.suite.collection:
        template, views = "collection.html", _collection_views(lineup, summary)
    else:
        template, views = "report.html", _suite_views(results, lineup, summary, board)
    quoted = {rival.label for rival in lineup.quoted}
    undrawn = quoted - {row.solver for row in summary.convergence}
    views["plotted"]["solvers"] = [
        {"label": label, "reference": label in reference.LABELS, **asdict(look)}
        | {"colour": _paint(look.colour), "quoted": label in quoted, "drawn": label not in undrawn}
        for label, look in looks.items()
    ]
    views["plotted"] |= {"subject": lineup.against, "sweeps": _sweeps(results, summary)}
    views["plotted"]["tables"]["boxes"] = _table(summary.boxes)
    text = environment.get_template(template).render(
        **views,
        summary=summary,
        looks=looks,
        lineup=lineup,
        finding=finding,
        on_dark=ON_DARK,
        results=results,
        methods=write_methods(folder, results, [*lineup.solvers, *lineup.quoted], summary.caveats),
        done=Counter(trial.solver for trial in results.trials),
        microseconds=record.microseconds(results),
        mishaps=mishaps(results),
        where=record.where,
        tables=sorted(folder.glob("tables/*"), key=lambda path: (len(path.name), path.name)),
        figures=sorted(folder.glob("figures/*.pdf"), key=lambda path: (len(path.name), path.name)),
        cocopp={name: t for name, t in COCOPP_PAGES.items() if (folder / "cocopp" / name).exists()},
        featured=FEATURED,
        renamed=[(a, b) for a, b in zip(labels, for_cocopp(labels), strict=True) if a != b],
        absence=absence,
    )
    write_atomically(folder / "index.html", text.encode(errors="replace"))
    return folder / "index.html"


def _collection_views(lineup: Lineup, summary: Summary) -> dict[str, Any]:
    tables = problem_tables(summary, lineup.suite.log_format.final_target)
    drawn = "optima", "progress", "data_profiles", "performance_profiles", "reach"
    return {
        "banners": [collection_banner(lineup, summary)],
        "tallies": tallies(summary),
        "problem_tables": tables,
        "measures": MEASURES,
        "on_errors": [],  # they stand with the other caveats
        "unscored": unscored(summary),
        "plotted": {
            "tables": {name: _table(getattr(summary, name)) for name in drawn},
            "digits": [table.digits for table in tables],
            "final": lineup.suite.log_format.final_target,
        },
    }


def _suite_views(
    results: Results, lineup: Lineup, summary: Summary, board: Board
) -> dict[str, Any]:
    rankings = [_at(summary, budgets) for budgets in lineup.rank_budgets.values()]
    return {
        "plotted": _plotted(results, lineup, summary),
        "board": board,
        "board_view": leaderboard.view(board, lineup.against),
        "rankings": rankings,
        "banners": [suite_banner(results, lineup, summary, ranking) for ranking in rankings],
        "by_errors": by_errors,
        "overview": overview,
        "error_tables": error_tables(summary),
        "statistics": STATISTICS,
        "on_errors": [caveat for caveat in summary.caveats if caveat.numbers == FINALS],
        "on_erts": [caveat for caveat in summary.caveats if caveat.numbers == ERTS],
    }


def _paint(colour: str) -> str:
    """In CSS, so that it follows the reader's dark mode."""
    return f"var(--c{colour[1:]}, {colour})" if colour in ON_DARK else colour


def _sweeps(results: Results, summary: Summary) -> list[dict[str, Any]]:
    """Each with the numbers of its first option's values, where a logarithmic axis has them."""
    return [
        sweep._asdict()
        | {"settings": [setting._asdict() for setting in sweep.settings]}
        | {"numbers": [n if n and 0 < n < inf else None for n in map(number_in, sweep.values[0])]}
        for sweep in sweeps(results.solvers, summary)
    ]


def _table(rows: Sequence[NamedTuple]) -> list[Sequence[object]]:
    """For the page's script: the columns' names, followed by the rows."""
    return [rows[0]._fields, *rows] if rows else [[]]


def _at(summary: Summary, budgets: dict[int, int]) -> list[Standing]:
    rows = summary.ranking + summary.other_rankings
    return [row for row in rows if row.budget == budgets[row.dimension]]


def _plotted(results: Results, lineup: Lineup, summary: Summary) -> dict[str, Any]:
    """What the script of a suite's page draws."""
    whole = summary._replace(ranking=summary.ranking + summary.other_rankings)
    drawn = "dimensions", "ranking", "scores", "ecdfs", "convergence"
    tables: dict[str, Sequence[object]] = {name: _table(getattr(whole, name)) for name in drawn}
    tables["ert"] = [(*Ert._fields, "words"), *map(_worded, summary.ert)]
    tables["wins"] = _pairs(summary.wins, lineup.functions)
    tables["leads"] = _table(list(leads(results, lineup, whole.ranking)))
    tables["fronts"] = fronts(lineup)
    return {
        "tables": tables,
        "budgets": list(lineup.rank_budgets.values()),
        "titles": {f: lineup.suite.functions.get(f, "") for f in lineup.functions},
        "groups": [
            {"title": title, "functions": members} for title, members in lineup.groups.items()
        ],
        "targets": lineup.suite.log_format.table_targets.tolist(),
    }


def _pairs(duels: Sequence[Duel], functions: list[int]) -> list[Sequence[object]]:
    """A row for each pair, with a character for each function, since there can be very many."""
    pairs: dict[tuple[int, str, str, int], dict[int, str]] = {}
    for duel in duels:
        outcome = {duel.solver: "+", duel.other: "-"}.get(duel.better, "=")
        pair = duel.dimension, duel.solver, duel.other, duel.powerless
        pairs.setdefault(pair, {})[duel.function] = outcome
    rows = [(*pair, "".join(own.get(f, " ") for f in functions)) for pair, own in pairs.items()]
    return [("dimension", "solver", "other", "powerless", "outcomes"), *rows]


def _worded(row: Ert) -> list[object]:
    """The row without infinities, and its numbers as text: a browser would round them otherwise."""
    words = [short(value or inf, ",") for value in (row.ert, row.best_2009, row.ratio or row.ert)]
    return [*(None if value == inf else value for value in row), words]
