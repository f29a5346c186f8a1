"""An experiment's methods, ready to paste into a paper: as text, as LaTeX, and their BibTeX."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ....driver.account.caveats import SCORES, Caveat, for_readers
from ....driver.account.solvers import optimiser_of
from ....driver.account.tuning import tunings
from ....driver.errors import Halted
from ....driver.files import write_atomically
from ....driver.store.results import Results
from ....suites.errors import InputError
from ...comparison.caveats import caveats
from ...comparison.lineup import Lineup
from ...comparison.memo import once
from ...read.solver import SolverData
from ..view import View
from . import collection, sentences
from .prose import Prose, joined, plain
from .references import GAPS, entries

ALL_REFERENCES = "all-references.bib"  # BibTeX refuses an entry that two of a paper's files have


class Methods(NamedTuple):
    text: str
    latex: str
    bibtex: str
    gaps: list[str]  # what the user has to add, in sentences


def methods(
    results: Results,
    said: Sequence[Caveat],
    compared: Sequence[SolverData] = (),
    tests: Prose | None = None,
) -> Methods:
    """A paragraph on what was run, with the caveats that were `said`, and one on its CPU time.

    `compared` are the data of other experiments, and `tests` says how solvers were compared.
    """
    gaps = []
    try:
        tuned = tunings(results)
    except (InputError, Halted, OSError):
        tuned, gaps = {}, ["State any tuning: the folder's record of it cannot be read."]
    setup = [
        sentences.experiment(results),
        sentences.solvers(results),
        sentences.reimplementations(results, {rival.label: rival.method for rival in compared}),
        sentences.tuning(results, tuned),
    ]
    if results.suite.collection:
        setup.insert(1, collection.measures(results))
        if any(map(sentences.credit, results.solvers)):
            setup.append(collection.divided(results))
    setup += [
        sentences.endings(results),
        # The caveat on the scores names the functions, which are stated already.
        *(plain(c.sentence) for c in for_readers(said) if c.numbers != SCORES),
        sentences.comparisons([rival.label for rival in compared if rival.has_runtimes]),
        tests or Prose(),
        sentences.software(results),
    ]
    paragraphs = [joined(setup), sentences.timing(results)] if results.trials else []
    paragraphs = [paragraph for paragraph in paragraphs if paragraph]
    cited = dict.fromkeys(key for paragraph in paragraphs for key in paragraph.cited)
    gaps += dict.fromkeys(_gaps(results, [rival.label for rival in compared], cited))
    comments = "".join(f"% {plain(gap).text}\n" for gap in gaps)
    wrapped = (
        textwrap.fill(paragraph.latex, 100, break_long_words=False, break_on_hyphens=False)
        for paragraph in paragraphs
    )
    return Methods(
        "\n\n".join(paragraph.text for paragraph in paragraphs) + "\n",
        comments + "\n\n".join(wrapped) + "\n",
        _bibtex(cited),
        gaps,
    )


@once
def of_report(lineup: Lineup) -> Methods:
    logged = [solver for solver in lineup.solvers if solver.origin]
    quoted = [rival for rival in lineup.quoted if rival.quoted]
    results = replace(lineup.results, gauges=lineup.results.gauges | lineup.gauges)
    return methods(results, caveats(lineup), logged + quoted, sentences.tests(lineup))


def write_methods(lineup: Lineup, folder: Path) -> None:
    written = of_report(lineup)
    write_atomically(folder / "methods.txt", written.text)
    write_atomically(folder / "methods.tex", written.latex)
    hint = f"% For several reports in one paper, use one {ALL_REFERENCES} in place of these files."
    write_atomically(folder / "references.bib", f"{hint}\n\n{written.bibtex}")
    write_atomically(folder / ALL_REFERENCES, _bibtex(entries()))


def _bibtex(keys: Iterable[str]) -> str:
    return "\n".join(entries()[key] + "\n" for key in keys)


def _gaps(results: Results, compared: list[str], cited: Iterable[str]) -> Iterator[str]:
    credits = {label.name: sentences.credit(label) for label in results.solvers}
    for label in results.solvers:
        if by_name := optimiser_of(label):
            yield f"Cite the method behind {by_name[1]}, which {by_name[0].title}'s manual names."
        elif not credits[label.name]:
            yield f"Describe {label.name}."
    yield from (f"Cite the authors of {name}." for name in compared)
    yield from (GAPS[key] for key in cited if key in GAPS)
    yield from (credit.gap for credit in credits.values() if credit and credit.gap)


VIEW = View(place=140, page=lambda lineup: of_report(lineup)._asdict(), needs_trials=False)
