"""The lines above a table of tides or soundings. A logger writes many, and few of them matter."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from starpair.errors import InputError
from starpair.exchange import book_settings
from starpair.exchange.clock_zones import ZONE_KEYS
from starpair.exchange.coast.columns import Columns
from starpair.exchange.coast.headings import is_observed, unit_in
from starpair.exchange.heading_lines import HeadingLines
from starpair.exchange.questions import Answer
from starpair.exchange.source_tables import Line, skipped_line
from starpair.exchange.unknown_lines import tells_how
from starpair.notation.numbers import parse_date, quoted, split_unit
from starpair.notation.printing import Units
from starpair.reduction.method import Method

_ZONE = re.compile(
    r"(?:all )?(?:time ?zone|zone|tz|zeitzone|(?:utc|gmt) offset|time (?:system|reference|base)|"
    r"(?:dates? (?:and )?)?time(?:stamp)?s?|zeit(?:bezug|angaben)?)\b[:= ]*"
    r"(?:are |is )?(?:given )?(?:in )?(.+?)\.?",
    re.I,
)
_OF_UNITS = re.compile(r"\b(?:units?|einheit|heights?|levels?|depths?|values|wasserstand)\b", re.I)
_GAP_CODE = re.compile(r"(?:missing|null|no ?data|fill ?value|fehlwert)\D*?(-?[0-9][0-9.]*)", re.I)
_DATE_ORDER = re.compile(r"\b(?:dd?[-/.]mm?|mm?[-/.]dd?|yy[-/.]mm)[-/.](?:yy|dd)", re.I)
_MOMENT = re.compile(r"[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{2,4}")
_MAY_SHIFT = re.compile(r"\b(?:offset|correction|zero|scale|factor|multiplier)\b.*[1-9]", re.I)
_OF_THE_PAGE = ("page.", "station.", "clock.correction", "clock.rate", "clock.keeps", "title")


@dataclass
class Preamble:
    """`texts` are settings by their place in the book; the rest is about the table's cells."""

    texts: dict[str, str] = field(default_factory=dict)
    zones: list[str] = field(default_factory=list)
    unit: str = ""
    date_order: str = ""
    gap_codes: list[float] = field(default_factory=list)


def read_preamble(columns: Columns, method: Method, told: Mapping[str, str]) -> Preamble:
    source, asker, found = columns.source, columns.asker, Preamble()
    settings = HeadingLines(source, method, columns.roles, asker, told)
    for line in (*source.facts, *asker.sheet.facts):
        label, value = line.cells[0].rstrip(": "), " ".join(line.cells[1:])
        text = " ".join(f"{label} {value}"[:300].replace("_", " ").split())
        key = (book_settings.labelled(label, method) or ("", ""))[0]
        subject = asker.line_subject(line.number, 0)
        if asker.answer(subject):
            settings.read([line])
        elif key == "page.datum":
            _read_datum(line, value, settings, told)
        elif order := _DATE_ORDER.search(text):
            found.date_order = order[0]
        elif (zone := _ZONE.fullmatch(text)) and _is_zone(zone[1]):
            found.zones.append(zone[1])
        elif code := _GAP_CODE.search(text):
            with suppress(InputError):
                found.gap_codes.append(split_unit(code[1])[0])
        elif _OF_UNITS.search(text) and unit_in(text) and _is_about_the_column(text, key):
            found.unit = unit_in(text)
        elif _is_for_settings(key, text):
            settings.read([line])
        elif not book_settings.is_named(line, "method"):
            source.skipped.append(skipped_line(line, "above the readings"))
    found.zones += [settings.texts.pop(key) for key in ZONE_KEYS if key in settings.texts]
    found.texts, found.unit = settings.texts, found.unit or settings.length_unit
    return found


def _is_zone(text: str) -> bool:
    """Not "Time: 08:30", "Time interval 10 min" or "Zone: UTM 32N"."""
    other = re.search(r"(?i)interval|step|format|utm|correction|error|fast|slow|^\d+:\d+", text)
    return not other and not _MOMENT.search(text)


def _is_about_the_column(text: str, key: str) -> bool:
    return is_observed(text) and not (key.startswith(_OF_THE_PAGE) and re.search("[0-9]", text))


def _is_for_settings(key: str, text: str) -> bool:
    """Whether the line is a setting, or else should be asked about."""
    if key.startswith(_OF_THE_PAGE):
        return True
    if _MOMENT.search(text):  # when the record begins, or when it was read out
        return re.match(r"(?i)date \S+$", text) is not None
    is_position = re.match(r"(?i)(?:position|location|coordinates|lat|lon)\w* [NS+-]?[0-9]", text)
    is_setting = re.match(r"(?i)(?:draught|draft|datum|mean level|projection)\b.*[0-9]", text)
    return bool(is_position or is_setting or _MAY_SHIFT.search(text) or tells_how(text))


def _read_datum(line: Line, value: str, settings: HeadingLines, told: Mapping[str, str]) -> None:
    """ "Datum: MLLW" usually says what the heights count from, which is not what the page's
    setting of that name means. In German it is the date."""
    with suppress(InputError):
        settings.texts["page.date"] = str(parse_date(value))
        return
    if re.match(r"[+−-]?[0-9]", value):
        settings.read([line])
    elif value and "page.datum" not in told:
        answers = [Answer("datum: 0", f"The heights count from {value}, which is the chart datum")]
        own = book_settings.declared(settings.method)["page.datum"]
        with suppress(InputError):
            code = book_settings.setting_value(own, value, Units())
            answers.append(Answer(f"datum: {code}", f"Find {value} from this record"))
        subject = settings.asker.line_subject(line.number, 0)
        settings.asker.line(subject, line, f"How is the datum {quoted(value)} meant?", answers)
