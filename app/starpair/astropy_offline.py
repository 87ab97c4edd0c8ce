"""Using astropy without letting it reach for the network."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def astropy_offline() -> Iterator[None]:
    """astropy would fetch newer IERS and leap-second tables unasked. The settings are put back
    afterwards, since a calling script may have its own.

    Never ask astropy for UT1: its default table is wrong before 1973. `sky.earth` has it.
    """
    from astropy.utils import data, iers

    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        data.conf.set_temp("allow_internet", False),
    ):
        yield
