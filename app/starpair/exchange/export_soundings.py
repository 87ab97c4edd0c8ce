"""The reduced soundings as XYZ, CSV or GeoJSON: all of them, not the chart's thinned few."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from starpair.errors import InputError
from starpair.exchange.export_files import Exported, csv_text, number_cell
from starpair.exchange.export_geojson import Feature, collection_text, line_feature, point_feature
from starpair.exchange.sounding_records import (
    Frame,
    Record,
    places_of,
    sounding_records,
)
from starpair.notation.constants import Array
from starpair.notation.printing import counted
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.method import Goal
from starpair.reduction.reducer import ReducedPage
from starpair.station.book_reduction import BookReduction

_WORTH_SAYING_M = 10.0  # an error of the whole survey's place that no single fix would have


def exported_soundings(reduced: BookReduction, format: str, index: int | None = None) -> Exported:
    """Those of the page at `index`, or of the whole book."""
    if format not in ("xyz", "csv", "geojson"):
        raise InputError(f"soundings are written as xyz, csv or geojson, not as {format}")
    pages = reduced.pages if index is None else [reduced.pages[index]]
    chosen = [each for each in reduced.soundings if index in (None, each.page - 1)]
    if not chosen:
        subject = "it" if index is None else f"page {index + 1}"
        raise InputError(f"{subject} has no soundings that can be reduced")
    frame = Frame(reduced.setup, reduced.soundings)
    records = [
        record
        for soundings in chosen
        for record in sounding_records(reduced.pages[soundings.page - 1], soundings, frame)
    ]
    remarks = [*_remarks(pages, chosen, len(records)), *_warned(reduced.pages, index)]
    if frame.by_marks and any(notice.level == "warning" for notice in reduced.all_notices):
        remarks.append("See the warnings of the station and the network, which place the marks.")
    remarks += frame.remarks()
    if format == "xyz":
        return _xyz(records, frame, remarks)
    if format == "csv":
        if frame.grid:
            remarks.append(f"East and north ({frame.grid.unit}) are in {frame.grid.name}.")
        records.sort(key=lambda record: (record["page"], record["row"]))
        rows = ([number_cell(value) for value in record.values()] for record in records)
        return Exported(csv_text([list(records[0]), *rows]), remarks)
    return _geojson(reduced, chosen, records, frame, remarks, with_contours=index is None)


def _remarks(pages: Sequence[ReducedPage], chosen: list[Soundings], count: int) -> Iterator[str]:
    yield f"{'Simulated. ' if pages[0].setup.simulated else ''}Not for navigation."
    if datums := _datums(chosen):
        yield f"Depths are in metres, positive down, below this datum: {datums}."
    if (shared_m := max(soundings.shared_sigma_m for soundings in chosen)) > _WORTH_SAYING_M:
        yield f"The whole survey's place on the Earth is known only to ± {shared_m:.0f} m."
    of_soundings = [page for page in pages if page.method and page.method.hands_on(Soundings)]
    written = (page.data.get("readings") for page in of_soundings)
    if (unused := sum(len(rows) for rows in written if isinstance(rows, list)) - count) > 0:
        yield f"Not exported: {counted(unused, 'row')} struck out, unfinished or unreadable."


def _warned(pages: Sequence[ReducedPage], index: int | None) -> Iterator[str]:
    """Of the chosen soundings, and of every gauge, since the depths rest on those."""
    numbers = [
        str(page.number)
        for page in pages
        if page.method and page.method.goal is Goal.COAST and page.reduction.notices
        if index in (None, page.number - 1) or not page.method.hands_on(Soundings)
    ]
    if numbers:
        yield f"See the warnings of page{'s' if len(numbers) > 1 else ''} {', '.join(numbers)}."


def _datums(chosen: Sequence[Soundings]) -> str:
    return "; ".join(dict.fromkeys(soundings.datum for soundings in chosen if soundings.datum))


def _xyz(records: list[Record], frame: Frame, remarks: list[str]) -> Exported:
    """Three numbers to a line, with no heading and no byte-order mark, which some readers trip on.
    Nothing in it could mark a doubt, so what is in doubt stays out."""
    x, y, decimals = ("east", "north", 2) if frame.grid else ("longitude", "latitude", 7)
    lines, lacking = [], Counter[str]()
    for record in records:
        if record["depth"] is None:
            lacking["without a depth"] += 1
        elif record[x] is None:
            lacking["without a position"] += 1
        elif record["doubtful"]:
            lacking["doubtful"] += 1
        else:
            lines.append(
                f"{record[x]:.{decimals}f} {record[y]:.{decimals}f} {record['depth']:.2f}\n"
            )
    left_out = ", ".join(f"{count} {cause}" for cause, count in lacking.items())
    if not lines:
        raise InputError(f"no sounding is fit for XYZ ({left_out}); CSV has them all")
    columns = "longitude, latitude and depth"
    if frame.grid:
        columns = f"east and north ({frame.grid.unit}) in {frame.grid.name}, and depth"
    own = [f"{counted(len(lines), 'sounding')} as {columns}."]
    if left_out:
        own.append(f"Left out: {left_out}.{_shoalest_left_out(records)} CSV has them all.")
    if not frame.grid and frame.shift.remark:
        own.append(frame.shift.remark)
    return Exported("".join(lines).encode("ascii"), [*own, *remarks])


def _shoalest_left_out(records: list[Record]) -> str:
    """A file without the least depth makes the ground look safer than it was found to be."""
    least = min((r for r in records if r["depth"] is not None), key=lambda r: r["depth"])
    if not least["doubtful"] and least["latitude"] is not None:
        return ""
    place = f"page {least['page']}, row {least['row']}"
    return f" Among them is the least depth of all, {least['depth']:.2f} m ({place})."


def _geojson(
    reduced: BookReduction,
    chosen: list[Soundings],
    records: list[Record],
    frame: Frame,
    remarks: list[str],
    with_contours: bool,
) -> Exported:
    """The depth is only a property, since a third coordinate would be a height on the ellipsoid."""
    places_deg = [frame.on_wgs84(places_of(soundings)) for soundings in chosen]
    features: list[Feature | None] = [
        point_feature(place, {"kind": "sounding", **record})
        for place, record in zip(np.concatenate(places_deg).round(8).tolist(), records, strict=True)
        if not np.isnan(place[0])
    ]
    if not features:
        raise InputError("no sounding has a position; CSV has their depths")
    if unplaced := len(records) - len(features):
        remarks = [f"Left out: {unplaced} without a position. CSV has them all.", *remarks]
    for soundings, places in zip(chosen, places_deg, strict=True):
        features += _lines(soundings, places)
    features += _marks(reduced, chosen, frame)
    if with_contours and reduced.chart:
        features += (
            line_feature(frame.on_wgs84(line_deg), {"kind": "contour", "depth": float(level_m)})
            for level_m, line_deg in reduced.chart.contour_lines_deg()
        )
    if frame.shift.remark and (frame.by_marks or not frame.shift.datum):
        remarks = [*remarks, frame.shift.remark]
    about = {
        "name": f"{reduced.setup.title or 'Soundings'} (not for navigation)",
        "datum": _datums(chosen),
        "simulated": reduced.setup.simulated,
        "remarks": remarks,
    }
    return Exported(collection_text(about, filter(None, features)), remarks)


def _lines(soundings: Soundings, places_deg: Array) -> Iterator[Feature | None]:
    for line in soundings.lines:
        about = {"kind": "line", "page": soundings.page, "line": line.name}
        yield line_feature(places_deg[line.start : line.stop], about | {"vessel": soundings.vessel})


def _marks(reduced: BookReduction, chosen: list[Soundings], frame: Frame) -> Iterator[Feature]:
    """Those that fixed a sounding, and the others that the chart shows."""
    marks = [mark for soundings in chosen for mark in soundings.marks]
    marks += [each.mark for each in reduced.chart.marks] if reduced.chart else []
    for mark in {mark.name.casefold(): mark for mark in marks}.values():
        (place,) = frame.shift.to_wgs84(np.array([[mark.longitude_deg, mark.latitude_deg]]))
        if np.isfinite(place).all():
            yield point_feature(place.round(8).tolist(), {"kind": "mark", "name": mark.name})
