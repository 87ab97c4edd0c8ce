"""The error model and the advice against the published figures."""

import math

import numpy as np
import pytest

from starpair.instrument.observer_errors import Observer
from starpair.instrument.theodolite import Instrument
from starpair.methods.registry import METHODS
from starpair.methods.vertical_transit import predicted_errors
from starpair.methods.vertical_transit.advice import variant_a_limit_rad
from starpair.planning.candidates import reassess
from starpair.planning.method_plan import advise


def test_a_contact_pair_at_86_times_is_good_to_0_029_s():
    assert Observer(Instrument(magnification=86)).contact_s(1.0) == pytest.approx(0.029, abs=5e-4)


@pytest.mark.parametrize(("latitude", "limits"), [(45, [45, 35, 30, 24]), (30, [60, 51, 45, 38])])
def test_how_far_from_the_meridian_variant_a_is_better(latitude, limits):
    found = [variant_a_limit_rad(math.radians(latitude), ratio) for ratio in (0, 0.5, 1, 2)]
    assert np.degrees(found) == pytest.approx(limits, abs=0.5)


def test_variant_a_has_niethammers_error(planned):
    plan = planned("vertical-transit", azimuth=25, pairs=6)
    sky, pairs = plan.sky, reassess(plan.sky, plan.items[0].recipe, list(plan.items))
    star_variances = predicted_errors.transit_variance(sky.observer, pairs.aspect, 0.0)
    for item, variances in zip(plan.items, star_variances, strict=True):
        seen = [sky.night.observe(p.star.index, p.time_s) for p in item.stars]
        speeds = np.array([math.cos(s.parallactic_rad) * math.cos(s.dec_rad) for s in seen])
        below = math.cos(math.radians(47)) * math.cos(math.radians(25))
        below *= math.sin(seen[0].zenith_distance_rad + seen[1].zenith_distance_rad)
        classical = math.sqrt(variances @ speeds[::-1] ** 2) / below
        assert item.sigma_rad == pytest.approx(
            math.hypot(classical, sky.observer.link_rad), rel=0.03
        )


@pytest.mark.parametrize(
    ("azimuth", "instrument", "best"),
    [
        (190, {"micrometer_value": 158}, "from transits, variant A."),
        (70, {"micrometer_value": 158}, "from transits, variant B."),
        (10, {"threads": None}, "by the pole star; with a recording micrometer, variant A."),
    ],
)
def test_advice_on_a_mark(planned, azimuth, instrument, best):
    plan = planned("azimuth", azimuth=azimuth, pairs=5)
    book = plan.book.updated(("instrument",), instrument)
    advice = advise(plan.make(METHODS, book, plan.sky.night.date, plan.sky.request).sky)
    assert advice.verdict.startswith(f"Best for this mark: azimuth {best}")
    assert [option.count for option in advice.options] == [5, 5, 5]
