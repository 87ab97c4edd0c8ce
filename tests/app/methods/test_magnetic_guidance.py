"""The form's settings must bring the sensor square to the field, by vectors."""

import datetime as dt
import math

import numpy as np
import pytest

from starpair.methods.magnetic_direction.guidance import guide
from starpair.methods.magnetic_direction.next_row import proposer_for
from starpair.observing.session import Session
from starpair.sky.geomagnetic import model_field
from support.books import book_of

DAY = dt.date(2026, 3, 10)
NORTH_READS, MARK = 77.0, 300.0
COMPASS = {"north": 0, "east": 90, "south": 180, "west": 270}


def unit(azimuth_rad, zenith_rad):
    """North, east and up. A zenith reading over 180° looks backwards, as in face 2."""
    level = math.sin(zenith_rad)
    return np.array(
        [level * math.cos(azimuth_rad), level * math.sin(azimuth_rad), math.cos(zenith_rad)]
    )


def guided(rows, row, latitude, longitude, date=DAY, sensor="fluxgate"):
    page = {"method": "magnetic-direction", "date": date, "sensor": sensor, "readings": rows}
    station = {"latitude": latitude, "longitude": longitude}
    head = {"station": station, "marks": {"M": {"azimuth": MARK}}, "clock": {"keeps": "utc"}}
    session = Session()
    session.begin(book_of(page, **head))
    return guide(session.page.page, len(rows), row)


@pytest.mark.parametrize("up_face", [1, 2])
@pytest.mark.parametrize("place", [(53.5, 8.1), (-33.9, 22.4), (9.5, 38.8), (-77.8, 166.7)])
def test_each_setting_is_a_null_that_looks_the_named_way(place, up_face):
    """The true field is half a degree from the model's, until the readings take over."""
    model = model_field(*map(math.radians, place), 0, DAY)
    declination, dip = model.declination_rad + 0.009, model.inclination_rad - 0.009
    field = unit(declination, math.pi / 2 + dip)
    rows, checked = [], 0
    for _ in range(12):
        row = {k: value for k, value in proposer_for({})(rows).items() if value is not None}
        if "position" not in row:
            reading = (MARK + NORTH_READS + 180 * (row["face"] - 1)) % 360
            rows.append(row | {"mark": "M", "horizontal": reading})
            continue
        looks, sensor = row["position"].split()
        shown = guided(rows, row, *place)
        sight = unit(shown.horizontal_rad - math.radians(NORTH_READS), shown.vertical_rad)
        by_model = "IGRF" in shown.basis
        checked += not by_model
        heading = declination + math.radians(COMPASS[looks])
        assert abs(sight @ field) < (0.014 if by_model else 1e-6)
        assert sight @ unit(heading, math.pi / 2) > 0 or (by_model and abs(dip) < 0.02)
        in_face_1 = (sensor == "up") == (up_face == 1)
        if len(rows) > 2:
            assert (shown.vertical_rad < math.pi) == in_face_1
        null = np.cross(field, unit(heading + math.pi / 2, math.pi / 2))
        null *= np.sign(null @ unit(heading, math.pi / 2))
        if looks in ("east", "west"):
            reading = math.degrees(heading) + NORTH_READS + (0 if in_face_1 else 180)
            row["horizontal"] = reading % 360
        else:
            assert abs(sight @ unit(declination + math.pi / 2, math.pi / 2)) < 1e-6
            zenith = math.degrees(math.acos(null[2]))
            row["vertical"] = zenith if in_face_1 else 360 - zenith
        rows.append(row | {"time": "06 00 00"})
    assert checked == 6


def test_before_the_models_years_only_readings_give_a_setting():
    rows, old = [{"mark": "M", "horizontal": 17}], dt.date(1880, 5, 1)
    assert guided(rows, {"position": "erect"}, 53, 8, old, "needle").horizontal_rad is None
    rows += [
        {"position": "erect", "time": "11 00 00", "horizontal": 359.9},
        {"position": "inverted", "time": "11 01 00", "horizontal": 0.3},
    ]
    shown = guided(rows, {"position": "A up east in"}, 53, 8, old, "needle")
    assert math.degrees(shown.horizontal_rad) == pytest.approx(0.1)


def test_a_needle_is_led_through_both_runs_and_eight_dips():
    rows = [{"mark": "M"}]
    for _ in range(39):
        rows.append(proposer_for({"sensor": "needle"})(rows))
    names = [row.get("position", "mark") for row in rows]
    assert names[:16] == ["mark"] * 2 + (["erect"] * 3 + ["inverted"] * 3) * 2 + ["mark"] * 2
    assert len(set(names[16:])) == 8 and names[16::3] == names[17::3] == names[18::3]
