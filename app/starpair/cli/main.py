"""Choosing the subcommand, and turning bad input into one line on standard error.

Each subcommand is a module with `add_arguments(parser)` and `run(arguments) -> exit status`.
Only the one that is asked for is imported, which keeps every command quick to start.
"""

import argparse
import gc
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from starpair import __version__
from starpair.errors import InputError

COMMANDS = {
    "reduce": ("reduce", "reduce a book and print its results"),
    "sheet": ("sheet", "write a book's reduction sheets as a PDF"),
    "plan": ("plan", "plan a night's stars"),
    "import": ("importing", "bring readings from a table or an instrument's file into a book"),
    "export": ("exporting", "write a book's readings or results as CSV or JSON"),
    "clock": ("clock", "measure the computer's clock against gpsd, SNTP or a receiver"),
    "simulate": ("simulate", "observe a planned night with a simulated instrument"),
    "link": ("link", "read the circles of a connected instrument"),
}


def _window_parser() -> argparse.ArgumentParser:
    lines = "\n".join(f"  {name:10}{summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "starpair",
        usage="starpair [BOOK]\n       starpair COMMAND ...",
        description="An observing assistant for geodetic field astronomy.",
        epilog=f"commands (each has its own --help):\n{lines}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"starpair {__version__}")
    return parser


def _joined_negatives(words: Sequence[str]) -> list[str]:
    """argparse takes a value such as -33:27 or -05:00 for an option, unless it follows an =."""
    joined: list[str] = []
    for word in words:
        if re.match(r"-[0-9.]", word) and joined and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _loaded(module: str) -> ModuleType:
    """A command's module, for a process of our own. What is imported lives to the end, so the
    garbage collector need not search it, neither meanwhile nor at exit."""
    gc.disable()
    try:
        return import_module(f"starpair.cli.{module}")
    finally:
        gc.freeze()
        gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line; the exit status is 0, 1 for bad input, or 2 for bad usage."""
    words = _joined_negatives(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe has no code for γ or ″
            stream.reconfigure(encoding="utf-8", errors="replace")
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        module, summary = COMMANDS[name]
        parser = argparse.ArgumentParser(
            f"starpair {name}", description=f"{summary[0].upper()}{summary[1:]}."
        )
    else:
        module, parser = "window", _window_parser()
    command = _loaded(module) if argv is None else import_module(f"starpair.cli.{module}")
    command.add_arguments(parser)
    try:
        return int(command.run(parser.parse_args(words)))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"starpair: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1
