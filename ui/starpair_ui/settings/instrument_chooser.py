"""An instrument, chosen from the kinds or from the user's own."""

from typing import Any

from starpair.book import schema
from starpair.instrument.kinds import KINDS, kind_changes
from starpair.notation.fields import read_fields
from starpair_ui.settings.named_form import NamedForm

_FIELDS = sorted(schema.INSTRUMENT, key=lambda field: field.key != "kind")


class InstrumentChooser(NamedForm):
    """Its table is the book's [instrument]."""

    def __init__(self, **layout: Any) -> None:
        super().__init__("instrument", _FIELDS, ("kind", "name", "circle_unit"), **layout)
        self.boxes["kind"].entries[0].setPlaceholderText("Choose; it fills in the usual values")

    def choose_kind(self, key: str) -> None:
        self.apply(kind_changes(key, self._table))
        self.load(self._table)

    def is_usual(self, key: str) -> bool:
        kind = KINDS.get(str(self._table.get("kind")))
        if kind is None:
            return super().is_usual(key)
        typed = key != "typical" and self._table.get(key) not in (None, kind.values.get(key))
        return typed or key in ("kind", "name", *kind.asks)

    def load_box(self, key: str, keep_typed: bool) -> None:
        typical = "only typical of this kind: give your own" if key in self._typical() else ""
        self.boxes[key].remark = typical
        super().load_box(key, keep_typed)

    def store(self, key: str) -> None:
        changes = self.boxes[key].changes()
        if key == "kind" and changes["kind"] in KINDS:
            self.choose_kind(changes["kind"])
            return
        if key in (typical := self._typical()):
            changes["typical"] = ", ".join(other for other in typical if other != key) or None
        self.apply(changes)

    def _typical(self) -> tuple[str, ...]:
        field = schema.INSTRUMENT_BY_KEY["typical"]
        marked = {field.key: self._table.get(field.key)}
        return tuple(read_fields(marked, [field], self.units)[0][field.key])
