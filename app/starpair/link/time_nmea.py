"""Time and place from NMEA sentences. Only an RMC that is sound and says A is believed: without
a fix, receivers still send plausible times with good checksums, in ZDA too."""

import datetime as dt
import re
import time
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import cycle
from operator import xor
from pathlib import Path

from starpair.link.time_report import (
    SENTENCE_SIGMA_S,
    Measurement,
    Position,
    TimeError,
    TimeReport,
    is_rolled_over,
)
from starpair.link.time_streams import POLL_S, Deadline, Read, lines

_SENTENCE = re.compile(rb"\$([A-Z]{5},[ -#%-)+-~]{0,200})\*([0-9A-Fa-f]{2})")
_NOT_FROM_SATELLITES = ("N", "E", "M", "S")  # RMC's mode: none, estimated, manual, simulated
_GGA_FIXES = ("1", "2", "3", "4", "5")
_ENOUGH_FIXES = 3
_LONGEST_LISTEN_S = 3.0  # after the first fix, for a receiver that never pauses
_FILE_TAIL_BYTES = 4_000_000
_BAUD_RATES = (9600, 4800, 38400, 115200)
_BAUD_TRIAL_S = 2.2  # two of a receiver's cycles


class Receiver:
    """What the sentences so far amount to. A `live` one also times their arrival."""

    def __init__(self, live: bool) -> None:
        self.live = live
        self.sentences = self.fixes = 0
        self._cause = "no RMC sentence with a good checksum came"
        self._rolled_over = False
        self._last: TimeReport | None = None
        self._epoch = ""  # of the last fix, as its sentences write it
        self._heights_m: dict[str, float] = {}  # by epoch, since GGA may precede or follow RMC
        self._height_m: float | None = None

    def hear(self, line: bytes) -> None:
        for body, checksum in () if line.startswith(b"#") else _SENTENCE.findall(line):
            if reduce(xor, body) != int(checksum, 16):
                continue
            self.sentences += 1
            name, *fields = body.decode().split(",")
            with suppress(ValueError, IndexError):  # a field that is empty, cut short or absurd
                if name[2:] == "RMC" and name[0] != "P":  # P begins a maker's own sentence
                    self._hear_rmc(fields)
                elif name[2:] == "GGA" and fields[5] in _GGA_FIXES:
                    self._hear_height(fields[0], float(fields[8]))
            self._height_m = self._heights_m.get(self._epoch, self._height_m)

    def report(self) -> TimeReport:
        if self._rolled_over and self._last is None:
            raise TimeError("the receiver's date cannot be right: a GPS week rollover")
        if self._last is None or self._last.position is None:
            raise TimeError(self._cause)
        return replace(self._last, position=replace(self._last.position, height_m=self._height_m))

    def _hear_height(self, epoch: str, height_m: float) -> None:
        if abs(height_m) < 1e5:
            self._heights_m = {epoch: height_m}

    def _hear_rmc(self, fields: list[str]) -> None:
        mode = fields[11] if len(fields) > 11 else ""
        if fields[1] != "A" or mode in _NOT_FROM_SATELLITES:
            self._cause = "the receiver has no fix"
            return
        self._cause = "the receiver's date, time or position cannot be read"
        utc_s, last = _instant_s(fields[8], fields[0]), self._last
        position = Position(
            _degrees(fields[2], fields[3], ("N", "S"), 90),
            _degrees(fields[4], fields[5], ("E", "W"), 180),
        )
        # A log may be of any age, so it is compared only with itself.
        earlier_s = last.utc_s if last and utc_s < last.utc_s else None
        if is_rolled_over(utc_s, time.time() if self.live else earlier_s):
            self._rolled_over = True
            return
        best = last.measurement if last else None
        if self.live:
            new = Measurement.now(utc_s - time.time(), SENTENCE_SIGMA_S, "NMEA sentences alone")
            # Sentences are never early, so the least late is the best. A drop of a second or more
            # is no delay: the receiver has learnt the leap seconds.
            if best is None or not 0 < best.offset_s - new.offset_s < 1:
                best = new
        self._last, self._epoch = TimeReport(utc_s, best, position), fields[0]
        self.fixes += 1


def _instant_s(date: str, clock: str) -> float:
    if not (re.fullmatch(r"\d{6}", date) and re.fullmatch(r"\d{6}(\.\d*)?", clock)):
        raise ValueError(date, clock)
    day, month, year, hour, minute, second = map(int, re.findall("..", date + clock[:6]))
    year += 1900 if year >= 80 else 2000  # GPS time began in 1980
    whole = dt.datetime(year, month, day, hour, minute, second, tzinfo=dt.UTC)
    return whole.timestamp() + float("0" + clock[6:])


def _degrees(text: str, side: str, sides: tuple[str, str], limit_deg: float) -> float:
    """From dddmm.mmm."""
    degrees, minutes = divmod(float(text), 100)
    value_deg = degrees + minutes / 60
    if not (minutes < 60 and 0 <= value_deg <= limit_deg):
        raise ValueError(text)
    return -value_deg if sides.index(side) else value_deg


def read_log(path: Path) -> TimeReport:
    """The last fix of a file. A file has no times of arrival, and so gives no correction."""
    receiver = Receiver(live=False)
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _FILE_TAIL_BYTES, 0))
        for line in file.read(_FILE_TAIL_BYTES).splitlines():
            receiver.hear(line)
    return receiver.report()


def listen(read: Read, deadline: Deadline, receiver: Receiver | None = None) -> TimeReport:
    receiver = receiver or Receiver(live=True)
    after_fix: Deadline | None = None
    for line in lines(read, deadline):
        receiver.hear(line)
        if receiver.fixes:
            after_fix = after_fix or Deadline(_LONGEST_LISTEN_S)
            if not after_fix.left_s or (not line and receiver.fixes >= _ENOUGH_FIXES):
                break
    return receiver.report()


def listen_to_port(device: str, deadline: Deadline) -> TimeReport:
    """Tries the usual baud rates in turn until a sound sentence comes."""
    import serial

    receiver, rates, trial = Receiver(live=True), cycle(_BAUD_RATES), Deadline(_BAUD_TRIAL_S)
    with serial.Serial(device, next(rates), timeout=POLL_S) as port:

        def read() -> bytes | None:
            nonlocal trial
            try:
                if not receiver.sentences and not trial.left_s:
                    port.baudrate, trial = next(rates), Deadline(_BAUD_TRIAL_S)
                return port.read(port.in_waiting or 1)
            except OSError:
                return None

        return listen(read, deadline, receiver)
