"""Real arithmetic in steps of two operands, each distinct step once.

A value is the index of its step, negative for its opposite, and 0 for zero: signs cost nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from quatcli.kernel.errors import division_by_zero

CONSTANT, INPUT, ADD, MULTIPLY, INVERT, BRANCH = "constant", "input", "+", "*", "1/", "cond"
TESTS = ("<", "<=", "and", "or", "not")


class Step(NamedTuple):
    """Any other `operation` is a function, by its name in C. An input's `data` is its number."""

    operation: str
    operands: tuple[int, ...] = ()
    data: Fraction | int = 0


def sign_of(value: int) -> int:
    return -1 if value < 0 else 1


class Graph:
    def __init__(self) -> None:
        self.steps = [Step(CONSTANT)]
        self._index: dict[Step, int] = {}
        self._nonnegative = {0}
        self.one = self.constant(1)

    def _step(self, step: Step, *, nonnegative: bool = False) -> int:
        index = self._index.setdefault(step, len(self.steps))
        if index == len(self.steps):
            self.steps.append(step)
        if nonnegative:
            self._nonnegative.add(index)
        return index

    def is_nonnegative(self, *values: int) -> bool:
        return self._nonnegative.issuperset(values)

    def constant(self, number: Fraction | int) -> int:
        if not number:
            return 0
        index = self._step(Step(CONSTANT, (), abs(Fraction(number))), nonnegative=True)
        return -index if number < 0 else index

    def number(self, value: int) -> Fraction | None:
        step = self.steps[abs(value)]
        return Fraction(sign_of(value) * step.data) if step.operation == CONSTANT else None

    def input(self, position: int) -> int:
        return self._step(Step(INPUT, (), position))

    def add(self, a: int, b: int) -> int:
        if not a or not b or a == -b:
            return a + b
        if (x := self.number(a)) is not None and (y := self.number(b)) is not None:
            return self.constant(x + y)
        a, b = (a, b) if abs(a) < abs(b) else (b, a)
        sign = sign_of(a)
        operands = (sign * a, sign * b)
        return sign * self._step(Step(ADD, operands), nonnegative=self.is_nonnegative(*operands))

    def multiply(self, a: int, b: int) -> int:
        sign = sign_of(a * b)
        a, b = sorted((abs(a), abs(b)))
        if a <= self.one:
            return sign * a * b
        if (x := self.number(a)) is not None and (y := self.number(b)) is not None:
            return sign * self.constant(x * y)
        nonnegative = a == b or self.is_nonnegative(a, b)
        return sign * self._step(Step(MULTIPLY, (a, b)), nonnegative=nonnegative)

    def invert(self, a: int) -> int:
        if not a:
            raise division_by_zero()
        if x := self.number(a):
            return self.constant(1 / x)
        return sign_of(a) * self._step(Step(INVERT, (abs(a),)))

    def divide(self, a: int, b: int) -> int:
        return self.multiply(a, self.invert(b))

    def total(self, values: Iterable[int]) -> int:
        return reduce(self.add, values, 0)

    def product(self, values: Iterable[int]) -> int:
        return reduce(self.multiply, values, self.one)

    def scaled(self, number: Fraction | int, a: int) -> int:
        return self.multiply(self.constant(number), a)

    def power(self, a: int, count: int) -> int:
        if count <= 1:
            return a if count == 1 else self.invert(self.power(a, -count)) if count else self.one
        half = self.power(a, count // 2)
        return self.product((half, half, *[a] * (count % 2)))

    def call(self, operation: str, *operands: int) -> int:
        return self._step(Step(operation, operands), nonnegative=operation in ("sqrt", "fabs"))

    def branch(self, test: int, yes: int, no: int) -> int:
        return yes if yes == no else self.call(BRANCH, test, yes, no)

    def copied(self, step: Step, operands: Sequence[int]) -> int:
        """A step of another graph, on values of this one."""
        if step.operation == CONSTANT:
            return self.constant(step.data)
        if step.operation == INPUT:
            return self._step(step)
        if step.operation == INVERT:
            return self.invert(*operands)
        if step.operation in (ADD, MULTIPLY):
            return (self.add if step.operation == ADD else self.multiply)(*operands)
        return self.call(step.operation, *operands)


class Program:
    """The steps that some results need, in order, with how often each is used."""

    def __init__(self, graph: Graph, results: Sequence[int]) -> None:
        self.graph, self.steps, self.results = graph, graph.steps, list(results)
        self.uses = Counter(map(abs, results))
        for index in range(len(self.steps) - 1, 0, -1):
            if index in self.uses:
                for operand in self.steps[index].operands:
                    self.uses[abs(operand)] += 1
        self.order = sorted(self.uses)

    def divisor_of(self, index: int) -> int | None:
        """The factor of a product that is a reciprocal used nowhere else, so a division."""
        step = self.steps[index]
        factors = step.operands if step.operation == MULTIPLY else ()
        lone = (
            x for x in factors if x > 0 and self.steps[x].operation == INVERT and self.uses[x] == 1
        )
        return next(lone, None)

    def operations(self) -> int:
        """Sums, products, divisions, tests and calls, in all branches."""
        return sum(
            self.steps[x].operation not in (CONSTANT, INPUT, BRANCH) and not self.divisor_of(x)
            for x in self.order
        )

    def cost(self) -> int:
        """The operations and the changes of sign."""
        steps = [self.steps[index] for index in self.order]
        used = {
            *self.results,
            *(x for step in steps if step.operation != ADD for x in step.operands),
        }
        return self.operations() + sum(x < 0 and self.graph.number(x) is None for x in used)
