"""Fewer operations: common factors come out of sums, and common pairs are computed once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import combinations

from quatcli.numeric.graph import ADD, MULTIPLY, Graph, Program, sign_of

_MOST_ROUNDS = 4
_LARGE = 4000
_WORTH_A_ROUND = 0.05  # The share of operations that the last one saved.
_LONGEST_GROUP = 48  # Pairs are counted in quadratic time.

Pair = tuple[int, int]


def _groups(program: Program, operation: str) -> dict[int, list[int]]:
    """Each sum or product, with those of its own kind that only it uses merged into it."""
    groups: dict[int, list[int]] = {}
    for index in program.order:
        if program.steps[index].operation == operation:
            members: list[int] = []
            for x in program.steps[index].operands:
                if program.uses[abs(x)] == 1 and 0 < len(groups.get(abs(x), ())) < _LONGEST_GROUP:
                    members += [sign_of(x) * inner for inner in groups.pop(abs(x))]
                else:
                    members.append(x)
            groups[index] = members
    return groups


class _Copy:
    """Builds a program again. `special` gives some of its steps in another way."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.made: dict[int, int] = {}

    def value(self, old: int) -> int:
        return sign_of(old) * self.made[abs(old)]

    def run(self, program: Program, special: Callable[[int], int | None]) -> Program:
        for index in program.order:
            step, value = program.steps[index], special(index)
            if value is None:
                value = self.graph.copied(step, [self.value(x) for x in step.operands])
            self.made[index] = value
        return Program(self.graph, [self.value(x) for x in program.results])


def _factored_sum(graph: Graph, terms: list[list[int]]) -> int:
    """Each term is a list of factors."""
    parts: list[int] = []
    while True:
        counts = Counter(x for term in terms for x in sorted(set(map(abs, term)) - {graph.one}))
        best, count = max(counts.items(), key=lambda item: item[1], default=(0, 0))
        if count < 2:
            return graph.total([*parts, *map(graph.product, terms)])
        inside = [term for term in terms if best in term or -best in term]
        terms = [term for term in terms if best not in term and -best not in term]
        for term in inside:
            at = term.index(best if best in term else -best)
            term[at] = sign_of(term[at]) * graph.one
        parts.append(graph.multiply(best, _factored_sum(graph, inside)))


def _factored(program: Program, *, shared_too: bool) -> Program:
    sums, products, copy = _groups(program, ADD), _groups(program, MULTIPLY), _Copy()

    def factors(x: int) -> list[int]:
        opens = abs(x) in products and (shared_too or program.uses[abs(x)] == 1)
        members = products[abs(x)] if opens else [abs(x)]
        return [sign_of(x) * copy.graph.one, *map(copy.value, members)]

    def special(index: int) -> int | None:
        terms = [factors(x) for x in sums.get(index, ())]
        present = [x for term in terms for x in set(map(abs, term)) - {copy.graph.one}]
        return _factored_sum(copy.graph, terms) if len(set(present)) < len(present) else None

    return copy.run(program, special)


def _pair(a: int, b: int) -> Pair:
    """The same for `a - b` and `b - a`."""
    a, b = (a, b) if abs(a) <= abs(b) else (b, a)
    return (a, b) if a > 0 else (-a, -b)


def _sign_within(group: list[int], a: int, b: int) -> int:
    return next((s for s in (1, -1) if s * a in group and group.count(s * b) > (a == b)), 0)


def _extract_pairs(groups: list[list[int]], first_free: int) -> dict[int, Pair]:
    """Puts a new index in the place of each pair that several groups hold."""
    pairs: dict[int, Pair] = {}
    while True:
        holders: dict[Pair, list[list[int]]] = defaultdict(list)
        for group in groups:
            for pair in dict.fromkeys(_pair(a, b) for a, b in combinations(group, 2)):
                holders[pair].append(group)
        before = len(pairs)
        for (a, b), held in sorted(holders.items(), key=lambda item: -len(item[1])):
            if len(held) < 2:
                break
            found = [(group, sign) for group in held if (sign := _sign_within(group, a, b))]
            if len(found) > 1:
                pairs[new := first_free + len(pairs)] = (a, b)
                for group, sign in found:
                    group.remove(sign * a)
                    group[group.index(sign * b)] = sign * new
        if len(pairs) == before:
            return pairs


def _paired(program: Program, operation: str) -> Program:
    groups, copy = _groups(program, operation), _Copy()
    pairs = _extract_pairs(list(groups.values()), len(program.steps))
    joined = copy.graph.total if operation == ADD else copy.graph.product

    def value(x: int) -> int:
        if abs(x) not in copy.made:
            copy.made[abs(x)] = joined(map(value, pairs[abs(x)]))
        return copy.value(x)

    def special(index: int) -> int | None:
        if index not in groups:
            return None
        # Numbers first, so that they fold.
        members = sorted(map(value, groups[index]), key=lambda x: copy.graph.number(x) is None)
        return joined(members)

    return copy.run(program, special)


_PASSES: tuple[Callable[[Program], Program], ...] = (
    partial(_factored, shared_too=True),
    partial(_factored, shared_too=False),
    partial(_paired, operation=MULTIPLY),
    partial(_paired, operation=ADD),
)


def tuned(program: Program) -> Program:
    """A pass is kept only where it saves something."""
    cost = program.operations()
    # On a large program, the first and the last pass find nearly all that there is.
    passes, rounds = (_PASSES, _MOST_ROUNDS) if cost < _LARGE else ((_PASSES[0], _PASSES[-1]), 1)
    for _ in range(rounds):
        before = cost
        for improve in passes:
            candidate = improve(program)
            if (price := candidate.operations()) < cost:
                program, cost = candidate, price
        if before - cost <= cost * _WORTH_A_ROUND:
            break
    return program
