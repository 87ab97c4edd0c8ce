"""A depth as a chart writes it, always rounded to the safe side."""

from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array, Floats

_WHOLE_FROM_DM = 310  # from 31 m, charts give whole metres
_SLACK_DM = 1e-5  # so that 8.2 − 3.1, which is 5.0999… in binary, stays 5.1


class Figure(NamedTuple):
    """`tenths` is set as a subscript, and is empty for none. If the ground `dries`, the figure is
    its height above the datum, and the metres are underlined."""

    metres: str
    tenths: str
    dries: bool


def charted_dm(depths_m: Floats) -> Array:
    """In decimetres. Depths are rounded down, and so drying heights, which are negative, up."""
    tenths = np.floor(np.asarray(depths_m) * 10 + _SLACK_DM).astype(int)
    return np.where(tenths >= _WHOLE_FROM_DM, tenths // 10 * 10, tenths)


def figure(depth_dm: int) -> Figure:
    metres, tenths = divmod(abs(depth_dm), 10)
    return Figure(str(metres), str(tenths) if tenths else "", depth_dm < 0)


def depth_text(depth_m: float) -> str:
    """The figure in words, as in "4.2 m" or "dries 0.9 m"."""
    depth_dm = int(charted_dm(depth_m))
    return f"dries {-depth_dm / 10:.1f} m" if depth_dm < 0 else f"{depth_dm / 10:g} m"
