"""Limits along the real line."""

from __future__ import annotations

from collections.abc import Callable

from quatcli.algebra.calculus import series
from quatcli.algebra.differentiation import OWN_RULES
from quatcli.algebra.scalar.floating import evalf, rationalize
from quatcli.kernel import functions as f
from quatcli.kernel.arithmetic import negate, subtract
from quatcli.kernel.binding import bind, binder
from quatcli.kernel.containers import COMPARISONS, RANGE
from quatcli.kernel.derivatives import DIFF, derivative_node
from quatcli.kernel.errors import LimitError, MathError
from quatcli.kernel.facts import NO_FACTS, Facts
from quatcli.kernel.smooth import textbook
from quatcli.kernel.terms import (
    HAS_FLOAT,
    HAS_INFINITY,
    INFINITY,
    UNDEFINED,
    ZERO,
    Term,
    is_constant,
    name,
)
from quatcli.kernel.walk import contains, rewrite, substitute

LEFT, RIGHT = name("left"), name("right")


def _one_sided(body: Term, x: Term, point: Term, side: str, facts: Facts) -> Term:
    from quatcli.bridges import analysis

    if series.unknown_calls(body, x):
        if point.flags & HAS_INFINITY:
            raise MathError("nothing is known of {body} at infinity", body=body)
        # Unknown functions are taken to be smooth. A remainder that matters is refused below.
        near = series.series(body, x, point, 1, facts, is_taylor=False)
        body = substitute(near, {series.remainder(subtract(x, point)): ZERO})
        if contains(body, x) or series.polynomial_part(body) is not body:
            raise MathError("the limit depends on the values of an unknown function")

    def settle(term: Term) -> Term | None:
        """Close to the point, each condition of a `piecewise` is simply true or false."""
        if term.head not in COMPARISONS or not contains(term, x):
            return None
        sign = analysis.limit(f.apply(f.SIGNUM, subtract(*term.args)), x, point, side, facts)
        if not is_constant(sign):
            raise MathError("cannot decide {condition}", condition=term)
        return term.head.build((sign, ZERO))

    return analysis.limit(rewrite(body, settle), x, point, side, facts)


def limit(body: Term, x: Term, point: Term, *direction: Term, facts: Facts = NO_FACTS) -> Term:
    from quatcli.algebra.equations.scalars import is_identity

    if not contains(body, x):
        return body
    sides = ["-" if direction[0] is LEFT else "+"] if direction else ["+", "-"]
    sides = {INFINITY: ["-"], negate(INFINITY): ["+"]}.get(point, sides)
    try:
        found = [
            _one_sided(textbook(rationalize(body)), x, rationalize(point), s, facts) for s in sides
        ]
    except LimitError:
        raise
    except MathError:
        return bind(LIMIT, body, x, point, *direction)
    if found[0] is not found[-1]:
        if any(one.head is RANGE or one.flags & HAS_INFINITY for one in found):
            return UNDEFINED
        agree = is_identity(subtract(*found))
        if not agree:
            return UNDEFINED if agree is False else bind(LIMIT, body, x, point, *direction)
    return evalf(found[0]) if (body.flags | point.flags) & HAS_FLOAT else found[0]


def unevaluated_slope(term: Term, variable: Term, slope: Callable[[Term], Term]) -> Term:
    """A limit and a derivative need not commute."""
    return derivative_node(DIFF, term, [variable]) if contains(term, variable) else ZERO


LIMIT = binder("limit", limit, lambda term: term)
OWN_RULES[LIMIT] = unevaluated_slope
