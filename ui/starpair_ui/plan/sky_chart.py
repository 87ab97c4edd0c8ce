"""The whole sky with the chosen stars on it, and a finder field for each."""

from typing import TYPE_CHECKING

import numpy as np

from starpair.notation.constants import DEGREE, Array
from starpair.notation.printing import clock_minutes
from starpair.planning.plot_data import FINDER_RADIUS_RAD, Chart, Finder
from starpair_ui.look.theme import Theme

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COMPASS = {"N": (0, 1), "E": (-1, 0), "S": (0, -1), "W": (1, 0)}


def draw_chart(chart: Chart, figure: "Figure", theme: Theme) -> None:
    grid = figure.add_gridspec(2, 2, width_ratios=(2.2, 1))
    _whole_sky(chart, figure.add_subplot(grid[:, 0]), theme)
    for k, finder in enumerate(chart.finders):
        _finder(finder, chart.field_radius_deg, figure.add_subplot(grid[k, 1]), theme)


def _disc(axes: "Axes", radius: float, reach: float, title: str, theme: Theme) -> object:
    from matplotlib.patches import Circle

    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    axes.set_axis_off()
    return axes.add_patch(Circle((0, 0), radius, fill=False, edgecolor=theme.dim))


def _stars(axes: "Axes", points: Array, brightness: Array, theme: Theme) -> None:
    sizes = np.maximum(brightness, 0.9) ** 2
    axes.scatter(points[:, 0], points[:, 1], sizes, color=theme.text, linewidths=0, zorder=3)


def _whole_sky(chart: Chart, axes: "Axes", theme: Theme) -> None:
    from matplotlib.collections import LineCollection

    rim = _disc(axes, 1.0, 1.1, f"The sky at {clock_minutes(chart.clock_s)}", theme)
    lines = LineCollection(list(chart.dome.lines), colors=theme.dim, linewidths=0.45)
    axes.add_collection(lines, autolim=False)
    lines.set(clip_path=rim)
    _stars(axes, chart.dome.stars, 5.6 - chart.dome.magnitudes, theme)
    axes.plot(*chart.skyline.T, color=theme.dim, linestyle="--", linewidth=1)
    axes.plot(0, 0, "+", color=theme.dim)
    for name, (x, y) in _COMPASS.items():
        axes.text(1.06 * x, 1.06 * y, name, ha="center", va="center", fontweight="bold")
    box = {"facecolor": theme.base, "edgecolor": "none", "pad": 0.8}
    named = [(name, point, theme.east, 13) for name, point in chart.targets]
    if chart.moon is not None:
        named.append(("Moon", chart.moon, theme.dim, 9))
    for name, point, colour, size in named:
        axes.plot(*point, "o", color=colour, fillstyle="none", markersize=size, markeredgewidth=1.8)
        text = axes.annotate(name, tuple(point), (0, 11), textcoords="offset points", bbox=box)
        text.set(color=colour, fontweight="bold", ha="center", zorder=4, in_layout=False)


def _finder(finder: Finder, field_radius_deg: float, axes: "Axes", theme: Theme) -> None:
    from matplotlib.patches import Circle

    radius = FINDER_RADIUS_RAD / DEGREE
    title = f"{finder.pointing.star.name}: {2 * radius:g}° wide, zenith up"
    _disc(axes, radius, radius * 1.03, title, theme)
    axes.add_patch(Circle((0, 0), field_radius_deg, fill=False, edgecolor=theme.east))
    _stars(axes, finder.points_deg, 1.3 * (8.2 - finder.magnitudes), theme)
