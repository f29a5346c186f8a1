"""The numbers of a leaderboard, as tables of plain values. docs/leaderboard.md defines them."""

from typing import NamedTuple

from ...driver.account.caveats import Caveat
from ..stats.measures import rank
from .archive import short_name

# The sources of a `Place`. The first two are "the user's solvers".
EXPERIMENT, COMPARED, ARCHIVE, REFERENCE = "experiment", "compared", "archive", "reference"


class Place(NamedTuple):
    """A row of leaderboard.csv.

    An archived data set is ranked among the archived ones. Each of the user's solvers is ranked as
    if it alone joined them. Equal areas share the better rank. Tables show `position` instead,
    which ranks all rows together.
    """

    dimension: int
    budget: int
    solver: str
    source: str
    area: float
    rank: int | None  # None for the reference
    of: int | None  # the number of those ranked
    tied: int = 0  # archived data sets, other than itself, with the same area
    area_low: float | None = None  # the 95% interval of a user's solver, if it has one
    area_high: float | None = None
    rank_best: int | None = None  # the ranks of those two areas
    rank_worst: int | None = None
    own_budget: int | None = None  # of an archived data set, as far as the tables show it
    starts_at_origin: int = 0
    year: str = ""
    compare: str = ""  # the argument of --compare that fetches its full data
    position: int | None = None  # the rank among the archived data sets and all the user's solvers
    share: float = 0.0  # of the targets whose ERT lies within the budget
    share_rank: int | None = None  # as `rank` and `position`, by the share
    share_position: int | None = None
    share_tied: int = 0  # as `tied`
    caveat: str = ""  # what the ranks rest on, if that is less than the archive has

    @property
    def is_users(self) -> bool:
        return self.source in (EXPERIMENT, COMPARED)

    @property
    def title(self) -> str:
        return self.solver if self.is_users else short_name(self.solver)

    @property
    def ran_less(self) -> bool:
        """Whether its budget was smaller. Many runs stop a little short of theirs."""
        slack = 1 if self.source == EXPERIMENT else 0.9
        return self.own_budget is not None and self.own_budget < slack * self.budget


class Part(NamedTuple):
    """How one of the user's solvers does on a group of functions."""

    group: str
    area: float
    rank: int
    area_low: float | None = None
    area_high: float | None = None
    rank_best: int | None = None
    rank_worst: int | None = None


class Record(NamedTuple):
    """The best archived result on a function: an area, or the ERT of a target."""

    function: int
    target: float | None  # None for the area
    holder: int  # an index of `Contest.places`
    value: float


class Profile(NamedTuple):
    """One of the user's solvers, in detail."""

    place: int  # an index of `Contest.places`
    parts: list[Part]
    ranks: list[int]  # at each of `Contest.budgets` that lies within its own budget
    areas: list[float]  # on each function
    function_ranks: list[int]
    broken: list[tuple[Record, float]]  # each with its own, better value
    too_few: list[int]  # the functions on which it has too few trials for a record
    alike: list[tuple[int, float]]  # places, each with the typical factor between their ERTs


class Contest(NamedTuple):
    """The leaderboard of one dimension."""

    dimension: int
    budget: int
    functions: list[int]
    groups: list[str]
    budgets: list[int]  # of the plot of rank against budget
    places: list[Place]  # the best first
    group_areas: list[list[float]]  # by place and group
    records: list[Record]
    profiles: list[Profile]  # the best first
    usual_trials: int  # on a function: with fewer, a solver breaks no record there

    @property
    def size(self) -> int:
        """The number of rows that have a position."""
        return sum(place.position is not None for place in self.places)

    def span(self, place: Place) -> tuple[int, int] | None:
        """The positions of the ends of a solver's 95% interval, if they differ."""
        if place.area_low is None or place.area_high is None:
            return None
        others = [p.area for p in self.places if p.position and p is not place]
        best, worst = rank(place.area_high, others), rank(place.area_low, others)
        return None if best == worst else (best, worst)


class Board(NamedTuple):
    contests: list[Contest]
    limits: list[Caveat]
    warning: str = ""  # why there is no leaderboard, or why it is partial
    origin: str = ""  # of the tables

    @property
    def places(self) -> list[Place]:
        return [place for contest in self.contests for place in contest.places]
