"""Each protocol against a scripted instrument. Literal replies are from manuals and real logs."""

import json
import math
import os
import sys
import threading
from contextlib import ExitStack, closing, suppress
from datetime import UTC, datetime

import pytest

from starpair.cli import link as command
from starpair.cli.main import main
from starpair.errors import InputError
from starpair.link.angles import Corrected
from starpair.link.failures import Failure, LinkError
from starpair.link.geocom_messages import crc16
from starpair.link.instruments import connect
from support.scripted_instrument import (
    FLOOD,
    HANG_UP,
    Script,
    ScriptedInstrument,
    geocom_angles,
    geocom_reply,
    geocom_script,
)

SHORT_S = 0.08  # the wait for a reply that is scripted not to come
GSI_ASK, GSI_NAME = "GET/I/WI21/WI22", "GET/I/WI13"
GSI_REPLY = "21.102+17920860 22.102+09843660"
GSI_OLD = "21.102+00100000 22.102+00100000"
GSI_KEYED = "11....+00000061 32..11+00009805 21.324+34716230 22.324+09538240 "
SOKKIA_REPLY = "0000000 0953824 3471623 "


def degrees(angles):
    return pytest.approx(
        (math.degrees(angles.horizontal_rad), math.degrees(angles.vertical_rad)), abs=1e-9
    )


def sokkia_script(replies, unit=0, vertical=0):
    settings = f"B 0,0,0,-30,{unit},0,{vertical},0,0,0,0"
    return Script({"A": "A SET500,123456,4100,2506", "B": settings, "\0": replies})


def failure(call, link=None):
    """How a call fails. Given the link, it waits only briefly."""
    if link:
        link.timeout_s = SHORT_S
    with pytest.raises(LinkError) as caught:
        call()
    if link:
        link.timeout_s = 3.0
    return caught.value.kind


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def serve(stack):
    return lambda *script: stack.enter_context(closing(ScriptedInstrument(*script))).port


@pytest.fixture
def linked(stack, serve):
    def linked(protocol, script, opening=b"", **options):
        return stack.enter_context(connect(protocol, serve(script, opening), **options))

    return linked


def test_geocom_gives_name_tilt_and_switches(linked):
    link = linked("geocom", geocom_script({2007: [geocom_reply("1")] * 2 + [geocom_reply("0")]}))
    angles = link.read()
    assert (link.name, link.motorised) == ('TS16 A 1" R500', True)
    assert (angles.horizontal_rad, angles.vertical_rad, angles.face) == (1.0, 1.5, 1)
    assert (angles.cross_tilt_rad, angles.length_tilt_rad) == (1e-5, -2e-5)
    assert (angles.corrected, angles.warnings) == (Corrected(True, True, True, False), ())
    switched_off = link.read()
    assert switched_off.corrected == Corrected(False, False, True, False)
    assert switched_off.warnings


def test_geocom_falls_back_to_plain_angles(linked):
    script = Script(
        {2107: geocom_reply("1.069995191213058,1.000012316348839")}, geocom_reply(code=5)
    )
    angles = linked("geocom", script).read()
    assert (angles.horizontal_rad, angles.vertical_rad) == (1.069995191213058, 1.000012316348839)
    assert (angles.cross_tilt_rad, angles.corrected) == (None, Corrected())


@pytest.mark.parametrize(
    ("code", "warned", "tilt"),
    [(1283, True, False), (1288, True, False), (1284, True, True), (1285, False, True)],
)
def test_geocom_warning_codes_keep_their_values(linked, code, warned, tilt):
    angles = linked("geocom", geocom_script({2003: geocom_angles(2.0, 4.0, code, face=1)})).read()
    assert (angles.horizontal_rad, angles.face) == (2.0, 2)
    assert (bool(angles.warnings), angles.corrected.tilt) == (warned, tilt)


@pytest.mark.parametrize(
    ("faults", "kind"),
    [
        ([(geocom_angles(3.0),)], Failure.LATE),
        (["%R1P,0,{id"], Failure.GARBLED),
        (["%R1P,3108,0:0"], Failure.ASLEEP),
    ],
)
def test_geocom_recovers_from_a_reply_that_does_not_come(linked, faults, kind):
    link = linked("geocom", geocom_script({2003: [*faults, geocom_angles(2.0)]}))
    assert failure(link.read, link) in (kind, Failure.LATE)  # late too, on a loaded machine
    assert link.read().horizontal_rad == 2.0


