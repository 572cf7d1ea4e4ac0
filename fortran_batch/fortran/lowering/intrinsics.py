"""The names of every dialect's built-in and library functions."""

from __future__ import annotations

import re
from typing import NamedTuple

from fortran_batch.machines.storage import Kind

INTEGER, REAL, DOUBLE, COMPLEX, DOUBLE_COMPLEX = Kind.INTEGER, Kind.REAL, Kind.DOUBLE, Kind.COMPLEX, Kind.DOUBLE_COMPLEX
_OF_MANY = ("max", "min", "&", "|", "^")
_OF_TWO = ("mod", "sign", "dim", "atan2", "multiply", "complex")
# The arguments of each operation on a word's bits: W for a word, and N for a count.
BIT_ARGUMENTS = {
    **dict.fromkeys(("logical_shift", "shift_right", "shift", "set_bit", "clear_bit", "get_bit"), "WN"),
    "mask": "N",
    "field": "NNW",
    "bits": "WNN",
}


class Intrinsic(NamedTuple):
    """The operation is done in the arguments' kind, and its value converted to the result's."""

    operation: str
    takes: Kind
    gives: Kind

    @property
    def arity(self) -> int:
        """The fewest arguments that it takes."""
        if self.operation in BIT_ARGUMENTS:
            return len(BIT_ARGUMENTS[self.operation])
        return 2 if self.operation in (*_OF_MANY, *_OF_TWO) else 1

    def accepts(self, count: int) -> bool:
        return count == self.arity or (count > self.arity and self.operation in _OF_MANY)


_NAMES = {
    (REAL, REAL): "abs:ABS,ABSF trunc:AINT,INTF mod:AMOD,MODF max:AMAX1,MAX1F min:AMIN1,MIN1F sign:SIGN,SIGNF "
    "dim:DIM,DIMF sqrt:SQRT,SQRTF exp:EXP,EXPF log:ALOG,LOGF log10:ALOG10,LOG10F,ALOGT sin:SIN,SINF cos:COS,COSF "
    "tan:TAN,TANF cotan:COTAN atan:ATAN,ATANF atan2:ATAN2,ATAN2F asin:ASIN,ARSIN,ASINF acos:ACOS,ARCOS,ACOSF "
    "sinh:SINH,SINHF cosh:COSH,COSHF tanh:TANH,TANHF erf:ERF erfc:ERFC gamma:GAMMA lgamma:ALGAMA any:REAL",
    (DOUBLE, DOUBLE): "abs:DABS trunc:DINT mod:DMOD max:DMAX1 min:DMIN1 sign:DSIGN dim:DDIM sqrt:DSQRT exp:DEXP "
    "log:DLOG log10:DLOG10 sin:DSIN cos:DCOS tan:DTAN cotan:DCOTAN atan:DATAN atan2:DATAN2 asin:DASIN,DARSIN "
    "acos:DACOS,DARCOS sinh:DSINH cosh:DCOSH tanh:DTANH erf:DERF erfc:DERFC gamma:DGAMMA lgamma:DLGAMA "
    "multiply:DPROD any:DREAL",
    (INTEGER, INTEGER): "abs:IABS,XABSF mod:MOD,XMODF max:MAX0,XMAX0F min:MIN0,XMIN0F sign:ISIGN,XSIGNF dim:IDIM,XDIMF",
    (INTEGER, REAL): "same:FLOAT,FLOATF max:AMAX0,MAX0F min:AMIN0,MIN0F",
    (REAL, INTEGER): "same:INT,IFIX,HFIX,XINTF,XFIXF max:MAX1,XMAX1F min:MIN1,XMIN1F",
    (DOUBLE, INTEGER): "same:IDINT",
    (INTEGER, DOUBLE): "same:DFLOAT",
    (DOUBLE, REAL): "same:SNGL",
    (REAL, DOUBLE): "same:DBLE",
    (COMPLEX, COMPLEX): "conjugate:CONJG sqrt:CSQRT exp:CEXP log:CLOG sin:CSIN cos:CCOS",
    (COMPLEX, REAL): "abs:CABS imaginary:AIMAG",
    (REAL, COMPLEX): "complex:CMPLX",
    (DOUBLE_COMPLEX, DOUBLE_COMPLEX): "conjugate:DCONJG sqrt:CDSQRT exp:CDEXP log:CDLOG sin:CDSIN cos:CDCOS",
    (DOUBLE_COMPLEX, DOUBLE): "abs:CDABS imaginary:DIMAG",
    (DOUBLE, DOUBLE_COMPLEX): "complex:DCMPLX",
    (Kind.WORD, Kind.WORD): "&:AND,ANDF |:OR,ORF ^:XOR ~:COMPL unsigned:BOOL shift:SHIFT mask:MASK field:FLD",
    (Kind.WORD, INTEGER): "&:IAND,LAND |:IOR,LOR ^:IEOR,IXOR,LXOR ~:NOT,LCOMPL logical_shift:ISHFT,SHFTL,LSHIFT "
    "shift_right:SHFTR,RSHIFT bits:IBITS set_bit:IBSET clear_bit:IBCLR",
    (Kind.WORD, Kind.LOGICAL): "get_bit:BTEST",
}
INTRINSICS = {
    name: Intrinsic(entry.partition(":")[0], *kinds)
    for kinds, entries in _NAMES.items()
    for entry in entries.split()
    for name in entry.partition(":")[2].split(",")
}


def in_double_precision(formula: str) -> str:
    """The formula with DEXP for EXP, and so on. LOG is taken for the natural logarithm."""
    doubles = {known.operation: name for name, known in INTRINSICS.items() if known[1:] == (DOUBLE, DOUBLE)}

    def renamed(call: re.Match[str]) -> str:
        known = INTRINSICS.get(call[0]) or INTRINSICS.get("A" + call[0])
        return doubles.get(known.operation, call[0]) if known and known[1:] == (REAL, REAL) else call[0]

    return re.sub(r"[A-Z][A-Z0-9]*(?=\()", renamed, formula)
