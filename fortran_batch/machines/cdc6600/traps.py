"""What ended a job. All of it is remembered, not recorded.

Making an infinite or indefinite value was harmless, and it could be copied and printed. Using one in a floating-point
operation was fatal. The operations go on as the hardware did with its traps off, and the indicators end the job.
"""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.machines.indicators import ArithmeticFault, Complaint, Indicators, Trouble

# The numbers set these apart from the harmless making of such a value.
INFINITE_OPERAND = Complaint(Trouble.OVERFLOW, number=2)
INDEFINITE_OPERAND = Complaint(Trouble.BAD_ARGUMENT, number=4)

_FATAL = {
    INFINITE_OPERAND: "or a division by zero, had left an infinite value; using it here ended a job",
    INDEFINITE_OPERAND: "or 0/0, had left an indefinite value, or a variable was never set; using it here ended a job",
    Complaint(Trouble.NEGATIVE_ROOT): "which ended a job",
    Complaint(Trouble.NEGATIVE_LOG): "which ended a job",
}


class Traps(Indicators):
    def lines_for(self, complaint: Complaint, words: Sequence[int]) -> Sequence[str]:
        if complaint in _FATAL:
            raise ArithmeticFault(complaint.trouble, (), _FATAL[complaint])
        return complaint.lines
