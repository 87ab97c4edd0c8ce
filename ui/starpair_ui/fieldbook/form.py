"""The large-type form for the row in hand, built from a table's declared columns."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from starpair.book.setup import Setup
from starpair.observing.entry_order import is_folded, list_length, needless_keys
from starpair.reduction.method import NAME, Method, Table
from starpair_ui.widgets.entry import Entry
from starpair_ui.widgets.field_box import FieldBox


def box_names(table: Table, page: Mapping[str, Any]) -> dict[str, list[str]]:
    """For the lists that have a box for each row of another table, those rows' names."""
    listed = {c.key: page.get(c.one_for_each) for c in table.columns if c.one_for_each}
    return {key: list(rows) for key, rows in listed.items() if rows and isinstance(rows, dict)}


class RowForm(QWidget):
    """`entered` carries a column's key and texts; `finished` is Enter on the last box."""

    entered = Signal(object)
    finished = Signal()
    stamp_wanted = Signal()
    said = Signal(str)

    def __init__(
        self, method: Method, table: Table, setup: Setup, names: Mapping[str, list[str]]
    ) -> None:
        super().__init__()
        self.boxes: dict[str, FieldBox] = {}
        self.last_mark = ""
        self._is_first_row = True
        self._marks: Callable[[], Sequence[str]] = tuple
        self._passed_over: set[str] = set()  # by Enter
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 6, 0)
        self._layout.setVerticalSpacing(4)
        fields = (NAME,) * table.named + table.columns
        self._folded = {field.key for field in fields if is_folded(field, method, setup)}
        for field in fields:
            own = names.get(field.key, [])
            count, grows = (len(own), False) if own else list_length(field, method, setup)
            suggest = self._suggest_marks if field.kind.name == "mark" else None
            box = FieldBox(
                field, setup.units, boxes=count, grows=grows, large=True, suggest=suggest
            )
            box.stars = lambda: setup.stars
            for entry, name in zip(box.entries, own, strict=False):
                entry.setPlaceholderText(name)
            box.accepted.connect(partial(self._hand_on, box))
            box.finished.connect(partial(self._step, box, 1, True))
            box.stepped.connect(partial(self._step, box))
            box.stamp_wanted.connect(self.stamp_wanted)
            box.add_to(self._layout, "heading")
            self.boxes[field.key] = box

    @property
    def shown(self) -> list[FieldBox]:
        return [box for box in self.boxes.values() if not box.isHidden()]

    @property
    def focused(self) -> FieldBox | None:
        return next(
            (b for b in self.shown if any(e is self.focusWidget() for e in b.entries)), None
        )

    def load(
        self,
        row: Mapping[str, Any],
        problems: Mapping[str, str],
        in_use: set[str],
        marks: Callable[[], Sequence[str]],
        unfold: bool,
        moved: bool,
        row_count: int = 0,
        above: Sequence[Mapping[str, Any]] = (),
    ) -> None:
        """`in_use` are the keys that the page's rows have; such columns are never folded away."""
        self._marks, self._is_first_row = marks, row_count <= 1
        folded = self._folded | needless_keys(
            [box.field for box in self.boxes.values()], in_use, row_count
        )
        self._passed_over = {
            key for key, box in self.boxes.items() if not (unfold or box.field.is_asked(row, above))
        }
        for key, box in self.boxes.items():
            if box.field.as_above:
                last: Mapping[str, Any] = next(
                    (other for other in reversed(above) if key in other), {}
                )
                box.show_above(box.field.texts(last, box.units))
            wanted = unfold or key not in folded or key in in_use
            visible = box.field.raw(row) is not None or (wanted and box.field.applies(row))
            if visible == box.isHidden():
                self._layout.setRowVisible(box, visible)
            box.load(row, problems.get(key, ""), keep_typed=not moved)

    def accept_pending(self) -> None:
        for box in self.shown:
            box.accept()

    def start_box(self, prepared: bool) -> FieldBox:
        """In a prepared row, the names are already there: begin at the first reading."""
        empty = (
            box for box in self.shown if not any(box.texts()) and box.field.kind.name != "mark"
        )
        asked = (box for box in self.shown if self._is_first_row or not box.field.holds)
        return next(empty if prepared else asked, self.shown[0])

    def empty_time(self) -> tuple[str, int] | None:
        """The key and item of the empty time box in hand, or else of the first. Only the form
        knows of a dash that has been typed for a missed thread with no time after it yet."""
        timed = [box for box in self.shown if box.field.kind.is_time]
        if (box := self.focused) in timed and box:
            in_hand = self.focusWidget()
            if isinstance(in_hand, Entry) and not in_hand.text():
                return box.field.key, box.entries.index(in_hand)
            timed.sort(key=lambda other: other is not box)
        for box in timed:
            if entry := box.first_empty():
                return box.field.key, box.entries.index(entry)
        return None

    def focus_item(self, key: str, item: int = 0) -> None:
        if (box := self.boxes.get(key)) and not box.isHidden():
            box.focus(box.shown[min(item, len(box.shown) - 1)])

    def focus_near(self, folded: FieldBox) -> None:
        """The box in hand has folded away: take the next one, or else the last."""
        order = list(self.boxes.values())
        later = [box for box in order[order.index(folded) :] if not box.isHidden()]
        (later[0] if later else self.shown[-1]).focus()

    def _suggest_marks(self, text: str) -> list[str]:
        return [name for name in self._marks() if name.casefold().startswith(text.casefold())]

    def _hand_on(self, box: FieldBox) -> None:
        self.entered.emit({box.field.key: box.texts()})

    def _step(self, box: FieldBox, way: int, by_enter: bool = False) -> None:
        order = list(self.boxes.values())[::way]
        later = [other for other in order[order.index(box) + 1 :] if not other.isHidden()]
        stops = (b for b in later if not (by_enter and b.field.key in self._passed_over))
        following = next(stops, None)
        if following is None:
            # One Enter too many would otherwise put this reading, and all after it, a row late.
            lacking = box.field.required and not any(box.texts())
            if by_enter and lacking:
                self.said.emit(
                    f"{box.field.label} is still empty. PgDown leaves the row without it."
                )
            elif by_enter:
                self.finished.emit()
            return
        following.focus()
        if by_enter and following.field.kind.name == "mark" and not any(following.texts()):
            following.propose(self.last_mark)
