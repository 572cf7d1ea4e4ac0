"""What the library does about an error: it takes a fix-up, and with extended error handling counts and prints it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from fortran_batch.machines.format_rules import Message
from fortran_batch.machines.indicators import ArithmeticFault, Complaint, Indicators, Trouble, UnitErrors
from fortran_batch.machines.system360 import complaints
from fortran_batch.machines.system360.messages import message

_NUMBERS = range(207, 302)
# A limit is held in a byte, and a greater one means none. A count is held in 9 bits.
_GREATEST_LIMIT, _GREATEST_COUNT = 255, 511
# For this error ERRSET's last argument is a choice of carriage control, and not the end of a range.
_END_OF_RECORD = 212
_RANGE_TROUBLES = {Trouble.OVERFLOW, Trouble.UNDERFLOW}
# In the fourth byte of an entry of the option table.
_PRINTS_ALWAYS = 0x04


class Limits(NamedTuple):
    # The error that brings the count to this ends the job.
    allowed: float = 10
    printed: float = 5


class FixUps(Indicators):
    """Every error is mended without a word."""

    unit_errors = UnitErrors(short_record=Message(), bad_unit=Message(), bad_record=Message())

    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        if complaint.trouble in _RANGE_TROUBLES:
            # OVERFL has one indicator, which remembers the later of the two.
            self.lit -= _RANGE_TROUBLES - {complaint.trouble}
        return ()

    def overflow_code(self) -> int:
        return 3 if self.test(Trouble.UNDERFLOW) else super().overflow_code()


class ExtendedErrorHandling(FixUps):
    """Tracebacks are left out, since they are mostly addresses."""

    unit_errors = UnitErrors(
        short_record=Message(("0IHC213I IBCOM - UNFORMATTED READ, END OF RECORD ON UNIT {unit:4}",), 213),
        end_of_file=Message(("0IHC217I FIOCS - END OF DATA SET ON UNIT {unit:4}",), 217),
        undefined_file=Message(("0IHC219I FIOCS - MISSING DD CARD FOR FT{unit:02}F{file:03}",), 219),
        bad_unit=Message(("0IHC220I FIOCS - UNIT NUMBER OUT OF RANGE. UNIT = {unit:4}",), 220),
        bad_record=Message(("0IHC232I DIOCS - RECORD NUMBER {record:5} OUT OF RANGE ON UNIT {unit:3}",), 232),
    )

    def __init__(self) -> None:
        super().__init__()
        self.counts: Counter[int] = Counter()
        self.limits = {208: Limits(inf), 215: Limits(inf), 217: Limits(1)}

    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        super().lines_for(complaint, words)
        if not (number := complaint.number):
            return complaint.lines
        self.counts[number] += 1
        count, limits = self.counts[number], self.limits.get(number, Limits())
        if limits.printed < count < limits.allowed:
            return ()
        lines = complaint.lines or message(number, words)
        if count < limits.allowed:
            return (*lines, "0STANDARD FIXUP TAKEN , EXECUTION CONTINUING")
        ending = f"0IHC900I EXECUTION TERMINATING DUE TO ERROR COUNT FOR ERROR NUMBER {number:4d}"
        why = f"which brought error IHC{number}I to its limit of {limits.allowed}, and so ended a job"
        raise ArithmeticFault(complaint.trouble, (ending, *lines), why)

    def closing_lines(self) -> Sequence[str]:
        rows = [
            f"0{number:37d}{min(count, _GREATEST_COUNT):15d}{' OR OVER' * (count >= _GREATEST_COUNT)}"
            for number, count in sorted(self.counts.items(), reverse=True)
        ]
        return ("1SUMMARY OF ERRORS FOR THIS JOB   ERROR NUMBER   NUMBER OF ERRORS", *rows) if rows else ()

    def errset(
        self, number: int, allowed: int = 0, printed: int = 0, traceback: int = 0, user_exit: int = 0, last: int = 0
    ) -> None:
        """CALL ERRSET, for the errors from `number` to `last`. A zero changes nothing; a negative `printed` silences.

        We print no traceback and call no routine of the user's, so those two arguments have no effect.
        """
        last = number if number == _END_OF_RECORD else max(number, last)
        for each in _NUMBERS:
            if number <= each <= last:
                limits = self.limits.get(each, Limits())
                self.limits[each] = Limits(
                    _limit(allowed) if allowed > 0 else limits.allowed, _limit(printed) if printed else limits.printed
                )

    def silenced(self) -> set[Trouble]:
        """The troubles of which the program has asked to hear nothing."""
        numbered = (each for each in vars(complaints).values() if isinstance(each, Complaint))
        return {each.trouble for each in numbered if self.limits.get(each.number, Limits()).printed < 1}

    def errsav(self, number: int) -> bytes:
        """The error's entry in the option table: its two limits, its count and its options. The rest is an address."""
        allowed, printed = self.limits.get(number, Limits())
        limits = (int(limit) if 0 < limit < inf else 0 for limit in (allowed, printed))
        return bytes([*limits, self.counts[number] % 256, _PRINTS_ALWAYS * (printed == inf), 0, 0, 0, 1])

    def errstr(self, number: int, entry: bytes) -> None:
        """Take the limits from such an entry. The count goes on, so that the summary is of the whole job."""
        self.limits[number] = Limits(entry[0] or inf, inf if entry[3] & _PRINTS_ALWAYS else entry[1])


def _limit(asked: int) -> float:
    return inf if asked > _GREATEST_LIMIT else asked
