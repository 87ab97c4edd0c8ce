"""Sources of time on 127.0.0.1, and the sentences of a receiver."""

import datetime as dt
import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress


def sentence(body):
    checksum = 0
    for byte in body.encode():
        checksum ^= byte
    return f"${body}*{checksum:02X}\r\n"


def rmc(clock="120000.50", date="010312", status="A", mode="A"):
    """At 33° 30′ S, 70° 45′ W."""
    return sentence(f"GNRMC,{clock},{status},3330.000,S,07045.000,W,0.0,,{date},,,{mode}")


def rmc_at(unix_s):
    moment = dt.datetime.fromtimestamp(unix_s, dt.UTC)
    return rmc(f"{moment:%H%M%S.%f}", f"{moment:%d%m%y}")


@contextmanager
def _serving(kind, serve):
    with socket.socket(type=kind) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(0.01)
        if kind == socket.SOCK_STREAM:
            server.listen()
        done = threading.Event()

        def work():
            while not done.is_set():
                with suppress(OSError):
                    serve(server)

        thread = threading.Thread(target=work)
        thread.start()
        try:
            yield f"127.0.0.1:{server.getsockname()[1]}"
        finally:
            done.set()
            thread.join()


def talker(text):
    """Says `text` to each client and hangs up."""

    def serve(server):
        with server.accept()[0] as peer:
            peer.sendall(text.encode())
            peer.shutdown(socket.SHUT_WR)
            peer.settimeout(5)
            while peer.recv(1024):
                pass

    return _serving(socket.SOCK_STREAM, serve)


def sntp_server(ahead_s=0.0, leap=0, stratum=2, code=b"", dispersion_s=0.0, echo=True):
    def serve(server):
        request, client = server.recvfrom(1024)
        now = int((time.time() + ahead_s + 2_208_988_800) * 2**32) % 2**64
        head = struct.pack("!BB6xI4s8x", leap << 6 | 0x24, stratum, int(dispersion_s * 2**16), code)
        origin = request[40:48] if echo else bytes(8)
        server.sendto(head + origin + struct.pack("!QQ", now, now), client)

    return _serving(socket.SOCK_DGRAM, serve)
