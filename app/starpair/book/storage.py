"""Saving a book so that no crash, full disk or other program can cost a reading."""

import datetime as dt
import os
import re
import shutil
import time
import zlib
from contextlib import suppress
from os import PathLike
from pathlib import Path

from starpair.atomic_write import SaveError, write_atomically
from starpair.book.book import Book, open_book
from starpair.folders import user_folder

COPIES_KEPT = 40
COPY_INTERVAL_S = 600


class ChangedOutside(SaveError):
    """Another program has written the file since it was read."""


def is_there(path: Path) -> bool:
    """Path.exists raises if the disk fails or a folder may not be entered; this says no."""
    return os.path.exists(path)  # noqa: PTH110


def save_book(book: Book, path: str | PathLike[str]) -> None:
    """Write a book atomically, in UTF-8. Raises OSError if that fails."""
    write_atomically(Path(path), book.content)


def unused_path(folder: Path, stem: str) -> Path:
    """A name for a new book in a folder that overwrites nothing."""
    stem = " ".join(re.findall(r"[\w-]+", stem))[:60].strip() or "book"
    names = (
        f"{stem} {number}.toml" if number > 1 else f"{stem}.toml" for number in range(1, 10**6)
    )
    return next(folder / name for name in names if not is_there(folder / name))


class BookFile:
    """The file behind an open book. It notices outside changes and keeps earlier copies."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self._seen = self._signature()
        self._copied_at: float | None = None

    @property
    def private_folder(self) -> Path:
        """Where this book's earlier copies, rescue copy and lock are kept."""
        tag = zlib.crc32(os.fsencode(self.path))
        return user_folder() / "copies" / f"{self.path.stem[:60]}-{tag:08x}"

    def read(self) -> Book:
        signature = self._signature()
        book = open_book(self.path)
        self._seen = signature
        return book

    def changed_outside(self) -> bool:
        return self._signature() not in (self._seen, None)

    def save(self, book: Book, *, overwrite: bool = False) -> None:
        if self.changed_outside() and not overwrite:
            raise ChangedOutside(f"{self.path} has been changed by another program")
        due = self._copied_at is None or time.monotonic() - self._copied_at > COPY_INTERVAL_S
        if due or overwrite:
            self._copy_file()
        save_book(book, self.path)
        self._seen = self._signature()

    def rescue(self, book: Book) -> Path | None:
        """Keep a book that could not be saved among the earlier copies, if that disk allows."""
        path = self.private_folder / "unsaved.toml"
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            save_book(book, path)
            return path
        return None

    def take_rescued(self) -> Path | None:
        """File a waiting rescue copy with the earlier copies, so that no later one replaces it."""
        with suppress(OSError):
            return (self.private_folder / "unsaved.toml").replace(self._copy_path(" unsaved"))
        return None

    def copies(self) -> list[Path]:
        """Earlier states of the book, newest first."""
        return sorted(self.private_folder.glob("*.toml"), reverse=True)

    def _signature(self) -> tuple[int, int] | None:
        with suppress(OSError):
            status = self.path.stat()
            return status.st_mtime_ns, status.st_size
        return None

    def _copy_path(self, suffix: str = "") -> Path:
        return self.private_folder / f"{dt.datetime.now():%Y-%m-%d %H.%M.%S.%f}{suffix}.toml"

    def _copy_file(self) -> None:
        self._copied_at = time.monotonic()
        with suppress(OSError):  # a failed copy must never stop the save itself
            self.private_folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.path, self._copy_path())
            for old in [p for p in self.copies() if "unsaved" not in p.stem][COPIES_KEPT:]:
                old.unlink()
