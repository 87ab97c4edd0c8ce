"""A station: pasted from a map, given on a grid, typed, or one of the user's own."""

from dataclasses import replace
from typing import Any

from starpair.book import schema
from starpair.errors import InputError
from starpair.notation.fields import Field, read_fields
from starpair.notation.kinds import TEXT
from starpair.observing import position_entry
from starpair.sky.horizon import Site
from starpair.station.grid import utm_zone
from starpair_ui.settings.named_form import NamedForm
from starpair_ui.widgets.field_box import FieldBox

_BY_KEY = {field.key: field for field in schema.STATION}
_PASTED = Field("pasted", "Paste a position", TEXT, "47.4, 8.5 or 47°24′N 8°30′E, or a map's link")
_GRID = Field("grid", "Or easting, northing", TEXT, "on that projection, as in 462270, 5249750")
_USUAL = ("name", "pasted", "latitude", "longitude", "height", "source", "projection", "grid")
_FIELDS = {key: (_BY_KEY | {"pasted": _PASTED, "grid": _GRID})[key] for key in _USUAL} | _BY_KEY


class StationChooser(NamedForm):
    """Its table is the book's [station]. The pasted text and the grid coordinates are not kept:
    they fill in the latitude and the longitude."""

    def __init__(self, **layout: Any) -> None:
        self._refused: dict[str, str] = {}
        super().__init__("station", list(_FIELDS.values()), _USUAL, **layout)

    def site(self) -> Site | None:
        values = read_fields(self._table, schema.STATION, self.units)[0]
        position = values["latitude"], values["longitude"]
        return None if None in position else Site(*position, values["height"])

    def make_box(self, field: Field) -> FieldBox:
        if field.key != "projection":
            return super().make_box(field)
        kind = replace(TEXT, read=lambda raw, _: position_entry.checked_projection(str(raw), None))
        return FieldBox(replace(field, kind=kind), options=self._projections)

    def load_box(self, key: str, keep_typed: bool) -> None:
        box = self.boxes[key]
        if key == "projection":
            box.load(self._table, self.problem_of(key), keep_typed)
        elif key not in ("pasted", "grid"):
            super().load_box(key, keep_typed)
        elif not keep_typed:
            self._clear(key)

    def store(self, key: str) -> None:
        if key in ("pasted", "grid"):
            self._locate(key)
            return
        if key in ("latitude", "longitude"):
            self._clear("pasted", "grid")
        super().store(key)
        if key == "projection":
            self._locate("grid")

    def problem_of(self, key: str) -> str:
        if key != "projection":
            return self._refused.get(key) or super().problem_of(key)
        try:
            if code := self._table.get(key):
                position_entry.checked_projection(str(code), self.site())
        except InputError as error:
            return str(error)
        return ""

    def _projections(self) -> list[str]:
        site = self.site()
        return [utm_zone(site)] if site else []

    def _clear(self, *keys: str) -> None:
        for key in keys:
            self._refused.pop(key, None)
            self.boxes[key].remark = ""
            self.boxes[key].load({})

    def _locate(self, key: str) -> None:
        box = self.boxes[key]
        if not (text := box.texts()[0].strip()):
            self._clear(key)
            return
        try:
            if key == "pasted":
                changes = position_entry.pasted_keys(text)
            else:
                changes = position_entry.grid_keys(str(self._table.get("projection", "")), text)
        except InputError as error:
            self._refused[key] = str(error)
            box.load({key: text}, str(error))
            return
        self._clear("pasted", "grid")
        # What was said of the former position's origin and error does not hold for this one.
        source = "gnss" if self._table.get("source") == "gnss" else "map"
        self.apply(changes | {"source": source, "sigma": None})
        if site := self.site():
            box.remark = f"= {position_entry.position_words(site)}"
        box.load({key: text})
