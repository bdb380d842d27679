"""Shows that long work is going on, and for how long."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from quatcli.frontend import terminal

_QUIET_SECONDS = 1.0
_FRAME_SECONDS = 0.1


class Spinner:
    def __init__(self, stream: TextIO, line_is_free: Callable[[], bool]) -> None:
        self._stream = stream
        self._line_is_free = line_is_free
        self._frames = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏" if terminal.has_unicode(stream) else "|/-\\"
        self._lock = threading.RLock()
        self._visible = False
        self._started = 0.0
        self.share_done: Callable[[], float | None] = lambda: None

    @contextmanager
    def running(self) -> Iterator[None]:
        done = threading.Event()
        self.reset()
        try:
            if terminal.is_capable(self._stream):
                threading.Thread(target=self._spin, args=(done,), daemon=True).start()
            yield
        finally:
            done.set()
            with self._lock:
                self._erase()

    @contextmanager
    def hidden(self) -> Iterator[None]:
        """Lends the terminal to other output."""
        with self._lock:
            self._erase()
            yield

    def reset(self) -> None:
        self._started = time.monotonic()

    def _spin(self, done: threading.Event) -> None:
        # If the terminal has gone, the main thread will find out at its next write.
        with suppress(OSError):
            while not done.wait(_FRAME_SECONDS):
                with self._lock:
                    elapsed = time.monotonic() - self._started
                    if elapsed >= _QUIET_SECONDS and self._line_is_free() and not done.is_set():
                        self._draw(elapsed)

    def _draw(self, elapsed: float) -> None:
        frame = self._frames[int(elapsed / _FRAME_SECONDS) % len(self._frames)]
        done = "" if (share := self.share_done()) is None else f" {share:.0%} done,"
        text = f"{frame} {elapsed:.1f} s,{done} Ctrl-C stops"
        self._visible = True
        self._stream.write(terminal.ERASE_LINE + text[: terminal.size(self._stream)[0] - 1])
        self._stream.flush()

    def _erase(self) -> None:
        if self._visible:
            self._stream.write(terminal.ERASE_LINE)
            self._stream.flush()
            self._visible = False
