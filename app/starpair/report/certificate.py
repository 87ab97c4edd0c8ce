"""One page for a client: who found what, how well, and what is doubtful about it.

The core measures no type, so the page is kept to one by a cautious estimate of each block's
height. The plan shrinks first; then the lists are shortened, and each says what it leaves to the
sheets. The gravest doubts are never left out.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from starpair.notation.printing import Units, counted, in_sentence
from starpair.reduction.blocks import Block, Drawing, Facts, Grid, Heading, Paragraph
from starpair.report import magnetic_sets, remedies, wording
from starpair.report.answers import Answer, answers, references
from starpair.report.coast_values import coast_values, is_of_coast, observed_days
from starpair.report.doubts import Doubt, assumptions, doubts
from starpair.report.station_plan import STATION_PLAN, station_plan
from starpair.report.station_sheet import has_station, is_survey_only
from starpair.station.book_reduction import BookReduction

_ROOM_MM = 240.0  # between the margins of Letter, the shorter paper, less a line to spare
_PLAN_LEAST_MM, _PLAN_MOST_MM = 48.0, 90.0
_MOST_SET_LARGE = 4  # more answers than this make a table
_MAIN_SOURCES = 3
_FEWEST_POINTS = 3  # of the network, until the answers too must be cut
_ANSWERS_BEFORE_PLAN = 10  # a book of many kinds loses its plan rather than one of so many


@dataclass(frozen=True)
class _Limits:
    """How many of each list are printed, and how many characters of any one text."""

    answers: int = 30
    points: int = 30
    doubts: int = 8
    assumptions: int = 8
    budgets: int = 4
    characters: int = 400
    large: bool = True
    tables: bool = True  # of the network and the magnetic field, in a book of many kinds

    def tighter(self) -> Iterator["_Limits"]:
        """These limits, then ever tighter ones. The answers are the last to be cut."""
        yield self
        yield replace(self, budgets=2, assumptions=5, doubts=5)
        limits = replace(self, budgets=1, assumptions=3, doubts=3, characters=220, large=False)
        yield limits
        for count in range(self.points, _FEWEST_POINTS, -1):
            yield replace(limits, points=count)
        limits = replace(limits, tables=False)
        for count in range(self.answers, 0, -1):
            points, characters = min(count, _FEWEST_POINTS), 220 if count > 6 else 110
            yield replace(limits, answers=count, points=points, characters=characters)
        yield replace(limits, answers=1, points=1, doubts=0, assumptions=1, characters=70)


def certificate_blocks(reduced: BookReduction) -> list[Block]:
    found, troubles, plan = answers(reduced), doubts(reduced), _plan(reduced)
    facts, assumed, units = _facts(reduced), assumptions(reduced), reduced.setup.units
    refers, magnetic = references(reduced), magnetic_sets.set_values(reduced)
    # Of the magnetic answers only the first is set large, since their table has them all.
    in_table = [value.result for value in magnetic_sets.latest(magnetic)[1:]]
    stated = [answer for answer in found if answer.result not in in_table]
    of_many_kinds = reduced.has_network and bool(magnetic or coast_values(reduced))
    kept = min(len(stated), _ANSWERS_BEFORE_PLAN) if of_many_kinds else 0
    with_plan = [(each, _PLAN_LEAST_MM) for each in _Limits().tighter() if each.answers >= kept]
    without = [(each, 0.0) for each in _Limits().tighter()]
    for limits, plan_mm in [*with_plan, *without] if plan else without:
        of_network = _network_blocks(reduced, limits)
        of_field = _magnetic_blocks(magnetic, units, limits)
        if of_many_kinds and stated and not limits.tables:
            parts = {"the network": of_network, "the magnetic field": of_field}
            left = " and ".join(name for name, blocks in parts.items() if blocks)
            of_field = [Paragraph(f"See the other sheets for {left}.", "strong")] if left else []
            of_network = []
        above = [
            Heading(_title(bool(found or of_network), troubles), 1),
            Facts([(name, _cut(text, limits.characters)) for name, text in facts]),
            *_doubt_blocks(troubles, limits),
            *(_answer_blocks(stated, units, limits) if found or not of_network else ()),
            *of_field,
        ]
        if refers:
            above.append(Facts([("Referred to", wording.sentence("; ".join(refers)))]))
        above += of_network
        below = [
            *_source_blocks(found, units, limits),
            *_assumption_blocks(assumed, limits),
            *wording.SIGNATURES,
        ]
        spare_mm = _ROOM_MM - sum(map(_height_mm, [*above, *below]))
        if spare_mm >= plan_mm:
            break
    if plan is None or spare_mm < _PLAN_LEAST_MM:
        return [*above, *below]
    return [*above, replace(plan, height_mm=min(spare_mm, _PLAN_MOST_MM)), *below]


def _plan(reduced: BookReduction) -> Drawing | None:
    """The network's plan, which has the station in it, or else the station's. The table of
    a magnetic station needs the room of its plan, which would show only the mark."""
    if reduced.network:
        from starpair.report.network_certificate import plan_drawing

        if drawing := plan_drawing(reduced.network):
            return drawing
    if is_survey_only(reduced) or magnetic_sets.set_values(reduced):
        return None
    plan = station_plan(reduced)
    return Drawing(STATION_PLAN, plan) if plan else None


def _network_blocks(reduced: BookReduction, limits: _Limits) -> list[Block]:
    if reduced.network is None:
        return []
    from starpair.report.network_certificate import has_results, summary_blocks

    if not has_results(reduced.network):
        return []
    return summary_blocks(reduced.network, reduced.setup.units, limits.points)


def _magnetic_blocks(
    values: Sequence[magnetic_sets.SetValue], units: Units, limits: _Limits
) -> list[Block]:
    """Where room is short, the latest sets are kept."""
    if not values:
        return []
    shown = magnetic_sets.shortened(values, limits.answers)
    note = magnetic_sets.model_note(shown)
    if left := len(values) - len(shown):
        note += f" The station summary has {counted(left, 'earlier value')}."
    grid = magnetic_sets.sets_grid(shown, units)
    return [Heading(magnetic_sets.TITLE, 3), grid, wording.footnote(note)]


def _title(has_result: bool, troubles: Sequence[Doubt]) -> str:
    codes = {doubt.code for doubt in troubles}
    states = [
        state
        for state, holds in (
            ("NO RESULT", not has_result),
            ("SIMULATED", "simulated" in codes),
            # Nearly every network has a base or an azimuth that nothing checks; it is only listed.
            ("IN DOUBT", bool(codes - {"simulated", "unchecked"})),
        )
        if holds
    ]
    return ": ".join(filter(None, ("Certificate of results", ", ".join(states))))


def _cut(text: str, characters: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= characters else text[: characters - 1] + "…"


def _listed(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _facts(reduced: BookReduction) -> list[tuple[str, str]]:
    setup, station = reduced.setup, reduced.station
    pages = [page for page in reduced.pages if page.reduction.results]
    dates = sorted({page.date_text for page in pages if page.date_text})
    observed = ", ".join(dates)
    if len(dates) > 4:
        observed = f"on {len(dates)} dates from {dates[0]} to {dates[-1]}"
    days = [str(day) for page in pages for day in observed_days(page)]
    if days and len({*dates, *days}) > 1:
        observed = f"from {min([*dates, *days])} to {max([*dates, *days])}"
    instruments = [page.setup.instrument for page in pages if not is_of_coast(page)]
    at_station = has_station(reduced) and not is_survey_only(reduced)
    unnamed = "not named" if has_station(reduced) else ""
    facts = [
        ("Survey", setup.title or setup.station.name or "not named")
        if not at_station
        else ("Station", setup.station.name or setup.title or "not named"),
        ("Observed", observed),
        ("Observer", setup.station.observer or "not named"),
        (
            "Instrument",
            _listed(each.name or each.kind_title for each in instruments) or unnamed,
        ),
        ("Methods", _listed(page.title for page in pages)),
        ("Source", setup.source),
    ]
    is_adopted = station and (station.latitude.adopted or station.longitude.adopted)
    if is_adopted and at_station:
        facts.insert(1, ("Adopted position", wording.position_text(setup)))
    return [fact for fact in facts if fact[1]]


def _doubt_blocks(troubles: Sequence[Doubt], limits: _Limits) -> list[Block]:
    if not troubles:
        return []
    shown = [doubt for k, doubt in enumerate(troubles) if doubt.is_grave or k < limits.doubts]
    lines = [(d.title, _cut(d.text, limits.characters) + d.others_text) for d in shown]
    if left := sum(1 + doubt.others for doubt in troubles[len(shown) :]):
        lines.append(("Also", f"{counted(left, 'further warning')}, on the reduction sheets"))
    return [Heading("Read this before using the results"), Facts(lines)]


def _answer_blocks(found: Sequence[Answer], units: Units, limits: _Limits) -> Iterator[Block]:
    if not found:
        yield Paragraph("Nothing has been determined in this book yet.", "strong")
        return
    if limits.large and len(found) <= _MOST_SET_LARGE:
        for answer in found:
            yield Heading(f"{_cut(answer.result.label, 60)}:  {answer.result.text(units)}")
            for line in (answer.detail(units), ". ".join(answer.lines_beneath(units))):
                if line:
                    yield Paragraph(f"{wording.sentence(line)}.")
    else:
        yield Heading("Results")
        yield _answers_grid(found[: limits.answers], units)
        for answer in found[: limits.answers]:
            if answer.remark:
                text = f"{_cut(answer.result.label, 42)}: {answer.remark}"
                yield wording.footnote(f"{_cut(text, limits.characters)}.")
        if left := len(found[limits.answers :]):
            yield Paragraph(f"See the other sheets for {counted(left, 'more result')}.", "strong")
    yield wording.footnote("Each ± after a value is its standard error, from all counted sources.")


def _answers_grid(found: Sequence[Answer], units: Units) -> Grid:
    """The last column has the first value beneath, such as a bearing's astronomic azimuth."""
    rows = []
    for answer in found:
        result, interval = answer.result, answer.result.interval_95
        interval_text = result.quantity.sigma_text(interval, units) if interval else ""
        also = next(iter(replace(answer, remark="").lines_beneath(units)), "")
        rows.append([_cut(result.label, 42), result.text(units), interval_text, _cut(also, 48)])
    return Grid(["Quantity", "Result", "95 % interval", ""], rows, 4)


