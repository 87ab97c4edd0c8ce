"""Where a new book is opened."""

from enum import Enum, auto


class Landing(Enum):
    OBSERVE = auto()  # in the field book, at the first prepared row
    PLAN = auto()
    REHEARSE = auto()  # on the simulator, in a blank copy
