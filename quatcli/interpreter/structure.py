"""A term's operands as Maple's `op` counts them."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from quatcli.kernel.containers import LIST, SEQUENCE, SET
from quatcli.kernel.terms import CALL, INDEXED, Name, Number, String, Term, name, number


def operands(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Number) and isinstance(term.value, Fraction):
        return number(term.value.numerator), number(term.value.denominator)
    if isinstance(term, Number) and isinstance(term.value, Decimal):
        sign, digits, exponent = term.value.as_tuple()
        return number(int(Decimal((sign, digits, 0)))), number(int(exponent))
    if term.head is CALL or term.head is INDEXED:
        return term.args[1:]
    return term.args if term.args or term.head in (LIST, SET, SEQUENCE) else (term,)


def zeroth_operand(term: Term) -> Term:
    if term.head is CALL or term.head is INDEXED:
        return term.args[0]
    if isinstance(term, Number):
        return name({int: "Integer", Fraction: "Fraction", Decimal: "Float"}[type(term.value)])
    if isinstance(term, Name | String):
        return name("symbol" if isinstance(term, Name) else "string")
    return name(term.head.name)
