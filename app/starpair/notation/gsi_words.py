"""The words of Leica's GSI, as files and instruments give them.

A line is a block of words. A word has six characters that say what it is, a sign, and 8 or 16
of data without a decimal point; the sixth character gives its unit.
"""

import re

Words = dict[str, tuple[str, str]]  # by word index: the seven leading characters, and the data
WORD_HEAD = r"[0-9]{2}[0-9.]{4}[+-]"
# A name may hold blanks, so a word runs up to the next one.
_WORD_START = re.compile(rf"(?:^|\s)\*?({WORD_HEAD})")
# By unit digit: the unit and the number of decimals.
_ANGLE_UNITS = {"2": ("gon", 5), "3": ("deg", 5), "4": ("ddd.mmss", 5), "5": ("mil", 4)}


def split_words(text: str) -> Words:
    words: Words = {}
    pieces = _WORD_START.split(text)
    for head, data in zip(pieces[1::2], pieces[2::2], strict=True):
        # After 11 and 41 comes the block's number; elsewhere a third digit belongs to the index.
        index = head[:2] if head[:2] in ("11", "41", "21", "22") else head[:3].rstrip(".")
        words.setdefault(index, (head, data.rstrip()))
    return words


def unreadable_angle(words: Words) -> str:
    """What is wrong with the form of a circle's word, or nothing."""
    for index in ("21", "22"):
        if index in words and len(words[index][1]) not in (8, 16):
            return f"word {index} has neither 8 nor 16 characters of data"
        if index in words and words[index][0][5] not in _ANGLE_UNITS:
            return f"word {index} has the unit digit “{words[index][0][5]}”, which is no angle's"
    return ""


def angle_text(head: str, data: str) -> tuple[str, str]:
    """A circle's reading with its decimal point, and its unit. Other data is left as it is."""
    unit, decimals = _ANGLE_UNITS[head[5]]
    if re.fullmatch("[0-9]+", data):
        data = f"{head[6].strip('+')}{int(data[:-decimals])}.{data[-decimals:]}"
    return data, unit


def index_was_off(words: Words) -> bool:
    """The fourth character of an angle's word is 0 if the automatic index was off."""
    return any(words[index][0][3] == "0" for index in ("21", "22") if index in words)
