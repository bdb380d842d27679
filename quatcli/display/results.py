"""A result as it is displayed: the value, then its labels; or a summary of one too large."""

from __future__ import annotations

from typing import NamedTuple

from quatcli.display.labels import Labels, choose
from quatcli.display.line import abbreviated
from quatcli.display.notation import Notation
from quatcli.display.numerals import rough_count
from quatcli.display.shapes import Kind, Part, Shape, chain, fence, verbatim
from quatcli.kernel.budget import LIMITS
from quatcli.kernel.terms import Term, name
from quatcli.syntax import tokens

# In characters: some fifty pages.
MOST_READABLE = 250_000


class Result(NamedTuple):
    """Each formula starts a new line. `note` is prose to go below them."""

    formulas: list[Term]
    notation: Notation
    note: str = ""


def _assignment(target: str | Term | None, value: Term) -> Term:
    if target is None:
        return value
    if isinstance(target, str):
        is_name = tokens.quote_name(target) == target
        target = name(target) if is_name else Part(verbatim(value, target))
    return Part(chain(value, tokens.ASSIGNMENT, ":=", (target, value)))


def arrange(
    term: Term, assigned: str | Term | None, notation: Notation, labels: Labels | None
) -> Result:
    formula = _assignment(assigned, term)
    choice = choose(fence(term, "", (formula,), ""), notation, labelling=labels is not None)
    if choice.size > min(MOST_READABLE, LIMITS.get().output):
        start = Part(verbatim(term, abbreviated(term)))
        note = _summary(choice.full_size, labelled=labels is not None)
        return Result([_assignment(assigned, start)], notation, note)
    if labels is None or not choice.terms:
        return Result([formula], notation)
    names = labels.name(choice.terms)
    notation = notation.relabelled(names)
    formulas = [formula]
    for part, label in names.items():
        target = Part(Shape(Kind.SYMBOL, name(label)))
        formulas.append(_assignment(target, Part(notation.unlabelled(part))))
    notation.graph(fence(term, "", formulas, ""))
    return Result(formulas, notation)


def _summary(size: float, *, labelled: bool) -> str:
    count = rough_count(size) if size >= 1e12 else "about " + rough_count(float(f"{size:.2g}"))
    ways = ["op(...) picks out a part"]
    if not labelled:
        ways.append("interface(labelling = true) shows repeated parts once")
    if size <= LIMITS.get().output:
        ways.append("lprint(%) writes it all")
    ways.append('save NAME, "file" keeps it')
    return f"Too large to show: {count} characters. {'; '.join(ways)}."
