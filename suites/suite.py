"""A suite: which problems exist, and how to open one."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field, fields
from functools import cached_property

from .logs.formats import CONSTRAINED, FEASIBLE, FORMATS, LogFormat
from .objective import Log, Objective

ARCHIVING = "coco+archives"  # the engine that logs every non-dominated point too
BATCHES = "batches"  # on COCO's suites, the engine `fast` without its estimates of single points
ESTIMATING = ("fast", BATCHES)  # the engines that need the kernel


@dataclass(frozen=True)
class SuiteInfo:
    """All that a plan or a report needs to know of a suite. The store keeps a copy."""

    name: str
    functions: dict[int, str]  # id -> title
    dimensions: tuple[int, ...]
    instances: tuple[int, ...]  # the default ones
    last_instance: int = 1_000_000  # ids run from 1 to this
    only_in: dict[int, tuple[int, ...]] = field(default_factory=dict)  # function -> dimensions
    groups: dict[str, tuple[int, ...]] = field(default_factory=dict)  # title -> functions
    unknown_optimum: tuple[int, ...] = ()  # functions measured against the best value found
    engines: tuple[str, ...] = ("coco",)
    cocopp: bool = False  # whether cocopp knows the suite
    revision: int = 1  # goes up when a trial's result would change, so that stored trials run again
    logs: str = "bbob"  # the name of its log format
    # A collection is made of `Function`s: each has its own unit, and its instances are runs.
    collection: bool = False
    optima: dict[int, float] = field(default_factory=dict)  # as stated, with the user's sign
    scales: dict[int, float] = field(default_factory=dict)  # as stated
    maximized: tuple[int, ...] = ()
    constrained: tuple[int, ...] = ()
    joint: tuple[int, ...] = ()
    # The fields from here on describe the suite and change no trial. See `DESCRIPTIVE`.
    coco: bool = False  # whether it is one of COCO's, whose functions cocoex defines
    comparable: tuple[int, ...] = ()  # the instances whose errors can be pooled, if not all
    instances_differ: bool = True  # false if they are one function, and differ in the seed only
    noise: str = ""  # the package that draws the noise of its noisy functions
    references: tuple[str, ...] = ()  # the BibTeX keys of the papers that define it
    tables: str = ""  # its folder among COCO's published tables
    protocol: dict[int, int] = field(default_factory=dict)  # dimension -> its own budget
    # dimension -> the evaluations at which its competition records errors, and our logs do too
    checkpoints: dict[int, tuple[int, ...]] = field(default_factory=dict)
    biases: dict[int, float] = field(default_factory=dict)  # function -> its optimal value
    competition: int = 0  # the year of the CEC competition that defines it
    optimum_term: str = "stated optimum"  # what a report calls each of `optima`
    tested: tuple[str, ...] = ()  # the built-in solvers whose paper's budget was for this suite
    by_finals: bool = False  # whether its field ranks solvers by final results, and not by speed
    variables: dict[int, tuple[str, ...]] = field(default_factory=dict)  # function -> their names
    units: dict[int, str] = field(default_factory=dict)  # function -> that of its value
    starts: dict[int, tuple[float, ...]] = field(default_factory=dict)  # function -> its `x0`

    def compares(self, instance: int) -> bool:
        """Whether an instance's errors mean the same as the others', so that cocopp reads it."""
        return not self.comparable or instance in self.comparable

    @property
    def log_format(self) -> LogFormat:
        """The suite's targets, and how its logs are read and laid out as files."""
        named = FORMATS[self.logs]
        return FEASIBLE if self.collection and named is CONSTRAINED else named

    @property
    def measure(self) -> str:
        """What a reader must know of errors and evaluations, if they are not as on bbob."""
        if not self.collection:
            return self.log_format.measure
        if not self.constrained:
            return ""
        apart = "a call of the objective and a call of the constraints are one evaluation each"
        joint = "the objective and the constraints at one point are one evaluation together"
        cost = joint if self.joint else apart
        if 0 < len(self.joint) < len(self.constrained):
            names = ", ".join(self.functions[f] for f in self.joint)
            cost = f"{joint} on {names}; elsewhere {apart}"
        return f"Only feasible points count, and {cost}."

    def sign(self, function: int) -> int:
        """What turns the values that solvers minimise into the user's, and back."""
        return -1 if function in self.maximized else 1

    def title(self, function: int, dimension: int) -> str:
        """A name for a problem that no other has."""
        name = self.functions[function]
        if self._namesakes[name] > 1:
            name = f"{name} ({function})"
        several = len(self.only_in.get(function, self.dimensions)) > 1
        return f"{name}, {dimension}-D" if several else name

    def with_unit(self, quantity: str, function: int) -> str:
        """Such as "Value (kg)"."""
        return f"{quantity} ({self.units[function]})" if function in self.units else quantity

    @property
    def initial_term(self) -> str:
        """What a report calls the initial solution of a collection."""
        centre = "the centre of the bounds"
        if len(self.starts) == len(self.functions):
            return "the given design"
        return f"the given design, or without one {centre}" if self.starts else centre

    @cached_property
    def _namesakes(self) -> Counter[str]:
        return Counter(self.functions.values())

    def __getstate__(self) -> dict[str, object]:
        """Without what is cached, since a suite's key is made from this."""
        return {name: value for name, value in vars(self).items() if name != "_namesakes"}

    def has(self, function: int, dimension: int) -> bool:
        return dimension in self.only_in.get(function, self.dimensions)


# A descriptive field is no part of a suite's key. A store that lacks it gets the default, and a
# built-in suite's is always today's.
_FIELDS = [known.name for known in fields(SuiteInfo)]
DESCRIPTIVE = tuple(_FIELDS[_FIELDS.index("coco") :])


class Suite(ABC):
    """A family of problems. It is pickled for the workers, so it holds settings and no caches."""

    info: SuiteInfo

    @abstractmethod
    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        """A fresh, logged objective for one trial. `seed` decides its noise, if it has any."""

    def require_packages(self) -> None:  # noqa: B027
        """Raise an `InputError` if the suite needs a package that is not installed."""

    def initial_error(self, function: int, dimension: int, instance: int) -> float:
        """The error of a trial that evaluates the initial solution and nothing else.

        This calls the function once. A collection has a `Sample` in its place.
        """
        engine = self.info.engines[-1]  # all give the same log, and the last is the quickest
        objective = self.open(function, dimension, instance, seed=0, engine=engine)
        try:
            objective.one(objective.initial)
        finally:
            log = objective.close()
        assert isinstance(log, Log)
        return self.info.log_format.final_error(log)
