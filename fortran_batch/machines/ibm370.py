"""The IBM System/370 with a later library, which converts by rounding and prints no message for an error."""

from __future__ import annotations

from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.system360.floating import SHORT
from fortran_batch.machines.system360.values import SHORT_WORDS, Short, exact_rule, hardware
from fortran_batch.machines.wordcode.values import by_values


def build() -> Machine:
    indicators = Indicators(fatal=frozenset({Trouble.OVERFLOW, Trouble.DIVIDE_CHECK}))
    # The built-in programs' stored listings have the nearest short root, which SQRT misses about one time in 30.
    single = Short(indicators, by_values(exact_rule(SHORT, indicators).sqrt, SHORT_WORDS))
    return hardware("ibm370", indicators, Conversion())._replace(single=single, widens_constants=True)
