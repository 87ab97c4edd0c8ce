"""A form for one table of the book. Each accepted entry is saved at once."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QFormLayout, QWidget

from starpair.book.book import Address
from starpair.notation.fields import Field
from starpair.observing.session import Event, Session
from starpair_ui.widgets.basics import row
from starpair_ui.widgets.field_box import FieldBox
from starpair_ui.widgets.session_view import SessionView

_ONE_COLUMN_UP_TO = 7


class FieldsForm(SessionView):
    """Long forms stand in two columns; Enter and the arrows go down the first, then the second."""

    def __init__(
        self, session: Session, address: Address, fields: Sequence[Field], prefix: str = ""
    ) -> None:
        super().__init__(session)
        self.address, self._prefix = address, prefix
        self.boxes: dict[str, FieldBox] = {}
        half = len(fields) if len(fields) <= _ONE_COLUMN_UP_TO else (len(fields) + 1) // 2
        columns = [QFormLayout() for _ in range(1 + (half < len(fields)))]
        for k, field in enumerate(fields):
            box = self.boxes[field.key] = FieldBox(field, session.setup.units, as_line=True)
            box.accepted.connect(partial(self._store, box))
            box.finished.connect(partial(self._step, k, 1))
            box.stepped.connect(partial(self._step, k))
            box.add_to(columns[k >= half])
        for form in columns:
            form.setVerticalSpacing(3)
            form.setHorizontalSpacing(8)
        self.setLayout(row(*((form, 1) for form in columns), margin=6, spacing=18))
        boxes: list[QWidget] = [*self.boxes.values()]
        for before, after in pairwise(boxes):
            self.setTabOrder(before, after)
        self.setFocusProxy(boxes[0])

    def refresh(self, events: set[Event]) -> None:
        book, page = self.session.book, self.session.page
        if events == {Event.STORED} or (self.address[:1] == ("page",) and page is None):
            return
        setup = page.setup if page and self.address[:1] == ("page",) else self.session.setup
        table = book.table((*self.address, self._prefix) if self._prefix else self.address)
        for box in self.boxes.values():
            changed_units, box.units = box.units != setup.units, setup.units
            box.load(table, keep_typed=events == {Event.EDITED} and not changed_units)

    def accept_pending(self) -> None:
        for box in self.boxes.values():
            box.accept()

    def _store(self, box: FieldBox) -> None:
        prefix = f"{self._prefix}." if self._prefix else ""
        changes = {prefix + key: value for key, value in box.changes().items()}
        self.session.edit(self.session.book.updated(self.address, changes))

    def _step(self, index: int, way: int) -> None:
        boxes = list(self.boxes.values())
        boxes[(index + way) % len(boxes)].focus()
