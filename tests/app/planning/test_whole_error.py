"""The predicted whole error against the reduction's, the textbook's, and the pairs it asks for."""

import datetime as dt
import math

import pytest

from starpair import plan_night
from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.planning.method_plan import recipes_of
from starpair.planning.plan import Plan
from starpair.planning.request_fields import read_request
from starpair.reduction.reducer import Reducer
from starpair.report.programme import programme_text
from starpair.simulation.whole_night import simulated_night

DATE = dt.date(2024, 3, 10)
RANDOM = ("scatter", "few_readings", "link_angles")
LEVEL = {"level_value": 2.0}
GOOD_CLOCK = {"correction": 0.0, "sigma": 0.001}


def plan_for(method, latitude=47.0, head=None, **keys):
    book = Book.new(**{"station": {"latitude": latitude, "longitude": 8.5}, **(head or {})})
    return Plan.make(METHODS, book, DATE, read_request(METHODS, {"method": method, **keys}))


def lines(result):
    return {line.source.key: line.sigma for line in result.budget}


def assert_agree(predicted, stated):
    """One night's scatter is a sample, so the whole agrees less closely than the other lines."""
    assert predicted.total_sigma == pytest.approx(stated.total_sigma, rel=0.3)
    promised, found = lines(predicted), lines(stated)
    for key in (promised.keys() | found.keys()) - set(RANDOM):
        same = pytest.approx(found.get(key, 0), rel=0.03, abs=0.05 * stated.total_sigma)
        assert promised.get(key, 0) == same, key


@pytest.mark.parametrize("modern", [True, False])
@pytest.mark.parametrize("recipe", recipes_of(METHODS), ids=lambda recipe: recipe.title)
def test_the_reduction_states_the_error_that_was_predicted(recipe, modern):
    asked = {"method": recipe.method, "variant": recipe.variant}
    if recipe.in_vertical:
        asked["azimuth"] = 20 if recipe.variant == "A" else 70
    needs_screw = recipe.in_vertical or recipe.method == "talcott"
    book = simulated_night(
        METHODS,
        latitude=47 if modern else -35,
        longitude=8.5,
        date=DATE,
        pairs=12,
        clock="utc" if modern else "sidereal",
        instrument="total-station" if modern and not needs_screw else None,
        **asked,
    ).book
    if modern:
        book = book.updated(("clock",), {"sigma": 0.2})
    programme = Plan.make(METHODS, book, DATE, read_request(METHODS, asked)).programme
    assert programme.predicted_total and all(item.in_book for item in programme.items)
    reduction = Reducer(METHODS).page(book, 0).reduction
    for key, predicted in programme.predicted_total.items():
        assert_agree(predicted, reduction.result(key))


def test_a_night_of_polaris_keeps_its_tilt():
    head = {"instrument": {"levelling": "plate"}}
    result = plan_for("azimuth", head=head).programme.predicted_total["azimuth"]
    tilt_rad = 15 * ARCSEC * math.tan(math.radians(47))
    assert result.sigma < 0.4 * ARCSEC
    assert result.total_sigma == pytest.approx(tilt_rad, rel=0.04)


def test_east_and_west_stars_cancel_the_latitude_but_not_the_clock():
    found = lines(plan_for("zinger").programme.predicted_total["longitude"])
    assert found["clock"] / ARCSEC == pytest.approx(0.5 * 15, rel=0.01)
    assert found["adopted_position"] < 0.2 * ARCSEC  # of the 5″ by which the latitude is out


def test_two_methods_do_not_average_their_one_clock():
    programme = plan_for("zinger", then="time-zenith-distance").programme
    assert len(programme.recipes) == 2
    clock_rad = lines(programme.predicted_total["longitude"])["clock"]
    assert clock_rad / ARCSEC == pytest.approx(0.5 * 15, rel=0.01)


def test_tonights_time_stars_correct_the_clock_for_the_azimuth():
    head = {"clock": {"keeps": "sidereal"}, "instrument": LEVEL}
    alone = plan_for("azimuth", head=head, variant="pairs").programme
    mixed = plan_for("azimuth", head=head, variant="pairs", then="zinger").programme
    assert alone.predicted_total["azimuth"].total_sigma > 30 * ARCSEC
    assert mixed.predicted_total["azimuth"].total_sigma < 2 * ARCSEC


def test_the_pairs_said_to_be_needed_give_the_accuracy():
    head = {"clock": GOOD_CLOCK, "instrument": LEVEL, "observer": {"sigma": 0.03}}
    programme = plan_for("zinger", head=head).programme
    found = programme.attainment(programme.recipes[0], 0.8 * ARCSEC)
    assert found.reachable and 5 < found.pairs_needed < len(programme.items)
    reached = plan_for("zinger", head=head, pairs=found.pairs_needed).programme.predicted_total
    assert reached["longitude"].total_sigma / ARCSEC == pytest.approx(0.8, rel=0.06)


def test_an_accuracy_below_the_floor_is_refused_with_its_cause():
    plan = plan_for("zinger", head={"clock": GOOD_CLOCK, "instrument": LEVEL}, accuracy=1, pairs=8)
    found = plan.programme.attainment(plan.programme.recipes[0], 1 * ARCSEC)
    assert not found.reachable and found.limit.source.key == "personal_equation"
    assert found.floor_rad / ARCSEC == pytest.approx(0.1 * 15, rel=0.02)
    text = programme_text(plan)
    assert "cannot be had" in text and "personal equation (0.1 s, assumed)" in text


def test_the_json_has_the_whole_error_beside_the_scatter():
    night = plan_night(method="zinger", latitude=47, longitude=8, date=DATE, accuracy=1, pairs=4)
    whole = night["predicted_total"]["longitude"]
    assert whole["budget"]["scatter"] == pytest.approx(night["predicted"]["longitude"]["sigma"])
    assert whole["total_sigma"] == pytest.approx(math.hypot(*whole["budget"].values()))
    assert (night["reachable"], night["pairs_needed"], night["limited_by"]) == (
        False,
        None,
        "clock",
    )
