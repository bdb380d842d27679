"""The files named on the command line: scripts to read and the transcript to write."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from quatcli.syntax.source import decode_source, read_source

STANDARD_STREAM = "-"


class FileProblem(Exception):
    """A named file cannot be used, so nothing has been run."""


class Script(NamedTuple):
    text: str
    path: Path | None = None


def load_script(name: str) -> Script:
    try:
        if name == STANDARD_STREAM:
            return Script(decode_source(sys.stdin.buffer.read()))
        return Script(read_source(name), Path(name))
    except OSError as error:
        raise FileProblem(f"cannot read {name}: {error.strerror}") from error


@contextmanager
def open_output(name: str, scripts: list[Script]) -> Iterator[TextIO]:
    """A file is replaced only once it is whole, so an interrupted run keeps the old one."""
    if name == STANDARD_STREAM:
        yield sys.stdout
        return
    if os.path.exists(name) and not os.path.isfile(name):
        # Renaming would put a plain file in the place of a device or a pipe.
        with _create(name, name) as stream:
            yield stream
        return
    target = os.path.realpath(name)
    replacing = os.path.exists(target)
    if replacing and any(s.path and s.path.samefile(target) for s in scripts):
        raise FileProblem(f"the transcript would overwrite the script {name}")
    if replacing and not os.access(target, os.W_OK):
        raise FileProblem(f"cannot write {name}: Permission denied")
    draft = Path(target).with_name(f".quatcli-{os.urandom(6).hex()}.tmp")
    stream = _create(draft, name)
    try:
        with stream:
            yield stream
        if replacing:
            draft.chmod(os.stat(target).st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _create(path: str | Path, name: str) -> TextIO:
    try:
        return open(path, "w", encoding="utf-8", errors="backslashreplace", newline="\n")
    except OSError as error:
        raise FileProblem(f"cannot write {name}: {error.strerror}") from error
