"""Each format gives the cells that its reader sees, and names the numbers that it does not give."""

import datetime
import gzip
import lzma
import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from bbob_arena.postprocess.read.compare import Scope, open_rivals
from bbob_arena.postprocess.read.quoted.cells import Unclear, grids_of
from bbob_arena.postprocess.read.quoted.numerals import Notation
from bbob_arena.postprocess.read.solver import Mean
from bbob_arena.postprocess.render.latex.markup import DAGGER
from bbob_arena.postprocess.render.latex.tabular import Name, Tabular, typeset
from bbob_arena.suites.registry import suite_named
from workbooks import edited, ods, ods_of, xls, xlsx

SCOPE = Scope(suite_named("bbob").info, (5, 10), range(1, 25))
SOLVERS, FUNCTIONS, RUNS = ("GWO", "L-SHADE"), ("F1", "F3", "F12"), (1, 2, 3)
TITLE = "Table 2: mean errors, D = 10"


@pytest.fixture
def grids(tmp_path):
    def grids(content):
        (tmp_path / "it").write_bytes(content if isinstance(content, bytes) else content.encode())
        return grids_of(tmp_path / "it")

    return grids


def cells(grid):
    return [row.cells for row in grid.rows]


def layouts(x):
    """By name: the rows, and whether they hold runs. `x[solver, function]` has three numbers."""
    pairs = [(s, f) for s in SOLVERS for f in FUNCTIONS]
    both = {pair: f"{x[pair][0]:.2e} ± {x[pair][1]:.2e}" for pair in pairs}
    side_by_side = [[f, *(n for s in SOLVERS for n in x[s, f][:2])] for f in FUNCTIONS]
    means = {
        "a column for each": [
            ["function", *SOLVERS],
            *([f, *(both[s, f] for s in SOLVERS)] for f in FUNCTIONS),
        ],
        "two columns for each": [
            ["function", *(f"{s} {word}" for s in SOLVERS for word in ("mean", "std"))],
            *side_by_side,
        ],
        "merged headings": [
            ["function", SOLVERS[0], "", SOLVERS[1], ""],
            ["", "Mean", "Std", "Mean", "Std"],
            *side_by_side,
        ],
        "two rows for each": [
            ["function", "statistic", *SOLVERS],
            *(
                [name, word, *(x[s, f][i] for s in SOLVERS)]
                for f in FUNCTIONS
                for i, (name, word) in enumerate([(f, "Mean"), ("", "Std")])
            ),
        ],
        "a row for each algorithm": [
            ["algorithm", *FUNCTIONS],
            *([s, *(both[s, f] for f in FUNCTIONS)] for s in SOLVERS),
        ],
        "a row for each mean": [
            ["algorithm", "function", "dimension", "mean", "std"],
            *([s, f, 10, *x[s, f][:2]] for s, f in pairs),
        ],
    }
    runs = {
        "a row for each run": [
            ["algorithm", "function", "dimension", "run", "error"],
            *([s, f, 10, r, x[s, f][r - 1]] for s, f in pairs for r in RUNS),
        ],
        "runs side by side": [
            ["function", "run", *SOLVERS],
            *([f, r, *(x[s, f][r - 1] for s in SOLVERS)] for f in FUNCTIONS for r in RUNS),
        ],
        "a column for each run": [
            ["algorithm", "function", *(f"run {r}" for r in RUNS)],
            *([s, f, *x[s, f]] for s, f in pairs),
        ],
        "our own": [
            "solver,function,dimension,instance,repetition,status,best_f,best_delta_f".split(","),  # noqa: SIM905
            *([s, int(f[1:]), 10, r, 1, "ok", 7, x[s, f][r - 1]] for s, f in pairs for r in RUNS),
        ],
    }
    return {name: (rows, name in runs) for name, rows in (means | runs).items()}


def lines(rows, separator, form="{}", cell=lambda text: text):
    texts = ([f"{c:.2e}" if isinstance(c, float) else str(c) for c in row] for row in rows)
    return "".join(form.format(separator.join(map(cell, row))) + "\n" for row in texts)


def in_latex(text):
    text = re.sub(r"(\d\.\d+)e(\S+)", r"$\\mathbf{\1}\\times 10^{\2}$", text)
    return re.sub(r"^F(\d+)", r"$f_{\1}$", text).replace("±", r"$\pm$").replace("_f", r"\_f")


