"""A form for one raw table, which need not be in a book yet."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.notation.fields import Field
from starpair.notation.printing import Units
from starpair_ui.widgets.basics import column, label, panel, row, set_shown
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.fold import Fold

_LABEL_LINES = 9  # a label's width, in heights of a line
_COLUMN_LINES = 26  # a label and a box wide enough for its hint


class TableForm(QWidget):
    """Shows the `usual` fields and any that has a value; the others wait behind More.

    `changed` carries each accepted entry as changes for `Book.updated`. `finished` fires when
    Enter goes past the last box. A subclass may have boxes that are no keys of the table.
    """

    changed = Signal(object)
    finished = Signal()

    def __init__(
        self,
        fields: Sequence[Field],
        usual: Collection[str] | None = None,
        *,
        columns: int = 1,
        more_key: str = "",
    ) -> None:
        super().__init__()
        self.units, self._table = Units(), dict[str, Any]()
        self._usual = {f.key for f in fields if not f.rare} if usual is None else set(usual)
        line_px = self.fontMetrics().height()
        fitting = self.screen().availableGeometry().width() // (_COLUMN_LINES * line_px)
        self._columns = columns = max(min(columns, fitting), 1)
        self.inherited: Mapping[str, Any] = {}  # what holds where this table is blank
        self._arranged: tuple[list[str], list[str]] = ([], [])
        self._grids = QGridLayout(), QGridLayout()
        self.more = Fold(self._grids[1], key=more_key)
        self.body = column(self._grids[0], self.more, None)
        self.setLayout(self.body)
        for grid in self._grids:
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setHorizontalSpacing(18)
            grid.setVerticalSpacing(3)
            for k in range(columns):
                grid.setColumnStretch(k, 1)
        self.boxes: dict[str, FieldBox] = {}
        self._cells: dict[str, QWidget] = {}
        for field in fields:
            self._add(field)
        self.load({})

    def table(self) -> dict[str, Any]:
        """The raw table, with whatever is still being typed."""
        self.accept_pending()
        return dict(self._table)

    def load(
        self, table: Mapping[str, Any], units: Units | None = None, keep_typed: bool = False
    ) -> None:
        """Show a table. With `keep_typed`, typing goes on and no box leaves the fold."""
        self._table, self.units = dict(table), units or self.units
        for key, box in self.boxes.items():
            same_units, box.units = box.units == self.units, self.units
            self.load_box(key, keep_typed and same_units)
            if inherited := box.field.texts(self.inherited, self.units):
                box.entries[0].setPlaceholderText("; ".join(map(box.in_words, inherited)))
        self._arrange(afresh=not keep_typed)

    def problem(self) -> str:
        """The first entry that is bad or missing, which is given the focus; or nothing."""
        self.accept_pending()
        for key in (*self._arranged[0], *self._arranged[1]):
            if problem := self.problem_of(key):
                self.focus(key)
                return f"{self.boxes[key].field.label}: {problem}"
        return ""

    def accept_pending(self) -> None:
        for box in self.boxes.values():
            box.accept()

    def focus(self, key: str) -> None:
        if key in self._arranged[1]:
            self.more.set_open()
        if key in self.boxes and not self._cells[key].isHidden():
            self.boxes[key].focus()

    def focus_first(self) -> None:
        self.focus(next(iter(self._arranged[0]), ""))

    def apply(self, changes: Mapping[str, Any]) -> None:
        table = Book.new(part=self._table).updated(("part",), changes).table(("part",))
        self.load(table, keep_typed=True)
        self.changed.emit(dict(changes))

    # For subclasses

    def is_usual(self, key: str) -> bool:
        return key in self._usual or self.boxes[key].field.raw(self._table) is not None

    def applies(self, key: str) -> bool:
        """If not, the box is shown nowhere."""
        return True

    def load_box(self, key: str, keep_typed: bool) -> None:
        self.boxes[key].load(self._table, keep_typed=keep_typed)

    def store(self, key: str) -> None:
        self.apply(self.boxes[key].changes())

    def problem_of(self, key: str) -> str:
        box = self.boxes[key]
        try:
            return "needs a value" if box.value() is None and box.field.required else ""
        except InputError as error:
            return str(error)

    def make_box(self, field: Field) -> FieldBox:
        return FieldBox(field, as_line=True)

    def _add(self, field: Field) -> None:
        box = self.boxes[field.key] = self.make_box(field)
        box.accepted.connect(partial(self.store, field.key))
        box.finished.connect(partial(self._step, field.key, 1))
        box.stepped.connect(partial(self._step, field.key))
        name = label(field.label)
        name.setWordWrap(True)
        name.setAlignment(Qt.AlignmentFlag.AlignTop)
        name.setContentsMargins(0, 4, 0, 0)
        name.setFixedWidth(_LABEL_LINES * self.fontMetrics().height())
        self._cells[field.key] = panel(row(name, (column(box, None), 1)), "clear")
        self._cells[field.key].setParent(self)

    def _arrange(self, afresh: bool) -> None:
        keys = [key for key in self.boxes if self.applies(key)]
        folded = [] if afresh or not self.more.is_open else self._arranged[1]
        kept = [] if afresh else self._arranged[0]
        usual = [k for k in keys if k not in folded and (k in kept or self.is_usual(k))]
        arranged = usual, [key for key in keys if key not in usual]
        if arranged == self._arranged:
            return
        self._arranged = arranged
        for key, cell in self._cells.items():
            for grid in self._grids:
                grid.removeWidget(cell)
            if key not in keys:
                cell.hide()
        for grid, part in zip(self._grids, arranged, strict=True):
            for k, key in enumerate(part):
                grid.addWidget(self._cells[key], *divmod(k, self._columns))
                set_shown(self._cells[key])
        set_shown(self.more, bool(arranged[1]))
        first, rest = ([self.boxes[key].entries[0] for key in part] for part in arranged)
        order: list[QWidget] = [*first, *self.tab_stops(), self.more.button, *rest]
        for before, after in pairwise(order):
            self.setTabOrder(before, after)
        self.setFocusProxy(order[0])

    def tab_stops(self) -> list[QWidget]:
        """What a subclass has put between the usual boxes and More."""
        return []

    def _step(self, key: str, way: int) -> None:
        keys = self._arranged[0] + (self._arranged[1] if self.more.is_open else [])
        if key not in keys:
            self.setFocus()
        elif (position := keys.index(key) + way) < len(keys):
            self.boxes[keys[max(position, 0)]].focus()
        else:
            self.finished.emit()
