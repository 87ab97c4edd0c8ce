import errno
import os
import shutil
import subprocess
import sys

import pytest

from starpair.book.book import open_book
from starpair.book.storage import ChangedOutside
from starpair.folders import books_folder
from starpair.observing.session import Session
from support.books import example, example_path

ROW = ("page", 1, "readings", 0)


@pytest.fixture
def session(tmp_path):
    (tmp_path / "stick").mkdir()
    session = Session()
    session.open(
        shutil.copyfile(example_path("hamburg-1904-equal-altitudes"), tmp_path / "stick/book.toml")
    )
    return session


def note(session, text):
    session.edit(session.book.updated(ROW, {"note": text}))


def saved_note(path):
    return open_book(path).get((*ROW, "note"))


def test_entries_undo_and_redo_are_each_saved_at_once(session):
    note(session, "one")
    note(session, "two")
    found = [saved_note(session.file.path)]
    for step in (session.undo, session.undo, session.redo):
        step()
        found.append(saved_note(session.file.path))
    assert found == ["two", "one", None, "one"]


def test_an_example_is_never_written_to():
    sessions = [Session(example("hamburg-1904-equal-altitudes")) for _ in range(2)]
    for k, session in enumerate(sessions):
        note(session, str(k))
    assert [saved_note(session.file.path) for session in sessions] == ["0", "1"]
    assert sessions[0].file.path.parent == books_folder().resolve()


def test_a_full_disk_leaves_the_file_whole_and_the_next_entry_saves_both(session, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        note(session, "one")
    assert "no space left" in str(session.trouble)
    assert saved_note(session.file.path) is None
    assert [path.name for path in session.file.path.parent.iterdir()] == ["book.toml"]
    session.edit(session.book.updated(("station",), {"height": 31}))
    assert (session.trouble, saved_note(session.file.path)) == (None, "one")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.chmod(0o444), "read-only"),
        (lambda path: shutil.rmtree(path.parent), "folder is gone"),
    ],
)
def test_a_file_that_cannot_be_written_is_rescued_and_can_go_elsewhere(
    session, tmp_path, spoil, cause
):
    spoil(session.file.path)
    note(session, "one")
    assert cause in str(session.trouble)
    assert saved_note(session.rescued_to) == "one"
    session.save_as(tmp_path / "other.toml")
    assert (session.trouble, saved_note(tmp_path / "other.toml")) == (None, "one")


@pytest.mark.parametrize("keep_mine", [True, False])
def test_an_outside_change_is_not_overwritten_and_the_loser_stays_among_the_copies(
    session, keep_mine
):
    other = Session()
    other.open(session.file.path)
    note(other, "theirs")
    note(session, "mine")
    assert isinstance(session.trouble, ChangedOutside)
    assert saved_note(session.file.path) == "theirs"
    session.save(overwrite=True) if keep_mine else session.reload()
    winner, loser = ("mine", "theirs") if keep_mine else ("theirs", "mine")
    assert session.book.get((*ROW, "note")) == saved_note(session.file.path) == winner
    assert loser in map(saved_note, session.file.copies())


def test_the_state_before_the_first_entry_is_kept(session):
    before = session.book.text
    note(session, "one")
    assert [path.read_text("utf-8") for path in session.file.copies()] == [before]


OBSERVER = """
import itertools, os, random, signal, sys, time
from pathlib import Path
from starpair.book.book import open_book
from starpair.observing.session import Session

path, address, moments = Path(sys.argv[1]), ("page", 1, "readings"), random.Random(1)
blank = path.read_bytes()
for _ in range(200):
    path.write_bytes(blank)
    heard, told = os.pipe()
    if not (child := os.fork()):
        session = Session()
        session.open(path)
        for number in itertools.count():
            session.edit(session.book.inserted(address, [{"note": str(number)}]))
            os.write(told, b".")
    os.close(told)
    accepted = os.read(heard, 1)
    time.sleep(moments.uniform(0, 0.008))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    with os.fdopen(heard, "rb") as rest:
        accepted += rest.read()
    notes = [row["note"] for row in open_book(path).rows(address)[2:]]
    print(len(accepted), notes == [str(n) for n in range(len(notes))] and len(notes))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork to start 200 observers quickly")
def test_killed_at_200_moments_the_book_holds_every_accepted_entry(session):
    output = subprocess.check_output([sys.executable, "-c", OBSERVER, session.file.path], text=True)
    counts = [tuple(map(int, line.split())) for line in output.splitlines()]
    assert len(counts) == 200
    assert all(0 <= saved - accepted <= 1 for accepted, saved in counts)


def test_a_disk_that_does_not_even_answer_is_reported_and_the_entry_rescued(session, monkeypatch):
    stick, stat = session.file.path.parent, os.stat

    def failing(path, **options):
        if str(path).startswith(str(stick)):
            raise OSError(errno.EIO, "Input/output error")
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", failing)
    note(session, "one")
    assert "input/output error" in str(session.trouble)
    assert saved_note(session.rescued_to) == "one"


def test_a_books_folder_that_may_not_be_entered_is_reported(monkeypatch):
    stat = os.stat

    def refusing(path, **options):
        if str(path).startswith(str(books_folder())):
            raise OSError(errno.EACCES, "Permission denied")
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", refusing)
    session = Session(example("hamburg-1904-equal-altitudes"))
    note(session, "one")
    assert "permission denied" in str(session.trouble)
    assert saved_note(session.rescued_to) == "one"
