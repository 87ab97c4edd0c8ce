"""The sheets of the clock pages add up from their printed text."""

import datetime as dt
import math

import pytest

from support.books import book_of, example, reductions
from support.checker import SECOND, Figure, Sheet, agree, centred, mean, read
from support.checker_sky import result_of
from support.timekeepers import STATIONS, Timekeeper, local_mjd, signal_row, station

CLOCKS = list(zip(STATIONS, ("sidereal", "mean", "utc"), strict=False))
SIDEREAL_RATE = 1.00273791
# Apparent sidereal time leaves that steady rate by up to this; only an almanac would tell how.
NUTATION_S_PER_DAY = 0.015


def kinds_of_time(sheet):
    """Check the one instant that is printed in every kind of time, and return it by kind."""
    utc, ut1_utc, east, mean_time, greenwich, sidereal = (read(c[1]) for c in sheet.facts.cells[:6])
    agree(mean_time, utc + ut1_utc + east)
    agree(sidereal, greenwich + east)
    return {"utc": utc, "mean": mean_time, "sidereal": sidereal}


def converted(instant, time, source, target):
    """A time within hours of that instant, from one kind to another."""
    source_pace, target_pace = (SIDEREAL_RATE if "sidereal" in k else 1 for k in (source, target))
    since = centred(time - instant[source])
    drift = Figure(0.0, NUTATION_S_PER_DAY * SECOND * abs(since.value) / math.tau)
    uneven = source != target and "sidereal" in (source, target)
    return instant[target] + since * target_pace / source_pace + (drift if uneven else 0)


@pytest.mark.parametrize(("position", "keeps"), CLOCKS)
def test_time_signals(position, keeps):
    clock, first = (
        Timekeeper(position, keeps, correction_s=47.3, rate=-6.0),
        local_mjd(position, 19),
    )
    rows = [signal_row(clock, first + minutes / 1440) for minutes in (0, 2, 360)]
    rows[1]["delay"] = 0.02
    page = {"method": "time-signal", "date": clock.page_date(first), "readings": rows}
    (reduction,) = reductions(book_of(page, station=station(*position), clock=clock.keys))
    sheet = Sheet(reduction.working())
    sheet.says("u = T − U      g = (u₂ − u₁) / days between")
    signals = sheet.having("True time T")
    for signal in signals:
        arrival = read("{}h {}m {}.000s".format(*signal.title[-8:].split(":"))) + signal.term(
            "Dots and delay"
        )
        if keeps != "utc":
            arrival = converted(kinds_of_time(sheet), arrival, "utc", keeps)
        agree(signal["True time T"], arrival)
        agree(signal["Correction u"], signal["True time T"] - signal["Clock U"])
    early, late = sheet.having("Mean u")
    agree(early["Mean u"], mean(signal["Correction u"] for signal in signals[:2]))
    agree(late["Mean u"], signals[2]["Correction u"])
    agree(late["Change"], late["Mean u"] - early["Mean u"])
    between = signals[2]["True time T"] - mean(signal["True time T"] for signal in signals[:2])
    agree(late["Days"], centred(between) / math.tau)
    agree(late.seconds("Rate g, s/day"), late["Change"] / late["Days"])
    agree(result_of(reduction), late["Mean u"])


def check_comparison(reduction, keeps):
    sheet = Sheet(reduction.working())
    sheet.says("T = U + u      u′ = T′ − U′")
    instant = kinds_of_time(sheet)
    for row in sheet.having("g = g′ − d"):
        agree(row["g = g′ − d"], row["Its known rate g′"] - row["Change of u′ with u held, d"])
    others = [section for section in sheet.sections() if section.having("U′")]
    assert others
    for other in others:
        name, scale = other.title.split(", on ")
        kind = next(kind for kind in instant if kind in scale.lower())
        label, text = other.facts.cells[0]
        epoch, value = read(label.split(" = ")[1]), read(text)
        slope = other.facts.term("Slope of the straight line") / math.tau
        for row in other.rows:
            agree(row["T′"], converted(instant, row["U"] + row["u"], keeps, kind))
            agree(row["u′"], row["T′"] - row["U′"] - (math.pi if "Dial" in other.facts else 0))
            on_line = value + slope * centred(row["U"] - epoch)
            agree(row.seconds("Residual, s"), row["u′"] - on_line)
        agree(value, Figure(reduction.result("clock_correction", name).value * SECOND))


@pytest.mark.parametrize(("position", "keeps"), CLOCKS)
def test_a_comparison_with_every_kind_of_clock(position, keeps):
    clock = Timekeeper(position, keeps, correction_s=47.3, rate=-6.0)
    others = {
        kind: Timekeeper(position, kind, correction_s=-200.0, rate=2.5)
        for kind in ("sidereal", "mean", "utc")
    }
    first, middle, last = (local_mjd(position, hours) for hours in (20, 22, 25.5))
    rows = [
        {"other": name, "reads": other.reading(mjd + late_s / 86400), "time": clock.reading(mjd)}
        for mjd, late_s in ((first, 0), (middle, 0.1), (last, 0))
        for name, other in others.items()
    ]
    listed = {name: other.keys for name, other in others.items()}
    listed["mean"]["rate"] = 2.5
    given = {"correction": clock.correction_at(middle), "at": clock.reading(middle)}
    page = {"method": "clock-comparison", "date": clock.page_date(first), "readings": rows}
    book = book_of(page | {"others": listed}, station=station(*position), clock=clock.keys | given)
    check_comparison(reductions(book)[0], keeps)


def test_the_hamburg_comparison():
    check_comparison(reductions(example("hamburg-1905-time"))[1], "sidereal")


def warmth(column, leg):
    """Check a leg's Θ, and return it."""
    a, b = map(read, column.text("a, b").split(", "))
    linear, square = map(read, column.text(f"{leg}: temperatures").split(", "))
    agree(column[f"{leg}: their effect"], (a * linear + b * square) * SECOND)
    return column[f"{leg}: their effect"]


@pytest.mark.parametrize("stay", [False, True], ids=["as printed", "with a stay in port"])
def test_the_voyage_to_jaluit(stay):
    book, address = example("jaluit-1904-longitude"), ("page", 0, "readings")
    if stay:
        there, here, back = map(dict, book.get(address))
        later = {
            "at": dt.datetime(1904, 11, 18, 21),
            "corrections": ["+11 17 19.5", "+11 24 13.2", "+11 19 25.1"],
        }
        page = dict(book.get(("page", 0))) | {"readings": [there, here, here | later, back]}
        book = book_of(page, station=dict(book.get(("station",))))
    (reduction,) = reductions(book)
    sheet = Sheet(reduction.working())
    sheet.says(
        "Θ = a Στ + b Στ²", "g₀ = (Δu − Θ) / n      carried = u₀ + g₀ n + Θ      Δλ = u − carried"
    )
    for column in sheet.columns:
        change = column["u₁"] - column["u₀"] - (column["λ₁"] - column["λ₀"])
        agree(column["Δu"], change - column.term("Whole voyage: observed in port"))
        rate = column.seconds("g₀")
        agree(
            rate,
            (column["Δu"] - warmth(column, "Whole voyage")) / column["Whole voyage: days at sea"],
        )
        drift = rate * column["To here: days at sea"] + warmth(column, "To here")
        agree(column["Correction carried here"], column["u₀"] + drift)
        agree(column["Δλ"], column["u"] - column["Correction carried here"])
        agree(column["λ"], column["λ₀"] + column["Δλ"])
    weights = [row["Weight"] for row in sheet.having("Weight")]
    agree(result_of(reduction), mean([column["λ"] for column in sheet.columns], weights))
