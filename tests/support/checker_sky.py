"""The checker's steps that the sheets of all star methods share."""

from support.checker import SECOND, Figure, acos, agree, atan2, centred, cos, read, sin, tan


def check_sidereal_time(sheet, column, sub=""):
    clock = column[f"U{sub}"] + column.term("Correction")
    if greenwich := sheet.given("θ₀"):
        sheet.says("θ = θ₀ + λ + 1.00273791 (U + u − T₀)")
        since = centred(clock - sheet.given("T₀").value)
        clock = greenwich + sheet.given("λ") + 1.00273791 * since
    agree(column[f"θ{sub}"], clock)


def check_hour_angle(sheet, column):
    check_sidereal_time(sheet, column)
    agree(column["t"], column["θ"] - column["α"])


def azimuth_of(latitude, dec, t):
    return atan2(-sin(t), cos(latitude) * tan(dec) - sin(latitude) * cos(t))


def zenith_distance_of(latitude, dec, t):
    return acos(sin(latitude) * sin(dec) + cos(latitude) * cos(dec) * cos(t))


def aberration(latitude, azimuth, z):
    """What it adds to the azimuth and to z."""
    size = read("0.32″") * cos(latitude)
    return size * cos(azimuth) / sin(z), size * sin(azimuth) * cos(z)


def parallax(horizontal, latitude, azimuth, z):
    """What it adds to the azimuth and to z."""
    v = read("0.0034") * sin(2 * latitude)
    return -horizontal * v * sin(azimuth) / sin(z), horizontal * (
        sin(z) + v * cos(azimuth) * cos(z)
    )


def check_small_terms(sheet, column, latitude, azimuth, z, *, of_z, divisor=1):
    """Check the small terms of z or of the azimuth, and return their sum. Curvature comes from
    the threads' times, which stand with the readings; it is checked by the sum."""
    sheet.says(
        "0.32″ cos φ sin A cos z to z, and 0.32″ cos φ cos A / sin z to A",
        "π (sin z + v cos A cos z) to z and −π v sin A / sin z to A, with v = 0.0034 sin 2φ",
    )
    terms = {
        "Diurnal aberration": aberration(latitude, azimuth, z),
        "Parallax": parallax(column.term("π"), latitude, azimuth, z),
    }
    checked = [column.check_term(name, both[of_z] / divisor) for name, both in terms.items()]
    return sum(checked) + column.term("Curvature")


def time_result(sheet, column, lack, pole="To the mean pole"):
    """The longitude or the clock correction, from what the hour angles lack."""
    text = sheet.prose + " ".join(cell[0] for cell in column.cells)
    if "u = starting u + " not in text:
        return sheet.given("λ") + lack + column.term(pole)
    return column.term("Starting u") + lack / (read("1.002738") if "/ 1.002738" in text else 1)


def result_of(reduction, index=0):
    """A result as the head of the sheet prints it, near enough: to 0.01″ or 0.001 s."""
    result = reduction.results[index]
    if result.quantity.unit == "s":
        return Figure(result.value * SECOND, 0.0005 * SECOND, result.label, True)
    return Figure(result.value, read("0.00″").slack, result.label, True)
