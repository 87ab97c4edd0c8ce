"""Replacing a file so that no crash or full disk can leave half of it."""

import errno
import os
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path

from starpair.notation.printing import in_sentence

# Windows refuses to touch a file that a virus scanner or the indexer has open, usually for some
# milliseconds. The pauses add up to a second, which is as long as an entry may be held up.
_PAUSES_S = (0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.4)
_HELD_OPEN = {5, 32, 33}  # Windows' access denied, sharing violation and lock violation
# How a file system, such as a network share, says that it has no F_FULLFSYNC.
_UNSUPPORTED = {errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL, errno.ENOTTY, errno.ENOSYS}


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
            _flush(file.fileno())
        if mode is not None:
            with suppress(OSError):  # memory sticks have no permissions to keep
                temporary.chmod(stat.S_IMODE(mode))
        _replace(temporary, path)
    except OSError as error:
        with suppress(OSError):
            temporary.unlink()
        raise SaveError(f"{path} cannot be saved: {_reason(error)}") from error
    _flush_folder(path.parent)


def _is_held_open(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _HELD_OPEN


def _reason(error: OSError) -> str:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder is gone"
    reason = error.strerror or str(error)
    hint = "; another program may have it open" if _is_held_open(error) else ""
    return f"{in_sentence(reason)}{hint}"


def _replace(temporary: Path, path: Path) -> None:
    for pause_s in _PAUSES_S:
        try:
            temporary.replace(path)
            return
        except OSError as error:
            if not _is_held_open(error):
                raise
        time.sleep(pause_s)
    temporary.replace(path)


def _flush(descriptor: int) -> None:
    """On macOS fsync leaves the data in the drive's own cache, which a flat battery loses."""
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise
    os.fsync(descriptor)


def _flush_folder(folder: Path) -> None:
    """So that the replacement itself survives a flat battery. Windows has no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _flush(descriptor)
        finally:
            os.close(descriptor)
