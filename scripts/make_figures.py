"""Draw docs/figures: for each star method, its idea and its sign rules.

    python scripts/make_figures.py

East and south stars are red, as in the planner's diagrams. Small angles are drawn much too large.
"""

from collections.abc import Callable
from pathlib import Path

from svg_figure import BLUE, GREY, INK, PALE, RED, Figure, heading_of, towards

FIGURES = Path(__file__).parents[1] / "docs" / "figures"
SUN = "#e4ecf8"

# Panels that several figures share


def title(figure: Figure, x: float, words: str) -> None:
    figure.text(x + 16j, words, bold=True)


def from_above(figure: Figure, x: float) -> complex:
    """The horizon as on a map. Returns the zenith."""
    zenith = x + 158j
    title(figure, x, "Seen from above")
    figure.circle(zenith, 104)
    for k, letter in enumerate("NESW"):
        figure.line(zenith, zenith + towards(90 * k, 104), colour=PALE)
        figure.text(zenith + towards(90 * k, 116), letter, GREY)
    return zenith


def from_the_side(figure: Figure, name: str, left: str, right: str) -> complex:
    """A vertical plane through the observer, whose place is returned."""
    observer = 195 + 232j
    title(figure, observer.real, name)
    figure.arc(observer, 160, -90, 90)
    figure.line(observer - 160, observer + 160, colour=GREY)
    figure.line(observer, observer - 160j, colour=GREY, dashed=True)
    figure.text(observer - 172j, "zenith", GREY)
    figure.text(observer - 160 + 14j, left, GREY)
    figure.text(observer + 160 + 14j, right, GREY)
    return observer


def sight(
    figure: Figure, origin: complex, heading_deg: float, length: float, colour: str = INK
) -> complex:
    """A line of sight with a star at its end, which is returned."""
    star = origin + towards(heading_deg, length)
    figure.line(origin, star, colour=colour)
    figure.star(star, colour)
    return star


def meridian_pair(figure: Figure, south_deg: float, north_deg: float) -> None:
    observer, equator_deg = from_the_side(figure, "In the meridian", "S", "N"), -58
    figure.line(observer, observer + towards(equator_deg, 160), colour=GREY, dashed=True)
    figure.text(observer + towards(equator_deg, 160) - 24 - 18j, "equator", GREY)
    figure.angle(observer, 62, equator_deg, 0)
    figure.text(observer + towards(-44, 76), "φ", BLUE)
    figure.text(sight(figure, observer, -south_deg, 160, RED) - 30 - 18j, "south star", RED)
    figure.text(sight(figure, observer, north_deg, 160) + 30 - 18j, "north star")
    figure.angle(observer, 118, 0, -south_deg, "zₛ", RED)
    figure.angle(observer, 118, 0, north_deg, "zₙ", INK)


def equal_altitudes(figure: Figure, x: float, red_deg: float, black_deg: float) -> complex:
    zenith = from_above(figure, x)
    figure.circle(zenith, 66, BLUE)
    sight(figure, zenith, red_deg, 66, RED)
    sight(figure, zenith, black_deg, 66)
    figure.text(zenith - 32 - 76j, "equal z", BLUE)
    return zenith


def clamped_level(figure: Figure, x: float) -> None:
    title(figure, x, "The level")
    vial = x + 140j
    figure.box(vial, 150, 18, 9)
    figure.box(vial + 14, 60, 12, 6, BLUE, SUN)
    figure.line(vial + 14 - 16j, vial + 14 + 9j, colour=BLUE)
    figure.text(vial + 14 - 26j, "b", BLUE)
    figure.arrow(vial - 60 - 46j, vial + 60 - 46j)
    figure.text(vial - 62j, "numbers rise", BLUE)
    for side in (-50, 50):
        figure.line(vial + side + 9j, vial + side + 26j, colour=GREY)
    figure.box(vial + 38j, 150, 24)
    figure.box(vial - 83 + 38j, 16, 10)
    figure.text(vial - 62 + 64j, "eyepiece", GREY)
    figure.text(vial + 52 + 64j, "objective", GREY)


def two_faces(figure: Figure) -> None:
    title(figure, 550, "The vertical circle")
    for x, end_deg, words in ((470, 50, "face 1 reads z"), (630, -310, "face 2: 360° − z")):
        axis = x + 160j
        figure.line(axis, axis - 78j, colour=GREY, dashed=True)
        figure.text(axis - 90j, "Z₀", GREY)
        sight(figure, axis, 50, 84)
        figure.angle(axis, 48, 0, end_deg)
        figure.text(axis + 76j, words)


