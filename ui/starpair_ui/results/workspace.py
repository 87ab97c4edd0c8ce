"""Results: the answer, the station's values over all nights, and the sheets in print preview."""

import html
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget

from starpair.observing.session import Event, Session
from starpair.reduction.reducer import ReducedPage
from starpair.report import sheets
from starpair.report.document import Document
from starpair.report.station_sheet import summary_title
from starpair.station.adopting import with_found_values
from starpair.station.book_reduction import BookReduction, from_pages
from starpair_ui.fieldbook.cause_panel import CausePanel
from starpair_ui.fieldbook.cause_search import CauseSearch
from starpair_ui.printing.preview import Preview
from starpair_ui.results.answer_view import AnswerView
from starpair_ui.results.overview import Overview, Topic
from starpair_ui.results.survey_pages import has_survey, without_survey
from starpair_ui.results.topics import topics
from starpair_ui.settings.dialogs import BookDialog
from starpair_ui.widgets.basics import HeadedList, ask, button, check_box, column, row, run_dialog
from starpair_ui.widgets.jobs import JobBar, Jobs, Progress
from starpair_ui.widgets.lazy import Lazy
from starpair_ui.widgets.session_view import SessionView

if TYPE_CHECKING:
    from starpair_ui.results.chart_panel import ChartPanel
    from starpair_ui.results.network_panel import NetworkPanel
    from starpair_ui.results.scale_box import ScaleBox

# A book with more text than this is reduced off the interface thread.
_QUICK_CHARACTERS = 100_000
_CHART_SHEET = "Working chart"
_Sheet = Callable[[Progress], Document]  # called in the preview's thread


class _NetworkOf(NamedTuple):
    reduced: BookReduction


class _ChartOf(NamedTuple):
    reduced: BookReduction


# What a line of the contents shows: a book's answer, network or chart, a topic, or a sheet.
_View = BookReduction | _NetworkOf | _ChartOf | Topic | Callable[[], _Sheet]


