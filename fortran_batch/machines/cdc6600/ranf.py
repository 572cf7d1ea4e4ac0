"""RANF, a multiplicative generator modulo 2**48. A seed is odd, so 0 can stand for the one that a job starts with."""

from __future__ import annotations

from fortran_batch.machines.cdc6600.floating import normalise
from fortran_batch.machines.cdc6600.words import BIAS, COEFFICIENT, magnitude, packed, test
from fortran_batch.machines.wordcode import Operation, inline, wrapped

_MULTIPLIER = 44485709377909
_FIRST_SEED = 0o1274321477413155


@inline
def _meant(seed: int) -> int:
    return seed & COEFFICIENT or _FIRST_SEED


def random_next(seed: int) -> int:
    return wrapped(_meant(seed) * _MULTIPLIER) & COEFFICIENT


def random_real(seed: int) -> int:
    """What RANF returns, once it has gone on to this seed."""
    return normalise(random_word(seed))


def random_seed(word: int) -> int:
    """The seed that RANSET makes of its argument."""
    return magnitude(word) & COEFFICIENT | 1 if test(word) else 0


def random_word(seed: int) -> int:
    """What RANGET stores. It is not normalised, so that RANSET makes the same seed of it."""
    return packed(0, BIAS - 48, _meant(seed))


RANDOM: dict[str, Operation] = {
    operation.__name__: operation for operation in (random_next, random_real, random_seed, random_word)
}
