"""The pair diagram: zenith distance and azimuth against sidereal time, on screen and on paper."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Signal

from starpair.notation.constants import DEGREE, TAU
from starpair.notation.printing import clock_minutes, clock_text
from starpair.planning.plot_data import Curve, Diagram
from starpair.planning.programme_item import ProgrammeItem
from starpair.report.programme import DIAGRAMS
from starpair_ui.look.theme import Theme
from starpair_ui.widgets.figures import FigureView

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase

_MINUTE_STEPS = (1, 2, 5, 10, 20, 30, 60, 120, 180)
_DEGREE_STEPS = (*(m / 60 for m in (1, 2, 5, 10, 20, 30)), 1, 2, 5, 10, 20, 45, 90)
_DECIMAL_STEPS = tuple(k * 10.0**power for power in range(-2, 4) for k in (1, 2, 5))


def _ticks(low: float, high: float, steps: Sequence[float], most: int) -> list[float]:
    step = next((step for step in steps if (high - low) / step <= most), steps[-1])
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


class Plotted:
    """One diagram in a figure. `show` moves the line and the marks to an item of its stars.

    The east or south star is red, solid and round, the other black, dashed and square, so that
    they stay apart in black and white and at night.
    """

    def __init__(self, figure: "FigureBase", diagram: Diagram, theme: Theme, small: bool) -> None:
        self.diagram, self._theme, self._small = diagram, theme, small
        self.heights, below = figure.subplots(2, 1, sharex=True, height_ratios=(2.1, 1))
        self.line = self.heights.axhline(np.nan, color=theme.accent, linewidth=1.3)
        self._label = self._text(self.heights, theme.accent, self.heights.get_yaxis_transform())
        self.moving: list[Any] = [self.line, self._label]
        self._marks: list[tuple[Curve, list[tuple[Any, Any, Any]]]] = []
        self._bearings = [below, *(below.twinx() for _ in diagram.curves[1:])]
        for k, curve in enumerate(diagram.curves):
            self._curve(curve, self._bearings[k], k)
        low, high = self._range([curve.zenith_distance_rad for curve in diagram.curves], 0.1)
        top = low - (high - low) * 0.14  # room for the legend
        self._angle_axis(self.heights, (high, top), 5 if small else 7, 0.0)
        self.heights.set_ylabel("Zenith distance")
        self.heights.legend(
            loc="upper center",
            ncols=2,
            frameon=False,
            borderaxespad=0.1,
            columnspacing=1,
            fontsize="small" if small else None,
        )
        self._time_axis(below, diagram.sidereal_s, "Sidereal time")
        self._time_axis(self.heights.twiny(), diagram.clock_s, "Clock")
        for axes in (self.heights, below):
            axes.grid(True)
        self.show(diagram.item)

    def show(self, item: ProgrammeItem) -> None:
        units, stars = self.diagram.units, {p.star.index: p for p in item.stars}
        z = float(np.mean([p.zenith_distance_rad for p in item.stars]))
        self.line.set_ydata([z, z])
        self._label.xy = (0.0, z)
        self._label.set(text=f"z = {units.angle(z, -1)}", position=(4, 4))
        for artist in (self.line, self._label):
            artist.set_visible(item.recipe.movable)
        for curve, marks in self._marks:
            pointing = stars[curve.pointing.star.index]
            x = self.diagram.sidereal_of(pointing.time_s)
            azimuth = float(np.interp(x, self.diagram.sidereal_s, curve.azimuth_rad))
            time = clock_text(np.interp(x, self.diagram.sidereal_s, self.diagram.clock_s))
            if not item.recipe.movable:
                time += f"\n{units.angle(pointing.zenith_distance_rad, -1)}"
            bearing = units.azimuth(pointing.azimuth_rad, -1)
            shown = (pointing.zenith_distance_rad, time), (azimuth, bearing)
            way = -1 if pointing is item.stars[0] and len(stars) > 1 else 1
            for (upright, dot, text), (y, words) in zip(marks, shown, strict=True):
                upright.set_xdata([x, x])
                dot.set_data([x], [y])
                text.xy = (x, y)
                low = dot.axes.transLimits.transform((x, y))[1] < 0.3
                text.set(text=words, position=(7 * way, 5 if low else -5))
                text.set_verticalalignment("bottom" if low else "top")
                text.set_horizontalalignment("right" if way < 0 else "left")

    def _curve(self, curve: Curve, below: "Axes", k: int) -> None:
        colour = self._theme.east if curve.leading else self._theme.west
        style: Any = {"color": colour, "linestyle": "-" if curve.leading else "--"}
        name, x = curve.pointing.star.name, self.diagram.sidereal_s
        self.heights.plot(x, curve.zenith_distance_rad, label=f"{name} ({curve.side})", **style)
        below.plot(x, curve.azimuth_rad, **style)
        low, high = self._range([curve.azimuth_rad], 0.3)
        # Two stars' azimuths often run parallel; each gets its own scale, shifted apart.
        shift = (high - low) * 0.15 * (1 - 2 * k) * (len(self.diagram.curves) - 1)
        self._angle_axis(below, (low - shift, high - shift), 5, self.diagram.units.azimuth_zero_rad)
        below.set_ylabel(f"A, {name}", color=colour)
        marks = []
        for axes in (self.heights, below):
            upright = axes.axvline(x[0], color=colour, linewidth=0.8, linestyle=":")
            (dot,) = axes.plot([], [], "o" if curve.leading else "s", color=colour, markersize=5.5)
            uppermost = axes if axes is self.heights else self._bearings[-1]
            marks.append((upright, dot, self._text(uppermost, colour, axes.transData)))
            self.moving += marks[-1]
        self._marks.append((curve, marks))

    def _text(self, axes: "Axes", colour: str, coordinates: Any) -> Any:
        box = {"facecolor": self._theme.base, "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
        text = axes.annotate(
            "", (0, 0), (0, 0), coordinates, "offset points", color=colour, bbox=box
        )
        text.set(in_layout=False, fontweight="bold", fontsize="small" if self._small else "medium")
        return text

    @staticmethod
    def _range(curves: Sequence[Any], margin: float) -> tuple[float, float]:
        low, high = float(np.min(curves)), float(np.max(curves))
        spare = max((high - low) * margin, 0.02 * DEGREE)
        return low - spare, high + spare

    def _angle_axis(self, axes: "Axes", ends: tuple[float, float], most: int, zero: float) -> None:
        name, size_rad = self.diagram.units.axis_unit
        low, high = ((end - zero) / size_rad for end in sorted(ends))
        ticks = _ticks(low, high, _DEGREE_STEPS if name == "°" else _DECIMAL_STEPS, most)
        if axes is self.heights:
            ticks = [tick for tick in ticks if tick >= 0]
        values = [round(tick, 6) % round(TAU / size_rad) for tick in ticks]
        if name != "°":
            labels = [f"{value:g} {name}" for value in values]
        elif all(value == int(value) for value in values):
            labels = [f"{value:g}°" for value in values]
        else:
            labels = ["{}° {:02}′".format(*divmod(round(value * 60), 60)) for value in values]
        axes.set_yticks([tick * size_rad + zero for tick in ticks], labels)
        axes.set_ylim(*ends)

    def _time_axis(self, axes: "Axes", seconds: Any, title: str) -> None:
        minutes = _ticks(seconds[0] / 60, seconds[-1] / 60, _MINUTE_STEPS, 5 if self._small else 10)
        axes.set_xticks([m * 60 for m in minutes], [clock_minutes(m * 60) for m in minutes])
        axes.set_xlim(seconds[0], seconds[-1])
        axes.set_xlabel(title, labelpad=2)


def draw_diagrams(subject: Sequence[tuple[str, Diagram]], figure: "Figure", theme: Theme) -> None:
    """For paper: up to two side by side."""
    for part, (title, diagram) in zip(
        np.ravel(np.array(figure.subfigures(1, 2))), subject, strict=False
    ):
        part.suptitle(title, fontweight="bold", fontsize="medium")
        Plotted(part, diagram, theme, small=True)


PAINTERS = {DIAGRAMS: draw_diagrams}


class DiagramView(FigureView):
    """`dragged` carries the zenith distance under the pointer; `released` ends the drag."""

    dragged = Signal(float)
    released = Signal()

    def __init__(self) -> None:
        super().__init__(self._fill)
        self.diagram: Diagram | None = None
        self.plotted: Plotted | None = None
        self.dragging = False
        self._item: ProgrammeItem | None = None
        self._background: Any = None
        self.canvas_made.connect(self._listen)

    def show_diagram(self, diagram: Diagram | None) -> None:
        self.diagram, self._item = diagram, diagram.item if diagram else None
        self.redraw()

    def redraw(self) -> None:
        if self.canvas or self.diagram:  # until then the search's thread is loading matplotlib
            super().redraw()

    def move_to(self, item: ProgrammeItem) -> None:
        """Repaint only the line and the marks."""
        self._item = item
        if self.canvas and self.plotted and self.plotted.diagram is self.diagram:
            self.plotted.show(item)
            if self._background is not None:
                self.canvas.restore_region(self._background)
                self._paint_moving()
                self.canvas.update()

    def _fill(self, figure: "Figure", theme: Theme) -> None:
        self.plotted = self._background = None
        if self.diagram and self._item:
            self.plotted = Plotted(figure, self.diagram, theme, small=False)
            self.plotted.show(self._item)
            for artist in self.plotted.moving:
                artist.set_animated(True)

    def _listen(self) -> None:
        assert self.canvas
        self.canvas.mpl_connect("draw_event", self._drawn)
        self.canvas.mpl_connect("button_press_event", self._press)
        self.canvas.mpl_connect("motion_notify_event", self._drag)
        self.canvas.mpl_connect("button_release_event", self._release)

    def _drawn(self, event: Any) -> None:
        if self.canvas and self.plotted:
            self._background = self.canvas.copy_from_bbox(self.canvas.figure.bbox)
            self._paint_moving()

    def _paint_moving(self) -> None:
        assert self.canvas and self.plotted
        for artist in sorted(self.plotted.moving, key=lambda artist: artist.get_zorder()):
            self.canvas.figure.draw_artist(artist)

    def _press(self, event: Any) -> None:
        if self.plotted and self.plotted.diagram.item.recipe.movable:
            self.dragging = self.plotted.heights.bbox.contains(event.x, event.y)
            self._drag(event)

    def _drag(self, event: Any) -> None:
        if self.dragging and self.plotted:
            axes = self.plotted.heights
            y = np.clip(event.y, axes.bbox.y0, axes.bbox.y1)
            self.dragged.emit(float(axes.transData.inverted().transform((event.x, y))[1]))

    def _release(self, event: Any) -> None:
        if self.dragging:
            self.dragging = False
            self.released.emit()
