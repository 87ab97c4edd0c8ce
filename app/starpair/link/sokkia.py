"""Sokkia's angle request, after its "Two Way Communication Commands" and the SET300's manual."""

import math
import re
import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from starpair.errors import InputError
from starpair.link.angles import TILT_OFF, Angles, Corrected
from starpair.link.failures import Failure, LinkError, garbled
from starpair.link.unnumbered import GREETING_TIMEOUT_S, Line, UnnumberedLink
from starpair.link.wire import Wire
from starpair.notation.angles import parse_angle

_FIELD = r"(-?[0-9]{7}|-[0-9]{6}|E[0-9]{3}) *"
# Distance, vertical, horizontal, and perhaps a checksum.
_ANGLES = re.compile(rf"{_FIELD} {_FIELD} {_FIELD}(?: ([0-9A-Fa-f]{{2}}))? *")
_LIKE_ANGLES = re.compile(r"[-0-9E]\S{3,} +\S+ +\S+")
_SETTINGS = re.compile(r"B ((?: *-?[0-9]+,){9,11} *[0-9])(?:, *([0-9A-Fa-f]{2})?)? *")
_NAME = re.compile(r"A ([ -+\--~]+),")
_UNIT_FIELD, _VERTICAL_FIELD, _TILT_FIELD = 4, 6, 8
# By the setting's number: the unit, and the decimals among the seven digits.
_UNITS = {0: ("ddd.mmss", 4), 1: ("gon", 4), 2: ("mil", 3)}
_FROM_ZENITH, _FROM_HORIZON, _SIGNED_FROM_HORIZON = 0, 1, 2
_TILT = {0: Corrected(True, True), 1: Corrected(False, False), 2: Corrected(True, False)}
_CONTROL = "".join(map(chr, range(33)))  # an ACK or NAK has no line of its own


class Settings(NamedTuple):
    unit: int = 0
    vertical: int = _FROM_ZENITH
    corrected: Corrected = Corrected()
    warnings: tuple[str, ...] = ()


_ASSUMED = Settings(
    warnings=("The instrument did not report its settings; degrees from the zenith are assumed.",)
)


class SokkiaLink(UnnumberedLink):
    name = "Sokkia"
    angles_request = b"\x00\r\n"
    marker_request = b"B\r\n"

    def __init__(self, wire: Wire, timeout_s: float, checksum: bool) -> None:
        super().__init__(wire, timeout_s)
        self.checksum = checksum
        self._settings_line = ""

    def greet(self) -> None:
        self.wire.send(b"A\r\n")
        self.ask_marker(min(self.timeout_s, GREETING_TIMEOUT_S))

    def read(self) -> Angles:
        line, requested_s = self.ask_angles()
        replied_s = time.monotonic()
        # The observer can change the unit at any time. It is asked for second, because only the
        # angles are urgent; if no answer comes, it is taken to be as it was.
        if self.answers_marker:
            with suppress(LinkError):
                self.ask_marker(self.timeout_s)
        settings = _ASSUMED
        if self._settings_line:
            settings = parse_settings(self._settings_line, self.checksum)
        angles = parse_angles(line.lstrip(_CONTROL), settings, self.checksum)
        return replace(angles, requested_s=requested_s, replied_s=replied_s)

    def take(self, line: str) -> Line:
        line = line.lstrip(_CONTROL)
        if line.startswith("B "):
            self._settings_line = line
            return Line.MARKER
        if name := _NAME.match(line):
            self.name = name[1].strip()
            return Line.UNASKED
        return Line.ANGLES if _LIKE_ANGLES.match(line) else Line.NOISE


def checksum_of(text: str) -> str:
    """The low byte of the characters' sum, in hexadecimal."""
    return f"{sum(map(ord, text)) % 256:02X}"


def parse_settings(line: str, needs_checksum: bool = False) -> Settings:
    """The reply to command B."""
    if not (parts := _SETTINGS.fullmatch(line)):
        raise garbled("about its settings is not understood", line)
    _check_sum(parts, 2, needs_checksum)
    fields = [int(field) for field in parts[1].split(",")]
    unit, vertical = fields[_UNIT_FIELD], fields[_VERTICAL_FIELD]
    if unit not in _UNITS or vertical not in (_FROM_ZENITH, _FROM_HORIZON, _SIGNED_FROM_HORIZON):
        raise garbled("has an unknown unit or vertical convention", line)
    corrected = _TILT.get(fields[_TILT_FIELD], Corrected())
    warnings = []
    if corrected.tilt is False:
        warnings.append(TILT_OFF)
    if vertical == _SIGNED_FROM_HORIZON:
        warnings.append("Vertical angles of ±90° hide the face; face 1 is assumed. Set Zenith 0.")
    return Settings(unit, vertical, corrected, tuple(warnings))


def parse_angles(line: str, settings: Settings, needs_checksum: bool = False) -> Angles:
    """The reply to 00H. Its distance is of no use, and may have failed."""
    if not (parts := _ANGLES.fullmatch(line)):
        raise garbled("is not three fields of seven digits", line)
    _check_sum(parts, 4, needs_checksum)
    vertical_rad, horizontal_rad = (_angle_rad(parts[k], settings.unit, line) for k in (2, 3))
    if settings.vertical != _FROM_ZENITH:
        largest_rad = math.tau if settings.vertical == _FROM_HORIZON else math.pi / 2
        if abs(vertical_rad) > largest_rad:
            raise garbled("has an impossible angle", line)
        vertical_rad = (math.pi / 2 - vertical_rad) % math.tau
    return Angles(
        horizontal_rad, vertical_rad, corrected=settings.corrected, warnings=settings.warnings
    )


def _check_sum(parts: re.Match[str], group: int, needed: bool) -> None:
    line = parts.string
    if parts[group] is None:
        if needed:
            raise garbled("has no checksum", line)
    elif parts[group].upper() != checksum_of(line[: parts.start(group)]):
        raise garbled("has a wrong checksum", line)


def _angle_rad(field: str, unit_number: int, line: str) -> float:
    if field.startswith("E"):
        message = f"the instrument could not measure an angle ({field}); check its levelling"
        raise LinkError(Failure.REFUSED, message)
    unit, decimals = _UNITS[unit_number]
    try:
        return parse_angle(f"{field[:-decimals]}.{field[-decimals:]}", unit)
    except InputError as error:
        raise garbled("has an impossible angle", line) from error
