"""Makes Ctrl-C arrive where it can do no harm, and makes sure that it arrives."""

from __future__ import annotations

import signal
import sys
import threading
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_RETRY_SECONDS = 0.002


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None:
        if frame.f_code.co_filename == "<frozen importlib._bootstrap>":
            return True
        frame = frame.f_back
    return False


@contextmanager
def careful_interrupts() -> Iterator[None]:
    timers: list[threading.Timer] = []

    def postpone() -> None:
        timers.append(timer := threading.Timer(_RETRY_SECONDS, interrupt_main))
        timer.start()

    def on_signal(number: int, frame: FrameType | None) -> None:
        if isinstance(sys.exception(), KeyboardInterrupt):
            return  # The workspace is being put back after the first one.
        if not _is_importing(frame):
            raise KeyboardInterrupt
        postpone()  # SymPy, once half loaded, cannot be loaded again.

    def on_lost_exception(lost: sys.UnraisableHookArgs) -> None:
        # Python drops an exception that is raised in a finaliser.
        if isinstance(lost.exc_value, KeyboardInterrupt):
            postpone()
        else:
            hook(lost)

    hook, sys.unraisablehook = sys.unraisablehook, on_lost_exception
    handler = signal.signal(signal.SIGINT, on_signal)
    try:
        yield
        if timers:  # The work ended before the postponed signal came.
            raise KeyboardInterrupt
    finally:
        for timer in timers:
            timer.cancel()
        signal.signal(signal.SIGINT, handler)
        sys.unraisablehook = hook
