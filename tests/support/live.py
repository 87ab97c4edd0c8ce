"""An instrument without a wire, whose replies a test can hold back or spoil."""

import math
import threading
import time
from queue import Empty, SimpleQueue

from starpair.link.angles import Angles
from starpair.link.instrument_link import InstrumentLink
from starpair.observing.live_instrument import LiveInstrument, State


def angles(horizontal_deg, vertical_deg, **more):
    return Angles(math.radians(horizontal_deg), math.radians(vertical_deg), **more)


class MockLink(InstrumentLink):
    """It answers while `gate` is set. `failures` are raised first, one for each reading."""

    name, motorised = "TS16", True

    def __init__(self):
        self.shows, self.failures, self.turns = angles(200.5, 30), [], []
        self.gate, self.plugged_in, self.own_key = (
            threading.Event(),
            threading.Event(),
            SimpleQueue(),
        )
        self.gate.set()
        self.plugged_in.set()

    def open(self):
        assert self.plugged_in.wait(10)
        return self

    def greet(self):
        pass

    def close(self):
        pass

    def read(self):
        assert self.gate.wait(10)
        if self.failures:
            raise self.failures.pop(0)
        return self.shows

    def listen(self, timeout_s):
        try:
            return self.own_key.get_nowait()
        except Empty:
            return None

    def turn(self, horizontal_rad, vertical_rad):
        self.turns.append((math.degrees(horizontal_rad), math.degrees(vertical_rad)))


def poll_until(live, condition):
    for _ in range(5000):
        live.poll()
        if condition():
            return
        time.sleep(0.002)
    raise AssertionError(f"{live.state}: {live.last.text}")


def settle(live, state=State.READY):
    poll_until(live, lambda: live.state is state)


def connected(session, link):
    live = LiveInstrument(session, still_s=60, retry_s=0.001)
    live.connect_by(link.open)
    settle(live)
    return live
