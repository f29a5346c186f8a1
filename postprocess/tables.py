"""The summary's tables as CSV, in full precision, and as LaTeX."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from math import inf, log10
from pathlib import Path

from .names import for_csv, for_latex
from .summary import Json
from .verdict import overview

Row = Sequence[object]

COLUMNS = {
    "ranking": "dimension,group,functions,budget,solver,rank,area,area_low,area_high,"
    "share,share_low,share_high,share_at_own_budget",
    "ert": "dimension,function,solver,target,ert,successes,trials,best_2009,ratio,beats_all",
    "significance": "dimension,function,target,solver,other,z,p,p_adjusted,better",
}


def write_tables(summary: Json, folder: Path) -> None:
    folder.mkdir()
    for name, rows in ("ranking", _ranking), ("ert", _erts), ("significance", _tests):
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            file.write(COLUMNS[name] + "\n")
            csv.writer(file, lineterminator="\n").writerows(
                [for_csv(value) if isinstance(value, str) else value for value in row]
                for row in rows(summary)
            )
    texts = {"ranking": _ranking_tex(summary)}
    for d in summary["dimensions"]:
        texts[f"ert-{d['dimension']}D"] = _ert_tex(summary, d)
        if d["pairs"]:
            texts[f"significance-{d['dimension']}D"] = _wins_tex(summary, d)
    for name, text in texts.items():
        (folder / f"{name}.tex").write_text(text, encoding="utf-8")


def short(value: float) -> str:
    """Two significant digits, or a whole number, as COCO's tables have them."""
    if value >= 99999.5 or value < 0.01:
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"


def _ranking(summary: Json) -> Iterator[Row]:
    for d in summary["dimensions"]:
        for group, ranking in zip(summary["groups"], d["groups"], strict=True):
            scope = d["dimension"], group["title"], len(ranking["functions"]), d["budget"]
            for solver, row in zip(summary["solvers"], ranking["rows"], strict=True):
                if row:
                    area, share = ([*row[key], None, None][:3] for key in ("area", "share"))
                    yield *scope, solver["label"], row.get("rank"), *area, *share, row["final"]


def _reference(summary: Json, dimension: Json, function: int) -> list[float | None]:
    """best 2009's ERTs, or None for each target that it lacks."""
    cell = summary["solvers"][-1]["reference"] and dimension["cells"][-1].get(function)
    return cell["ert"] if cell else [None] * len(summary["targets"])


def _cells(summary: Json, dimension: Json, function: int) -> list[tuple[str, Json]]:
    return [
        (solver["label"], cells[function])
        for solver, cells in zip(summary["solvers"], dimension["cells"], strict=True)
        if function in cells and not solver["reference"]
    ]


def _erts(summary: Json) -> Iterator[Row]:
    for d in summary["dimensions"]:
        for f in (function["id"] for function in summary["functions"]):
            for label, cell in _cells(summary, d, f):
                for t, base in enumerate(_reference(summary, d, f)):
                    ert = cell["ert"][t] or inf
                    own = summary["targets"][t], ert, cell["successes"][t], cell["trials"]
                    relative = base, base and ert / base, int(cell["beats_all"][t])
                    yield d["dimension"], f, label, *own, *relative


def _tests(summary: Json) -> Iterator[Row]:
    for d in summary["dimensions"]:
        for pair in d["pairs"]:
            one, other = (summary["solvers"][i]["label"] for i in pair["solvers"])
            for i, f in enumerate(pair["functions"]):
                for t, target in enumerate(summary["targets"]):
                    test = (pair[key][i][t] for key in ("z", "p", "adjusted"))
                    better = {1: one, 0: "", -1: other}[pair["verdicts"][i][t]]
                    yield d["dimension"], f, target, one, other, *test, better


def _ranking_tex(summary: Json) -> str:
    def entry(row: Json | None) -> str:
        if not row:
            return "--"
        area, *interval = (f"{value:.3f}" for value in row["area"])
        area = rf"\textbf{{{area}}}" if row.get("rank") == 1 else area
        return rf"{area} {{\tiny [{', '.join(interval)}]}}" if interval else area

    dimensions = summary["dimensions"]
    rows = [
        _line([for_latex(summary["solvers"][i]["label"]), *map(entry, standings)])
        for i, standings in overview(summary)
    ]
    rows += [r"\midrule", _line(["Evaluations", *(str(d["budget"]) for d in dimensions)])]
    about = "Area under the runtime ECDF, with its 95% bootstrap interval. Needs booktabs."
    return _table("tabular", about, ["Solver", *(f"{d['dimension']}-D" for d in dimensions)], rows)


def _ert_tex(summary: Json, dimension: Json) -> str:
    def entry(cell: Json, t: int, base: float | None) -> str:
        ert = cell["ert"][t]
        value = short(ert / (base or 1)) if ert else r"$\infty$"
        if ert and relative and not base:
            value = rf"\textit{{{value}}}"
        star = r"$^\star$" if cell["beats_all"][t] else ""
        return rf"{value}{star} {{\tiny {cell['successes'][t]}/{cell['trials']}}}"

    relative = summary["solvers"][-1]["reference"]
    rows = []
    for function in summary["functions"]:
        bases = _reference(summary, dimension, function["id"])
        if cells := _cells(summary, dimension, function["id"]):
            heading = [short(base) if base else r"$\infty$" * relative for base in bases]
            rows += [r"\addlinespace", _line([f"$f_{{{function['id']}}}$", *heading])]
            rows += [
                _line([for_latex(label), *(entry(cell, *pair) for pair in enumerate(bases))])
                for label, cell in cells
            ]
    about = (
        f"ERT in {dimension['dimension']}-D{' over that of best 2009' * relative}, and successes. "
        "A star: significantly better than all others. Needs booktabs and longtable."
    )
    targets = [f"$10^{{{round(log10(target))}}}$" for target in summary["targets"]]
    return _table("longtable", about, [r"$\Delta f$", *targets], rows)


def _wins_tex(summary: Json, dimension: Json) -> str:
    counts = {}
    for pair in dimension["pairs"]:
        verdicts = [verdict for line in pair["verdicts"] for verdict in line]
        for sign in 1, -1:
            count = "n/a" if pair["powerless"] else f"{verdicts.count(sign)}/{len(verdicts)}"
            counts[tuple(pair["solvers"][::sign])] = count
    labels = {i: for_latex(summary["solvers"][i]["label"]) for i, _ in sorted(counts)}
    rows = [_line([labels[i], *(counts.get((i, j), "--") for j in labels)]) for i in labels]
    about = "Tests in which the row's solver is significantly better. Needs booktabs."
    return _table("tabular", about, ["", *labels.values()], rows)


def _line(entries: Iterable[str]) -> str:
    return " & ".join(entries) + r" \\"


def _table(kind: str, about: str, head: list[str], rows: list[str]) -> str:
    begin = rf"\begin{{{kind}}}{{l{'r' * (len(head) - 1)}}}"
    rule = r"\midrule\endhead" if kind == "longtable" else r"\midrule"
    lines = [f"% {about}", begin, r"\toprule", _line(head), rule, *rows, r"\bottomrule"]
    return "\n".join([*lines, rf"\end{{{kind}}}", ""])
