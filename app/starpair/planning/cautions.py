"""The reasons that may speak against a candidate, and their words."""

from enum import IntFlag, auto


class Caution(IntFlag):
    DAYLIGHT = auto()
    TWILIGHT = auto()
    MOON = auto()
    HIDDEN = auto()
    DOUBTFUL = auto()
    DOUBLE = auto()
    NEIGHBOUR = auto()
    SLOW = auto()
    HURRIED = auto()
    ASYMMETRIC = auto()

    @property
    def words(self) -> list[str]:
        return [_WORDS[caution] for caution in self]


LIGHT = Caution.DAYLIGHT | Caution.TWILIGHT
_WORDS = {
    Caution.DAYLIGHT: "in daylight",
    Caution.TWILIGHT: "in twilight",
    Caution.MOON: "near the Moon",
    Caution.HIDDEN: "behind the horizon",
    Caution.DOUBTFUL: "doubtful place",
    Caution.DOUBLE: "double star",
    Caution.NEIGHBOUR: "confusable neighbour",
    Caution.SLOW: "too slow over the threads",
    Caution.HURRIED: "little time between the stars",
    Caution.ASYMMETRIC: "not symmetric",
}
