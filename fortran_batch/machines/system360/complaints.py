"""The errors of the processor and of the mathematical library, by IHC number. `errors` has what each printed."""

from __future__ import annotations

from collections.abc import Callable

from fortran_batch.machines.indicators import Complaint, Trouble
from fortran_batch.machines.wordcode import signal

# Program interruptions. Each is signalled with the register, as a long word, and the interruption's code.
OVERFLOW = Complaint(Trouble.OVERFLOW, number=207)
UNDERFLOW = Complaint(Trouble.UNDERFLOW, number=208)
DIVIDE_CHECK = Complaint(Trouble.DIVIDE_CHECK, number=209)
INTEGER_DIVIDE_CODE, OVERFLOW_CODE, UNDERFLOW_CODE, DIVIDE_CODE = 0x9, 0xC, 0xD, 0xF


def _both(trouble: Trouble, short: int, long: int) -> tuple[Complaint, Complaint]:
    return Complaint(trouble, number=short), Complaint(trouble, number=long)


# Zero to a power that is not positive. Each is signalled with the exponent.
INTEGER_ZERO_BASE = Complaint(Trouble.BAD_ARGUMENT, number=241)
ZERO_BASE, LONG_ZERO_BASE = _both(Trouble.BAD_ARGUMENT, 242, 243)
ZERO_TO_REAL, LONG_ZERO_TO_REAL = _both(Trouble.BAD_ARGUMENT, 244, 245)
COMPLEX_ZERO_BASE, LONG_COMPLEX_ZERO_BASE = _both(Trouble.BAD_ARGUMENT, 246, 247)

# Each of these is signalled with the function's argument.
NEGATIVE_ROOT, LONG_NEGATIVE_ROOT = _both(Trouble.NEGATIVE_ROOT, 251, 261)
EXP_RANGE, LONG_EXP_RANGE = _both(Trouble.EXP_OVERFLOW, 252, 262)
LOG_OF_ZERO, LONG_LOG_OF_ZERO = _both(Trouble.LOG_OF_ZERO, 253, 263)
NEGATIVE_LOG, LONG_NEGATIVE_LOG = _both(Trouble.NEGATIVE_LOG, 253, 263)
SINE_RANGE, LONG_SINE_RANGE = _both(Trouble.BAD_ARGUMENT, 254, 264)
NO_ANGLE, LONG_NO_ANGLE = _both(Trouble.BAD_ARGUMENT, 255, 265)
SINH_RANGE, LONG_SINH_RANGE = _both(Trouble.EXP_OVERFLOW, 256, 266)
ARCSINE_RANGE, LONG_ARCSINE_RANGE = _both(Trouble.BAD_ARGUMENT, 257, 267)
TANGENT_RANGE, LONG_TANGENT_RANGE = _both(Trouble.BAD_ARGUMENT, 258, 268)
TANGENT_POLE, LONG_TANGENT_POLE = _both(Trouble.BAD_ARGUMENT, 259, 269)
GAMMA_RANGE, LONG_GAMMA_RANGE = _both(Trouble.BAD_ARGUMENT, 290, 300)
LOG_GAMMA_RANGE, LONG_LOG_GAMMA_RANGE = _both(Trouble.BAD_ARGUMENT, 291, 301)


def zero_base_signal(negative_power: Complaint) -> Callable[[int, bool], None]:
    """Word code that signals one of the errors of a zero base. Our own warning tells a zero exponent apart."""
    zero_power = negative_power._replace(trouble=Trouble.ZERO_TO_ZERO)

    def complain(exponent: int, is_zero: bool) -> None:
        if is_zero:
            signal(zero_power, exponent)
        else:
            signal(negative_power, exponent)

    return complain
