"""Setting the figures of soundings: sloping, with the tenths low and drying heights underlined."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from starpair.notation.constants import Array
from starpair.station.chart.figures import figure
from starpair_ui.printing.lettering import font, text_width

HEIGHT = 66  # from the top of the metres to the foot of the tenths
_SIZE, _TENTHS_SIZE = 60, 46
_BASELINE, _TENTHS_BASELINE = 15, 30  # below the sounding's place


@lru_cache(maxsize=4096)
def _parts(depth_dm: int, doubtful: bool) -> tuple[tuple[str, int, float], ...]:
    """The opening bracket, the metres, the tenths and the closing one, with size and width."""
    metres, tenths, _ = figure(depth_dm)
    opening, closing = "()" if doubtful else ("", "")
    parts = (opening, _SIZE), (metres, _SIZE), (tenths, _TENTHS_SIZE), (closing, _SIZE)
    return tuple((text, size, text_width(text, size) - 2) for text, size in parts)


def figure_widths(depths_dm: Array, doubtful: Array) -> Array:
    kinds, which = np.unique(2 * depths_dm + doubtful, return_inverse=True)
    widths = [sum(part[2] for part in _parts(k // 2, k % 2 == 1)) for k in kinds.tolist()]
    return np.array(widths, float)[which]


def paint_figure(
    painter: QPainter, at: QPointF, depth_dm: int, doubtful: bool, ink: QColor
) -> None:
    """The middle of the figure is the place of the sounding."""
    parts = _parts(depth_dm, doubtful)
    x = at.x() - sum(width for _, _, width in parts) / 2
    painter.setPen(ink)
    if depth_dm < 0:
        opening, metres = parts[0][2], parts[1][2]
        painter.fillRect(QRectF(x + opening - 3, at.y() + _BASELINE + 8, metres, 6), ink)
    for text, size, width in parts:
        if text:
            painter.setFont(font(size, sloping=True))
            baseline = _BASELINE if size == _SIZE else _TENTHS_BASELINE
            painter.drawText(QPointF(x, at.y() + baseline), text)
        x += width