class ResultsWorkspace(SessionView):
    said = Signal(str)
    plan_wanted = Signal()
    field_book_wanted = Signal()

    def __init__(self, session: Session, search: CauseSearch) -> None:
        super().__init__(session)
        self._search, self.causes = search, CausePanel(session, search)
        self.reduced: BookReduction | None = None
        self._views: list[_View | None] = []
        self._wanted = ""
        self.jobs = Jobs(self)
        self.contents, self.overview, self.preview = HeadedList(), Overview(), Preview()
        self.contents.setAccessibleName("Contents")
        self.catalogue = check_box("Catalogue places", "Alt+C")
        self._adopt = button("Adopt these values", self.adopt, "Ctrl+D")
        self._stack = QStackedWidget()
        self.answer = AnswerView(self.contents)
        self._stack.addWidget(self.answer)
        self._stack.addWidget(self.overview)
        self._stack.addWidget(self.preview)
        self.survey = Lazy(self._make_survey)
        self._stack.addWidget(self.survey)
        self.chart, self.scale = Lazy(self._make_chart), Lazy(self._make_scale)
        self._stack.addWidget(self.chart)
        self.preview.controls.insertWidget(1, self.scale)
        self.scale.hide()
        side = column((self.contents, 1), JobBar(self.jobs), self.catalogue, self._adopt)
        self.setLayout(
            row((side, 2), (column(self.causes, (self._stack, 1)), 7), margin=8, spacing=10)
        )
        self.setFocusProxy(self.contents)
        self.jobs.failed.connect(lambda why: ask(self, f"The book could not be reduced: {why}"))
        self.contents.currentRowChanged.connect(self._show_chosen)
        self.catalogue.clicked.connect(lambda on: session.use_places("catalogue" if on else "book"))
        self.causes.said.connect(self.said)
        self.answer.station_wanted.connect(self._open_station)
        self.answer.page_wanted.connect(self._open_page)
        self.answer.plan_wanted.connect(self.plan_wanted)
        self.answer.certificate_wanted.connect(lambda: self._go_to_sheet("Certificate"))
        search.found.connect(self._show_found)

    def _make_survey(self) -> "NetworkPanel":
        from starpair_ui.results.network_panel import NetworkPanel

        survey = NetworkPanel()
        survey.view.rows_wanted.connect(self._open_rows)
        survey.view.points_wanted.connect(self._open_survey_settings)
        return survey

    def _make_chart(self) -> "ChartPanel":
        from starpair_ui.results.chart_panel import ChartPanel

        chart = ChartPanel()
        chart.view.rows_wanted.connect(self._open_rows)
        return chart

    def _make_scale(self) -> "ScaleBox":
        from starpair_ui.results.scale_box import ScaleBox

        scale = ScaleBox()
        scale.currentIndexChanged.connect(lambda: self._show_chosen(self.contents.currentRow()))
        return scale

    def showEvent(self, event: QShowEvent) -> None:
        self._search.cover_whole_book(True)
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._search.cover_whole_book(False)

    def refresh(self, events: set[Event]) -> None:
        if Event.OPENED in events:
            self._wanted = ""
        self.causes.show_pages(range(len(self.session.book.pages)))
        if not events & {Event.OPENED, Event.EDITED}:
            return
        for part in (self.survey, self.chart):
            if part.is_made:
                part.widget.withdraw(another_book=Event.OPENED in events)
        book, places = self.session.book, self.session.reducer.places
        if sum(len(page.text) for page in book.pages) < _QUICK_CHARACTERS:
            self.jobs.cancel()
            self._show(from_pages(book, places, self.session.reducer.pages(book)))
            return
        self._withdraw(all_of_it=Event.OPENED in events)
        reducer = self.session.reducer.copy()  # the field book goes on using its own

        def work(progress: Progress) -> BookReduction:
            for index in range(len(book.pages)):
                progress(index / len(book.pages))
                reducer.page(book, index)
            return from_pages(book, places, reducer.pages(book))

        def done(reduced: BookReduction) -> None:
            if self.session.reducer.places == places:
                self.session.reducer = reducer
            self._show(reduced)

        self.jobs.start(work, done)

    def show_sheet(self, page_index: int | None) -> None:
        """One page's sheet or, for None, that of the answer or the chart, and else the summary."""
        if page_index is not None:
            self._go_to_sheet(f"Page {page_index + 1}:")
        elif self._stack.currentWidget() is self.answer and self.answer.cards:
            self._go_to_sheet("Certificate")
        elif self._stack.currentWidget() is self.chart:
            self._go_to_sheet(_CHART_SHEET)
        else:
            self._go_to_sheet(summary_title(self.reduced) if self.reduced else "Station summary")

    def adopt(self) -> None:
        """Make the determined position, and an adjusted screw value, the book's own."""
        station = self.reduced and self.reduced.station
        if not station:
            return
        if not self.causes.isHidden():
            self.said.emit("Nothing was adopted: settle the likely mistake first.")
            return
        self.session.edit(with_found_values(self.session.book, station))
        if missing := [
            c.result.quantity.key for c in (station.latitude, station.longitude) if c.adopted
        ]:
            self.said.emit(f"Adopted. The {missing[0]} was not found here, and keeps its error.")
        else:
            self.said.emit("Adopted as a position from the stars, with its whole error.")

    def _go_to_sheet(self, title: str) -> None:
        self._wanted = title
        self._select()
        self.preview.setFocus()

    def _open_station(self, key: str) -> None:
        run_dialog(BookDialog(self, self.session, "station").at(key))
        self.contents.setFocus()  # the button that had it may be gone

    def _open_survey_settings(self) -> None:
        run_dialog(BookDialog(self, self.session, "survey"))
        self.contents.setFocus()

    def _open_rows(self, page_index: int, row_index: int | None) -> None:
        self.session.go_to(page_index, row_index)
        self.field_book_wanted.emit()

    def _open_page(self, index: int) -> None:
        """At its first row in doubt, if it has one."""
        if index < len(self.session.book.pages):
            in_doubt = (
                n.row
                for n in self.session.page_at(index).reduction.notices
                if n.level in ("error", "warning") and n.table == "readings" and n.row is not None
            )
            self.session.go_to(index, next(in_doubt, None))
        self.field_book_wanted.emit()

    def _show_found(self) -> None:
        if not self.isVisible():
            self._hear(Event.EDITED)
            return
        self.causes.show_pages(range(len(self.session.book.pages)))
        if self.reduced and self._stack.currentWidget() is not self.preview:  # sheets have theirs
            self._show(self.reduced)

    def _explained(self, reduced: BookReduction) -> BookReduction:
        pages = [self._search.explained(page) for page in reduced.pages]
        if all(new is old for new, old in zip(pages, reduced.pages, strict=True)):
            return reduced
        return from_pages(reduced.book, reduced.places, pages)

    def _page_sheet(self, reduced: BookReduction, page: ReducedPage) -> _Sheet:
        explain = self._search.explainer()
        return lambda progress: sheets.page_sheet(reduced.book, explain(page, progress))

    def _book_sheet(
        self, reduced: BookReduction, make: Callable[[BookReduction], Document]
    ) -> _Sheet:
        explain = self._search.explainer()

        def sheet(progress: Progress) -> Document:
            pages = [explain(page, progress) for page in reduced.pages]
            explained = from_pages(reduced.book, reduced.places, pages)
            explained.adjusted_network(progress)  # done here, so that it can be cancelled
            return make(explained)

        return sheet

    def _chart_sheet(self, reduced: BookReduction) -> _Sheet:
        scale = self.scale.widget.currentData()
        return lambda progress: sheets.chart_sheet(reduced, scale, progress)

    def _withdraw(self, all_of_it: bool) -> None:
        """Take back results that are out of date or another book's, so that none is adopted."""
        self.reduced = None
        self._adopt.hide()
        self.preview.clear()
        if all_of_it:
            self.contents.clear()
            self._stack.hide()

    def _show(self, reduced: BookReduction) -> None:
        self.reduced, station = reduced, reduced.station
        entries: list[tuple[str, _View | None]] = [("Values", None), *self._values(reduced)]
        chart_sheets: list[tuple[str, _View]] = []
        if reduced.has_chart:
            entries.append(("The chart", _ChartOf(reduced)))
            chart_sheets.append((_CHART_SHEET, partial(self._chart_sheet, reduced)))
        entries += [
            ("Sheets to print", None),
            ("Certificate", partial(self._book_sheet, reduced, sheets.certificate)),
            (summary_title(reduced), partial(self._book_sheet, reduced, sheets.station_sheet)),
            *chart_sheets,
            *(
                (
                    f"Page {p.number}: {p.date_text} {p.listed_title}",
                    partial(self._page_sheet, reduced, p),
                )
                for p in reduced.pages
            ),
            ("All sheets", partial(self._book_sheet, reduced, sheets.all_sheets)),
        ]
        self._views = [view for _, view in entries]
        self.contents.blockSignals(True)
        self.contents.clear()
        for title, view in entries:
            if view is None:
                self.contents.add_heading(title)
            else:
                self.contents.addItem(f"  {title}")
                item = self.contents.item(self.contents.count() - 1)
                item.setToolTip(f"<qt>{html.escape(title)}</qt>")  # a long one is cut off
        self.contents.blockSignals(False)
        self._stack.show()
        self.catalogue.setVisible(reduced.has_typed_places)
        self.catalogue.setChecked(reduced.places == "catalogue")
        self._adopt.setVisible(
            station is not None and not (station.latitude.adopted and station.longitude.adopted)
        )
        self._select()

    def _values(self, reduced: BookReduction) -> list[tuple[str, _View]]:
        """The network comes first only if the other pages have no result."""
        stars = without_survey(self._explained(reduced))
        entries: list[tuple[str, _View]] = [("The answer", stars)]
        entries += [(topic.title, topic) for topic in topics(stars)]
        if not has_survey(reduced):
            return entries
        network: tuple[str, _View] = "The network", _NetworkOf(reduced)
        if not stars.pages:
            return [network]
        entries.insert(1 if any(page.reduction.results for page in stars.pages) else 0, network)
        return entries

    def _select(self) -> None:
        titles = [self.contents.item(k).text().strip() for k in range(self.contents.count())]
        found = (
            k for k, title in enumerate(titles) if self._wanted and title.startswith(self._wanted)
        )
        self.contents.setCurrentRow(next(found, 1))

    def _show_chosen(self, index: int) -> None:
        if index < 0 or self.reduced is None or (view := self._views[index]) is None:
            return
        self._wanted = title = self.contents.item(index).text().strip()
        if isinstance(view, BookReduction):
            self.answer.show_book(view)
            self._stack.setCurrentWidget(self.answer)
        elif isinstance(view, _NetworkOf):
            self.survey.widget.show_book(view.reduced)
            self._stack.setCurrentWidget(self.survey)
        elif isinstance(view, _ChartOf):
            self.chart.widget.show_book(view.reduced)
            self._stack.setCurrentWidget(self.chart)
        elif isinstance(view, Topic):
            self.overview.show_topic(view)
            self._stack.setCurrentWidget(self.overview)
        else:
            self.scale.setVisible(title == _CHART_SHEET)
            file = self.session.file
            name = f"{file.path.stem if file else 'sheet'} - {title.split(':')[0].lower()}.pdf"
            self.preview.prepare(view(), self.session.folder / name)
            self._stack.setCurrentWidget(self.preview)
