import datetime as dt
import json

import numpy as np
import pytest

from starpair.book.book import Book, open_book
from starpair.book.setup import book_setup
from starpair.book.storage import save_book
from starpair.cli.main import main
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE, centred
from starpair.planning.method_plan import variants_of
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction.reducer import Reducer
from starpair.simulation import practice_books
from starpair.simulation.comparison import compare
from starpair.simulation.whole_night import observe, simulated_night
from starpair.sky.instants import mjd_of
from support import truth
from support.books import example
from support.nights import coverage

EVERY_METHOD = [
    (method, v) for method, variants in variants_of(METHODS).items() for v in variants or [None]
]
BERN = {"latitude": 46.95123, "longitude": 7.43871, "date": "2025-03-10"}
SANTIAGO = {"latitude": -33.45678, "longitude": -70.66012, "date": "2025-08-10"}
FOUND = {
    "zinger": ["longitude"],
    "time-zenith-distance": ["longitude"],
    "azimuth": ["azimuth"],
    "azimuth-altitude": ["azimuth"],
    "vertical-transit": ["azimuth"],
    "position": ["latitude", "longitude"],
}


def reduced(night):
    """From the text, so that what was rounded in writing counts."""
    return Reducer(METHODS).pages(Book.from_text(night.book.text))


def errors_arcsec(night):
    found = [c for pair in zip(night.worlds, reduced(night), strict=True) for c in compare(*pair)]
    return [c.error * 15 if c.result.quantity.unit == "s" else c.error / ARCSEC for c in found]


@pytest.mark.parametrize("place", [BERN, SANTIAGO], ids=["north", "south"])
@pytest.mark.parametrize(("method", "variant"), EVERY_METHOD)
def test_a_night_without_noise_reduces_to_the_truth(method, variant, place):
    given = place | {"azimuth": 250.12345 if variant == "B" else 190.54321}
    night = simulated_night(METHODS, method=method, variant=variant, noise=False, pairs=6, **given)
    page, start = reduced(night)[0], book_setup(night.book.head).station.site
    assert not [notice for notice in page.reduction.notices if notice.level != "warning"]
    assert not {"limb-assumed", "doubtful-pressure"} & {n.code for n in page.reduction.notices}
    for key in FOUND.get(method, ["latitude"]):
        assert abs(centred(page.reduction.result(key).value - given[key] * DEGREE)) < 0.01 * ARCSEC
        if key != "azimuth":
            assert abs(getattr(start, f"{key}_rad") - given[key] * DEGREE) > 10 * ARCSEC


@pytest.mark.parametrize(
    ("method", "latitude", "longitude", "date", "clock", "instrument"),
    [
        ("zinger", 0.0, 180.0, "2016-12-31", "utc", None),
        ("zinger", 53.5, 10.0, "1904-07-12", "sidereal", "total-station"),
        ("pevtsov", -20.0, -179.999, "2025-01-01", "mean", None),
        ("talcott", 40.0, -105.0, "2025-05-01", "utc", None),  # the page bears the next UTC date
        ("talcott", 64.0, -22.0, "2025-06-21", "sidereal", "universal"),
        ("azimuth", 1.0, 104.0, "2025-04-01", "mean", "total-station"),
        ("vertical-transit", 78.0, 15.0, "2025-06-21", "sidereal", None),
        ("position", -77.8, 166.7, "2025-06-21", "sidereal", "universal"),
    ],
)
def test_awkward_places_clocks_and_instruments(
    method, latitude, longitude, date, clock, instrument
):
    place = {"latitude": latitude, "longitude": longitude, "date": date}
    night = simulated_night(
        METHODS, method=method, clock=clock, instrument=instrument, noise=False, pairs=5, **place
    )
    assert np.abs(errors_arcsec(night)).max() < 0.01


