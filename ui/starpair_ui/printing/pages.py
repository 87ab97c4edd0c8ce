"""A document laid out on a paper size, and painted on any device."""

import math
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from starpair.atomic_write import write_atomically
from starpair.report.document import PAPERS_MM, Document
from starpair_ui.look.theme import PAPER, Theme
from starpair_ui.printing import layout
from starpair_ui.printing.block_strips import strips_of
from starpair_ui.printing.lettering import BODY, MM, SMALL, font

_SIDE, _TOP, _BOTTOM = 17 * MM, 16 * MM, 19 * MM


class Pages:
    def __init__(
        self,
        document: Document,
        paper: str = "A4",
        progress: Callable[[float], None] | None = None,
    ) -> None:
        """It may be made in any thread; `progress` can stop that by raising."""
        self.document, self.paper = document, paper
        self.width, self.height = (side * MM for side in PAPERS_MM[paper])
        if document.landscape:
            self.width, self.height = self.height, self.width
        inner, tall = self.width - 2 * _SIDE, self.height - _TOP - _BOTTOM
        strips: list[layout.Strip] = []
        for done, block in enumerate(document.blocks):
            if progress:
                progress(done / len(document.blocks))
            strips += strips_of(block, inner, tall)
        self._pages = layout.paginate(strips, tall)

    def __len__(self) -> int:
        return len(self._pages)

    def set_up(self, device: QPagedPaintDevice) -> None:
        """Give it this paper, the right way round."""
        ways = QPageLayout.Orientation
        device.setPageSize(QPageSize(QPageSize.PageSizeId[self.paper]))
        device.setPageOrientation(ways.Landscape if self.document.landscape else ways.Portrait)

    def paint(self, painter: QPainter, index: int, theme: Theme) -> None:
        """Draw one page from the origin, `width` by `height` in the painter's units."""
        for y, strip in self._pages[index]:
            painter.save()
            painter.translate(_SIDE, _TOP + y)
            strip.paint(painter, theme)
            painter.restore()
        inner, face = self.width - 2 * _SIDE, font(SMALL)
        foot = QRectF(_SIDE, self.height - _BOTTOM + 5 * MM, inner, 5 * MM)
        painter.setFont(face)
        painter.setPen(QColor(theme.dim))
        footer = QFontMetricsF(face).elidedText(
            self.document.footer, Qt.TextElideMode.ElideMiddle, inner - 30 * MM
        )
        painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, footer)
        painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"Page {index + 1} of {len(self)}")
        painter.setFont(font(BODY, bold=True))
        painter.drawText(
            QRectF(_SIDE, 9 * MM, inner, 5 * MM), Qt.AlignmentFlag.AlignRight, self.document.stamp
        )

    def print_on(
        self,
        device: QPagedPaintDevice,
        indices: range,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        with QPainter(device) as painter:
            if not painter.isActive():
                raise OSError("the printer did not accept the job")
            scale = min(device.width() / self.width, device.height() / self.height)
            # Qt rounds the paper's size to whole points, which must not alter a chart's scale.
            if math.isclose(scale, full_size := device.logicalDpiX() / 720, rel_tol=0.005):
                scale = full_size
            painter.scale(scale, scale)
            for done, index in enumerate(indices):
                if progress:
                    progress(done / len(indices))
                if done:
                    device.newPage()
                self.paint(painter, index, PAPER)

    def write_pdf(self, path: Path, progress: Callable[[float], None] | None = None) -> None:
        """Raises OSError if the file cannot be written; an older file is then left whole."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.document.title)
        writer.setCreator("Starpair")
        writer.setResolution(720)
        self.set_up(writer)
        writer.setPageMargins(QMarginsF())
        self.print_on(writer, range(len(self)), progress)
        write_atomically(path, bytes(buffer.data().data()))
