"""How the library of FORTRAN G and H scanned a FORMAT and a card."""

from __future__ import annotations

from fortran_batch.machines.format_rules import FormatRules, Message

SYSTEM_360 = FormatRules(
    line_width=133,
    skip_writes_blanks=True,
    gathers_signs=True,
    minus_outlasts_wrapping=True,
    logical_prefix="[^TF]*",
    survives_illegal_character=True,
    mends_card=True,
    illegal_character=Message(("0IHC215I CONVERT - ILLEGAL   DECIMAL   CHARACTER {character}", "0{card}"), 215),
    # Only this one's number was recorded. Its words fill the gap that 215 leaves round DECIMAL.
    illegal_hexadecimal=Message(("0IHC225I CONVERT - ILLEGAL HEXADECIMAL CHARACTER {character}", "0{card}"), 225),
    end_of_record=Message(("0IHC212I IBCOM - FORMATTED I/O, END OF RECORD ON UNIT {unit:4}",), 212),
    bad_descriptor=Message(("0IHC211I IBCOM - ILLEGAL VARIABLE FORMAT CHARACTER SPECIFIED {character}",), 211),
    free_digits=(8, 16),
    namelist_opens_in_column_two=True,
    namelist_values_are_fields=True,
    unknown_name=Message(("0IHC222I NAMEL - NAME NOT IN NAMELIST DICTIONARY. NAME={name:>8}", "0{card}"), 222),
)
