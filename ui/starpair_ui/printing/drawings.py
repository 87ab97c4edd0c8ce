"""What draws each kind of `Drawing`."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from starpair.reduction.blocks import Drawing
from starpair.report.programme import DIAGRAMS
from starpair.report.station_plan import STATION_PLAN
from starpair_ui.look.theme import Theme
from starpair_ui.printing.pair_diagram import paint_diagrams
from starpair_ui.printing.station_plan import paint_station_plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Paint = Callable[[QPainter, QRectF, Theme], None]
# These fill a matplotlib figure from their subject, so that one function serves screen and paper.
Painters = Mapping[str, Callable[[Any, "Figure", Theme], None]]
# These paint directly, which is a hundred times as quick: a programme has dozens of diagrams.
_DIRECT: dict[str, Callable[[Any, QPainter, QRectF, Theme], None]] = {
    DIAGRAMS: paint_diagrams,
    STATION_PLAN: paint_station_plan,
}


def paint_for(drawing: Drawing, painters: Painters) -> Paint:
    if drawing.painter in _DIRECT:
        return partial(_DIRECT[drawing.painter], drawing.subject)
    draw = partial(painters[drawing.painter], drawing.subject)

    @cache
    def traced(width: float, height: float, theme: Theme) -> Callable[[QPainter], None]:
        from starpair_ui.printing.traced_figure import trace  # imports matplotlib

        return trace(draw, theme, width, height)

    return lambda painter, box, theme: traced(box.width(), box.height(), theme)(painter)
