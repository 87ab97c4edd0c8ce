"""The words and rows that stand beside a network's plan."""

from collections.abc import Iterator

from starpair.notation.printing import Units, signed
from starpair.report.network_tables import length_text, network_facts, residual_text
from starpair.report.wording import notice_text
from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network, Residual
from starpair_ui.printing.network_layout import Sight
from starpair_ui.results.survey_pages import is_of_survey

SIGHT_HEADER = ("From", "To", "")
RESIDUAL_HEADER = ("Observation", "Page", "Rows", "Residual", "Normalised")
_MOST_LISTED = 30  # a label for each of a thousand points would stall the window


def page_remarks(reduced: BookReduction) -> list[tuple[str, str]]:
    """What the head and the survey's pages object to, since a bad row is not in the network."""
    found = [notice_text(n) for n in reduced.setup.notices if n.table in ("points", "network")]
    for page in filter(is_of_survey, reduced.pages):
        if grave := [n for n in page.reduction.notices if n.level in ("error", "warning")]:
            more = f" (and {len(grave) - 1} more on that page)" if len(grave) > 1 else ""
            found.append(f"Page {page.number}: {grave[0]}{more}.")
    return _capped([(text, "warning") for text in found])


def _capped(listed: list[tuple[str, str]]) -> list[tuple[str, str]]:
    if len(listed) <= _MOST_LISTED:
        return listed
    rest = f"And {len(listed) - _MOST_LISTED} more, which the sheets list."
    return [*listed[:_MOST_LISTED], (rest, "hint")]


def remarks(network: Network, reduced: BookReduction) -> Iterator[tuple[str, str]]:
    """Each with the role of its label: how well it fits, what is wrong, and what holds it."""
    facts = dict(network_facts(network))
    for name in ("Positions", "Heights"):
        if name in facts:
            yield f"{name}: {facts[name]}", "heading"
    told = {notice.message for notice in network.notices}
    lacking = [
        (f"{point.name}: {point.lacks}", "warning")
        for point in network.points.values()
        if point.lacks and not any(point.lacks in text and point.name in text for text in told)
    ]
    notices = [
        (notice_text(notice), "warning" if notice.level in ("error", "warning", "needs") else "")
        for notice in network.notices
    ]
    yield from (*_capped(notices), *_capped(lacking), *page_remarks(reduced))
    yield network.datum, "hint"


def sight_cells(sight: Sight) -> list[str]:
    return [sight.start, sight.end, "✕ flagged" if sight.flagged else ""]


def sight_title(network: Network, sight: Sight, units: Units) -> str:
    """With its adjusted length and azimuth, if it has them."""
    title = f"{sight.start} → {sight.end}"
    for line in network.lines:
        if {line.start, line.end} == {sight.start, sight.end}:
            azimuth = line.azimuth if line.start == sight.start else line.back_azimuth
            return f"{title}:  {length_text(line.distance)} m,  {azimuth.text(units)}"
    return title


def residual_cells(residual: Residual, units: Units) -> list[str]:
    kind = residual.kind.replace("_", " ").capitalize()
    ends = " → ".join(filter(None, (residual.backsight, residual.start, residual.end)))
    test = "unchecked" if residual.normalised is None else signed(residual.normalised, 1)
    rows = [str(row + 1) for row in residual.rows]
    return [
        f"{kind} {ends}",
        str(residual.page or ""),
        ", ".join(rows if len(rows) <= 4 else [rows[0], "…", rows[-1]]),
        residual_text(residual, units),
        f"{test}  ✕ flagged" if residual.flagged else test,
    ]
