"""What the conversions share: exact angles, signs, and the tidying of results."""

from __future__ import annotations

from fractions import Fraction

from quatcli.algebra.expansion import expand
from quatcli.algebra.quaternion.evaluation import qeval
from quatcli.algebra.rotation.units import norm_of, unit_quaternion
from quatcli.algebra.scalar.field import proves_zero
from quatcli.algebra.scalar.floating import evalf
from quatcli.algebra.scalar.simplification import map_scalars, shorten
from quatcli.kernel import functions as f
from quatcli.kernel import quaternions as q
from quatcli.kernel.arithmetic import divide, mul, subtract
from quatcli.kernel.assumptions import NEGATIVE, NONNEGATIVE
from quatcli.kernel.branches import cond
from quatcli.kernel.containers import LESS
from quatcli.kernel.facts import Facts
from quatcli.kernel.floats import approximate, sign_of_constant
from quatcli.kernel.numbers import precision
from quatcli.kernel.terms import HAS_FLOAT, MINUS_ONE, ONE, PI, ZERO, Term, is_constant, number

_FINEST_FRACTION_OF_PI = 60


def tidied(term: Term, facts: Facts, *inputs: Term) -> Term:
    """Floats where an input has one, and otherwise each scalar in a short form."""
    if any(x.flags & HAS_FLOAT for x in (term, *inputs)):
        return evalf(term)
    return map_scalars(term, lambda x: shorten(expand(x) if is_constant(x) else x, facts))


def vanishes(value: Term, facts: Facts) -> bool:
    """Only if surely so."""
    if is_constant(value) and any(approximate(value)):
        return False
    return proves_zero(value, facts)


def polar_angle(y: Term, x: Term, facts: Facts) -> Term:
    """arctan(y, x), as a fraction of Pi where it is proved to be one."""
    if (y.flags | x.flags) & HAS_FLOAT:
        return evalf(f.apply(f.ARCTAN, evalf(y), evalf(x)))
    y, x = (ZERO if vanishes(side, facts) else shorten(side, facts) for side in (y, x))
    angle = f.apply(f.ARCTAN, y, x)
    if not is_constant(angle):
        return angle
    with precision(30):
        turns = Fraction(approximate(divide(angle, PI))[0])
    guess = turns.limit_denominator(_FINEST_FRACTION_OF_PI)
    exact = mul(number(guess), PI)
    is_close = abs(guess - turns) < Fraction(1, 10**25)
    if is_close and proves_zero(subtract(mul(y, f.cos(exact)), mul(x, f.sin(exact)))):
        return exact
    return shorten(angle, facts)


def attitude(rotor: Term, facts: Facts) -> tuple[Term, Term, Term]:
    """The scalar part, the vector part and the norm.

    A constant must have norm 1. A norm that is not known stays in the formula.
    """
    norm = norm_of(rotor, facts)
    parts = unit_quaternion(rotor, facts) if is_constant(norm) else qeval(rotor, facts)
    return q.qreal(parts), q.qvect(parts), ONE if is_constant(norm) else shorten(norm, facts)


def hemisphere(scalar: Term, facts: Facts) -> Term:
    """-1 where the scalar part is negative, else 1: the sign that gives the shorter turn."""
    if is_constant(scalar):
        return MINUS_ONE if sign_of_constant(scalar) == -1 else ONE
    for sign, allowed in ((ONE, NONNEGATIVE), (MINUS_ONE, NEGATIVE)):
        if facts.assumed.is_within(scalar, allowed):
            return sign
    return cond(LESS.build((scalar, ZERO)), MINUS_ONE, ONE)
