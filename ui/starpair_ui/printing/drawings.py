"""What paints each kind of `Drawing`."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from starpair.report.programme import DIAGRAMS
from starpair.report.station_plan import STATION_PLAN
from starpair_ui.look.theme import Theme
from starpair_ui.printing.network_plan import paint_network
from starpair_ui.printing.pair_diagram import paint_diagrams
from starpair_ui.printing.station_plan import paint_station_plan

# Each paints its subject in a box that is measured in tenths of a point; see `Sketch`.
PAINTERS: dict[str, Callable[[Any, QPainter, QRectF, Theme], None]] = {
    DIAGRAMS: paint_diagrams,
    STATION_PLAN: paint_station_plan,
    "network": paint_network,
}
