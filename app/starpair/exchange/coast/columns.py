"""A sheet of tides or soundings as columns, each with its role."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from starpair.errors import InputError
from starpair.exchange.coast import headings
from starpair.exchange.coast.headings import CALENDAR, coast_role, time_role
from starpair.exchange.questions import Answer, Asker
from starpair.exchange.row_conversion import plain_cell
from starpair.exchange.source_tables import Line, Sheet, Source, skipped_line
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.method import USE, Table

NO_VALUE = re.compile(r"(?i)-*|nan|n/?a|null")
_SAMPLE = 200  # lines that show what a column holds
_DATE = re.compile(r"[0-9]{1,4}([-/.])\w{1,9}\1[0-9]{2,4}|[0-9]{8,14}(\.[0-9]+)?$")
_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}")
_NUMBER = re.compile(r"[+−-]?[0-9]*[.,]?[0-9]+[MNT]?$")
_WHOLE = re.compile(r"[0-9]{1,4}$")
_YEAR = re.compile(r"(18|19|20)[0-9]{2}$")
_HIGH_OR_LOW = re.compile(r"(?i)(h|l|hh|ll|hw|lw|nw|(high|low)( water| tide)?)$")
# Cells that complete the cell on their left, and the roles that they can complete.
_SUFFIXES = (
    (re.compile(r"(?i)[ap]\.?m\.?$"), ("at", "time")),
    (re.compile("[NS]$"), ("latitude",)),
    (re.compile("[EW]$"), ("longitude",)),
)


@dataclass
class Columns:
    """`header` has the user's answers in place of the file's headings."""

    source: Source
    table: Table
    asker: Asker
    header: list[str]
    roles: list[str]
    lines: list[Line]

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def heading(self, role: str) -> str:
        return self.header[self.roles.index(role)] if role in self.roles else ""

    def unit(self, role: str, own: str = "m") -> str:
        """The unit that the user's answer names, or else the one in the file's own heading."""
        k = self.roles.index(role)
        written = self.asker.written_heading(k) if k < len(self.asker.sheet.header) else ""
        return headings.unit_in(self.header[k], own) or headings.unit_in(written, own)

    def cells(self, role: str) -> list[str]:
        """One for each line; all blank if there is no such column."""
        if role not in self.roles:
            return [""] * len(self.lines)
        k = self.roles.index(role)
        cells = _column(self.lines, k)
        whole = "".join(cells)
        if role != "note" and (not whole.isascii() or re.search("[Ee][+-]", whole)):
            cells = list(map(plain_cell, cells))
        if _is_suffix(self.lines, self.roles, k + 1):
            both = zip(cells, _column(self.lines, k + 1), strict=True)
            return [cell and f"{cell} {suffix}".strip() for cell, suffix in both]
        return cells

    def struck_out(self) -> list[bool]:
        """For each line, whether its `use` says no."""
        texts, struck = self.cells("use"), dict[str, bool]()
        for line, text in zip(self.lines, texts, strict=True):
            if text not in struck:
                try:
                    struck[text] = not (NO_VALUE.fullmatch(text) or USE.kind.read(text, Units()))
                except InputError as error:
                    raise InputError(f"line {line.number}: use: {error}") from error
        return [struck[text] for text in texts]

    def skip(self, indices: Iterable[int], reason: str) -> None:
        self.source.skipped += [skipped_line(self.lines[k], reason) for k in indices]

    def only(self, indices: Iterable[int]) -> "Columns":
        return replace(self, lines=[self.lines[k] for k in indices])


def _column(lines: Sequence[Line], k: int) -> list[str]:
    return [cells[k] if k < len(cells) else "" for _, cells in lines]


def _mostly(pattern: re.Pattern[str], lines: Sequence[Line], k: int) -> bool:
    cells = [cell for cell in _column(lines[:: len(lines) // _SAMPLE + 1], k) if cell.strip("-")]
    return 2 * sum(pattern.match(cell) is not None for cell in cells) > len(cells)


def _is_suffix(lines: Sequence[Line], roles: Sequence[str], k: int) -> bool:
    return (
        0 < k < len(roles)
        and not roles[k]
        and any(roles[k - 1] in own and _mostly(form, lines, k) for form, own in _SUFFIXES)
    )


def coast_roles(asker: Asker, table: Table, named: Sequence[str] | None) -> list[str]:
    """By the user's answers and `named` roles, else by the headings, else by the cells."""
    header, lines = asker.sheet.header, asker.sheet.lines
    answered = {k for k in range(len(header)) if asker.answer(asker.column_subject(k))}
    roles = [
        coast_role(heading if named is None or k in answered else named[k], table)
        for k, heading in enumerate(header)
    ]
    if named is not None:
        return roles
    chosen = {roles[k] for k in answered}
    roles = ["" if role in chosen and k not in answered else role for k, role in enumerate(roles)]
    for k, role in enumerate(roles):
        if k in answered:
            continue
        if role == "extreme" and not _mostly(_HIGH_OR_LOW, lines, k):
            roles[k] = ""
        elif role in headings.ANGLES and not _mostly(re.compile(".*[0-9].*[0-9]"), lines, k):
            roles[k] = role.replace("angle", "mark")  # "Left" may head either
        elif role == "day" and "month" not in roles and "year" not in roles:
            roles[k] = "date" if _mostly(_DATE, lines, k) else ""
        elif header[k].strip().lower() in ("mm", "dd") and k and roles[k - 1] in CALENDAR[:-1]:
            roles[k] = CALENDAR[CALENDAR.index(roles[k - 1]) + 1]
    _guess(roles, asker, table, answered)
    return roles


