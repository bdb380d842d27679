"""Integers."""

from __future__ import annotations

import math

from quatcli.algebra.polynomial import integers
from quatcli.algebra.polynomial.coefficients import names_in
from quatcli.algebra.polynomial.ideals import gap_of
from quatcli.commands.kinds import ANY, INTEGER, NAME, POSITIVE, list_of
from quatcli.commands.polynomials import OUTPUT, give
from quatcli.commands.registry import structural
from quatcli.interpreter.command import Kind, many, optional
from quatcli.interpreter.context import Context
from quatcli.kernel.containers import NULL, equation, make_set
from quatcli.kernel.errors import MathError, division_by_zero
from quatcli.kernel.terms import Term, boolean, number, rational_value

_INTEGERS = many(INTEGER, required=False)

structural("igcd", _INTEGERS)(lambda context, *values: number(math.gcd(*values)))
structural("ilcm", _INTEGERS)(lambda context, *values: number(math.lcm(*values)))
structural("ifactor", Kind("an integer or a fraction", rational_value))(
    lambda context, value: integers.factored(value.numerator, value.denominator)
)
structural("chrem", list_of("a list of integers", INTEGER), list_of("a list of moduli", POSITIVE))(
    lambda context, residues, moduli: number(integers.chinese_remainder(residues, moduli))
)


@structural("isprime", INTEGER)
def isprime(context: Context, n: int) -> Term:
    from quatcli.bridges.integers import is_prime

    return boolean(is_prime(n))


@structural("igcdex", INTEGER, INTEGER, OUTPUT, OUTPUT)
def igcdex(context: Context, a: int, b: int, *out: Term) -> Term:
    common, *weights = map(number, integers.extended_gcd(a, b))
    give(context, out, *weights)
    return common


def _bind_division(text: str, which: int) -> None:
    @structural(text, INTEGER, INTEGER, OUTPUT)
    def divide(context: Context, a: int, b: int, *out: Term) -> Term:
        if not b:
            raise division_by_zero()
        results = integers.truncated_division(a, b)
        give(context, out, number(results[1 - which]))
        return number(results[which])


_bind_division("iquo", 0)
_bind_division("irem", 1)


@structural(
    "isolve",
    list_of("equations", ANY, sets=True, single=True),
    optional(list_of("a name, or a set of names", NAME, sets=True, single=True)),
)
def isolve(context: Context, equations: list[Term], parameters: list[Term] | None = None) -> Term:
    gaps = list(map(gap_of, equations))
    unknowns = names_in(*gaps)
    if not unknowns:
        raise MathError("the equations have no unknown")
    fresh = [x for x in parameters or () if x not in unknowns]
    values = integers.solve_linear(gaps, unknowns, fresh)
    return NULL if values is None else make_set(*map(equation, unknowns, values))
