"""Who is ranked, on which problems and at which budget, and how each pair comes out.

The `lineup` holds the solvers and their common problems. `scores` gives a `Comparison` for each
set of problems and each budget, `finals` and `values` the results at the budget, and `pairs` the
tests on each function. `caveats` says what a reader must know of all that.
"""
