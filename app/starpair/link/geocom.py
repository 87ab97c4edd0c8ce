"""A client for Leica's GeoCOM.

geocompy is not used: it stays out of step after a late reply, waits for ever on a closed socket,
and cuts the angles that it sends to six decimals.
"""

import math
import random
import time
from collections.abc import Container
from contextlib import suppress
from dataclasses import replace

from starpair.errors import InputError
from starpair.link import geocom_messages as messages
from starpair.link.angles import TILT_OFF, Angles, Corrected
from starpair.link.failures import Failure, LinkError, garbled
from starpair.link.geocom_messages import Reply
from starpair.link.instrument_link import InstrumentLink
from starpair.link.wire import Wire

_NAME, _DEVICE = 5004, 5035
_ANGLES_AND_TILT, _ANGLES = 2003, 2107
_COMPENSATOR, _SWITCHES = 2007, 2014
_TURN, _CHANGE_FACE = 9027, 9028
_MOTORS_BIT = 0x4  # of the device's type
_AUTOMATIC_TILT = 1
_NO_PRISM_SEARCH = (0, 0, 0)  # at normal precision
_LAST_ID = 32767
# A busy instrument is asked again only briefly: the observer will soon move the telescope.
_TRIES, _BUSY_PAUSE_S = 4, 0.05
_GREETINGS = 2
# Near the zenith, an index error can put the reading on the other face's side.
_FACE_MARGIN_RAD = math.radians(1)


