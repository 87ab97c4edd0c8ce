"""The simulated total station, as geocompy and a bare socket find it on 127.0.0.1."""

import datetime as dt
import math
import socket
import threading

import geocompy.geo
import numpy as np
import pytest
from geocompy.communication import open_socket
from geocompy.data import Angle

from starpair.errors import InputError
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC, DEGREE, TAU, centred
from starpair.observing import practice_review
from starpair.observing.practice import Practice
from starpair.observing.practice_readings import Booker
from starpair.observing.session import Session
from starpair.simulation import practice_books, programmes
from starpair.simulation.geocom_replies import Fault, checksum
from support import truth

SITE, DATE = programmes.USUAL_SITE, dt.date(2024, 3, 12)


@pytest.fixture(scope="module")
def blank():
    return programmes.new_programme(METHODS, "position", SITE, DATE, 5, pairs=4)


def begun(blank, **choices):
    session, errors = Session(), {"collimation": 0, "zenith_point": 0}
    session.begin(
        practice_books.concealed(METHODS, blank, 5, errors=errors, noise=False, **choices)
    )
    return Practice(session, lambda: 0.0)


@pytest.fixture
def practice(blank):
    practice = begun(blank)
    yield practice
    practice.end()


@pytest.fixture
def leica(practice, monkeypatch):
    monkeypatch.setattr(geocompy.geo, "sleep", lambda _: None)  # it waits 1 s on connecting
    with open_socket("127.0.0.1", practice.serve().port, "tcp", timeout=5) as connection:
        yield geocompy.geo.GeoCom(connection, checksum=True)


class Wire:
    def __init__(self, server):
        self.socket = socket.create_connection(("127.0.0.1", server.port), timeout=5)
        self.lines = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.lines.close()
        self.socket.close()

    def send(self, request):
        self.socket.sendall(request.encode("latin-1") + b"\r\n")

    def ask(self, request):
        """Empty if the other end has hung up."""
        try:
            self.send(request)
            return self.lines.readline().decode("latin-1").removesuffix("\r\n")
        except ConnectionError:
            return ""


def angles_rad(leica):
    return [float(angle) for angle in leica.tmc.get_angle().params]


def by_astropy(practice, star):
    site, air = practice.truth.site, practice.page.weather
    where = truth.location(site.latitude_rad / DEGREE, site.longitude_rad / DEGREE, site.height_m)
    weather = air.temperature_c, air.pressure_hpa, air.humidity_percent
    return truth.horizon(star, practice.clock.utc_mjd(), where, weather)


def test_geocompy_learns_what_the_instrument_is(practice, leica):
    assert leica.csv.get_instrument_name().params == "Starpair simulator"
    assert leica.csv.get_serial_number().params == 100001
    assert leica.com.get_double_precision().params == 15
    assert leica.tmc.get_compensator_status().params is True
    now = truth.utc(practice.clock.utc_mjd()).datetime
    assert leica.csv.get_datetime().params == now.replace(microsecond=0)


def test_angles_on_stars_agree_with_astropy_in_both_faces(practice, leica):
    zeros_rad = []
    for index in range(3):
        practice.session.go_to(0, index)
        practice.skip()
        practice.point_at(practice.star)
        azimuth_rad, zenith_rad = by_astropy(practice, practice.star)
        for face in (1, 2):
            horizontal_rad, vertical_rad = angles_rad(leica)
            assert leica.tmc.get_face().params.value == face - 1
            expected_rad = zenith_rad if face == 1 else TAU - zenith_rad
            assert vertical_rad == pytest.approx(expected_rad, abs=0.05 * ARCSEC)
            zeros_rad.append(centred(horizontal_rad - azimuth_rad - (face - 1) * math.pi))
            assert leica.aut.change_face()
    assert np.ptp(zeros_rad) < 0.05 * ARCSEC
    assert abs(zeros_rad[0]) > DEGREE


