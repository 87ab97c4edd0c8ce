import gc
import os

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None
)
settings.load_profile("seeded")


# By default the garbage collector runs at every 700th new object, and searches all the libraries'
# objects again and again. Here it leaves them alone, and does most of its work between tests.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.collect()
    gc.freeze()


def pytest_runtest_logfinish():
    gc.collect(generation=1)


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test sees or touches the user's settings and books."""
    monkeypatch.setenv("STARPAIR_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def no_program_fault(caplog):
    """The reducer logs a fault of the program and carries on; no test may pass over one."""
    yield
    faults = [record for record in caplog.get_records("call") if record.exc_info]
    assert not faults, caplog.handler.format(faults[0])


@pytest.fixture(autouse=True)
def no_real_serial_ports(monkeypatch):
    """A dialog offers the machine's ports, and a stray Enter in a test must not open one."""
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [])
