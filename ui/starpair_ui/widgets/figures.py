"""Figures on screen. matplotlib is imported only when the first is drawn."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from starpair_ui.look import theme as themes
from starpair_ui.look.theme import Theme
from starpair_ui.widgets.basics import column

if TYPE_CHECKING:
    from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
    from matplotlib.figure import Figure

# Fills an empty figure, taking every colour from the theme.
Draw = Callable[["Figure", Theme], None]


def _style(theme: Theme, size_pt: float) -> Any:
    from cycler import cycler

    return {
        "font.size": size_pt,
        "axes.titlesize": "medium",
        "text.parse_math": False,  # a $ in a name is a $
        "axes.prop_cycle": cycler(color=[theme.text]),
        "axes.formatter.useoffset": False,
        "legend.framealpha": 1.0,
        "grid.linewidth": 0.5,
        **dict.fromkeys(("figure.facecolor", "figure.edgecolor", "axes.facecolor"), theme.base),
        **dict.fromkeys(("text.color", "axes.labelcolor", "lines.color"), theme.text),
        **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), theme.dim),
        **dict.fromkeys(("grid.color", "legend.edgecolor", "patch.edgecolor"), theme.line),
    }


class FigureView(QWidget):
    """Shows what `draw` draws, and draws it again on `redraw` or a change of mode.

    `canvas` is None until `canvas_made` fires; connect mouse events then.
    """

    canvas_made = Signal()

    def __init__(self, draw: Draw) -> None:
        super().__init__()
        self.canvas: FigureCanvasQTAgg | None = None
        self._draw, self._stale = draw, True
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self.draw_now)
        self._layout = column()
        self.setLayout(self._layout)
        self.setMinimumSize(160, 120)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        themes.state().changed.connect(self.redraw)

    def redraw(self) -> None:
        """Draw afresh once the window is idle, or when this view is next shown."""
        self._stale = True
        if self.isVisible():
            # The first time, let the window appear before matplotlib's long import.
            self._soon.start(0 if self.canvas else 60)

    def draw_now(self) -> None:
        import matplotlib

        self._soon.stop()
        self._stale = False
        # Ticks take their colours as they are made, which may be at any later repaint.
        matplotlib.rcParams.update(_style(themes.current(), self.font().pixelSize() * 0.66))
        canvas = self.canvas or self._make_canvas()
        for axes in canvas.figure.axes:  # `clear` would first set each up afresh
            axes.remove()
        canvas.figure.clear()
        canvas.figure.set_facecolor(themes.current().base)
        self._draw(canvas.figure, themes.current())
        canvas.draw_idle()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.redraw()

    def _make_canvas(self) -> "FigureCanvasQTAgg":
        from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
        from matplotlib.figure import Figure

        class Canvas(FigureCanvasQTAgg):
            def leaveEvent(self, event: QEvent) -> None:
                # Matplotlib takes one cursor off the stack, which would be the night's red one.
                QApplication.setOverrideCursor(self.cursor())
                super().leaveEvent(event)

        canvas = self.canvas = Canvas(Figure(layout="constrained"))
        canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        canvas.setStyleSheet("background: transparent")  # matplotlib would clear it to white
        self._layout.addWidget(canvas)
        self.canvas_made.emit()
        return canvas