def test_the_readings_are_those_of_astropys_sky():
    faultless = {"collimation": 0, "zenith_point": 0}
    night = simulated_night(
        METHODS, method="position", noise=False, pairs=5, errors=faultless, **SANTIAGO
    )
    page, where = (
        reduced(night)[0].page,
        truth.location(SANTIAGO["latitude"], SANTIAGO["longitude"]),
    )
    air = page.weather.temperature_c, page.weather.pressure_hpa, 50
    stars = np.array([row.star.star.index for row in page.rows])
    mjd = mjd_of(page.date) + np.array([page.times(row).mean_s for row in page.rows]) / 86400
    read = np.abs(centred(np.array([row["vertical"].mean_rad for row in page.rows])))
    assert np.abs(read - truth.horizon(stars, mjd, where, air)[1]).max() < 0.01 * ARCSEC


def test_any_prepared_book_is_observed_and_left_as_it_was():
    book = Book.new(
        station={"name": "Roof", "latitude": "-41 17 00", "longitude": "174 46 00", "height": 120},
        instrument={
            "circle_unit": "gon",
            "microscopes": 2,
            "level_value": 2.0,
            "level_sense": -1,
            "micrometer_sense": -1,
            "telescope_offset": 0.1,
            "threads": [-100, 0, 101],
        },
        clock={"keeps": "sidereal", "rate": 3.0},
        marks={"Spire": {"distance": 900}},
    )
    for method in ("zinger", "talcott", "azimuth", "latitude-zenith-distance"):
        book = plan_into_book(METHODS, book, method, dt.date(2025, 6, 1), pairs=2)[0]
    text, night = book.text, simulated_night(METHODS, programme=book, noise=False, seed=4)
    assert book.text == text and night.book.get(("simulated",)) is True
    assert abs(night.truth["clock_correction"]) > 4 and list(night.truth["azimuths"]) == ["Spire"]
    assert all(page.reduction.results for page in reduced(night))
    assert np.abs(errors_arcsec(night)).max() < 0.01


def test_a_seed_gives_one_night_and_the_book_hides_the_truth():
    first, again, other = (
        simulated_night(METHODS, method="position", seed=s, **BERN) for s in (7, 7, 8)
    )
    assert first.book.text == again.book.text != other.book.text
    assert "seed" not in first.book.text and "46 57 04" not in first.book.text
    assert not practice_books.can_resume(first.book)


@pytest.mark.parametrize("method", ["zinger", "talcott", "azimuth", "position"])
def test_a_blunder_is_where_the_teacher_is_told(method):
    night = simulated_night(METHODS, method=method, blunders=1, seed=3, **BERN)
    (blunder,) = night.truth["blunders"]
    singles = sorted(reduced(night)[0].reduction.singles, key=lambda single: -abs(single.residual))
    assert blunder["row"] - 1 in singles[0].rows
    assert abs(singles[0].residual) > 2 * abs(singles[1].residual)


def test_set_errors_are_found_again():
    night = simulated_night(
        METHODS, method="azimuth", noise=False, errors={"collimation": -42}, **BERN
    )
    assert reduced(night)[0].reduction.result("collimation").value / ARCSEC == pytest.approx(
        -42, abs=0.01
    )
    errors = {"clock_correction": "+0 02 10", "clock_rate": 0}
    night = simulated_night(METHODS, method="zinger", clock="sidereal", errors=errors, **BERN)
    assert reduced(night)[0].reduction.results[0].value == pytest.approx(130, abs=0.1)


