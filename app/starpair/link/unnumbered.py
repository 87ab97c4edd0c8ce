"""Keeping requests and replies in step where replies do not say which request they answer.

An instrument answers in order. So after a request for angles has gone unanswered, none is sent
again until a different question, the marker, has had its answer: whatever angles come before
that are old.
"""

import time
from abc import abstractmethod
from collections.abc import Iterator
from enum import Enum, auto

from starpair.link.failures import Failure, LinkError, garbled
from starpair.link.instrument_link import InstrumentLink
from starpair.link.wire import Wire

# Some instruments ignore the marker, so connecting does not wait long for it.
GREETING_TIMEOUT_S = 1.0
# With such an instrument only time can tell that a reply is lost: this many time-outs.
_TIMEOUTS_UNTIL_LOST = 3


class Line(Enum):
    ANGLES = auto()  # in answer to a request
    MARKER = auto()
    REFUSAL = auto()  # of either request
    UNASKED = auto()  # sent by the instrument's own key
    NOISE = auto()


class UnnumberedLink(InstrumentLink):
    angles_request: bytes
    marker_request: bytes

    def __init__(self, wire: Wire, timeout_s: float) -> None:
        super().__init__(wire, timeout_s)
        self.answers_marker = False
        self.owes_angles = False
        self._markers_owed = 0
        self._asked_s = 0.0

    @abstractmethod
    def take(self, line: str) -> Line:
        """Say what kind of line this is, and keep what it tells of the instrument."""

    def lines(self, timeout_s: float) -> Iterator[tuple[Line, str]]:
        for line in self.wire.lines(timeout_s):
            yield self._sorted(line), line

    def ask_marker(self, timeout_s: float) -> bool:
        """Whether it was answered. Answers to earlier markers are waited for, or given up."""
        self._take_waiting()
        self.wire.send(self.marker_request)
        self._markers_owed += 1
        answered = False
        while self._marker_comes(timeout_s):
            answered = True
            if not self._markers_owed:
                break
        if answered:
            self._markers_owed = 0
        return answered

    def ask_angles(self) -> tuple[str, float]:
        """The reply to this very request, and the monotonic instant of asking."""
        self._take_waiting()
        if self.owes_angles:
            self._get_in_step()
        self._asked_s = time.monotonic()
        self.owes_angles = True
        self.wire.send(self.angles_request)
        noise = None
        for kind, line in self.lines(self.timeout_s):
            if kind is Line.ANGLES:
                self._markers_owed = 0  # their answers would have come first
            # A refusal may be an old marker's, so it leaves the angles owed.
            if kind in (Line.ANGLES, Line.REFUSAL):
                return line, self._asked_s
            if kind is Line.NOISE:
                noise = garbled("is not understood", line)
        raise noise or self.wire.silence(self.timeout_s)

    def _get_in_step(self) -> None:
        if self.answers_marker:
            if not self.ask_marker(self.timeout_s):
                raise self.wire.silence(self.timeout_s)
            self.owes_angles = False
            return
        if time.monotonic() > self._asked_s + _TIMEOUTS_UNTIL_LOST * self.timeout_s:
            return
        if all(self.owes_angles for _ in self.lines(self.timeout_s)):
            raise LinkError(Failure.LATE, "the instrument has not answered the last request")

    def _marker_comes(self, timeout_s: float) -> bool:
        owed = self._markers_owed
        return any(self._markers_owed < owed for _ in self.lines(timeout_s))

    def _take_waiting(self) -> None:
        for line in self.wire.waiting_lines():
            self._sorted(line)

    def _sorted(self, line: str) -> Line:
        kind = self.take(line)
        refuses_angles = kind is Line.REFUSAL and self.owes_angles and not self.answers_marker
        if kind is Line.ANGLES or refuses_angles:
            self.owes_angles = False
        elif kind in (Line.MARKER, Line.REFUSAL) and self._markers_owed:
            self._markers_owed -= 1
            self.answers_marker = True
        return kind
