"""Readings as an observer writes them down, stored through the method's own fields."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from starpair.notation import printing
from starpair.notation.fields import Field
from starpair.reduction.page import Page

Texts = dict[str, list[str]]  # by a column's key


@dataclass(frozen=True)
class Pen:
    """`extra` adds decimals to those that an observer would write."""

    page: Page
    extra: int = 0

    def field(self, key: str, table: str = "readings") -> Field | None:
        columns = next(t.columns for t in self.page.method.tables if t.key == table)
        return next((column for column in columns if column.key == key), None)

    def row(self, texts: Texts, table: str = "readings") -> dict[str, Any]:
        """As the book stores them, for a night that is written whole."""
        changes: dict[str, Any] = {}
        for key, own in texts.items():
            if field := self.field(key, table):
                changes |= field.changes(own, self.page.units)
        return {key: raw for key, raw in changes.items() if raw is not None}

    def times(self, readings_s: Iterable[float], decimals: int = 2) -> list[str]:
        return [printing.clock_text(s, decimals + self.extra, " ") for s in readings_s]

    def circle(self, reading_rad: float) -> list[str]:
        return [self.page.units.circle_entry(reading_rad, 1 + self.extra)]

    def bubbles(self, ends: Iterable[tuple[float, float]]) -> list[str]:
        return [" ".join(self.numbers(pair, 1)) for pair in ends]

    def numbers(self, values: Iterable[float], decimals: int) -> list[str]:
        return [f"{value:.{decimals + self.extra}f}" for value in values]
