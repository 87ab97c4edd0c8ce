"""The working chart, or why there is none yet."""

from starpair.report.chart_texts import why_empty
from starpair.station.book_reduction import BookReduction
from starpair.station.chart.model import Chart
from starpair_ui.results.chart_view import ChartView
from starpair_ui.results.waiting_panel import WaitingPanel, Words
from starpair_ui.widgets.jobs import Progress

_WORDS = Words(
    busy="Drawing the chart…",
    stopped="The chart was stopped.",
    failed="The chart could not be drawn",
    again="Draw again",
)


class ChartPanel(WaitingPanel[Chart | None]):
    def __init__(self) -> None:
        self.view = ChartView()
        super().__init__(self.view, _WORDS)

    def _work(self, reduced: BookReduction, progress: Progress) -> Chart | None:
        return reduced.built_chart(progress)

    def _fill(self, found: Chart | None, reduced: BookReduction, same_book: bool) -> str | None:
        if not found:
            return f"There is nothing to chart: {why_empty(found)}."
        self.view.show_chart(found, same_book)
        return None
