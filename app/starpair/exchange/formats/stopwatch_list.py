"""A separate list of times, joined in order to the pointings at stars."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from starpair.errors import InputError
from starpair.exchange.formats.detection import limited_lines
from starpair.exchange.night_splitting import split_moment
from starpair.exchange.source_tables import Skipped
from starpair.notation.constants import SIDEREAL_RATE
from starpair.notation.printing import clock_text, counted
from starpair.notation.sexagesimal import split
from starpair.notation.times import parse_time

# In 00:35,21 the comma is a decimal sign, and in 00:35,00:40 it is not.
_WITH_COLONS = re.compile(
    r"(?<![0-9:])[0-9]{1,3}(?::[0-9]{1,2}){1,2}(?![0-9])(?:[.,][0-9]+(?![0-9:]))?(?: ?[AP]M)?", re.I
)
_WITH_PRIMES = re.compile(r"([0-9]{1,3})['′]([0-9]{2})(?:\"|″|'')([0-9]+)")  # 1'23"45
_NUMBERED = re.compile(r"(?:lap|split|#|no\.?)? *([0-9]{1,4})[.):]?[\s,;]", re.I)


@dataclass(frozen=True)
class Stopwatch:
    """The text of the list. Without `start` it holds clock times. With `start`, the clock's
    reading when the watch was started, it holds times since then, or with `laps` the time
    from each press to the next."""

    text: str
    start: str = ""
    laps: bool = False

    def readings_s(self, sidereal: bool = False) -> tuple[list[float], list[Skipped]]:
        """The clock's readings, which may pass 24 h, and the lines that hold none."""
        if self.laps and not self.start:
            raise InputError("lap times need the clock's reading at the start of the stopwatch")
        try:
            start_s = parse_time(self.start) if self.start else None
            rows, skipped = self._rows()
        except InputError as error:
            raise InputError(f"the stopwatch: {error}") from error
        if not rows:
            advice = "" if self.start else "; elapsed or lap times need the time of the start"
            raise InputError(f"the stopwatch list holds no times{advice}")
        if start_s is None:
            return [row[0] for row in rows], skipped
        if all(len(row) > 1 for row in rows):  # lap and total side by side
            elapsed_s = [max(row) for row in rows]
        elif self.laps:
            elapsed_s = list(accumulate(row[0] for row in rows))
        else:
            elapsed_s = [row[0] for row in rows]
        if any(later <= earlier for earlier, later in pairwise(elapsed_s)):
            advice = "" if self.laps else "; if they are lap times, say so"
            raise InputError(f"the stopwatch's times do not increase{advice}")
        # A stopwatch counts mean seconds, whatever the clock keeps.
        return [start_s + s * (SIDEREAL_RATE if sidereal else 1.0) for s in elapsed_s], skipped

    def _rows(self) -> tuple[list[list[float]], list[Skipped]]:
        rows, skipped, counts = [], [], []
        for number, text in enumerate(limited_lines(self.text), 1):
            if not text.strip(' \t,;"'):
                continue
            try:
                rows.append([self._seconds(entry) for entry in _entries(text)])
            except InputError as error:
                skipped.append(Skipped(number, f"in the stopwatch list, {error}", text))
                continue
            if count := _NUMBERED.match(text.strip()):
                counts.append(int(count[1]))
        # A telephone lists the last lap first.
        fewest = 2 if self.start else 3
        backwards = len(rows) >= fewest and counts == list(range(len(rows), 0, -1))
        return rows[::-1] if backwards else rows, skipped

    def _seconds(self, entry: str) -> float:
        if not re.search("[0-9]", entry):
            raise InputError("no time")
        parts = split(re.sub(r"(?i) ?[AP]M$", "", entry), "a time")
        if not self.start:
            if len(parts.parts) < 3:
                raise InputError("not a clock time with hours, minutes and seconds")
            return parse_time(entry)
        unmarked_pair = len(parts.parts) == 2 and not parts.marks and ":" not in entry
        if parts.sign < 0 or parts.hemisphere or unmarked_pair:
            raise InputError("not a time such as 1:23.45")
        return parts.value * (3600 if parts.marks else 60 ** (len(parts.parts) - 1))


def _entries(text: str) -> list[str]:
    """The times in a line, without its running number and remarks."""
    text = _WITH_PRIMES.sub(r"\1:\2.\3", split_moment(text.strip()).time)
    if found := _WITH_COLONS.findall(text):
        return found
    cells = [cell.strip(' "') for cell in re.split(r"[\t;]|,(?=.*\.)|, | {2,}", text)]
    figures = [cell for cell in cells if cell[:1].isdigit()] or [text]
    return [re.sub(r"^[0-9]+ (?=[0-9]+ [0-9]+ [0-9.,]+$)", "", figures[-1])]


def shared_out(readings_s: Sequence[float], pointings: int, threads: int) -> list[list[str]]:
    """The times of each pointing: one, or one for each of the instrument's threads."""
    each = threads if threads > 1 and len(readings_s) == threads * pointings else 1
    if len(readings_s) != each * pointings:
        advice = "" if pointings else "; rename the points that are stars"
        raise InputError(
            f"the stopwatch list has {counted(len(readings_s), 'time')} "
            f"for {counted(pointings, 'star pointing')}{advice}"
        )
    texts = [clock_text(reading_s, 3) for reading_s in readings_s]
    return [texts[k : k + each] for k in range(0, len(texts), each)]
