"""DI-flux and needle sets made with vectors from a known field."""

import datetime as dt
import math

import numpy as np
import pytest

from starpair.sky.geomagnetic import model_field
from support.books import book_of, codes, reductions

DAY = dt.date(2025, 6, 1)
MARK_DEG, ZERO_DEG, OFFSET_NT = 301.25, 47.0, 6.0
NORTH, SOUTH, EQUATOR, BEYOND_90 = (48, 16), (-34, 22), (11.35, 10), (-72, 140)


def truth(place):
    """D and I in degrees, and F: near the model's, but not equal to them."""
    field = model_field(*np.radians(place), 0, DAY)
    dip = 0.004 if place == EQUATOR else math.degrees(field.inclination_rad) + 0.1
    return math.degrees(field.declination_rad) + 0.3, dip, field.total_nt + 80


def unit(azimuth_deg, zenith_deg):
    """North, east and down."""
    a, z = np.radians([azimuth_deg, zenith_deg])
    return np.array([np.sin(z) * np.cos(a), np.sin(z) * np.sin(a), -np.cos(z)])


def fluxgate_rows(place, sense=1, drift_nt=None, rng=None):
    """The sensor is on top in face 1, out of line both ways, and never set quite to the null."""
    declination, dip, total = truth(place)
    start = total * unit(declination, 90 + dip)
    axes = np.array([unit(declination - 1, 90), unit(declination + 89, 90), unit(0, 180)])
    settings = {
        "east up": (90, 90),
        "west up": (270, 90),
        "east down": (270, 270),
        "west down": (90, 270),
    }
    up = dip % 180
    settings |= {
        "north up": (0, up),
        "south down": (0, up + 180),
        "north down": (180, 360 - up),
        "south up": (180, 180 - up),
    }
    rows = []
    for k, (position, (turn, vertical)) in enumerate(
        [*settings.items(), ("south up", (180, 180.17 - up))]
    ):
        field = start + k * np.array(drift_nt or [0, 0, 0])
        azimuth = declination + turn + (0.02 * (k + 1) if k < 4 else 0)
        vertical += 0.015 * (k - 5) if k >= 4 else 0
        sensor = unit(azimuth, vertical + 0.03) + 4e-4 * unit(azimuth + 90, 90)
        shown = field @ sensor + OFFSET_NT + (rng.normal(0, 2) if rng else 0)
        row = {"position": position, "time": f"10 {2 * k:02d} 00", "residual": float(sense * shown)}
        row |= {"horizontal": (azimuth - ZERO_DEG) % 360} if k < 4 else {"vertical": vertical % 360}
        row["f"] = float(np.linalg.norm(field))
        if drift_nt:
            row["variometer"] = (axes @ field - [100, 0, -50]).tolist()
        rows.append(row | ({"scale_test": True} if k == 8 else {}))
    return [*mark_rows(), *rows[:4], *mark_rows(), *rows[4:]]


def mark_rows():
    return [
        {"mark": "Spire", "horizontal": (MARK_DEG - ZERO_DEG + turn) % 360}
        for turn in (0.002, 179.998)
    ]


def reduced(place, rows, date=DAY, mark=None, **keys):
    page = {"method": "magnetic-direction", "date": date, "readings": rows, **keys}
    station = {"latitude": place[0], "longitude": place[1]}
    marks = {"Spire": {"azimuth": MARK_DEG, "azimuth_sigma": 0} if mark is None else mark}
    return reductions(book_of(page, station=station, marks=marks))[0]


def value(found, key):
    result = found.result(key)
    return result.quantity.number(result.value)


def named(found):
    return [(notice.code, notice.row) for notice in found.notices]


@pytest.mark.parametrize("place", [NORTH, SOUTH, EQUATOR, BEYOND_90])
@pytest.mark.parametrize(("sense", "drift_nt"), [(1, None), (-1, [1.5, -2.0, 0.7])])
def test_a_set_gives_the_field_that_made_it(place, sense, drift_nt):
    found = reduced(place, fluxgate_rows(place, sense, drift_nt), sensor_sense=sense)
    declination, dip, total = truth(place)
    assert (abs(declination) > 90) == (place == BEYOND_90)
    assert codes(found) == []
    assert value(found, "declination") == pytest.approx(declination, abs=3e-4)
    assert value(found, "inclination") == pytest.approx(dip, abs=1e-4)
    assert value(found, "total_intensity") == pytest.approx(total, abs=0.02)
    assert value(found, "sensor_offset_i") == pytest.approx(OFFSET_NT, abs=0.1)
    assert value(found, "sensor_offset_d") == pytest.approx(OFFSET_NT, abs=0.1)
    assert value(found, "scale_value") == pytest.approx(1, abs=1e-3)
    assert all(result.total_sigma for result in found.results)
    assert found.results[0].time_utc == dt.datetime(2025, 6, 1, 10, 0 if drift_nt else 3)
    if drift_nt:
        assert value(found, "declination_baseline") == pytest.approx(declination - 1, abs=3e-4)
        assert value(found, "horizontal_baseline") == pytest.approx(100, abs=0.1)
        assert value(found, "vertical_baseline") == pytest.approx(-50, abs=0.1)


