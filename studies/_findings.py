"""What a study finds: claims with their verdicts, and the plots and tables behind them.

All text is plain: the page and the terminal escape it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, put to the test.

    `holds` is `rule` applied to our runs. It is None if the claim cannot be tested, and then `rule`
    says why.
    """

    statement: str
    published: str
    ours: str
    rule: str
    holds: bool | None

    @property
    def verdict(self) -> str:
        if self.holds is None:
            return "cannot be tested"
        return "holds" if self.holds else "does not hold"


@dataclass(frozen=True)
class Plot:
    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Table:
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Findings:
    """`notes` are paragraphs on the method: what the paper leaves open, and where we differ."""

    claims: Sequence[Claim]
    exhibits: Sequence[Plot | Table] = ()
    notes: Sequence[str] = ()
