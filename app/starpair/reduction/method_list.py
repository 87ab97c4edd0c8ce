"""A set of methods by name. Reducer, planner and simulator are handed one, and know no other."""

import difflib
from collections.abc import Iterator, Mapping
from graphlib import TopologicalSorter
from typing import Any

from starpair.errors import InputError
from starpair.notation.numbers import quoted
from starpair.reduction.method import Method


class MethodList(Mapping[str, Method]):
    """Raises graphlib.CycleError if two methods would each wait for the other's results."""

    def __init__(self, *methods: Method) -> None:
        self._methods = {method.name: method for method in methods}
        givers = {m: [o for o in methods if o is not m and o.hands_on(m.wanted)] for m in methods}
        TopologicalSorter({m.name: [g.name for g in own] for m, own in givers.items()}).prepare()

    def __getitem__(self, name: str) -> Method:
        return self._methods[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._methods)

    def __len__(self) -> int:
        return len(self._methods)

    def find(self, name: Any) -> Method:
        """A method by its name as a user wrote it, in any letter case."""
        if name is None:
            raise InputError(f"names no method; the methods are {', '.join(self)}")
        key = "-".join(str(name)[:60].lower().replace("_", " ").split())
        if key not in self:
            close = difflib.get_close_matches(key, self, 1)
            advice = f"did you mean “{close[0]}”?" if close else f"there are {', '.join(self)}"
            raise InputError(f"unknown method {quoted(name)}; {advice}")
        return self[key]
