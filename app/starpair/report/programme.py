"""A night's programme on paper, in the terminal, and as CSV or JSON."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from starpair.exchange.export_files import csv_text
from starpair.notation import kinds
from starpair.notation.constants import DEGREE, HOUR
from starpair.notation.printing import clock_minutes, clock_text, in_sentence
from starpair.planning import programme_text as words
from starpair.planning.advice import Advice
from starpair.planning.candidates import magnitude_limit
from starpair.planning.circle_settings import settings
from starpair.planning.night_sky import NightSky
from starpair.planning.plan import Plan
from starpair.planning.plot_data import diagram
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.programme_json import item_json, night_json
from starpair.planning.reading_rows import pair_label
from starpair.planning.recipe import THREAD_COLUMNS, Recipe
from starpair.planning.writing_rows import page_date
from starpair.reduction.blocks import Block, Drawing, Facts, Grid, Heading, PageBreak, Paragraph
from starpair.report import wording
from starpair.report.document import Document, footer_for

DIAGRAMS = "pair diagrams"  # the painter's name; its subject is a list of (title, Diagram)
MOST_DIAGRAMS = 60
DIAGRAMS_ACROSS = 2
_MOST_THREAD_COLUMNS = 7


def _title(plan: Plan) -> str:
    return (
        f"Programme for the night of {kinds.DATE.echo(plan.sky.night.date, plan.sky.setup.units)}"
    )


def _facts(plan: Plan) -> list[tuple[str, str]]:
    sky, setup = plan.sky, plan.sky.setup
    correction = sky.correction.origin if sky.correction else "not known: the times are true times"
    north_rad = setup.instrument.as_engraved_rad("horizontal", setup.instrument.orientation_rad)
    facts = [
        *wording.book_facts(plan.book, setup),
        ("Instrument", setup.instrument.name),
        ("Reading of north", setup.units.circle(north_rad, 0)),
        ("Clock", wording.clock_text(setup)),
        ("Clock correction", correction),
        ("Hours", words.hours_text(sky, plan.searches[0].recipe)),
    ]
    if sky.request.azimuth_rad is not None:
        facts.append(
            ("Mark", f"{sky.mark_name}, {setup.units.azimuth(sky.request.azimuth_rad, 0)}")
        )
    return [fact for fact in facts if fact[1]]


def _numbers(plan: Plan) -> list[str]:
    """Each item's number: its pair label in the book, or else the next of its method."""
    numbers, counts = [], dict.fromkeys((item.recipe.method for item in plan.items), 0)
    labels = [pair_label(plan.book, item) for item in plan.items]
    for item, label in zip(plan.items, labels, strict=True):
        if label.isdecimal():
            counts[item.recipe.method] = max(counts[item.recipe.method], int(label))
    for item, label in zip(plan.items, labels, strict=True):
        counts[item.recipe.method] += not label
        numbers.append(label or str(counts[item.recipe.method]))
    return numbers


def _setting_list(sky: NightSky, items: Sequence[ProgrammeItem], numbers: Sequence[str]) -> Grid:
    header, units, rows = words.setting_header(items), sky.setup.units, []
    mixed = len({item.recipe for item in items}) > 1
    for number, item in zip(numbers, items, strict=True):
        sigma = f"± {words.sigma_text(item.recipe, item.sigma_rad, units)}"
        notes = [item.recipe.method, *item.cautions.words] if mixed else item.cautions.words
        for setting in settings(sky, item):
            remark = "; ".join(filter(None, [setting.remark, *notes]))
            rows.append([number, *words.setting_cells(setting, units, header), sigma, remark])
            number, sigma, notes = "", "", []  # they stand on an item's first row only
    return Grid(["No.", *header, "Scatter", "Remark"], rows, text_columns=3)


def _budgets(plan: Plan) -> Iterator[tuple[str, Grid]]:
    for result in plan.programme.predicted_total.values():
        title = f"Predicted error budget: {in_sentence(result.label)}"
        yield title, wording.budget_grid(result, plan.sky.setup.units)


def _form(
    sky: NightSky, recipe: Recipe, numbered: Sequence[tuple[str, ProgrammeItem]]
) -> list[Block]:
    count = sky.observer.threads
    threads = [f"Thread {k + 1}" for k in range(count)]
    if not 1 < count <= _MOST_THREAD_COLUMNS:
        threads = ["Times" if count > 1 else "Time"]
    blanks = [c for name in recipe.form for c in (threads if name == THREAD_COLUMNS else [name])]
    rows = []
    for number, item in numbered:
        pointings = iter(item.pointings)
        for step in recipe.steps:
            name, when, how = sky.mark_name, "", [step.face and f"face {step.face}"]
            if step.star is not None:
                p = next(pointings)
                name, when = p.star.name, clock_minutes(sky.reading_s(p.time_s))
                how = [p.face and f"face {p.face}", p.eyepiece, p.limb]
            about = "\n".join(filter(None, (name, ", ".join(str(h) for h in how if h))))
            rows.append([f"{number}\n{when}", about, *[""] * len(blanks)])
    date = page_date(sky.night, numbered[0][1].pointings[0].time_s)
    conditions = ["Observer", "Clock correction", "Temperature", "Pressure", "Humidity"]
    blocks: list[Block] = [
        PageBreak(),
        Heading(f"Field book: {recipe.title}, {date}"),
        Grid(conditions, [[""] * len(conditions)], len(conditions), writing_room=True),
        Grid(["No.", "Star", *blanks], rows, 2 + len(blanks), writing_room=True),
    ]
    if recipe.extra_form:
        heading, columns = recipe.extra_form
        blank = [[""] * len(columns)] * (len(numbered) + 1)
        blocks += [Heading(heading, 3), Grid(list(columns), blank, len(columns), writing_room=True)]
    return blocks


