"""A user's own stars: from a table into the book, and from there through a whole night."""

import datetime as dt
import gzip
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import FK5, TETE, Distance, SkyCoord
from astropy.table import Table
from astropy.time import Time

from starpair.book.book import Book, open_book
from starpair.book.setup import book_setup
from starpair.cli.main import main
from starpair.errors import InputError
from starpair.exchange.star_columns import StarQuestion
from starpair.exchange.star_file import read_columns
from starpair.exchange.star_table import import_stars
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE
from starpair.planning.writing_rows import plan_into_book
from starpair.reduction.reducer import Reducer
from starpair.simulation.whole_night import simulated_night
from starpair.sky.catalogue import catalogue
from starpair.sky.places import apparent_place

STATION = {"name": "Pier", "latitude": "47 24 30", "longitude": "8 30 00", "height": 500}
PLAIN = "name,ra,dec,pmra,pmdec,mag\nA1,150.1234567,60.1234567,100,-50,8\n"
PLAIN_ANSWERS = {"epoch": "2000", "motion_unit": "mas/yr", "cos_dec": "yes"}


def gaia_table(count=4, dec=(-85, 85)):
    """The first star is as near and as fast as Barnard's."""
    random = np.random.default_rng(1)
    table = Table(
        {
            "source_id": 4472832130942575872 + np.arange(count),
            "ref_epoch": np.full(count, 2016.0) * u.yr,
            "ra": random.uniform(0, 360, count) * u.deg,
            "dec": random.uniform(*dec, count) * u.deg,
            "ra_error": np.full(count, 0.02) * u.mas,
            "parallax": random.uniform(5, 20, count) * u.mas,
            "pmra": random.normal(0, 80, count) * u.mas / u.yr,
            "pmdec": random.normal(0, 80, count) * u.mas / u.yr,
            "pmra_error": np.full(count, 0.03) * u.mas / u.yr,
            "radial_velocity": random.normal(0, 30, count) * u.km / u.s,
            "phot_g_mean_mag": random.uniform(7, 9, count) * u.mag,
        }
    )
    for key, value in {"parallax": 547, "pmdec": 10362, "radial_velocity": -110}.items():
        table[key][0] = value
    return table


def imported(path, text=None, book=None, **answers):
    if text is not None:
        path = path / "stars.csv"
        path.write_text(text, "utf-8")
    return import_stars(read_columns(path), path.name, book or Book.new(), answers, 2027)


def stars_of(found):
    return book_setup(Book.from_text(found.book.text).head).stars


def first_row(found):
    return found.book.get(("stars", "list", 0))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", ["votable", "fits", "ascii.ecsv", "ascii.csv"])
def test_directions_agree_with_astropy(tmp_path, form):
    table, path = gaia_table(), tmp_path / "stars"
    table.write(path, format=form)
    path.write_bytes(gzip.compress(path.read_bytes()))
    stars = stars_of(imported(path))
    indices = np.array([stars.find(f"gaia {number}").index for number in table["source_id"]])
    ra, dec, parallax, pm_ra, pm_dec, radial = (
        table[key].quantity for key in ("ra", "dec", "parallax", "pmra", "pmdec", "radial_velocity")
    )
    given = SkyCoord(
        ra, dec, Distance(parallax=parallax), pm_ra_cosdec=pm_ra, pm_dec=pm_dec,
        radial_velocity=radial, obstime=Time("J2016.0"),
    )  # fmt: skip
    for year in (1985.3, 2024.7):
        when = Time(year, format="jyear", scale="tt")
        moved = given.apply_space_motion(when)
        wanted = SkyCoord(moved.ra, moved.dec, moved.distance).transform_to(TETE(obstime=when))
        place = apparent_place(indices, when.mjd, stars.catalogue)
        found = SkyCoord(place.ra_rad * u.rad, place.dec_rad * u.rad, frame=TETE(obstime=when))
        assert found.separation(wanted).arcsec.max() < 0.01


def test_a_simbad_star_replaces_the_catalogues_under_both_names(tmp_path):
    text = (
        "main_id;ra;dec;pmra;pmdec;plx_value;V\n"
        "* alf Lyr;18 36 56.33635;+38 47 01.2802;200,94;286,23;130,23;0,03\n"
        "Dog;06 45 08.91728;-16 42 58.0171;-546,01;-1223,07;379,21;-1,46\n"
        "HD  999999;01 00 00.000;-00 30 00.00;1;1;;9\n"
    )
    stars = stars_of(imported(tmp_path, text))
    assert len(stars.catalogue.hip) == len(catalogue().hip) + 1
    assert stars.find("dog") == stars.find("Sirius")
    assert stars.own[stars.find("Vega").index].epoch == 2000
    assert stars.catalogue.pm_dec_mas[stars.find("Vega").index] == pytest.approx(286.23, abs=0.01)
    assert stars.own[stars.find("hd999999").index].dec_rad == pytest.approx(-0.5 * DEGREE)
    assert stars.complete("hd 99") == ["HD 999999"]


