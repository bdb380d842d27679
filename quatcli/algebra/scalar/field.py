"""Scalars as rational functions, modulo what ties radicals, sines and cosines together.

A term that becomes zero here is zero wherever it is defined. The converse holds when the
generators are independent, which the splitting of angles and radicands aims at.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor, gcd, lcm
from typing import NamedTuple, TypeVar

from quatcli.algebra.scalar.floating import exact_value
from quatcli.bridges.polynomials import Poly, Quotients, Ratio, Ring, StartAgain, in_ring
from quatcli.kernel import functions as f
from quatcli.kernel.arithmetic import divide, mul, power, sqrt, subtract, summands
from quatcli.kernel.errors import LimitError
from quatcli.kernel.facts import NO_FACTS, Facts
from quatcli.kernel.numbers import cheap_factors
from quatcli.kernel.operators import is_scalar
from quatcli.kernel.quaternions import QABS, QNORM, qnorm
from quatcli.kernel.signs import is_nonnegative
from quatcli.kernel.terms import (
    CALL,
    HAS_I,
    IMAGINARY,
    ONE,
    PI,
    POWER,
    PRODUCT,
    SUM,
    Number,
    Term,
    is_constant,
    number,
    rational_value,
)
from quatcli.kernel.vectors import VNORM, VSCAL, vscal
from quatcli.kernel.walk import fold, nodes

T = TypeVar("T")

# Each function as the exponents of a sine and a cosine, circular or hyperbolic.
_CIRCULAR = {f.SIN: (1, 0), f.COS: (0, 1), f.TAN: (1, -1), f.COT: (-1, 1)}
_CIRCULAR |= {f.SEC: (0, -1), f.CSC: (-1, 0)}
_HYPERBOLIC = {f.SINH: (1, 0), f.COSH: (0, 1), f.TANH: (1, -1), f.COTH: (-1, 1)}
_HYPERBOLIC |= {f.SECH: (0, -1), f.CSCH: (-1, 0)}
_LARGEST_MULTIPLE = 1000


class Angle(NamedTuple):
    value: Term
    cosine: int  # Indices of generators.
    sine: int


class Root(NamedTuple):
    """The generator at `index`, to the power `degree`, is `radicand`."""

    index: int
    degree: int
    radicand: Poly


Units = dict[Hashable, Fraction]


class Field(Quotients):
    """With `real`, names are real. With `split`, sin(2*a + b) is written by a and b.

    `units` holds the smallest multiple met of each angle or exponent. It outlives the field,
    since finding a smaller one means starting again.
    """

    def __init__(
        self, ring: Ring, units: Units, *, real: bool, split: bool = True, halve: bool = False
    ) -> None:
        super().__init__(ring)
        self.real, self.split, self.halve = real, split, halve
        self.units = units
        self.angles: dict[Term, Angle] = {}
        self.roots: list[Root] = []
        self._used_units: set[Hashable] = set()
        self._generators: dict[Hashable, Ratio] = {}
        self._values: dict[Term, Ratio] = {}
        self._nonnegative: list[Poly] = []
        self._positive_indices: set[int] = set()
        self._complex_indices: set[int] = set()

    def of(self, term: Term) -> Ratio:
        return fold(term, self._visit, self._operands, self._values)

    def prepare(self, *terms: Term) -> None:
        """Meet all angles before any costly work, since a smaller one means starting again."""
        for term in nodes(*terms):
            if term.head in _CIRCULAR and not any(arg.head.flags for arg in nodes(term)):
                self.of(term)

    def impose(self, facts: Facts) -> None:
        """Use the rules that tie plain scalars, such as `a^2 + b^2 + c^2 = 1`."""
        for left, right in facts.rules.items():
            if left.head is SUM and (relation := (self.of(left) - self.of(right)).top):
                self.relations.append(relation)
        self._values.clear()

    def to_term(self, value: Ratio) -> Term:
        return divide(self.ring.to_term(value.top), self.ring.to_term(value.bottom))

    def _operands(self, term: Term) -> Sequence[Term]:
        if term.head in (SUM, PRODUCT, POWER) or term.head.name in f.FUNCTIONS:
            return term.args
        return ()

    def _visit(self, term: Term, args: list[Ratio]) -> Ratio:
        head = term.head
        if isinstance(term, Number):
            value = term.value
            return self.constant(exact_value(value) if isinstance(value, Decimal) else value)
        if head is SUM:
            return self.total(args)
        if head is PRODUCT:
            result = args[0]
            for factor in args[1:]:
                result *= factor
            return result
        if head is POWER:
            return self._power(term, *args)
        if head in _CIRCULAR:
            return _wave(_CIRCULAR[head], *self._sine_and_cosine(term.args[0], args[0]))
        if self.split and head is f.EXP:
            return self._exponential(args[0])
        if self.split and head in _HYPERBOLIC:
            up, half = self._exponential(args[0]), self.constant(Fraction(1, 2))
            return _wave(_HYPERBOLIC[head], (up - up**-1) * half, (up + up**-1) * half)
        if head in (f.ABS, f.SIGNUM) and self._is_real(args[0]):
            length = self.square_root(args[0] * args[0], squared=args[0])
            return length if head is f.ABS or not length else length / args[0]
        if term is IMAGINARY:
            return self._root_generator(term, 2, -self.ring.one)
        return self._function(term, args) if args else self.leaf(term)

    def leaf(self, term: Term) -> Ratio:
        """A name, or an operator that this field does not look into."""
        if term.head is VNORM or term.head is QABS:
            inner = term.args[0]
            squared = self.of(vscal(inner, inner) if term.head is VNORM else qnorm(inner))
            if squared.bottom.is_one():
                return self._root_generator(term, 2, squared.top)
        if term.head is CALL and all(map(is_scalar, term.args)):
            return self._function(term, [self.of(arg) for arg in term.args[1:]])
        return self.generator(term, term)

    def generator(self, key: Hashable, label: Term) -> Ratio:
        if key not in self._generators:
            index = self.ring.new_index(label)
            self._generators[key] = self.whole(self.ring.variable(index))
            is_norm = label.head is QNORM or (label.head is VSCAL and len(set(label.args)) == 1)
            if is_nonnegative(label) or (is_norm and not label.flags & HAS_I):
                self._positive_indices.add(index)
            elif not self._is_real_label(label):
                self._complex_indices.add(index)
        return self._generators[key]

    def _is_real_label(self, label: Term) -> bool:
        if label.flags & HAS_I:
            return False
        if label.head in (f.SIN, f.COS, f.EXP, f.ARCTAN):
            return all(self._is_real(self.of(arg)) for arg in label.args)
        if label.head is POWER or label.head.name in f.FUNCTIONS:
            return False
        return self.real or bool(label.head.flags)

    def _function(self, term: Term, args: list[Ratio]) -> Ratio:
        """Equal arguments give the same generator, however they are written."""
        spelled = tuple(self.to_term(arg) for arg in args)
        if term.head is CALL:
            return self.generator((term.args[0], spelled), term)
        if all(map(is_constant, spelled)) and (value := term.head.build(spelled)) is not term:
            return self.of(value)
        return self.generator((term.head, spelled), term)

    def _is_real(self, value: Ratio) -> bool:
        used = self.ring.indices(value.top) + self.ring.indices(value.bottom)
        return self._complex_indices.isdisjoint(used)

    def _unit(self, key: Hashable, multiple: Fraction) -> Fraction:
        """The largest fraction of which every multiple met under this key is a whole multiple."""
        old = self.units.get(key, multiple)
        unit = Fraction(
            gcd(old.numerator, multiple.numerator), lcm(old.denominator, multiple.denominator)
        )
        self.units[key] = unit
        if unit != abs(old) and key in self._used_units:
            raise StartAgain
        self._used_units.add(key)
        if abs(multiple / unit) > _LARGEST_MULTIPLE:
            raise LimitError(
                "the multiple {k} of an angle or exponent is too large", k=multiple / unit
            )
        return unit

    def _parts(self, value: Ratio) -> list[tuple[Fraction, Term]]:
        """An angle or exponent as rational multiples of monomials."""
        bottom = self.ring.to_term(value.bottom)
        return [
            (k, divide(mul(ONE, *[power(self.ring.labels[i], number(n)) for i, n in used]), bottom))
            for k, used in self.ring.monomials(value.top)
        ]

    # Angles

    def _sine_and_cosine(self, angle: Term, value: Ratio) -> tuple[Ratio, Ratio]:
        if not self.split:
            return self._pair(angle)
        total = (self.zero, self.one)
        for multiple, part in self._parts(value):
            total = _turn(total, self._multiple(multiple, part))
        return total

    def _multiple(self, multiple: Fraction, part: Term) -> tuple[Ratio, Ratio]:
        if part is PI and multiple.denominator in (1, 2, 3, 4, 6):
            angle = mul(number(multiple), PI)
            return self.of(f.sin(angle)), self.of(f.cos(angle))
        if part is PI:
            return self._fraction_of_pi(multiple)
        is_inverse = part.head in (f.ARCSIN, f.ARCCOS, f.ARCTAN)
        if is_inverse and multiple.denominator <= 2:
            sine, cosine = self.of(f.sin(part)), self.of(f.cos(part))
            if multiple.denominator == 2:
                cosine = self.square_root((self.one + cosine) * self.constant(Fraction(1, 2)))
                sine /= cosine + cosine
            return self._repeat((sine, cosine), multiple.numerator)
        unit = self._unit(("angle", part), multiple / 2 if self.halve else multiple)
        return self._repeat(self._pair(mul(number(unit), part)), int(multiple / unit))

    def _pair(self, angle: Term) -> tuple[Ratio, Ratio]:
        if angle not in self.angles:
            ring = self.ring
            cosine, sine = ring.new_index(f.cos(angle)), ring.new_index(f.sin(angle))
            self.angles[angle] = Angle(angle, cosine, sine)
            self._add_root(Root(sine, 2, 1 - ring.variable(cosine) ** 2))
            if not self._is_real(self.of(angle)):
                self._complex_indices |= {cosine, sine}
        _, cosine, sine = self.angles[angle]
        return self.whole(self.ring.variable(sine)), self.whole(self.ring.variable(cosine))

    def _repeat(self, pair: tuple[Ratio, Ratio], count: int) -> tuple[Ratio, Ratio]:
        if abs(count) > _LARGEST_MULTIPLE:
            raise LimitError("the multiple {k} of an angle is too large", k=count)
        result = (self.zero, self.one)
        for bit in bin(abs(count))[2:]:
            result = _turn(result, result)
            if bit == "1":
                result = _turn(result, pair)
        return (-result[0], result[1]) if count < 0 else result

    def _fraction_of_pi(self, multiple: Fraction) -> tuple[Ratio, Ratio]:
        """All such sines and cosines are polynomials in one algebraic cosine."""
        unit = self._unit(PI, Fraction(1, lcm(2, multiple.denominator)))
        if unit.denominator > _LARGEST_MULTIPLE:
            raise LimitError("the denominator of {k} Pi is too large", k=multiple)
        if PI not in self._generators:
            index = self.ring.new_index(f.cos(mul(number(unit), PI)))
            self._generators[PI] = self.whole(self.ring.variable(index))
            self._positive_indices.add(index)
            self.relations.append(self.ring.cosine_polynomial(index, 2 * unit.denominator))
            if any(("surd", prime) in self._used_units for prime in (2, 3, 5)):
                raise StartAgain

        def cosine(turns: Fraction) -> Ratio:
            before, now = self._generators[PI], self.one
            for _ in range(int(turns % 2 / unit)):
                before, now = now, (now + now) * self._generators[PI] - before
            return now

        return cosine(Fraction(1, 2) - multiple), cosine(multiple)

    def _exponential(self, exponent: Ratio) -> Ratio:
        result = self.one
        for multiple, part in self._parts(exponent):
            if not (angle := mul(number(-1), IMAGINARY, part)).flags & HAS_I:
                sine, cosine = self._multiple(multiple, angle)
                result *= cosine + self.of(IMAGINARY) * sine
            elif part.head is f.LN:
                result *= self.of(power(part.args[0], number(multiple)))
            else:
                unit = self._unit(("exponent", part), multiple)
                label = f.exp(mul(number(unit), part))
                if label not in self._generators and self._is_real(self.of(part)):
                    self._positive_indices.update(
                        self.ring.indices(self.generator(label, label).top)
                    )
                result *= self.generator(label, label) ** int(multiple / unit)
        return result

    # Radicals

    def _power(self, term: Term, base: Ratio, exponent: Ratio) -> Ratio:
        value = exponent.as_rational()
        if value is None:
            shift = next(filter(None, map(rational_value, summands(term.args[1]))), 0)
            if shift and self.split:
                rest = power(term.args[0], subtract(term.args[1], number(shift)))
                return self.of(rest) * self.of(power(term.args[0], number(shift)))
            return self._function(term, [base, exponent])
        if value.denominator == 1 or not base:
            return base ** floor(value) if value.denominator == 1 or value < 0 else base
        spelled = self.to_term(base)
        unit = self._unit(("root", spelled), Fraction(1, value.denominator))
        if unit.denominator == 2:
            return self.square_root(base) ** value.numerator
        return self._plain_root(base, unit.denominator) ** int(value / unit)

    def _add_root(self, root: Root) -> None:
        self.roots.append(root)
        self.relations.append(self.ring.variable(root.index) ** root.degree - root.radicand)

    def _root_generator(
        self, label: Term, degree: int, radicand: Poly, sure: bool = False
    ) -> Ratio:
        """`sure` says that the root is real and not negative."""
        if label not in self._generators:
            (index,) = self.ring.indices(self.generator(label, label).top)
            self._add_root(Root(index, degree, radicand))
            if sure:
                self._positive_indices.add(index)
                self._complex_indices.discard(index)
        return self._generators[label]

    def _plain_root(self, base: Ratio, degree: int) -> Ratio:
        bottom = self.whole(base.bottom)
        label = mul(self.to_term(bottom), power(self.to_term(base), number(Fraction(1, degree))))
        radicand = (self.whole(base.top) * bottom ** (degree - 1)).top
        sure = self.is_nonnegative(base.top) and self.is_nonnegative(base.bottom)
        return self._root_generator(label, degree, radicand, sure) / bottom

    def note_nonnegative(self, value: Ratio) -> None:
        """Learn that a sum of squares is one, which its expanded form hides."""
        if value and self._is_real(value) and self.is_nonnegative(value.bottom):
            self._nonnegative.append(value.top / abs(value.top.leading_coefficient()))

    def is_nonnegative(self, poly: Poly) -> bool:
        if not self._is_real(self.whole(poly)):
            return False
        if poly and poly / abs(poly.leading_coefficient()) in self._nonnegative:
            return True
        return all(
            k > 0 and all(n % 2 == 0 or i in self._positive_indices for i, n in used)
            for k, used in self.ring.monomials(poly)
        )

    def square_root(
        self, value: Ratio, *, sure: bool = False, squared: Ratio | None = None
    ) -> Ratio:
        """The principal root, split over the radicand's factors where their signs allow.

        `sure` says that the radicand is not negative; `squared` that it is the square of this.
        """
        if not value:
            return value
        if squared is not None:
            return self._absolute(squared.top) / self._absolute(squared.bottom)
        if not self._is_real(value):
            return self._plain_root(value, 2)
        outside, inside = self._absolute(value.bottom) ** -1, value.top * value.bottom
        for root in list(self.roots):
            # Reduction has turned sin(x)^2 into 1 - cos(x)^2, and so on.
            is_real_square = root.degree == 2 and root.index not in self._complex_indices
            while is_real_square and len(root.radicand) > 1 and not inside % root.radicand**2:
                inside /= root.radicand**2
                outside *= self._absolute(root.radicand)
            if is_real_square and self._is_sine(root.index) and not inside % root.radicand:
                inside /= root.radicand
                outside *= self._absolute(self.ring.variable(root.index))
        content, factors = self.ring.factor(inside)
        unsure = self.ring.constant(1 if content > 0 else -1)
        for factor, count in factors:
            if count > 1:
                outside *= self._absolute(factor) ** (count // 2)
            if count % 2:
                sign = 1 if self.is_nonnegative(factor) else -self.is_nonnegative(-factor)
                if sign:
                    outside *= self._root_of(sign * factor, sure=True)
                unsure *= sign or factor
        if not unsure.is_one():
            outside *= self._root_of(unsure, sure=sure)
        return outside * self._root_of_rational(abs(content))

    def _is_sine(self, index: int) -> bool:
        return any(angle.sine == index for angle in self.angles.values())

    def _root_of(self, radicand: Poly, sure: bool) -> Ratio:
        for root in self.roots:
            if root.degree == 2 and root.radicand == radicand and self._is_length(root.index):
                return self.whole(self.ring.variable(root.index))
        spelled = self.ring.to_term(radicand)
        if spelled.head is QNORM or (spelled.head is VSCAL and len(set(spelled.args)) == 1):
            return self.of((QABS if spelled.head is QNORM else VNORM).build(spelled.args[:1]))
        return self._root_generator(sqrt(spelled), 2, radicand, sure)

    def _is_length(self, index: int) -> bool:
        return index in self._positive_indices and not self._is_sine(index)

    def _root_of_rational(self, value: Fraction) -> Ratio:
        result = self.constant(Fraction(1, value.denominator))
        for prime, count in cheap_factors(value.numerator * value.denominator, 2).items():
            result *= self.constant(prime ** (count // 2))
            if count % 2:
                result *= self._surd(prime)
        return result

    def _surd(self, prime: int) -> Ratio:
        """Beside cos(Pi/8), sqrt(2) is no new number."""
        turn = {2: Fraction(1, 4), 3: Fraction(1, 6), 5: Fraction(1, 5)}.get(prime)
        if turn and PI in self.units and (turn / self.units[PI]).denominator == 1:
            twice = self._fraction_of_pi(turn)[1] * self.constant(2)
            return twice + twice - self.one if prime == 5 else twice
        if turn and PI not in self.units:
            self._used_units.add(("surd", prime))
        return self._root_generator(sqrt(number(prime)), 2, self.ring.constant(prime), sure=True)

    def _absolute(self, poly: Poly) -> Ratio:
        content, factors = self.ring.factor(poly)
        result = self.constant(abs(content))
        for factor, count in factors:
            if count % 2 == 0 or self.is_nonnegative(factor):
                result *= self.whole(factor) ** count
            elif self.is_nonnegative(-factor):
                result *= self.whole(-factor) ** count
            elif is_constant(label := f.absolute(self.ring.to_term(factor))) and (
                label.head is not f.ABS
            ):
                result *= self.of(label) ** count
            else:
                squared = self.reduce(factor * factor)
                result *= self._root_generator(label, 2, squared, sure=True) ** count
        return result


def _turn(a: tuple[Ratio, Ratio], b: tuple[Ratio, Ratio]) -> tuple[Ratio, Ratio]:
    """The sine and cosine of a sum of two angles."""
    return a[0] * b[1] + a[1] * b[0], a[1] * b[1] - a[0] * b[0]


def _wave(exponents: tuple[int, int], sine: Ratio, cosine: Ratio) -> Ratio:
    return sine ** exponents[0] * cosine ** exponents[1]


def in_field(
    work: Callable[[Field], T],
    facts: Facts = NO_FACTS,
    *,
    real: bool,
    split: bool = True,
    halve: bool = False,
    most_terms: int | None = None,
) -> T:
    units: Units = {}

    def start(ring: Ring) -> T:
        field = Field(ring, units, real=real, split=split, halve=halve)
        field.impose(facts)
        return work(field)

    return in_ring(start, most_terms=most_terms)


def proves_zero(term: Term, facts: Facts = NO_FACTS, *, real: bool = True) -> bool:
    """False means only that no proof was found."""
    if isinstance(term, Number):
        return not term.value
    try:
        return not in_field(lambda field: field.of(term), facts, real=real)
    except LimitError:
        return False
