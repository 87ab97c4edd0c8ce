"""A form whose table can be kept among the user's own, and fetched again by its name."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from starpair.book.own_tables import OwnTables
from starpair.errors import InputError
from starpair.notation.fields import Field
from starpair_ui.settings.table_form import TableForm
from starpair_ui.widgets.basics import button, label, restyle, row
from starpair_ui.widgets.field_box import FieldBox


class NamedForm(TableForm):
    """The name's list holds the user's own; choosing one there fills the whole form."""

    def __init__(
        self, part: str, fields: Sequence[Field], usual: Collection[str], **layout: Any
    ) -> None:
        self.own = OwnTables(part)
        self.keep_button = button(f"Keep among my {part}s", self.keep)
        self.forget_button = button("Forget", self._forget)
        self.said = label(role="hint", wrap=True)
        super().__init__(fields, usual, **layout)
        self.body.insertLayout(1, row(self.keep_button, self.forget_button, (self.said, 1)))
        self.changed.connect(lambda: self._say(""))
        self._arranged = [], []  # so that the buttons get their place in the order of Tab
        self.load({})

    def keep(self) -> None:
        try:
            if problem := self.problem():
                raise InputError(problem)
            self.own.keep(self.table())
        except InputError as error:
            self._say(str(error), "warning")
        else:
            self._say("Kept. The list beside Name offers it in every book.")

    def take(self, name: str) -> None:
        """Fill the form with one of the user's own."""
        if table := self._kept().get(name):
            self.apply(dict.fromkeys(self._table) | table)
            self.load(self._table)

    def make_box(self, field: Field) -> FieldBox:
        if field.key != "name":
            return super().make_box(field)
        field = replace(field, note=f"a new name, or one of my {self.own.part}s from the list")
        box = FieldBox(field, options=lambda: list(self._kept()), suggest=self._matching)
        # Only the list fetches: typing a kept name must not wipe what has been entered.
        box.entries[0].picked.connect(self.take)
        return box

    def load_box(self, key: str, keep_typed: bool) -> None:
        super().load_box(key, keep_typed)
        if key == "name" and self.forget_button.parent():
            self.forget_button.setVisible(str(self._table.get("name")) in self._kept())

    def tab_stops(self) -> list[QWidget]:
        return [self.keep_button, self.forget_button] if self.keep_button.parent() else []

    def _kept(self) -> dict[str, dict[str, Any]]:
        try:
            return self.own.read()
        except InputError as error:
            self._say(str(error), "warning")
            return {}

    def _matching(self, text: str) -> list[str]:
        return [name for name in self._kept() if text.casefold() in name.casefold()]

    def _forget(self) -> None:
        try:
            self.own.forget(str(self._table.get("name")))
        except InputError as error:
            self._say(str(error), "warning")
        else:
            self.keep_button.setFocus()
            self._say("No longer in the list. This book still has it.")

    def _say(self, text: str, role: str = "hint") -> None:
        self.said.setText(text)
        restyle(self.said, "role", role)
        if role == "hint":
            self.load_box("name", keep_typed=True)