@pytest.mark.parametrize("compensator_off", [False, True])
@pytest.mark.parametrize("vertical_rad", [0.2, 1.7, 5.5])
def test_geocompy_turns_the_telescope(practice, leica, vertical_rad, compensator_off):
    practice.server.switch(Fault.COMPENSATOR_OFF, compensator_off)
    assert leica.aut.turn_to(Angle(2.5), Angle(vertical_rad))
    assert angles_rad(leica) == pytest.approx([2.5, vertical_rad], abs=1e-3 * ARCSEC)
    assert practice.circles_rad(practice.hands.time_s) == pytest.approx((2.5, vertical_rad))


def test_a_star_turned_to_is_in_the_eyepiece_and_crosses_when_astropy_says(practice, leica):
    practice.server.station.oriented, star = True, practice.star
    azimuth_rad, zenith_rad = by_astropy(practice, star)
    assert practice.star_in_field() != star
    leica.aut.turn_to(Angle(float(azimuth_rad)), Angle(float(zenith_rad) + 100 * ARCSEC))
    assert practice.star_in_field() == star
    assert abs(practice.crossing_in_s()) > 5
    assert practice.skip_to_crossing()
    assert practice.crossing_in_s() == pytest.approx(0, abs=1e-3)
    # Beside the middle, the thread lies a little below the almucantar.
    assert angles_rad(leica)[1] == pytest.approx(by_astropy(practice, star)[1], abs=0.5 * ARCSEC)


@pytest.mark.parametrize("vertical_rad", [0.7, 5.4])
def test_the_reported_tilt_corrects_what_the_compensator_did_not(practice, leica, vertical_rad):
    leica.aut.turn_to(Angle(1.0), Angle(vertical_rad))
    practice.server.switch(Fault.COMPENSATOR_OFF)
    assert leica.tmc.get_compensator_status().params is False
    values = leica.tmc.get_angle_inclination().params
    horizontal, vertical, cross, length = (float(values[k]) for k in (0, 1, 4, 5))
    assert 10 < math.hypot(cross, length) / ARCSEC < 30
    corrected = horizontal + cross / math.tan(vertical), vertical + length
    assert corrected == pytest.approx((1.0, vertical_rad), abs=0.02 * ARCSEC)


def test_the_checksum_is_the_published_one():
    assert (checksum("%R1Q,0,11:"), checksum("%R1P,0,11:0")) == (28925, 22896)
    assert checksum("123456789") == 0xBB3D


def test_ids_checksums_and_bad_requests_leave_the_telescope_alone(practice):
    pose = practice.hands.pose
    with Wire(practice.serve()) as wire:
        for request, reply in {
            "%R1Q,0:": "%R1P,0,0:0",
            "half a requ\n%R1Q,0,7:": "%R1P,0,7:0",
            "%R1Q,0,11,28925:": "%R1P,0,11,22896:0",
            "%R1Q,0,11,28926:": f"%R1P,3101,11,{checksum('%R1P,3101,11:0')}:0",
            "%R1Q,4444,2:": "%R1P,3081,2:0",
            "GET/I/WI21\xff": "%R1P,3080,0:0",
            "%R1Q,2107,3:": "%R1P,0,3:2",
            "%R1Q,9027,4:nan,1,0,0,0": "%R1P,0,4:2",
            "%R1Q,9027,5:1": "%R1P,0,5:2",
            "%R1Q,9027,6:1,3,0,0,0": "%R1P,0,6:8704",
        }.items():
            assert wire.ask(request) == reply
    assert practice.hands.pose == pose


