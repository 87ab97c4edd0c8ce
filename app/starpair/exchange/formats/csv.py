"""CSV files and pasted spreadsheet cells, with any separator and whatever stands above them."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from starpair.errors import InputError
from starpair.exchange.book_settings import labelled
from starpair.exchange.column_headings import heading_count, is_heading, squeezed
from starpair.exchange.source_tables import Line, Sheet, Source, skipped_line
from starpair.exchange.units_row import with_units_row
from starpair.methods.registry import DEFAULT_FOR_IMPORT, METHODS

MOST_COLUMNS = 200
FORMULA_SIGNS = ("=", "+", "-", "@", "'")
_GAP = "  "  # columns lined up with blanks
_SEPARATORS = ("\t", ";", ",", "|", _GAP, " ")
_LINES_SEARCHED = 150
_LONGEST_CELL_LINES = 50
# A colon in brackets or between figures does not end the label.
_LABELLED = re.compile(
    r"((?:\([^()]*\)|\[[^\[\]]*\]|[^:=])++)(?:=|(?<![0-9]):|:(?![0-9]{2})) *(.+)"
)


def read_cells(lines: list[str]) -> Source:
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.I):
        lines = ["", *lines[1:]]
    return read_records(_records(lines, declared[1] if declared else _separator(lines)))


def read_records(records: Iterable[Line]) -> Source:
    """A line such as [page] or [places] begins a further page, or a table of the last one."""
    tables = {
        "page",
        "marks",
        "points",
        "series",
        *(t.key for method in METHODS.values() for t in method.tables[1:]),
    }
    blocks: list[tuple[str, list[Line]]] = [("page", [])]
    for line in records:
        if len(line.cells) > MOST_COLUMNS:
            raise InputError(f"line {line.number} has more than {MOST_COLUMNS} columns")
        text = "".join(line.cells)
        name = re.fullmatch(r"\[(\w+)\]", text.lower()) if text[:1] == "[" else None
        if name and name[1] in tables:
            blocks.append((name[1], []))
        else:
            blocks[-1][1].append(line)
    source = Source("CSV", free_layout=True)
    source.exact = any(_fact(line).cells == ["format", "1"] for line in blocks[0][1][:20])
    if any(key == "page" for key, _ in blocks[1:]) and _header_index(blocks[0][1]) is None:
        source.facts = [_fact(line) for line in blocks.pop(0)[1]]
    for key, block in blocks:
        if key == "page":
            source.sheets.append(_sheet(block, source))
        elif block and source.sheets:
            source.sheets[-1].tables[key] = Sheet(block[0].cells, block[1:])
        else:
            source.skipped += [skipped_line(line, "belongs to no page") for line in block]
    return source


def _records(lines: Sequence[str], separator: str) -> Iterator[Line]:
    """The lines that hold anything, cut into cells."""
    index = 0
    while index < len(lines):
        cells, used = _record(lines, index, separator)
        cells = list(map(str.strip, cells))
        if used > 1 or "'" in lines[index] or not lines[index].isascii():
            cells = [_unguarded(cell.strip("\ufeff\u200b")) for cell in cells]
        if any(cells):
            yield Line(index + 1, cells)
        index += used


def _record(lines: Sequence[str], index: int, separator: str) -> tuple[list[str], int]:
    """The cells of the record that begins at a line, and how many lines it takes.

    A stray quotation mark is a ditto or the sign for seconds; it must not swallow lines.
    """
    text = lines[index]
    if separator in (_GAP, " "):
        return re.split(r"\s{2,}" if separator == _GAP else r"\s+", text.strip()), 1
    plain = text.split(separator)
    if '"' not in text or ('"' in plain and all(c == '"' or '"' not in c[:1] for c in plain)):
        return plain, 1
    following = (f"{line.rstrip(' ')}\n" for line in lines[index : index + _LONGEST_CELL_LINES])
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        return [re.sub(r'^\s*"(.+)"\s*$', r"\1", cell) for cell in plain], 1


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking the cell for a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(FORMULA_SIGNS) else cell


def _separator(lines: Sequence[str]) -> str:
    """The separator that gives the most known headings, or else the first to split most lines."""
    top = list(islice((line for line in lines if line.strip()), _LINES_SEARCHED))
    tried = {s: list(_records(top, s)) for s in _SEPARATORS if any(s in line for line in top)}
    for group in (_SEPARATORS[:4], _SEPARATORS[4:5]):
        scores = {s: max(map(_headings, tried[s]), default=0) for s in group if s in tried}
        if scores and max(scores.values()) >= 2:
            best = max(scores, key=scores.__getitem__)
            return " " if best == _GAP and _single_blanks_part(tried) else best
    for separator, every in tried.items():
        records = [line for line in every if not re.match(r"[^\d:]+:(?: |$)", line.cells[0])]
        if 2 * sum(len(line.cells) > 1 for line in records) > len(records):
            return separator
    return ","


def _single_blanks_part(tried: dict[str, list[Line]]) -> bool:
    """Whether the rows have the header's width only if they are cut at every blank."""
    width = len(max(tried[_GAP], key=_headings).cells)
    return len(tried[_GAP][-1].cells) < width == len(tried[" "][-1].cells) and any(
        len(line.cells) == width and _headings(line) > 1 for line in tried[" "]
    )


