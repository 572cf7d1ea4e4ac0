"""Everything in which one machine, with its compiler and library, differs from another."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from fortran_batch.machines.arithmetic import Arithmetic
from fortran_batch.machines.conversion import Conversion
from fortran_batch.machines.indicators import Indicators, Trouble
from fortran_batch.machines.integers import Integers
from fortran_batch.machines.storage import Kind, Storage

Compiler = Literal["fortran2", "fortran4", "standard"]


class FormatRules(NamedTuple):
    """How the library scans a FORMAT and a card. The defaults are the FORTRAN 66 standard's."""

    line_width: int = 1024
    refused_descriptors: str = ""
    exponent_letters: str = "ED"
    # The fields whose input a scale factor changes.
    scaled_input: str = "FEDG"
    # A point in an integer is passed over, and of several points in a real the last one counts.
    forgives_points: bool = False
    # The characters that make a zero minus zero when they open its field.
    minus_zero_openers: str = "-"
    blank_is_minus_zero: str = ""
    # A group that holds a group is not repeated, and reversion goes to the last group opened.
    one_group_level: bool = False
    drops_empty_last_record: bool = False
    survives_illegal_character: bool = False
    # What the library printed. {card} is the card, {letter} the descriptor, {substitute} what it took.
    illegal_character_lines: tuple[str, ...] = ()
    out_of_range_lines: tuple[str, ...] = ()
    bad_format_lines: tuple[str, ...] = ()


class Machine(NamedTuple):
    name: str
    indicators: Indicators
    single: Arithmetic
    double: Arithmetic
    integers: Integers
    storage: Storage
    conversion: Conversion
    format_rules: FormatRules = FormatRules()
    compiler: Compiler = "standard"
    trouble_lines: Mapping[Trouble, tuple[str, ...]] = {}
    # A single-precision constant assigned to a double keeps all its digits.
    widens_constants: bool = False
    # The programs' defects are mended and their limits lifted.
    mended: bool = False

    def arithmetic(self, kind: Kind) -> Arithmetic:
        return self.double if kind is Kind.DOUBLE else self.single
