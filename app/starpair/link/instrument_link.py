"""What every protocol offers."""

from abc import ABC, abstractmethod
from typing import Self

from starpair.link.angles import Angles
from starpair.link.failures import Failure, LinkError
from starpair.link.wire import Wire


class InstrumentLink(ABC):
    """A connected instrument, for one thread; another may only `close` it.

    Every call ends in a bounded time and raises `LinkError` if it fails. The next call opens a
    dropped port again.
    """

    name = ""
    motorised = False
    has_own_key = False  # whether `listen` can ever give a reading

    def __init__(self, wire: Wire, timeout_s: float) -> None:
        self.wire = wire
        self.timeout_s = timeout_s

    @abstractmethod
    def greet(self) -> None:
        """Learn what the instrument is. It neither moves nor changes a setting."""

    @abstractmethod
    def read(self) -> Angles:
        """The circles as they stand now."""

    def listen(self, timeout_s: float) -> Angles | None:
        """The next reading sent by the instrument's own key, or None if none comes in time."""
        for _ in self.wire.lines(timeout_s):
            pass
        return None

    def turn(self, horizontal_rad: float, vertical_rad: float) -> None:
        """Turn to these circle readings, and return when the telescope is there."""
        raise LinkError(Failure.UNSUPPORTED, "this protocol cannot turn the instrument")

    def change_face(self) -> None:
        raise LinkError(Failure.UNSUPPORTED, "this protocol cannot turn the instrument")

    @property
    def log_problem(self) -> str:
        """Why the raw log is not being written, or nothing."""
        return self.wire.log.problem

    def close(self) -> None:
        self.wire.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
