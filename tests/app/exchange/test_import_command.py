import pytest

from starpair.book.book import open_book
from starpair.cli import main
from support.imports import NIGHT, POINTINGS, miss_arcsec, table_text

SETTINGS = [word for key, text in NIGHT.items() for word in (f"--{key.replace('_', '-')}", text)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "night.csv").write_text("A title\n" + table_text())
    return tmp_path


def test_numbered_points_and_a_stopwatch(folder):
    rows = [(str(n), "x", face, hz) for n, (_, face, _, hz) in enumerate(POINTINGS)]
    (folder / "points.txt").write_text(table_text("", rows, "\t"))
    (folder / "watch.txt").write_text("1:40.35\n1:30\n1:30\n1:30\n")
    words = ["import", "points.txt", "-o", "book.toml", "--columns", "point,-,face,hz", *SETTINGS]
    words += ["--rename", "1-4=Polaris", "--rename", "0,5=Spire"]
    assert main([*words, "--stopwatch", "watch.txt", "--start", "23:55:00", "--laps"]) == 0
    assert miss_arcsec(open_book("book.toml")) < 0.02


def test_a_second_import_adds_a_page_and_keeps_the_rest(folder, capsys):
    assert main(["import", "night.csv", "-o", "book.toml", *SETTINGS]) == 0
    before = "# my remark\n" + (folder / "book.toml").read_text()
    (folder / "book.toml").write_text(before)
    assert main(["import", "night.csv", "-o", "book.toml", "--date", "2026-08-10"]) == 0
    assert (folder / "book.toml").read_text().startswith(before)
    assert miss_arcsec(open_book("book.toml")) < 0.02
    report = capsys.readouterr().out
    assert "page 2: azimuth, 2026-08-10, 6 rows" in report
    assert "line 1: above the readings: A title" in report


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.csv"], "absent.csv: cannot be read"),
        (["night.csv", "--date", "01/02/2026"], "ambiguous"),
        (["night.csv", "--method", "azimut"], "did you mean “azimuth”"),
        (["night.csv", "--set", "lattitude=3"], "did you mean “station.latitude”"),
        (["night.csv", "--columns", "a,b"], "2 columns are named"),
        (["night.csv", "--rename", "7"], "not a renaming"),
        (["night.csv", "--part", "2"], "no part 2"),
        (["night.csv", "--laps"], "--stopwatch"),
    ],
)
def test_bad_input_gives_one_line_and_no_book(folder, capsys, words, cause):
    assert main(["import", *words, "-o", "book.toml"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (folder / "book.toml").exists()


def test_a_file_that_is_no_book_is_left_alone_and_a_dry_run_writes_nothing(folder):
    (folder / "letter.txt").write_text("Dear all")
    assert main(["import", "night.csv", "-o", "letter.txt"]) == 1
    assert (folder / "letter.txt").read_text() == "Dear all"
    assert main(["import", "night.csv", "-o", "book.toml", "--dry-run"]) == 0
    assert not (folder / "book.toml").exists()


@pytest.mark.parametrize(
    ("facts", "warning"),
    [
        ("Station: TOWER\nLatitude: 47 24 00\nLongitude: 8 30 00\n", ""),
        ("Station: Hill\n", "another station, “Hill”."),
        ("Latitude: 47 24 30\nLongitude: 9 30 25\n", "another station, 75 km away."),
    ],
)
def test_readings_of_another_station_are_warned_of(folder, capsys, facts, warning):
    assert main(["import", "night.csv", "-o", "book.toml", "--station", "Tower", *SETTINGS]) == 0
    (folder / "other.csv").write_text(facts + table_text())
    assert main(["import", "other.csv", "-o", "book.toml"]) == 0
    errors = capsys.readouterr().err
    assert warning in errors if warning else not errors


def test_a_date_that_overrides_the_files_own_is_reported(tmp_path, capsys):
    file = tmp_path / "fix.csv"
    file.write_text("Date: 2024-09-08\nStar,Time,Hz\nPolaris,20:33:00,35 43 11.8\n")
    main(["import", str(file), "-o", str(tmp_path / "b.toml"), "--date", "2024-10-08"])
    assert "dated 2024-09-08, but 2024-10-08" in capsys.readouterr().out
