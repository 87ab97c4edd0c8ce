"""The pictures of conventions show what the reductions mean by them."""

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from starpair.instrument.theodolite import Instrument
from starpair.methods.registry import METHODS
from starpair_ui.look import theme
from starpair_ui.look.style import apply_look
from starpair_ui.widgets.conventions import ConventionPicture, has_picture


def painted(qtbot, method, key, raw, **more):
    picture = ConventionPicture()
    qtbot.addWidget(picture)
    picture.resize(260, 150)
    assert picture.show_column(METHODS[method], key, raw, **more)
    image = picture.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return picture.caption, np.array(image.constBits()).view(np.uint32).reshape(150, 260)


def middle_of(pixels, colour):
    rows, columns = np.nonzero(pixels == QColor(colour).rgb())
    return columns.mean() - 130, rows.mean() - 57


@pytest.mark.parametrize(
    ("limb", "right", "down"),
    [("centre", 0, 0), ("left", 1, 0), ("U", 0, 1), ("upper left", 1, 1), ("lower-right", -1, -1)],
)
def test_the_sun_lies_beyond_the_limb_that_the_thread_touches(qtbot, limb, right, down):
    _, pixels = painted(qtbot, "azimuth", "limb", limb)
    assert middle_of(pixels, theme.DAY.selection) == pytest.approx((20 * right, 20 * down), abs=2)


def test_east_is_on_the_right_and_face_one_has_its_circle_on_the_left(qtbot):
    def across(*column):
        return middle_of(painted(qtbot, *column)[1], theme.DAY.accent)[0]

    assert across("talcott", "eyepiece", "west") < 0 < across("talcott", "eyepiece", "east")
    assert across("azimuth", "face", 1) < across("azimuth", "face", "II")


def test_the_level_is_that_of_the_method_and_instrument(qtbot):
    assert "right first" in painted(qtbot, "azimuth", "level", [[28, 10], [9, 27]])[0]
    assert "objective" in painted(qtbot, "zinger", "level", "11.1 28.7")[0]
    reversed_level = Instrument(level_sense=-1)
    assert "eyepiece" in painted(qtbot, "zinger", "level", None, instrument=reversed_level)[0]


def test_only_columns_of_the_readings_have_pictures():
    assert has_picture(METHODS["azimuth"], "angle")
    assert not has_picture(METHODS["vertical-transit"], "angle")
    assert not has_picture(METHODS["azimuth"], "star")


def test_half_typed_values_are_drawn_and_red_at_night(qtbot):
    apply_look("night")
    for key in ("limb", "face", "level", "angle"):
        for raw in (None, "?", "12 ", [""]):
            caption, pixels = painted(qtbot, "azimuth", key, raw)
            assert caption
            assert not (pixels & 0x00FFFF).any()
