"""How one run-time library's FORMAT differs from another's."""

from __future__ import annotations

from typing import NamedTuple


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
    logical_may_open_with_point: bool = False
    survives_illegal_character: bool = False
    # What the library printed. {card} is the card, {letter} the descriptor, {substitute} what it took.
    illegal_character_lines: tuple[str, ...] = ()
    out_of_range_lines: tuple[str, ...] = ()
    bad_format_lines: tuple[str, ...] = ()
