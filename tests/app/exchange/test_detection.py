"""What is no known format is refused, and damage to a known one gives only a message."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

from starpair.cli import main
from starpair.errors import InputError
from starpair.exchange.formats.detection import read_source

CASES = Path(__file__).parents[2] / "support" / "cases"
FOREIGN = {
    "GPX": b'<?xml version="1.0"?>\n<gpx version="1.1">\n<wpt lat="47.1" lon="8.2"/>\n</gpx>',
    "LandXML": b'<LandXML><CgPoint name="1">10.5 20.5 3.5</CgPoint></LandXML>',
    "DXF": b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nPOINT\r\n 10\r\n1.5\r\n",
    "RINEX": b"     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n",
    "PDF": b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n\x00\x81\x01",
    "coordinates": b"1,5000.000,1000.000,100.000,PIN\n2,5012.345,1020.500,101.250,PIN\n",
    "list of coordinates": b"Point;East (m);North (m);Height\n1;10,5;20,5;3,0\n",
    "unknown format": b"K,A1,0.0,1.5\n" + b"M,7,1234567,900000,0.0,0.0,1,1,8,1,2,3,4,5,6\n" * 9,
    "unknown": b"79F1    1    MARK     0.0000    90.0000\n79F1    1    VEGA  12.5000    40.1000\n",
    "holds no readings": b"Dear all,\nthe night was cloudy.\n",
}


@pytest.mark.parametrize("cause", FOREIGN)
def test_a_foreign_file_is_refused_and_the_known_formats_are_named(tmp_path, capsys, cause):
    (tmp_path / "file").write_bytes(FOREIGN[cause])
    assert main(["import", str(tmp_path / "file"), "-o", str(tmp_path / "b.toml")]) == 1
    message = capsys.readouterr().err.rpartition("file: ")[2]
    assert cause in message
    assert "Leica GSI" in message
    assert not (tmp_path / "b.toml").exists()


@pytest.mark.parametrize(
    "text",
    [
        "Spire\t1\t\t335 09 31.4\nPolaris\t1\t23:56:40\t212 34 30.7\n",
        "1\t12.3456\t99.8765\t250.125\n2\t212.3456\t300.1235\t250.125\n",
        "1,3200.50,1600.25\n2,6000.75,4800.00\n",
        "1 1 335 09 31.4\n2 2 155 09 17.4\n",
        "Spire;335,1587\nTower;12,5\n",
    ],
)
def test_cells_without_headings_are_still_a_table(text):
    assert len(read_source(text).sheets[0].lines) == 2


@pytest.mark.parametrize("name", ["03c-*", "04-gsi*", "05c-*", "05e-*", "06-gsi*", "26-*"])
def test_damage_gives_readings_or_a_message(name):
    (path,) = CASES.glob(name)
    text, chance, read = path.read_text(), random.Random(name), 0
    for _ in range(100):
        at = chance.randrange(len(text))
        insert = "".join(chance.choices('09.,-+"<>&;( \t\nE²', k=chance.randrange(3)))
        with suppress(InputError):
            read += bool(read_source(text[:at] + insert + text[at + chance.randrange(4) :]).sheets)
    assert read
