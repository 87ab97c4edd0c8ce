import json
import os
import subprocess
import sys

import pytest

import starpair
import starpair_data
from starpair.cli import main
from support.books import example_path

HAMBURG = example_path("hamburg-1904-equal-altitudes")


def run(capsys, *words):
    status = main([str(word) for word in words])
    return status, *capsys.readouterr()


def spoilt(tmp_path, old, new):
    text = HAMBURG.read_text("utf-8")
    assert old in text
    (tmp_path / "book.toml").write_text(text.replace(old, new), "utf-8")
    return tmp_path / "book.toml"


def test_the_json_has_the_documented_shape(capsys):
    status, out, _ = run(capsys, "reduce", HAMBURG, "--json")
    found = json.loads(out)
    page = found["pages"][1]
    result = page["results"]["clock_correction"]
    assert (status, page["method"], page["date"], page["warnings"]) == (
        0,
        "zinger",
        "1904-07-12",
        [],
    )
    assert (result["value"], result["sigma"]) == pytest.approx((129.961, 0.018), abs=0.001)
    assert (result["unit"], page["singles"][0]["label"], page["singles"][0]["used"]) == (
        "s",
        "237",
        True,
    )
    assert found["station"]["latitude"]["value"] == pytest.approx(53.5478, abs=0.0001)
    assert found["station"]["longitude"]["adopted"] is True
    assert found == starpair.reduce_book(HAMBURG)


@pytest.mark.parametrize(
    "path", sorted(starpair_data.EXAMPLES.glob("*.toml")), ids=lambda p: p.stem
)
@pytest.mark.parametrize("places", ["book", "catalogue"])
def test_every_example_reduces_without_error(capsys, path, places):
    assert run(capsys, "reduce", path, "--places", places)[::2] == (0, "")
    found = starpair.reduce_book(path, places=places)
    assert all(page["results"] for page in json.loads(json.dumps(found, allow_nan=False))["pages"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("18 28 36.1", "18 60 36.1", "page 1, row 2: times: “18 60 36.1” has 60 minutes"),
        ('star = "mu Her"', 'star = "mu Hre"', "page 1, row 2: unknown star “mu Hre”"),
        ('star = "mu Her",', 'star = "mu Her"', "page 1, row 2: line 35 is not valid TOML"),
        ("date = 1904-07-01", "", "page 1: needs date"),
        ("18 28 36.1", "28 36.1", "page 1, row 2: one thread time must be complete"),
        ('"29 27.1", ', "", "page 1, row 2: has 4 of its partner's 5 threads"),
        ('"pevtsov"', '"pevtzov"', "page 1: unknown method “pevtzov”; did you mean “pevtsov”?"),
        (
            "{ correction",
            "{ corection",
            "clock: unknown key “corection”; did you mean “correction”?",
        ),
        ("1904-07-01", '"01/07/1904"', "page 1: date: the date “01/07/1904” is ambiguous"),
    ],
)
def test_a_fault_is_named_once_and_the_other_page_still_reduces(
    capsys, tmp_path, old, new, message
):
    path = spoilt(tmp_path, old, new)
    status, out, err = run(capsys, "reduce", path)
    assert (status, len(err.splitlines())) == (1, 1)
    assert str(path) in err and message in err
    assert "+2 m 09.96 s" in out


def test_a_bad_constant_stops_the_pages_that_need_it(capsys, tmp_path):
    status, out, err = run(capsys, "reduce", spoilt(tmp_path, "4.399", '"4.3.99"'), "--json")
    assert (status, len(err.splitlines())) == (1, 1)
    assert [page["results"] for page in json.loads(out)["pages"]] == [{}, {}]


def test_a_missing_file(capsys, tmp_path):
    status, _, err = run(capsys, "reduce", tmp_path / "none.toml")
    assert status == 1 and "none.toml: cannot be read" in err


def test_reducing_loads_neither_qt_nor_astropy():
    code = f"import sys, starpair; starpair.reduce_book({str(HAMBURG)!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"PySide6", "astropy", "matplotlib", "scipy"} & set(loaded)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_says_so_in_one_line():
    bare = {
        k: v
        for k, v in os.environ.items()
        if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    done = subprocess.run(
        [sys.executable, "-m", "starpair"], env=bare, capture_output=True, text=True
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "no display" in done.stderr or "apt-get install" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are freedesktop's")
def test_the_desktop_entry_starts_this_installation(capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert run(capsys, "--desktop-entry")[0] == 0
    entry = (tmp_path / "applications/starpair.desktop").read_text("utf-8")
    assert f'Exec="{sys.executable}" -m starpair %f' in entry
    assert f"Icon={starpair_data.ICON}" in entry
