"""Lines from a receiver or from gpsd, within limits of time and size."""

import socket
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from starpair.link.time_report import TimeError

POLL_S = 0.1
_LONGEST_LINE = 16_384
_MOST_BYTES = 4_000_000  # far more than any receiver sends in one measurement

# Gives the bytes that came within POLL_S, perhaps none; or None once the other end has closed.
Read = Callable[[], bytes | None]


@dataclass
class Deadline:
    """When a measurement must end. Setting `stop` ends it sooner."""

    within_s: float
    stop: threading.Event = field(default_factory=threading.Event)
    _began_s: float = field(default_factory=time.perf_counter)

    @property
    def left_s(self) -> float:
        spent_s = time.perf_counter() - self._began_s
        return 0.0 if self.stop.is_set() else max(self.within_s - spent_s, 0.0)


def addresses(host: str, port: int, kind: socket.SocketKind, deadline: Deadline) -> list[Any]:
    """`getaddrinfo` has no time-out of its own, so it runs in a thread that can be left behind."""
    found: Future[list[Any]] = Future()

    def look_up() -> None:
        try:
            found.set_result(socket.getaddrinfo(host, port, type=kind))
        except (OSError, UnicodeError) as error:
            found.set_exception(error)

    threading.Thread(target=look_up, daemon=True).start()
    try:
        # IPv4 first: that is where small servers listen.
        return sorted(found.result(deadline.left_s), key=lambda entry: entry[0] != socket.AF_INET)
    except (OSError, UnicodeError) as error:
        raise TimeError(f"the name “{host}” cannot be found") from error


def connected(host: str, port: int, deadline: Deadline) -> socket.socket:
    failure: OSError = TimeoutError("timed out")
    for *_, address in addresses(host, port, socket.SOCK_STREAM, deadline):
        if left_s := deadline.left_s:
            try:
                return socket.create_connection(address[:2], left_s)
            except OSError as error:
                failure = error
    raise failure


def socket_reader(peer: socket.socket) -> Read:
    peer.settimeout(POLL_S)

    def read() -> bytes | None:
        try:
            return peer.recv(65_536) or None
        except TimeoutError:
            return b""
        except OSError:
            return None

    return read


def lines(read: Read, deadline: Deadline) -> Iterator[bytes]:
    """Each line as it ends. An empty one stands for a pause, in which a reader may leave off."""
    rest, total = b"", 0
    while deadline.left_s and total < _MOST_BYTES:
        chunk = read()
        if chunk is None:
            yield rest
            return
        if not chunk:
            yield b""
        total += len(chunk)
        *whole, rest = (rest + chunk).replace(b"\r", b"\n").split(b"\n")
        rest = rest[-_LONGEST_LINE:]
        yield from (line for line in whole if 0 < len(line) <= _LONGEST_LINE)
