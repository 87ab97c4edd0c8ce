"""Connecting to an instrument by the name of its protocol."""

import math
from pathlib import Path

from starpair.errors import InputError
from starpair.link.geocom import GeoComLink
from starpair.link.gsi import GsiLink
from starpair.link.instrument_link import InstrumentLink
from starpair.link.ports import Port
from starpair.link.raw_log import RawLog
from starpair.link.sokkia import SokkiaLink
from starpair.link.wire import Wire

PROTOCOLS = {"geocom": "Leica GeoCOM", "gsi": "Leica GSI", "sokkia": "Sokkia"}


def connect(
    protocol: str,
    port: str,
    *,
    log_path: Path | str | None = None,
    baud: int = 9600,
    framing: str = "8N1",
    checksum: bool = False,
    timeout_s: float = 3.0,
    turn_timeout_s: float = 30.0,
    give_up_s: float = math.inf,
) -> InstrumentLink:
    """Open a serial device or socket://HOST:PORT, and learn what is there.

    `checksum` insists on one in every reply. `timeout_s` is the wait for each reply, and no wait
    goes past the monotonic instant `give_up_s`. Bad settings raise `InputError`, and a failure to
    connect `LinkError`.
    """
    if protocol not in PROTOCOLS:
        raise InputError(f"the protocol {protocol!r} is not one of {', '.join(PROTOCOLS)}")
    if checksum and protocol == "gsi":
        raise InputError("GSI has no checksums")
    wire = Wire(Port(port, baud, framing), RawLog(log_path), give_up_s)
    wire.log.note(f"{protocol} at {baud} baud, {framing}")
    link: InstrumentLink
    if protocol == "geocom":
        link = GeoComLink(wire, timeout_s, turn_timeout_s, checksum)
    elif protocol == "sokkia":
        link = SokkiaLink(wire, timeout_s, checksum)
    else:
        link = GsiLink(wire, timeout_s)
    try:
        wire.open()
        link.greet()
    except BaseException:
        link.close()
        raise
    return link