def _headings(line: Line) -> int:
    """How many cells are known headings; none if the line holds a measurement."""
    cells = [cell for cell in line.cells[:MOST_COLUMNS] if cell]
    if any(re.match(r"[+-]?[0-9]+[ .,:°/-]+[0-9]", cell) or cell[-1] == ":" for cell in cells):
        return 0
    return heading_count(cells)


def _header_index(block: Sequence[Line]) -> int | None:
    scores = [_headings(line) for line in block[:_LINES_SEARCHED]]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


def _sheet(block: list[Line], source: Source) -> Sheet:
    at = _header_index(block)
    if at is None:
        above, header, body = _without_known_header(block)
    else:
        above, header, body = block[:at], block[at].cells, block[at + 1 :]
    plain_header = [squeezed(heading) for heading in header if heading]
    if at is not None and not source.exact:
        while body and (joined := with_units_row(header, body[0].cells)):
            header, body = joined, body[1:]
        while len(body) > 1 and _is_setting(body[-1]):
            above, body = [*above, body[-1]], body[:-1]  # a setting below the table
    sheet = Sheet(header, facts=[_fact(line) for line in above])
    for line in body:
        if len(line.cells) <= len(header) and line.cells[0][:1].isdigit():
            sheet.lines.append(line)  # the quick way, for a logger's many lines
            continue
        filled = [cell for cell in line.cells if cell]
        reason = ""
        if re.match("#(?![0-9A-Z])|//", filled[0]) and not source.exact:
            reason = "a comment"
        elif is_heading(filled[0]) and [squeezed(cell) for cell in filled] == plain_header:
            reason = "the header again"
        elif any(line.cells[len(header) :]):
            reason = (
                f"{len(line.cells)} cells where {len(header)} are expected "
                "(between commas, a decimal comma needs quotation marks)"
            )
        if reason:
            source.skipped.append(skipped_line(line, reason))
        else:
            sheet.lines.append(line)
    return sheet


def _without_known_header(block: list[Line]) -> tuple[list[Line], Sequence[str], list[Line]]:
    """The lines above the header, the header (blank if there is none) and the readings.

    The readings begin at the first line of the usual width that has figures in it.
    """
    widths = Counter(len(line.cells) for line in block)
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    for index, line in enumerate(block):
        filled = [cell for cell in line.cells if cell]
        figures = any(re.match(r"[+−-]?[0-9]", cell) for cell in filled)
        if figures and len(filled) > 1 and len(line.cells) >= width and filled[0][-1] != ":":
            if index and sum(map(bool, block[index - 1].cells)) == width:
                return block[: index - 1], block[index - 1].cells, block[index:]
            return block[:index], [""] * width, block[index:]
    return block, [], []


def _is_setting(line: Line) -> bool:
    """Whether a line at the table's end has only a label and its value."""
    filled = [cell for cell in line.cells if cell]
    if len(filled) == 1:
        return re.match(r"[^\W\d][^:]*: ", filled[0]) is not None
    found = labelled(filled[0], DEFAULT_FOR_IMPORT) if len(filled) == 2 else None
    # A mark may well be called Station or Clock.
    return len(filled) == 2 and (
        filled[0][-1] == ":" or (found is not None and not found[0].endswith("name"))
    )


def _fact(line: Line) -> Line:
    """A line above the header as names and values: "Date: 2026-08-10", or two cells."""
    cells = [cell for cell in line.cells if cell]
    cells[0] = cells[0].lstrip("# ")
    if not (_LABELLED.fullmatch(cells[0]) or cells[0].endswith(":")):
        return Line(line.number, cells)
    found: list[str] = []
    in_one_cell = False  # then the separator may have cut the value at its decimal comma
    for cell in cells:
        if (match := _LABELLED.fullmatch(cell)) and not (found and cell[0].isdigit()):
            found += [f"{match[1].strip()}:" if found else match[1].strip(), match[2]]
            in_one_cell = True
        elif in_one_cell and not cell.endswith(":"):
            found[-1] += f",{cell}"
        else:
            found.append(cell)
            in_one_cell = False
    return Line(line.number, found)


def read_facts(records: Iterable[Line]) -> list[Line]:
    """Lines that stand apart from any table, each as a name and a value."""
    return [_fact(line) for line in records]
