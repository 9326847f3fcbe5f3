"""Forked children that end with their parent, and take their own children with them."""

import ctypes
import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

_PR_SET_PDEATHSIG = 1


def fork(work: Callable[[], None]) -> int:
    """Do `work` in a new process group, and return its id. Forking keeps kernels loaded."""
    sys.stdout.flush()
    sys.stderr.flush()
    parent = os.getpid()
    if pid := os.fork():
        with suppress(OSError):  # Both sides set the group, so that neither has to wait.
            os.setpgid(pid, pid)
        return pid
    status = 1
    try:
        gc.freeze()  # Collecting the parent's objects would cost a run 0.1 s, at a random moment.
        os.setpgid(0, 0)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        end_with_parent()
        if os.getppid() == parent:
            work()
            status = 0
    finally:
        os._exit(status)


def end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def kill_group(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
