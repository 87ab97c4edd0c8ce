"""Replacing a file so that no crash or full disk can leave half of it."""

import os
import stat
from contextlib import suppress
from pathlib import Path


class SaveError(OSError):
    """Nothing was written, and the file on disk is as it was."""


def write_atomically(path: Path, content: bytes) -> None:
    """Whenever the process dies, the file holds either the old content or the new."""
    path = path.resolve()
    temporary = path.with_name(f".{path.name}.saving")
    try:
        mode = path.stat().st_mode if path.exists() else None
        # Replacing would get round a read-only flag, which the owner set for a reason.
        if mode is not None and not mode & stat.S_IWUSR:
            raise PermissionError(0, "the file is read-only")
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with suppress(OSError):  # memory sticks have no permissions to keep
                temporary.chmod(stat.S_IMODE(mode))
        temporary.replace(path)
    except OSError as error:
        with suppress(OSError):
            temporary.unlink()
        gone = isinstance(error, FileNotFoundError | NotADirectoryError)
        reason = "its folder is gone" if gone else error.strerror or str(error)
        raise SaveError(f"{path} cannot be saved: {reason[0].lower()}{reason[1:]}") from error
    _flush_folder(path.parent)


def _flush_folder(folder: Path) -> None:
    """So that the replacement itself survives a flat battery. Windows has no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
