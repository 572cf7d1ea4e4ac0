"""How FORTRAN Extended's library scanned a FORMAT and a card.

The NAMELIST layout is from a period listing. The rest is reconstructed, and the words of its messages are not known.
"""

from __future__ import annotations

from fortran_batch.machines.format_rules import FormatRules, Message

FORTRAN_EXTENDED = FormatRules(
    line_width=137,
    printer_width=137,
    blank_is_minus_zero="IFEDGO",
    octal_sign_is_top_bit=False,
    logical_prefix="[ .]*",
    illegal_character=Message(("0{card}",)),
    free_digits=(14, 28),
    trims_lists=True,
    namelist_style="trimmed",
)
