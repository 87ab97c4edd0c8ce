"""The choice of the printed chart's scale."""

from PySide6.QtWidgets import QComboBox

from starpair.station.chart.scales import ROUND_SCALES, scale_text

_SMALLEST_OFFERED = 500_000


class ScaleBox(QComboBox):
    """Its `currentData` is the N of 1:N, or None for the largest that fits on a page."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Scale of the chart")
        self.addItem("Largest scale on one page", None)
        for scale in ROUND_SCALES:
            if scale <= _SMALLEST_OFFERED:
                self.addItem(scale_text(scale), scale)