def tilted_axis(figure: Figure, x: float, high: str, name: str, seen: str) -> None:
    title(figure, x, seen)
    side = 1 if high == "right" else -1
    low_end = x - side * 75 + 175j
    figure.line(low_end, low_end + side * 150, colour=GREY, dashed=True)
    figure.line(low_end, low_end + towards(side * 74, 156), width=4)
    figure.angle(low_end, 128, side * 90, side * 74)
    figure.text(x - 70 + 191j, "left", GREY)
    figure.text(x + 66 + 191j, "right", GREY)
    figure.text(x + 96j, "the horizontal axis", GREY)
    figure.text(x + 226j, f"{high} end high:", BLUE)
    figure.text(x + 244j, f"{name} is positive", BLUE)


def field_of_view(figure: Figure, centre: complex, radius: float) -> None:
    figure.circle(centre, radius)
    figure.line(centre - radius, centre + radius)
    figure.line(centre - radius * 1j, centre + radius * 1j)


# The methods. Each draws its panels and returns its rules.


def azimuth(figure: Figure) -> list[str]:
    zenith = from_above(figure, 140)
    figure.text(sight(figure, zenith, 40, 104, RED) + 24 - 8j, "star", RED)
    mark = zenith + towards(130, 104)
    figure.line(zenith, mark)
    figure.mark(mark)
    figure.text(mark + 24 + 14j, "mark")
    figure.angle(zenith, 70, 0, 40, "A*", RED)
    figure.angle(zenith, 70, 40, 130, colour=INK)
    figure.text(zenith + towards(76, 87), "ΔH")
    figure.angle(zenith, 32, 0, 130, "A")
    tilted_axis(figure, 400, "right", "i", "Facing the star")
    title(figure, 615, "The Sun in the sky")
    figure.circle(615 + 25 + 140j, 25, BLUE, SUN)
    field_of_view(figure, 615 + 140j, 66)
    figure.text(615 + 226j, "the left limb:", BLUE)
    figure.text(615 + 244j, "A* is less than the centre's", BLUE)
    return [
        "A = A* + ΔH, where ΔH = H′(mark) − H′(star). The time gives A*.",
        "Azimuths count from north through east, and the circle counts clockwise.",
        "H′ = H − i cot z − c / sin z in face 1; the collimation c changes sign in face 2.",
    ]


def azimuth_altitude(figure: Figure) -> list[str]:
    zenith = from_above(figure, 185)
    pole, star = zenith - 78j, sight(figure, zenith, 104, 88, RED)
    figure.line(zenith, pole, star)
    figure.circle(pole, 2.5, INK, INK)
    figure.text(pole - 8 - 4j, "pole", anchor="end")
    figure.text(zenith - 6 + 13j, "zenith", anchor="end")
    figure.text(zenith - 6 - 38j, "90° − φ", anchor="end")
    figure.text(zenith + 36 - 48j, "90° − δ", anchor="start")
    figure.text(zenith + 40 + 23j, "z", RED)
    figure.angle(zenith, 22, 0, 104, "A*")
    title(figure, 530, "The Sun in the sky")
    figure.circle(530 + 30 + 170j, 30, BLUE, SUN)
    field_of_view(figure, 530 + 140j, 84)
    figure.text(530 + 244j, "“upper left”: the threads touch", BLUE)
    figure.text(530 + 262j, "the upper and the left edge", BLUE)
    return [
        "Three known sides give A*: under 180° east of the meridian, over 180° west of it.",
        "z = z′ + refraction − parallax ± semidiameter: plus for an upper limb.",
        "The mark: A = A* + H′(mark) − H′(star), clockwise from north.",
    ]


def zinger(figure: Figure) -> list[str]:
    equal_altitudes(figure, 140, 108, 252)
    title(figure, 392, "The threads, upright")
    field = 392 + 150j
    figure.circle(field, 76)
    for k in range(5):
        thread = field + (k - 2) * 20j
        figure.line(thread - 50, thread + 50, colour=PALE)
        figure.text(thread + 58, str(k + 1), GREY)
    for dx, way, colour, words in ((-24, -1, RED, "east rises"), (24, 1, INK, "west sinks")):
        figure.star(field + dx - way * 56j, colour)
        figure.arrow(field + dx - way * 56j, field + dx + way * 58j, colour)
        figure.text(field + 2 * dx + 96j, words, colour)
    clamped_level(figure, 618)
    return [
        "At each thread z₁ + μ b₁ = z₂ + μ b₂: a larger b means a telescope that points higher.",
        "Write the times as observed. The rising star meets the threads in reverse order.",
        "The clock's correction is true time minus reading: positive if the clock is slow.",
    ]


