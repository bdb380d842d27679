"""FLINT's primes, integer lattices and polynomials modulo a prime."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import flint

from quatcli.kernel.errors import LimitError

# FLINT cannot be interrupted, so these keep each call to seconds.
_MOST_PRIME_BITS = 34_000
_MOST_SIEVE_BITS = 200

Sparse = Mapping[tuple[int, ...], int]


def is_prime(n: int) -> bool:
    """By the Baillie-PSW test, to which no exception is known."""
    if n.bit_length() > _MOST_PRIME_BITS:
        raise LimitError("the integer is too large to test: the limit is 10,000 digits")
    return n > 1 and bool(flint.fmpz(n).is_probable_prime())


def prime_factors(n: int) -> dict[int, int]:
    if n.bit_length() > 10 * _MOST_PRIME_BITS:
        raise LimitError("the integer is too large to factor")
    found: dict[int, int] = {}
    for part, count in flint.fmpz(n).factor_smooth(32 if n.bit_length() < 2000 else 15):
        is_done = is_prime(int(part))
        if not is_done and part.bit_length() > _MOST_SIEVE_BITS:
            raise LimitError("the integer is too large to factor: a part of over 60 digits is left")
        for prime, times in [(part, 1)] if is_done else part.factor():
            found[int(prime)] = found.get(int(prime), 0) + int(count * times)
    return found


def hermite_form(rows: Sequence[Sequence[int]]) -> list[list[int]]:
    return [[int(x) for x in row] for row in flint.fmpz_mat([list(r) for r in rows]).hnf().tolist()]


def factor_modulo(poly: Sparse, count: int, prime: int) -> tuple[int, list[tuple[Sparse, int]]]:
    """The polynomial has `count` variables. Gives its leading coefficient and monic factors."""
    ring = flint.fmpz_mod_mpoly_ctx.get(("x", count), modulus=prime)
    lead, factors = ring.from_dict(dict(poly)).factor()
    return int(lead), [
        ({tuple(map(int, powers)): int(c) for powers, c in factor.terms()}, int(times))
        for factor, times in factors
    ]
