"""The score against a swept option."""

import numpy as np
import pytest

import bbob_arena
from bbob_arena.postprocess.render.plot import Setting, Sweep
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.postprocess.views.sweeps import sweeps
from printing import laid_out


def test_labels_that_differ_in_one_or_two_options_are_a_sweep(tmp_path):
    solvers = ["eamd,shrink=0.7,0.25,0.5", "eamd", "de,popsize=10,5,recombination=0.9,0.1"]
    where = {"functions": "1-2", "dimensions": "2,3", "instances": "1-3", "budget": 100}
    results = bbob_arena.run(solvers, **where, jobs=1, output=tmp_path, no_report=True, quiet=True)
    found = list(sweeps(lineup_of(results)))
    assert [(s.title, s.dimension, s.options, s.values) for s in found] == [
        (title, d, options, values)
        for title, options, values in [
            ("eamd", ("shrink",), (["0.25", "0.5", "0.7"],)),
            ("de", ("popsize", "recombination"), (["5", "10"], ["0.1", "0.9"])),
        ]
        for d in (2, 3)
    ]
    rows = {r.solver: r for r in results.ranking() if (r.dimension, r.functions) == (3, 2)}
    for setting in found[1].settings:
        row = rows[f"eamd,shrink={setting.values[0]}"]
        assert setting[2:] == (row.area, row.area_low, row.area_high)


@pytest.mark.parametrize(
    ("values", "places"),
    [
        ("5 10 20 40", [0, 1 / 3, 2 / 3, 1]),
        ("0 1 4", [0, 0.25, 1]),
        ("1 inf none", [0, 0.5, 1]),
        ("$a_long_word_for_a_value$ another_long_word_for_a_value", [0, 1]),
    ],
)
def test_a_curve_has_each_score_and_interval_above_its_value(values, places):
    values = values.split()
    settings = [
        Setting("", (v,), i / 10, i / 10 - 0.01, i / 10 + 0.02) for i, v in enumerate(values)
    ]
    numbers = [float(v) if v.isdigit() or v == "inf" else None for v in values]
    (ax,) = laid_out(Sweep(1, "gwo", 2, ("wolves",), (values,), numbers, settings)).axes
    x, y = ax.get_lines()[0].get_data()
    assert x == pytest.approx(places) and list(y) == [setting.score for setting in settings]
    bars = [tuple(bar[:, 1]) for bar in ax.collections[0].get_segments()]
    assert bars == [(setting.low, setting.high) for setting in settings]


def test_a_heat_map_has_the_first_option_across_and_a_hole_for_what_did_not_run():
    scores = {("5", "a"): 0.1, ("10", "a"): 0.3, ("5", "b"): 0.2}
    settings = [Setting("", pair, score, None, None) for pair, score in scores.items()]
    values = ["5", "10"], ["a", "b"]
    ax = laid_out(Sweep(1, "gwo", None, ("wolves", "way"), values, [5, 10], settings)).axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("wolves", "way")
    assert np.ma.filled(ax.collections[0].get_array(), -1).tolist() == [[0.1, 0.3], [0.2, -1]]
    assert [frame.get_xy() for frame in ax.patches] == [(0.5, -0.5)]
