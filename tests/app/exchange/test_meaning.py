"""Whatever says how a value is meant is either understood or asked about, never dropped."""

import math
from pathlib import Path

import pytest

from starpair.book.book import Book
from starpair.book.setup import book_setup
from starpair.cli.main import main
from starpair.exchange.questions import OpenQuestions
from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from support.imports import imported, rows_of

CASES = Path(__file__).parents[2] / "support" / "cases"
OF_THE_MARK = "01a 01b 01d 02b 02d 02e 07a 07b 08a 08b 09a 09b 11 14"
MARK_DEG = 91 + 24 / 60 + 3 / 3600
DATE, ZONE = "Date: 2024-04-08", "UTC offset: -05:00"
NORTH, WEST = "Latitude: 36 05 45 N", "Longitude: 94 10 30 W"
HEADER = "Point,Face,Time,Hz"
# Astropy's readings on the Sun's left limb: the face, the time of day and the circle.
SUN = [(1, (16, 10, 5), (152, 53, 1.6)), (1, (16, 11, 2), (153, 5, 51.0)),
       (2, (16, 13, 20), (333, 36, 38.9))]  # fmt: skip


def case(prefix):
    return next(CASES.glob(f"{prefix}-*")).read_text("utf-8")


def decimal(whole, minutes, seconds):
    return whole + minutes / 60 + seconds / 3600


def night(header=HEADER, *, above=(), without=(), sun="Sun left", time=None, hz=None, extra=""):
    """The Sun's page in another notation. `time` and `hz` write a value from its three parts."""
    time = time or "{}:{:02}:{:02}".format
    hz = hz or "{} {:02} {:04.1f}".format
    lines = [line for line in (DATE, NORTH, WEST, ZONE) if line not in without]
    blank = "," * time(16, 0, 0).count(",")
    lines += [*above, header, f"Mark,1,{blank},{hz(0, 0, 0)}{extra}"]
    lines += [f"{sun},{face},{time(*t)},{hz(*circle)}{extra}" for face, t, circle in SUN]
    return "\n".join(lines) + "\n"


def instead(old, *new, **changes):
    return night(above=new, without=[old], **changes)


def result_deg(book, name="azimuth"):
    return math.degrees(Reducer(METHODS).page(book, 0).reduction.result(name).value)


def miss_arcsec(result, truth_deg=MARK_DEG):
    assert not result.problems
    return abs(result_deg(result.book) - truth_deg) * 3600


def questions(text, **options):
    with pytest.raises(OpenQuestions) as stop:
        imported(text, **options)
    return stop.value.questions


def afternoon(h, m, s):
    return f"{h - 12}:{m:02}:{s:02}"


def ten_fast(h, m, s):
    return f"{h}:{m:02}:{s + 10:02}"


def gon(*parts):
    return f"{decimal(*parts) / 0.9:.5f}"


def packed(d, m, s):
    return f"{d}.{m:02}{round(s * 10):03}"


def backwards(*parts):
    return f"{-decimal(*parts) % 360:.6f}"


def hours(*parts):
    return f"{decimal(*parts):.6f}"


@pytest.mark.parametrize("name", OF_THE_MARK.split())
def test_cases_give_the_azimuth(name):
    assert miss_arcsec(imported(case(name))) < 2


def test_a_southern_latitude_in_the_label():
    assert miss_arcsec(imported(case("01e")), 30) < 2


def test_feet_and_fahrenheit_in_the_labels():
    book = imported(case("01c"), method="position").book
    assert book_setup(book.head).station.site.height_m == pytest.approx(400, abs=0.2)
    assert book.get(("page", 0, "weather", "temperature")) == "50 °F"
    assert result_deg(book, "latitude") == pytest.approx(decimal(36, 5, 45), abs=3 / 3600)
    assert result_deg(book, "longitude") == pytest.approx(-decimal(94, 10, 30), abs=3 / 3600)


