"""Euler angles in all twelve sequences, with SciPy's ranges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from quatcli.algebra.expansion import expand
from quatcli.algebra.quaternion.components import components
from quatcli.algebra.quaternion.evaluation import qeval
from quatcli.algebra.rotation.exact import attitude, polar_angle, tidied, vanishes
from quatcli.algebra.scalar.floating import evalf
from quatcli.algebra.scalar.simplification import shorten
from quatcli.kernel import functions as f
from quatcli.kernel import quaternions as q
from quatcli.kernel import vectors as v
from quatcli.kernel.arithmetic import add, mul, sqrt, square
from quatcli.kernel.errors import MathError
from quatcli.kernel.facts import Facts
from quatcli.kernel.floats import approximate
from quatcli.kernel.terms import (
    HAS_FLOAT,
    HAS_NAME,
    VECTOR,
    ZERO,
    Number,
    Term,
    is_constant,
    number,
)
from quatcli.kernel.walk import nodes

_USUAL_DIGITS = 10


class Axes(NamedTuple):
    """Intrinsic turns are about the axes that the earlier turns have moved."""

    order: tuple[int, ...]
    is_extrinsic: bool

    def check(self, counts: range) -> None:
        if len(self.order) not in counts or any(a == b for a, b in pairwise(self.order)):
            amount = "three" if len(counts) == 1 else "one to three"
            raise MathError("expects {n} axes, of which no two in a row are the same", n=amount)


def from_angles(axes: Axes, angles: Sequence[Term], facts: Facts) -> Term:
    axes.check(range(1, 4))
    if len(angles) != len(axes.order):
        raise MathError("received {m} axes but {n} angles", m=len(axes.order), n=len(angles))
    turns = [
        q.quater(f.cos(f.half(angle)), v.vsmult(f.sin(f.half(angle)), v.AXES[axis]))
        for axis, angle in zip(axes.order, angles, strict=True)
    ]
    rotor = qeval(q.qmult(*(turns[::-1] if axes.is_extrinsic else turns)))
    if rotor.flags & HAS_NAME:
        return _multiplied_out(rotor, turns[::-1] if axes.is_extrinsic else turns)
    return tidied(rotor, facts, *angles)


def _multiplied_out(rotor: Term, turns: Sequence[Term]) -> Term:
    """Expand the products, but not the sines of sums."""
    waves = {x for turn in turns for x in q.coordinates(turn) or () if not is_constant(x)}
    has_sums = any(expand(wave) is not wave for wave in waves)
    return rotor if has_sums else expand(rotor)


def _parity(i: int, j: int) -> Term:
    return number(1 if (j - i) % 3 == 1 else -1)


def to_angles(rotor: Term, axes: Axes, facts: Facts, warn: Callable[..., None]) -> list[Term]:
    """At gimbal lock the third angle is 0."""
    axes.check(range(3, 4))
    scalar, vector, norm = attitude(rotor, facts)
    parts = q.quater(scalar, vector)
    columns = [components(q.rotation_of_parts(parts, axis, norm), VECTOR, facts) for axis in v.AXES]

    def entry(row: int, column: int) -> Term:
        return expand(x) if is_constant(x := columns[column].args[row]) else x

    i, j, last = axes.order[::-1] if axes.is_extrinsic else axes.order
    k, sign = 3 - i - j, _parity(i, j)
    against = mul(number(-1), sign)
    if last == k:
        first = (mul(against, entry(j, k)), entry(k, k))
        third = (mul(against, entry(i, j)), entry(i, i))
    else:
        first = (entry(j, i), mul(against, entry(k, i)))
        third = (entry(i, j), mul(sign, entry(i, k)))
    along, across = entry(i, last), add(*map(square, third))
    if is_constant(along):
        across = tidied(across, facts)
        pair = (mul(sign, along), sqrt(across)) if last == k else (sqrt(across), along)
        middle = polar_angle(*pair, facts)
    elif last == k:
        middle = f.apply(f.ARCSIN, shorten(mul(sign, along), facts))
    else:
        middle = f.apply(f.ARCCOS, shorten(along, facts))
    if not _is_locked(across, rotor, facts):
        angles = [polar_angle(*first, facts), middle, polar_angle(*third, facts)]
    else:
        warn("gimbal lock: only one combination of the outer angles counts, so the third is 0")
        if axes.is_extrinsic:
            sine = mul(_parity(j, last), entry(j, 3 - j - last))
            angles = [ZERO, middle, polar_angle(sine, entry(j, j), facts)]
        else:
            angles = [polar_angle(mul(sign, entry(k, j)), entry(j, j), facts), middle, ZERO]
    angles = [evalf(angle) if rotor.flags & HAS_FLOAT else angle for angle in angles]
    return angles[::-1] if axes.is_extrinsic else angles


def _is_locked(across: Term, rotor: Term, facts: Facts) -> bool:
    if not across.flags & HAS_FLOAT or not is_constant(across):
        return vanishes(across, facts)
    # Within a thousand times the rounding of the input, the outer angles are noise.
    floats = [
        x.value for x in nodes(rotor) if isinstance(x, Number) and isinstance(x.value, Decimal)
    ]
    written = max(_USUAL_DIGITS, *[len(value.as_tuple().digits) for value in floats])
    return approximate(across)[0] < Decimal(10) ** (2 * (3 - written))
