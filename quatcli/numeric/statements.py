"""A program as assignments in one language, with a branch's steps inside its `if`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from quatcli.numeric.graph import ADD, BRANCH, CONSTANT, INPUT, INVERT, MULTIPLY, TESTS, Program
from quatcli.numeric.languages import Language

_SUM, _PRODUCT, _ATOM = range(3)
_LONGEST_INLINED = 40  # Characters.

# The tests that must hold for a step to run; a negative one must fail.
Guard = tuple[int, ...]


class _Text(NamedTuple):
    text: str
    level: int = _ATOM

    def within(self, need: int) -> str:
        return self.text if self.level >= need else f"({self.text})"


def _common(a: Guard, b: Guard) -> Guard:
    return a[: next((at for at, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), len(b))]


def _guards(program: Program) -> dict[int, Guard]:
    guards: dict[int, Guard] = {abs(x): () for x in program.results}
    for index in reversed(program.order):
        operation, operands, _ = program.steps[index]
        for at, operand in enumerate(map(abs, operands)):
            guard = guards[index]
            if operation == BRANCH and at and operands[0] not in map(abs, guard):
                guard += (operands[0] if at == 1 else -operands[0],)
            guards[operand] = _common(guards.get(operand, guard), guard)
    return guards


class Body:
    """`lines` compute the temporaries; `results` are then expressions in those.

    `variables` are the temporaries: the name, whether it is a test, whether an `if` sets it.
    """

    def __init__(
        self,
        program: Program,
        language: Language,
        inputs: Sequence[str],
        fresh: Callable[[], str],
        *,
        inline_all: bool = False,
    ) -> None:
        self.program, self.language, self.inputs = program, language, inputs
        self._fresh, self._inline_all = fresh, inline_all
        self.variables: list[tuple[str, bool, bool]] = []
        self.lines: list[str] = []
        self._texts: dict[int, _Text] = {}
        self._open: Guard = ()
        self._in_else: set[int] = set()  # By depth.
        guards = _guards(program)
        steps = program.steps
        self._tests = {steps[x].operands[0] for x in guards if steps[x].operation == BRANCH}
        for index in self._scheduled(guards):
            self._write(index, guards[index])
        self._enter(())
        self.results = [self._value(x).text for x in program.results]

    def _scheduled(self, guards: dict[int, Guard]) -> list[int]:
        """Each step after its operands and its guard's tests, a branch's steps side by side."""
        done: dict[int, None] = {}
        for root in (x for x in self.program.order if not guards[x]):
            stack = [root]
            while stack:
                needed = map(abs, (*guards[stack[-1]], *self.program.steps[stack[-1]].operands))
                if (waiting := next((x for x in needed if x not in done), None)) is None:
                    done[stack.pop()] = None
                else:
                    stack.append(waiting)
        return list(done)

    def _value(self, value: int) -> _Text:
        known = self._texts[abs(value)]
        return known if value >= 0 else _Text("-" + known.within(_PRODUCT), _SUM)

    def _expression(self, index: int) -> _Text:
        language, (operation, operands, data) = self.language, self.program.steps[index]
        if operation in (CONSTANT, INPUT):
            return _Text(self.inputs[int(data)] if operation == INPUT else language.number(data))
        if operation == ADD:
            a, b = self._value(operands[0]), self._value(abs(operands[1]))
            return _Text(f"{a.text} {'-' if operands[1] < 0 else '+'} {b.within(_PRODUCT)}", _SUM)
        parts = [self._value(x) for x in operands]
        if operation == INVERT:
            return _Text(f"{language.number(1)}/{parts[0].within(_ATOM)}", _PRODUCT)
        if operation != MULTIPLY:
            text = language.call(operation, [part.text for part in parts])
            return _Text(text)
        if (divisor := self.program.divisor_of(index)) is not None:
            top = parts[operands[0] == divisor]
            bottom = self._value(self.program.steps[divisor].operands[0])
            return _Text(f"{top.within(_PRODUCT)}/{bottom.within(_ATOM)}", _PRODUCT)
        if parts[0].level == _ATOM and parts[1].level == _PRODUCT:
            parts.reverse()
        return _Text(f"{parts[0].within(_PRODUCT)}*{parts[1].within(_ATOM)}", _PRODUCT)

    def _write(self, index: int, guard: Guard) -> None:
        operation, operands, _ = self.program.steps[index]
        if operation == BRANCH:
            target = self._declare(index, guarded=True)
            test = self._texts[operands[0]].text
            for side, value in zip((operands[0], -operands[0]), operands[1:], strict=True):
                if -side not in guard:
                    self._enter(guard if side in guard else (*guard, side))
                    chosen = self._value(value).text
                    self._emit(self.language.chosen(target, chosen, test, holds=side > 0))
            return
        self._texts[index] = text = self._expression(index)
        is_lone = self.program.uses[index] == 1 or self._inline_all
        fits = operation == INVERT or len(text.text) <= _LONGEST_INLINED * (
            1 + 50 * self._inline_all
        )
        if operands and (index in self._tests or not (is_lone and fits)):
            self._enter(guard)
            target = self._declare(index, guarded=bool(guard))
            is_test = operation in TESTS
            self._emit(self.language.assign(target, text.text, new=not guard, is_test=is_test))

    def _declare(self, index: int, *, guarded: bool) -> str:
        self._texts[index] = _Text(target := self._fresh())
        self.variables.append((target, self.program.steps[index].operation in TESTS, guarded))
        return target

    def _emit(self, line: str) -> None:
        if line:
            self.lines.append("    " * len(self._open) + line)

    def _enter(self, guard: Guard) -> None:
        while self._open != guard[: len(self._open)]:
            last, self._open = self._open[-1], self._open[:-1]
            is_opposite = (*self._open, -last) == guard[: len(self._open) + 1]
            if self.language.otherwise and is_opposite and len(self._open) not in self._in_else:
                self._in_else.add(len(self._open))
                self._emit(self.language.otherwise)
                self._open += (-last,)
            else:
                self._in_else.discard(len(self._open))
                self._emit(self.language.end)
        for test in guard[len(self._open) :]:
            self._emit(self.language.begin(self._texts[abs(test)].text, holds=test > 0))
            self._open += (test,)
