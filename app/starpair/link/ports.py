"""Opening a serial device or a TCP socket through pyserial, in a bounded time."""

import re
import threading
from concurrent.futures import Future
from typing import TYPE_CHECKING

from starpair.errors import InputError
from starpair.link.failures import Failure, LinkError

if TYPE_CHECKING:
    from serial import SerialBase

_SOCKET = re.compile(r"socket://(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,5})/?")
_FRAMING = re.compile("([78])([NEO])([12])")
_FASTEST_BAUD = 4_000_000
_WRITE_TIMEOUT_S = 1.0  # a request is some tens of bytes, so only a stuck port takes this long


class Port:
    """A device's name or socket://HOST:PORT, with its serial settings. A socket ignores them."""

    def __init__(self, name: str, baud: int = 9600, framing: str = "8N1") -> None:
        self.name = name.strip()
        # pyserial's other kinds of URL can write files and search for devices.
        self.is_socket = "://" in self.name
        address = _SOCKET.fullmatch(self.name)
        is_address = address is not None and 0 < int(address[1]) < 65536
        if not self.name or (self.is_socket and not is_address):
            raise InputError(f"the port {name!r} is neither a serial device nor socket://HOST:PORT")
        if not (parts := _FRAMING.fullmatch(framing.upper())):
            raise InputError(f"the framing {framing!r} is not like 8N1 or 7E1")
        if not 0 < baud <= _FASTEST_BAUD:
            raise InputError(f"{baud} is no baud rate; 9600 is a usual one")
        self.baud = baud
        self.data_bits, self.parity, self.stop_bits = int(parts[1]), parts[2], int(parts[3])

    def open(self, timeout_s: float) -> "SerialBase":
        """The open port, whose `read` returns at once with what has come."""
        # Looking up a host or paging a Bluetooth device has no time limit of its own.
        opening: Future[SerialBase] = Future()
        threading.Thread(target=self._open_into, args=(opening,), daemon=True).start()
        try:
            return opening.result(timeout_s)
        except TimeoutError:
            opening.add_done_callback(_close_unwanted)
            cause = f"no answer in {timeout_s:g} s"
        except Exception as error:  # pyserial lets through OSError, ValueError and termios.error
            cause = getattr(error.__context__, "strerror", None) or str(error)
        raise LinkError(Failure.DISCONNECTED, f"cannot open {self.name}: {cause}")

    def _open_into(self, opening: "Future[SerialBase]") -> None:
        try:
            opening.set_result(self._opened())
        except Exception as error:
            opening.set_exception(error)

    def _opened(self) -> "SerialBase":
        import serial

        from starpair.link.socket_port import SocketPort

        if self.is_socket:
            return SocketPort(self.name, timeout=0, write_timeout=_WRITE_TIMEOUT_S)
        return serial.Serial(
            self.name,
            self.baud,
            self.data_bits,
            self.parity,
            self.stop_bits,
            timeout=0,
            write_timeout=_WRITE_TIMEOUT_S,
            exclusive=True,  # a second program on the port would take half of the replies
        )


def _close_unwanted(opening: "Future[SerialBase]") -> None:
    if opening.exception() is None:
        opening.result().close()
