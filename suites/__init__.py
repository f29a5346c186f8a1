"""Problems and the suites that hold them."""

from .errors import InputError
from .problem import BadPoint, Problem, Stop

__all__ = ["BadPoint", "InputError", "Problem", "Stop"]
