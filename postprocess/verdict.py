"""The page's opening: the ranking of every dimension, and what it comes to in a sentence."""

from statistics import fmean

from .lineup import in_dimensions
from .summary import Json


def overview(summary: Json) -> list[tuple[int, list[Json | None]]]:
    """Each solver's position and its standing by dimension: best mean rank first."""
    rows = [
        (i, [dimension["groups"][0]["rows"][i] for dimension in summary["dimensions"]])
        for i in range(len(summary["solvers"]))
    ]

    def order(row: tuple[int, list[Json | None]]) -> tuple[bool, float]:
        ranks = [standing["rank"] for standing in row[1] if standing and "rank" in standing]
        return not ranks, fmean(ranks or [0])

    return sorted(rows, key=order)


def verdict(summary: Json) -> tuple[str, str]:
    """A headline, and the sentences that qualify it."""
    fields = {d["dimension"]: _field(summary, d) for d in summary["dimensions"]}
    if not fields:
        return "No trial has finished yet", "Run the command again to resume the experiment."
    contests = {d: field for d, field in fields.items() if len(field) > 1}
    if not any(row["final"] for field in fields.values() for _, row in field):
        return "No solver reached any target", "The fixed-budget view shows how close each came."
    if not contests:
        return _alone(fields)
    firsts: dict[str, list[int]] = {}
    finishers: dict[str, list[int]] = {}
    ties, clear, close, unknown = [], [], [], []
    for d, ((label, leader), *others) in contests.items():
        if others[0][1]["rank"] == 1:
            ties.append(d)
            continue
        firsts.setdefault(label, []).append(d)
        finisher, _ = max(contests[d], key=lambda pair: pair[1]["share"][0])
        if finisher != label:
            finishers.setdefault(finisher, []).append(d)
        if any(len(row["area"]) < 3 for _, row in contests[d]):
            unknown.append(d)
        elif all(leader["area"][1] > row["area"][2] for _, row in others):
            clear.append(d)
        else:
            close.append(d)
    if not firsts:
        return "The first place is a tie", f"The leaders score alike in {in_dimensions(ties)}."
    (label, led), *rest = sorted(firsts.items(), key=lambda item: -len(item[1]))
    everywhere = len(led) == len(fields) > 2
    headline = f"{label} ranks first in "
    headline += f"all {len(led)} dimensions" if everywhere else in_dimensions(led)
    if len(rest) == 1:
        headline += f", {rest[0][0]} in {in_dimensions(rest[0][1])}"
    elif rest:
        headline = "No solver ranks first in every dimension"
    throughout = "throughout" if len(clear) == len(fields) > 1 else f"in {in_dimensions(clear)}"
    sentences = [
        (len(rest) > 1, f"The leaders are {_who_where(firsts)}."),
        (clear, f"The lead is clear {throughout}: no other solver's 95% interval reaches it."),
        (close, f"In {in_dimensions(close)} the intervals overlap, so the lead may be chance."),
        (unknown, f"In {in_dimensions(unknown)} there are too few trials to rule out chance."),
        (finishers, f"Slower, but reaching the most targets: {_who_where(finishers)}."),
        (ties, f"In {in_dimensions(ties)} the first place is a tie."),
    ]
    return headline, " ".join(sentence for holds, sentence in sentences if holds)


def _who_where(dimensions: dict[str, list[int]]) -> str:
    return "; ".join(f"{label} in {in_dimensions(where)}" for label, where in dimensions.items())


def _field(summary: Json, dimension: Json) -> list[tuple[str, Json]]:
    """The ranked solvers of a dimension, best first."""
    rows = zip(summary["solvers"], dimension["groups"][0]["rows"], strict=True)
    ranked = [(solver["label"], row) for solver, row in rows if row and "rank" in row]
    return sorted(ranked, key=lambda pair: pair[1]["rank"])


def _alone(fields: dict[int, list[tuple[str, Json]]]) -> tuple[str, str]:
    lowest, *higher = fields
    label, row = fields[lowest][0]
    headline = f"{label} reached {row['share'][0]:.1%} of the targets in {lowest}-D"
    if higher and (last := fields[higher[-1]][0])[0] == label:
        headline += f", and {last[1]['share'][0]:.1%} in {higher[-1]}-D"
    return headline, "There is no other solver to rank it against."
