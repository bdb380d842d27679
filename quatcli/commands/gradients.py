"""Gradients, Jacobians and linearisation."""

from __future__ import annotations

from quatcli.algebra.gradients import blocks, tables
from quatcli.commands.kinds import ANY, EQUALITY, NAME, SCALAR, VECTOR, list_of, satisfying
from quatcli.commands.registry import command, structural
from quatcli.interpreter.command import FLAG, Kind, optional
from quatcli.interpreter.context import Context
from quatcli.kernel import terms
from quatcli.kernel.containers import LIST, VECTORS, make_list, matrix
from quatcli.kernel.derivatives import DERIVATIVES
from quatcli.kernel.errors import MathError
from quatcli.kernel.facts import Relation
from quatcli.kernel.linear_maps import outer
from quatcli.kernel.matrices import as_short_vector
from quatcli.kernel.terms import CALL, OPEN, QUATERNION, Term, is_name, number
from quatcli.kernel.walk import nodes

_VARIABLE = satisfying("a variable", lambda x: is_name(x) or x.head in (CALL, *DERIVATIVES))


def _listed(description: str, kind: Kind) -> Kind:
    """A list or an explicit vector of them, or one alone."""
    members = list_of(description, kind, single=True)
    return members._replace(
        accept=lambda x: members.accept(LIST.build(x.args) if x.head in VECTORS else x) or None
    )


VARIABLES = _listed("a list of variables", _VARIABLE)


@command("gradient", SCALAR, VARIABLES)
def gradient(context: Context, f: Term, variables: list[Term]) -> Term:
    return make_list(*tables.gradient(f, variables, context.facts))


@command("jacobian", _listed("a list of expressions", ANY), VARIABLES)
def jacobian(context: Context, outputs: list[Term], variables: list[Term]) -> Term:
    return matrix(tables.jacobian(outputs, variables, context.facts))


@command("hessian", SCALAR, VARIABLES)
def hessian(context: Context, f: Term, variables: list[Term]) -> Term:
    return matrix(tables.hessian(f, variables, context.facts))


@command("vgrad", SCALAR, _VARIABLE)
def vgrad(context: Context, f: Term, x: Term) -> Term:
    return blocks.whole_gradient(f, x, terms.VECTOR, context.facts)


@command("qgrad", SCALAR, _VARIABLE)
def qgrad(context: Context, f: Term, x: Term) -> Term:
    return blocks.whole_gradient(f, x, QUATERNION, context.facts)


@command("vjacobian", ANY, _VARIABLE)
def vjacobian(context: Context, e: Term, x: Term) -> Term:
    e = as_short_vector(e) or e
    if e.sort is not QUATERNION and (e := VECTOR.accept(given := e)) is None:
        raise MathError("expects a vector, but received {e}; for a scalar use vgrad", e=given)
    sort = terms.VECTOR if e.sort is OPEN else e.sort
    return blocks.derivative(e, sort, x, terms.VECTOR, context.facts)


@command("rotjacobian", ANY, _VARIABLE, left=FLAG)
def rotjacobian(context: Context, e: Term, x: Term, *, left: bool = False) -> Term:
    e = as_short_vector(e) or e
    sort = QUATERNION if e is x else terms.VECTOR if e.sort is OPEN else e.sort
    if sort not in (terms.SCALAR, terms.VECTOR, QUATERNION):
        raise MathError("expects a scalar, a vector or a unit quaternion, but received {e}", e=e)
    return blocks.derivative(e, sort, x, QUATERNION, context.facts, left=left)


@command(
    "linearize",
    list_of("a list of equations state = rate", EQUALITY),
    optional(list_of("a list of names", NAME)),
)
def linearize(
    context: Context, equations: list[Relation], inputs: list[Term] | None = None
) -> Term:
    for state, _ in equations:
        if not is_name(state):
            raise MathError("a state must be a name, not {x}", x=state)
    for x in (*[state for state, _ in equations], *(inputs or [])):
        if x.sort is terms.LINEAR_MAP:
            raise MathError("{x} is a matrix; list the entries that vary", x=x)
    halves = blocks.linearize(equations, inputs or [], context.facts)
    return make_list(*[make_list(*[make_list(*row) for row in rows]) for rows in halves])


command("outer", VECTOR, VECTOR)(lambda context, a, b: outer(a, b))
structural("nodecount", ANY)(lambda context, term: number(len(nodes(term))))
