"""The competitions' own rankings: by hand, against SciPy, and on the entrants' results."""

import csv
import lzma
import tarfile
from collections import defaultdict
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from bbob_arena.cli import main
from bbob_arena.postprocess.stats.competition import points, trials_beaten, weighted_sums
from printing import compiled
from reports import experiment, prose, report, table
from support import REFERENCE, needs_reference

pytest.importorskip("minionpy")


def test_the_rule_of_2017_by_hand():
    se = weighted_sums(np.array([[10.0, 0.0], [1.0, 10.0]]), [10, 100])
    assert se == pytest.approx([1.4, 4])
    assert weighted_sums(np.ones((3, 1)), [10] * 3).tolist() == [0.3]
    assert points(se) == pytest.approx([50, 17.5])
    assert points(np.array([0, 0, 3, inf])).tolist() == [50, 50, 0, 0]
    assert points(np.array([inf, inf])).tolist() == [0, 0]


def test_the_rule_of_2022_by_hand():
    # From the best: b's solved run (6), a's (5), the two at 0.5 (3.5), a's 2 (2), b's failure (1).
    errors = [np.array([0, 0.5, 2]), np.array([0, 0.5, inf])]
    spent = [np.array([90.0, 1, 1]), np.array([80.0, 100, 100])]
    assert trials_beaten(errors, spent).tolist() == [10.5 - 6, 10.5 - 6]
    spent[0][0] = 70
    assert trials_beaten(errors, spent).tolist() == [5.5, 3.5]


RUN = st.tuples(st.sampled_from([0, 0, 1e-7, 3, inf]), st.integers(1, 3))


@given(st.lists(st.lists(RUN, min_size=1, max_size=4), min_size=2, max_size=4))
def test_the_rule_of_2022_sums_scipys_ranks(solvers):
    ranks = iter(rankdata([-error if error else 10 - n for own in solvers for error, n in own]))
    expected = [sum(next(ranks) - k - 1 for k in range(len(own))) for own in solvers]
    errors, spent = zip(*(np.array(own, float).T for own in solvers), strict=True)
    assert trials_beaten(errors, spent).tolist() == expected


def ranked(tmp_path, suite, rivals, **settings):
    """One blind evaluation on each problem, beside rivals at the protocol's budget."""
    settings = {"dimensions": 10, "instances": 1, "budget": 1, "engine": "coco"} | settings
    results = experiment(tmp_path / "out", "random-search", suite=suite, **settings)
    compare = [f"--compare={rival}" for rival in rivals]
    assert main(["report", str(results.output), "--rank-budget=protocol", *compare]) == 0
    folder = results.output / "report"
    return folder, {row["solver"]: row for row in table(folder, "competition")}


def column(rows, name):
    return {label: float(row[name]) for label, row in rows.items() if row[name]}


def test_entrants_of_2022_with_doubtful_files(tmp_path):
    (files := tmp_path / "files").mkdir()
    for label, errors, lengths in [
        ("quick_&", [0, 1.5], [900, 200_000]),
        ("whole", [1e-8, 1e-8], [200_000, 200_000]),
        ("numbered", [0, 1.5], [12, 16]),
        ("silent", [0, 2.5], None),
    ]:
        rows = [[7, 7]] * 15 + [errors] + [lengths] * bool(lengths)
        np.savetxt(files / f"{label}_1_10.txt", rows)
    (means := tmp_path / "means.csv").write_text("function,dimension,paper\n1,10,1.2E+00\n")
    folder, rows = ranked(tmp_path, "cec2022", [files, means])
    apart = {"numbered": 7.5, "quick_&": 6.5, "whole": 7, "silent": 3}
    assert column(rows, "score_among_compared") == apart
    assert column(rows, "score") == {s: n + 2 for s, n in apart.items()} | {"random-search": 0}
    assert list(rows) == ["numbered", "whole", "quick_&", "silent", "random-search"]
    for said in (
        "also has 20-D",
        "In 10-D it lacks f2-f12",
        "means only, where the rule needs each run: paper",
        "random-search had a smaller budget",
        "1 run of random-search",
        "favours those that have more",
        "have at most 6 digits",
        "whole give every solved run the whole budget",
        "numbered seem to give a checkpoint's number",
        "solved runs of silent are not given",
    ):
        assert said in prose(folder)
    assert not compiled(
        folder / "tables", "IEEEtran", r"\begin{table}\input{competition}\end{table}"
    )


def test_printed_means_of_2017(tmp_path):
    (means := tmp_path / "means.csv").write_text(
        "function,dimension,A,B,C\n1,10,1.00E+01,0.00E+00,1.00E+00\n1,30,1.00E+00,1.20E+01,-\n"
    )
    folder, rows = ranked(tmp_path, "cec2017", [means], dimensions=[10, 30])
    # SE is 1.2 and 2.4; SR is 0.1·2 + 0.2·1 and 0.1·1 + 0.2·2.
    assert column(rows, "score") == pytest.approx(
        {"A": 100, "B": 25 + 40, "random-search": 50 * 0.4 / 0.9}, abs=1e-3
    )
    assert "with no results on f1 in 30-D: C" in prose(folder)
    assert "only printed means" in prose(folder)


def test_a_failed_run_and_a_short_budget_are_said(tmp_path):
    def broken(problem, budget):
        raise RuntimeError

    settings = {"suite": "cec2017", "dimensions": 10, "instances": 1, "engine": "coco"}
    folder, _ = report(experiment(tmp_path, broken, budget=5, **settings))
    rows = {row["solver"]: row for row in table(folder, "competition")}
    assert column(rows, "score") == {"random-search": 100, "broken": 25}
    assert "Runs of broken failed" in prose(folder)
    assert "after 5 evaluations in 10-D (not 100,000)" in prose(folder)


@needs_reference
def test_the_entrants_of_2022(tmp_path):
    with tarfile.open(REFERENCE / "cec/entrants/cec2022.tar.xz") as archive:
        archive.extractall(tmp_path / "files", filter="data")
    everything = {"dimensions": [10, 20], "functions": "1-12"}
    folder, rows = ranked(tmp_path, "cec2022", [tmp_path / "files"], **everything)
    assert column(rows, "score_among_compared")["NL-SHADE-LBC"] == 174_565
    assert rows["NL-SHADE-LBC"]["rank"] == "1"
    assert rows["EA4eigN100_10"]["rank_among_compared"] == "4"
    assert "EA4eigN100_10 give every solved run the whole budget" in prose(folder)


@needs_reference
def test_the_entrants_of_2017(tmp_path):
    runs = defaultdict(list)
    with lzma.open(REFERENCE / "cec/entrants/cec2017-final-errors.csv.xz", "rt") as file:
        for label, f, d, _, error in list(csv.reader(file))[1:]:
            runs[f"{label}_{f}_{d}.txt"].append(error)
    (files := tmp_path / "cec2017").mkdir()
    for name, errors in runs.items():
        (files / name).write_text((" ".join(errors) + "\n") * 14)
    _, rows = ranked(tmp_path, "cec2017", [files], dimensions=None, functions=None)
    best = [(label, round(score, 1)) for label, score in column(rows, "score").items()][:3]
    assert best == [("EBO", 100), ("LSSPA", 92.9), ("jSO", 91.9)]