class GeoComLink(InstrumentLink):
    name = "Leica (GeoCOM)"

    def __init__(self, wire: Wire, timeout_s: float, turn_timeout_s: float, checksum: bool) -> None:
        super().__init__(wire, timeout_s)
        self.turn_timeout_s = turn_timeout_s
        self.checksum = checksum
        # A reply owed to an earlier connection may still come, so ids do not start alike.
        self._id = random.SystemRandom().randrange(_LAST_ID)
        self._in_step = True
        self._reports_tilt = True
        self._reports_switches = True
        self._corrected = Corrected()

    def greet(self) -> None:
        self._learn_name()
        # An instrument that will not say is believed to have motors until it refuses to turn.
        self.motorised = True
        with suppress(LinkError):
            _, device_type = self._call(_DEVICE).numbers(2)
            self.motorised = not math.isfinite(device_type) or bool(int(device_type) & _MOTORS_BIT)
        try:
            self._learn_switches()
        except LinkError as error:
            self._reports_switches = error.kind not in (Failure.UNSUPPORTED, Failure.LATE)

    def read(self) -> Angles:
        angles = self._read_circles()
        # The observer can change the switches at any time. They are asked for second, because
        # only the angles are urgent; if that fails, they are taken to be as they were.
        if self._reports_switches:
            with suppress(LinkError):
                self._learn_switches()
        if angles.corrected.tilt is False:
            return replace(
                angles, corrected=replace(self._corrected, tilt=False, standing_axis=False)
            )
        if self._corrected.tilt is False:
            angles = replace(angles, warnings=(*angles.warnings, TILT_OFF))
        return replace(angles, corrected=self._corrected)

    def turn(self, horizontal_rad: float, vertical_rad: float) -> None:
        if not (math.isfinite(horizontal_rad) and math.isfinite(vertical_rad)):
            raise InputError("the direction to turn to is not a number")
        self._move(_TURN, horizontal_rad % math.tau, vertical_rad % math.tau)

    def change_face(self) -> None:
        self._move(_CHANGE_FACE)

    def _learn_name(self) -> None:
        """Asked twice if need be: the instrument's buffer may hold another program's bytes."""
        for attempt in range(1, _GREETINGS + 1):
            try:
                self.name = self._call(_NAME).text() or self.name
                return
            except LinkError as error:
                if error.kind in (Failure.UNSUPPORTED, Failure.BUSY):
                    return
                if attempt == _GREETINGS:
                    raise

    def _learn_switches(self) -> None:
        tilt, standing_axis, collimation, tilting_axis = map(bool, self._call(_SWITCHES).numbers(4))
        compensating = bool(self._call(_COMPENSATOR).numbers(1)[0])
        self._corrected = Corrected(
            tilt and compensating, standing_axis and compensating, collimation, tilting_axis
        )

    def _read_circles(self) -> Angles:
        requested_s = time.monotonic()
        rpc = _ANGLES_AND_TILT if self._reports_tilt else _ANGLES
        try:
            reply = self._call(rpc, _AUTOMATIC_TILT, valid=messages.ANGLE_WARNINGS)
        except LinkError as error:
            if error.kind is not Failure.UNSUPPORTED or not self._reports_tilt:
                raise
            self._reports_tilt = False
            return self._read_circles()
        values = reply.numbers(9 if self._reports_tilt else 2)
        warnings = messages.ANGLE_WARNINGS[reply.code]
        angles = Angles(values[0], values[1], requested_s, time.monotonic(), warnings=warnings)
        if self._reports_tilt and not _face_agrees(angles, values[8]):
            warning = "The face that the instrument reports does not fit its zenith angle."
            angles = replace(angles, warnings=(*warnings, warning))
        if reply.code in messages.NOT_FULLY_CORRECTED:  # there was no tilt to apply
            return replace(angles, corrected=Corrected(tilt=False))
        if self._reports_tilt:
            return replace(angles, cross_tilt_rad=values[4], length_tilt_rad=values[5])
        return angles

    def _move(self, rpc: int, *angles_rad: float) -> None:
        """Only a busy instrument is asked again, so that one key never changes face twice."""
        valid = (0, messages.NOT_EXACTLY_REACHED)  # the observer does the fine pointing anyway
        self._call(rpc, *angles_rad, *_NO_PRISM_SEARCH, valid=valid, timeout_s=self.turn_timeout_s)

    def _call(
        self, rpc: int, *values: float, valid: Container[int] = (0,), timeout_s: float | None = None
    ) -> Reply:
        for tries_left in reversed(range(_TRIES)):
            reply = self._exchange(rpc, values, timeout_s or self.timeout_s)
            if reply.code in valid:
                return reply
            kind, cause = messages.FAILURES.get(
                reply.code, (Failure.REFUSED, "the instrument refused")
            )
            if kind is not Failure.BUSY or not tries_left:
                break
            time.sleep(_BUSY_PAUSE_S)
        if reply.code == messages.NO_MOTORS:
            self.motorised = False
        raise LinkError(kind, f"{cause} (GeoCOM code {reply.code})")

    def _exchange(self, rpc: int, values: tuple[float, ...], timeout_s: float) -> Reply:
        self.wire.discard()
        self._id = self._id % _LAST_ID + 1
        # A leading LF clears what a failed exchange left in the instrument's buffer.
        clearing = b"" if self._in_step else b"\n"
        self._in_step = False
        self.wire.send(clearing + messages.request_line(rpc, self._id, values, self.checksum))
        unreadable = complaint = None
        for line in self.wire.lines(timeout_s):
            try:
                reply = messages.parse_reply(line)
            except LinkError as error:  # noise, or the end of an old reply: ours may yet come
                unreadable = error
                continue
            if reply.id == self._id:
                if self.checksum and not reply.checked and reply.code not in messages.FAILURES:
                    raise garbled("has no checksum", line)
                self._in_step = True
                return reply
            if reply.id == 0 and reply.code in messages.FAILURES:  # it could not read our id
                complaint = reply
        if complaint:
            kind, cause = messages.FAILURES[complaint.code]
            raise LinkError(kind, f"{cause} (GeoCOM code {complaint.code})")
        raise unreadable or self.wire.silence(timeout_s)


def _face_agrees(angles: Angles, face_number: float) -> bool:
    if abs(math.sin(angles.vertical_rad)) < _FACE_MARGIN_RAD:
        return face_number in (0, 1)
    return face_number == angles.face - 1