def formats(rows):
    bare = lines(rows, " & ", r"{} \\ \hline", in_latex).replace("best_d", r"best\_d")
    head, *body = lines(rows, " | ", "| {} |", lambda c: f"**{c}**" if c else "").splitlines()
    quoted = lines(rows, " ", cell=lambda c: f'"{c}"' if re.search(r"^$|\w \w", c) else c)
    texts = {
        "csv": f'"{TITLE}"\n{lines(rows, ",")}',
        "txt": f"{TITLE}\n{quoted}",
        "md": "\n".join([f"## {TITLE}", "", head, "|:-:" * len(rows[0]) + "|", *body]),
        "rows": f"{TITLE}\n{bare}",
        "tex": "\\begin{table}\\begin{tabular}{l*{7}{r}}\n"
        f"{bare}\\end{{tabular}}\\caption{{{TITLE}}}\\end{{table}}",
    }
    sheets = {"Sheet1": [[TITLE], *rows]}
    books = {write.__name__: write(sheets) for write in (xlsx, xls, ods)}
    return {ending: text.encode() for ending, text in texts.items()} | books


NUMBERS = st.builds("{}e{}".format, st.integers(100, 999), st.integers(-10, 9)).map(float)
PACKINGS = {"": bytes, ".gz": gzip.compress, ".xz": lzma.compress}
TABLES = st.fixed_dictionaries(
    {(s, f): st.lists(NUMBERS, min_size=3, max_size=3) for s in SOLVERS for f in FUNCTIONS}
)


@settings(max_examples=2, deadline=None, derandomize=True, phases=[Phase.generate])
@given(TABLES, st.randoms(use_true_random=True))
def test_every_layout_in_every_format_gives_the_same_numbers(tmp_path_factory, x, random):
    folder = tmp_path_factory.mktemp("formats")
    for layout, (rows, has_runs) in layouts(x).items():
        expected = {(s, int(f[1:]), 10): own[: 3 if has_runs else 2] for (s, f), own in x.items()}
        for ending, data in formats(rows).items():
            packing = random.choice(list(PACKINGS))
            path = folder / f"paper.{ending}{packing}"
            path.write_bytes(PACKINGS[packing](data))
            with open_rivals([path], "bbob", None, SCOPE) as rivals:
                read = {
                    (rival.label, *cell): list(one[:2] if isinstance(one, Mean) else one.values[0])
                    for rival in rivals
                    for cell, one in rival.quoted.items()
                }
            assert read == expected, (layout, path.name)


@pytest.mark.parametrize(
    "latex, text",
    [
        (r"\cellcolor[HTML]{001122}{\bf 1.2E$-$03}$^{+}$", "1.2E-03+"),
        (r"\textcolor{red}{1{,}234.5}\phantom{0}", "1,234.5"),
        (r"$1.5e-2_{3}$", "1.5e-2(3)"),
        (r"4.5{\tiny 2}", "4.5 2"),
        (r"\makecell[r]{4\\123}", "4 / 123"),
        (r"\begin{tabular}[c]{@{}c@{}}4.5\\ (0.3)\end{tabular}", "4.5 (0.3)"),
        (r"$\frac{1}{2}$", r"\frac{1}2"),
        (r"\mine{4.5}", r"\mine{4.5}"),
        (r"$\mu$DE~\cite[p. 3]{a2020}$^\dagger$", "μDE"),
        (r"R\&D 5\% my_solver", "R&D 5% my_solver"),
    ],
)
def test_latex_gives_a_cell_as_it_is_printed(grids, latex, text):
    (grid,) = grids(f"a & {latex} & b \\\\")
    assert cells(grid) == [["a", text, "b"]]


PAPER = r"""errors
\documentclass[10pt]{article}\newcommand{\best}[1]{\textbf{#1}}
\begin{document}\section{Results}
We made 51 runs.
\begin{table*}[!t]\setlength{\tabcolsep}{3pt}\resizebox{0.9\textwidth}{!}{%
\begin{tabular}{@{}l*{2}{c}@{}}\toprule
 & \multicolumn{2}{c|}{GWO} \\ \cmidrule(l{2pt}r){2-3}
\multirow{-2}{*}{F} & Mean & Std \\[2pt] \midrule
% F2 & 1 & 2 \\
\multirow{1}*{F1} & 3 & 4
\end{tabular}}\caption{In $D=10$}\label{tab:30D}\end{table*}
\begin{table}\caption{In 30-D}\begin{tabular}{ll}F & DE\\ F1 & 5\end{tabular}\end{table}
\end{document}"""


def test_each_tabular_of_a_paper_has_its_own_caption(grids):
    first, second = grids(PAPER)
    assert first.rows == [
        *((1, ["errors"]), (3, ["Results"]), (11, ["In D=10"])),
        *((7, ["F", "GWO", ""]), (8, ["", "Mean", "Std"]), (10, ["F1", "3", "4"])),
    ]
    assert cells(second) == [["errors"], ["Results"], ["In 30-D"], ["F", "DE"], ["F1", "5"]]
    assert first.passed_over == ("what is commented out in line 9", "the text in line 4")


