"""The stars that one book can name: the catalogue's, and its own."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from starpair.errors import InputError
from starpair.notation.constants import ARCSEC
from starpair.notation.numbers import quoted
from starpair.sky.catalogue import Catalogue, catalogue
from starpair.sky.names import SUN, SUN_INDEX, Star, complete_name, find_star, known_star, star_at
from starpair.sky.own_stars import OwnStar, apart_rad, catalogue_indices, extended_catalogue

# Under a catalogue star's name, a place may be that of an old list or of one component.
_SAME_NAME_RAD = 60 * ARCSEC


def name_key(name: str) -> str:
    """Letter case and spaces do not tell own stars apart."""
    return "".join(name.replace("_", " ").replace("−", "-").casefold().split())


class StarList:
    """It never changes, so threads may share it. An index means something only in its own list,
    but the catalogue's stars have the same index in all. A star whose name would be ambiguous
    is left out, and `refused` says why."""

    def __init__(self, own: Sequence[OwnStar] = (), source: str = "") -> None:
        self.source = source
        self.refused: list[str] = []
        kept: dict[str, OwnStar] = {}
        named: dict[int, int] = {}
        for star in own:
            key, known = name_key(star.name), known_star(star.name)
            if key in kept or (known and known.index in named.values()):
                self.refused.append(f"{quoted(star.name)} is listed twice")
            elif known and (known.is_sun or apart_rad(star, known.index) > _SAME_NAME_RAD):
                self.refused.append(
                    f"{quoted(star.name)} is the name of {known.name}, which stands elsewhere; "
                    "check its place, epoch and frame, or give it another name"
                )
            else:
                if known:
                    named[len(kept)] = known.index
                kept[key] = star
        stars = list(kept.values())
        indices = catalogue_indices(stars, named) if stars else []
        self.own = dict(zip(indices, stars, strict=True))
        self._indices = dict(zip(kept, indices, strict=True))

    @cached_property
    def catalogue(self) -> Catalogue:
        if not self.own:
            return catalogue()
        return extended_catalogue(list(self.own.values()), list(self.own))

    @property
    def repeated(self) -> list[int]:
        """The catalogue stars whose places the own stars replace."""
        return [index for index in self.own if index < len(catalogue().hip)]

    def is_own(self, name: str) -> bool:
        return bool(self.own) and name_key(name) in self._indices

    def find(self, name: str) -> Star:
        """Raises UnknownStar."""
        if self.own and (index := self._indices.get(name_key(name))) is not None:
            return self.at(index)
        star = find_star(name)
        return self.at(star.index) if star.index in self.own else star

    def known(self, name: str) -> Star | None:
        with suppress(InputError):
            return self.find(name)
        return None

    def at(self, index: int) -> Star:
        """A star that the catalogue has too keeps its usual name. Others have no HIP number."""
        if (own := self.own.get(index)) is None:
            return SUN if index == SUN_INDEX else star_at(index)
        if index < len(catalogue().hip):
            return Star(index, star_at(index).hip, star_at(index).name, own.magnitude)
        return Star(int(index), 0, own.name, own.magnitude)

    def names(self, star: Star) -> list[str]:
        """Its usual name, its HIP number and the book's name for it, as far as they differ."""
        own = self.own.get(star.index)
        names = star.name, f"HIP {star.hip}" if star.hip else "", own.name if own else ""
        return list(dict.fromkeys(filter(None, names)))

    def complete(self, beginning: str, limit: int = 8) -> list[str]:
        """Names that begin as typed: the catalogue's, then the own stars, brightest first."""
        names, key = complete_name(beginning, limit), name_key(beginning)
        if key and len(names) < limit:
            own = [self.own[k] for name, k in self._indices.items() if name.startswith(key)]
            names = names + [star.name for star in sorted(own, key=lambda star: star.magnitude)]
        return list(dict.fromkeys(names))[:limit]


CATALOGUE_STARS = StarList()
