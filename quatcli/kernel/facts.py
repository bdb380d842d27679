"""What the user has stated, as an immutable value."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from quatcli.kernel.errors import MathError
from quatcli.kernel.terms import HAS_GEOMETRY, Head, Term
from quatcli.kernel.walk import fold, rebuild

if TYPE_CHECKING:
    from quatcli.kernel.assumptions import Assumptions

Relation = tuple[Term, Term]
Inference = Callable[[Term, "Facts"], Term | None]

_MOST_NESTING = 200


class Facts:
    """`relations` are as stated; `rules` are they and their consequences, by left side.

    `inferences` give the consequences that are too many to list, for terms of one head.
    `assumptions` maps a scalar name to the conditions assumed of it.
    """

    def __init__(
        self,
        relations: Sequence[Relation] = (),
        rules: Mapping[Term, Term] | None = None,
        inferences: Mapping[Head, Inference] | None = None,
        assumptions: Mapping[Term, tuple[Term, ...]] | None = None,
    ) -> None:
        self.relations = tuple(relations)
        self.rules = MappingProxyType(dict(rules or {}))
        self.inferences = inferences or {}
        self.assumptions = MappingProxyType(dict(assumptions or {}))
        self._mark = object()
        self._nesting = 0
        self._only_geometry = not assumptions and all(x.flags & HAS_GEOMETRY for x in self.rules)

    @cached_property
    def assumed(self) -> Assumptions:
        from quatcli.kernel.assumptions import Assumptions

        return Assumptions(self.assumptions)

    def assuming(self, assumptions: Mapping[Term, tuple[Term, ...]]) -> Facts:
        return Facts(self.relations, self.rules, self.inferences, assumptions)

    def _is_reduced(self, term: Term) -> bool:
        return term.reduced is self._mark or (self._only_geometry and not term.flags & HAS_GEOMETRY)

    def reduce(self, root: Term) -> Term:
        """Apply the rules everywhere, until none is left to apply."""
        if not (self.rules or self.assumptions) or self._is_reduced(root):
            return root
        if self._nesting > _MOST_NESTING:
            raise MathError("the side relations are recursive: {term} leads to itself", term=root)
        self._nesting += 1
        try:
            return fold(root, self._visit, lambda term: () if self._is_reduced(term) else term.args)
        finally:
            self._nesting -= 1

    def _visit(self, term: Term, args: list[Term]) -> Term:
        if self._is_reduced(term):
            return term
        result = rebuild(term, args)
        if result is term:
            result = self.rules.get(term) or self._infer(term) or term
        if result is term:
            term.reduced = self._mark
            return term
        return self.reduce(result)

    def _infer(self, term: Term) -> Term | None:
        inference = self.inferences.get(term.head)
        if inference:
            return inference(term, self)
        return self.assumed.simplified(term) if self.assumptions else None


NO_FACTS = Facts()