def test_a_table_of_a_report_is_read_once_with_its_names_whole(grids):
    names = ["random-search", "a_b & 5%", "de:" + ",".join(f"option{i}=0.{i}" for i in range(9))]
    names += [f"solver {i}" for i in range(6)]
    head = ["", Name(names[0], DAGGER), *map(Name, names[1:])]
    table = Tabular("Errors in 5-D. " * 9, head, [[["f1", *["1.00e--3"] * 9]]], note="Of 15.")
    (grid,) = grids(typeset(table))
    assert cells(grid) == [[table.caption.strip()], ["", *names], ["f1", *["1.00e-3"] * 9]]
    assert grid.passed_over == ("the note below the table",)


def test_markdown_loses_its_markup_and_names_its_prose(grids):
    (grid,) = grids(
        "# Paper\n\nWe made\n51 runs.\n\n## 10-D\n\nF | [A\\|B](http://a.b/1) | my_own_DE\n-|-|-\n"
        "$f_1$ | **1.5** ± _0.3_* | 2×10<sup>-3</sup>\n| - | - | - |\n<!-- F2 | 1 | 2 -->\n"
    )
    assert cells(grid) == [
        *(["# Paper"], ["## 10-D"], ["F", "A|B", "my_own_DE"]),
        *(["f1", "1.5 ± 0.3*", "2×10^-3"], ["-", "-", "-"]),
    ]
    assert grid.passed_over == ("what is commented out in line 12", "the text in line 4")


def test_pasted_titles_stay_whole_and_a_faulty_row_does_not_become_one(grids):
    titles = ["Errors, of 51 runs", "CEC 2017, as printed", "D = 10"]
    rows = ["F GWO PSO", "F1 1,5 2,5", "F3 4,5 lost", "F GWO PSO", "F4 1 2"]
    (grid,) = grids("\n".join([*titles, *rows, "The best of 2 is bold"]))
    assert cells(grid) == [*([t] for t in titles), *map(str.split, rows), ["The best of 2 is bold"]]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_workbook_names_its_hidden_sheets_and_what_merges_cover(grids, write):
    rows = [[], ["", "F", "GWO", 7], ["", "F1", 1.5, 2.5]]
    first, second = grids(write({"10D": rows, "old": rows, "30D": rows}, [(1, 1, 2, 3)], ["old"]))
    assert (first.name, second.name) == ("10D", "30D")
    assert first.rows == second.rows == [(2, ["F", "GWO", ""]), (3, ["F1", "1.5", "2.5"])]
    assert first.passed_over[:2] == (
        "what merged cells cover in the sheet '10D'",
        "the hidden sheet 'old'",
    )


@pytest.mark.parametrize("text", ["4.5", "4,5"])
def test_a_workbooks_number_claims_no_more_digits_than_the_longest(grids, text):
    (row,) = cells(grids(xlsx({"a": [[230000.0, 1.234, 30, 0.0, text]]}))[0])
    notation = Notation(row, "")
    read = [notation.read(cell, 1)[0][:2] for cell in row]
    assert read == [(230000, 50), (1.234, 0.0005), (30, 0.5), (0, 0), (4.5, 0.05)]


def test_dates_truths_and_errors_become_no_numbers(grids):
    (grid,) = grids(xlsx({"a": [[datetime.date(2024, 5, 4), True, "#DIV/0!", 1]]}))
    assert cells(grid) == [["2024-05-04", "TRUE", "#DIV/0!", "1"]]


def test_a_formula_counts_by_its_saved_result_alone(grids):
    book = xlsx({"a": [["F1", "=1+1"]]})
    empty = b"<v />" if b"<v />" in edited(book, b"<f>", b"<f>") else b"<v></v>"
    assert cells(grids(edited(book, empty, b"<v>5</v>"))[0]) == [["F1", "5"]]
    formula = '<table:table-row><table:table-cell table:formula="of:=1+1"/></table:table-row>'
    for unsaved in book, edited(book, empty, b"<v>0</v>"), ods_of({"a": formula}):
        with pytest.raises(Unclear, match="a formula has no saved result"):
            grids(unsaved)


def test_a_formula_whose_result_is_an_empty_text_is_an_empty_cell(grids):
    book = edited(xlsx({"a": [["F1", '=""', 2]]}), b'<c r="B1"', b'<c r="B1" t="str"')
    assert cells(grids(book)[0]) == [["F1", "", "2"]]


def test_an_ods_gives_no_number_for_an_error_or_a_covered_cell(grids):
    zero = 'office:value-type="float" office:value="0"'
    row = "".join(
        f"<table:{kind} {zero}><text:p>{text}</text:p></table:{kind}>"
        for kind, text in [("table-cell", "#NUM!"), ("covered-table-cell", 0), ("table-cell", 0)]
    )
    (grid,) = grids(ods_of({"a": f"<table:table-row>{row}</table:table-row>"}))
    assert cells(grid) == [["#NUM!", "", "0"]]
    assert grid.passed_over == ("what merged cells cover",)