@pytest.mark.parametrize(
    ("name", "settings", "said"),
    [
        ("01f", {"circle_unit": "ddd.mmss"}, "The station is read as decimal degrees"),
        ("08a", {}, "Central Daylight Time, UTC−05:00, going by the station's longitude"),
        ("09a", {}, "16.1005 is 16:10:05"),
    ],
)
def test_each_guess_is_reported(name, settings, said):
    assert said in " ".join(imported(case(name), settings=settings).remarks)


UNDERSTOOD = {
    "west in words": instead(WEST, "Longitude West: 94 10 30"),
    "west first": instead(WEST, "W. Longitude,94 10 30"),
    "west in the value": instead(WEST, "Long.: 94°10'30\" West"),
    "west positive": instead(WEST, "Longitude (west positive): 94.175"),
    "east positive": instead(WEST, "Lon [deg; +E]: -94.175"),
    "degrees west": instead(WEST, "Longitude (°W): 94.175"),
    "longitude in time": instead(WEST, "Longitude (h m s W): 6 16 42"),
    "packed west": instead(WEST, "Longitude (D.MMSS W): 94.1030"),
    "no colon": instead(WEST, "Longitude 94 10 30 W"),
    "side by side": night(above=[f"{NORTH},{WEST}"], without=[NORTH, WEST]),
    "below the table": instead(ZONE) + ZONE,
    "month first": instead(DATE, "Date (MM/DD/YYYY): 04/08/2024"),
    "a colon in the label": instead(ZONE, "UTC offset (hh:mm): -05:00"),
    "zone by name": instead(ZONE, "Time zone: America/Chicago"),
    "zone in words": instead(ZONE, "Zone: Central Daylight Time"),
    "zone twice": instead(ZONE, "Time zone: CDT (UTC-5)"),
    "zone in a sentence": instead(ZONE, "All times are CDT"),
    "zone as the heading's word": instead(ZONE, header="Point,Face,Time CDT,Hz"),
    "zone name in the heading": instead(ZONE, header="Point,Face,Time (America/Chicago),Hz"),
    "zone in the cells": instead(ZONE, time=lambda *t: f"{afternoon(*t)} PM CDT"),
    "zone in a column": instead(ZONE, header=f"{HEADER},Time zone", extra=",CDT"),
    "p.m. above": night(above=["Times: p.m."], time=afternoon),
    "p.m. and zone": instead(ZONE, header="Point,Face,Time (p.m. CDT),Hz", time=afternoon),
    "p.m. in a column": night("Point,Face,Time,AM/PM,Hz", time=lambda *t: f"{afternoon(*t)},PM"),
    "decimal hours": night("Point,Face,Time (decimal hours),Hz", time=hours),
    "hhmmss": night(time="{}{:02}{:02}".format),
    "fast in the label": night(above=["Watch fast (s): 10"], time=ten_fast),
    "fast in the value": night(above=["Clock: 10 s fast"], time=ten_fast),
    "fast by": night(above=["Chronometer error: fast by 0m 10s"], time=ten_fast),
    "fast in a sentence": night(above=["Watch is 10 seconds fast"], time=ten_fast),
    "slow": night(above=["Watch error: 2 s slow"], time=lambda h, m, s: f"{h}:{m}:{s - 2}"),
    "units row": night(f"{HEADER}\n,,p.m.,gon", time=afternoon, hz=gon),
    "units row in brackets": night(f"{HEADER}\n[-],[-],[h:m:s],[ddd.mmss]", hz=packed),
    "units under merged cells": night(
        "Point,Face,Time,,,Hz,,\n,,h,m,s,°,′,″", time="{},{},{}".format, hz="{},{},{}".format
    ),
    "unit in words": night("Point,Face,Time,Horizontal circle in grads", hz=gon),
    "unit in a sentence": night(above=["Angles in gon"], hz=gon),
    "DMS that is packed": night("Point,Face,Time,Hz (DMS)", hz=packed),
    "no point": night("Point,Face,Time,Hz (DDDMMSS)", hz="{:03}{:02}{:04.1f}".format),
    "radians": night(f"{HEADER} [rad]", hz=lambda *p: f"{math.radians(decimal(*p)):.8f}"),
    "counter-clockwise": night(f"{HEADER} (ccw)", hz=backwards),
    "counter-clockwise above": night(above=["Horizontal circle: anticlockwise"], hz=backwards),
    "limb in a sentence": night(above=["Sun's trailing edge"], sun="Sun"),
    "limb before the Sun": night(sun="Left limb of Sun"),
    "limb in brackets": night(sun="Sun (trailing)"),
    "what has no bearing": night(
        f"{HEADER},Slope dist,Elevation",
        above=["Job no: 1234", "Instrument height: 1.52", "Temperature: 12", "Polaris 2024"],
        extra=",152.3041,401.25",
    ),
    "a whole position": night(above=["Position: 36 05 45 N 94 10 30 W"], without=[NORTH, WEST]),
    "two in a cell": night(above=[f"{NORTH}   {WEST}"], without=[NORTH, WEST]),
    "underscores": instead(ZONE, header="point,face,time_cdt,hz_gon", hz=gon),
    "two cells below": night(time=ten_fast) + "Watch correction,-10",
    "fast in a note": night(above=["Note: watch was 10 s fast"], time=ten_fast),
    "limb with the object": night(above=["Target: Sun, left limb"], sun="Sun"),
    "limb in the heading": night(f"{HEADER} (left limb)", sun="Sun"),
    "limb in the notes": night(f"{HEADER},Remarks", sun="Sun", extra=",left limb"),
    "words that only look telling": night(above=["Station 5, Fast Creek", "Notes: 2 observers"]),
    "faces side by side": f"{DATE}\n{NORTH}\n{WEST}\n{ZONE}\nPoint,Time FL,Hz FL,Time FR,Hz FR\n"
    "Mark,,0 00 00,,180 00 00\nSun left,16:10:05,152 53 01.6,16:13:20,333 36 38.9",
}


