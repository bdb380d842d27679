"""Ordinary differential equations, with SymPy's answers checked by substitution."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from quatcli.algebra.differentiation import as_partial, differentiate
from quatcli.algebra.equations.scalars import is_refuted, solve
from quatcli.algebra.polynomial.coefficients import generators_in
from quatcli.algebra.polynomial.ideals import gap_of
from quatcli.algebra.scalar.floating import rationalize
from quatcli.kernel.arithmetic import subtract
from quatcli.kernel.derivatives import DIFF
from quatcli.kernel.errors import MathError
from quatcli.kernel.facts import Facts
from quatcli.kernel.terms import CALL, Term, is_name
from quatcli.kernel.walk import contains, nodes, substitute

Condition = tuple[Term, int, Term, Term]


def _condition(gap: Term, functions: Sequence[Term]) -> Condition:
    inner = [
        x for x in generators_in(gap) if x.head in (CALL, DIFF) and as_partial(x)[0] in functions
    ]
    values = solve([gap], inner) if len(inner) == 1 else []
    if len(values) != 1:
        raise MathError("{gap} = 0 is no condition such as y(0) = 1 or D(y)(0) = 1", gap=gap)
    function, positions = as_partial(inner[0])
    return function, len(positions), inner[0].args[-1], values[0][inner[0]]


def _is_wrong(
    solution: Sequence[Term], gaps: Sequence[Term], conditions: Sequence[Condition]
) -> bool:
    formulas = {one.args[0]: one.args[1] for one in solution}
    residuals = [substitute(gap, formulas) for gap in gaps]
    for function, count, point, value in conditions:
        for unknown, formula in formulas.items():
            if unknown.head is CALL and unknown.args[0] is function:
                x = unknown.args[1]
                with suppress(MathError):  # The condition may hold only as a limit.
                    there = substitute(differentiate(formula, [x] * count), {x: point})
                    residuals.append(subtract(there, value))
    return any(map(is_refuted, residuals))


def dsolve(equations: Sequence[Term], unknowns: Sequence[Term], facts: Facts) -> list[list[Term]]:
    from quatcli.bridges import analysis

    gaps = [rationalize(gap_of(one)) for one in equations]
    unknowns = unknowns or list(dict.fromkeys(x.args[0] for x in nodes(*gaps) if x.head is DIFF))
    is_fit = all(y.head is CALL and len(y.args) == 2 and is_name(y.args[1]) for y in unknowns)
    if not is_fit or len({y.args[1] for y in unknowns}) != 1:
        raise MathError("expects differential equations in functions of one variable, such as y(x)")
    odes = [gap for gap in gaps if any(contains(gap, y) for y in unknowns)]
    if len(odes) != len(unknowns):
        raise MathError("expects as many differential equations as unknown functions")
    conditions = [_condition(gap, [y.args[0] for y in unknowns]) for gap in gaps if gap not in odes]
    if len({condition[:3] for condition in conditions}) < len(conditions):
        raise MathError("two conditions give the same value")
    found = analysis.dsolve(odes, unknowns, conditions, facts)
    kept = [solution for solution in found if not _is_wrong(solution, odes, conditions)]
    if not kept:
        raise MathError("finds no solution")
    return kept
