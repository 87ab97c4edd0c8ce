"""Drawing the core's plain descriptions of plots on screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from starpair.reduction.blocks import Plot
from starpair_ui.look.theme import Theme
from starpair_ui.widgets.ticks import date_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINT_LABELS = 30
_DATE_EMS = 7.0  # a date and the space after it
_HALF_HOUR_DAYS = 1 / 48


def draw_plots(plots: Sequence[Plot], figure: "Figure", theme: Theme) -> None:
    """One above the other."""
    for number, plot in enumerate(plots, 1):
        _draw(plot, figure.add_subplot(len(plots), 1, number), theme)


def _draw(plot: Plot, axes: "Axes", theme: Theme) -> None:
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
        axes.plot(series.x, series.y, label=series.label or None, **styles[series.style])
        if len(series.point_labels) <= MOST_POINT_LABELS:
            for *point, text in zip(series.x, series.y, series.point_labels, strict=False):
                axes.annotate(
                    text, (point[0], point[1]), (4, 4), textcoords="offset points", fontsize="small"
                )
    if plot.dates:
        _date_axis(axes, [x for series in plot.series for x in series.x])
    elif plot.series and all(isinstance(x, int) for x in plot.series[0].x):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if plot.square:
        axes.set_aspect("equal", "datalim")
    axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label)
    axes.margins(0.06, 0.12)
    axes.grid(True)
    if any(series.label for series in plot.series):
        axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0), fontsize="small", frameon=False)


def _date_axis(axes: "Axes", mjds: Sequence[float]) -> None:
    """With the ticks of the printed plot. Matplotlib's own name only the last month in view."""
    from matplotlib import rcParams
    from matplotlib.ticker import FuncFormatter, Locator

    labels: dict[float, str] = {}

    class Dates(Locator):
        def __call__(self) -> list[float]:
            em_px = rcParams["font.size"] * axes.figure.dpi / 72
            ticks = date_ticks(*axes.get_xlim(), max(int(axes.bbox.width / em_px / _DATE_EMS), 3))
            labels.update(ticks)
            return [tick.value for tick in ticks]

    if mjds and min(mjds) == max(mjds):
        axes.set_xlim(mjds[0] - _HALF_HOUR_DAYS, mjds[0] + _HALF_HOUR_DAYS)
    axes.xaxis.set_major_locator(Dates())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda mjd, _: labels.get(mjd, "")))
