"""A mock instrument on 127.0.0.1 that answers each line from a script."""

import re
import socket
import threading
from contextlib import suppress

HANG_UP = object()
FLOOD = object()


class Script:
    """Answers by request. A list is used up in turn, and its last entry repeats.

    A GeoCOM request is looked up by its number, and `{id}` in the answer is its id. None is
    silence. An answer wrapped in a tuple is late: it is sent just before the next answer.
    """

    def __init__(self, answers, otherwise=None):
        self.answers = answers
        self.otherwise = otherwise
        self.requests = []
        self._held = ""

    def __call__(self, request):
        self.requests.append(request)
        geocom = re.match(r"%R1Q,(\d+),(\d+)", request)
        answer = self.answers.get(int(geocom[1]) if geocom else request, self.otherwise)
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        if callable(answer):
            answer = answer(request)
        if answer in (HANG_UP, FLOOD):
            return answer
        is_late = isinstance(answer, tuple)
        text = "" if answer is None else (answer[0] if is_late else answer) + "\r\n"
        text = self._held + text.replace("{id}", geocom[2] if geocom else "")
        self._held = text if is_late else ""
        return b"" if is_late else text.encode("latin-1")

    def serve(self, lines, write):
        for line in lines:
            answer = self(line.decode("latin-1").strip("\r\n")) if line.strip() else b""
            if answer is HANG_UP:
                return
            while answer is FLOOD:
                write(b"rubbish\r\n" * 1000)
            write(answer)


class ScriptedInstrument:
    def __init__(self, script, opening=b""):
        self.script = script
        self.opening = opening  # sent unasked on connecting
        self._server = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        with suppress(OSError):
            while True:
                connection, _ = self._server.accept()
                with suppress(OSError), connection, connection.makefile("rb") as lines:
                    connection.sendall(self.opening)
                    self.script.serve(lines, connection.sendall)

    def close(self):
        with suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()


def geocom_reply(values="", code=0):
    return f"%R1P,0,{{id}}:{code}" + (f",{values}" if values else "")


def geocom_angles(horizontal=1.0, vertical=1.5, code=0, face=0):
    return geocom_reply(f"{horizontal},{vertical},5e-06,9120,1e-05,-2e-05,5e-06,9100,{face}", code)


def geocom_script(changes=None):
    answers = {
        5004: geocom_reply(r'"TS16 A 1\" R500"'),
        5035: geocom_reply("600,4"),
        2014: geocom_reply("1,1,1,0"),
        2007: geocom_reply("1"),
        2003: geocom_angles(),
        9027: geocom_reply(),
        9028: geocom_reply(),
    }
    return Script(answers | (changes or {}), otherwise="%R1P,3081,{id}:0")
