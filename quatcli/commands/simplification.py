"""`evalf`, `normal` and `simplify`."""

from __future__ import annotations

from quatcli.algebra.scalar.floating import evalf, round_floats
from quatcli.commands.kinds import ANY, POSITIVE, list_of
from quatcli.commands.registry import command, structural
from quatcli.interpreter.command import LAZY, Argument, optional
from quatcli.interpreter.context import Context
from quatcli.kernel import numbers
from quatcli.kernel.errors import MathError
from quatcli.kernel.terms import HAS_GEOMETRY, Term


@structural("evalf", LAZY, optional(POSITIVE))
def evaluate_to_floats(context: Context, expression: Argument, digits: int | None = None) -> Term:
    """The expression is itself computed with the digits asked for."""
    digits = digits or numbers.digits()
    with numbers.precision(digits):
        with numbers.precision(digits + numbers.GUARD_DIGITS):
            result = evalf(expression.value())
        return round_floats(result)


@structural("evalf[]", list_of("a number of digits", POSITIVE), LAZY)
def evaluate_to_digits(context: Context, digits: list[int], expression: Argument) -> Term:
    if len(digits) != 1:
        raise MathError("expects one number of digits, but received {count}", count=len(digits))
    return evaluate_to_floats(context, expression, digits[0])


@command("normal", ANY)
def normal(context: Context, term: Term) -> Term:
    from quatcli.algebra.scalar import simplification

    return simplification.normal(term)


@command("simplify", ANY)
def simplify(context: Context, term: Term) -> Term:
    from quatcli.algebra.scalar import simplification

    if term.flags & HAS_GEOMETRY:
        return context.apply_command("qsimplify", term)
    return simplification.simplify(term, context.facts)
