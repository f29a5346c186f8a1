"""The sentences that the methods have for a collection of problems alone."""

from collections import Counter
from collections.abc import Iterator

from ....driver.label import Label
from ....driver.store.results import Results
from ....suites.suite import SuiteInfo
from ...words import counted, series
from .prose import Prose, joined, marked, plain


def problems(label: Label, suite: SuiteInfo) -> Prose:
    runs = Counter((id.function, id.dimension) for id in label.ids(suite))
    names = []
    for f, d in sorted(runs):
        title = suite.title(f, d)  # it has the dimension if the function has several
        has_several = len(suite.only_in.get(f, suite.dimensions)) > 1
        names.append(title if has_several else f"{title} ({counted(d, 'variable')})")
    most = max(runs.values())
    count = "one run" if most == 1 else f"{most} runs"
    if min(runs.values()) < most:
        count = f"up to {count}"
    if len(runs) > 1:
        count += " on each"
    return plain(f"{series(names)}, with {count}")


def measures(results: Results) -> Prose:
    """What an error is, and how the profiles are made."""
    said = [*_retests(results), *_optima(results), *_scales(results)]
    profiles = marked(
        "Data profiles [more2009profiles] and performance profiles [dolan2002profiles] count a run "
        "as successful once it has closed all but a given share of the gap between a starting "
        "value and the best value of any run. The starting value was that of "
        f"{results.suite.initial_term} or, if that was infeasible or left no gap, the median of "
        "the sample's feasible points, or failing that 100 scales from the best value."
    )
    return joined([plain(" ".join(said)), profiles])


def _retests(results: Results) -> Iterator[str]:
    functions: dict[int, set[int]] = {}
    for (f, _), gauge in sorted(results.gauges.items()):
        if gauge.retests:
            functions.setdefault(gauge.retests, set()).add(f)
    if not functions:
        return
    each = series(
        f"{counted(count, 'more time')} on {_named(results, sorted(these))}"
        for count, these in functions.items()
    )
    yield (
        "Because of noise, each run's final point (the last that its solver recommended, or else "
        f"the best that it saw) was evaluated {each}, outside the budget. The mean of these "
        "retests, without any that gave no number, was the run's result. Before its end, a run "
        "counted with the best value that it had seen, but never as better than that result."
    )


def _optima(results: Results) -> Iterator[str]:
    suite, functions = results.suite, _functions(results)
    if maximized := [f for f in functions if f in suite.maximized]:
        yield f"The objective was maximised for {_named(results, maximized)}."
    stated = [f for f in functions if f in suite.optima]
    origins = [(f"the {suite.optimum_term}", stated)]
    origins += [("the best value that any run found", [f for f in functions if f not in stated])]
    each = [
        origin if these == functions else f"{origin} for {_named(results, these)}"
        for origin, these in origins
        if these
    ]
    yield f"Errors were measured from {', and from '.join(each)}."


def _scales(results: Results) -> Iterator[str]:
    suite, gauges = results.suite, sorted(results.gauges.items())
    scales = series(f"{gauge.scale:g} for {suite.title(*cell)}" for cell, gauge in gauges)
    yield f"COCO's targets were multiplied by a scale, which was {scales}."
    if any(gauge.sample and not gauge.stated_scale for _, gauge in gauges):
        floor = ""
        if any(gauge.stated is not None and not gauge.stated_scale for _, gauge in gauges):
            floor = ", and at least 1 if the optimum was stated"
        yield (
            "Where none was stated, it was a power of ten taken from the spread of the values at a "
            "fixed sample of points, which was evaluated outside the budget"
            f"{floor}."
        )


def divided(results: Results) -> Prose:
    """For an experiment with built-in solvers."""
    gauges = sorted(results.gauges.items())
    titles = [results.suite.title(*cell) for cell, gauge in gauges if gauge.search_scale != 1]
    if not titles:
        return Prose()
    where = "" if len(titles) == len(gauges) else f" on {series(titles)}"
    return plain(f"bbob-arena's solvers saw the values divided by the scale{where}.")


def _functions(results: Results) -> list[int]:
    return sorted({trial.function for trial in results.trials})


def _named(results: Results, functions: list[int]) -> str:
    return series(results.suite.functions[f] for f in functions)