def _source_blocks(found: Sequence[Answer], units: Units, limits: _Limits) -> list[Block]:
    """For the least certain answer of each quantity, since marks have much the same budget."""
    by_error = sorted(found, key=lambda answer: answer.result.total_sigma or 0.0)
    worst = {answer.result.quantity.key: answer for answer in by_error}
    blocks: list[Block] = []
    for answer in found:
        result = answer.result
        parts = [
            f"{in_sentence(line.source.label)} " + result.quantity.sigma_text(line.sigma, units)
            for line in remedies.sources(result)[:_MAIN_SOURCES]
        ]
        if parts and worst[result.quantity.key] is answer:
            blocks.append(Paragraph(f"{_cut(result.label, 42)}: {', '.join(parts)}."))
    return [Heading("Main sources of error", 3), *blocks[: limits.budgets]] if blocks else []


def _assumption_blocks(assumed: Sequence[str], limits: _Limits) -> list[Block]:
    lines = [_cut(line, limits.characters) for line in assumed[: limits.assumptions]]
    if left := len(assumed) - len(lines):
        lines.append(f"The reduction sheets have {left} more")
    text = ". ".join(lines) + "."
    return [Heading("Taken for granted", 3), wording.footnote(text)] if lines else []


def _height_mm(block: Block) -> float:
    """No less than a block takes on A4, the narrower paper. Lines are 3.6 mm apart in body type."""

    def lines(text: str, letters_a_line: int) -> int:
        # Capitals and signs are up to twice as wide as the average small letter.
        width = sum(
            2 if c in "MWmw@%" or ord(c) > 0x2E80 else 1.3 if c.isupper() else 1 for c in text
        )
        return max(math.ceil(width / letters_a_line), 1)

    match block:
        case Heading(text, level):
            return 6.0 if level == 1 else 5.3 + 4.3 * lines(text, 82)
        case Paragraph(text, "small"):
            return 1.5 + 3.1 * lines(text, 125)
        case Paragraph(text):
            return 1.5 + 3.6 * lines(text, 108)
        case Facts(items):
            return 1.5 + sum(0.8 + 3.6 * lines(text, 85) for _, text in items)
        case Grid(_, rows) if block.writing_room:
            return 6.0 + 8.5 * len(rows)
        case Grid(_, rows):
            # A table that is too wide is set smaller, and then its widest cells wrap.
            return 6.0 + sum(4.2 if lines("".join(row), 115) == 1 else 6.2 for row in rows)
    return 0.0
