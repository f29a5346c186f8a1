"""The LaTeX tables fit, by the word of a real TeX."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.postprocess.render.latex.tabular import Name, Tabular, typeset
from bbob_arena.postprocess.render.names import wrapped
from printing import AWKWARD, CLASSES, compiled, invented, write_latex
from reports import curve, lined_up


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("latex")
    experiments = {
        "two": (AWKWARD[:2], range(1, 25), [40]),
        "twelve": (AWKWARD, range(1, 25), [10]),
        "wide": (AWKWARD, [1], [2, 3, 5, 10, 20, 40]),
    }
    for name, experiment in experiments.items():
        write_latex(invented(*experiment), folder / name)
    files = [*folder.glob("t*/*.tex"), folder / "wide" / "ranking.tex"]
    return folder, sorted(file.relative_to(folder).as_posix() for file in files)


@pytest.mark.parametrize("name", CLASSES)
def test_every_table_fits_the_column_and_the_page(tables, name):
    folder, files = tables
    assert len(files) == 21
    floats = ["table"] if name == "article" else ["table", "table*"]
    body = [
        rf"\begin{{{kind}}}\caption{{{'A caption. ' * 10}}}\input{{{file}}}\end{{{kind}}}\clearpage"
        for file in files
        for kind in floats
    ]
    # Outside a float too, and in a box.
    body += [r"\noindent\mbox{\input{two/ranking.tex}}\par\raggedbottom\input{two/ert-40D.tex}"]
    body += [r"\clearpage The end."]  # on its last page, acmart overfills with any tabular
    assert compiled(folder, name, "\n".join(body)) == []


def pages(folder):
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext")
    done = subprocess.run(
        ["pdftotext", "-layout", folder / "IEEEtran.pdf", "-"], stdout=subprocess.PIPE
    )
    return done.stdout.decode().split("\f")[:-1]


def floated(kind, file):
    return rf"\begin{{{kind}}}\caption{{A caption.}}\input{{{file}}}\end{{{kind}}}\clearpage"


@pytest.mark.parametrize("functions", [24, 30])
def test_the_usual_table_is_one_on_one_page(tmp_path, functions):
    labels = ["cmaes", "de", "pso", "lshade", "jso", "nelder-mead", "eamd,shrink=0.5", AWKWARD[-1]]
    numbers = range(1, functions + 1)
    widest = [curve((1, 1e9), (88888, 1e-9 + i * 1e-10), instance=i) for i in range(1, 16)]
    trials = {label: {(f, 10): widest for f in numbers} for label in labels}
    lineup = lined_up(trials, {10: 100_000}, {10: 1000})
    suite = replace(lineup.suite, name="wide", functions=dict.fromkeys(numbers, ""))
    write_latex(replace(lineup, results=replace(lineup.results, suite=suite)), tmp_path)
    floats = ("table", "mean-10D"), ("table*", "mean-10D"), ("table*", "ert-10D")
    assert compiled(tmp_path, "IEEEtran", "\n".join(floated(*one) for one in floats)) == []
    *means, erts = printed = pages(tmp_path)
    assert len(means) == 2 and erts.count("88888") == functions * len(labels) * 8
    for page in printed:
        assert page.count("nelder-") in (1, functions / 3) and "Continued" not in page
        assert re.findall(r"(?<![-\w])f(\d+)\b(?!-)", page) == list(map(str, numbers))


@pytest.mark.parametrize("kind", ["table", "table*"])
def test_a_table_that_is_too_large_for_a_page_prints_every_cell_once(tmp_path, kind):
    head = ["", *(Name(f"solver {j}") for j in range(30))]
    rows = [[f"f{i}", *(f"{i}.{j}x" for j in range(30))] for i in range(70)]
    (tmp_path / "large.tex").write_text(typeset(Tabular("Large.", head, [rows], note="A note.")))
    assert compiled(tmp_path, "IEEEtran", floated(kind, "large")) == []
    text = "".join(pages(tmp_path))
    assert sorted(re.findall(r"\d+\.\d+x", text)) == sorted(c for row in rows for c in row[1:])
    assert text.count("A note.") == 1 and "Continued" in text


@given(st.text("ab -_,=$", max_size=60), st.integers(1, 20))
def test_wrapping_loses_nothing_but_spaces(text, room):
    lines = wrapped(text, room, len)
    assert max(map(len, lines)) <= room
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
