"""The manual is whole: every link leads somewhere, and every method has its page."""

import pkgutil
import runpy
import tomllib

import pytest

from starpair.methods.registry import METHODS
from starpair.reduction.method import Need
from starpair_ui.manual import topics
from starpair_ui.manual.pages import Manual, Page, resolve
from starpair_ui.manual.pictures import load_picture


@pytest.fixture(scope="module")
def manual():
    return Manual()


def exists(manual, place):
    path, _, anchor = place.partition("#")
    if path not in manual.pages:
        is_shipped = path.startswith("docs/")
        return is_shipped and not load_picture(manual.folder / path, 200, 13, 1.0).isNull()
    return not anchor or anchor in [section.anchor for section in manual.pages[path].sections]


def test_every_link_and_picture_resolves(manual):
    links = [(page.path, link) for page in manual.pages.values() for link in page.targets()]
    inner = [(path, link) for path, link in links if not link.startswith("https://")]
    assert len(inner) > 80
    assert not [each for each in inner if not exists(manual, resolve(*each) or "")]


def test_every_method_has_a_page(manual):
    assert not [name for name in METHODS if not manual.place_of_method(name)]
    assert manual.place_of_method("zinger") == "docs/methods/zinger.md"
    assert manual.place_of_method("azimuth") == "docs/methods/azimuth.md"
    assert manual.place_of_method("azimuth-altitude").startswith("docs/methods/azimuth.md#without")


def test_every_star_method_shows_its_figure(manual):
    for name, method in METHODS.items():
        path = manual.place_of_method(name).partition("#")[0]
        if Need.SKY in method.needs and not path.endswith("instrument-constants.md"):
            assert f"../figures/{name}.svg" in manual.pages[path].targets()


def test_the_figures_are_those_that_the_script_draws(manual, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(manual.folder / "scripts")
    runpy.run_path(str(manual.folder / "scripts/make_figures.py"))["main"](tmp_path)
    drawn, kept = (
        {file.name: file.read_text("utf-8") for file in folder.iterdir()}
        for folder in (tmp_path, manual.folder / "docs/figures")
    )
    assert drawn == kept


def test_every_topic_names_a_part_of_the_window_and_a_place(manual):
    for part, place in topics.TOPICS.items():
        assert pkgutil.resolve_name(part)
        assert place is None or exists(manual, place), place
    assert exists(manual, topics.WITHOUT_A_PAGE)


def test_the_wheel_takes_the_manual_to_where_the_program_looks(manual):
    project = tomllib.loads((manual.folder / "pyproject.toml").read_text("utf-8"))
    taken = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert taken == {name: f"starpair_ui/manual/text/{name}" for name in ("README.md", "docs")}


def test_anchors_are_those_of_github():
    page = Page("a.md", "# The star's `time-signal`: 5″\n## Keys\n```\n# no heading\n```\n## Keys")
    assert [s.anchor for s in page.sections] == ["the-stars-time-signal-5", "keys", "keys-1"]


@pytest.mark.parametrize("link", ["https://example.org/a.md", "//example.org", "/a", "../../a.md"])
def test_an_outside_link_is_no_place(link):
    assert resolve("docs/window.md", link) is None


def test_search_puts_headings_first_and_takes_words_from_the_title(manual):
    assert manual.search("PEVTSOV")[0][0].path == "docs/methods/pevtsov.md"
    assert ("docs/methods/zinger.md", "keys") in [
        (page.path, section.anchor) for page, section in manual.search("zinger level_sense")
    ]
    assert not manual.search("xyzzy (")
