"""A method that the planner has never heard of, declared here and nowhere else."""

import datetime as dt
import subprocess
import sys
from dataclasses import replace

import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import DEGREE
from starpair.planning.method_plan import MethodPlan, advise, recipe_named, variants_of
from starpair.planning.plan import Plan
from starpair.planning.predicted_errors import height_variance, sigma_of_mean
from starpair.planning.recipe import Recipe, Step
from starpair.planning.request_fields import read_request
from starpair.planning.search_rules import almucantars
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction import columns
from starpair.reduction.blocks import Grid
from starpair.reduction.method import Method
from starpair.reduction.method_list import MethodList
from starpair.reduction.results import Reduction
from starpair.report.programme import programme_document, programme_text

DATE = dt.date(2024, 3, 10)
BOOK = Book.new(station={"latitude": 47.0, "longitude": 8.5})


def stars_at_45(sky, stars):
    return almucantars(sky, stars, [45 * DEGREE])


def sigma_rad(observer, aspect, place_variance):
    variance = height_variance(observer, aspect, 1, circle=False) + place_variance
    return sigma_of_mean(variance, aspect.rising)


RECIPE = Recipe(
    "Stars at 45°",
    "time",
    4.0,
    stars_at_45,
    sigma_rad,
    noun="star",
    steps=(Step(0),),
    form=("Time",),
)
PRISM = Method(
    "prism",
    "Time by a prism",
    "",
    (columns.STAR, columns.TIMES),
    lambda page: Reduction(),
    plan=lambda: MethodPlan((RECIPE,)),
)


def test_a_new_method_is_planned_booked_read_back_and_printed():
    methods = MethodList(PRISM)
    request = read_request(methods, {"pairs": 3, "azimuth": 10})
    proposal = Plan.make(methods, BOOK, DATE, request)
    book = proposal.sending(proposal.items)[0].book
    rows = book.rows(("page", 0, "readings"))
    assert book.get(("page", 0, "method")) == "prism"
    assert [row["planned"]["zenith_distance"] for row in rows] == pytest.approx([45] * 3, abs=1e-3)

    plan = Plan.make(methods, Book.from_text(book.text), DATE, request)
    assert [item.title for item in plan.items if item.in_book] == [row["star"] for row in rows]
    assert "Stars at 45°: 3 stars, longitude ±" in programme_text(plan, advice=advise(plan.sky))
    form = [block for block in programme_document(plan).blocks if isinstance(block, Grid)][-1]
    assert list(form.header) == ["No.", "Star", "Time"]


def test_a_new_method_is_offered_after_the_others_and_can_fill_their_gaps():
    methods = MethodList(PRISM, *METHODS.values())
    offered = "zinger pevtsov talcott azimuth vertical-transit time-zenith-distance"
    assert " ".join(variants_of(methods)) == f"{offered} latitude-zenith-distance position prism"
    book, _ = plan_into_book(methods, BOOK, "talcott", DATE, then=("prism",), pairs=2)
    assert {page.data["method"] for page in book.pages} == {"talcott", "prism"}


def test_a_method_without_a_plan_is_refused_in_plain_words():
    methods = MethodList(replace(PRISM, plan=None), METHODS["talcott"])
    request = read_request(methods, {})
    for attempt in (
        lambda: read_request(methods, {"method": "prism"}),
        lambda: plan_into_book(methods, BOOK, "prism", DATE),
        lambda: Plan.make(methods, BOOK, DATE, replace(request, method="prism")),
        lambda: Plan.make(methods, BOOK, DATE, replace(request, then=("prism",))),
    ):
        with pytest.raises(InputError, match="prism cannot be planned"):
            attempt()
    with pytest.raises(InputError, match="talcott has no variants"):
        recipe_named(methods, "talcott", "B")


def test_declaring_the_methods_does_not_load_the_planner():
    script = "import sys, starpair.methods.registry; sys.exit('starpair.planning' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
