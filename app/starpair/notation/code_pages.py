"""Which legacy code page a file is in.

A field file may hold a single word that is not ASCII, which is too little for charset-normalizer
alone. So each common page is given a cost: about the bits needed to spell the words as that page
shows them, in its likeliest language. The library then decides between pages of like cost.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple


class CodePage(NamedTuple):
    title: str
    # The letters beyond ASCII of each language; for a script of its own, the commonest first.
    alphabets: tuple[str, ...] = ()
    latin: bool = False
    # For a page of two bytes a character: the ranges of its everyday characters.
    everyday: tuple[tuple[int, int], ...] = ()


WESTERN = "cp1252"
_WEST = ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòóù", "åæøéäöü",
         "àçèéíïòóúü", "áðéíóúýþæöø", "äöõüšž")  # fmt: skip
_CENTRAL = ("áčďéěíňóřšťúůýž", "ąćęłńóśźż", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_CYRILLIC = ("оаеинтрслвкмпдуяыьгзбчйхжшцюэщфёъ", "оанівиретскулдмпязьгбчхцїжйшюєщфґ")
CODE_PAGES = {
    WESTERN: CodePage("Western European (Windows-1252)", _WEST, latin=True),
    "cp1250": CodePage("Central European (Windows-1250)", _CENTRAL, latin=True),
    "cp1251": CodePage("Cyrillic (Windows-1251)", _CYRILLIC),
    "cp866": CodePage("Cyrillic (DOS 866)", _CYRILLIC),
    "koi8-r": CodePage("Cyrillic (KOI8-R)", _CYRILLIC),
    "cp1253": CodePage("Greek (Windows-1253)", ("αοιετσνηυρπκμλςίόάέωδγήύχθφώβξζψϊϋ",)),
    "cp1254": CodePage("Turkish (Windows-1254)", ("çğıöşüâî",), latin=True),
    "gbk": CodePage("Simplified Chinese (GBK)", everyday=((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "cp950": CodePage("Traditional Chinese (Big5)", everyday=((0xA140, 0xC67E),)),
    "cp932": CodePage("Japanese (Shift-JIS)", everyday=((0x8140, 0x8396), (0x889F, 0x9872))),
}

_SIGNS = "°ºª±µ´¨‘’“”„«»–—…×·•§€£½¼¾²³№©\xa0"
_SIGNS_WITHIN_WORDS = "°º´’–—×·\xa0"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_HARD_TO_SAY = re.compile("è[aeiou]|[бвгджзклмнпрстфхцчшщ]{4}|[βγδζθκλμνξπρστφχψ]{4}", re.I)
_BYTES_WEIGHED = 3000  # of lines that are not ASCII; more would only take longer
# Costs in bits. An everyday Chinese character is one of some 3,000, an accent one of 30.
_ACCENT, _SIGN, _EVERYDAY, _UNUSUAL, _RARE = 5.0, 6.0, 11.0, 12.0, 20.0
_LIKE_COST = 1.0


def likeliest_page(content: bytes) -> str | None:
    """The codec's name, or None if no page fits. What makes sense as Windows-1252 is that."""
    lines = dict.fromkeys(line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:_BYTES_WEIGHED]
    costs = {}
    for name in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            content.decode(name)
            text = sample.decode(name, "ignore")
            words = {word for word in _WORD.findall(text) if not word.isascii()}
            if name == WESTERN and all(map(_is_western, words)):
                return WESTERN
            costs[name] = _cost(words, name)
    if not costs:
        return None
    close = [name for name, cost in costs.items() if cost <= min(costs.values()) + _LIKE_COST]
    if len(close) == 1 or WESTERN in close:
        return close[0]
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=close).best()
    found = best.encoding.replace("_", "-") if best else ""
    return found if found in close else min(close, key=costs.__getitem__)


def _is_western(word: str) -> bool:
    """Whether some western language could have the word. Names in one file may be of several."""
    letters = {c.lower() for c in word if not c.isascii() and c not in _SIGNS}
    in_a_language = any(letters <= set(alphabet) for alphabet in _WEST)
    return in_a_language and not any(_oddities(word, latin=True))


def _cost(words: set[str], name: str) -> float:
    page = CODE_PAGES[name]
    characters = [c for word in words for c in word if not c.isascii()]
    odd = sum(cost for word in words for cost in _oddities(word, page.latin))
    if page.everyday:
        return odd + sum(_wide_cost(c, name) for c in characters)
    return odd + min(
        sum(_letter_cost(c, alphabet, page.latin) for c in characters)
        for alphabet in page.alphabets
    )


def _letter_cost(character: str, alphabet: str, latin: bool) -> float:
    if character in _SIGNS:
        return _SIGN
    rank = alphabet.find("ı" if character == "İ" else character.lower())
    if rank < 0:
        return _UNUSUAL if character.isalpha() else _RARE
    # The commonest letter is about one in ten, and each eighth rank halves that.
    return _ACCENT if latin else math.log2(10) + rank / 8


def _wide_cost(character: str, name: str) -> float:
    code = int.from_bytes(character.encode(name, "replace"))
    extension = name == "gbk" and code % 256 < 0xA1
    everyday = any(first <= code <= last for first, last in CODE_PAGES[name].everyday)
    return _EVERYDAY if everyday and not extension else _RARE


def _oddities(word: str, latin: bool) -> Iterator[float]:
    """The cost of each thing that real words seldom do."""
    for before, after in pairwise(word):
        letters = all(c.isalpha() and c not in _SIGNS for c in (before, after))
        if not letters or (before + after).isascii():
            continue
        if before.islower() and after.isupper() and before != "ß":
            yield _UNUSUAL
        if not latin and before.isascii() != after.isascii():
            yield _UNUSUAL
        if before == "ς":  # the sigma that ends a word
            yield _UNUSUAL
    for before, sign, after in zip(word, word[1:], word[2:], strict=False):
        inside = before.isalpha() and after.isalpha()
        if inside and sign in _SIGNS and sign not in _SIGNS_WITHIN_WORDS:
            yield _UNUSUAL
    two_capitals = all(c.isupper() for c in word[:2]) and not word[:2].isascii()
    if two_capitals and word.strip(_SIGNS)[-1].islower():
        yield _RARE
    if _HARD_TO_SAY.search(word):
        yield _SIGN
    accents = [c for c in word if not c.isascii() and c not in _SIGNS]
    if latin and len(accents) > 1 and not any(c.isascii() for c in word):
        yield _SIGN * len(accents)
