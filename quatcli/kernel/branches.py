"""`cond(test, a, b)`: one of two scalars."""

from __future__ import annotations

from quatcli.kernel.arithmetic import subtract
from quatcli.kernel.containers import AT_MOST, COMPARISONS, EQUATION, INERT, LESS
from quatcli.kernel.errors import wrong_argument
from quatcli.kernel.floats import sign_of_constant
from quatcli.kernel.linear import scalar_operand
from quatcli.kernel.terms import FALSE, OPEN, SCALAR, TRUE, Head, Term, builds, is_constant, node
from quatcli.kernel.walk import CHOICES

COND = Head("cond", SCALAR, (OPEN, SCALAR))
_LOGIC = tuple(INERT[word] for word in ("and", "or", "not"))


def outcome(test: Term) -> bool | None:
    """Of a test on constants."""
    if test in (TRUE, FALSE):
        return test is TRUE
    if test.head in _LOGIC:
        parts = [outcome(part) for part in test.args]
        if test.head is INERT["not"]:
            return None if parts[0] is None else not parts[0]
        decisive = test.head is INERT["or"]
        return decisive if decisive in parts else None if None in parts else not decisive
    if test.head not in COMPARISONS:
        raise wrong_argument("a comparison", 1, test).within("cond")
    gap = subtract(*[scalar_operand(side, COND, 1) for side in test.args[::-1]])
    sign = sign_of_constant(gap) if is_constant(gap) else None
    if sign is None:
        return None
    return {LESS: sign > 0, AT_MOST: sign >= 0, EQUATION: sign == 0}.get(test.head, sign != 0)


def _taken(term: Term, test: Term) -> Term | None:
    holds = outcome(test)
    return None if holds is None else term.args[1 if holds else 2]


CHOICES[COND] = _taken


@builds(COND)
def cond(test: Term, yes: Term, no: Term) -> Term:
    holds = outcome(test)
    if holds is not None or yes is no:
        return no if holds is False else yes
    return node(COND, (test, scalar_operand(yes, COND, 2), scalar_operand(no, COND, 3)))