@pytest.mark.parametrize("form", UNDERSTOOD)
def test_other_ways_to_write_it(form):
    assert miss_arcsec(imported(UNDERSTOOD[form])) < 2


# A file, the place that is asked about, and words of the right answer.
ASKED = {
    "word in a heading": (night(f"{HEADER} (Strich)", hz=gon), "column 4", ": clockwise, in gon"),
    "word by the time": (night("Point,Face,Time (nachm.),Hz", time=afternoon), "column 3", "p.m."),
    "column of angles": (night("Point,Face,Time,Kreis"), "column 4", "circle: clockwise, in deg"),
    "column of times": (night("Point,Face,Stamp,Hz"), "column 3", "24-hour"),
    "computed column": (night(f"{HEADER},Bearing", extra=",12 13 14"), "column 5", "Leave"),
    "column of limbs": (night(f"{HEADER},Side", sun="Sun", extra=",left"), "column 5", "Limb"),
    "decimal hours": (night(time=hours), "column 3", "Decimal hours"),
    "local time": (instead(ZONE, header="Point,Face,Local time,Hz"), "column 3", "UTC-05:00"),
    "unknown zone": (instead(ZONE, "Time zone: Ozark"), "line 4", "UTC-05:00"),
    "word in a label": (instead(WEST, "Longitude (Ouest): 94 10 30"), "line 4", "west"),
    "sign and side": (instead(WEST, "Longitude (W): -94 10 30"), "line 4", "west"),
    "error without a side": (night(above=["Watch error: 10"], time=ten_fast), "line 5", "fast"),
    "unknown setting": (night(above=["Uhrstand: -10"], time=ten_fast), "line 5", "fast"),
    "a time above": (night(above=["Started: 16:00"]), "line 5", "Leave"),
    "summer time": (instead(ZONE, "DST: yes", "UTC offset: -6"), "line 4", "UTC-05:00"),
    "zone in a title": (instead(ZONE, "Sun observation (CDT)"), "line 4", "Central Daylight"),
    "a comment": (night(time=ten_fast) + "# watch 10 s fast", "line 10", "fast"),
    "given twice": (night(above=["Longitude: 94 10 30 E"]), "line 5", "W"),
    "the zone outlives the answer": (
        instead(ZONE, header="Point,Face,Time (CDT nachm.),Hz", time=afternoon),
        "column 3",
        "p.m.",
    ),
    "unknown limb": (night(above=["Limb: west"], sun="Sun"), "line 5", "Left"),
}


