"""What an output stream can show."""

from __future__ import annotations

import os
from typing import TextIO

FILE_WIDTH = 80
NARROWEST = 20
ERASE_LINE = "\r\x1b[K"
RED, GREEN, MAGENTA = 31, 32, 35  # From the terminal's own palette, so they suit its background.


def is_capable(stream: TextIO) -> bool:
    """Whether it is a terminal that obeys escape sequences."""
    return stream.isatty() and os.environ.get("TERM", "").lower() not in ("dumb", "unknown")


def has_colour(stream: TextIO) -> bool:
    return is_capable(stream) and not os.environ.get("NO_COLOR")


def has_unicode(stream: TextIO) -> bool:
    if not is_capable(stream):
        return False
    try:
        "θ√─⎡".encode(stream.encoding)
    except UnicodeEncodeError:
        return False
    return True


def size(stream: TextIO) -> tuple[int, int]:
    """Columns and rows. A terminal that was never given a size reports zeros."""
    try:
        columns, rows = os.get_terminal_size(stream.fileno())
    except (OSError, ValueError):
        columns = rows = 0
    return max(columns or FILE_WIDTH, NARROWEST), rows or 24


def paint(text: str, colour: int, stream: TextIO) -> str:
    return f"\x1b[{colour}m{text}\x1b[0m" if has_colour(stream) else text
