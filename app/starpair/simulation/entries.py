"""Readings as an observer writes them down, stored through the method's own fields."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from starpair.notation import printing
from starpair.notation.fields import Field
from starpair.reduction.page import Page


@dataclass(frozen=True)
class Pen:
    """`extra` adds decimals to those that an observer would write."""

    page: Page
    extra: int = 0

    def field(self, key: str, table: str = "readings") -> Field | None:
        columns = next(t.columns for t in self.page.method.tables if t.key == table)
        return next((column for column in columns if column.key == key), None)

    def changes(self, key: str, texts: Sequence[str], table: str = "readings") -> dict[str, Any]:
        """Nothing, if the method has no such column."""
        field = self.field(key, table)
        return field.changes(texts, self.page.units) if field else {}

    def row(self, texts: Mapping[str, Sequence[str]], table: str = "readings") -> dict[str, Any]:
        changes = (self.changes(key, own, table) for key, own in texts.items())
        return {key: raw for each in changes for key, raw in each.items() if raw is not None}

    def times(self, readings_s: Iterable[float], decimals: int = 2) -> list[str]:
        return [printing.clock_text(s, decimals + self.extra, " ") for s in readings_s]

    def circle(self, reading_rad: float) -> list[str]:
        return [self.page.units.circle_entry(reading_rad, 1 + self.extra)]

    def bubbles(self, ends: Iterable[tuple[float, float]]) -> list[str]:
        return [" ".join(self.numbers(pair, 1)) for pair in ends]

    def numbers(self, values: Iterable[float], decimals: int) -> list[str]:
        return [f"{value:.{decimals + self.extra}f}" for value in values]
