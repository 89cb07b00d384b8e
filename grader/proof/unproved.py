"""Giving up. It says nothing against the scheme, which stays `tested`."""


class Unproved(Exception):
    """Its text is for developers, and is shown to nobody."""


class Work:
    """Work is counted and never timed, so that a proof is found on every machine or on none."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Unproved("too much work")
