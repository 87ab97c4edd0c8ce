"""GeoCOM's ASCII lines, after Leica's GeoCOM Reference Manual; the checksum is as in geocompy."""

import re
from typing import NamedTuple

from starpair.link.failures import Failure, garbled

_REPLY = re.compile(
    r"(?P<head>%R1P,(?P<link>[0-9]{1,5}),(?P<id>[0-9]{1,5}))(?:,(?P<crc>[0-9]{1,5}))?"
    r"(?P<body>:(?P<code>[0-9]{1,5})?(?:,(?P<values>.*))?)$"
)
_VALUE = re.compile(r'("(?:[^"\\]|\\.)*"|[^,"]*),')
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_ESCAPE = re.compile(r"\\(?:[xX]([0-9a-fA-F]{2})|(.))")

_INCOMPLETE = "The instrument could not fully correct the angles; check its levelling."
_UNSURE = "The instrument does not guarantee its accuracy; it may be moving or shaking."
# Return codes with which the values are still valid. 1285 only says that there is no distance.
NOT_FULLY_CORRECTED = (1283, 1288)
ANGLE_WARNINGS = {
    0: (), 1285: (), 1283: (_INCOMPLETE,), 1288: (_INCOMPLETE,), 1284: (_UNSURE,), 1289: (_UNSURE,),
}  # fmt: skip
NOT_EXACTLY_REACHED = 8708
NO_MOTORS = 8707
FAILURES = {
    5: (Failure.UNSUPPORTED, "the instrument does not know the command"),
    13: (Failure.BUSY, "the instrument is busy"),
    22: (Failure.REFUSED, "the instrument is tilted beyond its compensator's range; level it"),
    27: (Failure.UNSUPPORTED, "the command is not available; it may need a GeoCOM licence"),
    1290: (Failure.REFUSED, "the instrument could not measure an angle"),
    1293: (Failure.BUSY, "the instrument is busy"),
    3077: (Failure.LATE, "the instrument timed out"),
    3080: (Failure.GARBLED, "the instrument could not decode the request"),
    3081: (Failure.UNSUPPORTED, "the instrument does not know the command"),
    3101: (Failure.GARBLED, "the request reached the instrument with a wrong checksum"),
    3102: (Failure.GARBLED, "the reply had a wrong checksum"),
    3108: (Failure.ASLEEP, "the instrument is asleep; wake it"),
    3109: (Failure.ASLEEP, "the instrument is switched off"),
    3110: (Failure.REFUSED, "the instrument has no checksums; connect without them"),
    8704: (Failure.REFUSED, "the telescope did not reach the position"),
    NO_MOTORS: (Failure.REFUSED, "the instrument has no motors, or they failed"),
}


class Reply(NamedTuple):
    id: int
    code: int  # the link's if that failed, or else the command's
    values: tuple[str, ...]
    checked: bool  # it had a checksum, and that was right
    line: str

    def numbers(self, count: int) -> list[float]:
        """The values, which must be this many plain numbers."""
        if len(self.values) != count or not all(map(_NUMBER.fullmatch, self.values)):
            raise garbled(f"does not have {count} numbers", self.line)
        return [float(value) for value in self.values]

    def text(self) -> str:
        """The only value, a string, without its quotes, escapes and control characters."""
        if len(self.values) != 1 or not self.values[0].startswith('"'):
            raise garbled("is not a text", self.line)
        plain = _ESCAPE.sub(lambda m: m[2] or chr(int(m[1], 16)), self.values[0][1:-1])
        return "".join(filter(str.isprintable, plain)).strip()


def crc16(text: str) -> int:
    """CRC-16/ARC."""
    crc = 0
    for byte in text.encode("latin-1"):
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return crc


def request_line(rpc: int, request_id: int, values: tuple[float, ...], checksum: bool) -> bytes:
    # Fifteen decimals keep all of an angle, and never need an exponent.
    texts = (str(value) if isinstance(value, int) else f"{value:.15f}" for value in values)
    head, body = f"%R1Q,{rpc},{request_id}", ":" + ",".join(texts)
    crc = f",{crc16(head + body)}" if checksum else ""
    return f"{head}{crc}{body}\r\n".encode("ascii")


def parse_reply(line: str) -> Reply:
    """The reply at the end of a line. Noise, or a reply that was cut short, may come before it."""
    parts = _REPLY.match(line, max(line.rfind("%R1P,"), 0))
    if not parts or not (int(parts["link"]) or parts["code"]):
        raise garbled("is not GeoCOM", line)
    if parts["crc"] and int(parts["crc"]) != crc16(parts["head"] + parts["body"]):
        raise garbled("has a wrong checksum", line)
    listed = "" if parts["values"] is None else parts["values"] + ","
    values = _VALUE.findall(listed)
    if "".join(value + "," for value in values) != listed:
        raise garbled("has a broken text", line)
    code = int(parts["link"]) or int(parts["code"])
    values = [value.strip() for value in values]
    return Reply(int(parts["id"]), code, tuple(values), bool(parts["crc"]), line)
