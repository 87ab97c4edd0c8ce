"""pyserial's socket://, without two habits that do harm here."""

import socket

from serial.urlhandler import protocol_socket


class SocketPort(protocol_socket.Serial):
    _socket: socket.socket | None = None

    def reset_input_buffer(self) -> None:
        """Keep what has come. pyserial empties the socket on opening, which loses a line that is
        sent at once, and never ends if the peer keeps sending."""

    def close(self) -> None:
        """pyserial would sleep for 0.3 s, and leave a socket unclosed if its peer has gone."""
        self.is_open = False
        if self._socket is not None:
            self._socket.close()
