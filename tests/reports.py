"""What the tests of the report share."""

import csv
import json
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory

import cocoex
import numpy as np

import bbob_arena
from bbob_arena.driver.account.caveats import of_run
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.options import Options
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.postprocess.read.solver import SolverData
from bbob_arena.postprocess.report import build_report
from bbob_arena.postprocess.views.methods import methods as written_methods
from support import REFERENCE


def curve(*points, evaluations=None, instance=1):
    """A trial from its (evaluation, error) improvements."""
    steps, errors = np.array(points, dtype=float).reshape(-1, 2).T
    return Curve(instance, evaluations or int(steps[-1]), steps, errors)


def coco_folder(folder, cells, name="ALG"):
    """Write {(function, dimension): [Curve]} as a COCO folder of the bbob suite."""
    folder.mkdir(parents=True, exist_ok=True)
    index = []
    for (f, d), trials in cells.items():
        text = ""
        for trial in trials:
            rows = [*zip(trial.steps, trial.errors, strict=True)]
            rows += [(trial.evaluations, trial.final_error)] * int(rows[-1][0] < trial.evaluations)
            text += "% evaluations | g | best - Fopt (0.0e+00)\n"
            text += "".join(f"{n:.0f} 0 {error:+.9e} 0 0\n" for n, error in rows)
        for suffix in ".dat", ".tdat":
            (folder / f"f{f}_{d}{suffix}").write_text(text)
        items = (f"{t.instance}:{t.evaluations}|{t.final_error:.1e}" for t in trials)
        index += [f"funcId = {f}, DIM = {d}, Precision = 1e-08, algId = '{name}'", "%"]
        index += [", ".join([f"f{f}_{d}.dat", *items])]
    (folder / "index.info").write_text("\n".join(index), encoding="utf-8")
    return folder


def as_in_2009(source, folder):
    """Rewrite a COCO folder of today as the loggers of 2009 wrote theirs, on Windows."""
    for file in (file for file in source.rglob("*") if file.suffix in (".info", ".dat", ".tdat")):
        if file.suffix == ".info":
            header = r"\1, Precision = 1.000e-008, algId = 'OLD'"
            text = re.sub(r"suite = .*(funcId = \d+, DIM = \d+).*", header, file.read_text())
            text = text.replace("/", "\\")
        else:  # the second column was the error of that evaluation, and exponents had 3 digits
            text = re.sub(r"(?m)^(\d+) 0 (\S+)", r"\1 \2 \2", file.read_text())
            text = re.sub(r"(e[-+])(\d\d)\b", r"\g<1>0\2", text)
        copy = folder / file.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, newline="\r\n")
    return folder


def published():
    """The archives of two data sets on bbob, one of them in the format of 2009."""
    return sorted(p for p in (REFERENCE / "archives").glob("*.tgz") if "MAT" not in p.name.upper())


def initial_error(function, dimension, instance):
    """On bbob, by cocoex alone."""
    problem = cocoex.BareProblem("bbob", function, dimension, instance)
    return problem(np.zeros(dimension)) - problem.best_value()


def experiment(output, solvers="eamd", **options):
    """A small run, without its report."""
    small = {"dimensions": 2, "functions": 1, "instances": "1-5", "budget": 300, "jobs": 1}
    return bbob_arena.run(solvers, output=output, no_report=True, quiet=True, **small | options)


def report(results, compare=(), **options):
    """Build the report, without cocopp unless asked. Gives its folder and what was said."""
    said = []
    with open_rivals(compare, results.suite.name) as others:
        options = {"summary_only": True, "jobs": 2} | options
        page = build_report(results, others, Options(**options), said.append).report
    return page.parent, said


@cache
def _without_trials():
    with TemporaryDirectory() as folder:
        return replace(experiment(folder, "random-search", budget=1), solvers=[], trials=[])


def lined_up(curves, budgets, rank_budgets=None):
    """Made-up trials on bbob, as {label: {(function, dimension): [Curve]}}, as a view gets them."""
    return replace(
        line_up(_without_trials()),
        solvers=[SolverData(label, curves=own, budgets=budgets) for label, own in curves.items()],
        budgets=rank_budgets or budgets,
        against=next(iter(curves)),
    )


def methods(results):
    """The methods of these results, which a test may have altered."""
    return written_methods(results, of_run(results))


def table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def prose(folder):
    """The text of the page that needs no script."""
    markup = (folder / "index.html").read_text(encoding="utf-8")
    words, parser = [], HTMLParser()
    parser.handle_data = words.append
    parser.feed(re.sub(r"<(script|style).*?</\1>", "", markup, flags=re.S))
    return " ".join("".join(words).split())


def broken_links(folder):
    """The links, images and scripts of the pages below `folder` that lead to no content."""
    broken = []
    for page in folder.rglob("*.html"):
        markup = page.read_text(encoding="utf-8")
        for link in re.findall(r'<\w+ [^<>]*?(?:href|src)="([^"#]+)', markup, flags=re.I):
            target = page.parent / link
            if link != "data:," and not (target.is_file() and target.stat().st_size):
                broken.append(f"{page.name}: {link}")
    return broken


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in Path(folder).rglob("*") if path.is_file()}


# For `ask_cocopp`: the ERTs of each folder at its targets, by function and dimension.
ERTS = """
answer = []
for folder, targets in json.loads(sys.argv[1]):
    cocopp.testbedsettings.reset_current_testbed()
    sets = cocopp.pproc.DataSetList(folder)
    answer.append({f"{d.funcId} {d.dim}": d.detERT(targets) for d in sets})
"""


def ask_cocopp(code, *arguments):
    """The `answer` that `code` computes with the real cocopp, offline, in a process of its own."""
    script = (
        "import json, sys, pathlib\n"
        "from bbob_arena.postprocess.cocopp.process import import_cocopp\n"
        f"cocopp = import_cocopp(pathlib.Path.cwd())\n{code}\n"
        "print(); print(json.dumps(answer, default=float))"
    )
    with TemporaryDirectory() as scratch:
        command = [sys.executable, "-Xutf8", "-c", script, *map(str, arguments)]
        done = subprocess.run(command, cwd=scratch, capture_output=True, timeout=200)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout.splitlines()[-1])
