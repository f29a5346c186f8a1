"""The engine `fast`: COCO's 24 functions compiled, a batch at a time, under cocoex's authority.

`objective` is the entry, and `functions` has the formulas. `expression` and `program` turn a
formula into instructions, which `kernel` carries out; `compiler` and `cache` provide the kernel.
"""

from .compiler import prepare, unavailable, waited

__all__ = ["prepare", "unavailable", "waited"]
