"""The work budget: sizes that are refused before the work starts."""

from __future__ import annotations

from contextvars import ContextVar
from typing import NamedTuple

from quatcli.kernel.errors import LimitError


class Limits(NamedTuple):
    integer_digits: int = 10_000_000
    float_digits: int = 1_000_000
    operands: int = 2_000_000
    terms: int = 1_000_000
    recursion: int = 5_000
    output: int = 20_000_000


# Constructors have no session to ask, so a running statement sets its session's limits here.
LIMITS: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039


def _refuse(what: str, limit: int, unit: str) -> LimitError:
    return LimitError(
        "{what} is too large: the limit is {limit} {unit} (see ?limits)",
        what=what,
        limit=limit,
        unit=unit,
    )


def check_bits(bits: float) -> None:
    limit = LIMITS.get().integer_digits
    if bits > limit * 3.33:
        raise _refuse("the integer", limit, "digits")


def check_digits(digits: int) -> None:
    limit = LIMITS.get().float_digits
    if digits > limit:
        raise _refuse("the precision", limit, "digits")


def check_operands(count: int) -> None:
    limit = LIMITS.get().operands
    if count > limit:
        raise _refuse("the result", limit, "operands")


def check_terms(count: int) -> None:
    limit = LIMITS.get().terms
    if count > limit:
        raise _refuse("the expansion", limit, "terms")


class Meter:
    """Counts the terms that one expansion makes, over all its steps. Each counts `weight` times."""

    def __init__(self, weight: int = 1) -> None:
        self.weight = weight
        self.spent = 0

    def charge(self, terms: int) -> None:
        self.spent += terms * self.weight
        check_terms(self.spent)
