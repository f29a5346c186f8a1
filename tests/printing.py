"""What the tests of tables and figures for print share."""

import re
import shutil
import subprocess
from itertools import product

import numpy as np
import pytest
from matplotlib import style

from bbob_arena.postprocess.render.figures.column import STYLE
from bbob_arena.postprocess.render.figures.drawing import draw_figure
from bbob_arena.postprocess.render.files import write_table_file
from bbob_arena.postprocess.views import all_views
from reports import curve, lined_up

AWKWARD = [
    "Nelder-Mead with adaptive coefficients (Gao and Han)",
    "_a$b$ & 5% #1",
    "(μ/μ,λ)-CMA-ES",
    "W" * 60,
    "eamd,shrink=0.5,population=200,window=30",
    "[x]\\input{y}~^",
    "Метод 李",
    "*--<|>",
    "MMMM mmmm",
    "Pošík",
    "de",
    "random-search",
]

CLASSES = {
    "article": r"\documentclass{article}",
    "acmart": r"\documentclass[sigconf]{acmart}\title{Tables}\author{}",
    "IEEEtran": r"\documentclass[journal]{IEEEtran}",
}
FONTS = {"acmart": ["libertine.sty", "binhex.tex"], "IEEEtran": ["ptmr7t.tfm"]}


def invented(labels, functions, dimensions, instances=5):
    """The line-up of made-up trials on bbob. Later solvers are slower."""
    rng, solvers = np.random.default_rng(1), {}
    for place, label in enumerate(labels):
        cells = solvers[label] = {}
        for f, d in product(functions, dimensions):
            steps = np.geomspace(1, 10_000 * d, 12).round()
            falls = rng.uniform(0.5, 1.5, instances) * 25 / (1 + place / 3 + f / 8)
            cells[f, d] = [
                curve(*zip(steps, np.logspace(3, 3 - fall, 12), strict=True), instance=i + 1)
                for i, fall in enumerate(falls)
            ]
    return lined_up(solvers, {d: 10_000 * d for d in dimensions})


def write_latex(lineup, folder):
    """The .tex files of a report's tables/."""
    for view in all_views().values():
        for name, table in view.tables(lineup):
            if name.endswith(".tex"):
                write_table_file(table, folder / name)


def laid_out(picture, labels=()):
    """A figure for print, which must lie within its column."""
    with style.context(["default", STYLE]):
        figure = draw_figure(picture, labels)
        figure.draw_without_rendering()
        box = figure.get_tightbbox()
    width, height = figure.get_size_inches()
    assert width == 3.3 and box.x0 >= -0.01 and box.x1 <= width + 0.01
    assert height < 6 and box.y0 >= -0.01 and box.y1 <= height + 0.01
    return figure


def compiled(folder, name, body):
    """Compile with pdfLaTeX in one of the `CLASSES`, and give the complaints about size."""
    if name == "acmart":
        body = rf"\maketitle {body}"  # which starts its two columns
    lines = [CLASSES[name], r"\usepackage{booktabs}", r"\begin{document}", body, r"\end{document}"]
    (folder / f"{name}.tex").write_text("\n".join(lines), encoding="utf-8")
    return typeset(folder / f"{name}.tex", name)


def typeset(document, name):
    """As `compiled`, for a whole document of that class."""
    needed = [f"{name}.cls", "booktabs.sty", *FONTS.get(name, [])]
    if not shutil.which("pdflatex") or any(
        subprocess.run(["kpsewhich", file], capture_output=True).returncode for file in needed
    ):
        pytest.skip(f"no TeX with {', '.join(needed)}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", document.name]
    done = subprocess.run(command, cwd=document.parent, capture_output=True, timeout=200)
    log = document.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    assert done.returncode == 0, log[-2000:]
    return re.findall(r"Overfull .*|Float too large.*|Missing character.*", log)
