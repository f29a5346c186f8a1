"""The links to a report's other files: cocopp's pages, the tables and the figures."""

from pathlib import Path

from ..comparison.lineup import Lineup
from ..render.names import for_cocopp
from .families import short_names
from .view import Context

PLACE = 160
# Each with its title, and with a shorter one if the top of the page links to it too.
COCOPP_PAGES = {
    "index.html": ("Overview", ""),
    "index1.html": ("Overview", ""),
    "pprldmany.html": ("Runtime profiles by function group", "ECDFs"),
    "pprldmany-single-functions/pprldmany_gr.html": ("Runtime profiles by function group", "ECDFs"),
    "pprldmany-single-functions/pprldmany.html": (
        "Runtime profiles by function",
        "ECDFs by function",
    ),
    "pptables.html": ("ERT tables", "ERT tables"),
    "pptable.html": ("ERT tables", "ERT tables"),
    "ppfigs.html": ("Scaling with dimension", "Scaling"),
    "ppfigdim.html": ("Scaling with dimension", "Scaling"),
    "ppfigcons.html": ("Scaling with the number of constraints", ""),
    "ppfigcons1.html": ("Scaling with the number of constraints", ""),
    "ppscatter.html": ("Scatter plots", ""),
    "pplogloss.html": ("Runtime loss ratios", ""),
}


def cocopp_names(lineup: Lineup) -> list[str]:
    """Those of the line-up's solvers. A short name's minus sign becomes a word there."""
    short = {label: name.replace("−", "no-") for label, name in short_names(lineup).names.items()}
    return for_cocopp(short.get(solver.label, solver.label) for solver in lineup.solvers)


def links(lineup: Lineup, folder: Path, absence: str) -> Context:
    """To what `folder` holds. `absence` says why cocopp's pages are not there."""
    pages = {name: t for name, t in COCOPP_PAGES.items() if (folder / "cocopp" / name).exists()}
    labels = [solver.label for solver in lineup.solvers]
    return {
        "cocopp": {name: title for name, (title, _) in pages.items()},
        "featured": {name: short for name, (_, short) in pages.items() if short},
        "absence": absence,
        "renamed": [(a, b) for a, b in zip(labels, cocopp_names(lineup), strict=True) if a != b],
        "tables": sorted(folder.glob("tables/*"), key=_by_length),
        "figures": sorted(folder.glob("figures/*.pdf"), key=_by_length),
    }


def _by_length(path: Path) -> tuple[int, str]:
    """So that f2 comes before f10."""
    return len(path.name), path.name
