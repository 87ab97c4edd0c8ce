"""Saving as Windows and macOS behave, with their calls mocked."""

import errno
import os
import stat
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from starpair import atomic_write
from starpair.atomic_write import SaveError, write_atomically

F_FULLFSYNC = 51


@pytest.fixture
def path(tmp_path):
    (tmp_path / "book.toml").write_bytes(b"old")
    return tmp_path / "book.toml"


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(atomic_write, "time", SimpleNamespace(sleep=slept.append))
    return slept


def refuse(monkeypatch, times, winerror):
    replace, error = Path.replace, PermissionError(errno.EACCES, "Access is denied")
    error.winerror, refusals = winerror, [error] * times

    def refusing(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


@pytest.mark.parametrize(("times", "winerror"), [(0, 5), (1, 5), (3, 32), (7, 33)])
def test_a_brief_refusal_by_windows_is_waited_out(path, pauses, monkeypatch, times, winerror):
    refuse(monkeypatch, times, winerror)
    write_atomically(path, b"new")
    assert (path.read_bytes(), len(pauses)) == (b"new", times)


def test_a_lasting_refusal_ends_in_a_second_with_the_old_file_whole(path, pauses, monkeypatch):
    refuse(monkeypatch, 1000, 32)
    with pytest.raises(SaveError, match="another program may have it open"):
        write_atomically(path, b"new")
    assert sum(pauses) == pytest.approx(1.0)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"old", [path])


def test_any_other_refusal_is_reported_at_once(path, pauses, monkeypatch):
    refuse(monkeypatch, 1, None)
    with pytest.raises(SaveError, match=r"access is denied$"):
        write_atomically(path, b"new")
    assert (path.read_bytes(), pauses) == (b"old", [])


@pytest.fixture
def macos(monkeypatch):
    calls = Mock(F_FULLFSYNC=F_FULLFSYNC)
    monkeypatch.setattr(atomic_write, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setitem(sys.modules, "fcntl", calls)
    monkeypatch.setattr(os, "fsync", calls.fsync)
    return calls


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot open a folder")
def test_macos_flushes_the_drive_before_the_replace_and_the_folder_after(path, macos):
    seen = []
    macos.fcntl.side_effect = lambda descriptor, command: seen.append(
        (command, stat.S_ISDIR(os.fstat(descriptor).st_mode), path.read_bytes())
    )
    write_atomically(path, b"new")
    assert seen == [(F_FULLFSYNC, False, b"old"), (F_FULLFSYNC, True, b"new")]
    assert not macos.fsync.called


@pytest.mark.parametrize("code", [errno.ENOTSUP, errno.EINVAL, errno.ENOTTY])
def test_a_file_system_without_the_full_flush_gets_the_plain_one(path, macos, code):
    macos.fcntl.side_effect = OSError(code, os.strerror(code))
    write_atomically(path, b"new")
    assert macos.fsync.called and path.read_bytes() == b"new"


def test_a_full_flush_that_fails_is_not_taken_for_a_save(path, macos):
    macos.fcntl.side_effect = OSError(errno.EIO, "Input/output error")
    with pytest.raises(SaveError, match="input/output error"):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"