def programme_document(plan: Plan) -> Document:
    """The setting list, then the diagrams, then a blank form for each method."""
    sky, programme = plan.sky, plan.programme
    numbers = _numbers(plan)
    numbered = list(zip(numbers, plan.items, strict=True))
    blocks: list[Block] = [Heading(_title(plan), 1), Facts(_facts(plan))]
    blocks += [
        Paragraph(line, "strong") for line in (*words.summaries(programme), *programme.notes)
    ]
    if plan.items:
        blocks += [Heading("Setting list"), _setting_list(sky, plan.items, numbers)]
        note = "The vertical settings include refraction in a standard atmosphere. The scatter is "
        blocks.append(wording.footnote(note + "the random error of one pair, set or star."))
        for title, budget in _budgets(plan):
            blocks += [Heading(title, 3), budget]
        mixed = len(programme.recipes) > 1
        drawn = [
            (
                f"{item.recipe.method} {n}: {item.title}" if mixed else f"{n}: {item.title}",
                diagram(sky, item),
            )
            for n, item in numbered[:MOST_DIAGRAMS]
        ]
        some = f" of the first {MOST_DIAGRAMS}" if len(numbered) > MOST_DIAGRAMS else ""
        blocks.append(Heading(f"Diagrams{some}"))
        starts = range(0, len(drawn), DIAGRAMS_ACROSS)
        blocks += [Drawing(DIAGRAMS, drawn[k : k + DIAGRAMS_ACROSS], 78.0) for k in starts]
    for recipe in programme.recipes:
        blocks += _form(sky, recipe, [pair for pair in numbered if pair[1].recipe == recipe])
    return Document(_title(plan), blocks, footer_for(sky.setup.station.name))


def _aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in (header, *rows)
    ]


def programme_text(plan: Plan, all_candidates: bool = False, advice: Advice | None = None) -> str:
    sky = plan.sky
    lines = [_title(plan), *(f"{name}: {text}" for name, text in _facts(plan)), ""]
    if all_candidates:
        lines += _candidate_lines(plan)
    elif plan.items:
        grid = _setting_list(sky, plan.items, _numbers(plan))
        lines += [*_aligned(grid.header, grid.rows), "", *words.summaries(plan.programme)]
        for title, budget in _budgets(plan):
            lines += ["", title, *_aligned(budget.header, budget.rows)]
    lines += [f"! {note}" for note in plan.programme.notes]
    if advice:
        table = _aligned(words.ADVICE_HEADER, words.advice_rows(advice, sky.setup.units))
        lines += ["", advice.verdict, *table, *advice.reasons]
    # A name must not be able to send control codes to the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _candidate_lines(plan: Plan) -> Iterator[str]:
    units = plan.sky.setup.units
    for found in plan.searches:
        limit = magnitude_limit(plan.sky, found.recipe)
        yield f"{found.recipe.title} to magnitude {limit:g}: {len(found.listed)} from noon to noon"
        yield "(clock, star, magnitude, true zenith distance and azimuth)"
        for item in found.items(found.listed):
            stars = (
                f"{clock_text(plan.sky.reading_s(p.time_s))}  {p.star.name:11}"
                f"{p.star.magnitude:5.1f}{units.angle(p.zenith_distance_rad, -1):>12}"
                f"{units.azimuth(p.azimuth_rad, -1):>13}"
                for p in item.stars
            )
            yield "   ".join((*stars, ", ".join(item.cautions.words))).rstrip()


def programme_csv(plan: Plan, all_candidates: bool = False) -> str:
    """A line for each pointing. The circle settings are as engraved; the rest is in degrees."""
    sky, units = plan.sky, plan.sky.setup.units
    header = "number method star hip magnitude face clock vertical horizontal sidereal_time"
    numbers = _numbers(plan)

    def rows() -> Iterable[Sequence[Any]]:
        yield [*header.split(), "zenith_distance", "azimuth", "remark"]
        for k, item in enumerate(plan.items_or_candidates(all_candidates)):
            for setting in settings(sky, item):
                p = setting.pointing
                yield [
                    k + 1 if all_candidates else numbers[k],
                    item.recipe.method,
                    *(p.star.name, p.star.hip or "", round(p.star.magnitude, 2), p.face or 1),
                    clock_text(setting.clock_s, 1),
                    units.circle_entry(setting.vertical_rad, 0),
                    units.circle_entry(setting.horizontal_rad, 0),
                    f"{p.sidereal_rad / HOUR:.6f}",
                    f"{p.zenith_distance_rad / DEGREE:.5f}",
                    f"{p.azimuth_rad / DEGREE:.5f}",
                    "; ".join(filter(None, (setting.remark, *item.cautions.words))),
                ]

    return csv_text(rows())


def programme_json(plan: Plan, all_candidates: bool = False) -> Iterator[str]:
    """The JSON in pieces, a pair a line, since all candidates may be a hundred thousand."""
    yield json.dumps(night_json(plan), ensure_ascii=False, indent=1)[:-2] + ',\n "pairs": ['
    for k, item in enumerate(plan.items_or_candidates(all_candidates)):
        data = item_json(plan.sky, item, with_settings=not all_candidates)
        yield f"{',' if k else ''}\n  {json.dumps(data, ensure_ascii=False)}"
    yield "\n ]\n}\n"
