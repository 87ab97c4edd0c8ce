"""Starpair: an observing assistant for geodetic field astronomy.

The names in `__all__` are the public interface (docs/python.md). Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from starpair.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "plan_night", "reduce_book", "results_table", "simulate_night"]

if TYPE_CHECKING:
    from starpair.api.plan import plan_night
    from starpair.api.reduce import reduce_book
    from starpair.api.simulate import simulate_night
    from starpair.api.table import results_table

# Loaded on first use, so that a command pays only for the part that it runs.
_HOMES = {
    "plan_night": "plan",
    "reduce_book": "reduce",
    "simulate_night": "simulate",
    "results_table": "table",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'starpair' has no attribute '{name}'")
    return getattr(import_module(f"starpair.api.{_HOMES[name]}"), name)
