"""The IBM System/370 with a later library, which converts by rounding and prints no message for an error."""

from __future__ import annotations

from typing import Any

from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.format_rules import FormatRules, Message
from fortran_batch.machines.machine import Machine
from fortran_batch.machines.system360.errors import FixUps
from fortran_batch.machines.system360.floating import SHORT
from fortran_batch.machines.system360.format_rules import SYSTEM_360
from fortran_batch.machines.system360.values import SHORT_WORDS, Short, exact_rule, hardware
from fortran_batch.machines.wordcode.values import by_values

_SILENT: dict[str, Any] = {name: Message() for name, rule in SYSTEM_360._asdict().items() if isinstance(rule, Message)}
# A long line is not broken, and a number with no FORMAT has all the digits that this conversion can give.
_RULES = SYSTEM_360._replace(**_SILENT)._replace(line_width=FormatRules().line_width, free_digits=None)


def build() -> Machine:
    indicators = FixUps()
    # The built-in programs' stored listings have the nearest short root, which SQRT misses about one time in 30.
    single = Short(indicators, by_values(exact_rule(SHORT, indicators).sqrt, SHORT_WORDS))
    machine = hardware("ibm370", indicators, Conversion())
    return machine._replace(single=single, format_rules=_RULES, widens_constants=True)
