"""The lines above a person's table: settings, and statements about the table's columns."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from starpair.errors import InputError
from starpair.exchange import book_settings, column_headings
from starpair.exchange.circle_units import is_bare
from starpair.exchange.clock_zones import ZONE_KEYS, zone_answers
from starpair.exchange.column_meanings import says_only_how
from starpair.exchange.point_names import celestial
from starpair.exchange.qualifiers import qualifiers, words_matter
from starpair.exchange.questions import LEAVE_OUT, LENGTH_UNITS, Answer, Asker
from starpair.exchange.setting_values import Unclear, differ, qualified, readings_of_setting, reads
from starpair.exchange.source_tables import Line, Source, skipped_line
from starpair.exchange.unknown_lines import (
    CORRECTION,
    FIGURE,
    likely_answers,
    may_matter,
    tells_how,
)
from starpair.notation.fields import Field
from starpair.notation.numbers import quoted, unit_conversion
from starpair.notation.positions import parse_position
from starpair.notation.printing import dms
from starpair.reduction.method import Goal, Method

_CLOCK_ERROR = re.compile(r"\b(?:error|offset)\b", re.I)
_IN_EVERY_ROW = ("limb", "face", "target", "star")
_PLURALS = re.compile(r"\b(time|angle|reading|direction|circle)s\b", re.I)
_NOTES = ("note", "notes", "remark", "remarks", "comment", "comments")
_POSITION = re.compile(r"(?:station)?(?:position|location|coordinates|lat(?:itude)?(?:and)?lon\w*)")
_NEXT_LABEL = re.compile(r"(?:\s{2,}|; *|\t)(?=[^\W\d][^:;]{0,30}: )")
_OTHER_UNITS = r"\b(?:feet|foot|ft|usft|yards?|links|chains|inches|cm|mm)\b"
_OF_LENGTHS = re.compile(rf"{_OTHER_UNITS}|\b(?:prism|ppm|scale|hi|ht|height)\b.*[1-9]", re.I)
_LENGTHS_ARE = re.compile(
    r"(?:all )?(?:distances|lengths|measurements|readings|units)(?: and heights)?:?(?: are)?"
    r"(?: in)? (.+?)\.?",
    re.I,
)
_MOST_WORDS = 12


@dataclass
class HeadingLines:
    """Reads the lines above one sheet, whose columns have these `roles`.

    `texts` become the settings by their place in the book, and `places` has the subject and line
    of each. `notes` are what is said of each role's column, and `constants` the value of a role
    in every row. Nothing is asked about `overruled` settings, which the user has given.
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
    length_unit: str = ""

    def read(self, facts: Iterable[Line]) -> None:
        for fact in facts:
            if len(fact.cells) == 2 and book_settings.is_named(fact, "method", "format"):
                continue
            for k, part in enumerate(self._side_by_side(fact)):
                self.read_one(part, self.asker.line_subject(fact.number, k))
        for key in ("station.height", "page.instrument_height") if self.length_unit else ():
            if is_bare(height := self.texts.get(key, "")):
                label = self.places[key][1].cells[0]
                if not re.search(r"(?i)\b(?:m|met(?:er|re)s?)\b", label):
                    self.texts[key] = f"{height} {self.length_unit}"

    def read_among_rows(self, number: int, text: str) -> None:
        """A remark among the rows may hold for only some of them, so it is never just taken."""
        line, subject = Line(number, [text.lstrip("#/ ")]), self.asker.line_subject(number, 0)
        answer = self.asker.answer(subject)
        if answer and answer != LEAVE_OUT:
            self.read_one(line, subject)
        elif not answer and (tells_how(text) or self._bears_on_lengths(text)):
            asks = f"{quoted(text)} stands among the rows. What holds for all of them?"
            answers = self._unit_answers(text) or likely_answers(text, "", self.method, ())
            self.asker.line(subject, line, asks, answers)

    def _bears_on_lengths(self, text: str) -> bool:
        return self.method.goal is Goal.SURVEY and _OF_LENGTHS.search(text[:300]) is not None

    def _unit_answers(self, text: str) -> list[Answer]:
        if not (self._bears_on_lengths(text) and re.search(_OTHER_UNITS, text, re.I)):
            return []
        return [Answer(f"units: {u}", f"Lengths are {words}") for u, words in LENGTH_UNITS.items()]

    def _side_by_side(self, fact: Line) -> Iterator[Line]:
        """Settings may stand side by side, and a value may fill several cells."""
        cells = list(fact.cells[:1])
        for cell in fact.cells[1:]:
            first, *others = _NEXT_LABEL.split(cell)
            cells.append(first)
            for label, _, value in (other.partition(": ") for other in others):
                cells += [f"{label}:", value]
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
        value = " ".join(values)
        text = ": ".join(filter(None, (label, value)))
        is_note = column_headings.squeezed(label) in _NOTES
        said = _LENGTHS_ARE.fullmatch(value if is_note else text)
        if said and unit_conversion(said[1], "m"):
            self.length_unit = said[1]
            return
        if (is_note or not values) and self._take_sentence(line, subject, value or label):
            return
        on_lengths = self._bears_on_lengths(text)
        if not (is_note and (tells_how(value) or on_lengths)) and self._take(
            line, subject, label, values
        ):
            return
        if answer or on_lengths or may_matter(label, values):
            asks = f"{quoted(text)} is not understood, and may change the result. What is it?"
            answers = self._unit_answers(text)
            answers = answers or likely_answers(label, value, self.method, self.texts)
            self.asker.line(subject, line, asks, answers)
        else:
            reason = book_settings.why_skipped(line, self.method)
            self.source.skipped.append(skipped_line(line, reason))

    def _take(self, line: Line, subject: str, label: str, values: Sequence[str]) -> bool:
        """Take a label and its value, if the label is known."""
        value = " ".join(values)
        if not value:
            return False
        if self._take_several(line, subject, label, value):
            return True
        if self._take_for_column(line, subject, label, value):
            return True
        found = book_settings.labelled(label, self.method)
        if found is None:
            return False
        key, rest = found
        fields = book_settings.declared(self.method)
        runs = qualifiers(f"{rest} {value}", fields[CORRECTION]).said.get("runs")
        if key == "clock.name" and runs and FIGURE.search(value):
            key = CORRECTION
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
        if "runs" in said or (runs and key == CORRECTION):
            self.source.remark(f"The clock is {runs}, so its correction is {text}.")
        self._keep(key, own, text, subject, line)
        return True

    def _keep(self, key: str, own: Field, text: str, subject: str, line: Line) -> None:
        """Of two lines that disagree, only one that the user has answered for counts."""
        earlier = self.texts.get(key)
        if earlier is not None and not self.asker.answer(subject):
            if self.asker.answer(self.places[key][0]):
                return
            if words_matter(own) and key not in self.overruled and differ(own, earlier, text):
                asks = f"{own.label} is given as {quoted(earlier)} too. Which holds?"
                both = [Answer(f"{key}: {each}", each) for each in (earlier, text)]
                self.asker.line(subject, line, asks, both)
        self.texts[key], self.places[key] = text, (subject, line)

    def _take_several(self, line: Line, subject: str, label: str, value: str) -> bool:
        """Take a whole position, the Sun with its limb, or the unit of lengths."""
        name = column_headings.squeezed(label)
        if _POSITION.fullmatch(name) and not re.search(r"[(\[]", label):
            with suppress(InputError):
                position = parse_position(value)
                self._take(line, subject, "latitude", [dms(position.latitude_rad, 4)])
                return self._take(line, subject, "longitude", [dms(position.longitude_rad, 4)])
        if name in ("target", "object", "pointing") and "limb" in (
            sun := celestial(f"Sun {value}")
        ):
            named = {"target", "star"} & set(self.roles)
            self.constants |= {"limb": sun["limb"]} if named else sun
            return True
        if re.fullmatch("(?:length|distance|linear)?units?", name) and unit_conversion(value, "m"):
            self.length_unit = value
            return True
        return False

    def _take_for_column(self, line: Line, subject: str, label: str, value: str) -> bool:
        """Take "Limb: left", "Times: p.m." or "Angles: gon"."""
        table = self.method.tables[0]
        fields = column_headings.roles(table)
        role = column_headings.role_of(_PLURALS.sub(r"\1", label), table)
        if role == "target_height" and reads(fields[role], value):
            said, unknown = column_headings.heading_qualifiers(label, fields[role], table)
            if not unknown:
                unit = said.get("unit", "") if is_bare(value) else ""
                self.constants[role] = f"{value} {unit}".strip()
                return True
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
            and reads(book_settings.declared(self.method)[book_settings.CIRCLE_UNIT], value)
        ):
            for key in fitting:
                self.notes[key] = f"{self.notes.get(key, '')} {value}".strip()
            return True
        if (
            role not in _IN_EVERY_ROW
            or is_setting
            or _POSITION.fullmatch(column_headings.squeezed(label))
        ):
            return False
        if role in ("target", "star") and {"target", "star"} & set(self.roles):
            return False
        own = fields[role]
        if role == "limb":
            value = re.sub(r"(?i)\b(?:sun'?s?|limb|edge|observed)\b", "", value).strip() or value
        if reads(own, value) and not (
            role == "limb" and column_headings.heading_qualifiers(label, own, table).unknown
        ):
            self.constants[role] = value
        else:
            asks = f"{quoted(f'{label}: {value}')} is not understood. Which is meant?"
            self.asker.line(subject, line, asks, readings_of_setting(role, own, value))
        return True

    def _take_sentence(self, line: Line, subject: str, sentence: str) -> bool:
        """Take "Latitude 36 05 45 N", "All times are CDT" or "Watch 10 s fast"."""
        words = re.sub(r"(?i)^(?:all|the) | (?:is|was|runs)(?= )", "", sentence).rstrip(".").split()
        if len(words) > _MOST_WORDS:
            return False
        if limb := re.fullmatch(
            r"(?:sun'?s? )?(\w+) (?:limb|edge)(?: observed| used)?", " ".join(words), re.I
        ):
            return self._take_for_column(line, subject, "limb", limb[1])
        for cut in range(len(words) - 1, 0, -1):
            name, value = " ".join(words[:cut]), " ".join(words[cut:])
            found = book_settings.labelled(name, self.method)
            if found and FIGURE.match(value):
                own = book_settings.declared(self.method)[found[0]]
                is_error = found[0] == "clock.name" and tells_how(f"{name} {value}")
                if is_error or words_matter(own) or (own.kind.name == "date" and reads(own, value)):
                    return self._take(line, subject, name, [value])
        for cut in range(1, len(words)):
            name, value = " ".join(words[:cut]), " ".join(words[cut:])
            role = column_headings.role_of(_PLURALS.sub(r"\1", name), self.method.tables[0])
            if role not in _IN_EVERY_ROW and self._take_for_column(line, subject, name, value):
                return True
        return False


def _check_words(key: str, own: Field, text: str) -> None:
    """A slip in the figures is kept as typed, but a word that is not known is asked about."""
    if key in ZONE_KEYS or text == book_settings.NOT_SET or reads(own, text):
        return
    if own.kind.choices or (
        words_matter(own) and re.search(r"[^\W\d]", text) and re.search("[0-9]", text)
    ):
        raise Unclear(f"{own.label} cannot be read.")
