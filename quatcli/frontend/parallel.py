"""Runs scripts in several processes, with a progress bar where someone is watching."""

from __future__ import annotations

import multiprocessing
import signal
import sys
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from time import monotonic
from typing import TypeVar

from quatcli.frontend import terminal
from quatcli.frontend.files import Script

_Result = TypeVar("_Result")
_BAR_COLUMNS = 24
_REDRAW_SECONDS = 0.5


class _Progress:
    def __init__(self, total: int) -> None:
        self._total = total
        self._started = monotonic()

    def draw(self, done: int) -> None:
        bar = ("#" * (_BAR_COLUMNS * done // self._total)).ljust(_BAR_COLUMNS, "-")
        self._replace(f"[{bar}] {done}/{self._total} files, {monotonic() - self._started:.0f} s")

    def erase(self) -> None:
        self._replace("")

    def _replace(self, text: str) -> None:
        if terminal.is_capable(sys.stderr):
            sys.stderr.write(terminal.ERASE_LINE + text[: terminal.size(sys.stderr)[0] - 1])
            sys.stderr.flush()


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def in_order(
    work: Callable[[Script], _Result], scripts: list[Script], jobs: int
) -> Generator[_Result, None, None]:
    sys.stdout.flush()  # A forked process would write what is waiting a second time.
    progress = _Progress(len(scripts))
    pool = ProcessPoolExecutor(min(jobs, len(scripts)), initializer=_leave_interrupts_to_the_parent)
    try:
        futures = [pool.submit(work, script) for script in scripts]
        running = set(futures)
        for future in futures:
            while future in running:
                progress.draw(len(futures) - len(running))
                running = wait(running, _REDRAW_SECONDS, FIRST_COMPLETED).not_done
            progress.erase()
            yield future.result()
    except BrokenExecutor:
        raise ChildProcessError("a process of -j was killed, perhaps for lack of memory") from None
    finally:
        progress.erase()
        # A script may never end, so the pool cannot be left to finish its work.
        for worker in multiprocessing.active_children():
            worker.terminate()
        pool.shutdown()
