"""What paints each kind of `Drawing`."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from starpair.report.programme import DIAGRAMS
from starpair_ui.look.theme import Theme
from starpair_ui.printing.pair_diagram import paint_diagrams

# A painter draws its subject in a box that is measured in tenths of a point; see `Sketch`.
Painters = Mapping[str, Callable[[Any, QPainter, QRectF, Theme], None]]

PAINTERS: Painters = {DIAGRAMS: paint_diagrams}
