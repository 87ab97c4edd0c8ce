import csv
import io
import json

import pytest

from starpair.api.plan import plan_night
from starpair.book.book import open_book
from starpair.cli import main
from starpair.errors import InputError

SANTIAGO = ["--latitude", "-33.45", "--longitude", "-70:36", "--date", "2024-03-10"]


def run(capsys, *words):
    status = main(["plan", *words])
    return status, *capsys.readouterr()


def test_json_is_what_the_script_function_gives(capsys):
    status, out, _ = run(capsys, "--method", "talcott", *SANTIAGO, "--accuracy", "1.01", "--json")
    night = json.loads(out)
    assert status == 0 and len(night["pairs"]) > night["pairs_needed"] > 5
    place = {"latitude": -33.45, "longitude": "-70:36", "date": "2024-03-10"}
    assert night == plan_night(method="talcott", accuracy=1.01, **place)


def test_all_lists_each_pair_once_dark_or_not_with_its_stars_in_order(capsys):
    _, out, _ = run(
        capsys, "--method", "zinger", *SANTIAGO, "--max-magnitude", "3", "--all", "--json"
    )
    pairs = json.loads(out)["pairs"]
    assert {pair["dark"] for pair in pairs} == {pair["doubtful"] for pair in pairs} == {True, False}
    assert len(
        {tuple(sorted((s["azimuth"] > 180, s["hip"]) for s in p["stars"])) for p in pairs}
    ) == len(pairs)
    for first, second in (pair["stars"] for pair in pairs):
        assert (second["sidereal_time"] - first["sidereal_time"]) % 24 == pytest.approx(
            0.1, abs=1e-3
        )


def test_csv_has_a_line_for_each_pointing(capsys):
    _, out, _ = run(capsys, "--method", "time-zenith-distance", *SANTIAGO, "--pairs", "2", "--csv")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [(row["number"], row["face"]) for row in rows] == list(
        zip("11112222", "12211221", strict=True)
    )


def test_text_gives_the_advice_for_a_mark_and_the_warning_for_the_sun(capsys):
    _, out, _ = run(capsys, "--method", "azimuth", "--variant", "sun", "--azimuth", "10", *SANTIAGO)
    assert all(text in out for text in ("Good hours for the Sun", "filter", "Variant A beats B"))


def test_a_book_is_written_and_added_to_but_no_other_file_replaced(capsys, tmp_path):
    path = str(tmp_path / "night.toml")
    assert run(capsys, "--method", "talcott", *SANTIAGO, "--pairs", "3", "-o", path)[0] == 0
    status, _, error = run(capsys, "--method", "zinger", *SANTIAGO, "-o", path)
    assert status == 1 and "exists" in error
    assert (
        run(capsys, "--method", "zinger", "--book", path, "--date", "2024-03-10", "-o", path)[0]
        == 0
    )
    assert [len(page.data["readings"]) for page in open_book(path).pages] == [6, 6]


def test_a_polar_day_is_an_empty_list_with_its_reason(capsys):
    words = "--method zinger --latitude 78 --longitude 15 --date 2024-06-21 --json"
    status, out, error = run(capsys, *words.split())
    assert (status, json.loads(out)["pairs"]) == (0, []) and "polar day" in error


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--method sterneck", "--method: “sterneck” is not one of"),
        ("--method vertical-transit", "need the mark's azimuth"),
        ("--method zinger --variant B", "zinger has no variants"),
        ("--method zinger --latitude 95", "--latitude"),
        ("--method zinger --latitude 90", "at the pole"),
        ("--method zinger --date 2024-02-30", "--date"),
        ("--method zinger --horizon 90:100", "--horizon"),
        ("--method zinger --max-magnitude nan", "--max-magnitude"),
        ("--method zinger --pairs 2.5", "whole number"),
        ("--pairs 2", "--method is needed"),
    ],
)
def test_bad_input_gives_one_line(capsys, words, cause):
    status, out, error = run(capsys, *SANTIAGO, *words.split())
    assert (status, out) == (1, "") and cause in error and error.count("\n") == 1


def test_the_script_function_refuses_an_unknown_limit():
    with pytest.raises(InputError, match="no limit called brightness"):
        plan_night(method="zinger", latitude=1, longitude=2, date="2024-03-10", brightness=3)
