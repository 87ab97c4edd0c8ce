"""The lines above a person's table: settings, and statements about the table's columns."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from starpair.errors import InputError
from starpair.exchange import book_settings, column_headings
from starpair.exchange.clock_zones import ZONE_KEYS, take_zone, zone_answers
from starpair.exchange.column_meanings import says_only_how
from starpair.exchange.qualifiers import qualifiers, words_matter
from starpair.exchange.questions import LEAVE_OUT, Answer, Asker
from starpair.exchange.setting_values import Unclear, qualified, readings_of_setting
from starpair.exchange.source_tables import Line, Source, skipped_line
from starpair.methods.registry import METHODS
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.method import Method

_CORRECTION = "clock.correction"
_CLOCK_ERROR = re.compile(r"\b(?:error|offset)\b", re.I)
# Labels whose figures never enter a result.
_NO_BEARING = re.compile(
    r"\b(?:job|project|serial|s/n|no|nr|number|id|ref|page|sheet|book|file|version|rev|revision|"
    r"phone|tel|crew|party|client|order|exported|export|printed|created|generated|saved|modified|"
    r"updated|report|wind|visibility|clouds?|seeing|hi|ht|prism|ppm|northing|easting|rows|"
    r"records|count|total|copyright|address|(?:instrument|target|tripod) height|height of)\b|#",
    re.I,
)
_FIGURE = re.compile(r"(?<![\w.-])[+−-]?[0-9]")
# A sentence with one of these words says how the readings are meant.
_TELLING = re.compile(
    r"\b(?:limb|edge|fast|slow|(?:counter|anti)-?clockwise|[ap]\.m|gon|mmss|sidereal|"
    r"(?:daylight|summer|standard|local) time)\b",
    re.I,
)
_IN_EVERY_ROW = ("limb", "face", "target", "star")
_PLURALS = re.compile(r"\b(time|angle|reading|direction|circle)s\b", re.I)
_MOST_WORDS = 12


@dataclass
class HeadingLines:
    """Reads the lines above one sheet, whose columns have these `roles`.

    `texts` become the settings by their place in the book, and `places` the subject and line of
    each. `notes` are what is said of each role's
    column, and `constants` the value of a role in every row. `overruled` settings are the user's,
    so that nothing is asked about them.
    """

    source: Source
    method: Method
    roles: Sequence[str]
    asker: Asker
    overruled: Collection[str] = ()
    texts: dict[str, str] = field(default_factory=dict)
    places: dict[str, tuple[str, Line]] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)

    def read(self, facts: Iterable[Line]) -> None:
        for fact in facts:
            if len(fact.cells) == 2 and book_settings.is_named(fact, "method", "format"):
                continue
            for k, part in enumerate(self._side_by_side(fact)):
                self.read_one(part, self.asker.line_subject(fact.number, k))

    def _side_by_side(self, fact: Line) -> Iterator[Line]:
        """Settings may stand side by side, and a value may fill several cells."""
        cells = list(fact.cells)
        while cells:
            end = next((k for k in range(2, len(cells)) if self._is_label(cells[k])), len(cells))
            yield Line(fact.number, cells[:end])
            cells = cells[end:]

    def _is_label(self, cell: str) -> bool:
        known = len(cell) > 2 and book_settings.labelled(cell, self.method) is not None
        return known or cell.endswith(":")

    def read_one(self, line: Line, subject: str) -> None:
        label, values = line.cells[0].rstrip(": "), list(line.cells[1:])
        if answer := self.asker.answer(subject):
            if answer == LEAVE_OUT:
                self.source.skipped.append(skipped_line(line, "left out as you asked"))
                return
            label, _, value = answer.partition(": ")
            values = [value] if value else values
        if self._take(line, subject, label, values) or self._take_sentence(
            line, subject, label, values
        ):
            return
        text = ": ".join(filter(None, (label, " ".join(values))))
        if answer or self._may_matter(label, values):
            asks = f"{quoted(text)} is not understood, and may change the result. What is it?"
            self.asker.line(subject, line, asks, self._guesses(label, " ".join(values)))
        else:
            reason = book_settings.why_skipped(line, self.method)
            self.source.skipped.append(skipped_line(line, reason))

    def _take(self, line: Line, subject: str, label: str, values: Sequence[str]) -> bool:
        """Take a label and its value, if the label is known."""
        value = " ".join(values)
        if not value:
            return False
        if self._take_for_column(line, subject, label, value):
            return True
        found = book_settings.labelled(label, self.method)
        if found is None:
            return False
        key, rest = found
        fields = book_settings.declared(self.method)
        runs = qualifiers(f"{rest} {value}", fields[_CORRECTION]).said.get("runs")
        if key == "clock.name" and runs and _FIGURE.search(value):
            key = _CORRECTION
        own = fields[key]
        said, unknown = qualifiers(rest, own)
        try:
            if unknown and (words_matter(own) or key in ZONE_KEYS):
                raise Unclear(f"{quoted(unknown[0])} in {quoted(label)} is not understood.")
            value = "; ".join(values) if own.kind.many else value
            text = qualified(own, said, value, is_error=bool(_CLOCK_ERROR.search(label)))
            _check_words(key, own, text)
        except Unclear as error:
            if key not in self.overruled:
                answers = (
                    zone_answers("utc_offset: {}")
                    if key in ZONE_KEYS
                    else readings_of_setting(key, own, value)
                )
                self.asker.line(subject, line, f"{error} How is {quoted(value)} meant?", answers)
            return True
        if "runs" in said or (runs and key == _CORRECTION):
            self.source.remark(f"The clock is {runs}, so its correction is {text}.")
        self.texts[key], self.places[key] = text, (subject, line)
        return True

    def _take_for_column(self, line: Line, subject: str, label: str, value: str) -> bool:
        """Take "Limb: left", "Times: p.m." or "Angles: gon"."""
        table = self.method.tables[0]
        fields = column_headings.roles(table)
        role = column_headings.role_of(_PLURALS.sub(r"\1", label), table)
        if role == "target" and column_headings.squeezed(label) == "name":
            return False
        on_circles = re.fullmatch(
            r"(?:all )?(?:angle|circle|reading)s?(?: (?:unit|format)s?)?|units?", label, re.I
        )
        meant = (
            [r for r in self.roles if r and fields[r].kind.name == "circle"]
            if on_circles
            else [role]
        )
        fitting = [r for r in meant if r in self.roles and r and says_only_how(value, fields[r])]
        fitting = [r for r in fitting if words_matter(fields[r])]
        is_setting = book_settings.labelled(label, self.method) is not None
        if fitting and not (
            is_setting
            and on_circles
            and _reads(book_settings.declared(self.method)[book_settings.CIRCLE_UNIT], value)
        ):
            for key in fitting:
                self.notes[key] = f"{self.notes.get(key, '')} {value}".strip()
            return True
        if role not in _IN_EVERY_ROW or is_setting:
            return False
        if role in ("target", "star") and {"target", "star"} & set(self.roles):
            return False
        own = fields[role]
        if role == "limb":
            value = re.sub(r"(?i)\b(?:sun'?s?|limb|edge|observed)\b", "", value).strip() or value
        if _reads(own, value) and not (
            role == "limb" and column_headings.heading_qualifiers(label, own, table).unknown
        ):
            self.constants[role] = value
        else:
            asks = f"{quoted(f'{label}: {value}')} is not understood. Which is meant?"
            self.asker.line(subject, line, asks, readings_of_setting(role, own, value))
        return True

    def _take_sentence(self, line: Line, subject: str, label: str, values: Sequence[str]) -> bool:
        """Take "Latitude 36 05 45 N", "All times are CDT" or "Watch 10 s fast"."""
        if values and column_headings.squeezed(label) not in ("note", "notes", "remark", "remarks"):
            return False
        words = (
            re.sub(r"(?i)^(?:all|the) | (?:is|was|runs)(?= )", "", " ".join(values) or label)
            .rstrip(".")
            .split()
        )
        if len(words) > _MOST_WORDS:
            return False
        if limb := re.fullmatch(
            r"(?:sun'?s? )?(\w+) (?:limb|edge)(?: observed| used)?", " ".join(words), re.I
        ):
            return self._take_for_column(line, subject, "limb", limb[1])
        for cut in range(len(words) - 1, 0, -1):
            name, value = " ".join(words[:cut]), " ".join(words[cut:])
            found = book_settings.labelled(name, self.method)
            if found and _FIGURE.match(value):
                own = book_settings.declared(self.method)[found[0]]
                is_error = found[0] == "clock.name" and _TELLING.search(value)
                if (
                    is_error
                    or words_matter(own)
                    or (own.kind.name == "date" and _reads(own, value))
                ):
                    return self._take(line, subject, name, [value])
        for cut in range(1, len(words)):
            name, value = " ".join(words[:cut]), " ".join(words[cut:])
            role = column_headings.role_of(_PLURALS.sub(r"\1", name), self.method.tables[0])
            if role not in _IN_EVERY_ROW and self._take_for_column(line, subject, name, value):
                return True
        return False

    def _may_matter(self, label: str, values: Sequence[str]) -> bool:
        text = " ".join((label, *values))
        if _TELLING.search(text) or (re.search(r"(?i)\btimes?\b", text) and take_zone(text)[0]):
            return not _NO_BEARING.search(label)
        if not values or _NO_BEARING.search(label) or not _FIGURE.search(" ".join(values)):
            return False
        # The weather, say, is a setting of other methods that this one has no use for.
        return not any(book_settings.labelled(label, other) for other in METHODS.values())

    def _guesses(self, label: str, value: str) -> list[Answer]:
        """The usual settings that the value would fit."""
        fields = book_settings.declared(self.method)
        usual = [
            _CORRECTION,
            "clock.utc_offset",
            "page.date",
            "station.latitude",
            "station.longitude",
        ]
        usual += ["station.height", "page.weather.temperature", "page.weather.pressure"]
        fitting = [
            k for k in usual if k in fields and k not in self.texts and _reads(fields[k], value)
        ]
        answers = [
            Answer(key, f"{fields[key].label}: {value}") for key in fitting if key != _CORRECTION
        ]
        if _CORRECTION in fitting:
            answers[:0] = readings_of_setting(_CORRECTION, fields[_CORRECTION], value)
        return answers


def _reads(own: Field, text: str) -> bool:
    try:
        return book_settings.setting_value(own, text, Units()) is not None
    except InputError:
        return False


def _check_words(key: str, own: Field, text: str) -> None:
    """A slip in the figures is kept as typed, but a word that is not known is asked about."""
    if key in ZONE_KEYS or text == book_settings.NOT_SET or _reads(own, text):
        return
    if own.kind.choices or (
        words_matter(own) and re.search(r"[^\W\d]", text) and re.search("[0-9]", text)
    ):
        raise Unclear(f"{own.label} cannot be read.")
