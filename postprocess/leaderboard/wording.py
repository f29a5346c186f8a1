"""The leaderboard in sentences: its headline, and the limits of the comparison."""

from collections.abc import Iterable, Iterator

from ...driver.account.caveats import Caveat
from ..comparison.lineup import Lineup
from ..words import counted, in_dimensions, ordinal, percent, ranges, series
from .archive import Archive, short_name
from .field import Field
from .model import ARCHIVE, EXPERIMENT, Contest, Place

MEASURE = "ERT score"  # `Place.area` in words: the area is the score of the report's own ranking
MARKS = "† Its own budget was smaller. ○ It starts at the origin."


def caveat(field: Field, label: str | None) -> str:
    """What a rank rests on, if that is less than the archive has. It follows the rank."""
    parts = []
    if len(field.functions) < field.all_functions:
        parts.append(f"on only {len(field.functions)} of the {field.all_functions} functions")
    if label is not None and (count := field.fewest_trials(label)) < field.usual_trials:
        parts.append(
            f"with as few as {counted(count, 'trial')} on a function, not the usual "
            f"{field.usual_trials}"
        )
    if not field.complete:
        parts.append("with some of COCO's tables missing")
    return ", ".join(parts)


def by_share(place: Place) -> str:
    assert place.share_rank
    rank = ordinal(place.share_rank) if place.share else "last"
    if place.share_tied:
        rank = f"joint {rank}"
    share = percent(place.share)
    return f"By the share of targets with an ERT within the budget, {share}, it is {rank}."


def headline(place: Place) -> tuple[str, str]:
    """Where one of the user's solvers stands, and how sure that is."""
    assert place.rank
    where = f"in {place.dimension}-D at {counted(place.budget, 'evaluation')}"
    where += f", {place.caveat}" if place.caveat else ""
    if place.tied and not place.area:
        return f"{place.solver} is joint last of {place.of} {where}", (
            f"Like {_data_sets(place.tied)}, it has no ERT within the budget."
        )
    if place.rank_best is None or place.rank_worst is None:
        detail = "There are too few trials for an interval."
    elif place.rank_best == place.rank_worst:
        detail = "Its whole 95% interval has that rank."
    else:
        detail = (
            f"Its 95% interval spans {ordinal(place.rank_best)} to {ordinal(place.rank_worst)}."
        )
    if place.tied:
        detail += f" It ties with {_data_sets(place.tied)}."
    detail += f" {by_share(place)}"
    if (place.position, place.share_position) != (place.rank, place.share_rank):
        assert place.position and place.share_position
        detail += (
            f" With your other solvers counted, it is {ordinal(place.position)} by {MEASURE} and "
            f"{ordinal(place.share_position)} by share."
        )
    if place.ran_less:
        detail += f" Its own budget is only {place.own_budget:,}."
    return f"{place.solver} is {ordinal(place.rank)} of {place.of} by {MEASURE} {where}", detail


def featured(contest: Contest, against: str) -> Place:
    """The solver that the report is about. Where that has no place, the experiment's best."""
    named = (place for place in contest.places if place.is_users and place.solver == against)
    return next(named, None) or next(p for p in contest.places if p.source == EXPERIMENT)


def shortlist(contest: Contest, best: int) -> list[Place]:
    """The best archived data sets, the reference and the user's solvers, in their order."""
    top = [place for place in contest.places if place.source == ARCHIVE][:best]
    return [place for place in contest.places if place.source != ARCHIVE or place in top]


def marks(place: Place) -> str:
    return ("†" if place.ran_less else "") + ("○" if place.starts_at_origin else "")