@pytest.mark.parametrize(
    ("faults", "kind"),
    [
        ([geocom_reply("1.0,1.5")], Failure.GARBLED),
        ([geocom_angles(7.0)], Failure.GARBLED),
        ([geocom_angles("nan")], Failure.GARBLED),
        ([geocom_angles(code=1290)], Failure.REFUSED),
        ([geocom_angles(code=1293)] * 4, Failure.BUSY),
        (["%R1P,3108,{id}:0"], Failure.ASLEEP),
        ([HANG_UP], Failure.DISCONNECTED),
        ([FLOOD], Failure.GARBLED),
    ],
)
def test_geocom_names_a_fault_and_recovers(linked, faults, kind):
    link = linked("geocom", geocom_script({2003: [*faults, geocom_angles(2.0)]}))
    assert failure(link.read) is kind
    assert link.read().horizontal_rad == 2.0


def test_geocom_checksums_go_both_ways(linked):
    def answer(request):
        head, body = request.split(":")
        head, crc = head.rsplit(",", 1)
        reply = "%R1P,0," + head.split(",")[2]
        code = 0 if int(crc) == crc16(f"{head}:{body}") else 3101
        return f"{reply},{crc16(f'{reply}:{code}')}:{code}"

    script = Script({9028: [answer, geocom_reply()]}, geocom_reply(code=5))
    link = linked("geocom", script, checksum=True)
    link.change_face()
    assert failure(link.change_face) is Failure.GARBLED


def test_geocom_turns_in_full_precision_until_the_motors_fail(linked):
    script = geocom_script({9028: [geocom_reply(code=8708), geocom_reply(code=8707)]})
    link = linked("geocom", script)
    link.turn(-1.0, 1.069995191213058)
    assert script.requests[-1].endswith(":5.283185307179586,1.069995191213058,0,0,0")
    link.change_face()
    assert failure(link.change_face) is Failure.REFUSED
    assert not link.motorised


def test_closing_from_another_thread_ends_a_turn(linked):
    script = geocom_script({9028: lambda _: link.close()})
    link = linked("geocom", script)
    assert failure(link.change_face) is Failure.DISCONNECTED


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")
def test_a_serial_device_gets_its_settings(stack):
    import termios

    master, device = os.openpty()
    stack.callback(os.close, device)

    def serve():
        with suppress(OSError), os.fdopen(master, "rb") as lines:
            geocom_script().serve(lines, lambda data: os.write(master, data))

    threading.Thread(target=serve, daemon=True).start()
    with connect("geocom", os.ttyname(device), baud=19200, framing="8N2") as link:
        assert link.read().vertical_rad == 1.5
        settings = termios.tcgetattr(device)
    assert settings[4] == termios.B19200
    assert settings[2] & termios.CSTOPB


@pytest.mark.parametrize(
    "port",
    ["", "loop://", "socket://127.0.0.1", "socket://127.0.0.1:0", "socket://127.0.0.1:99999"],
)
def test_only_devices_and_sockets_are_ports(port):
    with pytest.raises(InputError, match="neither a serial device"):
        connect("geocom", port)


def test_the_log_has_every_byte_and_its_failure_stops_nothing(linked, tmp_path):
    link = linked("gsi", Script({GSI_ASK: "\xff" + GSI_REPLY}, "@W127"), log_path=tmp_path / "log")
    link.read()
    entries = [line.split(" ", 2) for line in (tmp_path / "log").read_text().splitlines()]
    assert "".join(e[2] for e in entries if e[1] == ">") == rf"{GSI_NAME}\r\n{GSI_ASK}\r\n"
    assert "".join(e[2] for e in entries if e[1] == "<") == rf"@W127\r\n\xff{GSI_REPLY}\r\n"
    assert all(datetime.fromisoformat(entry[0]).tzinfo for entry in entries)
    link.wire.log.path = tmp_path
    assert degrees(link.read()) == (179.2086 * 0.9, 98.4366 * 0.9)
    assert "cannot be written" in link.log_problem


@pytest.mark.parametrize("name", ["13....+00TCR305", "@W127"])
@pytest.mark.parametrize("fault", [(GSI_OLD,), None, "?\r\n" + GSI_OLD[3:9]])
def test_gsi_never_takes_an_old_reply_for_a_new_one(linked, name, fault):
    link = linked("gsi", Script({GSI_NAME: name, GSI_ASK: [fault, GSI_REPLY]}))
    assert failure(link.read, link) in (Failure.LATE, Failure.GARBLED)
    assert degrees(link.read()) == (179.2086 * 0.9, 98.4366 * 0.9)
    assert link.listen(0) is None


def test_gsi_asks_no_more_of_an_instrument_that_owes_a_reply(linked):
    script = Script({GSI_NAME: ["@W127", ("@W127",), "@W127"], GSI_ASK: [(GSI_OLD,), GSI_REPLY]})
    link = linked("gsi", script)
    assert [failure(link.read, link) for _ in range(2)] == [Failure.LATE] * 2
    assert degrees(link.read()) == (179.2086 * 0.9, 98.4366 * 0.9)
    assert script.requests.count(GSI_ASK) == 2


