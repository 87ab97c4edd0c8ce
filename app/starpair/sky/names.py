"""Finding a star by any of its names, and the name under which Starpair prints it."""

import difflib
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from starpair.errors import InputError
from starpair.notation.numbers import quoted
from starpair.sky.catalogue import catalogue

SUN_INDEX = -1
_LETTER_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
_SPELT = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LETTER_NAMES.split(), strict=True))
_GREEK = (
    {name[:3]: letter for letter, name in _SPELT.items()}
    | {name: letter for letter, name in _SPELT.items()}
    | {"alf": "α", "alfa": "α", "tet": "θ", "ksi": "ξ", "khi": "χ", "omg": "ω"}
)
_SUPERSCRIPTS = str.maketrans("123456789", "¹²³⁴⁵⁶⁷⁸⁹")
_DESIGNATION = re.compile(r"([^\W\d]+|\d+|v\d+)[ .^-]?(\d?) ?([^\W\d][^\d]*)", re.I)
_HR_NUMBER = re.compile(r"(?:hr|bsc?) ?0*([1-9][0-9]{0,3})")
# Fainter stars are better known by their letters than by the proper names some lists give them.
_PROPER_NAME_LIMIT = 2.1
# Names in the almanacs that the catalogue's source lacks or spells otherwise.
_OTHER_NAMES = {
    "Schedar": "α Cas", "Benetnasch": "η UMa", "Sirrah": "α And", "Deneb Kaitos": "β Cet",
    "Gemma": "α CrB", "Rigil Kent": "α Cen", "Al Na'ir": "α Gru",
}  # fmt: skip
# In English, German, Spanish, French, Russian and Chinese.
SUN_NAMES = (
    "Sun", "the Sun", "Sonne", "die Sonne", "Sol", "el Sol", "Soleil", "le Soleil", "Солнце",
    "太阳", "太陽", "☉",
)  # fmt: skip
POLARIS_NAMES = (
    "Pole Star", "Polestar", "North Star", "Northstar", "the North Star", "the Pole Star",
    "Polar Star", "Stella Polaris", "Polarstern", "Nordstern", "Estrella Polar", "la Polar",
    "Estrella del Norte", "Étoile polaire", "l'Étoile polaire", "Polaire", "la Polaire",
    "Étoile du Nord", "Полярная", "Полярная звезда", "北极星", "北極星", "勾陈一", "勾陳一",
)  # fmt: skip


@dataclass(frozen=True)
class Star:
    """A catalogue star, or the Sun with the index SUN_INDEX."""

    index: int
    hip: int
    name: str
    magnitude: float

    @property
    def is_sun(self) -> bool:
        return self.index == SUN_INDEX


_SUN_FORMS = frozenset(name.lower() for name in SUN_NAMES)
SUN = Star(SUN_INDEX, 0, "Sun", -26.7)


class UnknownStar(InputError):
    """A name that the catalogue lacks. There is `advice` only if it looks like a star's name."""

    def __init__(self, name: str, advice: str) -> None:
        super().__init__(name, advice)
        self.name, self.advice = name, advice

    def __str__(self) -> str:
        unknown = f"unknown star {quoted(self.name)}"
        return f"{unknown}; {self.advice}" if self.advice else unknown


def _plain(text: str) -> str:
    """Without accents, superscripts and spare spaces."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(text.replace("_", " ").replace("’", "'").split())


def names_sun(name: str) -> bool:
    """Whether this is the Sun in one of the languages known. It does not load the catalogue."""
    return _plain(name[:80]).lower() in _SUN_FORMS


@cache
def _constellations() -> dict[str, str]:
    names = catalogue().genitives.items()
    return {_plain(form).lower(): short for short, long in names for form in (short, long)}


@cache
def _index() -> dict[str, int]:
    """Every name's star. Where two share a name, the brighter has it."""
    stars = catalogue()
    found: dict[str, int] = {}
    for index in np.argsort(stars.magnitude, kind="stable").tolist():
        proper, bayer, flamsteed, variable, hd, constellation = stars.designations[index]
        if hd:
            found.setdefault(hd.lower(), index)
        if proper:
            found.setdefault(_plain(proper).lower(), index)
        if constellation:
            for letter in (bayer, bayer.rstrip("123456789"), flamsteed, variable):
                if letter:
                    found.setdefault(f"{letter} {constellation}", index)
    found |= {_plain(name).lower(): found["polaris"] for name in POLARIS_NAMES}
    return found | {name.lower(): found[other] for name, other in _OTHER_NAMES.items()}


