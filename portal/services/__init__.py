"""Starts and watches the processes of an installation. Nothing here loads Django by import."""

import sys


class CannotStart(Exception):
    """The message is for the operator: the cause, then the cure."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
