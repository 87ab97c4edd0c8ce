"""Above the form, for a method that leads the way: how to set the instrument for this row."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from starpair.reduction.reducer import ReducedPage
from starpair.reduction.row_guidance import RowGuidance
from starpair_ui.widgets.basics import column, label, row
from starpair_ui.widgets.pose_picture import PosePicture


class PositionBanner(QWidget):
    """Hidden for a row that has no guidance."""

    def __init__(self) -> None:
        super().__init__()
        self.picture = PosePicture()
        self.task, self.settings = label(wrap=True), label(role="title")
        self.basis = label(role="hint", wrap=True)
        words = column(None, self.task, self.settings, self.basis, None, spacing=2)
        self.setLayout(row(self.picture, (words, 1), spacing=10))
        self.hide()

    def show_row(self, page: ReducedPage, index: int, raw: Mapping[str, Any]) -> None:
        guidance: RowGuidance | None = None
        if page.page and page.page.method.guide:
            guidance = page.page.method.guide()(page.page, index, raw)
        self.setVisible(guidance is not None)
        if guidance is None:
            return
        named = {"Horizontal": guidance.horizontal_rad, "Vertical": guidance.vertical_rad}
        units = page.setup.units
        lines = [
            f"{name} {units.circle(rad, -1)}" for name, rad in named.items() if rad is not None
        ]
        self.picture.show_pose(guidance.pose)
        self.task.setText(guidance.task)
        self.settings.setText("\n".join(lines))
        self.settings.setVisible(bool(lines))
        self.basis.setText(guidance.basis)
