"""HR numbers, and the Sun and Polaris in other languages."""

import pytest

from starpair.reduction.columns import on_sun
from starpair.sky.catalogue import catalogue
from starpair.sky.names import UnknownStar, find_star, known_star

# Polaris, Sirius, Vega, σ Oct, Castor, Mizar; then the pairs α Cen, β Cyg and 61 Cyg.
HIP_BY_HR = {
    424: 11767, 2491: 32349, 7001: 91262, 7228: 104382, 2891: 36850, 5054: 65378,
    5459: 71683, 5460: 71681, 7417: 95947, 7418: 95951, 8085: 104214, 8086: 104217,
}  # fmt: skip


def test_well_known_hr_numbers():
    for hr, hip in HIP_BY_HR.items():
        assert find_star(f"HR {hr}").hip == find_star(f"bs{hr}").hip == hip


def test_no_number_is_given_twice():
    numbers = [number for number in catalogue().hr.tolist() if number]
    assert len(numbers) == len(set(numbers)) > 8000


@pytest.mark.parametrize("name", ["HR 0", "HR 9999", "HR 5055"])
def test_a_companion_or_an_unused_number_is_unknown(name):
    with pytest.raises(UnknownStar):
        find_star(name)


def test_names_in_other_languages():
    for name in (
        "north star",
        "Nordstern",
        "Estrella Polar",
        "ETOILE POLAIRE",
        "Полярная",
        "北極星",
    ):
        assert find_star(name).name == "Polaris"
    for name in ("Sonne", "sol", " Soleil", "СОЛНЦЕ", "太阳", "太陽"):
        assert find_star(name).is_sun
        assert known_star(name).is_sun
        assert on_sun({"star": name})
