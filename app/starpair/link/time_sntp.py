"""Asking an SNTP server. Its four timestamps give the offset, which an uneven route can put out
by half the round trip; the server states its own distance from true time."""

import ipaddress
import os
import socket
import struct
import time
from dataclasses import replace

from starpair.link.time_report import Measurement, TimeError, TimeReport, TurnedAway
from starpair.link.time_streams import Deadline, addresses

# Flags, stratum, root delay, root dispersion, reference, and the origin, receive and send times.
_PACKET = struct.Struct("!BB2xiI4s8xQQQ")
_REQUEST = 4 << 3 | 3  # version 4, from a client
_SERVER_MODE, _UNSYNCHRONISED, _WORST_STRATUM = 4, 3, 15
_UNIX_EPOCH_S = 2_208_988_800  # from 1900
_SAMPLES = 4
_REPLY_WAIT_S = 2.0
_PUBLIC_PAUSE_S = 2.0  # public servers turn away a client that asks more often
_LEAST_SIGMA_S = 0.001  # our own timestamps are no better
_WORST_ROOT_DISTANCE_S = 1.0  # a server that admits to more has lost its own source


def ask_sntp(host: str, port: int, deadline: Deadline) -> TimeReport:
    """The sample with the least error, which is widened if the others contradict it."""
    family, kind, _, _, address = addresses(host, port, socket.SOCK_DGRAM, deadline)[0]
    pause_s = _PUBLIC_PAUSE_S if ipaddress.ip_address(address[0]).is_global else 0.0
    samples: list[Measurement] = []
    cause = "the server does not answer"
    with socket.socket(family, kind) as server:
        server.connect(address)
        for count in range(_SAMPLES):
            deadline.stop.wait(min(pause_s if count else 0.0, deadline.left_s))
            if not deadline.left_s:
                break
            try:
                samples.append(_sample(server, min(_REPLY_WAIT_S, deadline.left_s)))
            except _StrayReply:
                cause = "the server's reply does not answer the request"
            except TimeoutError:
                continue
            except (_SlowDown, ConnectionError):
                if not samples:
                    raise
                break
    if not samples:
        raise TimeError(cause)
    best = min(samples, key=lambda sample: sample.sigma_s)
    unexplained_s = max(abs(other.offset_s - best.offset_s) - other.sigma_s for other in samples)
    return TimeReport(best.true_s, replace(best, sigma_s=max(best.sigma_s, unexplained_s)))


class _StrayReply(TimeoutError):
    """Something came, but not the answer."""


class _SlowDown(TimeError):
    """The kiss code RATE."""


def _sample(server: socket.socket, wait_s: float) -> Measurement:
    token = int.from_bytes(os.urandom(8)) | 1  # sent as our time, and echoed by a true reply
    waiting, strayed = Deadline(wait_s), False
    sent_s = time.perf_counter()
    server.send(_PACKET.pack(_REQUEST, 0, 0, 0, b"", 0, 0, token))
    while left_s := waiting.left_s:
        server.settimeout(left_s)
        try:
            reply = server.recv(1024)
        except TimeoutError:
            break
        arrived_s, computer_s = time.perf_counter(), time.time()
        if len(reply) >= _PACKET.size and _PACKET.unpack_from(reply)[5] == token:
            return _measured(reply, sent_s, arrived_s, computer_s)
        strayed = True
    raise _StrayReply if strayed else TimeoutError


def _measured(reply: bytes, sent_s: float, arrived_s: float, computer_s: float) -> Measurement:
    flags, stratum, root_delay, dispersion, code, _, received, answered = _PACKET.unpack_from(reply)
    if stratum == 0 and code in (b"DENY", b"RSTR"):
        raise TurnedAway(f"the server refuses this computer ({code.decode()})")
    if stratum == 0 and code == b"RATE":
        raise _SlowDown("the server wants fewer requests (RATE)")
    root_distance_s = (abs(root_delay) / 2 + dispersion) / 2**16
    is_adrift = flags >> 6 == _UNSYNCHRONISED or root_distance_s > _WORST_ROOT_DISTANCE_S
    if is_adrift or not 1 <= stratum <= _WORST_STRATUM:
        raise TimeError("the server is not synchronised")
    held_s = _unix_s(answered) - _unix_s(received)
    delay_s = arrived_s - sent_s - held_s
    is_possible = received and answered and min(held_s, delay_s) > -_LEAST_SIGMA_S
    if flags & 7 != _SERVER_MODE or not is_possible:
        raise TimeError("the server's reply makes no sense")
    true_s = _unix_s(answered) + delay_s / 2
    sigma_s = max(delay_s / 2 + root_distance_s, _LEAST_SIGMA_S)
    return Measurement(arrived_s, true_s, true_s - computer_s, sigma_s, "SNTP")


def _unix_s(timestamp: int) -> float:
    """The count of seconds begins again in 2036, so a small one is of the next era."""
    seconds = timestamp / 2**32
    return seconds - _UNIX_EPOCH_S + (2**32 if seconds < 2**31 else 0)
