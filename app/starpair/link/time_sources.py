"""A source of time as the user names it, and one measurement from it. There is no default."""

import threading
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from starpair.errors import InputError
from starpair.link import time_nmea
from starpair.link.time_gpsd import ask_gpsd
from starpair.link.time_report import TimeError, TimeReport
from starpair.link.time_sntp import ask_sntp
from starpair.link.time_streams import Deadline, connected, socket_reader

FORMS = "sntp://HOST:PORT, gpsd://HOST:PORT or nmea:PORT_OR_FILE"
_USUAL_PORTS = {"sntp": 123, "gpsd": 2947}


@dataclass(frozen=True)
class Source:
    """`place` is a host if there is a `port`, and otherwise a serial device or a file."""

    name: str
    kind: str
    place: str
    port: int | None = None

    @classmethod
    def named(cls, name: str) -> "Source":
        """Raises InputError. Nothing is opened."""
        name = name.strip()
        kind, _, place = name.partition(":")
        kind = kind.lower()
        if kind not in ("nmea", *_USUAL_PORTS) or not place or not name.isprintable():
            raise InputError(f"{name!r} names no source of time: write {FORMS}")
        if kind == "nmea" and not place.startswith("socket://"):
            return cls(name, kind, place)
        try:
            url = urlsplit(place if kind == "nmea" else name)
            host, port = url.hostname, _USUAL_PORTS.get(kind) if url.port is None else url.port
        except ValueError:
            host = port = None
        if not host or not port:
            raise InputError(f"“{name}” needs a host and a port from 1 to 65535, as in //HOST:PORT")
        return cls(name, kind, host, port)

    def measure(self, within_s: float = 10.0, stop: threading.Event | None = None) -> TimeReport:
        """Connects, listens and closes. Raises TimeError if nothing trustworthy came."""
        try:
            return self._ask(Deadline(within_s, stop or threading.Event()))
        except TimeError as error:
            raise type(error)(f"{self.name}: {error}") from error
        except OSError as error:
            raise TimeError(f"{self.name} cannot be reached: {error.strerror or error}") from error

    def _ask(self, deadline: Deadline) -> TimeReport:
        if self.port is None:
            if Path(self.place).is_file():
                return time_nmea.read_log(Path(self.place))
            return time_nmea.listen_to_port(self.place, deadline)
        if self.kind == "nmea":
            with connected(self.place, self.port, deadline) as peer:
                return time_nmea.listen(socket_reader(peer), deadline)
        ask = ask_sntp if self.kind == "sntp" else ask_gpsd
        return ask(self.place, self.port, deadline)
