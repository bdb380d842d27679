"""Terms as functions on floats, for simulations and plots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

from quatcli.algebra.quaternion.evaluation import FORMULAS
from quatcli.algebra.quaternion.meaning import in_parts
from quatcli.kernel.derivatives import DERIVATIVES
from quatcli.kernel.errors import MathError
from quatcli.kernel.exponentials import ON_PARTS
from quatcli.kernel.facts import Facts
from quatcli.kernel.linear_maps import ID
from quatcli.kernel.terms import CALL, INDEXED, Sort, Term, is_name
from quatcli.kernel.walk import nodes
from quatcli.numeric.callables import Compiled, as_callable
from quatcli.numeric.lowering import SIZES, Source, lowered


def opened(term: Term) -> Term | None:
    """The formula of a function such as `qexp`."""
    return in_parts(term) if term.head in ON_PARTS and term.head in FORMULAS else None


def is_unknown(term: Term) -> bool:
    return is_name(term) or term.head in (CALL, *DERIVATIVES)


def unknowns_in(*terms: Term) -> list[Term]:
    found = nodes(*terms, operands=lambda x: () if is_unknown(x) else x.args)
    return list(filter(is_unknown, found))


def compiled(terms: Sequence[Term], variables: Mapping[Term, Sort], facts: Facts) -> Compiled:
    """From the variables' coordinates, one after another, to those of the terms."""
    inputs: dict[Term, range] = {}
    size = 0
    for x, sort in variables.items():
        inputs[x] = range(size, size := size + SIZES[sort])
    free = [
        x
        for x in unknowns_in(*terms)
        if x not in inputs and x is not ID and not (x.head is INDEXED and x.args[0] in inputs)
    ]
    if free:
        verb = "has" if len(free) == 1 else "have"
        raise MathError("{names} {verb} no value", names=free, verb=verb)
    return as_callable(lowered(terms, Source(inputs, facts, cache(opened)), tune=False), size)
