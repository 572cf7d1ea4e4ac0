"""A listing's line as numbers and words. Period numbers have blanks in them, and need none between them."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Literal, NamedTuple

# An exponent has two digits unless a third cannot be the start of the next number.
_EXPONENT = r"[EDed](?:[-+ ][0-9]{2}|[0-9]{2})(?:[0-9](?![0-9.]))?|[EDed][-+]?[0-9]|[-+][0-9]{2,3}(?![0-9.])"
_REAL = rf"(?P<mantissa>[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[EDed][-+][0-9])))(?P<exponent>{_EXPONENT})?"
_TOKEN = re.compile(rf"{_REAL}|(?P<integer>(?:(?<![A-Za-z])[-+])?[0-9]+)|[^\W\d]+|\S")
_RUN_ON = re.compile(r"(?:\.[0-9]*)*\.([0-9]+)")
_LONGEST_NUMBER = 400


class Token(NamedTuple):
    kind: Literal["real", "integer", "text"]
    text: str
    start: int
    # For a real: where its exponent begins, from its start.
    mantissa_length: int = 0

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def value(self) -> Decimal:
        if self.kind == "integer":
            return Decimal(self.text)
        exponent = self.text[self.mantissa_length :].lstrip("EDed ")
        return Decimal(f"{self.text[: self.mantissa_length]}E{exponent or 0}")

    @property
    def last_place(self) -> int:
        """The power of ten of the last digit."""
        return int(self.value.as_tuple().exponent)


def tokens(line: str, start: int = 0) -> list[Token]:
    found = []
    while match := _TOKEN.search(line, start):
        first, start = match.span()
        if not (match["mantissa"] or match["integer"]) or start - first > _LONGEST_NUMBER:
            found.append(Token("text", match[0], first))
        elif match["integer"]:
            found.append(Token("integer", match[0], first))
        else:
            # Full F fields run together; each is taken to have as many decimals as the last.
            if not match["exponent"] and "." in match[0] and (run_on := _RUN_ON.match(line, start)):
                start = min(start, line.index(".", first) + 1 + len(run_on[1]))
            found.append(Token("real", line[first:start], first, min(start, match.end("mantissa")) - first))
    return found
