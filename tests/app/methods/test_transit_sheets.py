"""The printed working of transits and the meridian finder, added up as a checker would."""

import re

import numpy as np
from pytest import approx

from starpair.reduction.blocks import Grid
from support.books import book_of, example, reductions
from support.timekeepers import station


def cells(reduction, name):
    grids = [block for block in reduction.working() if isinstance(block, Grid)]
    found = [cell for grid in grids for row in grid.rows if row[0] == name for cell in row[2:]]
    assert found, name
    return found


def line(reduction, name):
    """A line's values, in seconds of arc or of time."""

    def seconds(text):
        parts = [float(part) for part in re.findall(r"[\d.]+", text)]
        return np.polyval(parts, 60) * (-1 if text.startswith("−") else 1)

    return np.array([seconds(cell) for cell in cells(reduction, name)])


def test_the_gurten_sheet_adds_up():
    page = reductions(example("gurten-1945-07-18"))[0]
    t = line(page, "Sidereal time") - line(page, "Right ascension")
    t += line(page, "Term in m") + line(page, "Term in k and i")
    assert (t - line(page, "Hour angle") + 1) % 86400 == approx(1, abs=0.003)
    azimuths = line(page, "By the formula") + line(page, "Diurnal aberration")
    off = line(page, "Off the vertical")
    assert azimuths % (180 * 3600) - off == approx(9 * 3600 + 31 * 60, abs=0.016)
    # Each star's equation, with the unknowns that its pair is said to give.
    pairs = page.working()[-1].rows
    da, du = (
        np.repeat([float(row[k].replace("−", "-").rstrip("″ s")) for row in pairs], 2)
        for k in (3, 4)
    )
    sin_z, c = line(page, "Coefficient of da"), line(page, "Coefficient of du")
    assert sin_z * da + c * 15 * du == approx(off * sin_z, abs=0.03)


def test_the_finder_sheet_adds_up():
    rows = [{"face": 1, "time": f"{hour} 00 00", "horizontal": 0} for hour in (17, 20, 23)]
    rows.append({"mark": "Tower", "face": 1, "horizontal": 50})
    page = {"method": "meridian-finder", "date": "2020-12-01", "finder": {"epoch": 1950}}
    found = reductions(book_of(page | {"readings": rows}, station=station(70, 8)))[0]
    terms = ("The same by the triangle", "Diurnal aberration", "Refraction", "To the mean pole")
    total = sum(line(found, name) for name in terms)
    assert total == approx(line(found, "Azimuth of the aim"), abs=0.25)
    # The series' second term is ½ p² sin 2t tan φ / cos φ, with p the miss of the pole.
    latitude, miss_rad = np.radians(70), found.result("finder_miss").value
    second_order = np.degrees(miss_rad**2 / 2 * np.tan(latitude) / np.cos(latitude)) * 3600
    first_order = line(found, "Azimuth of the aim, first order")
    assert first_order == approx(line(found, terms[0]), abs=second_order)
