"""The parsers of replies: published checksums, and seeded damage."""

import math
import random
from contextlib import suppress

import pytest

from starpair.link import gsi, sokkia
from starpair.link.failures import LinkError
from starpair.link.geocom_messages import crc16, parse_reply, request_line

GEOCOM_BODY = ":0,1.069995191213058,1.000012316348839"
GEOCOM = f"%R1P,0,7,{crc16('%R1P,0,7' + GEOCOM_BODY)}{GEOCOM_BODY}"
SOKKIA = "1234567 0953824 3471623 " + sokkia.checksum_of("1234567 0953824 3471623 ")


def damaged(line, count=500):
    """The line with one character changed, lost or added."""
    chance = random.Random(1)
    for _ in range(count):
        at = chance.randrange(len(line))
        new = chance.choice(["", chance.choice('0123456789,:" -.E'), chr(chance.randrange(256))])
        yield line[:at] + new + line[at + chance.randrange(2) :]


def test_published_checksums():
    assert request_line(0, 11, (), checksum=True) == b"%R1Q,0,11,28925:\r\n"
    assert parse_reply("%R1P,0,11,22896:0").checked
    assert sokkia.checksum_of("1234567 " * 3) == "A4"


def test_a_name_may_hold_commas_and_escapes():
    assert parse_reply(r'noise%R1P,0,0:0,"TS, 1\" \x41\\\x1b"').text() == 'TS, 1" A\\'


@pytest.mark.parametrize(
    ("parse", "line"),
    [
        (lambda line: parse_reply(line).numbers(2), GEOCOM),
        (lambda line: sokkia.parse_angles(line, sokkia.Settings(), needs_checksum=True), SOKKIA),
    ],
)
def test_damage_never_passes_a_checksum(parse, line):
    truth = parse(line)
    for each in damaged(line):
        with suppress(LinkError):
            assert parse(each) == truth, each


def test_damaged_gsi_is_refused_or_at_least_possible():
    for line in damaged("11....+00000061 21.324+34716230 22.324+09538240"):
        with suppress(LinkError):
            angles = gsi.parse_angles(line)
            assert 0 <= angles.horizontal_rad <= math.tau
            assert 0 <= angles.vertical_rad <= math.tau


def test_damaged_sokkia_settings_never_pass_their_checksum():
    line = "B 0,0,0,-30,1,0,1,0,0,0,0,"
    for each in damaged(line + sokkia.checksum_of(line)):
        with suppress(LinkError):
            assert sokkia.parse_settings(each, needs_checksum=True)[:2] == (1, 1)


@pytest.mark.parametrize(("digit", "steps"), [(2, 400_00000), (3, 360_00000), (5, 6400_0000)])
@pytest.mark.parametrize("width", [8, 16])
def test_gsi_angles_in_each_unit_and_width(digit, steps, width):
    chance = random.Random(2)
    for _ in range(30):
        hz, v = chance.randrange(steps), chance.randrange(steps)
        angles = gsi.parse_angles(f"*21.10{digit}+{hz:0{width}} 22.10{digit}+{v:0{width}} ")
        assert angles.horizontal_rad == pytest.approx(math.tau * hz / steps, abs=1e-12)
        assert angles.vertical_rad == pytest.approx(math.tau * v / steps, abs=1e-12)
