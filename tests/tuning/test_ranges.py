"""Reading ranges, and the settings that are drawn from them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena import InputError
from bbob_arena.driver.loading.code import built_in_solver, from_object
from bbob_arena.tuning.ranges import Listed, Span, as_typed, ranges_of


def own(problem, budget, rng, step=1.0, size=4, mode="a"):
    pass


def read(params, solver="eamd", **given):
    code = built_in_solver(solver) if isinstance(solver, str) else from_object(solver)
    (found,) = ranges_of(code, as_typed(params), given).values()
    return found


@pytest.mark.parametrize(
    ("params", "solver", "expected"),
    [
        ("shrink=0.3..0.9", "eamd", Span(0.3, 0.9, False, False, 0.7)),
        ({"shrink": (0.1, 0.5)}, "eamd", Span(0.1, 0.5, False, False, None)),
        ("group-size = 2 .. 20", "eamd", Span(2, 20, False, True, 10)),
        ({"group_size": range(2, 21)}, "eamd", Span(2, 20, False, True, 10)),
        ("population=1e1..1e3:log", "eamd", Span(10, 1000, True, True, None)),
        ("pace=paper, budget", "eamd", Listed(("paper", "budget"), "budget")),
        ({"population": [None, 20]}, "eamd", Listed(("None", "20"), "None")),
        ("cells=5,21", "explorit", Listed(("5", "21"), "21")),
        ("move=one,all", "explorit", Listed(("one", "all"), None)),  # the default has no `move`
        ("step=-1..10", own, Span(-1.0, 10.0, False, False, 1.0)),  # real, as its default is
        ("size=1..10", own, Span(1, 10, False, True, 4)),
        ("size=1.0..10", own, Span(1.0, 10.0, False, False, 4)),
        ({"mode": ("b", "c")}, own, Listed(("b", "c"), None)),
    ],
)
def test_each_form_of_a_range(params, solver, expected):
    assert read(params, solver) == expected


def test_a_value_in_the_spec_is_the_default_to_beat():
    assert read("step=1..10", own, step=2) == Span(1.0, 10.0, False, False, 2)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ([], "no option to tune"),
        ("shrink", "NAME=RANGE"),
        ("shrnk=0.3..0.9", "Did you mean 'shrink'"),
        (["shrink=0.1..0.2", "shrink=0.3..0.4"], "two ranges"),
        ("shrink=0.9..0.3", "must be below"),
        ("shrink=0.3-0.9", "one value"),
        ("shrink=0..1", "shrink must be a number > 0 and < 1"),
        ("shrink=0..0.5:log", "start above 0"),
        ("group_size=1.5..4", "whole number"),
        ("pace=1..2", "list its values"),
        ("pace=paper,fast", "pace must be"),
        ({"shrink": [[0.1], [0.2]]}, "numbers and words"),
        *((f"shrink={text}", "cannot read") for text in ("", "..1", "0...5", "a..b", "0.1..nan")),
        *((f"shrink={text}", "cannot read") for text in ("0.1..inf", "[0.1,0.2]", ".1...2:lin")),
    ],
)
def test_a_bad_range_is_named(params, message):
    with pytest.raises(InputError, match=message):
        read(params)


@pytest.mark.parametrize("name", ["rng", "label", "budget", "steps"])
def test_only_a_solvers_own_options_are_tuned(name):
    with pytest.raises(InputError, match="Valid: step, size, mode"):
        read(f"{name}=1..2", own)


@given(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6), st.floats(0, 1))
def test_rounding_stays_within_a_span_and_resolves_it(low, width, share):
    span = Span(low, low + width, False, False)
    value = low + share * width
    assert span.low <= span.rounded(value) <= span.high
    assert abs(span.rounded(value) - value) < width / 500