def _look_up(text: str) -> int | None:
    lower = text.lower()
    if number := re.fullmatch(r"(hip|hd) ?0*([0-9]{1,7})", lower):
        if number[1] == "hd":
            return _index().get(f"hd {number[2]}")
        hips = catalogue().hip
        index = min(int(np.searchsorted(hips, int(number[2]))), len(hips) - 1)
        return index if hips[index] == int(number[2]) else None
    if number := _HR_NUMBER.fullmatch(lower):
        numbered = np.flatnonzero(catalogue().hr == int(number[1]))
        return int(numbered[0]) if len(numbered) else None
    if lower in _index():
        return _index()[lower]
    match = _DESIGNATION.fullmatch(text if " " in text else re.sub(r"(...)$", r" \1", text))
    constellation = match and _constellations().get(match[3].lower())
    if not match or not constellation:
        return None
    # Latin Bayer letters differ by case (b Vel, B Vel), so the case as typed is tried first.
    for letter in (_GREEK.get(match[1].lower()), match[1], match[1].lower(), match[1].upper()):
        if (key := f"{letter}{match[2]} {constellation}") in _index():
            return _index()[key]
    return None


def known_star(name: str) -> Star | None:
    """As `find_star`, without the slow search for advice."""
    text = _plain(name[:80])
    if names_sun(text):
        return SUN
    return None if (index := _look_up(text)) is None else star_at(index)


@lru_cache(maxsize=4096)
def find_star(name: str) -> Star:
    """The star with a proper, Bayer, Flamsteed, HIP, HD or HR name, or the Sun."""
    text = _plain(name[:80])
    if names_sun(text):
        return SUN
    if (index := _look_up(text)) is not None:
        return star_at(index)
    if text.lower().startswith("hd"):
        advice = "HD numbers are known for about half of the stars, so try its HIP number"
    elif _HR_NUMBER.fullmatch(text.lower()):
        advice = "it may be too faint or a close companion, so type its apparent place"
    elif text.lower().startswith("hip"):
        advice = (
            "the catalogue ends at magnitude 6.5, so type its apparent place or import the star"
        )
    else:
        near = (form for form in _typed_forms() if form[0] == text[:1].lower())
        close = difflib.get_close_matches(text.lower(), list(near), 1, 0.8)
        advice = f"did you mean {_typed_forms()[close[0]]}?" if close else ""
    raise UnknownStar(name, advice)


@cache
def star_at(index: int) -> Star:
    """The star at a catalogue index, under a name that `find_star` leads back to it."""
    stars = catalogue()
    proper, bayer, flamsteed, _, _, constellation = stars.designations[index]
    hip, magnitude = int(stars.hip[index]), float(stars.magnitude[index])
    names = [proper] if proper and magnitude < _PROPER_NAME_LIMIT else []
    greek = bayer.translate(_SUPERSCRIPTS) if bayer[:1] in _SPELT else ""
    names += [f"{letter} {constellation}" for letter in (greek, flamsteed) if letter]
    name = next((n for n in names if _look_up(_plain(n)) == index), f"HIP {hip}")
    return Star(int(index), hip, name, magnitude)


@cache
def _typed_forms() -> dict[str, str]:
    """What may be typed, in lower case, and the name it completes to; brightest star first."""
    stars = catalogue()
    forms = {"sun": "Sun"}
    for index in np.argsort(stars.magnitude, kind="stable").tolist():
        proper, bayer, flamsteed, _, _, constellation = stars.designations[index]
        names = [proper, flamsteed and f"{flamsteed} {constellation}"]
        if bayer[:1] in _SPELT:
            names += [f"{_SPELT[bayer[0]]}{bayer[1:]} {constellation}", f"{bayer} {constellation}"]
        for name in filter(None, names):
            forms.setdefault(name.lower(), name)
    return forms


def complete_name(beginning: str, limit: int = 8) -> list[str]:
    """Names whose words begin as typed, brightest first: "gam sg" gives gamma Sgr, gamma Sge."""
    words = _plain(beginning).lower().split()
    if not words:
        return []
    if names_sun(beginning):
        return [SUN.name]
    pattern = re.compile(r"\S* ".join(map(re.escape, words)))
    return [name for form, name in _typed_forms().items() if pattern.match(form)][:limit]
