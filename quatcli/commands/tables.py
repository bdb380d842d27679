"""Tables."""

from __future__ import annotations

from quatcli.commands.kinds import ANY, list_of
from quatcli.commands.registry import structural
from quatcli.interpreter.command import optional
from quatcli.interpreter.context import Context
from quatcli.interpreter.values import Table, unbox
from quatcli.kernel.containers import EQUATION
from quatcli.kernel.terms import Term, number


@structural("table", optional(list_of("a list of entries", ANY, sets=True)))
def table(context: Context, entries: list[Term] | None = None) -> Term:
    """Entries are equations `index = value`, or else are numbered from 1."""
    made, entries = Table(), entries or []
    has_indices = all(entry.head is EQUATION for entry in entries)
    for position, entry in enumerate(entries, 1):
        index, value = entry.args if has_indices else (number(position), entry)
        made.entries[index] = unbox(value)
    return context.new_handle(made)