@pytest.mark.parametrize("key", PLAIN_ANSWERS)
def test_what_a_plain_table_leaves_open_is_asked(tmp_path, key):
    with pytest.raises(StarQuestion, match=f"--set {key}="):
        imported(tmp_path, PLAIN, **{k: v for k, v in PLAIN_ANSWERS.items() if k != key})


def test_answers_change_the_values(tmp_path):
    text = PLAIN.replace("150.1234567,60.1234567,100,-50", "10.0000001,60.0000001,0.1,-0.05")
    answers = {"epoch": "J1991.25", "motion_unit": "arcsec/yr", "cos_dec": "no"}
    with pytest.raises(StarQuestion, match="ra_unit"):
        imported(tmp_path, text, **answers)
    row = first_row(imported(tmp_path, text, ra_unit="hour", **answers))
    values = [row[key] for key in ("ra", "epoch", "pm_ra", "pm_dec")]
    assert values == pytest.approx([150, 1991.25, 50, -50])


def test_a_missing_motion_and_few_digits_count_in_the_error(tmp_path):
    text = "name,ra,dec,epoch,mag\nA1,10 00 00.000,+20 00 00,2000,8\n"
    with pytest.raises(StarQuestion, match="missing_motion"):
        imported(tmp_path, text)
    stars = stars_of(imported(tmp_path, text, missing_motion="zero"))
    sigmas = [stars.catalogue.sigma_rad(stars.find("A1").index, year) for year in (2000, 2030)]
    assert np.array(sigmas) / ARCSEC == pytest.approx([12**-0.5, 3.0], abs=0.02)


def test_other_frames_are_asked_about_and_converted(tmp_path):
    """Vega as FK4 has it, and the galactic pole."""
    text = "name,RA (B1950),Dec (B1950),pmra,pmdec,mag\nV1,18 35 14.655,+38 44 09.68,200,285,0\n"
    answers = PLAIN_ANSWERS | {"epoch": "B1950"}
    with pytest.raises(StarQuestion, match="frame"):
        imported(tmp_path, text, **answers)
    stars = stars_of(imported(tmp_path, text, frame="fk4", **answers))
    assert stars.find("V1").name == "Vega"
    text = "name,l,b,epoch,mag\nP,10.000000,89.000000,2000,9\n"
    with pytest.raises(StarQuestion, match="frame"):
        imported(tmp_path, text)
    row = first_row(imported(tmp_path, text, frame="galactic", missing_motion="zero"))
    wanted = SkyCoord(10 * u.deg, 89 * u.deg, frame="galactic").transform_to(FK5)
    assert SkyCoord(row["ra"] * u.deg, row["dec"] * u.deg).separation(wanted).arcsec < 0.05


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("A1", "Vega"), "stands elsewhere"),
        (PLAIN + "a 1,10.0,10.0,1,1,8\n", "listed twice"),
        (PLAIN.replace("60.1", "96.1"), "row 1: the place"),
        (PLAIN.replace("-50", "fast"), "row 1, pmdec"),
        (PLAIN.replace("pmdec", "pmdec (km)"), "no unit like"),
        (PLAIN.replace("ra,dec,", "ra (1900),dec (1900),"), "another equator"),
        (PLAIN + "B,1,1,1,1,1\n" * 5000, "more than 5000"),
        ("", "no stars"),
        ("<VOTABLE><RESOURCE>", "cannot be read"),
        ('<VOTABLE><STREAM href="rows.bin"/></VOTABLE>', "another file"),
    ],
    ids=range(10),
)
def test_bad_tables_are_refused_with_their_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        imported(tmp_path, text, **PLAIN_ANSWERS)


def test_two_books_in_threads_keep_their_own_stars(tmp_path):
    texts = [PLAIN.replace("60.1234567", f"{dec}.0000001") for dec in (10, 20)]
    books = [imported(tmp_path, text, **PLAIN_ANSWERS).book for text in texts]

    def declination(book):
        stars = book_setup(Book.from_text(book.text).head).stars
        return round(stars.catalogue.dec_rad[stars.find("A1").index] / DEGREE)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(declination, books * 3)) == [10, 20] * 3
    assert book_setup(Book.new().head).stars.known("A1") is None