@pytest.mark.parametrize("method", ["zinger", "talcott", "azimuth", "position"])
def test_reported_and_predicted_errors_match_the_scatter(method):
    """With 20 nights the scatter itself is sure to 16 %; the benchmark takes 200."""
    for found in coverage(method, nights=20).values():
        assert found.covered >= 0.8
        assert 0.6 < found.predicted / found.real < 1.6
        assert found.reported == pytest.approx(found.predicted, rel=0.25)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"method": "zingr"}, "did you mean “zinger”"),
        ({"method": "time-signal"}, "cannot be simulated"),
        ({"latitude": 91}, "latitude"),
        ({"latitude": float("nan")}, "latitude"),
        ({"date": None}, "needs the date"),
        ({"seed": -1}, "seed"),
        ({"blunders": 99}, "only 16 rows"),
        ({"variant": "B"}, "no variants"),
        ({"errors": {"colimation": 3}}, "no error “colimation”"),
        ({"errors": {"seeing": "bad"}}, "seeing"),
        ({"method": "talcott", "instrument": "total-station"}, "no micrometer"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        simulated_night(METHODS, **{"method": "zinger", **BERN, **change})


def test_a_real_book_is_never_written_into():
    world = simulated_night(METHODS, method="zinger", pairs=1, **BERN).worlds[0]
    with pytest.raises(InputError, match="only into a practice book"):
        observe(METHODS, example("hamburg-1904-equal-altitudes"), world.truth)


def command(path, *more):
    place = ["--latitude", "-33:27:10.5", "--longitude", "-70.66", "--date", "2025-08-10"]
    return main(["simulate", "--method", "azimuth", *place, "-o", str(path), *more])


def test_the_command_writes_a_book_that_reduces_to_the_printed_truth(tmp_path, capsys):
    path = tmp_path / "night.toml"
    assert command(path, "--no-noise", "--json") == 0
    told = json.loads(capsys.readouterr().out)
    assert main(["reduce", str(path), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)["pages"][0]["results"]["azimuth"]
    assert result["value"] == pytest.approx(told["azimuth"], abs=0.01 / 3600)
    assert command(path, "--truth", "--blunders", "1", "--error", "collimation=-7") == 0
    printed = capsys.readouterr().out
    assert "−33° 27′ 10.500″" in printed and "−7.00″" in printed and "page 1, row" in printed


def test_the_command_does_not_overwrite_a_real_book(tmp_path, capsys):
    path, real = tmp_path / "real.toml", example("rigi-1949-07-31")
    save_book(real, path)
    assert command(path) == 1
    assert "not a simulated book" in capsys.readouterr().err
    assert open_book(path).text == real.text


def test_a_thread_that_a_culminating_star_never_reaches_is_missed():
    book = Book.new(
        station={"latitude": "47 00 00", "longitude": "8 00 00"},
        instrument={"threads": [-90, 0, 90]},
    )
    book = plan_into_book(METHODS, book, "pevtsov", dt.date(2025, 3, 10), pairs=1)[0]
    book = book.updated(("instrument",), {"threads": [-99_000, 0, 99_000]})
    night = simulated_night(METHODS, programme=book, noise=False)
    for row in night.book.rows(("page", 0, "readings")):
        assert [bool(text) for text in row["times"]] == [False, True, False]
    assert np.abs(errors_arcsec(night)).max() < 0.01


@pytest.mark.parametrize("instrument", ["universal", "total-station"])
@pytest.mark.parametrize("method", ["zinger", "azimuth"])
def test_a_simulated_book_assumes_no_error_that_its_night_does_not_have(method, instrument):
    night = simulated_night(METHODS, method=method, instrument=instrument, seed=4, **BERN)
    found = compare(night.worlds[0], Reducer(METHODS).page(night.book, 0))[0]
    sizes = {line.source.key: line.sigma for line in found.result.budget}
    assert not any(sizes.get(key) for key in ("personal_equation", "adopted_position"))
    assert sizes["clock"] < 0.02 * ARCSEC and not sizes.get("unread_tilt")
    assert found.covered


def test_the_automatic_observer_takes_over_no_real_observers_lag_or_clock():
    real = Book.new(
        station={"latitude": 47, "longitude": 8, "source": "gnss"},
        observer={"personal_equation": 0.3, "sigma": 0.05},
    )
    planned, _ = plan_into_book(METHODS, real, "zinger", dt.date(2025, 3, 10), pairs=4)
    night = simulated_night(METHODS, programme=planned, noise=False)
    found = compare(night.worlds[0], Reducer(METHODS).page(night.book, 0))[0]
    assert abs(found.error) < 0.01 * ARCSEC and found.result.total_sigma < ARCSEC
