"""The leaderboard of one dimension: areas, ranks, records and likenesses, all from ERTs."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf, log, log10

import numpy as np

from ...suites.objective import Array
from ..comparison.lineup import ALL, Lineup
from ..stats.measures import rank
from ..words import ranges
from .archive import compare_argument
from .field import Field, starts_at_origin
from .model import (
    ARCHIVE,
    COMPARED,
    EXPERIMENT,
    REFERENCE,
    Contest,
    Part,
    Place,
    Profile,
    Record,
)
from .wording import caveat

DIGITS = 6  # of the tables' ratios. Areas that agree to so many decimals are a tie.
ALIKE = 5  # the number of look-alikes that a profile names


def credit(erts: Array, budget: int) -> Array:
    """max(0, 1 − log ERT / log B): 1 for a target reached at once, 0 at the budget or beyond."""
    return np.maximum(0, 1 - np.log(np.maximum(erts, 1)) / log(max(budget, 2)))


def area(erts: Array, budget: int) -> Array:
    """The mean credit over the last two axes, which are the functions and the targets."""
    return credit(erts, budget).mean(axis=(-2, -1)).round(DIGITS)


def share(erts: Array, budget: int) -> Array:
    """The share of ERTs within the budget, over the same two axes."""
    return np.round((erts.round(2) <= budget).mean(axis=(-2, -1)), DIGITS)


def contest(lineup: Lineup, field: Field) -> Contest:
    budget, rivals = field.budget, area(field.erts, field.budget)
    columns = _columns(lineup, field)
    erts = {label: field.erts_of(label) for label in field.trials}
    parts = {label: _parts(field, label, erts[label], columns) for label in field.trials}

    entries = [(_users(lineup, field, s, erts[s], parts[s][0], rivals), erts[s]) for s in erts]
    entries += zip(_archived(field, rivals), field.erts, strict=True)
    if field.reference is not None:
        best = float(area(field.reference, budget))
        label = lineup.suite.log_format.reference
        place = Place(field.dimension, budget, label, REFERENCE, best, None, None)
        entries.append((place, field.reference))
    order = sorted(range(len(entries)), key=lambda i: (-entries[i][0].area, i < len(erts)))
    places, all_erts = [entries[i][0] for i in order], np.array([entries[i][1] for i in order])
    places = _completed(field, places, all_erts)
    rival_places: list[int] = np.argsort(order)[len(erts) :][: len(field.rivals)].tolist()

    records = list(_records(field, rival_places))
    budgets = _budgets(field.dimension, budget, lineup.own_budgets(field.dimension))
    by_budget = {b: area(field.erts, b) for b in budgets}
    by_function = area(field.erts[:, :, None], budget)
    profiles = []
    for i, place in enumerate(places):
        if place.is_users:
            own, areas = all_erts[i], area(all_erts[i][:, None], budget)
            within = [b for b in budgets if b <= max(budget, place.own_budget or inf)]
            trials = field.trials[place.solver]
            too_few = [f for f in field.functions if len(trials[f]) < field.usual_trials]
            profile = Profile(
                i,
                parts[place.solver],
                ranks=[_plotted_rank(area(own, b), by_budget[b]) for b in within],
                areas=areas.tolist(),
                function_ranks=[rank(*pair) for pair in zip(areas, by_function.T, strict=True)],
                broken=list(
                    _broken(field, own, areas, [r for r in records if r.function not in too_few])
                ),
                too_few=too_few,
                alike=_alike(field, own, rival_places),
            )
            profiles.append(profile)
    group_areas = np.transpose([area(all_erts[:, c], budget) for c in columns.values()])
    return Contest(
        field.dimension,
        budget,
        field.functions,
        list(columns),
        budgets,
        places,
        group_areas.tolist(),
        records,
        profiles,
        field.usual_trials,
    )


def _completed(field: Field, places: list[Place], erts: Array) -> list[Place]:
    """With their shares, their positions among each other, and their caveats."""
    areas, shares = np.array([place.area for place in places]), share(erts, field.budget)
    ranked = np.array([place.source != REFERENCE for place in places])
    archived = np.array([place.source == ARCHIVE for place in places])
    return [
        place._replace(
            position=rank(place.area, areas[ranked]) if place.rank else None,
            share=float(own),
            share_rank=rank(own, shares[archived]) if place.rank else None,
            share_position=rank(own, shares[ranked]) if place.rank else None,
            share_tied=int((shares[archived] == own).sum()) - (place.source == ARCHIVE),
            caveat=caveat(field, place.solver if place.is_users else None),
        )
        for place, own in zip(places, shares, strict=True)
    ]


def _plotted_rank(value: Array, rivals: Array) -> int:
    """An area of 0 is drawn last: at a tiny budget it would share a good rank with most rivals."""
    return rank(value, rivals) if value else len(rivals) + 1


def _columns(lineup: Lineup, field: Field) -> dict[str, list[int]]:
    """Each group's places among the functions. All of them come first, then the non-separable."""
    functions = field.functions
    chosen = {ALL: functions}
    rest = [f for f in functions if f not in lineup.suite.groups.get("separable", ())]
    if 0 < len(rest) < len(functions):
        chosen[f"non-separable, {ranges(rest, 'f')}"] = rest
    chosen |= {
        p.group: p.functions for p in lineup.subsets(field.problems) if p.functions != functions
    }
    return {title: [functions.index(f) for f in group] for title, group in chosen.items()}


