"""The score against the options that were swept, as in `wolves=5,10,20,40`."""

from collections.abc import Iterable, Iterator
from math import inf, isnan

from ...driver.label import Label
from ...solvers.common.spec import joined
from ..comparison.lineup import Lineup
from ..comparison.scores import main_comparisons
from ..render.plot import Setting, Sweep
from .families import Variant, title_of, variants
from .view import Context, Drawing, View
from .wording import in_name


def sweeps(lineup: Lineup) -> Iterator[Sweep]:
    """Those among an experiment's labels, in each comparison that ranks two of their settings."""
    for number, (title, options, family) in enumerate(_families(lineup.results.solvers), 1):
        for comparison in main_comparisons(lineup):
            settings = [
                Setting(label, values, score=own.area, low=own.area_low, high=own.area_high)
                for values, label in family.items()
                if (own := comparison.score_of(label))
            ]
            if len(settings) < 2:
                continue
            settings.sort(key=lambda setting: [*map(_order, setting.values)])
            columns = zip(*(setting.values for setting in settings), strict=True)
            values = tuple(sorted(dict.fromkeys(column), key=_order) for column in columns)
            yield Sweep(
                number=number,
                title=title,
                dimension=comparison.dimension,
                options=options,
                values=values,
                numbers=list(map(_number_in, values[0])),
                settings=settings,
            )


def page(lineup: Lineup) -> Context | None:
    """The script takes the numbers of the values only where a logarithmic axis has them."""
    found = [
        sweep._asdict()
        | {"settings": [setting._asdict() for setting in sweep.settings]}
        | {"numbers": [n if n and 0 < n < inf else None for n in sweep.numbers]}
        for sweep in sweeps(lineup)
    ]
    return {"data": {"sweeps": found}} if found else None


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for sweep in sweeps(lineup):
        name = f"sweep-{sweep.number}{in_name(sweep.dimension)}"
        yield Drawing(name, sweep, dimension=sweep.dimension)


def _number_in(value: str) -> float | None:
    """None if the value is a word."""
    try:
        return None if isnan(number := float(value)) else number
    except ValueError:
        return None


def _order(value: str) -> tuple[bool, float]:
    number = _number_in(value)
    return number is None, number or 0


def _families(
    labels: Iterable[Label],
) -> Iterator[tuple[str, tuple[str, ...], dict[tuple[str, ...], str]]]:
    """For each sweep its title, its options, and its labels by their values of those options."""
    alike: dict[object, list[Variant]] = {}
    for variant in variants(labels):
        key = variant.code, frozenset(variant.given), *variant.conditions.values()
        alike.setdefault(key, []).append(variant)
    for group in alike.values():
        first = group[0]
        swept = tuple(o for o in first.given if len({v.given[o] for v in group}) > 1)
        family = {tuple(v.given[o] for o in swept): v.label for v in group}
        if len(swept) in (1, 2) and len(family) > len(swept):
            shared = {o: value for o, value in first.given.items() if o not in swept}
            solver = title_of(group)
            yield joined(solver, shared), swept, family


VIEW = View(place=20, page=page, figures=figures, kinds=("sweep",))
