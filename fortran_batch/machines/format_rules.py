"""How one run-time library's FORMAT differs from another's."""

from __future__ import annotations

from typing import Literal, NamedTuple

# How NAMELIST output is laid out. "run-on": `&NAME`, then items of fixed widths, one straight after another.
# "columns": `$NAME`, then each name on a line of its own, with its values in columns. "trimmed": the same,
# with each value as short as it can be.
NamelistStyle = Literal["run-on", "columns", "trimmed"]


class Message(NamedTuple):
    """What the library printed, with blanks to fill in; and the error's number, if it kept a count."""

    lines: tuple[str, ...] = ()
    number: int = 0


class FormatRules(NamedTuple):
    """How the library scans a FORMAT and a card. The defaults are the standard's."""

    line_width: int = 1024
    # Where list-directed and NAMELIST output begin a new record.
    printer_width: int = 133
    refused_descriptors: str = ""
    # A group that holds a group is not repeated, and reversion goes to the last group opened.
    one_group_level: bool = False
    drops_empty_last_record: bool = False
    # On output, X wipes out what a T has moved back over.
    skip_writes_blanks: bool = False

    exponent_letters: str = "ED"
    # The fields whose input a scale factor changes.
    scaled_input: str = "FEDG"
    # A point in an integer is passed over, and of several points in a real the last one counts.
    forgives_points: bool = False
    # Every sign before the first digit or point is the number's and every later one the exponent's. Any minus wins.
    gathers_signs: bool = False
    # An integer that has wrapped round is still negative if it had a minus sign.
    minus_outlasts_wrapping: bool = False
    # The characters that make a zero minus zero when they open its field.
    minus_zero_openers: str = "-"
    blank_is_minus_zero: str = ""
    # In an O field a minus sign stands for the word's top bit. Otherwise it complements the word, and is never printed.
    octal_sign_is_top_bit: bool = True
    # A pattern for what may stand before the T or F of a logical field.
    logical_prefix: str = " *"

    survives_illegal_character: bool = False
    # Each illegal character has a message, which shows the card with the earlier ones made zeros.
    mends_card: bool = False
    # {card} is the card, {letter} the descriptor, {character} the culprit and {substitute} what was taken for it.
    illegal_character: Message = Message()
    illegal_hexadecimal: Message = Message()
    out_of_range: Message = Message()
    # With this, passing the end of {unit}'s record is survived: output goes on in a new one, and input stops.
    end_of_record: Message | None = None
    # With this, a bad {character} in a FORMAT that was read at run time acts as the closing parenthesis.
    bad_descriptor: Message | None = None
    bad_format_lines: tuple[str, ...] = ()

    # The digits shown of a REAL and a DOUBLE that have no FORMAT. None: enough to read them back.
    free_digits: tuple[int, int] | None = None
    # List-directed values have no padding, and reals no needless zeros.
    trims_lists: bool = False
    namelist_style: NamelistStyle = "run-on"
    namelist_ignores_column_one: bool = True
    # A group whose name starts in any other column is passed over.
    namelist_opens_in_column_two: bool = False
    # A value is read as a field that reaches to its comma, so blanks are zeros and a point is illegal in an integer.
    namelist_values_are_fields: bool = False
    # With this, an unknown {name} on a {card} ends the READ, and not the job.
    unknown_name: Message | None = None
