"""A leaning instrument under astropy's sky: its tilt is corrected once, by it or by the book."""

import math

import numpy as np
import pytest

from starpair.exchange.export_readings import readings_csv
from starpair.link.angles import Angles, Corrected
from starpair.observing.entry_order import Slot
from starpair.observing.live_rows import enter_angles
from starpair.observing.session import Session
from starpair.reduction.blocks import Grid
from starpair.reduction.error_sources import TILT
from starpair.report.page_sheet import page_blocks
from support import observing as field
from support.books import book_of, codes
from support.imports import imported
from support.sky_tracks import ARCSEC, WEATHER, Scene, refracted, star_name

SCENE = Scene("Uppsala", 59.86, 17.64, "2020-10-20 19:00", "utc", 2, 0.0)
LEAN, LEANS_TO, NORTH = 40 * ARCSEC, math.radians(50), 1.0
ON, OFF = Corrected(True, True, True, True), Corrected(False, False, True, True)
# Method: the result's key, its true value, and the azimuths of its stars.
CASES = {
    "azimuth": ("azimuth", field.MARK_AZIMUTH, (0, 0)),
    "position": ("latitude", SCENE.latitude, (0, 70, 140, 210, 280, 350)),
    "latitude-zenith-distance": ("latitude", SCENE.latitude, (0, 0, 180, 180)),
}


def shown(azimuth, zenith, face, corrected, tells_tilt):
    if not corrected.tilt:  # an exact rotation into the frame of the leaning axis
        turn = azimuth - LEANS_TO
        ahead, aside = math.sin(zenith) * np.array([math.cos(turn), math.sin(turn)])
        up = ahead * math.sin(LEAN) + math.cos(zenith) * math.cos(LEAN)
        ahead = ahead * math.cos(LEAN) - math.cos(zenith) * math.sin(LEAN)
        azimuth, zenith = LEANS_TO + math.atan2(aside, ahead), math.acos(up)
    alidade = azimuth + math.pi * (face - 1)
    return Angles(
        (alidade + NORTH) % math.tau,
        zenith if face == 1 else math.tau - zenith,
        cross_tilt_rad=LEAN * math.sin(LEANS_TO - alidade) if tells_tilt else None,
        length_tilt_rad=LEAN * math.cos(LEANS_TO - alidade) if tells_tilt else None,
        corrected=corrected,
    )


def observed(method, corrected, tells_tilt=True, faces=(1, 2), more=None, **instrument):
    rows, sights = [], []
    for k, azimuth_deg in enumerate(CASES[method][2]):
        star, t = SCENE.star_near(azimuth_deg, 40, k * 60), k * 60
        azimuth, zenith = SCENE.direction(star, t)
        rows.append({"star": star_name(star), "time": SCENE.reading(t), **(more or {})})
        sights.append((float(azimuth), refracted(zenith), faces[k % len(faces)]))
    for face in faces if method == "azimuth" else ():
        rows.append({"mark": "Spire"})
        sights.append((math.radians(field.MARK_AZIMUTH), math.radians(85), face))
    page = field.page_of(SCENE, method, rows, weather=WEATHER)
    session = Session(book_of(page, **SCENE.head(**instrument)))
    for index, sight in enumerate(sights):
        enter_angles(session, Slot(0, index), shown(*sight, corrected, tells_tilt), "TS16")
    return session


def result_of(session, method):
    key, true_deg, _ = CASES[method]
    result = session.page.reduction.result(key)
    return result, field.miss(result, true_deg)


def tilt_line(result):
    return next(line for line in result.budget if line.source == TILT)


@pytest.mark.parametrize("method", CASES)
@pytest.mark.parametrize("corrected", [ON, OFF], ids=["by the instrument", "by the reduction"])
def test_a_measured_tilt_is_applied_exactly_once(method, corrected):
    session = observed(method, corrected)
    result, miss = result_of(session, method)
    assert abs(miss) < 0.2 and "compensator" in tilt_line(result).basis
    grids = [b for b in page_blocks(session.book, session.page) if isinstance(b, Grid)]
    assert any("s n" in grid.header for grid in grids) == (corrected is OFF)
    assert "unknown-key" not in codes(session.page.reduction)


@pytest.mark.parametrize("method", CASES)
def test_an_unknown_tilt_counts_as_a_plate_level_whatever_the_book_says(method):
    session = observed(method, OFF, tells_tilt=False, levelling="compensator", tilt_sigma=0.5)
    result, miss = result_of(session, method)
    assert "plate level" in tilt_line(result).basis
    assert 10 < abs(miss) < 3 * result.total_sigma / ARCSEC


def test_the_books_collimation_and_a_level_are_not_applied_on_top_of_the_instruments_own():
    level = {"level": [[21, 9], [5, 17]]}
    session = observed(
        "azimuth", ON, faces=(1,), more=level, collimation=30, striding_level_value=9
    )
    assert abs(result_of(session, "azimuth")[1]) < 0.2
    assert codes(session.page.reduction).count("corrected-twice") == 3


def test_the_tilt_survives_export_and_import():
    book = imported(readings_csv(observed("azimuth", OFF).book)).book
    assert abs(result_of(Session(book), "azimuth")[1]) < 0.2
