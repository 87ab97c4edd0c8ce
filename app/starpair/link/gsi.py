"""Leica's GSI Online, and the GSI lines that an instrument sends by its own key."""

import re
import time
from collections import deque
from contextlib import suppress
from dataclasses import replace

from starpair.errors import InputError
from starpair.link.angles import TILT_OFF, Angles, Corrected
from starpair.link.failures import Failure, LinkError, garbled
from starpair.link.unnumbered import GREETING_TIMEOUT_S, Line, UnnumberedLink
from starpair.link.wire import Wire
from starpair.notation import gsi_words
from starpair.notation.angles import parse_angle

_REFUSAL = re.compile(r"@[WE][0-9]{3}")
_UNKNOWN_COMMAND = "@W127"
_REFUSALS = {
    "@W100": (Failure.BUSY, "the instrument is busy"),
    _UNKNOWN_COMMAND: (Failure.UNSUPPORTED, "the instrument does not know the command"),
}
_POINT, _INSTRUMENT, _HORIZONTAL, _VERTICAL = "11", "13", "21", "22"
_MOST_KEPT = 1000  # lines from the key that nobody has listened to


class GsiLink(UnnumberedLink):
    name = "Leica (GSI)"
    has_own_key = True
    angles_request = b"GET/I/WI21/WI22\r\n"
    marker_request = b"GET/I/WI13\r\n"

    def __init__(self, wire: Wire, timeout_s: float) -> None:
        super().__init__(wire, timeout_s)
        self._keyed: deque[tuple[str, float]] = deque(maxlen=_MOST_KEPT)

    def greet(self) -> None:
        # Silence is no failure: the instrument may send only by its key.
        with suppress(LinkError):
            self.ask_marker(min(self.timeout_s, GREETING_TIMEOUT_S))

    def read(self) -> Angles:
        line, requested_s = self.ask_angles()
        if refusal := _REFUSAL.search(line):
            kind, cause = _REFUSALS.get(refusal[0], (Failure.REFUSED, "the instrument refused"))
            raise LinkError(kind, f"{cause} (GSI {refusal[0]})")
        return replace(parse_angles(line), requested_s=requested_s, replied_s=time.monotonic())

    def listen(self, timeout_s: float) -> Angles | None:
        if not self._keyed and not any(self._keyed for _ in self.lines(timeout_s)):
            return None
        line, arrived_s = self._keyed.popleft()
        return replace(parse_angles(line), requested_s=arrived_s, replied_s=arrived_s)

    def take(self, line: str) -> Line:
        words = _words(line)
        if _HORIZONTAL in words or _VERTICAL in words:
            # A recorded line has a point's number, which a reply to our request has not.
            if self.owes_angles and _POINT not in words:
                return Line.ANGLES
            self._keyed.append((line, time.monotonic()))
            return Line.UNASKED
        if _INSTRUMENT in words:
            self.name = words[_INSTRUMENT][1].lstrip("0 ") or self.name
            return Line.MARKER
        if _UNKNOWN_COMMAND in line and not self.answers_marker:  # the greeting's, perhaps late
            return Line.MARKER
        return Line.REFUSAL if _REFUSAL.search(line) else Line.NOISE


def parse_angles(line: str) -> Angles:
    words = _words(line)
    if fault := gsi_words.unreadable_angle(words):
        raise garbled(f"is damaged ({fault})", line)
    circles = []
    for index in (_HORIZONTAL, _VERTICAL):
        if index not in words or not words[index][1].isdigit():
            raise garbled("does not have both circles", line)
        try:
            circles.append(parse_angle(*gsi_words.angle_text(*words[index])))
        except InputError as error:
            raise garbled("has an impossible angle", line) from error
    horizontal_rad, vertical_rad = circles
    if gsi_words.index_was_off(words):
        warnings = (TILT_OFF,)
        return Angles(horizontal_rad, vertical_rad, corrected=Corrected(False), warnings=warnings)
    index_on = words[_VERTICAL][0][3] in "13"
    return Angles(horizontal_rad, vertical_rad, corrected=Corrected(True if index_on else None))


def _words(line: str) -> gsi_words.Words:
    """Instruments put other bytes between their lines."""
    return gsi_words.split_words(re.sub("[^ -~]", " ", line))
