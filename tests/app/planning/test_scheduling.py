import datetime as dt
import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCMIN
from starpair.planning.method_plan import recipes_of
from starpair.planning.plan import Plan
from starpair.planning.request import Request
from starpair.planning.scheduler import usable
from starpair.sky.catalogue import DOUBTFUL_RAD, catalogue


def assert_no_overlap(plan):
    assert all(b.start_s - a.end_s > plan.sky.request.gap_s - 0.01 for a, b in pairwise(plan.items))


@pytest.mark.parametrize(
    "recipe", [r for r in recipes_of(METHODS) if not r.by_day], ids=lambda r: r.title
)
@pytest.mark.parametrize("latitude", [-33.0, 47.0])
def test_the_dark_hours_are_filled_with_sound_stars(planned, recipe, latitude):
    plan = planned(recipe.method, latitude, variant=recipe.variant, azimuth=15, gap=90)
    (dusk_s, dawn_s), first, last = plan.sky.dark_s, plan.items[0], plan.items[-1]
    assert_no_overlap(plan)
    assert dusk_s <= first.start_s < dusk_s + 3600 and dawn_s - 5400 < last.end_s <= dawn_s
    assert not any(item.cautions for item in plan.items)
    stars = [index for item in plan.items for index in item.indices]
    assert not catalogue().double[stars].any()
    assert catalogue().sigma_rad(stars, 2024).max() <= DOUBTFUL_RAD


def test_zinger_pairs_begin_as_often_in_the_east_and_have_small_errors(planned):
    plan = planned("zinger")
    easts = np.cumsum([1 if item.stars[0].azimuth_rad < math.pi else -1 for item in plan.items])
    assert np.abs(easts).max() == 1
    assert all(300 <= item.stars[1].time_s - item.stars[0].time_s <= 600 for item in plan.items)
    found = plan.searches[0]
    assert np.mean([i.sigma_rad for i in plan.items]) < found.sigma_rad[usable(found)].mean()


@pytest.mark.parametrize("latitude", [-45.0, 0.0, 47.0])
def test_talcott_differences_cancel_and_the_eyepiece_stays_between_pairs(planned, latitude):
    items = planned("talcott", latitude).items
    northward = [math.cos(p.azimuth_rad) * p.zenith_distance_rad for i in items for p in i.stars]
    assert abs(sum(northward)) < 12 * ARCMIN
    assert [p.eyepiece[0] for i in items[:3] for p in i.pointings] == list("weewwe")


def test_transits_balance_the_passages_and_leave_time_for_the_mark(planned):
    plan = planned("vertical-transit", azimuth="9 31")
    polar = [min(item.stars, key=lambda p: p.azimuth_rad) for item in plan.items]
    lower = sum(p.zenith_distance_rad > math.radians(43) for p in polar)
    assert abs(2 * lower - len(polar)) <= 2
    assert 2.5 < len(polar) / (np.ptp(plan.sky.dark_s) / 3600) < 3.5
    assert np.median([b.start_s - a.end_s for a, b in pairwise(plan.items)]) > 240


@pytest.mark.parametrize("variant", ["zenith-distances", "equal-altitudes"])
def test_a_dozen_position_stars_go_all_round_the_sky(planned, variant):
    items = planned("position", variant=variant, pairs=12).items
    azimuths = np.sort([item.stars[0].azimuth_rad for item in items])
    assert len(items) == 12
    assert np.diff(azimuths, append=azimuths[0] + math.tau).max() < math.radians(70)


def test_no_star_merely_grazes_the_almucantar(planned):
    book = planned("position").book.updated(("instrument",), {"threads": None})
    plan = Plan.make(METHODS, book, dt.date(2024, 3, 10), Request("position", "equal-altitudes"))
    stars = [item.stars[0].star.index for item in plan.items]
    highest_rad = np.abs(plan.sky.places.dec_rad[stars] - math.radians(47))
    assert len(stars) > 50 and highest_rad.max() < math.radians(30) - 3 * ARCMIN


@pytest.mark.parametrize(
    ("latitude", "magnitude", "variant"),
    [(47, 3, "polaris"), (-33, None, "polaris"), (-33, 4.5, "pairs"), (5, None, "pairs")],
)
def test_the_pole_star_gives_way_where_it_is_low_or_faint(planned, latitude, magnitude, variant):
    plan = planned("azimuth", latitude, max_magnitude=magnitude, pairs=1)
    assert plan.items[0].recipe.variant == variant


