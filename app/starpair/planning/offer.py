"""How a method's plan presents itself to someone who begins with the question."""

from typing import NamedTuple

# Kinds of instrument, by what they have. Total stations of every accuracy begin alike.
WITH_CIRCLES = ("total-station", "theodolite", "universal")
WITH_MICROMETER = ("transit",)


class Offer(NamedTuple):
    """One way to the method's goal. `title` and `why` are for someone who has never heard of it.
    Of the ways that give the accuracy wanted, that with the least `effort` is recommended."""

    title: str
    why: str
    instruments: tuple[str, ...]
    effort: int
    variant: str | None = None

    def suits(self, kind: str) -> bool:
        return kind.startswith(self.instruments)
