"""Stores some steps negated, as `b - a` for `a - b`, so that few changes of sign remain."""

from __future__ import annotations

from copy import copy

from quatcli.numeric.graph import ADD, CONSTANT, INVERT, MULTIPLY, Program, sign_of

_CANDIDATES = 12
_MOST_WORK = 12_000  # Steps visited in the search.


def _stored(program: Program, flipped: set[int]) -> tuple[dict[int, tuple[int, ...]], list[int]]:
    """The operands and the results, with those of these steps negated for which that is free."""
    signs: dict[int, int] = {}
    rewritten: dict[int, tuple[int, ...]] = {}
    for index in program.order:
        operation, operands, _ = program.steps[index]
        values = [x * signs[abs(x)] for x in operands]
        sign = -1 if index in flipped else 1
        if operation == ADD:
            sign = sign if values[0] * values[1] < 0 else sign_of(values[0])
            values = sorted((sign * x for x in values), key=lambda x: x < 0)
        elif operation in (MULTIPLY, INVERT):
            natural = -1 if sum(x < 0 for x in values) % 2 else 1
            values = sorted(map(abs, values), key=lambda x: program.steps[x].operation != CONSTANT)
            sign = sign if program.steps[values[0]].operation == CONSTANT else natural
            values[0] *= sign * natural
        else:
            sign = 1
        signs[index], rewritten[index] = sign, tuple(values)
    return rewritten, [x * signs[abs(x)] for x in program.results]


def _negated(program: Program, flipped: set[int]) -> set[int]:
    rewritten, results = _stored(program, flipped)
    used = (x for at, xs in rewritten.items() if program.steps[at].operation != ADD for x in xs)
    return {-x for x in (*results, *used) if x < 0 and program.steps[-x].operation != CONSTANT}


def _below(program: Program, index: int) -> list[int]:
    found: list[int] = []
    pending = [index]
    while pending and len(found) < _CANDIDATES:
        step = program.steps[at := pending.pop(0)]
        if step.operation in (ADD, MULTIPLY, INVERT):
            found.append(at)
            pending += map(abs, step.operands)
    return found


def with_few_signs(program: Program) -> Program:
    """The result is only for printing and counting."""
    flipped = _negated(program, set())
    negated = _negated(program, flipped) if len(program.order) < _MOST_WORK else set()
    work = 0
    for index in sorted(negated):
        for candidate in _below(program, index):
            if index not in negated or (work := work + len(program.order)) > _MOST_WORK:
                break
            if len(left := _negated(program, flipped ^ {candidate})) < len(negated):
                flipped, negated = flipped ^ {candidate}, left
    rewritten, results = _stored(program, flipped)
    graph = copy(program.graph)
    graph.steps = [x._replace(operands=rewritten.get(at, ())) for at, x in enumerate(graph.steps)]
    return Program(graph, results)