def _parts(field: Field, label: str, erts: Array, columns: Mapping[str, list[int]]) -> list[Part]:
    replicates = field.resampled_erts(label)
    credits = None if replicates is None else credit(replicates, field.budget).mean(axis=2)
    parts = []
    for title, group in columns.items():
        value = float(area(erts[group], field.budget))
        rivals = area(field.erts[:, group], field.budget)
        part = Part(title, value, rank(value, rivals))
        if credits is not None:
            low, high = _interval(value, credits[:, group].mean(axis=1))
            ranks = rank(high, rivals), rank(low, rivals)
            part = Part(title, value, part.rank, low, high, *ranks)
        parts.append(part)
    return parts


def _interval(value: float, replicates: Array) -> tuple[float, float]:
    """The middle 95% of the replicates, moved so that their median is the value.

    The area is no plain mean, so resampling shifts it a little on each target, and shifts add up.
    """
    low, median, high = np.quantile(replicates, [0.025, 0.5, 0.975])
    bounds = np.clip([value + low - median, value + high - median], 0, 1).round(DIGITS)
    return float(bounds[0]), float(bounds[1])


def _users(
    lineup: Lineup, field: Field, label: str, erts: Array, total: Part, rivals: Array
) -> Place:
    solver = lineup.by_label[label]
    return Place(
        field.dimension,
        field.budget,
        label,
        COMPARED if solver.origin else EXPERIMENT,
        total.area,
        total.rank,
        of=len(rivals) + 1,
        tied=int((rivals == total.area).sum()),
        area_low=total.area_low,
        area_high=total.area_high,
        rank_best=total.rank_best,
        rank_worst=total.rank_worst,
        own_budget=solver.budgets.get(field.dimension),
        starts_at_origin=int(starts_at_origin(erts, field.hard).any()),
    )


def _archived(field: Field, areas: Array) -> Iterator[Place]:
    for i, rival in enumerate(field.rivals):
        yield Place(
            field.dimension,
            field.budget,
            rival.name,
            ARCHIVE,
            float(areas[i]),
            rank(areas[i], areas),
            of=len(areas),
            tied=int((areas == areas[i]).sum()) - 1,
            own_budget=round(field.budgets[i]) or None,
            starts_at_origin=int(field.at_origin[i]),
            year=rival.date,
            compare=compare_argument(rival.name),
        )


def _budgets(dimension: int, budget: int, own: Mapping[str, int]) -> list[int]:
    """Four to a decade, from 10·D (from D, for a small budget) up to the largest of all."""
    most = max(budget, *own.values())
    steps = range(4 if budget >= 100 * dimension else 0, int(4 * log10(most / dimension)) + 1)
    even = (round(dimension * 10 ** (step / 4)) for step in steps)
    return sorted({*even, budget, *own.values()})


def _records(field: Field, places: Sequence[int]) -> Iterator[Record]:
    """Of equal results, the earliest holds the record."""
    for i, f in enumerate(field.functions):
        areas = area(field.erts[:, i, None], field.budget)
        if areas.any():
            yield Record(f, None, places[int(areas.argmax())], float(areas.max()))
        for target, erts in zip(field.targets, field.erts[:, i].T.round(2), strict=True):
            if erts.min() < inf:
                yield Record(f, target, places[erts.argmin()], float(erts.min()))


def _broken(
    field: Field, erts: Array, areas: Array, records: list[Record]
) -> Iterator[tuple[Record, float]]:
    for record in records:
        i = field.functions.index(record.function)
        if record.target is None:
            if areas[i] > record.value:
                yield record, float(areas[i])
        elif (ert := float(erts[i, field.targets.index(record.target)].round(2))) < record.value:
            yield record, ert


def _alike(field: Field, erts: Array, places: Sequence[int]) -> list[tuple[int, float]]:
    """The rivals with the nearest ERTs, cut off at the budget, on targets that either reaches."""
    own, others = credit(erts, field.budget), credit(field.erts, field.budget)
    if not own.any():
        return []
    reached = ((own > 0) | (others > 0)).sum(axis=(1, 2))
    factors = float(field.budget) ** (np.abs(others - own).sum(axis=(1, 2)) / reached)
    return [
        (places[i], round(float(factors[i]), 2)) for i in factors.argsort(kind="stable")[:ALIKE]
    ]
