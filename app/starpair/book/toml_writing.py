"""Plain values as TOML text, in the layout of the example books: a row a line."""

import datetime as dt
import json
import re
from collections.abc import Mapping
from typing import Any

NAMED_TABLES = ("marks", "points", "places", "others")
_LONGEST_LIST = 100  # more than any row's threads or contacts, since a row must stay on its line
_VALUES_TO_A_LINE = 12


class Key(str):
    """A key in lower case that remembers how the file spells it."""

    written: str

    def __new__(cls, written: str) -> "Key":
        key = super().__new__(cls, written.lower())
        key.written = written
        return key


def as_written(key: str) -> str:
    return key.written if isinstance(key, Key) else key


def key_text(key: str) -> str:
    key = as_written(key)
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else value_text(key)


def is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def is_series(value: Any) -> bool:
    """Whether it is a list of values too long for one line, such as a logger's heights."""
    return (
        isinstance(value, list)
        and len(value) > _LONGEST_LIST
        and not {dict, list} & set(map(type, value))
    )


def series_text(values: list[Any]) -> str:
    """What stands between a series' brackets. TOML lets a list wrap even in an inline table."""
    texts = [repr(value) if type(value) is float else value_text(value) for value in values]
    starts = range(0, len(texts), _VALUES_TO_A_LINE)
    return "\n" + "".join(f"  {', '.join(texts[k : k + _VALUES_TO_A_LINE])},\n" for k in starts)


def value_text(value: Any) -> str:
    """A value on one line, unless it is or holds a series."""
    if isinstance(value, str):
        sound = value.encode(errors="replace").decode()  # a lone surrogate cannot be saved
        return json.dumps(sound, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{key_text(key)} = {value_text(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if is_series(value):
        return f"[{series_text(value)}]"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return repr(float(value)) if isinstance(value, float) else str(int(value))


def block_text(value: Any) -> str:
    """A value that may take several lines."""
    if is_rows(value):
        return "[\n" + "".join(f"  {value_text(row)},\n" for row in value) + "]"
    return "[\n]" if value == [] else value_text(value)


def _statements(table: Mapping[str, Any]) -> str:
    lines = []
    for key, value in sorted(table.items(), key=lambda item: is_rows(item[1]) or item[1] == []):
        if key in NAMED_TABLES and isinstance(value, dict) and value:
            lines += [
                f"{key_text(key)}.{key_text(n)} = {value_text(v)}\n" for n, v in value.items()
            ]
        else:
            lines.append(f"{key_text(key)} = {block_text(value)}\n")
    return "".join(lines)


def page_text(page: Mapping[str, Any]) -> str:
    return f"[[page]]\n{_statements(page)}"


def head_text(head: Mapping[str, Any]) -> str:
    """Everything before the first page."""
    parts = [_statements({k: v for k, v in head.items() if not isinstance(v, dict)})]
    for key, table in head.items():
        if key == "marks" and isinstance(table, dict) and is_rows(list(table.values())):
            parts += [f"[marks.{key_text(name)}]\n{_statements(m)}" for name, m in table.items()]
        elif isinstance(table, dict):
            parts.append(f"[{key_text(key)}]\n{_statements(table)}")
    return "\n".join(parts)
