import math
from datetime import date

import pytest

from starpair.sky.geomagnetic import model_field

WILHELMSHAVEN = (math.radians(53.531), math.radians(8.146), 10.0)


def test_the_model_is_near_what_was_observed_in_1903():
    field = model_field(*WILHELMSHAVEN, date(1903, 3, 23))
    assert math.degrees(field.declination_rad) == pytest.approx(-12.31, abs=0.05)
    assert math.degrees(field.inclination_rad) == pytest.approx(67.56, abs=0.1)
    assert field.horizontal_nt == pytest.approx(18176, abs=100)
    assert math.hypot(field.horizontal_nt, field.vertical_nt) == pytest.approx(field.total_nt)


@pytest.mark.parametrize("day", [date.min, date(1899, 12, 31), date(2030, 1, 2), date.max])
def test_there_is_no_field_outside_the_models_years(day, capsys):
    assert model_field(*WILHELMSHAVEN, day) is None
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("day", [date(1900, 1, 1), date(2025, 1, 1), date(2030, 1, 1)])
@pytest.mark.parametrize("latitude_deg", [-90, 0, 90])
def test_the_models_edges_give_a_field_silently(day, latitude_deg, capsys):
    assert 20_000 < model_field(math.radians(latitude_deg), -1.0, 0.0, day).total_nt < 70_000
    assert capsys.readouterr() == ("", "")