@pytest.mark.parametrize(
    ("fault", "call", "reply"),
    [
        (Fault.BUSY, "2107,1:1", "%R1P,0,1:1293"),
        (Fault.ASLEEP, "9028,1:0,0,0", "%R1P,3108,1:0"),
        (Fault.NO_MOTORS, "9027,1:1,1,0,0,0", "%R1P,0,1:8707"),
        (Fault.COMPENSATOR_OFF, "2014,1:", "%R1P,0,1:0,0,0,0,0"),
        (Fault.GARBLED, "0,1:", "%R1P,\xb0\xac\xb1:0"),
    ],
)
def test_a_fault_lasts_until_it_is_switched_off(practice, fault, call, reply):
    server, pose = practice.serve(), practice.hands.pose
    with Wire(server) as wire:
        server.switch(fault)
        assert [wire.ask(f"%R1Q,{call}") for _ in range(2)] == [reply] * 2
        assert practice.hands.pose == pose
        server.switch(fault, False)
        healthy = wire.ask(f"%R1Q,{call}")
        assert healthy.startswith("%R1P,0,1:0")
        assert healthy != reply


def test_a_missing_reply_never_comes_and_a_late_one_waits(practice):
    server = practice.serve()
    with Wire(server) as wire:
        server.once(Fault.MISSING)
        wire.send("%R1Q,0,1:")
        assert wire.ask("%R1Q,0,2:") == "%R1P,0,2:0"
        server.switch(Fault.LATE)
        wire.send("%R1Q,0,3:")
        wire.socket.settimeout(0.05)
        with pytest.raises(TimeoutError):
            wire.socket.recv(1)
        wire.socket.settimeout(5)
        server.switch(Fault.LATE, False)
        assert wire.lines.readline() == b"%R1P,0,3:0\r\n"


def test_the_cable_is_pulled_and_plugged_in_again(practice):
    server = practice.serve()
    with Wire(server) as wire:
        assert wire.ask("%R1Q,0:")
        server.switch(Fault.CABLE_PULLED)
        assert not wire.ask("%R1Q,0:")
    with Wire(server) as wire:
        assert not wire.ask("%R1Q,0:")
    server.switch(Fault.CABLE_PULLED, False)
    with Wire(server) as forgotten, Wire(server) as wire:
        assert wire.ask("%R1Q,0:") == "%R1P,0,0:0"
        assert not forgotten.ask("%R1Q,0:")


def test_hands_and_motors_lose_none_of_each_other_s_moves(practice):
    hands, start = practice.hands, practice.hands.pose
    with Wire(practice.serve()) as wire:
        motors = threading.Thread(target=lambda: [wire.ask("%R1Q,9028:0,0,0") for _ in range(101)])
        motors.start()
        moves = 0
        while motors.is_alive() and moves < 20_000:
            hands.move(ARCSEC, 0.0)
            moves += 1
        motors.join()
    assert hands.pose.face == 3 - start.face
    assert hands.pose.azimuth_rad == pytest.approx(start.azimuth_rad + moves * ARCSEC, abs=1e-9)


def test_the_port_is_open_only_on_request_and_while_the_practice_lasts(practice, blank):
    assert practice.server is None
    server = practice.serve()
    assert server.address == f"socket://127.0.0.1:{server.port}"
    with Wire(server) as wire:
        assert wire.ask("%R1Q,0:")
        practice.session.begin(blank)
        assert not wire.ask("%R1Q,0:")
    assert practice.server is None
    with pytest.raises(InputError, match="Only the total station"):
        begun(blank, instrument="universal").serve()


def test_the_review_sets_the_deflection_beside_the_hidden_one(practice):
    session = practice.session
    assert practice_review.true_deflection_rad(practice) is None
    session.edit(session.book.updated(("station",), {"source": "gnss"}))
    for index in range(4):
        session.go_to(0, index)
        practice.skip()
        practice.point_at(practice.star)
        Booker(practice).press()
    found = {c.result.quantity.key: c for c in practice_review.comparisons(practice)}
    assert found["xi"].truth == pytest.approx(practice.truth.site.latitude_rad - SITE.latitude_rad)
    for key in ("xi", "eta"):
        assert abs(found[key].truth) > 10 * ARCSEC
        assert abs(found[key].error) < 0.3 * ARCSEC
