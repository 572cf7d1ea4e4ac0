"""Word code: the subset of Python in which a machine's operations are written, once.

Python calls such a function as it stands, and `fortran.native.translator` turns it into WebAssembly.

- Values are ints, floats, truth values and tuples of those. **Every int, intermediate ones too, must fit 64 bits
  with a sign**; the primitives below serve where one would not. A word of 64 bits is held with a sign, and any shorter
  one without.
- Statements are assignment, `if`, `while`, `for` over a `range` or a `Table`, `break`, `continue` and `return`.
  Operators mean what they do in Python, but `/` is for floats only, and `**` for constants only.
- It may call other word code, though not itself; this module's primitives; `math.sqrt`, `math.copysign`; and `abs`,
  `min`, `max`, `divmod`, `int`, `float` and `bool`.
- A global or enclosing name is a constant. A function, `Table` or `Complaint` may be passed as an argument, but
  not chosen at run time or assigned.
- A job can hand it any word at all, text and unnormalised numbers included. It must still end, divide by no zero,
  shift by no negative count, and return a word of the right width.
"""

from __future__ import annotations

import struct
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeVar

from fortran_batch.machines.indicators import Complaint, Trouble

Pair: TypeAlias = tuple[int, int]
# One operation on words: see `operations` for their names and arguments.
Operation: TypeAlias = Callable[..., Any]
_Function = TypeVar("_Function", bound=Operation)
_Entry = TypeVar("_Entry")

_SIGN, _RANGE = 1 << 63, 1 << 64
_FLOAT, _WORD = struct.Struct("<d"), struct.Struct("<q")

# Who hears `signal` while Python runs word code. Whoever calls word code sets it.
listener: ContextVar[Callable[..., None]] = ContextVar("listener")


class Table(tuple[_Entry, ...]):
    """Constants to index or loop over. A plain tuple is one value of several words."""


class InPython:
    """An operation that compiled code calls back for, being rare or too wide for word code."""

    def __init__(self, function: Operation, results: int = 1):
        """Its operands are all of one shape. It returns an int if `results` is 1, or else a tuple of so many."""
        self.function = function
        self.results = results

    def __call__(self, *operands: Any) -> Any:
        return self.function(*operands)


def inline(function: _Function) -> _Function:
    """Have WebAssembly copy this function into its callers. For short ones, and the usual path of hot ones."""
    function.is_inline = True  # type: ignore[attr-defined]
    return function


def signal(what: Trouble | Complaint, a: int = 0, b: int = 0, c: int = 0) -> None:
    """Report a trouble, with any words that its message shows. The caller goes on, and returns the fix-up."""
    listener.get()(what, a, b, c)


def wrapped(integer: int) -> int:
    """The low 64 bits, with a sign. In word code it may hold any sum, product or left shift, however long."""
    return (integer + _SIGN) % _RANGE - _SIGN


def unsigned_shift(word: int, count: int) -> int:
    """A right shift of all 64 bits that brings in zeros, by 1 to 63 places."""
    return word % _RANGE >> count


def bit_length(magnitude: int) -> int:
    return magnitude.bit_length()


def multiply_wide(a: int, b: int, shift: int) -> Pair:
    """`divmod(a * b, 2**shift)`, for a shift of 1 to 63. The product may have 127 bits."""
    return divmod(a * b, 1 << shift)


def divide_wide(high: int, shift: int, low: int, divisor: int) -> Pair:
    """`divmod((high << shift) + low, divisor)`, for a shift of 1 to 63. None is negative, and the quotient fits."""
    return divmod((high << shift) + low, divisor)


def as_float(word: int) -> float:
    """The IEEE double that has these bits."""
    value: float = _FLOAT.unpack(_WORD.pack(word))[0]
    return value


def as_word(value: float) -> int:
    word: int = _WORD.unpack(_FLOAT.pack(value))[0]
    return word