def limits(
    lineup: Lineup, archive: Archive, fields: list[Field], contests: list[Contest]
) -> Iterator[Caveat]:
    """What the comparison cannot show, as far as it holds for this experiment."""
    yield Caveat("Missing data sets.", " ".join(_missing(lineup, archive, fields)))
    if few := {f.dimension: f.functions for f in fields if f.functions != archive.functions}:
        which = _by_dimension((d, ranges(functions, "f")) for d, functions in few.items())
        yield Caveat(
            "Some functions only.",
            f"The ranks rest on {which}. They are no ranks on the whole suite, which has "
            f"{len(archive.functions)} functions.",
        )
    if twins := {label: twin for field in fields for label, twin in field.twins.items()}:
        each = series(f"{label} as {short_name(twin.name)}" for label, twin in twins.items())
        yield Caveat(
            "Counted once.",
            f"Compared data that the archive has too stand under their published names: {each}.",
        )
    yield from _few_trials(fields, fields[0].usual_trials)
    archived = [[place for place in c.places if place.source == ARCHIVE] for c in contests]
    less = [(places[0].dimension, sum(p.ran_less for p in places)) for places in archived]
    if any(count for _, count in less):
        yield Caveat(
            "Smaller budgets.",
            "Some archived runs were cut off before the leaderboard's budget, and might have "
            f"reached more: {_by_dimension((d, str(n)) for d, n in less if n)}. They are marked †. "
            "The tables show a budget only through the length of trials that failed.",
        )
    if starters := {(p.solver, p.year) for ps in archived for p in ps if p.starts_at_origin}:
        yield Caveat(
            "Starts at the origin.",
            f"At least {_data_sets(len(starters))} began at or near the centre of the domain, "
            "which reaches some targets with the first evaluation (on bbob, above all on f19). "
            "The mark ○ shows which. Those targets count here, unlike in the report's own ranking.",
        )
    used = ranges(
        t.instance for f in fields for s in f.trials.values() for c in s.values() for t in c
    )
    yield Caveat(
        "Other instances.",
        f"The trials here ran on instances {used}. Each archived data set ran on those of its "
        "year, which the tables do not list. The intervals cover the chance in your trials alone; "
        "the archived scores are uncertain too, so neighbouring ranks differ by chance.",
    )


def _missing(lineup: Lineup, archive: Archive, fields: list[Field]) -> Iterator[str]:
    years = sorted({data_set.date for data_set in archive.data_sets})
    span = years[0] if len(years) == 1 else f"{years[0]} to {years[-1]}"
    yield f"The tables hold {_data_sets(len(archive.data_sets))}{f', of {span}' if span else ''}."
    yield from archive.gaps
    yield "COCO's archive may have others, for which no tables were found."
    unranked = [(f.dimension, len(archive.data_sets) - len(f.rivals)) for f in fields]
    if counts := _by_dimension((d, str(n)) for d, n in unranked if n):
        yield f"Those that lack one of the experiment's functions are not ranked: {counts}."
    if absent := sorted(set(lineup.budgets) - {field.dimension for field in fields}):
        yield f"No data set has the experiment's functions in {in_dimensions(absent)}."


def _few_trials(fields: list[Field], usual: int) -> Iterator[Caveat]:
    fewest: dict[str, int] = {}
    for field in fields:
        for label in field.trials:
            count = field.fewest_trials(label)
            if count < fewest.get(label, usual):
                fewest[label] = count
    if fewest:
        yield Caveat(
            "Few trials.",
            f"Most archived data sets have {usual} trials on each function, and "
            f"{series(fewest)} as few as {min(fewest.values())}. An ERT from few trials is rough: "
            "it misses rare successes, and so it breaks no record.",
        )


def _data_sets(count: int) -> str:
    return counted(count, "archived data set")


def _by_dimension(texts: Iterable[tuple[int, str]]) -> str:
    """Such as "3 in 2-D and 5-D; 7 in 10-D"."""
    where: dict[str, list[int]] = {}
    for dimension, text in texts:
        where.setdefault(text, []).append(dimension)
    return "; ".join(f"{text} in {in_dimensions(found)}" for text, found in where.items())
