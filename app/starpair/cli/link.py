"""starpair link: read the circles of a connected instrument."""

import argparse
import json
import math
import sys
import time
from datetime import UTC, datetime, timedelta
from typing import Any

from starpair.errors import InputError
from starpair.link.angles import Angles
from starpair.link.failures import Failure, LinkError
from starpair.link.instrument_link import InstrumentLink
from starpair.link.instruments import PROTOCOLS, connect
from starpair.notation import printing

_PATIENCE_S = 11.0  # with starting and closing, the command ends within 15 s
_TRIES = 4  # for each reading
_PAUSE_S = 0.1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--protocol", choices=list(PROTOCOLS), required=True)
    add("--port", required=True, help="a serial device, or socket://HOST:PORT")
    add("--count", metavar="N", type=int, default=1, help="how many readings (default 1)")
    add("--json", action="store_true", help="print them as JSON")
    add("--baud", metavar="N", type=int, default=9600, help="of a serial device (default 9600)")
    add("--framing", default="8N1", help="data bits, parity and stop bits (default 8N1)")
    add("--checksum", action="store_true", help="insist on one in every reply")
    add("--log", metavar="FILE", help="add every byte that passes to this file")


def run(arguments: argparse.Namespace) -> int:
    if arguments.count < 1:
        raise InputError("--count: must be 1 or more")
    readings: list[Angles] = []
    give_up_s = time.monotonic() + _PATIENCE_S
    with connect(
        arguments.protocol,
        arguments.port,
        log_path=arguments.log,
        baud=arguments.baud,
        framing=arguments.framing,
        checksum=arguments.checksum,
        give_up_s=give_up_s,
    ) as link:
        try:
            while len(readings) < arguments.count:
                readings.append(_next_reading(link, give_up_s))
        except LinkError as error:
            if not readings:
                raise
            _complain(f"only {len(readings)} of {arguments.count} readings came: {error}")
    if link.log_problem:
        _complain(link.log_problem)
    if arguments.json:
        output = {"instrument": link.name, "readings": [_as_json(each) for each in readings]}
        print(json.dumps(output, ensure_ascii=False, indent=1))
    else:
        print(link.name, *map(_as_text, readings), sep="\n")
    return 0


def _next_reading(link: InstrumentLink, give_up_s: float) -> Angles:
    """Asked for, or sent by the instrument's key. A failure is tried again while there is time."""
    failures: list[LinkError] = []
    # The observer may press the key at any moment, so an instrument that has one gets all the time.
    tries = math.inf if link.has_own_key else _TRIES
    while len(failures) < tries and time.monotonic() < give_up_s:
        try:
            keyed = link.listen(0) if link.has_own_key else None
            return keyed or link.read()
        except LinkError as error:
            failures.append(error)
        if sum(failure.kind is Failure.DISCONNECTED for failure in failures) >= _TRIES:
            break
        time.sleep(_PAUSE_S)
    if link.has_own_key and (keyed := link.listen(0)):  # it came during the last wait
        return keyed
    if not failures:
        raise LinkError(Failure.LATE, f"the command's {_PATIENCE_S:g} s are over")
    # A bad reply says more than the silence that follows it.
    raise next((error for error in failures if error.kind is not Failure.LATE), failures[0])


def _utc(angles: Angles) -> str:
    """By the computer's clock, midway between request and reply."""
    age_s = time.monotonic() - (angles.requested_s + angles.replied_s) / 2
    return (datetime.now(UTC) - timedelta(seconds=age_s)).isoformat(timespec="milliseconds")


def _as_json(angles: Angles) -> dict[str, Any]:
    return {
        "horizontal": math.degrees(angles.horizontal_rad),
        "vertical": math.degrees(angles.vertical_rad),
        "face": angles.face,
        "utc": _utc(angles),
        "warnings": list(angles.warnings),
    }


def _as_text(angles: Angles) -> str:
    horizontal = printing.dms(angles.horizontal_rad, wrap=True)
    line = f"{_utc(angles)}  Hz {horizontal}  V {printing.dms(angles.vertical_rad)}"
    return "\n  ".join((f"{line}  face {angles.face}", *angles.warnings))


def _complain(message: str) -> None:
    print(f"starpair: {message}", file=sys.stderr)
