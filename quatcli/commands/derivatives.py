"""`diff`, `qdiff`, `vdiff` and `D`."""

from __future__ import annotations

from quatcli.algebra.differentiation import differentiand, partial_function
from quatcli.commands.kinds import ANY, NAME, POSITIVE, list_of
from quatcli.commands.registry import command
from quatcli.interpreter.command import many
from quatcli.interpreter.context import Context
from quatcli.kernel.derivatives import PARTIAL
from quatcli.kernel.terms import (
    QUATERNION,
    SCALAR,
    VECTOR,
    ZERO,
    Sort,
    Term,
    integer_value,
    is_constant,
)

VARIABLES = many(list_of("a name", NAME, single=True))


def _bind(name: str, sort: Sort) -> None:
    @command(name, ANY, VARIABLES)
    def derivative(context: Context, term: Term, *groups: list[Term]) -> Term:
        variables = [variable for group in groups for variable in group]
        return context.differentiate(differentiand(term, sort, variables), variables, sort)


_bind("diff", SCALAR)
_bind("vdiff", VECTOR)
_bind("qdiff", QUATERNION)


@command("D[]", list_of("a list of positions", POSITIVE), ANY)
def partial_derivative(context: Context, positions: list[int], function: Term) -> Term:
    if is_constant(function):
        return ZERO
    if function.head is PARTIAL:
        positions = positions + [integer_value(at) or 0 for at in function.args[1:]]
        function = function.args[0]
    return partial_function(function, positions) if positions else function


@command("D", ANY)
def derivative_operator(context: Context, function: Term) -> Term:
    return partial_derivative(context, [1], function)
