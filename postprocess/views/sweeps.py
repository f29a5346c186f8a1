"""The score against the options that were swept, as in `wolves=5,10,20,40`."""

from collections.abc import Iterable, Iterator
from math import inf, isnan

from ...driver.label import Label
from ...solvers.common.spec import Spec, joined, parse
from ..comparison.lineup import Lineup
from ..comparison.scores import main_comparisons
from ..render.plot import Setting, Sweep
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
    alike: dict[object, dict[str, Spec]] = {}
    for label in labels:
        if label.spec:
            spec = parse(label.spec)[0]
            code = None if "adapter" in spec.options else label.source  # an adapter is part of it
            rest = label.seed, label.engine, label.restarts, label.budget
            key = spec.target, code, frozenset(spec.options), rest
            alike.setdefault(key, {})[label.name] = spec
    for specs in alike.values():
        name, first = next(iter(specs.items()))
        swept = tuple(o for o in first.options if len({s.options[o] for s in specs.values()}) > 1)
        family = {tuple(spec.options[o] for o in swept): label for label, spec in specs.items()}
        if len(swept) in (1, 2) and len(family) > len(swept):
            shared = {o: value for o, value in first.options.items() if o not in swept}
            heads = {label.partition(",")[0] for label in specs}
            solver = name.partition(",")[0] if len(heads) == 1 else first.target
            yield joined(solver, shared), swept, family


VIEW = View(place=20, page=page, figures=figures, kinds=("sweep",))
