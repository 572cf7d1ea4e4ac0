"""IBM's extended error handling: each numbered error is counted, printed the first few times, mended, and summed up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from fortran_batch.machines.indicators import ArithmeticFault, Complaint, Indicators, Trouble
from fortran_batch.machines.system360.messages import message

_NUMBERS = range(207, 302)
# A limit is held in a byte, and a greater one means none. A count is held in 9 bits.
_GREATEST_LIMIT, _GREATEST_COUNT = 255, 511
# For this error ERRSET's last argument is a choice of carriage control, and not the end of a range.
_END_OF_RECORD = 212
_RANGE_TROUBLES = {Trouble.OVERFLOW, Trouble.UNDERFLOW}


class Limits(NamedTuple):
    # The error that brings the count to this ends the job.
    allowed: float = 10
    printed: float = 5


class ExtendedErrorHandling(Indicators):
    """Tracebacks are left out, since they are mostly addresses."""

    def __init__(self) -> None:
        super().__init__()
        self.counts: Counter[int] = Counter()
        self.limits = {208: Limits(inf), 215: Limits(inf), 217: Limits(1)}

    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        number = complaint.number
        if not number:
            return complaint.lines
        if complaint.trouble in _RANGE_TROUBLES:
            # OVERFL has one indicator, which remembers the later of the two.
            self.lit -= _RANGE_TROUBLES - {complaint.trouble}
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


def _limit(asked: int) -> float:
    return inf if asked > _GREATEST_LIMIT else asked