def test_an_upright_telescope_warns_where_the_names_decide_the_dips_sign():
    rows = fluxgate_rows(EQUATOR)[:-1]
    for row, vertical in zip(rows[8:], (359.8, 179.8, 0.2, 180.2), strict=True):
        row.update(vertical=vertical, residual=0)
    assert named(reduced(EQUATOR, rows)) == [("dip-sign", 8)]


def test_the_errors_are_as_large_as_the_misses():
    rng, ratios = np.random.default_rng(1), []
    for _ in range(12):
        found = reduced(NORTH, fluxgate_rows(NORTH, rng=rng)[:-1])
        for result, true in zip(found.results, truth(NORTH)[:2], strict=False):
            ratios.append((result.value - math.radians(true)) / result.total_sigma)
    assert 0.5 < np.std(ratios) < 1.3


def test_the_marks_error_enters_the_declination():
    found = reduced(NORTH, fluxgate_rows(NORTH), mark={"azimuth": MARK_DEG, "azimuth_sigma": 120})
    assert math.degrees(found.results[0].total_sigma) * 3600 == pytest.approx(120, abs=2)


def test_three_positions_give_no_result():
    rows = fluxgate_rows(NORTH)
    rows[3]["use"] = False
    found = reduced(NORTH, rows)
    assert found.result("declination") is None
    assert [n.message.endswith("missing: west up") for n in found.notices] == [True]


def test_a_mark_without_an_azimuth_leaves_the_dip():
    found = reduced(NORTH, fluxgate_rows(NORTH), mark={})
    assert (codes(found), found.results[0].quantity.key) == (["no-mark-azimuth"], "inclination")


@pytest.mark.parametrize("place", [NORTH, SOUTH])
@pytest.mark.parametrize("row", [2, 3, 4, 5, 8, 9, 10, 11])
def test_a_misread_circle_is_named(place, row):
    rows = fluxgate_rows(place)[:-1]
    rows[row]["horizontal" if row < 6 else "vertical"] += 1 / 3
    assert named(reduced(place, rows)) == [("misread-circle", row)]


def test_a_wrong_sense_is_named_with_or_without_a_scale_test():
    rows = fluxgate_rows(NORTH, sense=-1)
    found = reduced(NORTH, rows)
    assert (named(found), list(found.results)) == ([("sensor-sense", 12)], [])
    assert codes(reduced(NORTH, rows[:-1])) == ["sensor-sense"]


@pytest.mark.parametrize(
    ("changed", "key", "change", "notice"),
    [
        ([6, 7], "horizontal", 0.05, ("mark-moved", 6)),
        ([7], "horizontal", 1.0, ("misread-circle", 7)),
        ([4], "horizontal", -180, ("sensor-reversed", 4)),
        ([12], "residual", 40, ("scale-value", 12)),
        ([2, 3, 4, 5, 8, 9, 10, 11, 12], "residual", 80, ("sensor-offset", 2)),
    ],
)
def test_faults_are_named_with_their_row(changed, key, change, notice):
    rows = fluxgate_rows(NORTH)
    for k in changed:
        rows[k][key] += change
    assert named(reduced(NORTH, rows))[0] == notice


@pytest.mark.parametrize(
    ("place", "warnings"), [(NORTH, []), (BEYOND_90, ["declination-ambiguous"])]
)
def test_beyond_the_models_years(place, warnings):
    found = reduced(place, fluxgate_rows(place), dt.date(2041, 1, 1))
    assert (list(found.model), codes(found)) == ([], warnings)
    assert "no-model" in [assumption.code for assumption in found.assumptions]
    assert value(found, "declination") == pytest.approx(truth(place)[0], abs=3e-4)


def test_needles_cancel_their_errors_however_often_a_position_is_read():
    declination, dip, _ = truth(SOUTH)
    south = (declination - ZERO_DEG + 180) % 360
    rows = mark_rows()
    for position, mirror in (("erect", 0.2), ("erect", 0.2), ("inverted", -0.2)):
        rows.append({"position": position, "time": "10 00 00", "horizontal": south + mirror})
    for end, balance in (("up", 0.5), ("down", -0.5)):
        for side in ("east out", "east in", "west out", "west in"):
            tips = [dip + balance - 0.15, dip + balance + 0.05]
            rows.append(
                {"needle": "I", "position": f"A {end} {side}", "time": "11 00 00", "dip": tips}
            )
    found = reduced(SOUTH, [*rows, rows[-1]], needles={"I": {"correction": 0.05}})
    assert codes(found) == []
    assert value(found, "declination") == pytest.approx(declination, abs=1e-6)
    assert value(found, "inclination") == pytest.approx(dip, abs=1e-6)
    assert codes(reduced(SOUTH, rows[:-1])) == ["missing-position"]
