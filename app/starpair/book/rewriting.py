"""Carrying a change of a section's data into its text, leaving comments and layout alone."""

import re
from contextlib import suppress
from typing import Any

from starpair.book import sections
from starpair.book.sections import SERIES, SERIES_STAND_IN, STRING_OR_COMMENT, Section
from starpair.book.toml_writing import (
    as_written,
    block_text,
    head_text,
    is_rows,
    page_text,
    series_text,
    value_text,
)
from starpair.errors import InputError

# With the comments above it, and down to the bracket that closes its list.
_STARS_TABLE = re.compile(r"^(?:#.*\n){0,50}\[stars\].*\n(?:[^\[\]\n].*\n|\n)*\].*\n?", re.M)
_STAND_IN = [SERIES_STAND_IN]


def rewritten(section: Section, data: dict[str, Any], is_page: bool) -> Section:
    """The section with new data. Three ways are tried, from the quickest to the bluntest."""
    if not is_page and (head := _around_stars(section, data)):
        return head
    if is_page and (page := _around_series(section, data)):
        return page
    return _rewritten_whole(section, data, is_page)


def _rewritten_whole(section: Section, data: dict[str, Any], is_page: bool) -> Section:
    text = _spliced_rows(section, data) or _edited(section, data, is_page)
    if text is None:
        text = _comments(section.text) + (page_text(data) if is_page else head_text(data))
    return Section(text, data)


def _around_stars(section: Section, data: dict[str, Any]) -> Section | None:
    """The head with its [stars] table kept from tomlkit, which would take many seconds over
    thousands of rows. None if there is no such table, or it is laid out in another way."""
    old, new = section.data.get("stars"), data.get("stars")
    if old is None and new is None:
        return None
    old_rest, rest = ({k: v for k, v in d.items() if k != "stars"} for d in (section.data, data))
    match = _STARS_TABLE.search(section.text)
    table = match[0] if match else ""
    text = section.text.replace(table, "", 1)
    try:
        if sections.parse(text) != old_rest or not isinstance(new, dict | None):
            return None
    except InputError:
        return None
    if rest != old_rest:
        text = rewritten(Section(text, old_rest), rest, is_page=False).text
    if new is not old:
        table = _comments(table) + ("" if new is None else head_text({"stars": new}).lstrip("\n"))
    return Section(text.rstrip("\n") + "\n" + (f"\n{table}" if table else ""), data)


def _around_series(section: Section, data: dict[str, Any]) -> Section | None:
    """The page with a logger's heights lifted out while the rest is edited, and then put back
    as they were written. None if it has none, or they are laid out in another way."""
    (old, old_rest), (new, rest) = _without_heights(section.data), _without_heights(data)
    if old is None:
        return None
    if rest.get("series") == old_rest["series"]:  # what is unchanged must be the very same object
        rest = rest | {"series": old_rest["series"]}
    stand_in = f'"{SERIES_STAND_IN}"'
    for match in SERIES.finditer(section.text):
        text = section.text[: match.start(1)] + stand_in + section.text[match.end(1) :]
        with suppress(InputError):
            if _without_heights(sections.parse(text)["page"][0])[0] != _STAND_IN:
                continue  # the match lies in a comment or a text
            text = _rewritten_whole(Section(text, old_rest), rest, is_page=True).text
            if new is None:
                return Section(text, data)
            if text.count(stand_in) == 1:
                comments = _comments(match[1])
                listed = match[1] if new is old else series_text(new) + comments
                return Section(text.replace(stand_in, listed), data)
    return None


def _without_heights(page: dict[str, Any]) -> tuple[list[Any] | None, dict[str, Any]]:
    """The heights of the page's series, and the page with a stand-in for them."""
    series = page.get("series")
    if not isinstance(series, dict) or not isinstance(series.get("heights"), list):
        return None, page
    return series["heights"], page | {"series": series | {"heights": _STAND_IN}}


def _comments(text: str) -> str:
    found = STRING_OR_COMMENT.finditer(text)
    return "".join(f"{match['comment']}\n" for match in found if match["comment"])


def _changed_span(old: list[Any], new: list[Any]) -> tuple[int, int, int]:
    """Where two lists begin to differ, and where the difference ends in each."""
    start, old_end, new_end = 0, len(old), len(new)
    while start < min(old_end, new_end) and old[start] is new[start]:
        start += 1
    while start < min(old_end, new_end) and old[old_end - 1] is new[new_end - 1]:
        old_end, new_end = old_end - 1, new_end - 1
    return start, old_end, new_end


def _spliced_rows(section: Section, data: dict[str, Any]) -> str | None:
    """The text with only the changed rows' lines replaced, where each row is one line.

    This is the quick way, and the usual one: an entry at the instrument changes one row.
    """
    old, text = section.data, section.text
    changed = [key for key in old.keys() | data.keys() if old.get(key) is not data.get(key)]
    if len(changed) != 1 or '"""' in text or "'''" in text:
        return None
    before, after = old.get(changed[0]), data.get(changed[0])
    rows = re.search(rf"^{re.escape(changed[0])} = \[\n((?:[ \t]*\{{.*\n)*)\]", text, re.M)
    if not rows or not isinstance(before, list) or not isinstance(after, list):
        return None
    lines = rows[1].split("\n")[:-1]
    if len(lines) != len(before) or "#" in rows[1] or not all(x.endswith("},") for x in lines):
        return None
    start, old_end, new_end = _changed_span(before, after)
    lines[start:old_end] = [f"  {value_text(row)}," for row in after[start:new_end]]
    return text[: rows.start(1)] + "".join(f"{line}\n" for line in lines) + text[rows.end(1) :]


def _edited(section: Section, data: dict[str, Any], is_page: bool) -> str | None:
    import tomlkit  # only needed once something other than a row is changed

    # Whatever tomlkit cannot do, or does wrongly, falls to the plain writer.
    with suppress(Exception):
        document: Any = tomlkit.parse(section.text)
        _update_table(next(iter(document.values()))[0] if is_page else document, section.data, data)
        text: str = document.as_string()
        if sections.parse(text) == ({"page": [data]} if is_page else data):
            return text
    return None


def _update_table(table: Any, old: dict[str, Any], new: dict[str, Any]) -> None:
    import tomlkit

    for key in old.keys() - new.keys():
        del table[as_written(key)]
    for key, value in new.items():
        name, before = as_written(key), old.get(key)
        if before is value:
            continue
        inline = isinstance(table.get(name), tomlkit.items.InlineTable)
        if isinstance(before, dict) and isinstance(value, dict) and value and not inline:
            _update_table(table[name], before, value)
        elif is_rows(before) and is_rows(value):
            _update_rows(table[name], old[key], value)
        elif isinstance(value, dict) and isinstance(table, tomlkit.TOMLDocument) and not inline:
            table[name] = tomlkit.parse(head_text({key: value}))[name]
        else:
            table[name] = tomlkit.value(block_text(value))


def _update_rows(rows: Any, old: list[Any], new: list[Any]) -> None:
    import tomlkit

    start, old_end, new_end = _changed_span(old, new)
    as_tables = isinstance(rows, tomlkit.items.AoT)
    for index in range(start, new_end):
        item = tomlkit.item(new[index]) if as_tables else tomlkit.value(value_text(new[index]))
        if index >= old_end:
            rows.insert(index, item)
        elif as_tables:
            _update_table(rows[index], old[index], new[index])
        else:
            rows[index] = item
    for _ in range(new_end, old_end):
        del rows[new_end]
