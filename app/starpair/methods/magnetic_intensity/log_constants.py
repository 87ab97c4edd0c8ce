"""A magnet's constants: a table by distance in the book, and one line of text in the window."""

import re
from contextlib import suppress
from typing import Any

from starpair.errors import InputError
from starpair.notation.kinds import Kind
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.printing import Units

_HINT = "each distance in mm with its constant, as in 200: 4.51813; 264: 4.33414"
# Wide enough for any magnet in nT, and shutting out the old constants for gauss.
_LEAST, _GREATEST = 2, 7


def _read(raw: Any, units: Units) -> dict[float, float]:
    if isinstance(raw, dict):
        pairs = [list(pair) for pair in raw.items()]
    else:
        pairs = [re.split("[:=]", part) for part in str(raw).split(";") if part.strip()]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{quoted(raw)} should be {_HINT}")
    constants = {parse_number(distance, "mm"): parse_number(value, "") for distance, value in pairs}
    if len(constants) < len(pairs):
        raise InputError("a distance is given twice")
    for constant in constants.values():
        if not _LEAST <= constant <= _GREATEST:
            raise InputError(
                f"{constant:g} is no constant for H in nT; one for gauss that is printed "
                "as 9.51813 (less 10) becomes 4.51813"
            )
    return constants


def _show(raw: Any, units: Units) -> str:
    if not isinstance(raw, dict):
        return str(raw)
    return "; ".join(f"{distance}: {constant}" for distance, constant in raw.items())


def _by_text(constants: dict[float, float]) -> dict[str, float]:
    return {f"{distance:g}": constant for distance, constant in constants.items()}


def _store(text: str, units: Units) -> Any:
    with suppress(InputError):
        return _by_text(_read(text, units))
    return text


LOG_CONSTANTS = Kind(
    "constants", _HINT, _read, lambda value, units: _show(_by_text(value), units), _store, _show
)
