"""The files named on the command line: scripts to read and the transcript to write."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from quatcli.atomic import replacing
from quatcli.syntax.source import decode_source, read_source

STANDARD_STREAM = "-"


class FileProblem(Exception):
    """A named file cannot be used, so nothing has been run."""


class Script(NamedTuple):
    text: str
    path: Path | None = None

    @property
    def title(self) -> str:
        return self.path.name if self.path else "standard input"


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
    if os.path.isfile(name) and any(s.path and s.path.samefile(name) for s in scripts):
        raise FileProblem(f"the transcript would overwrite the script {name}")
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(replacing(name))
        except OSError as error:
            raise FileProblem(f"cannot write {name}: {error.strerror}") from error
        yield stream
