"""Whether a point's name is a star, a limb of the Sun or a mark, and the user's renamings."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from starpair.errors import InputError
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.columns import LIMB
from starpair.sky.names import UnknownStar, find_star, names_sun

_LIMB_WORDS = ("limb", "edge", "s")  # the s of "Sun's"
_SMALL_WORDS = ("of", "the", "die", "el")
_RANGE = re.compile(r"([0-9]{1,9}) ?[-–] ?([0-9]{1,9})")


class Renaming(NamedTuple):
    """`old` is a name or a range of point numbers; `new` may be the word mark."""

    old: str
    new: str

    def covers(self, name: str) -> bool:
        if re.fullmatch("[0-9]{1,16}", name):
            if span := _RANGE.fullmatch(self.old):
                return int(span[1]) <= int(name) <= int(span[2])
            return name.lstrip("0") == self.old.lstrip("0")
        return name.casefold() == self.old.casefold()


def parse_renamings(text: str) -> list[Renaming]:
    """From text such as "101-104, 107 = Polaris; 20 = Sun left; Mira = mark"."""
    found = []
    for rule in filter(str.strip, text.split(";")):
        olds, _, new = (part.strip() for part in rule.partition("="))
        if not olds or not new or "=" in new:
            raise InputError(f"{quoted(rule.strip())} is not a renaming such as 101-104=Polaris")
        found += [Renaming(old.strip(), new) for old in olds.split(",") if old.strip()]
    return found


def renaming_for(name: str, code: str, renamings: Sequence[Renaming]) -> Renaming | None:
    """The first renaming that covers a point's name or its code. A code of digits alone is not
    tried, since it could be mistaken for a point number."""
    names = [name] if code.isdigit() else [name, code]
    return next((rule for rule in renamings if any(n and rule.covers(n) for n in names)), None)


def celestial(name: str) -> dict[str, str]:
    """The keys of a pointing at this star or limb; empty if the name is neither.

    An instrument counts its point names up, so POLARIS3 is Polaris.
    """
    if sun := _sun(name):
        return dict(sun)
    if not re.fullmatch(r"(hip|hd)[ _]?[0-9]+", name, re.I):
        name = name.rstrip("0123456789").rstrip(" _.-")
    return {"star": name} if len(name) > 2 and not star_trouble(name) else {}


@lru_cache(maxsize=4096)
def _sun(name: str) -> dict[str, str]:
    """From "Sun left edge", "SUNL2" or "trailing limb of the Sun"; empty for other names."""
    text = re.sub(r"^(sun|sonne|soleil|sol)(?=[a-z])", r"\1 ", name[:80].lower())
    words = re.findall(r"[^\W\d_]+|☉", name[:80].lower())
    if not any(map(names_sun, words)):
        words = re.findall(r"[^\W\d_]+", text)
    if not any(map(names_sun, words)):
        return {}
    rest = [w for w in words if not names_sun(w) and w not in (*_LIMB_WORDS, *_SMALL_WORDS)]
    if not rest:
        return {"star": "Sun"}
    with suppress(InputError):
        return {"star": "Sun", "limb": LIMB.kind.read(" ".join(rest), Units())}
    # An unknown limb is kept as typed and reported; "Sun tower" is a mark.
    return {"star": "Sun", "limb": " ".join(rest)} if {"limb", "edge"} & set(words) else {}


@lru_cache(maxsize=4096)
def star_trouble(name: str) -> UnknownStar | None:
    """Why this is no star's name, or None if it is one."""
    try:
        find_star(name)
    except UnknownStar as error:
        return error.with_traceback(None)
    return None
