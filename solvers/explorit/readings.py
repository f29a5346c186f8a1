"""The named readings of Algorithm 1, and which of them a set of options asks for."""

from typing import Any

from ...suites import InputError

# The defaults of these options are reading B's. Reading C has no use for the first group.
OF_THE_SETS = {"quantile", "move", "join", "drop", "promote", "income", "leave", "test"}
OPEN_POINTS = OF_THE_SETS | {"energy_tolerance", "space_size"}
READING_A = {
    "move": "one",
    "join": "P1",
    "promote": "P1",
    "income": "remainder",
    "test": "round",
    "energy_tolerance": 1e-6,
}


def imply_defaults(given: dict[str, Any]) -> dict[str, Any]:
    """The given options with those that follow from them: an open point alone changes reading B."""
    reading = given.get("reading", "B" if given.keys() & OPEN_POINTS else "C")
    if reading == "C" and (idle := sorted(given.keys() & OF_THE_SETS)):
        raise InputError(f"reading C has no use for {idle[0]}. Give reading=A or reading=B.")
    if reading == "A" or READING_A.items() <= given.items():
        return READING_A | given | {"reading": "A"}
    return given | {"reading": reading}
