"""The working chart in Results, with its layers and the chosen sounding."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from starpair.report.chart_texts import sounding_text
from starpair.station.chart.model import Chart
from starpair_ui.printing.chart_picture import Layer
from starpair_ui.results.chart_canvas import ChartCanvas
from starpair_ui.results.plan_canvas import ZOOM_STEP
from starpair_ui.widgets.basics import button, check_box, column, label, row

_HINT = "Click a sounding to read it, or move the chart with the arrows to read the middle one."


class ChartView(QWidget):
    """`rows_wanted` carries a page's index and a row's."""

    rows_wanted = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self.canvas, self.reading = ChartCanvas(), label(wrap=True)
        self._go = button("Go to its row  Enter", self._open_row)
        self.switches: list[QCheckBox] = []
        acts = {layer.value: partial(self.canvas.switch, layer) for layer in Layer}
        for key, (name, act) in enumerate([*acts.items(), ("Title", self.canvas.switch_title)], 1):
            self.switches.append(switch := check_box(name, str(key)))
            switch.setChecked(True)
            switch.toggled.connect(act)
        tools = row(
            button("Nearer", partial(self.canvas.zoom, ZOOM_STEP), "+"),
            button("Farther", partial(self.canvas.zoom, 1 / ZOOM_STEP), "-"),
            button("Whole chart", self.canvas.show_whole, "0"),
            button("Least depth", self._choose_least, "L"),
            None,
            self._go,
        )
        self.setLayout(column(row(*self.switches, None), (self.canvas, 1), self.reading, tools))
        self.setFocusProxy(self.canvas)
        self.canvas.picked.connect(self._choose)
        self.canvas.stepped.connect(self._step)
        self.canvas.nudged.connect(self._choose_middle)
        self.canvas.activated.connect(self._open_row)

    def show_chart(self, chart: Chart, same_book: bool) -> None:
        """After an edit of the `same_book`, the zoom is kept."""
        self.canvas.show_chart(chart, keep_view=same_book)
        self.reading.setText(_HINT)
        self._go.setEnabled(False)

    def _choose(self, number: int) -> None:
        if chart := self.canvas.chart:
            self.canvas.choose(number)
            self.reading.setText(sounding_text(chart, number))
            self._go.setEnabled(True)

    def _choose_least(self) -> None:
        if chart := self.canvas.chart:
            least = chart.shoalest()
            self._choose(int(chart.depths_m.argmin()) if least is None else least)

    def _choose_middle(self) -> None:
        if chart := self.canvas.chart:
            number = chart.nearest(self.canvas.view.east_m, self.canvas.view.north_m)
            if self.canvas.is_in_view(number):  # or the chart would spring back to it
                self._choose(number)

    def _step(self, way: int) -> None:
        """Along the lines, in the order in which they were run."""
        if chart := self.canvas.chart:
            now = self.canvas.chosen
            self._choose((min(way, 0) if now is None else now + way) % len(chart))

    def _open_row(self) -> None:
        if self.canvas.chart and self.canvas.chosen is not None:
            page, entry = self.canvas.chart.source(self.canvas.chosen)
            self.rows_wanted.emit(page.page - 1, int(page.rows[entry]))