def test_mixed_methods_share_a_chosen_window_across_midnight(planned):
    plan = planned("talcott", then="zinger azimuth", start="22:00", end="02:00")
    counts = Counter(item.recipe.method for item in plan.items)
    assert_no_overlap(plan)
    assert min(counts[method] for method in ("talcott", "zinger", "azimuth")) >= 4
    assert plan.items[0].start_s >= 22 * 3600 and plan.items[-1].end_s <= 26 * 3600
    assert plan.programme.predicted.keys() == {"latitude", "longitude", "azimuth"}


def test_pin_drop_swap_and_fill(planned):
    plan = planned("zinger", start="20:00", end="22:00")
    old = plan.items[3]
    swapped, new = plan.swapping(old)
    assert new.indices != old.indices and new.overlaps(old)
    assert [i.title for i in swapped.items] == [(new if i is old else i).title for i in plan.items]
    dropped = plan.dropping(old)
    assert len(dropped.items) == len(plan.items) - 1
    refilled = dropped.dropping(dropped.items[3]).filled()
    assert not refilled.holding(old) and not refilled.holding(plan.items[4])
    assert any(item.overlaps(old) or item.overlaps(plan.items[4]) for item in refilled.items)

    found = plan.searches[0]
    pool = usable(found)
    worst = found.item(pool[found.sigma_rad[pool].argmax()])
    pinned = plan.pinning(worst)
    other = planned("talcott").sky.request
    for each in (
        swapped,
        pinned,
        again := plan.make(METHODS, plan.book, plan.sky.night.date, other, pinned),
    ):
        assert_no_overlap(each)
    assert again.holding(worst).pinned


def test_after_cloud_the_rest_of_the_night_is_planned_again(planned):
    plan = planned("zinger", date="2024-03-10")
    book = plan.sending(plan.proposed)[0].book.updated(
        ("page", 0, "readings", 0), {"time": "18 35 00"}
    )
    plan = plan.make(METHODS, book, plan.sky.night.date, plan.sky.request)
    later = plan.from_now(float(plan.sky.night.utc_mjd(25 * 3600)))
    assert later.book.get(("page", 0, "readings", 0, "time")) == "18 35 00"
    assert later.items[0].in_book.begun and 25 * 3600 < later.items[1].start_s < 25.3 * 3600
    assert len(later.items) > 10 and not later.proposed
    with pytest.raises(InputError, match="not that night"):
        plan.from_now(60000.0)
    with pytest.raises(InputError, match="has readings"):
        later.dropping(later.items[0])


@pytest.mark.parametrize(
    ("method", "keys", "advice"),
    [
        ("zinger", {"latitude": 78, "date": "2024-06-21"}, "does not set (polar day)"),
        ("zinger", {"latitude": 60, "date": "2024-06-21"}, "sinks only 6.6° below"),
        ("talcott", {"max_magnitude": 1}, "raise the magnitude limit"),
        ("zinger", {"horizon": 80}, "lower the obstructed horizon"),
        ("zinger", {"date": "2024-03-24", "moon": 170}, "closer to the Moon"),
        ("talcott", {"gap": 900}, "shorten the time between stars"),
        ("zinger", {"start": "22:00", "end": "22:03"}, "choose longer hours"),
        ("azimuth", {"latitude": 1, "variant": "polaris"}, "take the variant “pairs”"),
        ("azimuth", {"latitude": 75, "date": "2024-12-21", "variant": "sun"}, "never stands"),
    ],
)
def test_an_empty_night_says_why_and_what_to_relax(planned, method, keys, advice):
    programme = planned(method, **keys).programme
    assert not programme.items and advice in programme.notes[0]


@pytest.mark.parametrize("latitude", [-89.5, 0.0, 89.5])
@pytest.mark.parametrize("magnitude", [-2, 3])
def test_extreme_stations_give_pairs_or_a_reason(planned, latitude, magnitude):
    date = "2024-06-21" if latitude < 0 else "2024-12-21"
    for recipe in recipes_of(METHODS):
        keys = {"variant": recipe.variant, "azimuth": 90, "max_magnitude": magnitude, "pairs": 4}
        programme = planned(recipe.method, latitude, date=date, **keys).programme
        assert programme.items or programme.notes
        assert all(0 < sigma < math.inf for sigma in programme.predicted.values())
