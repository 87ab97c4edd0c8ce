"""A surveyor's forms typed into a box, and what its echo says."""

import pytest

from starpair.book import schema
from starpair.reduction import columns
from starpair_ui.widgets.field_box import FieldBox

STATION = {field.key: field for field in schema.STATION}


@pytest.mark.parametrize(
    ("field", "typed", "echo"),
    [
        (STATION["height"], "1000 ft", "304.8 m"),
        (STATION["centre.azimuth"], "S 12 30 W", "192° 30′"),
        (schema.WEATHER[0], "70 F", "21.11 °C"),
        (columns.FACE, "FR", "= 2"),
        (columns.LIMB, "trailing edge", "= trailing"),
        (columns.TIMES, "4:10:05 p.m.", "16:10:05"),
        (columns.VERTICAL, "alt 35", "zenith distance 55°"),
        (columns.STAR, "HR 424", "Polaris"),
    ],
)
def test_the_echo_shows_how_it_was_read(qtbot, field, typed, echo):
    box = FieldBox(field)
    qtbot.addWidget(box)
    box.show()
    qtbot.keyClicks(box.entries[0], typed)
    assert echo in box.echo.text()
