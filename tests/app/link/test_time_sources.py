"""gpsd, SNTP and NMEA against servers whose truth is known, and `starpair clock`."""

import json
import os
import random
import threading
import time
from contextlib import suppress

import pytest

from starpair.cli.main import main
from starpair.errors import InputError
from starpair.link.time_nmea import Receiver
from starpair.link.time_report import Position, TimeError
from starpair.link.time_sources import Source
from support.time_servers import rmc, rmc_at, sentence, sntp_server, talker

ROLLOVER_S = 1024 * 7 * 86400
GGA = sentence("GPGGA,120000.50,3330.000,S,07045.000,W,1,08,1.0,520.5,M,30.0,M,,")


def measure(name, within_s=5.0):
    return Source.named(name).measure(within_s)


def clock_of_log(tmp_path, capsys, text):
    (tmp_path / "log").write_text(text)
    return main(["clock", "--source", f"nmea:{tmp_path / 'log'}", "--json"]), capsys.readouterr()


def test_a_log_gives_its_last_fix_and_no_correction(tmp_path, capsys):
    later = rmc("120001.50", status="V") + sentence("GPZDA,120002.00,01,03,2012,00,00")
    status, said = clock_of_log(tmp_path, capsys, GGA + rmc() + later + rmc(date="160792"))
    assert status == 0
    assert json.loads(said.out) == {
        "correction": None,
        "sigma": None,
        "utc": "2012-03-01T12:00:00.500Z",
        "latitude": -33.5,
        "longitude": -70.75,
        "height": 520.5,
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GGA + rmc(status="V"), "no fix"),
        (rmc(mode="S"), "no fix"),
        (rmc().replace("3330", "3331"), "checksum"),
        (rmc().split("*")[0], "checksum"),
        (rmc(date="220899"), "rollover"),
        (rmc(date="2208-1"), "cannot be read"),
        ("", "no RMC"),
    ],
)
def test_a_doubtful_log_is_refused_in_one_line(tmp_path, capsys, text, cause):
    status, said = clock_of_log(tmp_path, capsys, text)
    assert status == 1 and cause in said.err and said.err.count("\n") == 1 and not said.out


def test_mangled_fields_under_a_good_checksum_give_no_absurd_place():
    draw = random.Random(3)
    for _ in range(500):
        fields = rmc()[1:].split("*")[0].split(",")
        fields[draw.randrange(12)] = draw.choice(["", "nan", "inf", "-1", "9999", "1e9", "NS"])
        receiver = Receiver(live=False)
        receiver.hear(sentence(",".join(fields[: draw.randrange(8, 14)])).encode())
        with suppress(TimeError):
            assert receiver.report().position == Position(-33.5, -70.75)


def test_sentences_over_a_socket_are_good_to_tenths_and_a_rollover_is_refused():
    with talker(rmc_at(time.time() + 100)) as address:
        found = measure(f"nmea:socket://{address}").measurement
    assert 95 < found.correction_s <= 100 and found.sigma_s >= 0.3
    rolled = rmc_at(time.time() - ROLLOVER_S)
    with talker(rolled) as address, pytest.raises(TimeError, match="rollover"):
        measure(f"nmea:socket://{address}")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pty")
def test_a_receiver_on_a_serial_port():
    ours, theirs = os.openpty()
    os.set_blocking(ours, False)
    done = threading.Event()

    def talk():
        while not done.wait(0.15):
            os.write(ours, (3 * rmc_at(time.time() - 50)).encode())

    thread = threading.Thread(target=talk)
    thread.start()
    try:
        found = measure(f"nmea:{os.ttyname(theirs)}")
    finally:
        done.set()
        thread.join()
        os.close(ours)
        os.close(theirs)
    assert -55 < found.measurement.correction_s <= -50 and found.position.latitude_deg == -33.5


def gpsd_text(*kinds, mode=3):
    now = int(time.time())
    utc = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(now))
    fix = {"class": "TPV", "mode": mode, "time": utc, "lat": 47, "lon": 8, "altMSL": 400}
    late_ns = {"PPS": 250_000_000, "TOFF": 600_000_000}
    times = {"real_sec": now, "real_nsec": 0, "clock_sec": now - 2}
    messages = [[], {"class": "PPS"}, fix]
    messages += [{"class": kind, **times, "clock_nsec": late_ns[kind]} for kind in kinds]
    return "not JSON\n" + "".join(json.dumps(message) + "\n" for message in messages)


@pytest.mark.parametrize(
    ("kinds", "correction_s", "sigma_s"), [(["TOFF", "PPS"], 1.75, 0.001), (["TOFF"], 1.4, 0.4)]
)
def test_gpsd_is_exact_only_with_its_pulse(kinds, correction_s, sigma_s):
    with talker(gpsd_text(*kinds)) as address:
        found = measure(f"gpsd://{address}")
    assert found.measurement.correction_s == pytest.approx(correction_s, abs=1e-6)
    assert found.measurement.sigma_s == sigma_s and found.position == Position(47, 8, 400)


def test_a_pulse_without_a_fix_is_not_believed():
    with talker(gpsd_text("PPS", mode=1)) as address, pytest.raises(TimeError, match="no fix"):
        measure(f"gpsd://{address}")


@pytest.mark.parametrize("ahead_s", [-2.5, 20 * 365 * 86400])  # the second lies beyond 2036
def test_sntp_finds_the_correction_within_its_error(ahead_s):
    with sntp_server(ahead_s, dispersion_s=0.03125) as address:
        found = measure(f"sntp://{address}").measurement
    assert abs(found.correction_s - ahead_s) < found.sigma_s and found.sigma_s >= 0.03125


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"leap": 3}, "not synchronised"),
        ({"stratum": 16}, "not synchronised"),
        ({"dispersion_s": 5}, "not synchronised"),
        ({"stratum": 0, "code": b"DENY"}, "refuses"),
        ({"stratum": 0, "code": b"RATE"}, "fewer"),
    ],
)
def test_a_doubtful_server_is_not_believed(fault, cause):
    with sntp_server(**fault) as address, pytest.raises(TimeError, match=cause):
        measure(f"sntp://{address}")


def test_a_reply_to_another_request_is_not_believed():
    with sntp_server(echo=False) as address, pytest.raises(TimeError, match="does not answer"):
        measure(f"sntp://{address}", 0.1)


@pytest.mark.parametrize("name", ["", "sntp://", "gpsd://:2947", "sntp://a:0", "nmea:", "gpsd://["])
def test_there_is_no_default_host(name):
    with pytest.raises(InputError, match="HOST:PORT"):
        Source.named(name)
