"""The partial derivatives of the elementary functions.

Each is delayed, since `x^y` by `y` needs a logarithm that must not be taken where `y` is constant.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from quatcli.kernel import functions as f
from quatcli.kernel import smooth
from quatcli.kernel.arithmetic import (
    add,
    divide,
    mul,
    negate,
    power,
    reciprocal,
    sqrt,
    square,
    subtract,
)
from quatcli.kernel.terms import ONE, ZERO, Head, Term

Partials = Sequence[Callable[[], Term]]


def power_slopes(base: Term, exponent: Term) -> Partials:
    return (
        lambda: mul(exponent, power(base, subtract(exponent, ONE))),
        lambda: mul(power(base, exponent), f.ln(base)),
    )


def _arctan(y: Term, x: Term | None = None) -> Partials:
    if x is None:
        return (lambda: reciprocal(add(ONE, square(y))),)
    norm = add(square(x), square(y))
    return lambda: divide(x, norm), lambda: divide(negate(y), norm)


def _of_one(slope: Callable[[Term], Term]) -> Callable[[Term], Partials]:
    return lambda x: (lambda: slope(x),)


_apply = f.apply
_SLOPES: dict[Head, Callable[[Term], Term]] = {
    f.SIN: f.cos,
    f.COS: lambda x: negate(f.sin(x)),
    f.TAN: lambda x: add(ONE, square(_apply(f.TAN, x))),
    f.COT: lambda x: negate(add(ONE, square(_apply(f.COT, x)))),
    f.SEC: lambda x: mul(_apply(f.SEC, x), _apply(f.TAN, x)),
    f.CSC: lambda x: negate(mul(_apply(f.CSC, x), _apply(f.COT, x))),
    f.SINH: lambda x: _apply(f.COSH, x),
    f.COSH: lambda x: _apply(f.SINH, x),
    f.TANH: lambda x: subtract(ONE, square(_apply(f.TANH, x))),
    f.COTH: lambda x: subtract(ONE, square(_apply(f.COTH, x))),
    f.SECH: lambda x: negate(mul(_apply(f.SECH, x), _apply(f.TANH, x))),
    f.CSCH: lambda x: negate(mul(_apply(f.CSCH, x), _apply(f.COTH, x))),
    f.EXP: f.exp,
    f.LN: reciprocal,
    f.ARCSIN: lambda x: reciprocal(sqrt(subtract(ONE, square(x)))),
    f.ARCCOS: lambda x: negate(reciprocal(sqrt(subtract(ONE, square(x))))),
    f.ARCCOT: lambda x: negate(reciprocal(add(ONE, square(x)))),
    f.ARCSINH: lambda x: reciprocal(sqrt(add(ONE, square(x)))),
    f.ARCCOSH: lambda x: reciprocal(mul(sqrt(subtract(x, ONE)), sqrt(add(x, ONE)))),
    f.ARCTANH: lambda x: reciprocal(subtract(ONE, square(x))),
    # Along the real line, and away from zero.
    f.ABS: lambda x: _apply(f.SIGNUM, x),
    f.SIGNUM: lambda x: ZERO,
}

SLOPES: dict[Head, Callable[..., Partials]] = {
    **{head: _of_one(slope) for head, slope in _SLOPES.items()},
    f.ARCTAN: _arctan,
    smooth.STUMPFF: lambda k, x: (lambda: ZERO, lambda: smooth.stumpff_slope(k.value, x)),
    smooth.ARCSINC: lambda k, c: (lambda: ZERO, lambda: smooth.arcsinc(k.value + 1, c)),
    smooth.COTC: _of_one(smooth.cotc_slope),
}
