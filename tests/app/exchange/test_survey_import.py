"""Instrument files and tables as survey pages, against a network of known shape."""

import pytest

from starpair.exchange.export_readings import readings_csv
from starpair.exchange.questions import OpenQuestions
from starpair.notation.printing import Units
from starpair.station.book_reduction import reduce_book
from support import survey_files
from support.imports import imported, rows_of
from support.survey_files import FOOT_M, GIVEN, TRUTH

MODE = "MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\n"


def directions(text, **options):
    return imported(text, method="directions", **options)


def places(book):
    points = reduce_book(book).network.points
    keys = ("east", "north", "height")
    return {name: [point.coordinates[key].value for key in keys] for name, point in points.items()}


def values(result, key):
    """A column of the first page, as the method reads it."""
    field = next(field for field in result.parts[0].method.columns if field.key == key)
    found = [field.kind.read(field.raw(row), Units()) for row in rows_of(result.book)]
    return [value[0] if field.kind.many else value for value in found]


@pytest.mark.parametrize("writer", survey_files.WRITERS)
def test_every_format_gives_back_the_network(writer):
    result = directions("\n".join(writer()))
    assert not result.problems
    assert list(result.book.table(("points",))) == list(GIVEN)
    assert len({row["set"] for row in rows_of(result.book) if "set" in row}) == 4
    assert places(result.book) == {n: pytest.approx(p, abs=0.001) for n, p in TRUTH.items()}


def test_exported_readings_come_back_with_their_points_and_settings():
    book = directions("\n".join(survey_files.rw5())).book.updated((), {"network.refraction": 2})
    again = imported(readings_csv(book)).book
    assert again.table(("network",)) == {"refraction": 2}
    assert places(again) == places(book)


@pytest.mark.parametrize(
    ("shots", "starts"),
    [
        ("B0 C50 C230 B180 B0 C50 C230 B180", [0, 4]),
        ("B0 C50 C230 B180 B180 C230 C50 B0", [0, 4]),
        ("B0 C50 B0 B180 C230 B180", [0]),
        ("B0 C50 B0 D70", [0]),
        ("B0 C50 B90 D160", [0, 2]),
    ],
)
def test_a_new_round_or_zero_is_a_new_set(shots, starts):
    lines = [
        f"SS,OPA,FP{shot[0]},AR{shot[1:]},ZE{270 if int(shot[1:]) >= 180 else 90}"
        for shot in shots.split()
    ]
    rows = rows_of(directions(MODE + "\n".join(lines)).book)
    assert [k for k, row in enumerate(rows) if "set" in row] == starts


@pytest.mark.parametrize(
    ("given", "held"),
    [
        ("SP,PNB,N 200,E 100,EL10", {"A": 3, "B": 3}),
        ("SP,PNB,N 200,E 100,EL0", {"A": 3, "B": 2}),
        ("SP,PNB,N 0,E 0,EL0", {"A": 1}),
        ("SP,PNB,N 1100,E 100,EL10", {"A": 1, "B": 1}),
        ("SP,PNB,N 100,E 100,EL25", {}),
        ("SP,PNB,N 200,E 100\nSP,PNB,N 100,E 200", {"A": 1}),
    ],
)
def test_placeholders_and_contradictions_are_not_held(given, held):
    text = f"{MODE}{given}\nOC,OPA,N 100,E 100,EL10\nSS,OPA,FPB,AR0,ZE90,SD100"
    points = directions(text).book.table(("points",))
    assert {name: len(point) for name, point in points.items()} == held


def test_one_known_station_is_oriented_as_the_instrument_was():
    lines = ["OC,OPA,N 100,E 100,EL10", "SS,OPA,FPB,AR0,ZE90,SD50", "SS,OPA,FPC,AR90,ZE90,SD20"]
    text = MODE + "\n".join([*lines, "SP,PNB,N 100,E 150"])
    book = directions(text, settings={"azimuth_from": "south"}).book
    assert list(book.table(("points",))) == ["A"]
    assert places(book)["C"] == pytest.approx([100, 80, 10], abs=0.001)


def test_a_collectors_placeholders_and_garbled_shots_are_no_readings():
    lines = ["BD,OPA,FPB,AR0,ZE90.0000,SD0.000", "FD,OPA,FPX,AR7,ZE-12.3000,SD90.1"]
    lines.append("SS,OPA,FPB,AR0,ZE92,SD50")
    row, _ = rows_of(directions(MODE + "\n".join(lines)).book)
    assert (row["mark"], row.keys() & {"vertical", "slope_distance"}) == ("B", set())


