"""A file of every byte that passes, for finding out afterwards what an instrument did."""

from datetime import UTC, datetime
from pathlib import Path


class RawLog:
    """Lines of time, direction and escaped bytes. `problem` says why the last one was lost."""

    def __init__(self, path: Path | str | None) -> None:
        self.path = None if path is None else Path(path)
        self.problem = ""

    def sent(self, data: bytes) -> None:
        self._write(">", data)

    def received(self, data: bytes) -> None:
        self._write("<", data)

    def note(self, text: str) -> None:
        self._write("#", text.encode(errors="replace"))

    def _write(self, direction: str, data: bytes) -> None:
        if self.path is None:
            return
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        escaped = data.decode("latin-1").encode("unicode_escape").decode("ascii")
        # Opened each time, so that a crash loses nothing and a disk that returns is used again.
        try:
            with self.path.open("a", encoding="ascii") as file:
                file.write(f"{now} {direction} {escaped}\n")
        except (OSError, ValueError) as error:
            self.problem = f"the log cannot be written: {error}"
        else:
            self.problem = ""
