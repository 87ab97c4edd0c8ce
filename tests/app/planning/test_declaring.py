"""What the planner refuses of a method's declaration, and when the planner is loaded."""

import datetime as dt
import subprocess
import sys
from dataclasses import replace

import pytest

from starpair.book.book import Book
from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.planning.method_plan import recipe_named
from starpair.planning.plan import Plan
from starpair.planning.request_fields import read_request
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction.method_list import MethodList

DATE = dt.date(2024, 3, 10)
BOOK = Book.new(station={"latitude": 47.0, "longitude": 8.5})


def test_a_method_without_a_plan_is_refused_in_plain_words():
    methods = MethodList(replace(METHODS["zinger"], name="prism", plan=None), METHODS["talcott"])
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
