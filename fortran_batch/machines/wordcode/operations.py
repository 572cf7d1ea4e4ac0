"""What compiled code asks of a machine: a table of operations for each kind of value, by name.

A value is a word, or a pair of words for a double that takes two; a complex one is a pair of those, real part first.
A *plain* integer is the host's own.

| Kinds | Names |
|---|---|
| all | `add`, `subtract`, `multiply`, `divide`, `negate`, `equal` |
| all but complex | `abs`, `sign`, `dim`, `mod`, `max`, `min`, `less`, `less_equal`; `test`: plain -1, 0 or 1 |
| INTEGER | `value` and `word`, to and from plain; `power`; perhaps `held_add`, `held_subtract` and `held_multiply` |
| REAL, DOUBLE | `float` and `fix`, from and to an INTEGER word; `trunc`, `power`, `atan2`, and those of `FUNCTIONS` |
| DOUBLE | `widen` and `shorten`, from and to REAL |
| complex | `abs` (which gives a real), `conjugate`, `power`, `sqrt`, `exp`, `log`, `sin`, `cos` |
| all but INTEGER | `integer_power`, of a value and a plain integer |

A `held_` result stays in an accumulator longer than a word, and goes only to `divide`, as the dividend, or to `test`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from fortran_batch.machines.storage import Kind
from fortran_batch.machines.wordcode import Operation

FUNCTIONS = (
    *("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "cotan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "erf", "erfc", "gamma", "lgamma"),
)

Named: TypeAlias = Mapping[str, Operation]


class Operations(NamedTuple):
    """It has no state, so that one serves every job and its translation can be kept."""

    usual: Mapping[Kind, Named]
    # What a compiler or one of its options, such as M94, puts in place of the usual.
    options: Mapping[str, Mapping[Kind, Named]] = {}

    def find(self, name: str, kind: Kind, options: Iterable[str] = ()) -> Operation | None:
        for tables in (*(self.options.get(option, {}) for option in options), self.usual):
            if name in tables.get(kind, ()):
                return tables[kind][name]
        return None
