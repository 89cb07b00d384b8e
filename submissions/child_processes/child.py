"""Calls one function on each argument that it is sent, until the web server closes its end."""

import os
import resource
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

MOST_MEMORY = 2 << 30
LONGEST_LIFE_SECONDS = 60  # of one call, should the web server die and so never kill this process


def main(descriptor: int) -> None:
    os.nice(5)
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    server = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        function = server.recv()  # which imports its module
        server.send("ready")
        while True:
            argument = server.recv()
            signal.alarm(LONGEST_LIFE_SECONDS)
            server.send(function(argument))
            signal.alarm(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