@pytest.mark.parametrize("form", ASKED)
def test_what_is_not_understood_is_asked_and_the_answer_taken(form):
    text, subject, words = ASKED[form]
    (question,) = questions(text)
    assert question.subject == subject
    answer = next(answer for answer in question.answers if words in answer.words)
    assert miss_arcsec(imported(text, answers={subject: answer.value})) < 2


def test_an_abbreviation_without_a_station_lists_its_meanings():
    (question,) = questions(instead(ZONE, "Zone: CST").replace(WEST, ""))
    assert "China Standard Time, UTC+08:00" in [answer.words for answer in question.answers]


def test_options_answer_too():
    text = night(f"{HEADER},Bearing", above=["Watch error: 10"], time=ten_fast, extra=",1 02 03")
    columns = ["point", "face", "time", "hz", ""]
    assert miss_arcsec(imported(text, columns=columns, settings={"correction": "-10"})) < 2


@pytest.mark.parametrize("heading", ["Altitude", "Elevation angle", "V (from horizon)", "Alt (°)"])
def test_altitudes_give_the_station(heading):
    above, _, table = case("01c").partition("Star,Time,ZD\n")
    rows = [line.rsplit(",", 1) for line in table.splitlines()]
    lines = [f"{row},{90 - decimal(*map(float, z.split())):.6f}\n" for row, z in rows]
    book = imported(f"{above}Star,Time,{heading}\n{''.join(lines)}", method="position").book
    assert result_deg(book, "latitude") == pytest.approx(decimal(36, 5, 45), abs=3 / 3600)


def test_zenith_distances_in_a_book_of_altitudes():
    book = Book.from_text('format = 1\n[instrument]\nvertical_zero = "horizon"\n')
    book = imported(case("01c"), book, method="position").book
    assert result_deg(book, "latitude") == pytest.approx(decimal(36, 5, 45), abs=3 / 3600)


def test_the_files_unit_of_length_holds_for_the_height():
    book = imported(night(above=["Height: 1312", "Units: feet"])).book
    assert book_setup(book.head).station.site.height_m == pytest.approx(399.9, abs=0.01)


def test_an_evening_that_passes_midnight():
    text = "Star,Time (PM),Hz\nVega,11:58:00,1 2 3\nVega,12:03:00,1 2 3\nVega,1:00:00,1 2 3\n"
    times = [row["time"] for row in rows_of(imported(text).book)]
    assert times == ["11:58:00 PM", "12:03:00 AM", "1:00:00 AM"]


def test_the_command_stops_and_names_the_option(tmp_path, capsys):
    file, book = tmp_path / "night.csv", tmp_path / "book.toml"
    file.write_text(night(above=["Watch error: 10"], time=ten_fast), "utf-8")
    command = ["import", str(file), "-o", str(book)]
    assert main(command) == 1 and not book.exists()
    assert "--answer 'line 5=clock.correction: 10 fast'" in capsys.readouterr().err
    assert main([*command, "--answer", "line 5=clock.correction: 10 fast"]) == 0
    assert result_deg(Book.from_text(book.read_text("utf-8"))) == pytest.approx(MARK_DEG, abs=1e-3)
