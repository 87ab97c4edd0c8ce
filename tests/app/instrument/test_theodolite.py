"""The instrument's forward model against readings from the published records."""

import math

import pytest

from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import ARCSEC


@pytest.mark.parametrize(
    ("face", "centre", "read"), [(1, 12.0, (78, 27, 18.0)), (2, 13.5, (281, 35, 57.5))]
)
def test_the_vertical_readings_on_the_michaelis_tower_in_1905(face, centre, read):
    """The readings are those of the example `hamburg-1905-time`. Half their levelled difference
    is the tower's zenith distance."""
    instrument = Instrument(level_value_rad=4.62 * ARCSEC, zenith_point_rad=38.8 * ARCSEC)
    zenith_rad = math.radians(78 + 25 / 60 + 43.7 / 3600)
    found = instrument.vertical_reading_rad(zenith_rad, face, centre) / ARCSEC
    assert found == pytest.approx(read[0] * 3600 + read[1] * 60 + read[2], abs=0.1)
