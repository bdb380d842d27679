"""Side relations as the user states them, kept in step with the values of their names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from quatcli.interpreter.command import Command
from quatcli.interpreter.workspace import key_of
from quatcli.kernel.errors import MathError
from quatcli.kernel.facts import Facts, Relation
from quatcli.kernel.terms import HAS_NAME, Name, Term
from quatcli.kernel.walk import nodes

if TYPE_CHECKING:
    from quatcli.interpreter.context import Context

# Assigning to a call of one of these states a relation.
_SUBJECTS = frozenset(
    """vscal vnorm vprod vtriple vadd vsmult vrotate qnorm qabs qreal qvect qadd qsmult qmult qinv
    qconj diff vdiff qdiff &x""".split()  # noqa: SIM905
)


def is_subject(context: Context, function: Term) -> bool:
    command = context.find_callable(function)
    return isinstance(command, Command) and command.name in _SUBJECTS


@contextmanager
def suspended(context: Context) -> Iterator[None]:
    """Evaluate as if no relation had been stated."""
    facts = context.facts
    context.set_facts(Facts().assuming(facts.assumptions))
    try:
        yield
    finally:
        context.set_facts(facts)


def _current(context: Context, stated: Sequence[Relation]) -> list[Relation]:
    with suspended(context):
        return [(context.evaluate(left), context.evaluate(right)) for left, right in stated]


def replace_all(context: Context, stated: list[Relation]) -> None:
    """Nothing changes unless the relations can hold together."""
    from quatcli.algebra.relations.derivation import derive

    current = _current(context, stated)
    facts = derive(current).assuming(context.facts.assumptions)
    sides = [side for relation in (*stated, *current) for side in relation]
    # A name may stand between what was typed and what it is now.
    names = nodes(*sides, operands=lambda term: _through_names(context, term))
    context.mentioned = {key_of(term) for term in names if isinstance(term, Name)}
    context.stated = stated
    context.set_facts(facts)


def _through_names(context: Context, term: Term) -> tuple[Term, ...]:
    value = context.stored(term) if isinstance(term, Name) else None
    return (value,) if isinstance(value, Term) else term.args


def state(context: Context, call: Term, value: Term) -> None:
    state_all(context, [(call, value)])


def state_all(context: Context, relations: Sequence[Relation]) -> None:
    """Add relations. Each replaces one with its left side; `f(x) = f(x)` only takes that back."""
    from quatcli.algebra.relations.derivation import subject

    stated = list(context.stated)
    try:
        for call, value in relations:
            *others, (left, right) = _current(context, [*stated, (call, value)])
            topic = subject(left) if left.flags & HAS_NAME else None
            stated = [
                old
                for old, (old_left, _) in zip(stated, others, strict=True)
                if subject(old_left) is not topic
                and not (topic is None and _same_call(context, old[0], call))
            ]
            if right is not left:
                stated.append((call, value))
        replace_all(context, stated)
    except MathError as error:
        raise error.within(getattr(relations[0][0].args[0], "text", "assign")) from None


def _same_call(context: Context, a: Term, b: Term) -> bool:
    with suspended(context):
        operands = [set(map(context.evaluate, call.args[1:])) for call in (a, b)]
    return a.args[0] is b.args[0] and operands[0] == operands[1]


def check_again(context: Context, changed: Term) -> None:
    try:
        replace_all(context, context.stated)
    except MathError as error:
        raise MathError(
            "cannot change {changed_name}, which a side relation mentions: " + error.template,
            changed_name=changed,
            **error.fields,
        ) from None
