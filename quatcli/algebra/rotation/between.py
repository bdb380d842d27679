"""From one direction or attitude to another."""

from __future__ import annotations

from quatcli.algebra.quaternion.evaluation import qeval
from quatcli.algebra.rotation.exact import attitude, hemisphere, polar_angle, tidied, vanishes
from quatcli.algebra.rotation.parameters import from_rotation_vector, to_rotation_vector
from quatcli.algebra.rotation.units import length_of, unit_vector
from quatcli.kernel import functions as f
from quatcli.kernel import quaternions as q
from quatcli.kernel import vectors as v
from quatcli.kernel.arithmetic import add, divide, mul, reciprocal, sqrt, subtract
from quatcli.kernel.assumptions import NEGATIVE
from quatcli.kernel.branches import cond
from quatcli.kernel.containers import LESS, LIST
from quatcli.kernel.errors import MathError
from quatcli.kernel.facts import Facts
from quatcli.kernel.floats import approximate
from quatcli.kernel.terms import HAS_FLOAT, HAS_NAME, ONE, TWO, ZERO, Term, is_constant


def _perpendicular(vector: Term, facts: Facts) -> Term:
    """Across the coordinate axis that the vector is farthest from."""
    entries = vector.args if vector.head is LIST else ()
    sizes = [abs(approximate(x)[0]) if is_constant(x) else None for x in entries]
    for at in sorted(range(len(sizes)), key=lambda at: (sizes[at] is None, sizes[at] or 0)):
        if sizes[at] == 0 or any(size for other, size in enumerate(sizes) if other != at):
            return unit_vector(v.vprod(vector, v.AXES[at]), facts)
    raise MathError("opposite directions need an axis across {v}, and none can be named", v=vector)


def shortest_turn(start: Term, end: Term, facts: Facts) -> Term:
    for vector in (start, end):
        unit_vector(vector, facts)  # Refuses a zero.
    lengths = tidied(mul(length_of(start, facts), length_of(end, facts)), facts)
    along, across = (facts.reduce(product(start, end)) for product in (v.vscal, v.vprod))
    squared = facts.reduce(v.vscal(across, across))
    scalar = add(lengths, along)
    if vanishes(squared, facts) and (
        facts.assumed.is_within(along, NEGATIVE) or vanishes(scalar, facts)
    ):
        return tidied(q.quater(ZERO, _perpendicular(start, facts)), facts, start, end)
    if vanishes(squared, facts) and not (
        hemisphere(along, facts) is ONE or vanishes(subtract(lengths, along), facts)
    ):
        # On one line, in either sense: the general formula would give 0 for opposite ones.
        is_opposite = LESS.build((along, ZERO))
        axis = v.vsmult(cond(is_opposite, ONE, ZERO), _perpendicular(start, facts))
        return tidied(q.quater(cond(is_opposite, ZERO, ONE), axis), facts, start, end)
    if along.flags & HAS_FLOAT and facts.assumed.is_within(along, NEGATIVE):
        scalar = divide(squared, subtract(lengths, along))  # The sum would cancel.
    scale = reciprocal(sqrt(mul(TWO, lengths, scalar)))
    return tidied(q.quater(mul(scale, scalar), v.vsmult(scale, across)), facts, start, end)


def _unit(rotor: Term, facts: Facts) -> Term:
    scalar, vector, norm = attitude(rotor, facts)
    if not rotor.flags & HAS_NAME:
        return q.quater(scalar, vector)
    return q.qsmult(reciprocal(sqrt(norm)), rotor)


def _relative(start: Term, end: Term, facts: Facts) -> Term:
    relative = qeval(q.qmult(q.qconj(_unit(start, facts)), _unit(end, facts)), facts)
    return relative if relative.flags & HAS_FLOAT else tidied(relative, facts)


def angle_between(start: Term, end: Term, facts: Facts) -> Term:
    """From 0 to Pi."""
    relative = _relative(start, end, facts)
    scalar, length = f.absolute(q.qreal(relative)), length_of(q.qvect(relative), facts)
    return mul(TWO, polar_angle(length, facts.reduce(scalar), facts))


def interpolated(start: Term, end: Term, share: Term, facts: Facts) -> Term:
    turn = to_rotation_vector(_relative(start, end, facts), facts)
    step = from_rotation_vector(v.vsmult(share, turn), facts)
    rotor = qeval(q.qmult(_unit(start, facts), step), facts)
    return tidied(rotor, facts, start, end, share) if rotor.head is q.QUATER else rotor


def angular_velocity(rotor: Term, rate: Term, facts: Facts, *, in_body: bool) -> Term:
    """Twice the vector part of q' q^-1, or in the body frame of q^-1 q'."""
    from quatcli.algebra.invariants.shortening import shortest_form

    inverse = q.qconj(rotor) if attitude(rotor, facts)[2] is ONE else q.qinv(rotor)
    product = q.qmult(inverse, rate) if in_body else q.qmult(rate, inverse)
    return shortest_form(facts.reduce(v.vsmult(TWO, q.qvect(qeval(product, facts)))), facts)
