import ctypes
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

_PR_SET_PDEATHSIG = 1


def spawn(command: Sequence[object], stop_signal: int, **options: Any) -> "subprocess.Popen[bytes]":
    """Start a process in a group of its own, so that Ctrl-C reaches it only through us.

    On Linux it gets `stop_signal` if we are killed, so that nothing is left behind.
    """
    prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
    return subprocess.Popen(
        [str(word) for word in command],
        stdin=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=(lambda: prctl(_PR_SET_PDEATHSIG, int(stop_signal))) if prctl else None,
        **options,
    )


def kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def free_port(host: str = "127.0.0.1", port: int = 0) -> int:
    """`port` itself, or any free one for 0. Raises OSError if it cannot be had."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.create_server((host, port), family=family) as probe:
        return int(probe.getsockname()[1])
