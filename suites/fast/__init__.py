"""The engine `fast`: a suite's functions compiled, under the authority of its reference.

Start at `objective`. `expression` and `program` turn a formula into instructions, which `kernel`
carries out for a batch, and `point` for one point. `singles` and `entry` make that one native call.
`compiler` and `cache` provide the machine code.
"""

from .compiler import prepare, unavailable, waited

__all__ = ["prepare", "unavailable", "waited"]
