"""Drawing the core's plain descriptions of plots on screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from starpair.reduction.blocks import Plot
from starpair.sky.instants import moment_of
from starpair_ui.look.theme import Theme

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINT_LABELS = 30


def draw_plots(plots: Sequence[Plot], figure: "Figure", theme: Theme) -> None:
    """One above the other."""
    for number, plot in enumerate(plots, 1):
        _draw(plot, figure.add_subplot(len(plots), 1, number), theme)


def _draw(plot: Plot, axes: "Axes", theme: Theme) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.ticker import MaxNLocator

    styles: dict[str, dict[str, Any]] = {
        "points": {"marker": "o", "linestyle": "", "markersize": 4.5, "color": theme.accent},
        "open": {
            "marker": "s",
            "linestyle": "",
            "markersize": 5,
            "fillstyle": "none",
            "color": theme.east,
        },
        "crosses": {"marker": "x", "linestyle": "", "markersize": 7, "color": theme.warning},
        "line": {"linewidth": 0.9, "color": theme.dim},
        "dashed": {"linewidth": 1.0, "linestyle": "--", "color": theme.dim},
        "bold": {"linewidth": 1.8, "color": theme.east},
    }
    if plot.zero_line:
        axes.axhline(0, color=theme.dim, linewidth=0.8)
    for series in plot.series:
        x: Any = [moment_of(mjd) for mjd in series.x] if plot.dates else series.x
        axes.plot(x, series.y, label=series.label or None, **styles[series.style])
        if len(series.point_labels) <= MOST_POINT_LABELS:
            for *point, text in zip(x, series.y, series.point_labels, strict=False):
                axes.annotate(
                    text, (point[0], point[1]), (4, 4), textcoords="offset points", fontsize="small"
                )
    if plot.dates:
        locator = AutoDateLocator(minticks=3, maxticks=8)
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    elif plot.series and all(isinstance(x, int) for x in plot.series[0].x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if plot.square:
        axes.set_aspect("equal", "datalim")
    axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label)
    axes.margins(0.06, 0.12)
    axes.grid(True)
    if any(series.label for series in plot.series):
        axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), fontsize="small", frameon=False)
