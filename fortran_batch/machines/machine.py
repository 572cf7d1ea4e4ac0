"""Everything in which one machine, with its library, differs from another."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.format_rules import FormatRules
from fortran_batch.machines.indicators import Indicators
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.storage import Kind, Storage

if TYPE_CHECKING:
    from fortran_batch.machines.wordcode.operations import Operations


class Machine(NamedTuple):
    name: str
    indicators: Indicators
    single: Arithmetic
    double: Arithmetic
    integers: Integers
    storage: Storage
    conversion: Conversion
    # Loads the operations that compiled code uses, which a built-in program's start-up need not pay for.
    operations: Callable[[], Operations]
    format_rules: FormatRules = FormatRules()
    # A single-precision constant assigned to a double keeps all its digits.
    widens_constants: bool = False
    # The built-in programs' defects are replayed, each with a warning.
    replays_defects: bool = True
    # They refuse what their arrays could not hold.
    keeps_size_limits: bool = True
    # They solve by the most accurate method that we have, in place of their own.
    solves_accurately: bool = False
    # Trouble gives an infinity or NaN, which can be stored and printed.
    has_infinities: bool = False

    def arithmetic(self, kind: Kind) -> Arithmetic:
        return self.double if kind is Kind.DOUBLE else self.single
