"""How a link fails."""

from enum import Enum

from starpair.errors import InputError


class Failure(Enum):
    LATE = "late"  # no answer in time
    GARBLED = "garbled"  # something came that cannot be believed
    BUSY = "busy"
    ASLEEP = "asleep"
    DISCONNECTED = "disconnected"  # the next call opens the port again
    REFUSED = "refused"  # the instrument understood, and could not do it
    UNSUPPORTED = "unsupported"  # it does not know the command, or has no licence for it


class LinkError(InputError):
    """A call gave nothing trustworthy. The link stays usable."""

    def __init__(self, kind: Failure, message: str) -> None:
        super().__init__(message)
        self.kind = kind


def garbled(cause: str, line: str) -> LinkError:
    """The error for a bad reply. It quotes the beginning, with control characters escaped."""
    return LinkError(Failure.GARBLED, f"the instrument's reply {cause}: {line[:60]!a}")
