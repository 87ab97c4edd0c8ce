"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from starpair.errors import InputError
from starpair.notation.code_pages import CODE_PAGES, WESTERN, likeliest_page

LARGEST_FILE_BYTES = 20_000_000
# Latin and Greek letters, signs and punctuation in UTF-8; as Windows-1252 they would be nonsense.
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce\xcf][\x80-\xbf]|\xe2[\x80\x88][\x80-\xbf]")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = LARGEST_FILE_BYTES) -> bytes:
    """A file's content, refused quickly if it is far larger than any field record."""
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from error
    if len(content) > limit:
        raise InputError(f"is larger than the limit of {limit // 10**6} MB")
    return content


class Decoded(NamedTuple):
    text: str
    guess: str = ""  # the legacy code page, if one was guessed and the choice matters


def decode(content: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252 as text whose lines end in a bare line feed.

    Nothing else is guessed here, since the caller has nowhere to report it.
    """
    encoding = _unicode_encoding(content)
    if encoding is None and _UTF8_LETTER.search(content):
        raise _mixture(content)
    return _as_text(content, encoding or WESTERN, "UTF-8, UTF-16 or Windows-1252")


def decode_any(content: bytes, encoding: str = "") -> Decoded:
    """Text in the encoding that the user names, or else in the likeliest."""
    if encoding:
        return Decoded(_as_text(content, codec_name(encoding), encoding))
    if _unicode_encoding(content) or b"\0" in content:
        return Decoded(decode(content))
    page = likeliest_page(content) or WESTERN
    # In other scripts a few bytes may look like UTF-8 by chance, but not most of the words.
    words = set(_BEYOND_ASCII.findall(content))
    in_utf8 = sum(len(word) for word in words if _is_utf8(word))
    mostly_utf8 = in_utf8 > 0.75 * sum(map(len, words))
    if mostly_utf8 or (CODE_PAGES[page].latin and _UTF8_LETTER.search(content)):
        raise _mixture(content)
    text = _as_text(content, page, "any usual encoding")
    only_degrees = page == WESTERN and text.replace("°", "").isascii()
    return Decoded(text, "" if only_degrees else page)


def codec_name(name: str) -> str:
    """Python's name for a text encoding, such as cp1251 for Windows-1251."""
    try:
        found = codecs.lookup(name.strip()).name
        "a".encode(found)  # refuses codecs that are not for text, such as zip
    except (LookupError, ValueError):
        found = ""
    if not found or found in ("idna", "punycode") or "escape" in found:
        known = ", ".join(["utf-8", *CODE_PAGES])
        raise InputError(f"“{name}” is not a known encoding; the usual ones are {known}")
    return found


def _unicode_encoding(content: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding or ("utf-8" if _is_utf8(content) else None)


def _is_utf8(content: bytes) -> bool:
    return content.decode("utf-8", "ignore").encode() == content


def _mixture(content: bytes) -> InputError:
    line = next(n for n, line in enumerate(content.splitlines(), 1) if not _is_utf8(line))
    return InputError(f"mixes UTF-8 with another encoding, first in line {line}")


def _as_text(content: bytes, encoding: str, expected: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError(f"is not a text file in {expected}")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")


def read_text(path: Path) -> str:
    return decode(read_bytes(path))
