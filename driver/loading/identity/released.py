"""What keeps the identities of earlier releases valid, so that their trials are not run again."""

import re

# The digest of each built-in solver's first revision: release 0.1.0's hash of its source.
FIRST_DIGESTS = {
    "acor": "8b4b3ff547e141b3",
    "bandit": "5f8f65d4e49b37a1",
    "cmaes": "12a8c67a94c9ce06",
    "coso": "25ccbdc85220c402",
    "de": "1dae623a6b69a37d",
    "ea": "fd54b3fbc7d70105",
    "eamd": "0e975eb1fd78614c",
    "explorit": "02c1d7487315fb0f",
    "nelder-mead": "32db58a4fa8b8350",
    "one-plus-one": "1eeeac631b2f6196",
    "pso": "b9d2e72bef83cc5d",
    "random-search": "59446652ba405a8e",
    "sea": "097fe00109703a68",
    "slsqp": "c09c88fef34fedcc",
    "spso2011": "438381e0e20ffd0a",
}

# Attributes that `SuiteInfo` and `Function` lack in 0.1.0. With these values they are no
# part of a live suite's identity.
LATER_ATTRIBUTES = {"revision": 1, "logs": "bbob"}
# Those of `SuiteInfo` that only repeat what its functions say, and so are never part of it.
REPEATED_ATTRIBUTES = {"collection", "optima", "scales", "maximized", "constrained", "joint"}

# The names by which those releases knew our modules. A live object's identity holds them.
FIRST_NAMES = {
    f"bbob_arena.{now}": f"bbob_arena.{then}"
    for now, then in {
        "suites.own.function": "suites.custom",
        "suites.own.suite": "suites.custom",
        "suites.own.constraints": "suites._constraints",
        "solvers.common.adapters": "solvers._adapters",
        "solvers.common.options": "solvers._options",
        "solvers.common.solver": "solvers._solver",
    }.items()
}


def without_tries(digest: str) -> str:
    """The digest that a live object has in formats 2 to 4."""
    return re.sub(r"\+\w+", "", digest)


def earlier_digests(digest: str) -> set[str]:
    """Those others that the same code has in earlier formats. Format 1 has the head alone."""
    blind = without_tries(digest)
    return {blind, blind.partition(".")[0]} - {digest}
