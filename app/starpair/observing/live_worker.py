"""The thread that talks to the instrument, so that nothing else ever waits for it."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from starpair.errors import InputError
from starpair.link.angles import Angles
from starpair.link.failures import Failure, LinkError
from starpair.link.instrument_link import InstrumentLink

_log = logging.getLogger(__name__)
_HANDOVER_S = 5.0
_LISTEN_S = 0.01  # the longest that a request waits while the thread listens for the instrument


@dataclass(frozen=True)
class Connected:
    name: str
    motorised: bool


@dataclass(frozen=True)
class Lost:
    """The link is down. Unless it is `final`, the thread keeps trying to connect."""

    cause: str
    final: bool = False


@dataclass(frozen=True)
class Unasked:
    """What the instrument sent by its own key: angles, or why it could not be read."""

    angles: Angles | None
    failure: str = ""


@dataclass(eq=False)
class Request:
    """The thread fills in the rest and hands it back. `ended_s` is by `time.perf_counter`."""

    act: Callable[[InstrumentLink], Angles | None]
    angles: Angles | None = None
    failure: str = ""
    ended_s: float = 0.0
    lacks_motors: bool = False  # some instruments say so only by refusing to turn


News = Connected | Lost | Unasked | Request


class LinkWorker:
    """A request is carried out on the connection on which it was made, or not at all: nothing
    waits for a reconnection, since by then the telescope may point elsewhere."""

    def __init__(
        self, connect: Callable[[], InstrumentLink], retry_s: float, after: "LinkWorker | None"
    ) -> None:
        """`after` is a stopped worker, which may still hold the same port."""
        self._before = after._thread if after else None
        self.news: SimpleQueue[News] = SimpleQueue()
        self._connect, self._retry_s = connect, retry_s
        self._requests: SimpleQueue[Request] = SimpleQueue()
        self._is_up, self._lock, self._stop = False, threading.Lock(), threading.Event()
        # As a daemon it cannot hold the program open, whatever the port's driver does.
        self._thread: threading.Thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def ask(self, request: Request) -> bool:
        """False if the link is down."""
        with self._lock:
            if self._is_up:
                self._requests.put(request)
            return self._is_up

    def stop(self) -> None:
        """Returns at once; the thread closes the port when its present exchange ends."""
        self._stop.set()

    def _run(self) -> None:
        was_up = False
        if self._before:
            self._before.join(_HANDOVER_S)
        while not self._stop.is_set():
            try:
                link = self._connect()
                was_up = True
                self._serve(link)
            except (InputError, OSError) as error:
                # A first attempt that fails is most likely a wrong port, which is not pestered.
                self.news.put(Lost(str(error), final=not was_up))
                if not was_up:
                    return
            except Exception as error:
                _log.exception("the link to the instrument failed")
                self.news.put(Lost(f"a fault in Starpair ({error!r})", final=True))
                return
            self._stop.wait(self._retry_s)

    def _serve(self, link: InstrumentLink) -> None:
        try:
            self._is_up = True
            self.news.put(Connected(link.name, link.motorised))
            while not self._stop.is_set():
                self._listen(link)
                with suppress(Empty):
                    request = self._requests.get(timeout=_LISTEN_S)
                    self._carry_out(link, request)
        finally:
            with self._lock:
                self._is_up = False
            while not self._requests.empty():
                request = self._requests.get()
                request.failure = "the link was lost"
                self.news.put(request)
            with suppress(LinkError, OSError):
                link.close()

    def _listen(self, link: InstrumentLink) -> None:
        try:
            if angles := link.listen(_LISTEN_S):
                self.news.put(Unasked(angles))
        except LinkError as error:
            if _is_broken(error):
                raise
            self.news.put(Unasked(None, str(error)))

    def _carry_out(self, link: InstrumentLink, request: Request) -> None:
        request.failure = "the link was closed"
        try:
            if not self._stop.is_set():
                request.angles, request.failure = request.act(link), ""
        except LinkError as error:
            request.failure = str(error)
            if _is_broken(error):
                self._is_up = False
                raise
        finally:
            request.ended_s, request.lacks_motors = time.perf_counter(), not link.motorised
            self.news.put(request)


def _is_broken(error: LinkError) -> bool:
    return error.kind is Failure.DISCONNECTED
