"""The words and rows that stand beside a network's plan."""

from collections.abc import Iterator

from starpair.notation.printing import Units, counted, signed
from starpair.report.wording import notice_text
from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Closure, Network, Point, Residual
from starpair_ui.printing.network_layout import Sight
from starpair_ui.results.survey_pages import is_of_survey

SIGHT_HEADER = ("From", "To", "")
RESIDUAL_HEADER = ("Observation", "Page", "Rows", "Residual", "Normalised")
CLOSURE_HEADER = ("Check", "In angle", "In length or height", "Through")
_COORDINATES = ("latitude", "longitude", "east", "north", "height")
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
    for name, variance in (("Positions", network.positions), ("Heights", network.heights)):
        if variance and variance.dof:
            freedom = counted(variance.dof, "degree")
            yield f"{name}: σ₀ = {variance.sigma0:.2f} on {freedom} of freedom", "heading"
        elif variance:
            yield f"{name}: no observation to spare, so nothing checks them", "heading"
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


class PointColumns:
    """The list of coordinates, with a column for each kind that some point has."""

    def __init__(self, network: Network, units: Units) -> None:
        known = {
            key: result.quantity.label
            for point in network.points.values()
            for key, result in point.coordinates.items()
        }
        self._keys, self._units = [key for key in _COORDINATES if key in known], units
        self.header = ("Point", *(known[key] for key in self._keys), "")

    def cells(self, point: Point) -> list[str]:
        results = (point.coordinates.get(key) for key in self._keys)
        states = (("position", point.position_held), ("height", point.height_held))
        held = " and ".join(name for name, is_held in states if is_held)
        remarks = filter(None, (f"{held} held" if held else "", point.lacks))
        texts = (result.text(self._units) if result else "" for result in results)
        return [point.name, *texts, "; ".join(remarks)]


def sight_cells(sight: Sight) -> list[str]:
    return [sight.start, sight.end, "✕ flagged" if sight.flagged else ""]


def sight_title(network: Network, sight: Sight, units: Units) -> str:
    """With its adjusted length and azimuth, if it has them."""
    title = f"{sight.start} → {sight.end}"
    for line in network.lines:
        if {line.start, line.end} == {sight.start, sight.end}:
            azimuth = line.azimuth if line.start == sight.start else line.back_azimuth
            distance = line.distance.text(units).removeprefix("+")
            return f"{title}:  {distance},  {azimuth.text(units)}"
    return title


def residual_cells(residual: Residual, units: Units) -> list[str]:
    kind = residual.kind.replace("_", " ").capitalize()
    ends = " → ".join(filter(None, (residual.backsight, residual.start, residual.end)))
    size = (
        _angle(residual.residual, units) if residual.kind.is_angle else _length(residual.residual)
    )
    test = "unchecked" if residual.normalised is None else signed(residual.normalised, 1)
    rows = [str(row + 1) for row in residual.rows]
    return [
        f"{kind} {ends}",
        str(residual.page or ""),
        ", ".join(rows if len(rows) <= 4 else [rows[0], "…", rows[-1]]),
        size,
        f"{test}  ✕ flagged" if residual.flagged else test,
    ]


def closure_cells(closure: Closure, units: Units) -> list[str]:
    angular = linear = ""
    if closure.angular_rad is not None:
        angular = _angle(closure.angular_rad, units)
        if closure.angular_sigma_rad:
            angular += f" ± {units.size(closure.angular_sigma_rad, 1)}"
    if closure.linear_m is not None:
        linear = _length(closure.linear_m)
        if closure.linear_sigma_m:
            linear += f" ± {closure.linear_sigma_m:.4f} m"
        if closure.length_m:
            linear += f" in {closure.length_m:.0f} m"
    return [closure.kind.capitalize(), angular, linear, " – ".join(closure.points)]


def _angle(angle_rad: float, units: Units) -> str:
    return units.small(angle_rad, 1)


def _length(length_m: float) -> str:
    return f"{signed(length_m, 4)} m"