def pevtsov(figure: Figure) -> list[str]:
    zenith = equal_altitudes(figure, 185, 152, 28)
    figure.line(zenith + towards(28, 66), zenith + towards(152, 66), colour=GREY, dashed=True)
    figure.text(zenith + 86 - 80j, "north star, at A", anchor="start")
    figure.text(zenith + 86 + 80j, "south star, at 180° − A", RED, "start")
    figure.line(zenith + 82 - 78j, zenith + 42 - 62j, colour=PALE)
    figure.line(zenith + 82 + 78j, zenith + 42 + 62j, colour=PALE)
    clamped_level(figure, 570)
    return [
        "Both stars stand east of the meridian, or both west, mirrored in the east-west line.",
        "At each thread z₁ + μ b₁ = z₂ + μ b₂: a larger b means a telescope that points higher.",
        "If the north star has the larger b, the level adds to the latitude.",
    ]


def talcott(figure: Figure) -> list[str]:
    meridian_pair(figure, 29, 25)
    title(figure, 550, "The micrometer, against the sky")
    for x, eyepiece, way in ((475, "east", 1), (630, "west", -1)):
        field = x + 148j
        figure.circle(field, 62)
        figure.text(field - 74j, "north", GREY)
        figure.text(field + 74j, "south", GREY)
        figure.line(field - 60 + 12j, field + 60 + 12j)
        figure.star(field - 26 + 12j)
        figure.arrow(field + 8 - way * 44j, field + 8 + way * 44j)
        figure.text(field + 18 + way * 30j, "m", BLUE, "start")
        figure.text(field + 102j, f"eyepiece {eyepiece}")
    return [
        "φ = δₛ + zₛ = δₙ − zₙ, so φ = ½ (δₛ + δₙ) + ½ (zₛ − zₙ).",
        "zₛ − zₙ = R (m east − m west) + rₛ − rₙ, whichever star has the eyepiece east.",
        "Eyepiece east: a star further south reads more. If not, the micrometer's sense is −1.",
    ]


def time_zenith_distance(figure: Figure) -> list[str]:
    observer = from_the_side(figure, "Facing south", "E", "W")
    for side, colour, words in ((-1, RED, "rises, t < 0"), (1, INK, "sinks, t > 0")):
        star = sight(figure, observer, side * 45, 160, colour)
        figure.angle(observer, 84, 0, side * 45, "z", colour)
        figure.angle(observer, 176, side * 45 - 6, side * 45 + 6, colour=colour)
        figure.text(star + side * 26 - 44j, words, colour)
    two_faces(figure)
    return [
        "z gives the hour angle t, negative in the east. The sidereal time is α + t.",
        "V′ = V − μ b. Then z = V′ − Z₀ in face 1 and Z₀ − V′ in face 2, plus refraction in both.",
        "The clock's correction is true time minus reading: positive if the clock is slow.",
    ]


def latitude_zenith_distance(figure: Figure) -> list[str]:
    meridian_pair(figure, 32, 38)
    two_faces(figure)
    return [
        "In the meridian φ = δₛ + zₛ = δₙ − zₙ, with north latitudes and declinations positive.",
        "An error common to both z raises the one value and lowers the other, so it cancels.",
        "V′ = V − μ b. Then z = V′ − Z₀ in face 1 and Z₀ − V′ in face 2, plus refraction in both.",
    ]


def position(figure: Figure) -> list[str]:
    zenith = from_above(figure, 160)
    for k, distance in enumerate((70, 56, 76, 62, 72, 54, 78, 64)):
        sight(figure, zenith, 25 + 45 * k, distance, RED if k == 0 else GREY)
    title(figure, 510, "Position lines, north up")
    adopted, found = 530 + 125j, 456 + 173j
    for azimuth_deg, colour in ((25, RED), (115, GREY), (70, GREY)):
        along = towards(azimuth_deg + 90, 1)
        figure.line(found - 70 * along, found + 100 * along, colour=colour)
    to_star = towards(25, 1)
    foot = adopted + to_star * ((found - adopted) / to_star).real
    figure.line(adopted, adopted + 70 * to_star, colour=RED, dashed=True)
    figure.star(adopted + 70 * to_star, RED)
    figure.arrow(adopted, foot)
    figure.text((adopted + foot) / 2 + 10 + 4j, "l > 0", BLUE, "start")
    figure.circle(adopted, 3.5, INK, "#ffffff")
    figure.text(adopted + 12, "adopted position", anchor="start")
    figure.circle(found, 4, INK, INK)
    figure.text(found - 16 + 8j, "result", anchor="end")
    return [
        "Each star gives a line square to its azimuth; the station is where the lines meet.",
        "l = observed z − computed z. A positive l puts the line further from the star.",
        "Latitude is positive to the north, longitude to the east.",
    ]


