"""Whether a row's star could be observed then, and its limb in that way."""

from collections.abc import Iterator, Sequence

from starpair.errors import Notice
from starpair.notation.constants import Array
from starpair.reduction.columns import limb_sign
from starpair.reduction.page import Page, Row
from starpair.sky.refraction import RELIABLE_RAD, SET_RAD


def check_heights(
    page: Page, rows: Sequence[Row], zenith_rad: Array, refracted: bool
) -> Iterator[Notice]:
    """Warn of a star that was below the horizon or, if refraction counts, too low to trust it."""
    for row, z in zip(rows, zenith_rad.tolist(), strict=True):
        if row.use and z > SET_RAD:
            message = (
                f"{row.star.name} is below the horizon then; check the name, date, time and zone"
            )
            yield Notice.warning("below-horizon", message, row.index, "star")
        elif row.use and refracted and z > RELIABLE_RAD:
            message = (
                f"at z = {page.units.angle(z, -2)} the refraction is uncertain by seconds of arc"
            )
            yield Notice.warning("low-star", message, row.index, "vertical")


def check_limbs(rows: Sequence[Row], limbs: tuple[str, str]) -> Iterator[Notice]:
    """A limb that the circle in use cannot tell from the centre is likely the wrong word."""
    for row in rows:
        off_centre = row.star.is_sun and row["limb"] not in (None, "centre")
        if row.use and off_centre and not limb_sign(row["limb"], limbs):
            message = (
                f"the {row['limb']} limb counts as the centre here; was it {' or '.join(limbs)}?"
            )
            yield Notice.warning("other-limb", message, row.index, "limb")
