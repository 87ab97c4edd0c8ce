"""Leica IDX and Trimble JobXML, against values worked out from the formats' definitions."""

import datetime as dt

import pytest

from starpair.errors import InputError
from starpair.exchange.formats import xml_records
from starpair.exchange.formats.detection import read_source
from support.imports import imported, rows_of

IDX = """HEADER
UNITS
ANGULAR GRADS
LINEAR FOOT
TEMP FAHRENHEIT
PRESS MMHG
TIME MDY
END UNITS
END HEADER
DATABASE
POINTS(PointNo, PointID, East, North, Elevation, Code, Date, CLASS)
5, "20", , , , "Polaris", , MEAS;
END POINTS
END DATABASE
METEO
ELEMENTS(StnNo, StnID, Date, DryTemp, AtmPress, RefCoeff)
1, "A", , 50.0, 720.0, 0.13;
END ELEMENTS
END METEO
THEODOLITE
INSTRUMENTS(Name, TheoNo, EDMNo, V_TYPE)
"TC", 1, 0, ZENITH;
END INSTRUMENTS
SETUP
STN_NO 1
STN_ID "A 1"
INST_HT 5.0;
END SETUP
SLOPE(TgtNo, TgtID, Hz, Vz, SDist, RefHt, Date)
4, "Spire, north", 10.5, 100.0, 1000.0, 2.5, 08-10-2026/21:00:00.0;
5, "20", 250.25, 350.0, 0.0, 0.0, 08-10-2026/21:02:03.5;
END SLOPE
END THEODOLITE
"""


def test_idx_units_station_codes_times_and_weather():
    book = imported(IDX, method="latitude-zenith-distance").book
    mark, star = rows_of(book)
    assert (mark["mark"], star["star"], star["face"]) == ("Spire, north", "Polaris", 2)
    assert (star["time"], float(star["horizontal"])) == ("21:02:03.5", 250.25)
    assert book.get(("instrument", "circle_unit")) == "gon"
    assert book.get(("page", 0, "date")) == dt.date(2026, 8, 10)
    assert book.get(("page", 0, "weather")) == {"temperature": 10, "pressure": "720 mmHg"}
    assert read_source(IDX).sheets[0].survey.lines[0].cells[:4] == (
        "A 1",
        "1.524",
        "0.762",
        "304.8",
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("GRADS", "RADIANS", "line 3: ANGULAR"),
        ("ANGULAR GRADS", "", "line 30: .* ANGULAR"),
        ("FOOT", "CHAIN", "line 4: LINEAR"),
        ("MDY", "YMD", "line 30: .* order YMD"),
        ("ZENITH", "HORIZON", "line 22: V_TYPE"),
    ],
)
def test_an_idx_setting_that_is_not_understood_stops_the_import(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_source(IDX.replace(old, new))


def record(kind, ident="0", stamp="2026-08-10T21:00:00", **values):
    inner = "".join(f"<{key}>{value}</{key}>" for key, value in values.items())
    return f'<{kind}Record ID="{ident}" TimeStamp="{stamp}">{inner}</{kind}Record>'


def point(name, hz="10.5", face="Face1", **more):
    circle = f"<HorizontalCircle>{hz}</HorizontalCircle><VerticalCircle>90</VerticalCircle>"
    circle += f"<EDMDistance>100</EDMDistance><Face>{face}</Face>"
    return record("Point", Name=name, Circle=circle, **more)


def job(*records, end="\n"):
    return end.join(["<JOBFile><FieldBook>", *records, "</FieldBook></JOBFile>"])


def test_jobxml_has_degrees_and_metres_whatever_was_shown():
    text = job(
        record("Units", AngleUnits="Gons", DistanceUnits="USSurveyFeet"),
        record("TimeZone", ZoneName="NDT", HoursToUTC="2.5"),
        record("Atmosphere", "a", Pressure="950", Temperature="-3", PPM="20"),
        record("Station", "s", StationName="A", TheodoliteHeight="1.5", AtmosphereID="a"),
        record("Target", "t", PrismConstant="-0.03", TargetHeight="2"),
        point("Spire", "1.05E1", StationID="s", TargetID="t"),
        point("Wrong", Deleted="true"),
        point("Tree", Method="AngleOffset"),
    )
    result = imported(text, method="latitude-zenith-distance")
    assert [(row["mark"], float(row["horizontal"])) for row in rows_of(result.book)] == [
        ("Spire", 10.5)
    ]
    assert result.book.get(("clock", "utc_offset")) == "-02:30"
    assert result.book.get(("page", 0, "weather", "temperature")) == -3
    assert [line.number for line in result.skipped] == [8, 9]
    assert read_source(text).sheets[0].survey.lines[0].cells[:4] == ("A", "1.5", "2", "99.972")


def test_a_station_or_a_new_orientation_begins_a_jobxml_set_up():
    stations = [record("Station", name, StationName=name) for name in "AB"]
    shots = [point("1", StationID=s, BackBearingID=b) for s, b in ("A1", "A1", "A2", "B3")]
    sheets = read_source(job(*stations, *shots)).sheets
    assert [(s.station, len(s.lines)) for s in sheets] == [("A", 2), ("A", 1), ("B", 1)]


def test_a_compensator_noted_as_off_counts_as_a_plate_level():
    note = record("Note", Notes="<Note>Compensator disabled</Note>")
    assert imported(job(note, point("1"))).book.get(("instrument", "levelling")) == "plate"


def test_jobxml_on_one_long_line():
    assert len(rows_of(imported(job(*map(point, range(80)), end="")).book)) == 80


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (job(point("1", face="Both")), "line 2: Face"),
        (job(point("1", hz="NaN")), "line 2: .* not a number"),
        (job(point("1", StationID="9")), "line 2: the station record"),
        (job(point("1"))[:-9], "line 3: the XML is damaged"),
        (job("<a>" * 15 + "</a>" * 15), "nested more than 16"),
        (job(point("x" * 10_001)), "10000 characters"),
        (job("<a/>" * 101), "100 XML elements"),
        ('<!DOCTYPE JOBFile [<!ENTITY a "b">]>' + job(point("&a;")), "entities"),
    ],
    ids=range(8),
)
def test_jobxml_that_is_not_understood_or_passes_a_limit(monkeypatch, text, cause):
    monkeypatch.setattr(xml_records, "MOST_ELEMENTS", 100)
    with pytest.raises(InputError, match=cause):
        read_source(text)
