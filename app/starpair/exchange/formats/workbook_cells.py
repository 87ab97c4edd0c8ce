"""A workbook's cell as text: all of its stored value, in the notation that its format shows."""

import datetime as dt
import re
from decimal import Decimal

_DAY = dt.timedelta(days=1)
# A "date" this soon after the epoch is a duration or an angle: 360:00:00 is fifteen days.
_LONGEST_DURATION = 59 * _DAY
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
# 0°00'00.0" or 00:00:00 shows the number 3350931.4 as 335°09'31.4"
_PACKED = re.compile(r"[0#]+([°º: ]+)00['′’: ]+00(\.0+)?[\"″”' ]*([NSEW]?)")
_PLAIN = re.compile(r"[+-]?(?:[0#,]*0(?:\.(0*)#*)?|General) *([^0#?%]*)")


def cell_text(value: object, number_format: str, epoch: dt.datetime) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return _number(value, number_format)
    if isinstance(value, dt.datetime):
        return _moment(value, number_format, epoch)
    if isinstance(value, dt.time):
        return _duration(dt.datetime.combine(epoch, value) - epoch, number_format)
    if isinstance(value, dt.timedelta):
        return _duration(value, number_format)
    return str(value).replace("_x000D_", "").strip().strip("\ufeff\u200b")


def _number(value: float, number_format: str) -> str:
    """Never rounded to the format, but given its trailing zeros and a unit that it appends."""
    number = Decimal(f"{value:.15g}")  # the digits that Excel keeps; the rest is binary noise
    sections = _LITERAL.sub(lambda m: m[1] or m[2] or "", number_format).split(";")
    shown = sections[0].strip()
    if number < 0 and len(sections) > 1 and re.search(r"(?<![A-Za-z°])[SW]$|°[SW]$", sections[1]):
        number, shown = -number, sections[1].strip()  # the hemisphere stands for the sign
    if packed := _PACKED.fullmatch(shown):
        rest, seconds = divmod(abs(number), 100)
        text = _sexagesimal(number < 0, *divmod(int(rest), 100), seconds, packed[1].strip())
        return f"{text} {packed[3]}".strip()
    plain = _PLAIN.fullmatch(shown)
    whole, _, decimals = f"{number:f}".partition(".")
    decimals = decimals.ljust(len(plain[1] or "") if plain else 0, "0")
    unit = plain[2] if plain else ""
    return f"{whole}{'.' if decimals else ''}{decimals} {unit}".strip()


def _moment(moment: dt.datetime, number_format: str, epoch: dt.datetime) -> str:
    from openpyxl.utils.datetime import to_excel

    codes = _LITERAL.sub("", number_format).lower()
    if abs(moment - epoch) < _LONGEST_DURATION and "y" not in codes:
        return _duration(to_excel(moment, epoch) * _DAY, number_format)
    time = moment - dt.datetime.combine(moment, dt.time())
    if not time and "h" not in codes and "s" not in codes:
        return moment.date().isoformat()
    return f"{moment.date().isoformat()} {_duration(time, '')}"


def _duration(duration: dt.timedelta, number_format: str) -> str:
    """Hours run on beyond 24, because Excel takes a typed angle 335:09:31 for 335 hours."""
    milliseconds = round(duration / dt.timedelta(milliseconds=1))
    minutes, rest = divmod(abs(milliseconds), 60_000)
    mark = "°" if re.search("[°º]", number_format) else ":"
    return _sexagesimal(milliseconds < 0, *divmod(minutes, 60), Decimal(rest) / 1000, mark)


def _sexagesimal(negative: bool, whole: int, minutes: int, seconds: Decimal, mark: str) -> str:
    sign = "-" if negative else ""
    last = f"{'0' if seconds < 10 else ''}{seconds:f}"
    if mark in ("°", "º"):
        return f"{sign}{whole}° {minutes:02}′ {last}″"
    return sign + (mark or " ").join([f"{whole:02}", f"{minutes:02}", last])
