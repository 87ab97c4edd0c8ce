"""Azimuth pages with both circles read on the star, and pages of angles, made from astropy."""

import math

from support.observing import Theodolite, later, zenith_row

QUADRANTS = ("upper left", "lower right")


def altitude_page(scene, stars, limbs=(None, None), index=0.0, slow_s=0.0, on_mark=True, **how):
    """The mark, each star twice in each face, and the mark. `index` is the vertical circle's
    error in arcseconds, which the mark shows only `on_mark`."""
    theodolite = Theodolite(scene, **how)
    theodolite.mark(1)
    for star in stars:
        for k, face in enumerate((1, 2, 2, 1)):
            words, t = (limbs[k // 2] or "").split(), theodolite.t
            down = next((word for word in words if word in ("upper", "lower")), None)
            theodolite.star(star, face, limbs[k // 2])
            vertical = zenith_row(scene, star, t, face, index, limb=down, noise=theodolite.noise)
            row = theodolite.rows[-1]
            row |= {"vertical": vertical["vertical"], "time": later(row["time"], -slow_s)}
    theodolite.mark(2)
    if on_mark:
        theodolite.rows[0]["vertical"] = 90 + index / 3600
        theodolite.rows[-1]["vertical"] = 270 + index / 3600
    return theodolite.page | {"method": "azimuth-altitude"}


def as_angles(page, mark="Spire"):
    """A page of one set, with each star's reading less the mark's in that face."""
    zeros = {row["face"]: row["horizontal"] for row in page["readings"] if row.get("mark") == mark}
    rows = [dict(row) for row in page["readings"] if "star" in row]
    for row in rows:
        row |= {
            "mark": mark,
            "angle": math.fmod(row.pop("horizontal") - zeros[row["face"]] + 360, 360),
        }
    return page | {"readings": rows}
