"""What a page takes for granted. The files in `assumed` hold readings computed by astropy."""

from pathlib import Path

import pytest

from starpair.book.book import open_book
from starpair.book.setup import book_setup
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.observing.row_edits import proposed_row
from starpair.reduction.pressure_check import pressure_doubt
from starpair.report.page_sheet import page_blocks
from starpair.report.results_json import results_json
from starpair.report.station_sheet import station_blocks
from starpair.report.terminal import results_text
from starpair.station.book_reduction import reduce_book
from support.books import book_of, codes, example, reductions
from support.imports import imported, rows_of

FILES = Path(__file__).parent / "assumed"
STATION = {"latitude": "47.4", "longitude": "8.5"}
SPIRE_DEG = 123 + 27 / 60 + 24.4 / 3600
READINGS = ("page", 0, "readings")


def text_of(name):
    return (FILES / name).read_text(encoding="utf-8")


def assumed(book):
    return {assumption.code for assumption in reductions(book)[0].assumptions}


def miss_arcsec(book, degrees):
    return abs(reductions(book)[0].results[0].value - degrees * DEGREE) / ARCSEC


def message(book, code):
    return next(n.message for n in reductions(book)[0].notices if n.code == code)


def sun_book(limb=None):
    book = imported(text_of("sun-no-limb.csv")).book
    for index, row in enumerate(rows_of(book)):
        if limb and "star" in row:
            book = book.updated((*READINGS, index), {"limb": limb})
    return book


def mountain(text=None, **settings):
    text = text or text_of("nikon-factory-pressure.raw")
    return imported(text, method="latitude-zenith-distance", settings=STATION | settings)


def test_an_unnamed_limb_is_assumed_and_warned_of_once():
    book = sun_book()
    assert not any("limb" in row for row in rows_of(book))
    assert "limb" not in proposed_row(METHODS.find("azimuth").tables[0], rows_of(book)[:2])
    assert "limb" in assumed(book)
    assert codes(reductions(book)[0]).count("limb-assumed") == 1
    assert "centre is assumed" in message(book, "limb-assumed")
    assert miss_arcsec(sun_book("left"), 91 + 24 / 60 + 3 / 3600) < 2


@pytest.mark.parametrize("limb", ["left", "centre"])
def test_a_named_limb_is_no_assumption(limb):
    assert "limb" not in assumed(sun_book(limb))
    assert "limb-assumed" not in codes(reductions(sun_book(limb))[0])


@pytest.mark.parametrize(
    ("code", "address", "keys"),
    [
        ("zone", ("clock",), {"utc_offset": 0}),
        ("clock-correction", ("clock",), {"correction": 0}),
        ("height", ("station",), {"height": 0}),
        ("weather", ("page", 0), {"weather.temperature": 15, "weather.pressure": 1013}),
        ("tilt", ("instrument",), {"tilt_sigma": 1}),
        ("vertical-zero", ("instrument",), {"zenith_point": 0}),
        ("index-error", ("instrument",), {"zenith_point": 0}),
    ],
)
def test_writing_the_default_settles_an_assumption(code, address, keys):
    one_face = [row for row in rows_of(mountain().book) if row["face"] == 1]
    page = {"method": "latitude-zenith-distance", "date": "2026-11-10", "readings": one_face}
    book = book_of(page, station=STATION)
    assert code in assumed(book)
    assert code not in assumed(book.updated(address, keys))


def test_only_what_bears_on_the_page_is_listed():
    rows = [{k: v for k, v in row.items() if k != "face"} for row in rows_of(sun_book("left"))[:3]]
    page = {"method": "azimuth", "date": "2024-04-08", "readings": rows}
    head = {"station": sun_book().table(("station",)), "clock": {"utc_offset": -5, "correction": 0}}
    assert assumed(book_of(page, **head)) == {"face", "collimation", "tilt", "mark-on-horizon"}
    assert not assumed(book_of(page | {"readings": []}, **head))
    assert not assumed(example("gurten-1945-07-18"))


def test_assumptions_are_in_json_terminal_and_sheet_but_are_no_warnings():
    book = imported(text_of("nikon-set-up-the-day-before.raw"), settings=STATION).book
    whole = reduce_book(book)
    page = results_json(whole)["pages"][0]
    zone = {"code": "zone", "message": "no zone is given, so the times are taken as UTC"}
    assert zone in page["assumptions"]
    assert page["warnings"] == []
    assert f"Assumed: {zone['message']}" in results_text(whole)
    assert "No zone is given" in str(page_blocks(book, whole.pages[0]))
    assert results_json(reduce_book(book_of({"method": "?"})))["pages"][0]["assumptions"] == []


