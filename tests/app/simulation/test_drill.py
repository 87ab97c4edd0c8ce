"""A method that the simulator has never heard of is simulated from its declaration alone."""

import datetime as dt
from dataclasses import replace

import pytest

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.reduction.method_list import MethodList
from starpair.reduction.reducer import Reducer
from starpair.simulation.drill import Drill, Finds, Level, Task
from starpair.simulation.whole_night import simulated_night

NIGHT = {"latitude": 47.25, "longitude": 8.5, "date": dt.date(2025, 3, 10), "noise": False}


class PolarisDrill(Drill):
    def unplanned_page(self, night, date):
        times = {1: "22 00 00", 2: "22 03 00"}
        rows = [{"star": "Polaris", "face": f, "planned": {"time": t}} for f, t in times.items()]
        return {"date": date, "readings": rows}


DRILL = PolarisDrill(Task.HORIZONTAL_THREADS, Level.INDEX, Finds.LATITUDE, circles=("vertical",))
POLARIS = replace(
    METHODS["latitude-zenith-distance"], name="polaris", plan=None, drill=lambda: DRILL
)


def test_a_new_method_reduces_to_the_hidden_latitude():
    methods = MethodList(POLARIS)
    night = simulated_night(methods, method="polaris", **NIGHT)
    page, truth_rad = Reducer(methods).page(night.book, 0), night.worlds[0].truth.site.latitude_rad
    assert abs(page.setup.station.site.latitude_rad - truth_rad) > 10 * ARCSEC
    assert page.reduction.result("latitude").value == pytest.approx(truth_rad, abs=0.01 * ARCSEC)


def test_a_method_without_a_drill_is_refused():
    methods = MethodList(POLARIS, replace(POLARIS, name="bare", drill=None))
    with pytest.raises(InputError, match="bare cannot be simulated; there are polaris"):
        simulated_night(methods, method="bare", **NIGHT)
