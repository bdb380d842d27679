"""Look for an exact point that satisfies the relations and tells two terms apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from quatcli.algebra.expansion import expand
from quatcli.algebra.proof.configurations import Configuration, Problem
from quatcli.algebra.quaternion.evaluation import qeval
from quatcli.algebra.quaternion.meaning import (
    Cartesian,
    Sorts,
    Unsupported,
    call_of,
    flat,
    in_parts,
)
from quatcli.bridges import balls
from quatcli.bridges.balls import Ball
from quatcli.kernel.arithmetic import mul, sqrt, subtract
from quatcli.kernel.branches import COND
from quatcli.kernel.containers import AT_MOST, LESS, UNEQUAL
from quatcli.kernel.derivatives import DERIVATIVES
from quatcli.kernel.errors import MathError
from quatcli.kernel.exponentials import ON_PARTS
from quatcli.kernel.smooth import SMOOTH
from quatcli.kernel.terms import INDEXED, Term, number
from quatcli.kernel.walk import fold, rebuild

_REDRAWS = 40


class _Rejected(Exception):
    """This point will not do."""


class _Balls(Cartesian):
    def constant(self, value: int) -> Ball:
        return balls.ball(value)

    def length(self, squared: Ball) -> Ball:
        return squared.sqrt()


class Point:
    """Exact values for the unknowns, drawn as they are needed."""

    def __init__(self, sorts: Sorts, where: Configuration, draw: Callable[[], Fraction]) -> None:
        self.sorts, self.where, self.draw = sorts, where, draw
        self.exact: dict[Term, Term] = {}
        self._balls: dict[Term, Any] = {}
        self._geometry = _Balls()
        self._scale = Fraction(1)

    def exact_value(self, root: Term) -> Term:
        return fold(root, self._exact, self._exact_operands, self.exact)

    def _exact_operands(self, term: Term) -> Sequence[Term]:
        if term in self.where.values:
            return (self.where.values[term],)
        return () if self.sorts.is_unknown(term) else term.args

    def _exact(self, term: Term, args: list[Term]) -> Term:
        if term in self.where.values:
            return expand(qeval(args[0]))
        if term in self.where.roots:
            return self._root(self.where.roots[term])
        if self.sorts.is_unknown(term):
            return self._twin(term) or number(self.draw() * self._scale)
        return rebuild(term, args)

    def _root(self, squared: Term) -> Term:
        """Draw again, smaller or larger, until the root is real."""
        before, scale = dict(self.exact), self._scale
        for attempt in range(_REDRAWS):
            value = expand(self.exact_value(squared))
            is_fixed = all(term in before for term in self.exact if self.sorts.is_unknown(term))
            if balls.is_nonnegative(self.value(value)):
                self._scale = scale
                return mul(number(1 if self.draw() > 0 else -1), sqrt(value))
            if is_fixed:
                break
            self.exact.clear()
            self.exact.update(before)
            self._scale = Fraction(3) ** ((attempt // 4 + 1) * (1 if attempt % 4 == 3 else -1))
        raise _Rejected

    def _twin(self, unknown: Term) -> Term | None:
        """One function has one value at one argument, however the argument is written."""
        for other in [term for term in self.exact if self.sorts.is_unknown(term)]:
            if other is not unknown and self._may_coincide(unknown, other):
                return self.exact[other]
        return None

    def _may_coincide(self, a: Term, b: Term) -> bool:
        first, second = (x if x.head is INDEXED else call_of(x) for x in (a, b))
        if first is None or second is None or first is second or first.head is not second.head:
            return False
        if _function(first) is not _function(second) or len(first.args) != len(second.args):
            return False
        if _order(a) != _order(b):
            return False
        return not any(
            self._surely_differ(x, y) for x, y in zip(first.args[1:], second.args[1:], strict=True)
        )

    def _surely_differ(self, a: Term, b: Term) -> bool:
        if a is b or self.sorts(a) is not self.sorts(b):
            return a is not b
        return any(map(balls.is_nonzero, self.gaps(a, b)))

    def is_a_function(self, unknowns: Sequence[Term]) -> bool:
        """Whether equal arguments got equal values, which a solved unknown may not have."""
        for at, a in enumerate(unknowns):
            for b in unknowns[:at] if a.args else ():
                if self._may_coincide(a, b) and self.exact_value(a) is not self.exact_value(b):
                    return False
        return True

    def value(self, root: Term) -> Any:
        return fold(root, self._ball, self._ball_operands, self._balls)

    def _ball_operands(self, term: Term) -> Sequence[Term]:
        if self.sorts.is_unknown(term):
            return (self.exact_value(term),)
        if term.head in SMOOTH or term.head is COND:
            # Their constructors know the value at a point, angle 0 included.
            value = term.head.build(tuple(qeval(self.exact_value(arg)) for arg in term.args))
            if value.head is term.head:
                raise Unsupported("{term} has no numeric value", term=term)
            return (value,)
        if term.head in ON_PARTS and all(x.is_zero() for x in self.value(term.args[0])[1]):
            return (in_parts(term, is_real=True),)
        return self.sorts.operands(term)

    def _ball(self, term: Term, args: list[Any]) -> Any:
        if self.sorts.is_unknown(term) or term.head in SMOOTH or term.head is COND:
            return args[0]
        value = self._geometry.meaning(term, args, self.sorts)
        value = balls.scalar_value(term, args) if value is None else value
        if value is None:
            raise Unsupported("{term} has no numeric value", term=term)
        return value

    def coordinates(self, term: Term) -> list[Ball]:
        return flat(self.value(term), self.sorts(term))

    def gaps(self, a: Term, b: Term) -> list[Ball]:
        return [x - y for x, y in zip(self.coordinates(a), self.coordinates(b), strict=True)]

    def satisfies(self, condition: Term) -> bool:
        """Only if surely so."""
        if condition.head not in (LESS, AT_MOST, UNEQUAL):
            return condition.args[-1:] != () and getattr(condition.args[-1], "text", "") == "real"
        gap = self.value(subtract(condition.args[1], condition.args[0]))
        tests = {LESS: balls.is_positive, AT_MOST: balls.is_nonnegative, UNEQUAL: balls.is_nonzero}
        return tests[condition.head](gap)


def _function(call: Term) -> Term:
    """`f` for `f(x)` and for `D(f)(x)`."""
    return call.args[0].args[0] if call.args[0].head.name == "D" else call.args[0]


def _order(unknown: Term) -> int:
    """How often it is differentiated."""
    call = call_of(unknown)
    inside = len(call.args[0].args[1:]) if call and call.args[0].head.name == "D" else 0
    return inside + (len(unknown.args) - 1 if unknown.head in DERIVATIVES else 0)


def _drawer(seed: int, with_zeros: bool) -> Callable[[], Fraction]:
    """Small integers first, since people read the counterexample."""
    source = Random(seed)

    def draw() -> Fraction:
        if with_zeros and source.random() < 0.4:
            return Fraction(0)
        top = source.randint(1, 4 + seed**2 // 8) * source.choice((1, -1))
        return Fraction(top, 1 if seed % 4 < 2 else source.choice((2, 3, 5, 7, 10 + seed**2)))

    return draw


def counterexample(
    problem: Problem,
    where: Configuration,
    differ: Callable[[Point], bool],
    conditions: Sequence[Term],
    seeds: range,
    bits: int = 256,
) -> dict[Term, Term] | None:
    """Values of the unknowns at which `differ` holds. The same call gives the same point."""
    if where.unsolved:
        return None
    unknowns = list(
        dict.fromkeys([*problem.unknowns, *problem.sorts.unknowns(*_sides(conditions))])
    )
    with balls.working_bits(bits):
        for seed in seeds:
            point = Point(problem.sorts, where, _drawer(seed, with_zeros=seed % 3 == 2))
            try:
                for root in reversed(where.roots):
                    point.exact_value(root)
                if differ(point) and _is_valid(point, problem, conditions, unknowns):
                    named = [x for x in point.exact if problem.sorts.is_unknown(x)]
                    shown = dict.fromkeys([*unknowns, *named])
                    return {x: point.exact_value(x) for x in shown if not problem.is_coordinate(x)}
            except Unsupported:
                return None
            except (_Rejected, MathError):
                continue  # A zero divisor, or a root that is not real.
    return None


def _sides(conditions: Sequence[Term]) -> list[Term]:
    return [
        x for condition in conditions for x in condition.args[: 1 + (condition.head.name != "::")]
    ]


def _is_valid(
    point: Point, problem: Problem, conditions: Sequence[Term], unknowns: Sequence[Term]
) -> bool:
    """The relations hold by construction; this rejects the points where that broke down."""
    gaps = [x for equation in problem.equations for x in point.coordinates(equation)]
    values = [x for unknown in unknowns for x in point.coordinates(unknown)]
    return (
        all(gap.is_finite() and gap.contains(0) for gap in gaps)
        and all(value.is_finite() and value.imag.is_zero() for value in values)
        and all(balls.is_nonnegative(point.value(x)) for x in problem.nonnegative)
        and all(map(point.satisfies, conditions))
        and point.is_a_function(unknowns)
    )
