"""The public surface, as docs/python.md gives it. A change here breaks somebody's script."""

import inspect

import pytest

import starpair

SANTIAGO = {"latitude": -33.45, "longitude": "70 39 36 W", "date": "2026-08-10"}


def test_the_names_and_their_arguments():
    functions = [name for name in starpair.__all__ if name != "InputError"]
    assert {
        name: " ".join(inspect.signature(getattr(starpair, name)).parameters) for name in functions
    } == {
        "plan_night": (
            "method latitude longitude date azimuth max_magnitude all_candidates location limits"
        ),
        "reduce_book": "path places",
        "results_table": "path places",
        "simulate_night": "path method latitude longitude date seed noise blunders location",
    }
    assert issubclass(starpair.InputError, ValueError)


def test_a_script_plans_simulates_and_reduces(tmp_path):
    assert len(starpair.plan_night(method="talcott", **SANTIAGO)["pairs"][0]["stars"]) == 2
    truth = starpair.simulate_night(tmp_path / "a.toml", method="talcott", noise=False, **SANTIAGO)
    latitude = starpair.reduce_book(tmp_path / "a.toml")["station"]["latitude"]["value"]
    assert truth["latitude"] == -33.45 == pytest.approx(latitude, abs=0.01 / 3600)


def test_a_simulated_book_replaces_no_real_one(tmp_path):
    (tmp_path / "a.toml").write_text("format = 1\n")
    with pytest.raises(starpair.InputError, match="not a simulated book"):
        starpair.simulate_night(tmp_path / "a.toml", method="position", **SANTIAGO)
