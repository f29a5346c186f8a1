"""How cocopp's figures look: our solvers' styles, and mends for what a paper could not print."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

LEGEND = 14  # the characters of a name beside a runtime profile, if they tell it apart
MARGIN = 72  # the points that they have there


def set_looks(
    cocopp: Any, names: list[str], styles: Sequence[Mapping[str, str]], reference_colour: str
) -> None:
    """For the rest of this process. `names` are the solvers', each with one of the `styles`."""
    settings = cocopp.genericsettings
    for stock, ours in zip(settings.line_styles, styles, strict=False):
        stock.update(color=ours["colour"], marker=ours["marker"], linestyle=ours["line"], zorder=2)
    settings.reference_algorithm_styles["color"] = reference_colour  # its own is all but white
    fit_legend(settings, names)
    _label_major_ticks_only()
    _fit_loss_ratios(cocopp.pplogloss)
    _keep_legends_off_titles(cocopp.toolsdivers)


def fit_legend(settings: Any, names: list[str]) -> None:
    """cocopp cuts names to 9 characters. Longer ones need smaller letters, or leave the figure."""
    from matplotlib.textpath import TextPath

    apart = next(n for n in count(1) if len({name[:n] for name in names}) == len(set(names)))
    length = max(LEGEND, apart + 2)  # two more, as in cocopp, so that 0.75 is not shown as 0.7
    fits = MARGIN / max(TextPath((0, 0), name[:length], 1).get_extents().x1 for name in names)
    settings.len_of_names_in_pprldmany_legend = length
    settings.minmax_algorithm_fontsize = [min(s, fits) for s in settings.minmax_algorithm_fontsize]


def _label_major_ticks_only() -> None:
    """cocopp writes its own labels on a logarithmic axis: dimensions, or bare exponents.

    Where the axis is short, Matplotlib would print labels such as 4×10⁰ over them.
    """
    from matplotlib.scale import LogScale
    from matplotlib.ticker import NullFormatter

    stock = LogScale.set_default_locators_and_formatters

    def set_defaults(scale: LogScale, axis: Any) -> None:
        stock(scale, axis)
        axis.set_minor_formatter(NullFormatter())

    LogScale.set_default_locators_and_formatters = set_defaults  # type: ignore[method-assign,assignment]


def _fit_loss_ratios(pplogloss: Any) -> None:
    """Their fixed margin cuts off the title of the abscissa. Without it, they are laid out."""
    stock = pplogloss.save_figure

    def save_figure(*arguments: Any, **options: Any) -> None:
        options.pop("subplots_adjust", None)
        stock(*arguments, **options)

    pplogloss.save_figure = save_figure


def _keep_legends_off_titles(toolsdivers: Any) -> None:
    """A runtime distribution has its title within the axes, and adds it after the legend."""
    stock = toolsdivers.legend

    def legend(*arguments: Any, **options: Any) -> None:
        if options == {"loc": "best"}:
            options["bbox_to_anchor"] = 0, 0, 1, 0.92
        stock(*arguments, **options)

    toolsdivers.legend = legend
