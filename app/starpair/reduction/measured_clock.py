"""The corrections that were measured for a page's stamps, one for each.

Since every stamp has its own, a step of the computer's clock between two of them does no harm.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from starpair.clocks.clock import Correction
from starpair.clocks.dating import first_from_s, running_s
from starpair.errors import Notice
from starpair.notation import kinds, printing
from starpair.notation.fields import Field, read_fields
from starpair.reduction.page import Page, Row, Timing

KEY = "clock_checks"
_FIELDS = (
    Field("time", "Stamp", kinds.DATED_TIME, required=True),
    Field("correction", "Correction", kinds.number("s", -43200, 43200), required=True),
    Field("sigma", "Error", kinds.number("s", 0, 1e5), required=True),
    Field("source", "Source", kinds.TEXT, default="a source of time"),
)
_STAMP_S = 0.01  # a stamp is written to this
_SAME_STAMP_S = 1.0  # a time that was mended by less is still that stamp


class _Check(NamedTuple):
    reading_s: float
    correction_s: float
    sigma_s: float
    source: str


def with_measured_clock(
    page: Page, timing: Timing, data: Mapping[str, Any], readings_s: Mapping[Row, float]
) -> tuple[Timing, list[Notice]]:
    """A typed correction holds instead of the measured ones, and never on top of them."""
    checks, notices = _read(page, data.get(KEY, []), timing.day_start_s)
    if not checks:
        return timing, notices
    if page.clock.correction_s is not None:
        return timing, notices + _against_typed(checks, timing.correction)
    on_page_s = {row: first_from_s(s, timing.day_start_s) for row, s in readings_s.items()}
    timed_s = {row: s for row, s in on_page_s.items() if row.use and _is_timed(page, row)}
    nearest = {row: min(checks, key=lambda c: abs(c.reading_s - s)) for row, s in timed_s.items()}
    unchecked = [r for r, c in nearest.items() if abs(c.reading_s - timed_s[r]) > _SAME_STAMP_S]
    if unchecked:
        message = (
            f"the clock was not being checked for {printing.counted(len(unchecked), 'row')}, of "
            "which this is the first; the correction is borrowed from the other stamps, and is "
            "wrong if the clock was set between or another was read"
        )
        notices.append(Notice.warning("clock-not-checked", message, unchecked[0].index))
    return replace(timing, correction=_line(page, checks, [*nearest.values()] or checks)), notices


def _is_timed(page: Page, row: Row) -> bool:
    """Whether it has a time of its own, and not only a planned one."""
    return any(c.kind.is_time and row.values[c.key] is not None for c in page.method.columns)


def _read(page: Page, entries: Any, day_start_s: float) -> tuple[list[_Check], list[Notice]]:
    checks: dict[float, _Check] = {}
    notices = []
    for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
        table = entry if isinstance(entry, dict) else {}
        values, found = read_fields(table, _FIELDS, page.setup.units)
        if found:
            message = f"{KEY} entry {number} is left out: {found[0].message}"
            notices.append(Notice.warning("bad-clock-check", message, table="page"))
            continue
        date, time_s, _ = values["time"]
        at_s = (
            running_s(page.date, [(date, time_s)])[0] if date else first_from_s(time_s, day_start_s)
        )
        checks[at_s] = _Check(at_s, values["correction"], values["sigma"], values["source"])
    return sorted(checks.values()), notices


def _line(page: Page, checks: list[_Check], used: list[_Check]) -> Correction:
    """The error is that of the worst stamp in use: a source's errors do not average out."""
    corrections_s = [check.correction_s for check in checks]
    sources = " and ".join(dict.fromkeys(check.source for check in used))
    ends = dict.fromkeys(printing.span(end(corrections_s), 3) for end in (min, max))
    return Correction(
        [check.reading_s for check in checks],
        corrections_s,
        (0.0, 0.0),
        max(page.clock.sigma_s or 0.0, *(check.sigma_s for check in used)),
        f"measured for each stamp by {sources}: {' to '.join(ends)}",
        by_signals=True,
    )


def _against_typed(checks: list[_Check], typed: Correction) -> list[Notice]:
    for check in checks:
        typed_s = float(typed.at(check.reading_s))
        if abs(typed_s - check.correction_s) > 2 * check.sigma_s + _STAMP_S:
            message = (
                f"the typed clock correction, {printing.span(typed_s, 3)}, is used, but "
                f"{printing.span(check.correction_s, 3)} was measured by {check.source} at "
                f"{printing.hms(check.reading_s, 0)}; clear the typed one to use the measured"
            )
            return [Notice.warning("clock-disagrees", message, key="correction", table="clock")]
    return []
