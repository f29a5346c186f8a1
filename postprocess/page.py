"""report/index.html: one file that holds its data, its styles and its scripts."""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..driver.results import Results
from . import record
from .lineup import Lineup, ranges, series
from .names import for_cocopp
from .summary import Json
from .tables import short
from .verdict import overview, verdict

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
    "ppscatter.html": "Scatter plots",
    "pplogloss.html": "Runtime loss ratios",
}


def write_page(folder: Path, results: Results, lineup: Lineup, summary: Json, absence: str) -> Path:
    """Write the page, linking to what `folder` holds. `absence` says why cocopp's are not there."""
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(short=short, ranges=ranges, series=series)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    labels = [solver.label for solver in lineup.solvers]
    dimensions = list(lineup.grounds)
    headline, detail = verdict(summary)
    text = environment.get_template("report.html").render(
        summary={**summary, "first": dimensions.index(5) if 5 in dimensions else 0},
        suite=results.suite,
        lineup=lineup,
        headline=headline,
        detail=detail,
        overview=overview(summary),
        trials=len(results.trials),
        runs=results.runs,
        settings=record.settings(results),
        microseconds=record.microseconds(results),
        mishaps=record.mishaps(results),
        tables=sorted(folder.glob("tables/*"), key=lambda path: (len(path.name), path.name)),
        cocopp={name: t for name, t in COCOPP_PAGES.items() if (folder / "cocopp" / name).exists()},
        renamed=[(a, b) for a, b in zip(labels, for_cocopp(labels), strict=True) if a != b],
        absence=absence,
    )
    draft = folder / ".index.html.new"
    draft.write_text(text, encoding="utf-8", errors="replace")
    return draft.replace(folder / "index.html")
