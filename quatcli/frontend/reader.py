"""Shows help to a person: fitted to the window, and in a pager when it is longer than that."""

from __future__ import annotations

import sys

import click

from quatcli import manual
from quatcli.frontend import terminal

_WIDEST = 100  # Longer lines of prose are hard to follow.


def read_help(topic: str, marks: int) -> str | None:
    """Shows the page, or returns the error."""
    columns, rows = terminal.size(sys.stdout)
    try:
        text = manual.lookup(
            topic, marks, width=min(columns, _WIDEST), bold=terminal.has_colour(sys.stdout)
        )
    except manual.NoSuchTopic as error:
        return f"Error, {error}"
    if terminal.is_capable(sys.stdout) and text.count("\n") + 2 >= rows:
        try:
            click.echo_via_pager(text)
            return None
        except (OSError, ValueError):  # PAGER names something that cannot be run.
            pass
    print(text, flush=True)
    return None
