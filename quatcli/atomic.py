"""Writing a file so that a crash or a full disk leaves the old one whole."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO


def _create(path: str | Path) -> TextIO:
    return open(path, "w", encoding="utf-8", errors="backslashreplace", newline="\n")


@contextmanager
def replacing(name: str | Path) -> Iterator[TextIO]:
    """The file changes only when the block ends without an error. Raises `OSError`."""
    if os.path.exists(name) and not os.path.isfile(name):
        # Renaming would put a plain file in the place of a device or a pipe.
        with _create(name) as stream:
            yield stream
        return
    target = Path(os.path.realpath(name))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".quatcli-{os.urandom(6).hex()}.tmp")
    stream = _create(draft)
    try:
        with stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