def vertical_transit(figure: Figure) -> list[str]:
    zenith = from_above(figure, 185)
    figure.line(zenith + towards(208, 104), zenith + towards(28, 104), width=2)
    figure.star(zenith + towards(28, 86))
    figure.star(zenith + towards(208, 60), RED)
    mark = zenith + towards(56, 104)
    figure.line(zenith, mark, dashed=True)
    figure.mark(mark)
    figure.text(mark + 12 - 4j, "mark", anchor="start")
    figure.text(zenith + towards(28, 104) + 4 - 12j, "the instrument's vertical", anchor="start")
    figure.angle(zenith, 56, 0, 28, "a")
    figure.angle(zenith, 70, 28, 56, "ΔA")
    tilted_axis(figure, 560, "left", "the inclination", "Facing the mark")
    return [
        "The times of two stars, either side of the zenith, give the vertical's a = a₀ + da.",
        "A = a + ΔA. The link angle ΔA is positive if the mark lies to the right of the vertical.",
        "M′ is read in the position in which a mark further right reads more, M″ in the other.",
    ]


def meridian_finder(figure: Figure) -> list[str]:
    hour_angle_deg = (
        40  # of Polaris. Facing north it counts anticlockwise, right ascension clockwise.
    )
    to_polaris, to_more_ra = towards(-hour_angle_deg, 1), towards(90 - hour_angle_deg, 1)
    title(figure, 170, "Facing north")
    pole = 150 + 118j
    for step, name, label in (
        (52 * to_polaris, "Polaris", -14 - 18j),
        (towards(195 - hour_angle_deg, 140), "β UMi", 34),
    ):
        figure.text(sight(figure, pole, heading_of(step), abs(step)) + label, name)
    figure.circle(pole, 3, INK, INK)
    figure.text(pole - 10 + 8j, "pole", anchor="end")
    figure.text(pole - 28 - 12j, "p₁", BLUE)
    figure.text(pole + 18 + 76j, "p₂", BLUE)
    figure.angle(pole, 26, -hour_angle_deg, 195 - hour_angle_deg, "s")
    title(figure, 510, "Close to the pole")
    pole = 470 + 205j
    corner = pole + 62 * to_polaris
    aim = corner + 140 * to_more_ra
    figure.line(pole + 40j, pole - 160j, colour=PALE)
    figure.line(pole, pole + 150 * to_polaris, colour=GREY, dashed=True)
    figure.text(pole + 150 * to_polaris - 12j, "to Polaris", GREY)
    figure.angle(pole, 120, 0, -hour_angle_deg, "t", GREY)
    figure.arrow(pole, corner)
    figure.text((pole + corner) / 2 - 12 + 8j, "ξ", BLUE)
    figure.arrow(corner, aim)
    figure.text((corner + aim) / 2 + 14 + 6j, "η", BLUE)
    figure.circle(pole, 3, INK, INK)
    figure.text(pole - 8 + 12j, "pole", anchor="end")
    figure.circle(aim, 4, RED)
    figure.text(aim + 10, "the telescope's aim", RED, "start")
    below_aim = complex(aim.real, pole.imag + 30)
    figure.line(aim, below_aim, colour=RED, dashed=True)
    figure.arrow(pole + 30j, below_aim, RED)
    figure.text(below_aim + 8, "dA cos φ, to the east", RED, "start")
    return [
        "The prisms are cut for p₁, p₂ and s at one epoch. At any other, the aim misses the pole.",
        "ξ counts towards Polaris, and η a quarter turn clockwise from that.",
        "dA ≈ (η cos t − ξ sin t) / cos φ, and A = dA + H′(mark) − H′(pole).",
    ]


DRAWINGS: tuple[Callable[[Figure], list[str]], ...] = (
    azimuth,
    azimuth_altitude,
    zinger,
    pevtsov,
    talcott,
    time_zenith_distance,
    latitude_zenith_distance,
    position,
    vertical_transit,
    meridian_finder,
)


def main(folder: Path = FIGURES) -> None:
    folder.mkdir(exist_ok=True)
    for draw in DRAWINGS:
        figure = Figure()
        rules = draw(figure)
        file = folder / f"{draw.__name__.replace('_', '-')}.svg"
        file.write_text(figure.svg(rules), "utf-8", newline="\n")


if __name__ == "__main__":
    main()
