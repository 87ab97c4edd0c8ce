"""The picture under the form: the sky for a prepared star, the tide or track, or a convention."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from starpair.observing.appointments import Appointment, appointment_in_hand
from starpair.observing.present import Present
from starpair.observing.session import Session
from starpair.reduction.method import Goal
from starpair_ui.fieldbook.form import RowForm
from starpair_ui.fieldbook.plot_picture import PlotPicture
from starpair_ui.fieldbook.sky_view import SkyView
from starpair_ui.widgets.conventions import ConventionPicture, has_picture
from starpair_ui.widgets.field_box import FieldBox

_LEAST_LINES = 8  # of type; in less room no picture can be read


def _pictured(appointment: Appointment) -> object:
    """All that a row's pictures depend on. An entry in the row changes none of it."""
    page, rows = appointment.page, (appointment.row, *appointment.pair)
    planned = [(row.target, row["planned.time"]) for row in rows]
    correction_s = round(float(page.correction.at(appointment.reading_s)))
    return (
        page.method,
        page.setup.station,
        page.units,
        page.instrument,
        page.date,
        planned,
        correction_s,
    )


class Guide(QWidget):
    """It takes only the room that the form leaves. It catches up at the clock's next tick, so
    that no entry waits for it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._form: RowForm | None = None
        self._stale = True
        self._pictured: object = None
        self._convention: object = None
        self.sky, self.convention, self.coast = SkyView(), ConventionPicture(), PlotPicture()
        self._shown: QWidget | None = None
        for picture in (self.sky, self.convention, self.coast):
            picture.setParent(self)
            picture.hide()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def sizeHint(self) -> QSize:
        return QSize(0, 0)

    def follow(self, form: RowForm | None) -> None:
        """The book or the row has changed. `form` is None unless it is that of the readings."""
        self._form, self._stale = form, True

    def tick(self, now: Present) -> None:
        if self._stale and self._has_room():
            self._stale = False
            self._find_sky()
            self._find_coast()
        if self.sky.pictures:
            self.sky.show_time(now.time_s if now.page else None)
        self._shown = self.sky if self.sky.pictures else self._find_convention()
        if self.coast.plot:
            self._shown = self.coast
            self.coast.catch_up()
        self._place()

    def _find_coast(self) -> None:
        page, plot = self._session.page, None
        if page and page.method and page.method.goal is Goal.COAST:
            from starpair.report.coast_plots import glance

            plot = glance(page, self._session.row_index)
        self.coast.show_plot(plot)

    def _find_sky(self) -> None:
        own = appointment_in_hand(self._session) if self._form else None
        if own and own.row.target and own.row.target.is_sun:
            own = None  # the Sun needs no finding, but its limb is easily mistaken
        if (pictured := own and _pictured(own)) != self._pictured:
            # The window starts sooner without the planner, which only a prepared row needs.
            from starpair.observing.row_pictures import row_pictures

            self._pictured = pictured
            self.sky.show_pictures(row_pictures(self._session, own) if own else None)

    def _find_convention(self) -> QWidget | None:
        """That of the box in hand, or else the Sun's limb, or the nearest box that has one."""
        form, page = self._form, self._session.page
        if not (form and page and page.method):
            return None
        boxes: list[FieldBox] = form.shown
        at = boxes.index(form.focused) if form.focused else 0
        nearest = [*boxes[at:], *reversed(boxes[:at])]
        limb = form.boxes.get("limb")
        if limb and limb in boxes and not has_picture(page.method, boxes[at].field.key):
            nearest.insert(0, limb)  # the wrong limb costs half a degree
        box = next((box for box in nearest if has_picture(page.method, box.field.key)), None)
        if box is None:
            return None
        raw = next((raw for raw in box.changes().values() if raw is not None), None)
        wanted = page.method, box.field.key, raw, page.setup.units, page.setup.instrument
        if wanted != self._convention:
            self._convention = wanted
            self.convention.show_column(*wanted)
        return self.convention

    def _has_room(self) -> bool:
        return self.height() >= _LEAST_LINES * self.fontMetrics().height()

    def _place(self) -> None:
        self.sky.setGeometry(self.rect())
        self.coast.setGeometry(self.rect())
        height_px = min(self.height(), self.convention.sizeHint().height() * 5 // 4)
        self.convention.setGeometry(0, (self.height() - height_px) // 2, self.width(), height_px)
        for picture in (self.sky, self.convention, self.coast):
            picture.setVisible(picture is self._shown and self._has_room())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()
