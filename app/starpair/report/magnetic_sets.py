"""A book's magnetic values, set by set, with the model's beside them. A page is one set.

The field changes from hour to hour, so the sets are never averaged.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from starpair.notation.printing import Units, in_sentence
from starpair.reduction.blocks import Block, Grid, Heading, Plot, Series
from starpair.reduction.method import Goal
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.report import wording
from starpair.sky.geomagnetic import FIRST_YEAR, LAST_YEAR, MODEL_NAME, MagneticField, model_field
from starpair.station.book_reduction import BookReduction

TITLE = "The magnetic field"
# The keys of D, I, H, Z and F, each with the model's name for it.
ELEMENTS = {
    "declination": "declination_rad",
    "inclination": "inclination_rad",
    "horizontal_intensity": "horizontal_nt",
    "vertical_intensity": "vertical_nt",
    "total_intensity": "total_nt",
}
BASELINES = ("declination_baseline", "horizontal_baseline", "vertical_baseline")


@dataclass(frozen=True)
class SetValue:
    """One result of one set. `model` is None for a baseline, and outside the model's years."""

    page: ReducedPage
    result: Result
    model: float | None

    @property
    def key(self) -> str:
        return self.result.quantity.key

    @property
    def time_text(self) -> str:
        moment = self.result.time_utc
        return f"{moment:%Y-%m-%d %H:%M} UT" if moment else self.page.date_text

    @property
    def why_no_model(self) -> str:
        if self.page.setup.station.site is None:
            return f"{MODEL_NAME} needs the station's position"
        return f"{MODEL_NAME} covers only {FIRST_YEAR} to {LAST_YEAR}"

    def model_texts(self, units: Units) -> tuple[str, str]:
        """The model's value, and the observed one less it."""
        if self.model is None:
            return "", ""
        quantity = self.result.quantity
        difference = quantity.difference(self.result.value, self.model)
        if quantity.unit == "deg":
            return quantity.text(self.model, units, 0), quantity.text(difference, units, 0)
        return quantity.text(self.model, units, 0), quantity.residual_text(difference, units, 0)

    def model_line(self, units: Units) -> str:
        if self.model is None:
            return self.why_no_model
        model, difference = self.model_texts(units)
        return f"{MODEL_NAME} gives {model}; observed less model {difference}"


def is_magnetic(page: ReducedPage) -> bool:
    return page.method is not None and page.method.goal is Goal.MAGNETIC


def is_magnetic_only(reduced: BookReduction) -> bool:
    """Whether the book has magnetic pages, and nothing that the Sun or stars gave the station."""
    station = reduced.station
    return any(map(is_magnetic, reduced.pages)) and not (station and station.determined)


def _model(page: ReducedPage) -> MagneticField | None:
    site = page.setup.station.site
    if site is None or page.page is None:
        return None
    return model_field(site.latitude_rad, site.longitude_rad, site.height_m, page.page.date)


def _when(page: ReducedPage) -> tuple[str, bool, list[datetime]]:
    """A set without a time comes after the others of its day."""
    moments = sorted(result.time_utc for result in page.reduction.results if result.time_utc)
    return page.date_text, not moments, moments


def set_values(reduced: BookReduction) -> list[SetValue]:
    """In order of time. Empty without a magnetic result."""
    pages = [page for page in reduced.pages if is_magnetic(page) and page.reduction.results]
    values = []
    for page in sorted(pages, key=_when):
        field = _model(page)
        for key in (*ELEMENTS, *BASELINES):
            model = getattr(field, ELEMENTS[key]) if field and key in ELEMENTS else None
            results = (r for r in page.reduction.results if r.quantity.key == key)
            values += [SetValue(page, result, model) for result in results]
    return values


def latest(values: Sequence[SetValue]) -> list[SetValue]:
    """Each element from the last set that has it, the declination first."""
    by_key = {value.key: value for value in values}
    return [by_key[key] for key in ELEMENTS if key in by_key]


def shortened(values: Sequence[SetValue], most: int) -> list[SetValue]:
    """The last sets that fit whole into `most` lines, and always the last of each quantity."""
    left_out = {value.page.number for value in values[:-most]}
    last = {value.key: value for value in values}
    return [v for v in values if v.page.number not in left_out or v is last[v.key]]


def sets_grid(values: Sequence[SetValue], units: Units) -> Grid:
    header = ["Page", "Quantity", "Time", "Result"]
    has_model = any(value.model is not None for value in values)
    rows = [
        [
            str(value.page.number),
            f"{value.result.label} {value.result.quantity.symbol}",
            value.time_text,
            value.result.text(units),
            *(value.model_texts(units) if has_model else ()),
        ]
        for value in values
    ]
    return Grid([*header, MODEL_NAME, "Difference"] if has_model else header, rows, 3)


def model_note(values: Sequence[SetValue]) -> str:
    """What the model's columns mean, or why a set has none."""
    elements = [value for value in values if value.key in ELEMENTS]
    sentences = ["Each value holds for its own time: the daily variation is still in it."]
    if any(value.model is not None for value in elements):
        sentences.append(
            f"The difference is observed less {MODEL_NAME}, which leaves out the local rocks."
        )
    reasons = dict.fromkeys(value.why_no_model for value in elements if value.model is None)
    sentences += [f"{reason}, so its value is left out." for reason in reasons]
    return " ".join(sentences)


def baseline_plots(values: Sequence[SetValue], units: Units) -> list[Plot]:
    """One for each baseline that several sets give; a variometer is needed for any."""
    by_key = [[value for value in values if value.key == key] for key in BASELINES]
    return [_baseline_plot(own, units) for own in by_key if len(own) > 1]


def _baseline_plot(values: Sequence[SetValue], units: Units) -> Plot:
    """About the first set, each with a bar of one standard error."""
    first = values[0].result
    unit, size = first.quantity.small_unit(units)
    numbers = list(range(1, len(values) + 1))
    changes = [first.quantity.difference(v.result.value, first.value) / size for v in values]
    bars = [
        Series([number, number], [change - sigma / size, change + sigma / size], "line")
        for number, change, value in zip(numbers, changes, values, strict=True)
        if (sigma := value.result.total_sigma)
    ]
    points = Series(numbers, changes, point_labels=[f"page {v.page.number}" for v in values])
    title = f"{first.label}, less {first.value_text(units)}"
    return Plot(title, "set", unit, [points, *bars], zero_line=True)


def magnetic_blocks(reduced: BookReduction) -> list[Block]:
    """The station summary's part."""
    values, units = set_values(reduced), reduced.setup.units
    if not values:
        return []
    blocks: list[Block] = [
        Heading(TITLE),
        sets_grid(values, units),
        wording.footnote(model_note(values)),
        *baseline_plots(values, units),
    ]
    for value in latest(values):
        if value.result.budget:
            title = f"{in_sentence(value.result.label)}, page {value.page.number}"
            blocks += [
                Heading(f"Error budget: {title}", 3),
                wording.budget_grid(value.result, units),
            ]
    return blocks
