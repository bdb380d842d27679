"""`assume`, `assuming` and `is`."""

from __future__ import annotations

from collections.abc import Sequence

from quatcli.algebra.scalar import properties
from quatcli.algebra.scalar.properties import TYPED, is_property
from quatcli.commands.kinds import ANY, SCALAR
from quatcli.commands.registry import structural
from quatcli.interpreter import truth
from quatcli.interpreter.command import LAZY, Argument, many, optional
from quatcli.interpreter.context import Context
from quatcli.kernel.containers import AT_MOST, INERT, LESS, LIST, SET, items_of, make_list
from quatcli.kernel.operators import is_scalar
from quatcli.kernel.terms import CALL, FAIL, TRUE, Term, boolean, is_name
from quatcli.kernel.walk import nodes


def _stated(terms: Sequence[Term]) -> list[Term]:
    """`x, positive` is `x::positive`."""
    stated: list[Term] = []
    for term in terms:
        if is_property(term) and stated and is_scalar(stated[-1]):
            stated.append(TYPED.build((stated.pop(), term)))
        else:
            stated += term.args if term.head in (LIST, SET) else (term,)
    return stated


def _bind(name: str, *, replace: bool) -> None:
    @structural(name, many(ANY))
    def assume(context: Context, *terms: Term) -> None:
        context.set_facts(properties.assuming(context.facts, _stated(terms), replace=replace))


_bind("assume", replace=True)
_bind("additionally", replace=False)


@structural("assuming", LAZY, LAZY)
def assuming(context: Context, expression: Argument, conditions: Argument) -> Term:
    """A bare property is assumed of every name in the expression."""
    stated = []
    for term in items_of(conditions.value()):
        if not is_property(term):
            stated += _stated([term])
            continue
        written = nodes(
            expression.quoted(), operands=lambda x: () if is_name(x) else x.args[x.head is CALL :]
        )
        values = [context.evaluate(x) for x in written if is_name(x)]
        subjects = [
            x for value in values for x in properties.subjects_of(TYPED.build((value, term)))
        ]
        stated += [
            TYPED.build((x, term))
            for x in subjects
            if is_name(x) and is_scalar(x) and context.resolved(x) is x
        ]
    before = context.facts.assumptions
    context.set_facts(properties.assuming(context.facts, stated, replace=False))
    try:
        return context.evaluate(expression.value())
    finally:
        context.set_facts(context.facts.assuming(before))


def _decided(context: Context, term: Term) -> Term:
    if term in truth.TRUTHS:
        return term
    if term.head is INERT["not"] and term.args[0].head in (LESS, AT_MOST):
        opposite = AT_MOST if term.args[0].head is LESS else LESS
        return _decided(context, opposite.build(term.args[0].args[::-1]))
    if term.head is INERT["or"]:
        return TRUE if TRUE in [_decided(context, part) for part in term.args] else FAIL
    if term.head is INERT["and"]:
        return truth.junction("and", *[_decided(context, part) for part in term.args])
    if term.head is TYPED and not is_property(term.args[1]):
        return boolean(context.has_type(*term.args))
    return boolean(properties.follows(term, context.facts))


@structural("is", ANY, optional(ANY))
def holds(context: Context, term: Term, kind: Term | None = None) -> Term:
    return _decided(context, term if kind is None else TYPED.build((term, kind)))


structural("about", SCALAR)(lambda context, x: make_list(*context.facts.assumptions.get(x, ())))
