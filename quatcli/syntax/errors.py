"""Syntax errors, and how they are worded."""

from __future__ import annotations

_REACH = 60  # Characters shown on each side of the caret.


class ParseError(Exception):
    """`message` is the whole text for the user."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class Mismatch(Exception):
    """One attempt at a statement failed, having read as far as `reached`."""

    def __init__(self, cause: str, position: int, reached: int | None = None) -> None:
        self.cause = cause
        self.position = position  # Where the caret goes.
        self.reached = position if reached is None else reached


class TooDeep(Mismatch):
    """No other reading of the quotes is worth trying after this."""


def describe(failure: Mismatch, text: str, line: int) -> str:
    """The message, with the source around the fault and a caret under it."""
    position = failure.position
    before = text[max(0, position - _REACH - 1) : position].rpartition("\n")[2]
    after = text[position : position + _REACH + 1].partition("\n")[0]
    if len(before) > _REACH:
        before = "..." + before[-_REACH:]
    if len(after) > _REACH:
        after = after[:_REACH] + "..."
    # Tabs and control characters would put the caret out of line.
    source = "".join(c if c.isprintable() else " " for c in before + after).rstrip()
    return f"Error, syntax error, {failure.cause} (line {line})\n{source}\n{' ' * len(before)}^"
