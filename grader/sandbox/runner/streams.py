"""A program's three standard streams. The runner keeps both ends, so it can tell what was left unread."""

from __future__ import annotations

import fcntl
import os
import termios

RECEIVED = memoryview(bytearray(1 << 20))  # no pipe can be made larger


class Streams:
    def __init__(self, *, held_open: bool = False) -> None:
        self._held_open = held_open
        self._input, self.feed = os.pipe()
        (out, self._out), (err, self._err) = os.pipe(), os.pipe()
        self.printed = {out: bytearray(), err: bytearray()}
        self.unsent = b""
        self._sent = 0
        for end in (self.feed, out, err):
            os.set_blocking(end, False)

    @property
    def theirs(self) -> tuple[int, int, int]:
        return self._input, self._out, self._err

    def send(self, data: bytes) -> None:
        """Writes what the pipe takes now, and closes it after the last byte unless it is held open."""
        try:
            count = os.write(self.feed, data)
        except BlockingIOError:
            count = 0  # the program has opened the pipe again and filled it
        self._sent += count
        self.unsent = data[count:]
        if not self.unsent and not self._held_open:
            os.close(self.feed)
            self.feed = -1

    def input_read(self) -> bool | None:
        if not self._sent:
            return None
        unread = bytearray(4)
        fcntl.ioctl(self._input, termios.FIONREAD, unread)
        return int.from_bytes(unread, "little") < self._sent

    def collect(self, end: int) -> int:
        """Reads what waits on one of the two outputs, and returns how much has come on it in all."""
        try:
            self.printed[end] += RECEIVED[: os.readv(end, [RECEIVED])]
        except BlockingIOError:
            pass
        return len(self.printed[end])

    def take(self) -> list[bytes]:
        """All that was printed since the last call, on standard output and on standard error."""
        taken = []
        for end, printed in self.printed.items():
            self.collect(end)
            taken.append(bytes(printed))
            printed.clear()
        return taken

    def close(self) -> None:
        for end in (self.feed, *self.theirs, *self.printed):
            if end >= 0:
                os.close(end)
