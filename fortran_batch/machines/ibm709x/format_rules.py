"""How the two libraries scanned a FORMAT and a card."""

from __future__ import annotations

from fortran_batch.machines.format_rules import FormatRules, Message

_TERMINATED = "0EXECUTION TERMINATED BY EXEM."

FORTRAN_II = FormatRules(
    line_width=132,
    printer_width=132,
    refused_descriptors="LD",
    exponent_letters="E",
    scaled_input="F",
    forgives_points=True,
    minus_zero_openers="-.E",
    blank_is_minus_zero="IFEDG",
    one_group_level=True,
    drops_empty_last_record=True,
    illegal_character=Message(("0     {card}", "0ILLEGAL CHARACTER IN DATA ABOVE OR BAD FORMAT.", _TERMINATED)),
    bad_format_lines=("0ILLEGAL CHARACTER IN FORMAT STATEMENT.", _TERMINATED),
    free_digits=(8, 8),
    namelist_style="columns",
)


FORTRAN_IV = FormatRules(
    line_width=133,
    scaled_input="F",
    blank_is_minus_zero="IFEDGO",
    survives_illegal_character=True,
    illegal_character=Message(
        (
            "0ILLEGAL CHAR(S) FOR {letter} CONVERSION IN DATA BELOW OR BAD FORMAT",
            "0     {card}",
            "0TREAT ILLEGAL CHARACTER(S) AS {substitute}",
        )
    ),
    out_of_range=Message(
        (
            "0INPUT DATA NOT WITHIN PERMISSIBLE RANGE OF FLOATING POINT NUMBERS",
            "0READING OF INPUT DATA CONTINUES",
        )
    ),
    bad_format_lines=("0EXECUTION TERMINATED.",),
    free_digits=(8, 16),
    namelist_style="columns",
)
