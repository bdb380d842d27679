"""Walks over the shared graph. Each visits a node once, and none uses the Python stack."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from quatcli.kernel.errors import LimitError
from quatcli.kernel.terms import Head, Term, may_contain

T = TypeVar("T")
Rule = Callable[[Term], Term | None]

_MOST_ROUNDS = 200

# From a term and the new value of its test: the branch taken. The other may be undefined there.
CHOICES: dict[Head, Callable[[Term, Term], Term | None]] = {}


def fold(
    root: Term,
    visit: Callable[[Term, list[T]], T],
    operands: Callable[[Term], Sequence[Term]] | None = None,
    known: dict[Term, T] | None = None,
) -> T:
    """Compute `visit(term, results for its operands)` from the leaves up.

    `operands` chooses what to descend into. `known` holds results, and may be used again.
    """
    done: dict[Term, T] = {} if known is None else known
    stack: list[tuple[Term, Sequence[Term] | None]] = [(root, None)]
    while stack:
        term, children = stack.pop()
        if term in done:
            continue
        if children is None:
            children = term.args if operands is None else operands(term)
            waiting = [(child, None) for child in children if child not in done]
            if waiting:
                stack.append((term, children))
                stack.extend(reversed(waiting))
                continue
        done[term] = visit(term, [done[child] for child in children])
    return done[root]


def nodes(*roots: Term, operands: Callable[[Term], Sequence[Term]] | None = None) -> list[Term]:
    """Every distinct subterm, each after its operands."""
    seen: dict[Term, None] = {}
    for root in roots:
        fold(root, lambda term, below: None, operands, seen)
    return list(seen)


def rebuild(term: Term, args: Iterable[Term]) -> Term:
    """The same operator on other operands, through its constructor."""
    operands = tuple(args)
    return term if operands == term.args or not operands else term.head.build(operands)


def rewrite(root: Term, rule: Rule) -> Term:
    """Apply a rule once at every node, from the leaves up."""

    def visit(term: Term, args: list[Term]) -> Term:
        term = rebuild(term, args)
        return rule(term) or term

    return fold(root, visit)


def rewrite_until_stable(root: Term, rule: Rule) -> Term:
    for _ in range(_MOST_ROUNDS):
        result = rewrite(root, rule)
        if result is root:
            return root
        root = result
    raise LimitError("the rules do not settle within the limit of {n} rounds", n=_MOST_ROUNDS)


def substitute(root: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace whole subterms, all at once."""
    few = list(replacements) if len(replacements) < 5 else None

    done = dict(replacements)

    def operands(term: Term) -> Sequence[Term]:
        if few is not None and not any(may_contain(term, old) for old in few):
            return ()
        if term.head in CHOICES:
            taken = CHOICES[term.head](term, fold(term.args[0], visit, operands, done))
            return term.args if taken is None else (taken,)
        return term.args

    def visit(term: Term, args: list[Term]) -> Term:
        return args[0] if len(args) == 1 and term.head in CHOICES else rebuild(term, args)

    return fold(root, visit, operands, done)


def contains(root: Term, part: Term) -> bool:
    if not may_contain(root, part):
        return False
    return part in nodes(root, operands=lambda term: term.args if may_contain(term, part) else ())
