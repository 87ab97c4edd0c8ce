"""Lines to and from a port, bounded in time and in length, and all of them logged."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from starpair.link.failures import Failure, LinkError
from starpair.link.ports import Port
from starpair.link.raw_log import RawLog

if TYPE_CHECKING:
    from serial import SerialBase

_POLL_S = 0.002  # this much uncertainty in a line's arrival is 0.03″ of the sky's turning
_CHUNK_BYTES = 4096
_MOST_BYTES = 65536  # for one call; the longest true reply has a few hundred
_OPEN_TIMEOUT_S = 5.0  # a Bluetooth device needs some seconds
_LINE = re.compile(rb"[\r\n]*([^\r\n]+)[\r\n]")


class Wire:
    """Opens its port when needed, and again after it has dropped.

    It serves one thread, but another may call `close` to end a wait.
    """

    def __init__(self, port: Port, log: RawLog, give_up_s: float) -> None:
        self.port = port
        self.log = log
        self.give_up_s = give_up_s  # a monotonic instant past which nothing waits
        self._serial: SerialBase | None = None
        self._unread = b""
        self._closed = False

    def open(self) -> "SerialBase":
        if self._closed:
            raise LinkError(Failure.DISCONNECTED, f"the link to {self.port.name} is closed")
        serial = self._serial
        if serial is None:
            left_s = max(round(self.give_up_s - time.monotonic(), 1), 0.1)
            try:
                serial = self._serial = self.port.open(min(_OPEN_TIMEOUT_S, left_s))
            except LinkError as error:
                self.log.note(str(error))
                raise
            if self._closed:  # by another thread, meanwhile
                self._drop()
            self._unread = b""
            self.log.note(f"opened {self.port.name}")
        return serial

    def close(self) -> None:
        self._closed = True
        self._drop()

    def send(self, data: bytes) -> None:
        serial = self.open()
        self.log.sent(data)
        try:
            serial.write(data)
        except Exception as error:
            raise self._lost(error) from error

    def lines(self, timeout_s: float) -> Iterator[str]:
        """The lines that come within this time. They may end in CR, LF or both."""
        deadline_s = min(time.monotonic() + timeout_s, self.give_up_s)
        received = 0
        expired = False
        while True:
            while line := _LINE.match(self._unread):
                self._unread = self._unread[line.end() :]
                yield line[1].decode("latin-1")
            if expired:
                return
            if received > _MOST_BYTES or len(self._unread) > _CHUNK_BYTES:
                raise self._flooded()
            overdue = time.monotonic() >= deadline_s
            data = self._receive()
            expired = overdue and not data
            received += len(data)
            self._unread += data
            if not data and not expired:
                time.sleep(_POLL_S)

    def discard(self) -> None:
        """Throw away all that has come so far. A port found dead is opened again."""
        self.open()
        discarded, self._unread = self._unread, b""
        while len(discarded) <= _MOST_BYTES:
            try:
                data = self._receive()
            except LinkError:
                self.open()
                data = b""
            if not data:
                return
            discarded += data
        raise self._flooded()

    def waiting_lines(self) -> Iterator[str]:
        """The whole lines that have already come. A port found dead is left to be opened again."""
        self.open()
        try:
            yield from self.lines(0)
        except LinkError as error:
            if error.kind is not Failure.DISCONNECTED:
                raise

    def silence(self, timeout_s: float) -> LinkError:
        """The error for a wait that brought no answer."""
        if unfinished := self._unread.strip(b"\r\n"):
            message = f"the instrument's reply has no end: {unfinished[:40].decode('latin-1')!a}"
            return LinkError(Failure.GARBLED, f"{message}; check the baud rate and framing")
        message = f"no reply from {self.port.name} in {timeout_s:g} s"
        return LinkError(Failure.LATE, f"{message}; check the cable, protocol and baud rate")

    def _receive(self) -> bytes:
        serial = self.open()
        try:
            data = serial.read(_CHUNK_BYTES)
        except Exception as error:  # not only OSError, if another thread has just closed the port
            raise self._lost(error) from error
        if data:
            self.log.received(data)
        return data

    def _flooded(self) -> LinkError:
        self._drop()
        message = f"{self.port.name} sends a stream of something other than replies"
        return LinkError(Failure.GARBLED, message)

    def _lost(self, error: Exception) -> LinkError:
        self._drop()
        self.log.note(f"lost: {error}")
        return LinkError(Failure.DISCONNECTED, f"{self.port.name} broke off ({error})")

    def _drop(self) -> None:
        serial, self._serial, self._unread = self._serial, None, b""
        if serial is not None:
            with suppress(OSError):
                serial.close()
