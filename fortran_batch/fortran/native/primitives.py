"""Word code's primitives in WebAssembly. `machines.wordcode` says in Python what each does."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

from fortran_batch.machines import wordcode

INT, FLOAT = "i64", "f64"
# A truth value on its way to a test. One that is stored, passed or returned is an INT.
TRUTH = "i32"
# One of those three, or a tuple of types.
Type: TypeAlias = "str | tuple[Type, ...]"


class Primitive(NamedTuple):
    takes: tuple[str, ...]
    gives: Type
    # Instructions that take the arguments from the stack.
    code: str
    # The function that they call, if they do.
    definition: str = ""


# WebAssembly divides towards zero, so where the remainder's sign differs from the divisor's, the quotient goes down.
DIVMOD = """local.set $.high local.tee $.low local.get $.high i64.div_s local.set $.shift
  (local.set $.low (i64.sub (local.get $.low) (i64.mul (local.get $.shift) (local.get $.high))))
  (local.set $.down (i64.shr_s (i64.and (i64.xor (local.get $.low) (local.get $.high))
    (i64.or (local.get $.low) (i64.sub (i64.const 0) (local.get $.low)))) (i64.const 63)))
  (i64.add (local.get $.shift) (local.get $.down))
  (i64.add (local.get $.low) (i64.and (local.get $.down) (local.get $.high)))"""

_MULTIPLY_WIDE = """local.set $.shift i64.mul_wide_s local.set $.high local.set $.low
  (i64.or (i64.shr_u (local.get $.low) (local.get $.shift))
    (i64.shl (local.get $.high) (i64.sub (i64.const 64) (local.get $.shift))))
  (i64.and (local.get $.low) (i64.sub (i64.shl (i64.const 1) (local.get $.shift)) (i64.const 1)))"""

# Long division in two digits of 32 bits, by a divisor scaled so that each digit's first guess is at most 2 too great.
_DIGIT = """(local.set $digit (i64.div_u (local.get $high) (local.get $top)))
  (local.set $rest (i64.sub (local.get $high) (i64.mul (local.get $digit) (local.get $top))))
  (block $right (loop $lower
    (br_if $right (i32.and (i64.lt_u (local.get $digit) (i64.const 0x100000000))
      (i64.le_u (i64.mul (local.get $digit) (i64.and (local.get $divisor) (i64.const 0xffffffff)))
        (i64.or (i64.shl (local.get $rest) (i64.const 32)) (i64.shr_u (local.get $low) (i64.const 32))))))
    (local.set $digit (i64.sub (local.get $digit) (i64.const 1)))
    (local.set $rest (i64.add (local.get $rest) (local.get $top)))
    (br_if $lower (i64.lt_u (local.get $rest) (i64.const 0x100000000)))))
  (local.set $high (i64.sub
    (i64.or (i64.shl (local.get $high) (i64.const 32)) (i64.shr_u (local.get $low) (i64.const 32)))
    (i64.mul (local.get $digit) (local.get $divisor))))
  (local.set $low (i64.shl (local.get $low) (i64.const 32)))
  (local.set $quotient (i64.or (i64.shl (local.get $quotient) (i64.const 32)) (local.get $digit)))"""

_DIVIDE_WIDE = f"""(func $divide_wide (param $high i64) (param $shift i64) (param $low i64) (param $divisor i64)
  (result i64 i64) (local $scale i64) (local $top i64) (local $digit i64) (local $rest i64) (local $quotient i64)
  (i64.add128 (i64.shl (local.get $high) (local.get $shift))
    (i64.shr_u (local.get $high) (i64.sub (i64.const 64) (local.get $shift))) (local.get $low) (i64.const 0))
  local.set $high local.set $low
  (local.set $scale (i64.clz (local.get $divisor)))
  (local.set $divisor (i64.shl (local.get $divisor) (local.get $scale)))
  (local.set $top (i64.shr_u (local.get $divisor) (i64.const 32)))
  (local.set $high (i64.or (i64.shl (local.get $high) (local.get $scale))
    (i64.shr_u (local.get $low) (i64.sub (i64.const 64) (local.get $scale)))))
  (local.set $low (i64.shl (local.get $low) (local.get $scale)))
  {_DIGIT} {_DIGIT}
  (local.get $quotient) (i64.shr_u (local.get $high) (local.get $scale)))"""

# The locals that the primitives work in, which every function declares.
SCRATCH = {"$.low": INT, "$.high": INT, "$.shift": INT, "$.down": INT}
_BOTH = "local.set $.high local.tee $.low local.get $.high local.get $.low local.get $.high"
_ABS = "local.set $.low (i64.sub (i64.const 0) (local.get $.low)) local.get $.low local.get $.low i64.const 0"

# By the Python function. Of several, the first that takes the arguments' types serves.
PRIMITIVES: dict[Any, tuple[Primitive, ...]] = {
    wordcode.wrapped: (Primitive((INT,), INT, ""),),
    wordcode.unsigned_shift: (Primitive((INT, INT), INT, "i64.shr_u"),),
    wordcode.bit_length: (Primitive((INT,), INT, "i64.clz local.set $.low i64.const 64 local.get $.low i64.sub"),),
    wordcode.multiply_wide: (Primitive((INT, INT, INT), (INT, INT), _MULTIPLY_WIDE),),
    wordcode.divide_wide: (Primitive((INT,) * 4, (INT, INT), "call $divide_wide", _DIVIDE_WIDE),),
    wordcode.as_float: (Primitive((INT,), FLOAT, "f64.reinterpret_i64"),),
    wordcode.as_word: (Primitive((FLOAT,), INT, "i64.reinterpret_f64"),),
    divmod: (Primitive((INT, INT), (INT, INT), DIVMOD),),
    abs: (Primitive((INT,), INT, f"{_ABS} i64.lt_s select"), Primitive((FLOAT,), FLOAT, "f64.abs")),
    min: (Primitive((INT, INT), INT, f"{_BOTH} i64.lt_s select"),),
    max: (Primitive((INT, INT), INT, f"{_BOTH} i64.gt_s select"),),
    int: (Primitive((INT,), INT, ""), Primitive((FLOAT,), INT, "i64.trunc_sat_f64_s")),
    float: (Primitive((INT,), FLOAT, "f64.convert_i64_s"), Primitive((FLOAT,), FLOAT, "")),
    bool: (Primitive((INT,), TRUTH, "i64.const 0 i64.ne"),),
    math.sqrt: (Primitive((FLOAT,), FLOAT, "f64.sqrt"),),
    math.copysign: (Primitive((FLOAT, FLOAT), FLOAT, "f64.copysign"),),
}


def flat(kind: Type) -> list[str]:
    return [kind] if isinstance(kind, str) else [part for inner in kind for part in flat(inner)]
