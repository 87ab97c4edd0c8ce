"""A matplotlib figure's lines and text, traced so that a QPainter can draw them as vectors."""

from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen

from starpair_ui.look.theme import Theme
from starpair_ui.printing.lettering import font
from starpair_ui.widgets.figures import Draw, figure_style

_PER_POINT = 10  # the figure's pixel is the page's unit, a tenth of a point
_TYPE_PT = 7.5


def trace(draw: Draw, theme: Theme, width: float, height: float) -> Callable[[QPainter], None]:
    """Returns what paints the figure, with its top left at the origin."""
    tracer, dpi = _Tracer(width, height), 72 * _PER_POINT
    with matplotlib.rc_context(figure_style(theme, _TYPE_PT)):
        figure = Figure((width / dpi, height / dpi), dpi, layout="constrained", frameon=False)
        draw(figure, theme)
        figure.draw(tracer)
    return tracer.replay


class _Tracer(RendererBase):
    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self._width, self._height = width, height
        self._steps: list[Callable[[QPainter], None]] = []

    def replay(self, painter: QPainter) -> None:
        for step in self._steps:
            painter.save()
            step(painter)
            painter.restore()

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._width, self._height

    def points_to_pixels(self, points: Any) -> Any:
        return points * _PER_POINT

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Any, rgbFace: Any = None
    ) -> None:
        outline, pen, clip = self._outline(path, transform), _pen(gc), gc.get_clip_rectangle()
        brush = QBrush() if rgbFace is None else QBrush(QColor.fromRgbF(*rgbFace))
        box = clip and QRectF(clip.x0, self._height - clip.y1, clip.width, clip.height)

        def step(painter: QPainter) -> None:
            if box:
                painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
            painter.setPen(pen)
            painter.setBrush(brush)
            painter.drawPath(outline)

        self._steps.append(step)

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """matplotlib gives the start of the baseline, with y downwards for text alone."""
        colour, size = QColor.fromRgbF(*gc.get_rgb()), round(prop.get_size() * _PER_POINT)

        def step(painter: QPainter) -> None:
            painter.translate(x, y)
            painter.rotate(-angle)
            painter.setPen(colour)
            painter.setFont(font(size, bold=prop.get_weight() == "bold"))
            painter.drawText(QPointF(), s)

        self._steps.append(step)

    def _outline(self, path: Path, transform: Any) -> QPainterPath:
        outline = QPainterPath()
        for numbers, code in path.iter_segments(transform):
            points = [QPointF(x, self._height - y) for x, y in numbers.reshape(-1, 2).tolist()]
            if code == Path.MOVETO:
                outline.moveTo(points[0])
            elif code == Path.LINETO:
                outline.lineTo(points[0])
            elif code == Path.CURVE3:
                outline.quadTo(*points)
            elif code == Path.CURVE4:
                outline.cubicTo(*points)
            else:
                outline.closeSubpath()
        return outline


def _pen(gc: GraphicsContextBase) -> QPen:
    width_pt, dashes_pt = gc.get_linewidth(), gc.get_dashes()[1]
    if not width_pt:
        return QPen(Qt.PenStyle.NoPen)
    pen = QPen(QColor.fromRgbF(*gc.get_rgb()), width_pt * _PER_POINT)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashes_pt is not None:
        pen.setDashPattern([float(dash) / width_pt for dash in dashes_pt])  # type: ignore[union-attr, arg-type]
    return pen
