"""The user's own instruments and stations, kept by name outside any book."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from starpair.atomic_write import write_atomically
from starpair.book.toml_writing import head_text
from starpair.errors import InputError
from starpair.folders import user_folder


@dataclass(frozen=True)
class OwnTables:
    """`part` is "instrument" or "station". Every method raises InputError if the file cannot be
    read or written, so one that is damaged is never overwritten."""

    part: str

    @property
    def path(self) -> Path:
        return user_folder() / f"{self.part}s.toml"

    def read(self) -> dict[str, dict[str, Any]]:
        """Raw tables, as a book holds them, by name."""
        try:
            data = tomllib.loads(self.path.read_text("utf-8-sig"))
        except FileNotFoundError:
            return {}
        except (OSError, ValueError) as error:
            raise InputError(f"{self.path} cannot be read: {error}") from error
        return {name: table for name, table in data.items() if isinstance(table, dict)}

    def keep(self, table: Mapping[str, Any]) -> None:
        """Replaces one of the same name."""
        name = str(table.get("name", "")).strip()
        if not name:
            raise InputError(f"give the {self.part} a name first")
        self._write(self.read() | {name: dict(table)})

    def forget(self, name: str) -> None:
        self._write({other: table for other, table in self.read().items() if other != name})

    def _write(self, tables: Mapping[str, Any]) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path, head_text(tables).encode())
        except OSError as error:
            raise InputError(f"{self.path} cannot be written: {error.strerror}") from error