def test_beyond_the_tables_the_pole_is_called_unknown(monkeypatch):
    monkeypatch.setattr("starpair.sky.earth.orientation_table", lambda mjd: None)
    book = open_book(FILES / "talcott-beyond-the-tables.toml")
    whole = reduce_book(book)
    assert "pole" in assumed(book)
    for shown in (results_text(whole), station_blocks(whole), page_blocks(book, whole.pages[0])):
        assert "pole is unknown" in str(shown)
        assert "referred to the mean pole" not in str(shown)
    typed = book.updated(("page", 0), {"pole.x": 0.1, "pole.y": 0.4})
    assert "pole" not in assumed(typed)
    assert "referred to the mean pole" in results_text(reduce_book(typed))


@pytest.mark.parametrize(
    ("height_m", "pressure_hpa", "doubted"),
    [
        (0, 968, False),
        (0, 1058, False),
        (None, 1030, False),
        (400, 990, False),
        (2835, 681, False),  # the South Pole
        (5050, 555, False),  # the Atacama plateau
        (400, 1005, True),
        (2500, 1013, True),
        (0, 760, True),  # mmHg typed as hPa
        (None, 750, True),
    ],
)
def test_real_weather_is_not_doubted(height_m, pressure_hpa, doubted):
    station = STATION if height_m is None else STATION | {"height": height_m}
    doubt = pressure_doubt(book_setup(book_of(station=station).head), pressure_hpa)
    assert bool(doubt) == doubted
    assert ("no height" in doubt) == (doubted and height_m is None)


def test_a_factory_pressure_is_doubted_with_the_result_without_it():
    found = mountain(height="2500")
    assert "760mmHg is the instrument's factory setting" in " ".join(found.remarks)
    assert "does not suit the height of 2500 m" in " ".join(found.remarks)
    cleared = found.book.updated(("page", 0), {"weather": None})
    assert miss_arcsec(cleared, 47.4) < 1 < 9 < miss_arcsec(found.book, 47.4)
    right = reductions(cleared)[0].results[0]
    text = right.quantity.text(right.value, book_setup(cleared.head).units)
    assert message(found.book, "doubtful-pressure").endswith(text)
    assert "doubtful-pressure" not in codes(reductions(cleared)[0])


def test_a_pressure_is_not_doubted_where_refraction_does_not_count():
    text = text_of("nikon-set-up-the-day-before.raw")
    found = imported(text, settings=STATION | {"height": "2500"})
    assert "pressure" not in " ".join(found.remarks)
    assert "doubtful-pressure" not in codes(reductions(found.book)[0])


@pytest.mark.parametrize(
    "set_up", ["10-Oct-2026 11:30", "10-Oct-2026 06:00", "10-Oct-2026 23:50", "11-Oct-2026 02:20"]
)
def test_nikon_shots_after_midnight_are_of_the_next_day(set_up):
    text = text_of("nikon-set-up-the-day-before.raw").replace("10-Oct-2026 11:30", set_up)
    book = imported(text, settings=STATION).book
    assert [str(page.data["date"]) for page in book.pages] == ["2026-10-11"]
    assert miss_arcsec(book, SPIRE_DEG) < 2


def test_a_nikon_mark_read_by_day_stays_on_the_page_of_its_stars():
    text = text_of("nikon-set-up-the-day-before.raw").replace("00:31:30", "11:31:30")
    book = imported(text, settings=STATION).book
    assert len(book.pages) == 1
    assert miss_arcsec(book, SPIRE_DEG) < 2


@pytest.mark.parametrize(
    ("state", "levelling"),
    [("VA:OFF HA:OFF", "plate"), ("VA:ON HA:OFF", "index"), ("VA:ON HA:ON", "compensator")],
)
def test_the_nikon_compensator_is_reported_and_stored(state, levelling):
    text = text_of("nikon-compensator-off.raw").replace("VA:OFF HA:OFF", state)
    found = imported(text, settings=STATION)
    assert ("compensator was off" in " ".join(found.remarks)) == (levelling != "compensator")
    assert found.book.table(("instrument",))["levelling"] == levelling


def test_with_the_compensator_off_the_error_covers_an_axis_20_seconds_out():
    book = imported(text_of("nikon-compensator-off.raw"), settings=STATION).book
    azimuth = results_json(reduce_book(book))["pages"][0]["results"]["azimuth"]
    assert 15 < miss_arcsec(book, SPIRE_DEG) < 2 * azimuth["total_sigma"] * 3600
