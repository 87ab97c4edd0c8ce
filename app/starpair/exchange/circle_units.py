"""Carrying circle readings between units as text, so that no digit is rounded away."""

import re

_BARE = re.compile(r"([+-]?[0-9]+)(?:[.,]([0-9]*))?")
_SPACED = re.compile(r"([+-]?[0-9]+)[ :-]+([0-9]+)(?:[ :-]+([0-9.,]+))?")


def is_bare(text: str) -> bool:
    """Whether the text is a plain number, whose unit must be known from elsewhere."""
    return _BARE.fullmatch(text) is not None


def unpacked(text: str) -> str:
    """A reading in ddd.mmss as degrees, minutes and seconds: 93.25006 is 93 25 00.6."""
    if not (bare := _BARE.fullmatch(text)):
        return text
    digits = (bare[2] or "").ljust(4, "0")
    return f"{bare[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}".rstrip(".")


def carried(text: str, unit: str, book_unit: str) -> str:
    """A reading in `unit`, marked with that unit if the book's circles have another."""
    if unit == book_unit:
        return text
    if unit in ("gon", "mil"):
        return f"{text} {unit}" if is_bare(text) else text
    text = unpacked(text) if unit == "ddd.mmss" else text
    if book_unit != "deg" and (spaced := _SPACED.fullmatch(text)):
        return f"{spaced[1]}° {spaced[2]}′" + (f" {spaced[3]}″" if spaced[3] else "")
    return f"{text}°" if is_bare(text) else text
