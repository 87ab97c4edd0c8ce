"""What a clock shows, and in which zone."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QTimeZone

from starpair.book import schema
from starpair.clocks.zone_entry import is_offset, zone_keys, zone_words
from starpair.errors import InputError
from starpair.notation.fields import Field, read_fields
from starpair.notation.kinds import TEXT
from starpair.notation.zones import matching_zones, parse_zone, zone_names
from starpair_ui.settings.table_form import TableForm
from starpair_ui.widgets.field_box import FieldBox

_BY_KEY = {field.key: field for field in schema.CLOCK}


def computer_zone() -> str:
    """Its name, or UTC if the computer has none that is known."""
    try:
        return parse_zone(bytes(QTimeZone.systemTimeZoneId().data()).decode())
    except InputError:
        return "UTC"


class ZoneChooser(TableForm):
    """Its table is the book's [clock]. One box takes a zone's name or a fixed offset, and is
    there only for a clock that has a zone. `others` are further fields of the clock."""

    def __init__(self, others: Sequence[Field] = (), **layout: Any) -> None:
        self._date = dt.date.today()
        kind = replace(TEXT, read=lambda raw, units: zone_words(str(raw), self._date, units))
        zone = Field("zone", "Time zone", kind, "a city, UTC, or a fixed offset such as −7")
        fields = [_BY_KEY["keeps"], zone, *others]
        super().__init__(fields, ("keeps", "zone", "correction", "sigma"), **layout)
        self.boxes["zone"].entries[0].setPlaceholderText("UTC")

    def offer_computer_zone(self) -> None:
        """For a new book. An old one without a zone is in UTC, and must stay so."""
        self.apply(zone_keys(computer_zone()))

    def set_date(self, date: dt.date) -> None:
        """The date for which the zone's offset is echoed."""
        self._date = date
        self.load_box("zone", keep_typed=False)

    def focus(self, key: str) -> None:
        super().focus("zone" if key == "utc_offset" else key)

    def make_box(self, field: Field) -> FieldBox:
        if field.key != "zone":
            return super().make_box(field)
        return FieldBox(field, options=self._zones, suggest=self._matching)

    def applies(self, key: str) -> bool:
        clock = {**self.inherited, **self._table}
        keeps = read_fields(clock, [_BY_KEY["keeps"]], self.units)[0]["keeps"]
        return key not in ("zone", "ignores_leap_second") or keeps == "utc"

    def load_box(self, key: str, keep_typed: bool) -> None:
        if key != "zone":
            super().load_box(key, keep_typed)
            return
        zone, offset = self._table.get("zone"), self._table.get("utc_offset")
        if (of_book := self.inherited.get("utc_offset")) is not None:
            self.boxes[key].entries[0].setPlaceholderText(str(of_book))
        both = zone and offset is not None
        self.boxes[key].remark = f"this fixed offset overrides {zone}" if both else ""
        self.boxes[key].load({key: zone if offset is None else offset}, keep_typed=keep_typed)

    def store(self, key: str) -> None:
        if key == "zone":
            self.apply(zone_keys(self.boxes[key].texts()[0]))
        else:
            super().store(key)

    def _zones(self) -> list[str]:
        return list(dict.fromkeys([computer_zone(), *zone_names()]))

    def _matching(self, text: str) -> list[str]:
        return [] if is_offset(text) or not text.strip() else matching_zones(text)