def test_gsi_keeps_in_step_with_an_instrument_that_ignores_the_marker(linked):
    link = linked("gsi", Script({GSI_ASK: ["@W100", GSI_REPLY, None]}), timeout_s=SHORT_S)
    link.timeout_s = 3.0
    assert failure(link.read) is Failure.BUSY
    assert degrees(link.read()) == (179.2086 * 0.9, 98.4366 * 0.9)
    assert failure(link.read, link) is Failure.LATE
    link.wire.give_up_s = 0  # so that it does not wait for the reply that is owed
    with pytest.raises(LinkError, match="has not answered the last request"):
        link.read()


def test_gsi_keeps_a_keyed_line_apart_from_a_reply(linked):
    answers = {GSI_NAME: "13....+00TCR305", GSI_ASK: ["@W100", f"{GSI_KEYED}\r{GSI_REPLY}"]}
    link = linked("gsi", Script(answers))
    assert failure(link.read) is Failure.BUSY
    assert degrees(link.read()) == (179.2086 * 0.9, 98.4366 * 0.9)
    assert degrees(link.listen(0)) == (347 + 16 / 60 + 23 / 3600, 95 + 38 / 60 + 24 / 3600)
    assert (link.name, failure(link.change_face)) == ("TCR305", Failure.UNSUPPORTED)


@pytest.mark.parametrize(
    ("reply", "unit", "vertical", "expected"),
    [
        ("E200 0953000 3471500 ", 0, 0, (347.25, 95.5)),
        ("0000000 1000000 3505000", 1, 0, (315.45, 90)),
        ("0000000 1600000 4800000", 2, 0, (270, 90)),
        ("0000000 1500000 0100000", 0, 1, (10, 300)),
        ("0000000 -0053000 0100000", 0, 2, (10, 95.5)),
    ],
)
def test_sokkia_follows_the_unit_and_vertical_convention(linked, reply, unit, vertical, expected):
    link = linked("sokkia", sokkia_script(reply, unit, vertical))
    angles = link.read()
    assert degrees(angles) == expected
    assert (link.name, bool(angles.warnings)) == ("SET500", vertical == 2)


def test_sokkia_recovers_from_each_fault(linked):
    faults = [(SOKKIA_REPLY,), "0000000 E115 E115 ", SOKKIA_REPLY + "00", "0000000 0957000 0000000"]
    link = linked("sokkia", sokkia_script([*faults, "0000000 0900000 0100000"]))
    assert failure(link.read, link) is Failure.LATE
    assert [failure(link.read) for _ in range(3)] == [Failure.REFUSED, *[Failure.GARBLED] * 2]
    assert degrees(link.read()) == (10, 90)


def test_sokkia_warns_when_it_must_assume_the_unit(linked):
    link = linked("sokkia", Script({"\0": SOKKIA_REPLY}), timeout_s=SHORT_S)
    link.timeout_s = 3.0
    assert "assumed" in link.read().warnings[0]


def test_the_command_prints_readings_in_degrees(serve, capsys):
    port = serve(geocom_script({2003: [HANG_UP, geocom_angles(), geocom_angles(2.0, 4.0, face=1)]}))
    before = datetime.now(UTC).replace(microsecond=0)
    assert main(["link", "--protocol", "geocom", "--port", port, "--count", "2", "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    assert output["instrument"] == 'TS16 A 1" R500'
    second = output["readings"][1]
    assert before <= datetime.fromisoformat(second.pop("utc")) <= datetime.now(UTC)
    assert second == {
        "horizontal": math.degrees(2),
        "vertical": math.degrees(4),
        "face": 2,
        "warnings": [],
    }


def test_the_command_takes_lines_from_an_instrument_that_only_sends(serve, capsys):
    port = serve(Script({}, HANG_UP), f"\x06{GSI_KEYED}\r\n\x02w\r\n{GSI_REPLY}\r".encode())
    assert main(["link", "--protocol", "gsi", "--port", port, "--count", "2"]) == 0
    _, first, second = capsys.readouterr().out.splitlines()
    assert "Hz 347° 16′ 23.00″  V 95° 38′ 24.00″  face 1" in first
    assert "Hz 161° 17′ 15.86″" in second


@pytest.mark.parametrize("protocol", ["geocom", "gsi", "sokkia"])
@pytest.mark.parametrize("answer", [None, HANG_UP, FLOOD])
def test_the_command_gives_one_line_of_cause(serve, capsys, monkeypatch, protocol, answer):
    monkeypatch.setattr(command, "_PATIENCE_S", SHORT_S)
    monkeypatch.setattr(command, "_PAUSE_S", 0.01)
    assert main(["link", "--protocol", protocol, "--port", serve(Script({}, answer))]) == 1
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
