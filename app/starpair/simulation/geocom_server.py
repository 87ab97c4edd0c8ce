"""The simulated total station on a TCP port of 127.0.0.1, with the faults of a real link."""

import contextlib
import selectors
import socket
import threading
from collections.abc import Callable

from starpair.errors import InputError
from starpair.simulation.geocom_replies import Fault, Responder
from starpair.simulation.total_station import TotalStation

_HOST = "127.0.0.1"  # never another: whoever connects can turn the telescope
_POLL_S = 0.02  # how soon the thread notices that it is to stop
_LONGEST_REQUEST = 1024
_OF_ONE_REPLY = (Fault.LATE, Fault.GARBLED, Fault.MISSING, Fault.BUSY, Fault.ASLEEP)


def _garbled(reply: bytes) -> bytes:
    """As by a loose contact: some bytes in the second half get their highest bit set."""
    middle = len(reply) // 2
    spoilt = bytes(byte | 0x80 for byte in reply[middle : middle + 3])
    return reply[:middle] + spoilt + reply[middle + 3 :]


class GeoComServer:
    """It listens from its creation until `close`, and answers one request at a time.

    Like a serial port it has one client: a new connection takes the place of the old.
    """

    def __init__(self, station: TotalStation, utc_mjd: Callable[[], float]) -> None:
        self.station = station
        self.late_s = 6.0  # by how much a late reply is late, in real time
        self.last_exchange = ("", "")  # the request, and what was sent back
        self._responder = Responder(station, utc_mjd)
        self._faults: frozenset[Fault] = frozenset()
        self._once: list[Fault] = []
        self._client: socket.socket | None = None
        self._lock, self._stopping = threading.Lock(), threading.Event()
        self._hurry = threading.Event()  # ends the wait of a late reply
        try:
            self._listener = socket.create_server((_HOST, 0))
        except OSError as error:
            raise InputError(f"No port can be opened on {_HOST}: {error.strerror}.") from error
        self.port: int = self._listener.getsockname()[1]
        self._thread = threading.Thread(target=self._run, name="simulated GeoCOM", daemon=True)
        self._thread.start()

    @property
    def address(self) -> str:
        return f"socket://{_HOST}:{self.port}"

    @property
    def connected(self) -> bool:
        return self._client is not None

    @property
    def faults(self) -> frozenset[Fault]:
        return self._faults

    def switch(self, fault: Fault, on: bool = True) -> None:
        """A fault lasts until it is switched off."""
        with self._lock:
            self._faults = self._faults | {fault} if on else self._faults - {fault}
            self.station.compensator_on = Fault.COMPENSATOR_OFF not in self._faults
        if fault is Fault.CABLE_PULLED and on:
            self._cut()
        elif fault is Fault.LATE and not on:
            self._hurry.set()

    def once(self, fault: Fault) -> None:
        """Spoil only the next reply."""
        if fault not in _OF_ONE_REPLY:
            raise ValueError(f"“{fault.value}” is a state, to be switched on and off")
        with self._lock:
            self._once.append(fault)

    def close(self) -> None:
        self._stopping.set()
        self._cut()
        self._thread.join()

    def _cut(self) -> None:
        self._hurry.set()
        if client := self._client:
            with contextlib.suppress(OSError):  # it has gone already
                client.shutdown(socket.SHUT_RDWR)

    def _run(self) -> None:
        with self._listener, selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            while not self._stopping.is_set():
                if selector.select(_POLL_S):
                    # A client that vanishes is no reason to stop listening.
                    with contextlib.suppress(OSError), self._listener.accept()[0] as client:
                        self._client = client
                        client.settimeout(1.0)  # for one that never reads its replies
                        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        self._serve(client)
                    self._client = None

    def _serve(self, client: socket.socket) -> None:
        pending = b""
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            selector.register(client, selectors.EVENT_READ)
            while self._plugged_in():
                ready = [key.fileobj for key, _ in selector.select(_POLL_S)]
                if self._listener in ready:
                    return
                if ready:
                    if not (received := client.recv(4096)):
                        return
                    *lines, pending = (pending + received).split(b"\n")
                    pending = pending[-_LONGEST_REQUEST:]
                    for line in lines:
                        # A line feed alone only clears what came before it.
                        if line.endswith(b"\r") and line.strip() and self._plugged_in():
                            self._answer(client, line.strip().decode("latin-1"))

    def _plugged_in(self) -> bool:
        return not self._stopping.is_set() and Fault.CABLE_PULLED not in self._faults

    def _answer(self, client: socket.socket, request: str) -> None:
        with self._lock:
            faults = self._faults | set(self._once[:1])
            del self._once[:1]
            self._hurry.clear()
        reply = self._responder.reply(request, faults).encode("ascii")
        if Fault.MISSING in faults:  # the request was carried out all the same
            self.last_exchange = request, ""
            return
        if Fault.GARBLED in faults:
            reply = _garbled(reply)
        if Fault.LATE in faults and self._plugged_in():
            self._hurry.wait(self.late_s)
        self.last_exchange = request, reply.decode("latin-1")
        client.sendall(reply + b"\r\n")
