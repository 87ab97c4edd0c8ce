"""The pair diagram: zenith distance and azimuth against sidereal time."""

from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Signal

from starpair.planning.plot_data import Curve, Diagram
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.look.theme import Theme
from starpair_ui.plan.diagram_scales import Scale, almucantar, azimuth_scale, marks, zenith_scale
from starpair_ui.widgets.figures import FigureView
from starpair_ui.widgets.ticks import clock_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase


class Plotted:
    """One diagram in a figure. `show` moves the line and the marks to an item of its stars.

    The east or south star is red, solid and round, the other black, dashed and square, so that
    they stay apart in black and white and at night.
    """

    def __init__(self, figure: "FigureBase", diagram: Diagram, theme: Theme) -> None:
        self.diagram, self._theme = diagram, theme
        self.heights, below = figure.subplots(2, 1, sharex=True, height_ratios=(2.1, 1))
        self.line = self.heights.axhline(np.nan, color=theme.accent, linewidth=1.3)
        self._label = self._text(self.heights, theme.accent, self.heights.get_yaxis_transform())
        self.moving: list[Any] = [self.line, self._label]
        self._marks: list[tuple[Curve, list[tuple[Any, Any, Any]]]] = []
        self._bearings = [below, *(below.twinx() for _ in diagram.curves[1:])]
        for k, curve in enumerate(diagram.curves):
            self._curve(curve, self._bearings[k], k)
        self._angle_axis(self.heights, zenith_scale(diagram, 7))
        self.heights.set_ylabel("Zenith distance")
        self.heights.legend(
            loc="upper center",
            ncols=2,
            frameon=False,
            borderaxespad=0.1,
            columnspacing=1,
        )
        self._time_axis(below, diagram.sidereal_s, "Sidereal time")
        self._time_axis(self.heights.twiny(), diagram.clock_s, "Clock")
        for axes in (self.heights, below):
            axes.grid(True)
        self.show(diagram.item)

    def show(self, item: ProgrammeItem) -> None:
        z, label = almucantar(self.diagram, item)
        self.line.set_ydata([z, z])
        self._label.xy = (0.0, z)
        self._label.set(text=label, position=(4, 4))
        for artist in (self.line, self._label):
            artist.set_visible(item.recipe.movable)
        for curve, artists in self._marks:
            shown = marks(self.diagram, curve, item)
            for (upright, dot, text), (x, y, words, way) in zip(artists, shown, strict=True):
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
        self._angle_axis(below, azimuth_scale(self.diagram, k))
        below.set_ylabel(f"A, {name}", color=colour)
        artists = []
        for axes in (self.heights, below):
            upright = axes.axvline(x[0], color=colour, linewidth=0.8, linestyle=":")
            (dot,) = axes.plot([], [], "o" if curve.leading else "s", color=colour, markersize=5.5)
            uppermost = axes if axes is self.heights else self._bearings[-1]
            artists.append((upright, dot, self._text(uppermost, colour, axes.transData)))
            self.moving += artists[-1]
        self._marks.append((curve, artists))

    def _text(self, axes: "Axes", colour: str, coordinates: Any) -> Any:
        box = {"facecolor": self._theme.base, "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
        text = axes.annotate(
            "", (0, 0), (0, 0), coordinates, "offset points", color=colour, bbox=box
        )
        text.set(in_layout=False, fontweight="bold")
        return text

    @staticmethod
    def _angle_axis(axes: "Axes", scale: Scale) -> None:
        axes.set_yticks([t.value for t in scale.ticks], [t.label for t in scale.ticks])
        axes.set_ylim(*scale.ends_rad)

    def _time_axis(self, axes: "Axes", seconds: Any, title: str) -> None:
        ticks = clock_ticks(seconds[0], seconds[-1], 10)
        axes.set_xticks([t.value for t in ticks], [t.label for t in ticks])
        axes.set_xlim(seconds[0], seconds[-1])
        axes.set_xlabel(title, labelpad=2)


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
            self.plotted = Plotted(figure, self.diagram, theme)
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
