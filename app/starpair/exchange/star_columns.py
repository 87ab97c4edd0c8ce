"""Which column of a star table holds what, and the questions that a table leaves open."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from starpair.errors import InputError
from starpair.exchange.star_file import Column
from starpair.notation.numbers import quoted


class StarQuestion(InputError):
    """The table does not say something that changes its meaning. The answer goes under `key`;
    `choices` has the possible ones with their words, and is empty if a number is wanted."""

    def __init__(self, key: str, text: str, choices: Mapping[str, str] | None = None) -> None:
        super().__init__(key, text, choices)
        self.key, self.text, self.choices = key, text, dict(choices or {})

    def __str__(self) -> str:
        if not self.choices:
            return f"{self.text} Answer with --set {self.key}=NUMBER"
        answers = (k if k == words else f"{k} ({words})" for k, words in self.choices.items())
        return f"{self.text} Answer with --set {self.key}=… and one of: {', '.join(answers)}"


class _Role(NamedTuple):
    """Headings, the preferred first and without signs or spaces, and a pattern for its UCD."""

    headings: str
    ucd: str = ""


ROLES = {
    "name": _Role(
        "name star mainid designation dr3name sourceid source hip id", "meta.id;meta.main"
    ),
    "ra": _Role(
        "ra raicrs radeg rad raj2000 ra2000 rightascension alpha rahms rab1950 ra1950",
        "pos.eq.ra(;meta.main)?",
    ),
    "dec": _Role(
        "dec de deicrs decicrs dedeg decdeg decd dej2000 decj2000 de2000 dec2000 declination delta "
        "dedms decdms deb1950 decb1950 de1950 dec1950",
        "pos.eq.dec(;meta.main)?",
    ),
    "l": _Role("l glon", "pos.galactic.lon(;meta.main)?"),
    "b": _Role("b glat", "pos.galactic.lat(;meta.main)?"),
    "epoch": _Role("refepoch epoch", "meta.ref;time.epoch"),
    "pm_ra": _Role("pmracosdec pmra mualpha", "pos.pm;pos.eq.ra"),
    "pm_dec": _Role("pmdec pmde mudelta", "pos.pm;pos.eq.dec"),
    "parallax": _Role("parallax plx plxvalue", "pos.parallax(.trig)?"),
    "radial_velocity": _Role("radialvelocity rv rvzradvel rvvalue radvel", "spect.dopplerveloc.*"),
    "magnitude": _Role(
        "v vmag fluxv magv magnitude mag photgmeanmag gmag g hpmag vtmag", "phot.mag(;em.opt(.v)?)?"
    ),
    "ra_error": _Role("raerror era eraicrs eraj2000 cooerrmaj cooerrmaja", "stat.error;pos.eq.ra"),
    "dec_error": _Role("decerror ede edec edeicrs edej2000", "stat.error;pos.eq.dec"),
    "pm_ra_error": _Role("pmraerror epmra pmerrmaj pmerrmaja", "stat.error;pos.pm;pos.eq.ra"),
    "pm_dec_error": _Role("pmdecerror epmde epmdec", "stat.error;pos.pm;pos.eq.dec"),
    "frame": _Role("frame radesys"),
    "equinox": _Role("equinox", "time.equinox"),
}


def heading_key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def assign_roles(columns: Sequence[Column], answers: Mapping[str, str]) -> dict[str, Column]:
    """By the user's answer, else by heading, else by UCD. The answer "-" leaves a role unfilled."""
    found = {}
    filled = [column for column in columns if any(column.cells)]
    # VizieR's computed columns begin with _, and may be for another epoch than the table's.
    filled.sort(key=lambda column: column.name.startswith("_"))
    for role, (headings, ucd) in ROLES.items():
        if (name := answers.get(f"column.{role}")) is not None:
            fitting = [column for column in columns if column.name == name]
            if not fitting and name != "-":
                raise InputError(f"column.{role}: the table has no column {quoted(name)}")
        else:
            fitting = [c for h in headings.split() for c in filled if heading_key(c.name) == h]
            fitting += [c for c in filled if ucd and re.fullmatch(ucd, c.ucd.lower())]
            fitting.sort(key=lambda column: column.name.startswith("_"))
        if fitting:
            found[role] = fitting[0]
    if "ra" in found or "dec" in found:  # then B is a magnitude, and l and b are not needed
        found = {role: column for role, column in found.items() if role not in ("l", "b")}
    for role, words in (("ra", "right ascension"), ("dec", "declination")):
        if role not in found and not {"l", "b"} <= found.keys():
            names = {column.name: column.name for column in filled}
            raise StarQuestion(f"column.{role}", f"Which column has the {words}?", names)
    return found
