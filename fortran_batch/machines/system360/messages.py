"""What the library printed about an error in arithmetic. Dots stand for what cannot be known: a storage address."""

from __future__ import annotations

from collections.abc import Sequence

from fortran_batch.machines.system360.complaints import INTEGER_DIVIDE_CODE
from fortran_batch.machines.system360.conversion import System360Conversion
from fortran_batch.machines.system360.values import LONG_WORDS, SHORT_WORDS

_INTERRUPTIONS = {207: "  OVERFLOW  ", 208: " UNDERFLOW  ", 209: "DIVIDE CHECK"}

# The word that came with the complaint is shown as a short or a long real, as bits, or as an integer.
_TEXTS = {
    241: "FIXPI INTEGER BASE=0,INTEGER EXPONENT={integer}, LE 0",
    242: "FRXPI REAL*4 BASE=0.0, INTEGER EXPONENT={integer}, LE 0",
    243: "FDXPI REAL*8 BASE=0.0, INTEGER EXPONENT={integer}, LE 0",
    244: "FRXPR REAL*4 BASE=0.0, REAL*4 EXPONENT={short}, LE 0",
    245: "FDXPD REAL*8 BASE=0.0, REAL*8 EXPONENT={long}, LE 0",
    251: "SQRT NEGATIVE ARGUMENT={short}",
    252: "EXP ARG={short}, GT 174.673",
    253: "ALOG-ALOG10 ARG={short} LE ZERO",
    254: "SIN-COS /ARG/=/{short}(HEX={bits:08X})/, GE PI*2**18",
    255: "ATAN2 ARGUMENTS=0.0",
    256: "SINH-COSH /ARG/=/{short}/, GE 175.366",
    257: "ARSIN-ARCOS /ARG/=/{short}/ GT 1",
    258: "TAN-COTAN /ARG/=/{short}(HEX={bits:08X})/, GE PI*2**18",
    259: "TAN-COTAN /ARG/=/{short}(HEX={bits:08X})/, APPROACHES SINGULARITY",
    261: "DSQRT NEGATIVE ARGUMENT={long}",
    262: "DEXP ARG={long}, GT 174.673",
    263: "DLOG-DLOG10 ARG={long} LE ZERO",
    264: "DSIN-DCOS /ARG/=/{long}(HEX={bits:016X})/, GE PI*2**50",
    265: "DATAN2 ARGUMENTS=0.0",
    266: "DSINH-DCOSH /ARG/=/{long}/, GE 175.366",
    267: "DARSIN-DARCOS /ARG/=/{long}/, GT 1",
    268: "DTAN-DCOTAN /ARG/=/{long}(HEX={bits:016X})/ GE PI*2**50",
    269: "DTAN-DCOTAN /ARG/=/{long}(HEX={bits:016X})/ APPROACHES SINGULARITY",
    290: "GAMMA  ARG={short}(HEX={bits:08X}), LE 2**-252 OR GE 57.5744",
    291: "ALGAMA ARG={short}(HEX={bits:08X}),LE 0. OR GE 4.2937*10**73",
    # These four were never recorded, and are modelled on their kin.
    246: "FCXPI COMPLEX*8 BASE=0.0+0.0I, INTEGER EXPONENT={integer}, LE 0",
    247: "FCDXI COMPLEX*16 BASE=0.0+0.0I, INTEGER EXPONENT={integer}, LE 0",
    300: "DGAMMA ARG={long}(HEX={bits:016X}), LE 2**-252 OR GE 57.5744",
    301: "DLGAMA ARG={long}(HEX={bits:016X}),LE 0. OR GE 4.2937*10**73",
}


def message(number: int, words: Sequence[int]) -> tuple[str, ...]:
    """The line for one of `complaints`, given the words that came with it. For any other number, none."""
    word, code, *_ = *words, 0, 0
    bits = word % 2**64
    if number in _INTERRUPTIONS:
        text = f"IBCOM - PROGRAM INTERRUPT (P) - {_INTERRUPTIONS[number]} OLD PSW IS  ....{code:04X}........"
        if code != INTEGER_DIVIDE_CODE:
            text += f" . REGISTER CONTAINED   {bits:016X}"
    elif number in _TEXTS:
        write = System360Conversion().exponential
        short = write(SHORT_WORDS.value(bits % 2**32), 14, 7, 0, "E", False)
        long = write(LONG_WORDS.value(bits), 23, 16, 0, "D", True)
        text = _TEXTS[number].format(short=short, long=long, bits=bits, integer=f"{word:11d}")
    else:
        return ()
    return (f"0IHC{number}I {text}",)
