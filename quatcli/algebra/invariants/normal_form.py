"""`qnormal`: the one expanded form of an expression in dot and triple products."""

from __future__ import annotations

from collections.abc import Callable

from quatcli.algebra.invariants.field import (
    Combination,
    Frame,
    InvariantField,
    frame_for,
    in_invariants,
    spelled,
)
from quatcli.algebra.invariants.straightening import Straightening
from quatcli.algebra.proof.equality import sorts_under
from quatcli.algebra.quaternion.meaning import Sorts
from quatcli.algebra.quaternion.structure import by_structure, rewritten
from quatcli.algebra.scalar.floating import exactly
from quatcli.algebra.scalar.simplification import normal
from quatcli.algebra.scalar.writing import Writer
from quatcli.bridges.polynomials import Poly, Ratio
from quatcli.kernel import functions as f
from quatcli.kernel import quaternions as q
from quatcli.kernel import vectors as v
from quatcli.kernel.facts import Facts
from quatcli.kernel.terms import (
    DATA,
    HAS_INFINITY,
    MATRIX,
    OPEN,
    POWER,
    SCALAR,
    VECTOR,
    Term,
    integer_value,
    name,
    order,
)
from quatcli.kernel.walk import fold, rebuild


class _Probe:
    """Owns the vector whose dot product with a result stands for that result."""

    serial = 0


_PROBE = name("\U0010ffff", VECTOR, _Probe())


class Canonical:
    """Brings the values of one field to their canonical form."""

    def __init__(self, field: InvariantField, frame: Frame | None) -> None:
        self.field, self.ring, self.frame = field, field.ring, frame

    def _vectors(self, poly: Poly) -> list[Term]:
        found: set[Term] = set()
        for index in self.ring.indices(poly):
            label = self.ring.labels[index]
            found.update(self.field.products.get(index, ()))
            if label.head is q.QNORM or label.head is q.QREAL:
                found.add(q.qvect(label.args[0]))
        for left, right in self.field.facts.rules.items():
            if left.head is v.VPROD and right in found:
                found.update(x for x in left.args if self.field.sorts.is_unknown(x))
        return sorted(found, key=lambda x: (x is _PROBE, order(x)))

    def _polynomial(self, poly: Poly) -> Ratio:
        field, ring = self.field, self.ring
        # Norms that divide every term need no coordinates, which saves long products.
        norms = ring.one
        for index in ring.indices(content := poly.term_content()) if poly else ():
            if ring.labels[index].head is q.QNORM or len(set(field.products.get(index, "ab"))) == 1:
                norms *= ring.variable(index) ** int(content.degrees()[index])
        poly /= norms
        vectors = self._vectors(poly)
        if not vectors:
            return field.whole(poly * norms)
        frame = self.frame or ()
        fixed = {x: [ring.constant(int(i == at)) for i in range(3)] for at, x in enumerate(frame)}
        law = Straightening(field, vectors, fixed)
        factor, rest = law.without_norms(law.in_coordinates(poly))
        value = law.straightened(rest)
        return field.whole(norms) * factor * (self._in_frame(law, rest) if value is None else value)

    def _in_frame(self, law: Straightening, poly: Poly) -> Ratio:
        """What depends on the frame is written by its coordinates there."""
        assert self.frame is not None
        field, (a, b, c) = self.field, self.frame
        bases = ((a,), (b,), c.args if c.head is v.VPROD else (c,))
        values = {}
        for at, vector in enumerate(law.vectors):
            poly = law.lowered_on_sphere(poly, vector)
            for row, basis in zip(law.rows, bases, strict=True):
                values[row[at]] = field.product_of(vector, *basis)
        if all(value.bottom.is_one() for value in values.values()):
            tops = {index: value.top for index, value in values.items()}
            return field.ratio(self.ring.replace(poly, tops), self.ring.one)
        terms = []
        for k, used in self.ring.monomials(poly):
            term = field.constant(k)
            for i, n in used:
                term *= (values[i] if i in values else field.whole(self.ring.variable(i))) ** n
            terms.append(term)
        return field.total(terms)

    def scalar(self, value: Ratio) -> Ratio:
        return self._polynomial(value.top) / self._polynomial(value.bottom)

    def vector(self, value: Combination) -> Combination:
        field = self.field
        shadow = self.scalar(field.geometry.dot(value, {(_PROBE,): field.one}))
        result: Combination = {}
        for index in self.ring.indices(shadow.top):
            vectors = field.products.get(index, ())
            if _PROBE in vectors:
                others = tuple(x for x in vectors if x is not _PROBE)
                sign = field.product_of(_PROBE, *others) / field.whole(self.ring.variable(index))
                result[others] = sign * field.ratio(shadow.top.derivative(index), shadow.bottom)
        return result


def assembled(vector: Combination, write: Callable[[Ratio], Term]) -> Term:
    return v.vadd(*[v.vsmult(write(k), spelled(basis)) for basis, k in vector.items()])


def lifted(term: Term) -> Term:
    """`q` for `Quater(qreal(q), qvect(q))`, and likewise its conjugate."""
    if term.args[0].head is q.QREAL:
        for whole in (term.args[0].args[0], q.qconj(term.args[0].args[0])):
            if term.args[1] is q.qvect(whole):
                return whole
    return term


def _normal(root: Term, facts: Facts) -> Term:
    sorts: Sorts = sorts_under(facts, root)
    root = rewritten(root, by_structure, facts)
    frame = frame_for(root, sorts, facts)

    def work(field: InvariantField) -> Term:
        canonical, writer = Canonical(field, frame), Writer(field)
        field.learn_lengths(root)
        value, sort = field.value(root), sorts(root)

        def write(ratio: Ratio) -> Term:
            term = writer.expanded(ratio)
            return term if ratio.bottom.is_one() else normal(term)

        if sort is SCALAR:
            return write(canonical.scalar(value))
        if sort is VECTOR:
            return assembled(canonical.vector(value), write)
        scalar, vector = canonical.scalar(value[0]), canonical.vector(value[1])
        return lifted(q.quater(write(scalar), assembled(vector, write)))

    return in_invariants(work, root, sorts, facts)


def is_container(term: Term) -> bool:
    return term.sort in (DATA, MATRIX) and bool(term.args)


def has_own_arguments(term: Term) -> bool:
    """A function or a radical: its operands are expressions of their own."""
    is_radical = term.head is POWER and integer_value(term.args[1]) is None
    return is_radical or term.head.name in f.FUNCTIONS


def map_expressions(root: Term, work: Callable[[Term], Term]) -> Term:
    """Apply `work` to each whole expression: in lists and equations, and under functions."""
    done: dict[Term, Term] = {}

    def finish(term: Term) -> Term:
        is_plain = term.sort in (DATA, MATRIX, OPEN) or not term.args or term.flags & HAS_INFINITY
        if term not in done:
            done[term] = term if is_plain else exactly(work, term)
        return done[term]

    def visit(term: Term, args: list[Term]) -> Term:
        is_boundary = is_container(term) or has_own_arguments(term)
        return rebuild(term, map(finish, args) if is_boundary else args)

    return finish(fold(root, visit))


def normal_form(root: Term, facts: Facts) -> Term:
    return map_expressions(root, lambda term: _normal(term, facts))
