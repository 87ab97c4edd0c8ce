"""A method that Starpair has never heard of, declared here and nowhere else.

It finds the latitude and the zenith point from single stars, timed near z = 45° in face 1.
"""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from starpair.adjustment.least_squares import adjust
from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.planning.method_plan import MethodPlan, advise, variants_of
from starpair.planning.plan import Plan
from starpair.planning.predicted_errors import height_variance, sigma_of_mean
from starpair.planning.recipe import Recipe, Step
from starpair.planning.request_fields import read_request
from starpair.planning.search_rules import almucantars
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction import columns, faces, quantities
from starpair.reduction.blocks import Grid
from starpair.reduction.method import Method, Need
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.reduction.results import Reduction, Result
from starpair.reduction.stars.pointings import star_pointings
from starpair.reduction.vertical_circle import ZenithDistances
from starpair.report.programme import programme_document, programme_text
from starpair.report.sheets import page_sheet
from starpair.simulation.drill import Drill, Finds, Level, Task
from starpair.simulation.whole_night import simulated_night


def reduce(page):
    seen, notices = star_pointings(page, [row for row in page.rows if row.use])
    if not seen:
        return Reduction(notices=notices)
    measured = ZenithDistances.of(seen)

    def equations(unknowns):
        computed = seen.direction(0.0, unknowns[0])
        observed_rad = replace(measured, zenith_point_rad=unknowns[1]).true_rad
        design = np.column_stack([computed.dz_dlatitude, measured.signs])
        return design, observed_rad - computed.zenith_distance_rad

    fit = adjust(equations, np.zeros(2), 1e-4 * ARCSEC)
    latitude_rad = page.night.site.latitude_rad + fit.unknowns[0]
    result = Result(quantities.LATITUDE, latitude_rad, fit.sigma(0), fit.dof, len(seen.rows))

    def working():
        residuals = zip(seen.rows, fit.residuals, strict=True)
        lines = [(row.star.name, page.units.small(v)) for row, v in residuals]
        return [Grid(("Star", "Residual in z"), lines)]

    return Reduction([result], notices=notices, working=working)


def stars_at_45(sky, stars):
    return almucantars(sky, stars, [45 * DEGREE])


def sigma_rad(observer, aspect, place_variance):
    variance = height_variance(observer, aspect, 1, circle=True) + place_variance
    return sigma_of_mean(variance, aspect.cos_azimuth)


RECIPE = Recipe(
    "Stars at 45°",
    "latitude",
    4.0,
    stars_at_45,
    sigma_rad,
    noun="star",
    steps=(Step(0, face=1),),
    balance=lambda aspect: 3 * np.sign(aspect.north),  # north and south stars take turns
    form=("Time", "Vertical circle"),
)
DRILL = Drill(Task.HORIZONTAL_THREADS, Level.INDEX, Finds.LATITUDE, circles=("vertical",))
HALFWAY = Method(
    "halfway",
    "Latitude from stars halfway up",
    "North and south stars in turn.",
    (columns.STAR, faces.FACE, columns.TIMES, columns.VERTICAL, columns.LEVEL),
    reduce,
    needs=Need.TIMED_STARS | Need.WEATHER,
    plan=lambda: MethodPlan((RECIPE,)),
    drill=lambda: DRILL,
)

ALONE = MethodList(HALFWAY)
DATE = dt.date(2024, 3, 10)
STATION = {"latitude": 47.0, "longitude": 8.5}
BOOK = Book.new(station=STATION)


def reduced_night(methods, noise=False):
    """A simulated book, its reduced page, and the latitude that the simulator hid."""
    night = simulated_night(methods, method="halfway", date=DATE, noise=noise, **STATION)
    page = Reducer(methods).page(night.book, 0)
    return night.book, page, night.worlds[0].truth.site.latitude_rad


def test_it_is_planned_booked_read_back_and_printed():
    request = read_request(ALONE, {"pairs": 3, "azimuth": 10})
    proposal = Plan.make(ALONE, BOOK, DATE, request)
    book = proposal.sending(proposal.items)[0].book
    rows = book.rows(("page", 0, "readings"))
    assert book.get(("page", 0, "method")) == "halfway"
    assert [row["planned"]["zenith_distance"] for row in rows] == pytest.approx([45] * 3, abs=1e-3)

    plan = Plan.make(ALONE, Book.from_text(book.text), DATE, request)
    assert [item.title for item in plan.items if item.in_book] == [row["star"] for row in rows]
    assert "Stars at 45°: 3 stars, latitude ±" in programme_text(plan, advice=advise(plan.sky))
    form = [block for block in programme_document(plan).blocks if isinstance(block, Grid)][-1]
    assert [name for name in form.header if name != "Face"] == ["No.", "Star", *RECIPE.form]


def test_it_is_offered_after_the_others_and_can_fill_their_gaps():
    methods = MethodList(HALFWAY, *METHODS.values())
    offered = (
        "zinger pevtsov talcott azimuth azimuth-altitude vertical-transit time-zenith-distance"
    )
    assert " ".join(variants_of(methods)) == f"{offered} latitude-zenith-distance position halfway"
    book, _ = plan_into_book(methods, BOOK, "talcott", DATE, then=("halfway",), pairs=2)
    assert {page.data["method"] for page in book.pages} == {"talcott", "halfway"}


def test_its_simulated_night_reduces_to_the_hidden_latitude():
    _, page, truth_rad = reduced_night(ALONE)
    assert abs(page.setup.station.site.latitude_rad - truth_rad) > 10 * ARCSEC
    assert page.reduction.result("latitude").value == pytest.approx(truth_rad, abs=0.01 * ARCSEC)


def test_its_sheet_prints_the_working_and_an_error_that_covers_the_truth():
    book, page, truth_rad = reduced_night(ALONE, noise=True)
    result = page.reduction.result("latitude")
    assert abs(result.value - truth_rad) < 3 * result.sigma < 10 * ARCSEC

    blocks = page_sheet(book, page).blocks
    (working,) = (b for b in blocks if isinstance(b, Grid) and "Residual in z" in b.header)
    stars = [row["star"] for row in book.rows(("page", 0, "readings"))]
    assert [line[0] for line in working.rows] == stars
    assert result.text(page.setup.units) in str(blocks)


def test_without_a_plan_its_drill_may_prepare_the_page():
    class OnePage(Drill):
        def unplanned_page(self, night, date):
            times = {1: "22 00 00", 2: "22 03 00"}
            rows = [{"star": "Polaris", "face": f, "planned": {"time": times[f]}} for f in times]
            return {"date": date, "readings": rows}

    unplanned = replace(HALFWAY, plan=None, drill=lambda: OnePage(**vars(DRILL)))
    _, page, truth_rad = reduced_night(MethodList(unplanned))
    assert page.reduction.result("latitude").value == pytest.approx(truth_rad, abs=0.01 * ARCSEC)


def test_without_a_drill_it_is_refused_by_the_simulator():
    methods = MethodList(HALFWAY, replace(HALFWAY, name="bare", drill=None))
    with pytest.raises(InputError, match="bare cannot be simulated; there are halfway"):
        simulated_night(methods, method="bare", date=DATE, **STATION)
