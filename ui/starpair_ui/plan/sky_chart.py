"""The whole sky with the chosen stars on it, and a finder field for each."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from starpair.notation.constants import DEGREE
from starpair.notation.printing import clock_minutes
from starpair.planning.night_sky import NightSky
from starpair.planning.plot_data import FINDER_RADIUS_RAD, Chart, Finder, chart
from starpair.planning.programme_item import ProgrammeItem
from starpair_ui.look import theme as themes
from starpair_ui.widgets.dome import paint_dome, paint_ground, paint_star, star_labels
from starpair_ui.widgets.labels import Disc, Label, paint_labels

_SHARE_OF_THE_SKY = 0.64  # of the width; the finder fields have the rest
_TARGET_PX, _MOON_PX = 8.0, 6.0


class SkyChart(QWidget):
    """The chart is worked out only when it is seen. `labels` are those last painted."""

    def __init__(self) -> None:
        super().__init__()
        self._subject: tuple[NightSky, ProgrammeItem] | None = None
        self._chart: Chart | None = None
        self.labels: list[tuple[str, QRectF]] = []
        self.setMinimumSize(160, 120)
        self.setAccessibleName("Sky chart")

    def show_item(self, sky: NightSky | None, item: ProgrammeItem | None) -> None:
        self._subject, self._chart = (sky, item) if sky and item else None, None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._subject and not self._chart:
            self._chart = chart(*self._subject)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(themes.current().base))
            if self._chart is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            finders = self._chart.finders
            width = self.width() * (_SHARE_OF_THE_SKY if finders else 1)
            self.labels = _paint_sky(painter, QRectF(0, 0, width, self.height()), self._chart)
            for k, finder in enumerate(finders):
                height = self.height() / len(finders)
                area = QRectF(width, k * height, self.width() - width, height)
                paint_finder(painter, area, finder, self._chart.field_radius_deg)


def _paint_sky(painter: QPainter, area: QRectF, chart: Chart) -> list[tuple[str, QRectF]]:
    theme, line = themes.current(), painter.fontMetrics().height()
    disc = Disc(area.center(), min(area.width(), area.height()) / 2 - 1.3 * line)
    painter.setPen(QColor(theme.text))
    painter.drawText(area.adjusted(6, 4, 0, 0), f"At {clock_minutes(chart.clock_s)}")
    paint_dome(painter, disc, chart.dome)
    painter.setPen(QPen(QColor(theme.dim), 1, Qt.PenStyle.DashLine))
    painter.drawPolyline(QPolygonF([disc.at(*point) for point in chart.skyline.tolist()]))
    labels = [Label(name, disc.at(*at), theme.east, _TARGET_PX, True) for name, at in chart.targets]
    if chart.moon is not None:
        labels.append(Label("Moon", disc.at(*chart.moon), theme.dim, _MOON_PX))
    for label in labels:
        painter.setPen(QPen(QColor(label.colour), 2))
        painter.drawEllipse(label.point, label.clearance, label.clearance)
    if chart.mark:
        name, (x, y) = chart.mark
        painter.setPen(QPen(QColor(theme.accent), 1.5, Qt.PenStyle.DashDotLine))
        painter.drawLine(disc.at(x, y), disc.at(-x, -y))
        labels.append(Label(name, disc.at(0.85 * x, 0.85 * y), theme.accent, bold=True))
    named = {label.text for label in labels}
    labels += [star for star in star_labels(disc, chart.dome, theme.dim) if star.text not in named]
    # A low star's name may reach over the rim, but not as far as the letters of the compass.
    return paint_labels(painter, labels, Disc(disc.middle, disc.radius + 0.2 * line))


def paint_finder(painter: QPainter, area: QRectF, finder: Finder, field_radius_deg: float) -> None:
    """The stars round one under its name, with a ring for the telescope's field."""
    theme, line = themes.current(), painter.fontMetrics().height()
    radius_deg = FINDER_RADIUS_RAD / DEGREE
    radius = min(area.width(), area.height() - 2 * line) / 2 - 4
    disc = Disc(area.center() + QPointF(0, line), radius)
    above = QRectF(area.left(), disc.middle.y() - radius - 2 * line - 2, area.width(), 2 * line)
    title = f"{finder.pointing.star.name}\n{2 * radius_deg:g}° wide, zenith up"
    painter.setPen(QColor(theme.text))
    painter.drawText(above, Qt.AlignmentFlag.AlignCenter, title)
    paint_ground(painter, disc)
    field_px = min(field_radius_deg / radius_deg, 1) * radius
    painter.setPen(QColor(theme.east))
    painter.drawEllipse(disc.middle, field_px, field_px)
    points = (finder.points_deg / radius_deg).tolist()
    for point, magnitude in zip(points, finder.magnitudes.tolist(), strict=True):
        paint_star(painter, disc.at(*point), max(0.7 * (8.2 - magnitude), 0.8))
