"""What the simulated total station answers to a GeoCOM request.

It shares no code with the client in `link`, so that a misreading of the protocol in either shows.
The numbers of calls and codes are those of Leica's GeoCOM Reference Manual, as geocompy has them.
"""

import math
import re
from collections.abc import Callable, Collection
from enum import Enum, IntEnum

from starpair.simulation.total_station import TotalStation
from starpair.sky.instants import moment_of

NAME = "Starpair simulator"
SERIAL_NUMBER = 100001
_REQUEST = re.compile(r"%R1Q,(\d{1,5})(?:,(\d{1,5})(?:,(\d{1,5}))?)?:(.*)", re.ASCII)
_ACCURACY_RAD = 0.000004848136811  # 1″
_DIGITS = 15


class Fault(Enum):
    LATE = "late"
    GARBLED = "garbled"
    MISSING = "missing"
    BUSY = "busy"
    ASLEEP = "asleep"
    CABLE_PULLED = "cable pulled"
    COMPENSATOR_OFF = "compensator off"
    NO_MOTORS = "no motors"


class Code(IntEnum):
    OK = 0
    BAD_PARAMETER = 2
    BUSY = 1293
    CANNOT_DECODE = 3080
    UNKNOWN_CALL = 3081
    BAD_CHECKSUM = 3101
    ASLEEP = 3108
    NOT_REACHED = 8704
    NO_MOTORS = 8707


class Call(IntEnum):
    PING = 0
    PRECISION = 108
    GEOCOM_VERSION = 110
    ANGLES_AND_TILT = 2003
    COMPENSATOR = 2007
    CORRECTIONS = 2014
    FACE = 2026
    ANGLES = 2107
    SERIAL_NUMBER = 5003
    NAME = 5004
    DATE = 5008
    FIRMWARE_VERSION = 5034
    PRECISE_DATE = 5117
    TURN = 9027
    CHANGE_FACE = 9028


_MEASURING = (Call.ANGLES_AND_TILT, Call.ANGLES)
_MOTORISED = (Call.TURN, Call.CHANGE_FACE)


def checksum(line: str) -> int:
    """CRC-16/ARC."""
    remainder = 0
    for byte in line.encode("latin-1"):
        remainder ^= byte
        for _ in range(8):
            remainder = (remainder >> 1) ^ 0xA001 if remainder & 1 else remainder >> 1
    return remainder


def _text(value: object) -> str:
    return f"{value:.{_DIGITS}f}" if isinstance(value, float) else str(value)


class Responder:
    """`utc_mjd` is the instrument's calendar clock."""

    def __init__(self, station: TotalStation, utc_mjd: Callable[[], float]) -> None:
        self._station, self._utc_mjd = station, utc_mjd
        self._switched_on_s = station.hands.timeline.monotonic()

    def reply(self, request: str, faults: Collection[Fault] = ()) -> str:
        """Both are without their line ends."""
        match = _REQUEST.fullmatch(request)
        if match is None:
            return f"%R1P,{Code.CANNOT_DECODE},0:0"
        call, number, crc, parameters = match.groups()
        link_code, values = Code.OK, list[object]([Code.OK])
        if crc and int(crc) != checksum(f"%R1Q,{call},{number}:{parameters}"):
            link_code = Code.BAD_CHECKSUM
        elif Fault.ASLEEP in faults:
            link_code = Code.ASLEEP
        elif int(call) not in list(Call):
            link_code = Code.UNKNOWN_CALL
        else:
            values = self._carry_out(Call(int(call)), parameters, faults)
        head, body = f"%R1P,{link_code},{int(number or 0)}", ",".join(map(_text, values))
        return f"{head},{checksum(f'{head}:{body}')}:{body}" if crc else f"{head}:{body}"

    def _carry_out(self, call: Call, parameters: str, faults: Collection[Fault]) -> list[object]:
        """The return code, and then the values."""
        if call in _MOTORISED and Fault.NO_MOTORS in faults:
            return [Code.NO_MOTORS]
        if call in _MEASURING + _MOTORISED and Fault.BUSY in faults:
            return [Code.BUSY]
        if call in _MEASURING and parameters not in ("0", "1", "2"):  # the tilt mode
            return [Code.BAD_PARAMETER]
        if call is Call.TURN:
            return [self._turn(parameters)]
        if call is Call.CHANGE_FACE:
            self._station.hands.change_face()
        return [Code.OK, *self._values(call)]

    def _turn(self, parameters: str) -> Code:
        try:
            horizontal_rad, vertical_rad, _, _, _ = map(float, parameters.split(","))
        except ValueError:
            return Code.BAD_PARAMETER
        if not math.isfinite(horizontal_rad + vertical_rad):
            return Code.BAD_PARAMETER
        return Code.OK if self._station.turn(horizontal_rad, vertical_rad) else Code.NOT_REACHED

    def _values(self, call: Call) -> list[object]:
        station = self._station
        compensating = int(station.compensator_on)
        match call:
            case Call.PRECISION:
                return [_DIGITS]
            case Call.GEOCOM_VERSION | Call.FIRMWARE_VERSION:
                return [1, 50, 0]
            case Call.NAME:
                return [f'"{NAME}"']
            case Call.SERIAL_NUMBER:
                return [SERIAL_NUMBER]
            case Call.COMPENSATOR:
                return [compensating]
            case Call.CORRECTIONS:  # collimation and tilting axis are left to the observer
                return [compensating, compensating, 0, 0]
            case Call.FACE:
                return [station.read().face - 1]
            case Call.ANGLES:
                now = station.read()
                return [now.horizontal_rad, now.vertical_rad]
            case Call.ANGLES_AND_TILT:
                now = station.read()
                since_ms = round((station.hands.timeline.monotonic() - self._switched_on_s) * 1000)
                angles = [now.horizontal_rad, now.vertical_rad, _ACCURACY_RAD, since_ms]
                tilts = [now.cross_tilt_rad, now.length_tilt_rad, _ACCURACY_RAD, since_ms]
                return [*angles, *tilts, now.face - 1]
            case Call.DATE | Call.PRECISE_DATE:
                at = moment_of(self._utc_mjd())
                parts = [at.month, at.day, at.hour, at.minute, at.second]
                if call is Call.DATE:
                    return [at.year, *(f"'{part:02x}'" for part in parts)]
                return [at.year, *parts, at.microsecond // 10_000]
        return []
