"""Finding and choosing a pair, its settings, and its zenith distance."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QWidget

from starpair.errors import InputError
from starpair.notation.constants import ARCMIN
from starpair.planning import programme_text
from starpair.planning.candidate_list import SCOPES, CandidateList
from starpair.planning.circle_settings import settings
from starpair.planning.plan import Plan
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.star_lookup import at_zenith_distance
from starpair_ui.look import theme as themes
from starpair_ui.plan.table import PairTable, standing
from starpair_ui.plan.views import FittedTable
from starpair_ui.widgets.basics import button, column, key_label, label, restyle, row
from starpair_ui.widgets.entry import Entry
from starpair_ui.widgets.key_caps import KeyCap

_TYPING_PAUSE_MS = 400
_MOST_SETTING_ROWS = 4


class PairPanel(QWidget):
    """`item` is the pair in hand, at whatever zenith distance it has been moved to."""

    list_wanted = Signal()
    item_changed = Signal()
    send_wanted = Signal()
    pin_wanted = Signal()
    nudge_wanted = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.item: ProgrammeItem | None = None
        self._listing: CandidateList | None = None
        self.finder, self.scope, self.table = Entry(), QComboBox(), PairTable()
        self.finder.setPlaceholderText("Find stars, as in gamma Sge eta Boo")
        self.finder.setAccessibleName("Find stars")
        self.scope.addItems(list(SCOPES))
        self.about, self.settings, self.height_entry = label(wrap=True), FittedTable(), Entry()
        self.height_entry.setAccessibleName("Zenith distance")
        self._height_label = key_label("Zenith distance", "Z", "hint")
        self.height_entry.setToolTip("Without refraction. In the table, ← and → move it.")
        self.pin = button("Pin", self.pin_wanted.emit, "P")
        self.send = button("To the book  Enter", self.send_wanted.emit, role="primary")
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        below = row(self._height_label, (self.height_entry, 1), self.pin, self.send)
        above = row((self.finder, 1), KeyCap("Ctrl+F"), self.scope)
        self.setLayout(column(above, (self.table, 1), self.about, self.settings, below, spacing=4))
        self._connect()

    def _connect(self) -> None:
        self._pause.timeout.connect(self.list_wanted)
        self.finder.textEdited.connect(lambda: self._pause.start())
        self.finder.entered.connect(self._find)
        self.finder.stepped.connect(self._find)
        self.finder.reverted.connect(self._clear_finder)
        self.scope.activated.connect(self._clear_finder)
        self.table.chosen.connect(self.take)
        self.table.entered_pair.connect(self.send_wanted)
        self.table.nudged.connect(self.nudge_wanted)
        self.height_entry.entered.connect(self._typed_height)
        self.height_entry.reverted.connect(self._describe)
        self.height_entry.stepped.connect(lambda way: self.nudge_wanted.emit(5 * way))
        themes.state().changed.connect(self._refit)
        QShortcut(QKeySequence("Ctrl+F"), self, self.begin_finding)
        QShortcut(QKeySequence("Z"), self, lambda: _focus(self.height_entry))
        QShortcut(QKeySequence("Ctrl+B"), self, self.send_wanted.emit)

    @property
    def question(self) -> tuple[str, str]:
        """The scope of the list, and the names to find."""
        return self.scope.currentText(), self.finder.text().strip()

    def begin_finding(self) -> None:
        _focus(self.finder)

    def show_listing(
        self, plan: Plan | None, listing: CandidateList | None, item: ProgrammeItem | None
    ) -> None:
        self.plan, self._listing = plan, listing
        self.table.show_items(plan, listing if listing is not None else ())
        self.point_at(item)

    def point_at(self, item: ProgrammeItem | None) -> None:
        """Take an item in hand, and mark it in the table if it is there."""
        self.table.point_at(self._listing.row_of(item) if self._listing and item else None)
        self.take(item)

    def take(self, item: ProgrammeItem | None) -> None:
        own = self.plan.holding(item) if self.plan and item else None
        # The programme's own has its faces and eyepieces, and the zenith distance chosen for it.
        self._hold(own if own and item and own.title == item.title else item)

    def nudge(self, arcminutes: int) -> None:
        """To the next multiple of that many arcminutes."""
        if self.item:
            step_rad = abs(arcminutes) * ARCMIN
            steps = self.item.stars[0].zenith_distance_rad / step_rad
            self.move_to(round(steps + (0.6 if arcminutes > 0 else -0.6)) * step_rad)

    def move_to(self, zenith_distance_rad: float) -> None:
        if self.plan and self.item and self.item.recipe.movable:
            try:
                self._hold(at_zenith_distance(self.plan.sky, self.item, zenith_distance_rad))
            except InputError as error:
                self.say(str(error))

    def say(self, text: str, warning: bool = True) -> None:
        self.about.setText(text)
        restyle(self.about, "role", "warning" if warning else "hint")

    def _hold(self, item: ProgrammeItem | None) -> None:
        self.item = item
        self._describe()
        self.item_changed.emit()

    def _describe(self) -> None:
        plan, item = self.plan, self.item
        movable = bool(item and item.recipe.movable)
        for widget in (self.height_entry, self._height_label):
            widget.setEnabled(movable)
        for action in (self.pin, self.send):
            action.setEnabled(item is not None)
        self.settings.setVisible(item is not None)
        if plan is None or item is None:
            self.height_entry.clear()
            self.say(self._listing.problem if self._listing is not None else "")
            return
        sky, units = plan.sky, plan.sky.setup.units
        found = settings(sky, item)
        header = programme_text.setting_header([item])
        # A star's first pointing in each face is enough here; the book and the print have all.
        firsts = {(s.pointing.star, s.pointing.face): s for s in reversed(found)}.values()
        shown = [setting for setting in found if setting in firsts]
        self.settings.fill(header, [programme_text.setting_cells(s, units, header) for s in shown])
        self.settings.fit(_MOST_SETTING_ROWS)
        self.height_entry.setText(units.angle(item.stars[0].zenith_distance_rad, -1))
        self.pin.setText("Unpin" if item.pinned else "Pin")
        sigma = programme_text.sigma_text(item.recipe, item.sigma_rad, units)
        lines = [", ".join([f"{item.title}: scatter ± {sigma}", *standing(plan, item)])]
        lines += [f"{s.pointing.star.name}: {s.remark}" for s in found if s.remark]
        self.say("\n".join(lines), bool(item.cautions))

    def _refit(self) -> None:
        self.table.fit()
        self.settings.fit(_MOST_SETTING_ROWS)

    def _find(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self.list_wanted.emit()
        self.table.setFocus()

    def _clear_finder(self) -> None:
        self.finder.clear()
        self._pause.stop()
        self.list_wanted.emit()

    def _typed_height(self) -> None:
        if self.plan and self.height_entry.isModified():
            try:
                self.move_to(self.plan.sky.setup.units.read_angle(self.height_entry.text()))
            except InputError as error:
                self.say(str(error))
        if not self.height_entry.isModified():
            self.table.setFocus()


def _focus(entry: Entry) -> None:
    entry.setFocus()
    entry.selectAll()
