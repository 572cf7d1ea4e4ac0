"""What a READ or WRITE has to tell the user, and what the library printed about it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fortran_batch.diagnostics import Diagnostic
from fortran_batch.machines.format_rules import Message
from fortran_batch.machines.indicators import ArithmeticFault, Complaint, Trouble
from fortran_batch.machines.machine import Machine


class Finding(NamedTuple):
    """Something to tell the user, with what the library printed about it. An error ends the job."""

    diagnostic: Diagnostic
    lines: tuple[str, ...] = ()


Report: TypeAlias = Callable[[Finding], None]


def library_lines(machine: Machine, message: Message, cause: str, **blanks: object) -> tuple[str, ...]:
    """A library that counts its errors may add to the lines, silence them, or end the job."""
    lines = tuple(line.format(**blanks) for line in message.lines)
    if not message.number:
        return lines
    try:
        return tuple(machine.indicators.lines_for(Complaint(Trouble.BAD_ARGUMENT, lines, message.number), ()))
    except ArithmeticFault as fault:
        # Its own words are about arithmetic.
        fault.args = (cause,)
        raise