def test_edits_keep_the_stars_and_comments_without_reading_them_again(tmp_path):
    text = imported(tmp_path, PLAIN, Book.new(station=STATION), **PLAIN_ANSWERS).book.text
    book = Book.from_text(
        text.replace("[stars]", "# mine\n[stars]") + "\n[clock] # old\nrate = 1\n"
    )
    edited = book.updated(("station",), {"name": "Roof"}).updated(("display",), {"angles": "gon"})
    assert book_setup(edited.head).stars is book_setup(book.head).stars
    assert "# mine\n[stars]" in edited.text and "# old" in edited.text
    for changed in (edited, edited.removed(("stars",)), edited.removed(("stars", "list", 0))):
        assert Book.from_text(changed.text).head.data == changed.head.data
    misspelt = Book.from_text(text.replace("pm_ra", "pmra"))
    assert "row 1: has the unknown key “pmra”" in book_setup(misspelt.head).notices[0].message


def test_a_talcott_night_on_faint_stars(tmp_path, capsys):
    table, path = tmp_path / "gaia.vot", tmp_path / "book.toml"
    gaia_table(1500, dec=(30, 65)).write(table, format="votable")
    path.write_text(
        Book.new(station=STATION, instrument={"micrometer_value": 60, "level_value": 1}).text,
        "utf-8",
    )
    assert main(["import", str(table), "--stars", "-o", str(path)]) == 0
    assert "epoch 2016, from the table" in capsys.readouterr().out
    book, _ = plan_into_book(
        METHODS, open_book(path), "talcott", dt.date(2024, 10, 2), max_magnitude=9.0, pairs=8
    )
    night = simulated_night(METHODS, programme=book, noise=False)
    path.write_text(night.book.text, "utf-8")
    rows = night.book.rows(("page", 0, "readings"))
    assert sum(row["star"].startswith("Gaia") for row in rows) >= 4  # it prefers bright ones
    reduced = Reducer(METHODS).page(open_book(path), 0)
    truth_rad = night.worlds[0].truth.site.latitude_rad
    assert reduced.reduction.results[0].value == pytest.approx(truth_rad, abs=0.03 * ARCSEC)
    assert not [notice for notice in reduced.reduction.notices if notice.level == "error"]


def test_imported_readings_may_name_an_own_star(tmp_path):
    """A name that ends in a number is not taken for a counted-up Vega, nor for a mark."""
    found = imported(tmp_path, PLAIN.replace("A1", "Vega 2"), **PLAIN_ANSWERS)
    path, readings = tmp_path / "book.toml", tmp_path / "readings.csv"
    path.write_text(found.book.text, "utf-8")
    readings.write_text("target,time,horizontal\nVega 2,20:00:00,10 00 00\nSpire,,20 00 00\n")
    assert main(["import", str(readings), "-o", str(path), "--date", "2024-10-02"]) == 0
    assert open_book(path).get(("page", 0, "readings", 0, "star")) == "Vega 2"


def test_a_votable_is_read_by_its_ucds_and_coordinate_system(tmp_path):
    text = """<VOTABLE version="1.3"><RESOURCE>
    <COOSYS ID="c" system="ICRS" epoch="J2015.5"/><TABLE>
    <FIELD name="x" ucd="pos.eq.ra;meta.main" ref="c" unit="rad" datatype="double"/>
    <FIELD name="y" ucd="pos.eq.dec;meta.main" ref="c" unit="deg" datatype="double"/>
    <FIELD name="p" ucd="pos.pm;pos.eq.ra" unit="arcsec.yr**-1" datatype="double">
    <DESCRIPTION>Motion, times cos(dec)</DESCRIPTION></FIELD>
    <FIELD name="q" ucd="pos.pm;pos.eq.dec" unit="mas/yr" datatype="double"/>
    <FIELD name="m" ucd="phot.mag;em.opt.V" datatype="float"/>
    <DATA><TABLEDATA>
    <TR><TD>1.00000001</TD><TD>-5.1234567</TD><TD>0.02</TD><TD>3</TD><TD>9</TD></TR>
    </TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"""
    row = first_row(imported(tmp_path, text))
    values = [row[key] for key in ("ra", "epoch", "pm_ra", "pm_dec", "magnitude")]
    assert values == pytest.approx([1 / DEGREE, 2015.5, 20, 3, 9])
    with pytest.raises(StarQuestion, match="FK4"):
        imported(tmp_path, text.replace("ICRS", "eq_FK4"))


def test_simbad_joined_to_gaia_is_not_taken_for_epoch_2000(tmp_path):
    text = "main_id,ra,dec,pmra,pmdec,phot_g_mean_mag\nA1,150.1234567,60.1234567,100,-50,8\n"
    with pytest.raises(StarQuestion, match="epoch"):
        imported(tmp_path, text)
