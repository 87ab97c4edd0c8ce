"""Time and place from gpsd's JSON (its gpsd_json page). PPS times the receiver's pulse; TOFF is
only a sentence's arrival."""

import datetime as dt
import ipaddress
import json
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starpair.link.time_report import (
    SENTENCE_SIGMA_S,
    Measurement,
    Position,
    TimeError,
    TimeReport,
    is_rolled_over,
)
from starpair.link.time_streams import Deadline, connected, lines, socket_reader

_WATCH = b'?WATCH={"enable":true,"json":true,"pps":true}\n'
_PULSE_SIGMA_S = 0.001  # through USB; a true serial port does better
_ENOUGH_PULSES = 3
_ENOUGH_SENTENCES = 6  # gpsd takes some seconds to begin reporting a pulse
_NOT_FROM_SATELLITES = (5, 8)  # TPV's status: dead reckoning, simulated


class _Daemon:
    """What gpsd has said so far, by device. Its `clock_sec` is our clock only if it is `local`."""

    def __init__(self, local: bool) -> None:
        self.local = local
        self.fixes: dict[str, TimeReport | None] = {}
        self.pulses: dict[str, list[Measurement]] = defaultdict(list)
        self.sentences: dict[str, list[Measurement]] = defaultdict(list)
        self.cause = "nothing came that gpsd would send"

    def hear(self, message: dict[str, Any]) -> None:
        kind, device = message["class"], str(message.get("device"))
        if kind == "VERSION":
            self.cause = "gpsd reports no receiver with a fix"
        elif kind == "TPV":
            self._hear_fix(device, message)
        elif kind in ("PPS", "TOFF"):
            self._hear_time(device, message)

    def _hear_fix(self, device: str, message: dict[str, Any]) -> None:
        if message["mode"] not in (2, 3) or message.get("status") in _NOT_FROM_SATELLITES:
            self._distrust(device, "the receiver has no fix")
            return
        moment = dt.datetime.fromisoformat(message["time"])
        utc_s = moment.replace(tzinfo=moment.tzinfo or dt.UTC).timestamp()
        if is_rolled_over(utc_s, time.time()):
            self._distrust(device, "the receiver's date cannot be right: a GPS week rollover")
        else:
            self.fixes[device] = TimeReport(utc_s, None, _position(message))

    def _distrust(self, device: str, cause: str) -> None:
        self.fixes[device], self.cause = None, cause
        self.pulses[device].clear()
        self.sentences[device].clear()

    def _hear_time(self, device: str, message: dict[str, Any]) -> None:
        real_s, clock_s = (
            int(message[f"{name}_sec"]) + int(message[f"{name}_nsec"]) * 1e-9
            for name in ("real", "clock")
        )
        if is_rolled_over(real_s, time.time()) or not 0 <= clock_s < 1e10:
            return
        correction_s = real_s - (clock_s if self.local else time.time())
        if self.local and message["class"] == "PPS":
            sigma_s = max(_PULSE_SIGMA_S, 2.0 ** min(int(message.get("precision", -20)), 10))
            self.pulses[device].append(Measurement.now(correction_s, sigma_s, "gpsd's pulse"))
        else:
            basis = "gpsd without a pulse" if self.local else "gpsd on another computer"
            self.sentences[device].append(Measurement.now(correction_s, SENTENCE_SIGMA_S, basis))

    def _believed(self, by_device: dict[str, list[Measurement]]) -> list[Measurement]:
        """A pulse may have a device of its own, which never reports a fix."""
        if not any(self.fixes.values()):
            return []
        return [m for device, own in by_device.items() if self.fixes.get(device, True) for m in own]

    def has_enough(self) -> bool:
        pulses, sentences = self._believed(self.pulses), self._believed(self.sentences)
        return len(pulses) >= _ENOUGH_PULSES or len(sentences) >= _ENOUGH_SENTENCES

    def report(self) -> TimeReport:
        fix = max(filter(None, self.fixes.values()), key=lambda fix: fix.utc_s, default=None)
        if fix is None:
            raise TimeError(self.cause)
        if pulses := sorted(self._believed(self.pulses), key=lambda m: m.offset_s):
            middle, spread_s = pulses[len(pulses) // 2], pulses[-1].offset_s - pulses[0].offset_s
            return replace(fix, measurement=replace(middle, sigma_s=max(middle.sigma_s, spread_s)))
        least_late = max(self._believed(self.sentences), key=lambda m: m.offset_s, default=None)
        return replace(fix, measurement=least_late)


def _position(message: dict[str, Any]) -> Position | None:
    latitude, longitude = (float(message.get(key, "nan")) for key in ("lat", "lon"))
    height_m = float(message.get("altMSL", message.get("alt", "nan")))
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        return None
    has_height = message["mode"] == 3 and abs(height_m) < 1e5
    return Position(latitude, longitude, height_m if has_height else None)


def ask_gpsd(host: str, port: int, deadline: Deadline) -> TimeReport:
    with connected(host, port, deadline) as peer:
        own, other = peer.getsockname()[0], peer.getpeername()[0]
        daemon = _Daemon(local=own == other or ipaddress.ip_address(other).is_loopback)
        peer.sendall(_WATCH)
        for line in lines(socket_reader(peer), deadline):
            with suppress(ValueError, TypeError, KeyError, OverflowError, RecursionError):
                daemon.hear(json.loads(line))
            if not line and daemon.has_enough():  # at a pause, when the cycle is complete
                break
    return daemon.report()
