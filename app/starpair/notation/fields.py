"""Declared keys of a book, and reading a table of raw values against them."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from starpair.errors import Incomplete, InputError, Level, Notice
from starpair.notation.kinds import Kind
from starpair.notation.printing import Units, in_sentence

_UNIT_HINTS = {"deg": "° ′ ″", "ddd.mmss": "ddd.mmss", "gon": "gon", "mil": "mil"}
_TABLE_TYPES = (dict, Mapping)  # a dict is a Mapping, but is recognised several times as fast


@dataclass(frozen=True)
class Field:
    """One key of the book: a column of a page, or a setting.

    A dot in `key` reaches into a table (`weather.pressure`). `single` is the key under which
    a list of one is written (`time` beside `times`). `note` adds the sign rule to the hint.
    A `carry` column is proposed again in the next row, and a setting on the method's next page.
    A `rare` one is folded away until used.
    A choice that `alternates` is proposed the other way for the second star of a pair.
    `when` says of a raw row whether the column belongs in it: a mark has no time.
    A column that `replaces` another makes it needless on a page that uses only the former.
    One that is `optional` is asked for in a page's first rows, and after that only if they use it.
    One that `holds` for the rows below is passed over when a later row is begun.
    `asked` says of a raw row and those above it whether Enter stops at the column; if not, it
    stays in view for the arrow keys. With `as_above`, a blank means the last value written.
    A list has `one_for_each` row of the page's table of that name, or else the `parts` named.
    """

    key: str
    label: str
    kind: Kind
    note: str = ""
    required: bool = False
    default: Any = None
    single: str | None = None
    carry: bool = False
    rare: bool = False
    optional: bool = False
    holds: bool = False
    alternates: bool = False
    one_for_each: str = ""
    parts: tuple[str, ...] = ()
    replaces: str = ""
    when: Callable[[Mapping[str, Any]], bool] | None = None
    asked: Callable[[Mapping[str, Any], Sequence[Mapping[str, Any]]], bool] | None = None
    as_above: bool = False

    @property
    def noun(self) -> str:
        """The label within a sentence."""
        return in_sentence(self.label)

    def applies(self, table: Mapping[str, Any]) -> bool:
        return self.when is None or self.when(table)

    def is_asked(self, row: Mapping[str, Any], above: Sequence[Mapping[str, Any]]) -> bool:
        return self.asked is None or self.raw(row) is not None or self.asked(row, above)

    def hint(self, units: Units) -> str:
        """The unit and sign rule, for the line under an entry box."""
        hint = self.kind.hint.format(
            circle=_UNIT_HINTS[units.circle_unit],
            angles=_UNIT_HINTS[units.angles],
            zero=units.azimuth_from,
        )
        return "; ".join(part for part in (hint, self.note) if part)

    def raw(self, table: Mapping[str, Any]) -> Any:
        """This field's value as the book has it, or None if it is absent or blank."""
        value: Any = table
        for part in self.key.split("."):
            value = value.get(part) if isinstance(value, _TABLE_TYPES) else None
        if value is not None and not is_blank(value):
            return value
        if self.single and not is_blank(value := table.get(self.single)):
            return value
        return None

    def texts(self, table: Mapping[str, Any], units: Units) -> list[str]:
        """The value as it is typed: one text, or one for each item of a list."""
        return [self.kind.show(item, units) for item in self.kind.items(self.raw(table))]

    def changes(self, texts: Sequence[str], units: Units) -> dict[str, Any]:
        """The keys that store these typed texts; None removes a key."""
        items = [self.kind.store(t.strip(), units) if t.strip() else "" for t in texts]
        gaps_count = self.kind.name == "times" or self.one_for_each or self.parts
        if not gaps_count:
            items = [item for item in items if item != ""]
        changes: dict[str, Any] = dict.fromkeys(filter(None, (self.key, self.single)))
        if all(item == "" for item in items):
            return changes
        alone = len(items) == 1 and (self.single or self.kind.name in ("circle", "number"))
        if alone or not self.kind.many:
            return changes | {self.single or self.key: items[0]}
        return changes | {self.key: items}


def is_blank(raw: Any) -> bool:
    if isinstance(raw, str):
        return not raw.strip()
    return raw is None or (isinstance(raw, list) and not raw)


def read_fields(
    table: Mapping[str, Any],
    fields: Sequence[Field],
    units: Units,
    *,
    others: Iterable[str] = (),
    missing: Level = "error",
) -> tuple[dict[str, Any], list[Notice]]:
    """Every field's value (its default if absent or bad), and what is wrong with the table.

    `others` are further keys that may stand in the table.
    """
    values, notices = {}, []
    for field in fields:
        raw, value = field.raw(table), None
        try:
            value = None if raw is None else field.kind.read(raw, units)
            if value is None and field.required and field.applies(table):
                message = f"needs {field.noun}"
                notices.append(
                    Notice("missing", message, missing, key=field.key, detail=field.noun)
                )
        except Incomplete as error:
            notices.append(Notice("partial-time", str(error), missing, key=field.key))
        except InputError as error:
            message = f"{field.key}: {error}"
            notices.append(Notice("bad-value", message, "error", key=field.key, detail=str(error)))
        values[field.key] = field.default if value is None else value
    known: dict[str, Field | None] = dict.fromkeys(others)
    known |= {key: field for field in fields for key in (field.key, field.single) if key}
    return values, notices + _unknown_keys(table, known, "")


def _unknown_keys(
    table: Mapping[str, Any], known: Mapping[str, Field | None], prefix: str
) -> list[Notice]:
    notices = []
    for name, value in table.items():
        key = prefix + name
        if key in known:
            continue
        if not any(other.startswith(key + ".") for other in known):
            notices.append(_unknown_key(name, table, known, prefix))
        elif isinstance(value, Mapping):
            notices += _unknown_keys(value, known, key + ".")
        else:
            parts = ", ".join(k.rpartition(".")[2] for k in known if k.startswith(key + "."))
            message = f"{key} must be a table with the keys {parts}"
            notices.append(Notice("bad-value", message, "error", key=key))
    return notices


def _unknown_key(
    name: str, table: Mapping[str, Any], known: Mapping[str, Field | None], prefix: str
) -> Notice:
    siblings = {k.removeprefix(prefix).split(".")[0] for k in known if k.startswith(prefix)}
    key = prefix + name
    close = difflib.get_close_matches(name[:60], sorted(siblings - set(table)), 1, 0.78)
    if not close:
        return Notice("unknown-key", f"the key “{key}” is kept but not used", key=key)
    # A misspelt number would change the result unseen; a misspelt remark would not.
    field = known.get(prefix + close[0])
    harmless = close[0] == "note" or (field is not None and field.kind.name == "text")
    message = f"unknown key “{key}”; did you mean “{prefix}{close[0]}”?"
    return Notice("misspelt-key", message, "warning" if harmless else "error", key=key)
