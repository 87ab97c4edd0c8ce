"""`starpair import TABLE --stars -o BOOK`: the user's own stars."""

import argparse
import datetime as dt
from collections.abc import Mapping

from starpair.book.book import Book
from starpair.book.storage import BookFile
from starpair.errors import InputError
from starpair.exchange.star_file import read_columns
from starpair.exchange.star_table import import_stars


def run(arguments: argparse.Namespace, answers: Mapping[str, str]) -> int:
    """`answers` are the settings of the command line."""
    for flag in ("method", "columns", "rename", "part", "stopwatch", "answer", "encoding", "sheet"):
        if vars(arguments).get(flag):
            raise InputError(f"--{flag} is for readings; with --stars, answer by --set KEY=VALUE")
    table, file = arguments.file, BookFile(arguments.output)
    if file.path == table.resolve():
        raise InputError(f"{arguments.output} is the file being imported; name another book")
    book = file.read() if file.path.exists() and file.path.stat().st_size else Book.new()
    try:
        imported = import_stars(
            read_columns(table), table.name, book, answers, dt.date.today().year
        )
    except InputError as error:
        raise InputError(f"{table}: {error}") from error
    if not arguments.dry_run:
        file.save(imported.book)
    adds = "would add" if arguments.dry_run else "adds"
    print(
        f"{table} {adds} stars to {arguments.output}: {imported.count}", *imported.report, sep="\n"
    )
    return 0