def test_a_local_network_is_not_lost_to_a_first_set_of_one_pointing():
    lines = ["SS,OPA,FPB,AR0,ZE90", "BK,OPA,BP,BC0", "SS,OPA,FPC,AR90,ZE90,SD20"]
    network = reduce_book(directions(MODE + "\n".join(lines)).book).network
    assert network.points["C"].plan_m == pytest.approx((20, 0), abs=0.001)


def test_a_free_station_is_not_held():
    lines = ["SP,PNA,N 100,E 100", "SP,PNB,N 200,E 200", "OC,OPS,N 100.02,E 200.03"]
    lines += ["SS,OPS,FPA,AR0,ZE90,SD100", "SS,OPS,FPB,AR90,ZE90,SD100"]
    assert list(directions(MODE + "\n".join(lines)).book.table(("points",))) == ["A", "B"]


def test_a_check_under_a_new_number_is_pointed_out_and_can_be_renamed():
    text = f"{MODE}SS,OP1,FP2,AR0,ZE90,SD50\nSS,OP2,FP3,AR0,ZE90,SD50\nSS,OP3,FP9,AR0,ZE90,--CK 1"
    assert any(remark.endswith("9=1") for remark in directions(text).remarks)
    assert rows_of(directions(text, rename="9=1").book)[-1]["mark"] == "1"


@pytest.mark.parametrize(
    ("text", "method", "key", "expected"),
    [
        ("From,To,BS (ft),FS (ft)\nA,B,5,2", "levelling", "fore", [2 * FOOT_M]),
        ("From,To,BS,FS\n,,ft,ft\nA,B,5,2", "levelling", "back", [5 * FOOT_M]),
        ("From,To,dH (mm)\nA,B,-250", "levelling", "difference", [-0.25]),
        ("Units: US ft\nFrom,To,Length\nA,B,3937", "base-line", "distance", [1200]),
        ("Station,Target,Hz,HD ft\nA,Mira,10,100", "directions", "distance", [30.48]),
        ("HT (ft): 5\nFrom,To,Hz,V,SD\nA,B,1,90,9", "directions", "target_height", [1.524]),
        ("Stn,BS,FS,Hz,HD\nA,B,C,90 00 00,10", "directions", "backsight", ["B"]),
        (
            "Station,Time,Aneroid (mmHg),Temp (F),Base pressure\nA,10:00,750,50,1000",
            "barometric-heights",
            "temperature",
            [10],
        ),
    ],
)
def test_usual_headings_find_their_page_and_unit(text, method, key, expected):
    result = imported(text)
    assert (result.parts[0].method.name, result.problems) == (method, [])
    assert values(result, key) == pytest.approx(expected)


def test_a_level_book_has_a_line_for_each_point():
    text = "Point,BS,IS,FS,RL\nBM,1.5,,,10\nP,,1.1,,10.4\nTP,2.0,,0.5,11\n"
    text += "End,,,1.2,11.8\nSum,3.5,,1.7,"
    result = imported(text, method="levelling")
    assert list(
        zip(*(values(result, key) for key in ("from", "to", "back", "fore")), strict=True)
    ) == [
        ("BM", "P", 1.5, 1.1),
        ("BM", "TP", 1.5, 0.5),
        ("TP", "End", 2.0, 1.2),
    ]


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        ("From,To,Hz,V,SD (ft),HT\nA,B,1,90,100,5", "column 6"),
        ("From,To,Hz,V,Dist\nA,B,1,80,100", "column 5"),
        ("From,To,Hz,V,SD,Offset\nA,B,1,80,100,0.25", "column 6"),
        ("From,To,Hz,V,SD (chains)\nA,B,1,80,100", "column 5"),
        ("Prism constant: -30\nFrom,To,Hz,V,SD\nA,B,1,80,100", "line 1"),
        ("Mill traverse, feet\nFrom,To,Hz,V,SD\nA,B,1,80,100", "line 1"),
    ],
)
def test_what_may_change_a_length_is_asked_about(text, subject):
    with pytest.raises(OpenQuestions) as error:
        directions(text)
    (question,) = error.value.questions
    assert question.subject == subject
    assert directions(text, answers={subject: question.answers[0].value}).parts