def _guess(roles: list[str], asker: Asker, table: Table, answered: set[int]) -> None:
    """Fill in the time and the height, where no heading names them and only one column can be."""
    header, lines, time = asker.sheet.header, asker.sheet.lines, time_role(table)

    def free(pattern: re.Pattern[str]) -> list[int]:
        unknown = (k for k, role in enumerate(roles) if not role and k not in answered)
        return [k for k in unknown if _mostly(pattern, lines, k)]

    if not {time, "date", "year"} & set(roles):
        for role, pattern in (("date", _DATE), (time, _TIME)):
            if len(found := free(pattern)) == 1:
                roles[found[0]] = role
        all_whole = set(range(len(roles) - 1)) <= set(free(_WHOLE))
        if all_whole and 5 <= len(roles) <= 7 and free(_YEAR)[:1] == [0]:
            roles[:-1] = CALENDAR[: len(roles) - 1]
    if not headings.has_depths(table):
        found = [k for k in free(_NUMBER) if headings.is_observed(header[k])]
        if "height" not in roles and "speed" not in roles and len(found) == 1:
            roles[found[0]] = "height"
        if "extreme" not in roles and len(found := free(_HIGH_OR_LOW)) == 1:
            roles[found[0]] = "extreme"


def read_columns(
    source: Source, table: Table, asker: Asker, named: Sequence[str] | None
) -> Columns:
    sheet, roles = asker.sheet, coast_roles(asker, table, named)
    header = list(sheet.header)
    for k, name in enumerate(named or ()):
        header[k] = f"{header[k]} ({name})" if "(" in name else header[k]
    # Some loggers write several lines of units and codes under their headings.
    wordy = list(
        takewhile(lambda line: not re.search("[0-9]{2}", "".join(line.cells)), sheet.lines)
    )
    for line in wordy[:3]:
        for k, cell in enumerate(line.cells[: len(header)]):
            header[k] += f" ({cell})" if cell else ""
    columns = Columns(source, table, asker, header, roles, sheet.lines[len(wordy[:3]) :])
    for k, role in enumerate(roles):
        if role and named is None and not coast_role(sheet.header[k], table):
            source.remark(f"Column {k + 1} is taken for the {'time' if role == 'at' else role}.")
    columns = _one_tide_a_line(columns, sheet)
    _keep_one_of_each(columns)
    left = [
        quoted(heading) if heading.strip("-") else f"column {k + 1}"
        for k, heading in enumerate(columns.header)
        if not columns.roles[k] and not _is_suffix(columns.lines, columns.roles, k)
    ]
    if left:
        source.remark(f"Columns left out: {', '.join(left)}.")
    return columns


def _one_tide_a_line(columns: Columns, sheet: Sheet) -> Columns:
    """A table with "HW time, HW height, LW time, LW height" side by side, unfolded."""
    roles, kinds = columns.roles, [headings.extreme_in(h)[0] for h in sheet.header]
    times = [k for k, role in enumerate(roles) if role == "at" and kinds[k]]
    if not times:
        return columns
    if any(roles[k + 1 : k + 2] != ["height"] for k in times) or "date" not in roles:
        raise InputError("each time of high or low water needs a date, and its height on its right")
    date, lines = roles.index("date"), []
    for number, cells in columns.lines:
        cells = [*cells, *[""] * len(roles)]
        filled = (k for k in times if cells[k].strip("-–"))
        lines += [Line(number, [cells[date], cells[k], cells[k + 1], kinds[k]]) for k in filled]
    header = [columns.header[k] for k in (date, times[0], times[0] + 1)]
    roles = ["date", "at", "height", "extreme"]
    return replace(columns, header=[*header, "extreme"], roles=roles, lines=lines)


def _keep_one_of_each(columns: Columns) -> None:
    """Of two columns of times the first serves. Which of two sensors is right must be asked."""
    roles, asker = columns.roles, columns.asker
    for role in dict.fromkeys(filter(None, roles)):
        rivals = [k for k, other in enumerate(roles) if other == role]
        kept = rivals[0]
        if len(rivals) > 1 and role in ("height", "depth"):
            filled = [k for k in rivals if re.search("[0-9]", "".join(_column(columns.lines, k)))]
            choices = {f"column {k + 1}": k for k in filled or rivals[:1]}
            kept = choices.get(asker.answer(f"{role}s"), -1)
            if kept < 0:
                kept = next(iter(choices.values()))
                if len(choices) > 1:
                    answers = [Answer(name, columns.header[k]) for name, k in choices.items()]
                    asker.about(f"{role}s", f"Which column holds the observed {role}s?", answers)
        for k in rivals:
            roles[k] = role if k == kept else ""
